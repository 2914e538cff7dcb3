// Tests of types and bounds, and the paths of the memory system that stack_state.h describes.

#include <bit>
#include <stdexcept>

#include "interpreter/jit/x64/emitter.h"
#include "interpreter/numbers/packed.h"
#include "interpreter/value/layout.h"

namespace tarry::jit::x64 {
namespace {

// How an element of a bytevector is read or stored.
const numbers::PackedFormat& FormatOf(const ir::Instruction& instruction) {
  return numbers::FormatOf(static_cast<numbers::PackedType>(instruction.offset));
}

// The low part of a register.
x86::Gp Sized(const x86::Gp& whole, std::size_t bytes) {
  if (bytes == 1) return whole.r8();
  return bytes == 2 ? x86::Gp(whole.r16()) : x86::Gp(whole.r32());
}

using compiler::Operand;
using memory::StackState;

using ir::Test;
using x86::rax, x86::rdx;

// A symbol is padded to whole granules, so this much of any name but the empty one may be read.
constexpr std::int32_t kShortNameBytes = 16;
static_assert(RoundToGranule(sizeof(Symbol) + 1) >= sizeof(Symbol) + kShortNameBytes);

// `set` is one type that has a header.
Type OnlyType(TypeSet set) {
  for (std::size_t i = 0; i < kTypeCount; ++i) {
    if (set == TypeSet(static_cast<Type>(i))) return static_cast<Type>(i);
  }
  throw std::logic_error("no test for this set of types");
}

}  // namespace

void Emitter::TestTag(const x86::Gp& value, Tag tag, Word mask) {
  lea(x86::edx, x86::ptr(value, -static_cast<int>(tag)));
  test(x86::dl, mask);
}

CondCode Emitter::TestObject(const x86::Gp& value, Type type, const Label& no) {
  TestTag(value, TagOf(type));
  if (TagOf(type) != Tag::kObject) return CondCode::kZero;
  jnz(no);
  x86::Mem type_byte = Field(value, Tag::kObject, Header::kTypeShift / 8);
  type_byte.setSize(1);
  cmp(type_byte, static_cast<int>(type));
  return CondCode::kEqual;
}

CondCode Emitter::TestType(Operand operand, TypeSet type, const Label& yes, const Label& no) {
  const x86::Gp value = InRegister(operand, rax);
  if (type == types::kFixnum) {
    test(value.r8(), kTagMask);
  } else if (type == types::kPair) {
    TestTag(value, Tag::kPair);
  } else if (type == types::kFalse || type == types::kNull) {
    cmp(value, (type == types::kFalse ? kFalse : kNull).bits());
  } else if (type == types::kCharacter) {
    cmp(value.r8(), kCharacterByte);
  } else if (type == types::kBoolean) {
    mov(rdx, value);
    or_(rdx, kTrue.bits() - kFalse.bits());
    cmp(rdx, kTrue.bits());
  } else {
    if (type == types::kFloat) {
      TestTag(value, Tag::kFloat, kFloatTagMask);
      jz(yes);
    }
    return TestObject(value, OnlyType(type), no);
  }
  return CondCode::kEqual;
}

CondCode Emitter::EmitTest(const Instruction& instruction, const Label& yes, const Label& no) {
  const Operand a = instruction.operands[0];
  const Operand b = instruction.operands.back();
  const auto compare = [&](CondCode condition) {
    const bool swap = !IsRegister(a) && IsRegister(b);
    Compare(swap ? b : a, swap ? a : b);
    return swap ? x86::reverseCond(condition) : condition;
  };
  switch (instruction.condition) {
    case Test::kSame:
      return compare(CondCode::kEqual);
    case Test::kDifferent:
      return compare(CondCode::kNotEqual);
    case Test::kLess:
      return compare(CondCode::kSignedLT);
    case Test::kLessOrEqual:
      return compare(CondCode::kSignedLE);
    case Test::kBelow:
      return compare(CondCode::kUnsignedLT);
    case Test::kEven:
      test(InRegister(a, rax).r8(), Value::Fixnum(1).bits());
      return CondCode::kZero;
    case Test::kInBounds:
      mov(rax, Field(InRegister(a, rax), TagOf(OnlyType(instruction.type)), 0));
      shr(rax, Header::kLengthShift - kTagBits);
      emit(x86::Inst::kIdCmp, rax, Source(b, rdx));
      return CondCode::kUnsignedGT;
    case Test::kHasType:
      return TestType(a, instruction.type, yes, no);
    case Test::kIsPointer:
      test(InRegister(a, rax).r8(), 1);
      return CondCode::kNotZero;
    case Test::kIsBoxed:
      TestTag(InRegister(a, rax), Tag::kObject);
      return CondCode::kZero;
    case Test::kIsRecord: {
      const x86::Gp record = InRegister(a, rax);
      j(x86::negateCond(TestObject(record, Type::kRecord, no)), no);
      cmp(Field(record, Tag::kObject, offsetof(Record, type)), InRegister(b, rdx));
      return CondCode::kEqual;
    }
    case Test::kIsValues: {
      const x86::Gp values = InRegister(a, rax);
      const std::size_t count = b.constant().index();
      if (count == 1) return x86::negateCond(TestObject(values, Type::kValues, yes));
      TestTag(values, Tag::kObject);
      jnz(no);
      emit(x86::Inst::kIdCmp, Field(values, Tag::kObject, 0),
           Source(Operand::Raw(Header(Type::kValues, count).bits()), rdx));
      return CondCode::kEqual;
    }
    case Test::kCanCopyName:
      return TestName(instruction, no);
    case Test::kHasByte:
    case Test::kHasRoom:
      return TestPort(instruction, no);
    default:
      return CompareFloats(instruction, no);
  }
}

x86::Mem Emitter::Element(const Instruction& instruction) {
  const Type type = OnlyType(instruction.type);
  const std::uint32_t stride = LayoutOf(type).element_bytes;
  const int shift = kTagBits - std::countr_zero(stride);
  const auto bytes =
      type == Type::kBytevector ? static_cast<std::uint32_t>(FormatOf(instruction).bytes) : stride;
  const x86::Gp object = InRegister(instruction.operands[0], rax);
  const std::int32_t first = Field(object, TagOf(type), sizeof(Header)).offsetLo32();
  const Operand index = instruction.operands[1];
  if (index.IsConstant() && index.bits() < INT32_MAX / 2) {
    return x86::ptr(object, first + (ImmediateOf(index) >> shift), bytes);
  }
  if (shift == 0) return x86::ptr(object, InRegister(index, rdx), 0, first, bytes);
  Load(rdx, index);
  shr(rdx, shift);
  return x86::ptr(object, rdx, 0, first, bytes);
}

void Emitter::EmitLoadElement(const Instruction& instruction) {
  const x86::Mem element = Element(instruction);
  const numbers::PackedFormat& format = FormatOf(instruction);
  if (!format.IsInteger()) {
    const x86::Xmm number = Xmm(instruction.result);
    if (format.bytes == sizeof(double)) {
      movsd(number, element);
    } else {
      movss(number, element);
      cvtss2sd(number, number);
    }
    return;
  }
  const x86::Gp result = Gp(instruction.result);
  if (instruction.type == types::kVector) {
    mov(result, element);
  } else if (instruction.type == types::kString) {
    mov(result.r32(), element);
    shl(result.r32(), kImmediateShift);
    or_(result.r32(), kCharacterByte);
  } else if (format.kind == numbers::PackedFormat::Kind::kSigned) {
    emit(format.bytes == 4 ? x86::Inst::kIdMovsxd : x86::Inst::kIdMovsx, result, element);
    shl(result, kTagBits);
  } else if (format.bytes == 4) {
    mov(result.r32(), element);
    shl(result, kTagBits);
  } else {
    movzx(result.r32(), element);
    shl(result.r32(), kTagBits);
  }
}

void Emitter::EmitStore(Instruction& instruction) {
  const Operand value = instruction.operands.back();
  const Label next = newLabel();
  const Label slow = ExitTo(instruction, next);
  x86::Mem place =
      instruction.op == ir::Op::kStore
          ? x86::qword_ptr(InRegister(instruction.operands[0], rax), instruction.offset)
          : Element(instruction);
  if (place.hasIndex() && place.indexId() == rdx.id()) {
    lea(rax, place);
    place = x86::ptr(rax, 0, place.size());
  }
  const Label allowed = newLabel();
  lea(rdx, place);
  shr(rdx, memory::kCardShift);
  add(rdx, StackWord(offsetof(StackState, cards)));
  cmp(x86::byte_ptr(rdx), 0);
  jne(Cold([this, place, allowed, slow] {
    lea(rdx, place);
    CallTo(stubs_.card);
    jnc(allowed);
    jmp(slow);
  }));
  bind(allowed);
  if (instruction.stores_pointer && IsRegister(value)) {
    const Label store = newLabel();
    mov(rdx, Gp(value));
    sub(rdx, StackWord(offsetof(StackState, base)));
    cmp(rdx, StackWord(offsetof(StackState, size)));
    jb(Cold([this, value, place, store, slow, next] {
      test(Gp(value).r8(), 1);
      jz(store);
      lea(rax, place);
      mov(rdx, Gp(value));
      CallTo(stubs_.trap);
      jc(slow);
      mov(WordAt(rax, 0), Gp(value));
      jmp(next);
    }));
    bind(store);
  }
  if (instruction.op == ir::Op::kStoreElement && !FormatOf(instruction).IsInteger()) {
    const bool is_literal = value.kind() == Operand::Kind::kRaw;
    const x86::Xmm number = is_literal ? x86::xmm14 : Xmm(value);
    if (is_literal) movsd(number, Literal(value.bits()));
    if (place.size() == sizeof(double)) {
      movsd(place, number);
    } else {
      movaps(x86::xmm14, number);
      cvtsd2ss(x86::xmm14, x86::xmm14);
      movss(place, x86::xmm14);
    }
  } else if (place.size() == kWordBytes) {
    Store(place, value, rdx);
  } else {
    Load(rdx, value);
    shr(rdx, instruction.type == types::kString ? kImmediateShift : kTagBits);
    mov(place, Sized(rdx, place.size()));
  }
  bind(next);
}

void Emitter::EmitStoreDynamic(const Instruction& instruction) {
  const Label next = newLabel();
  mov(rax, StateWord(offsetof(runtime::MachineState, dynamic_state)));
  Load(rdx, instruction.operands[0]);
  mov(WordAt(rax, instruction.offset), rdx);
  sub(rdx, StackWord(offsetof(StackState, base)));
  cmp(rdx, StackWord(offsetof(StackState, size)));
  jae(next);
  RaiseToTop(StackWord(offsetof(StackState, floor)));
  RaiseToTop(StackWord(offsetof(StackState, guard)));
  bind(next);
}

void Emitter::EmitAllocate(Instruction& instruction) {
  const std::vector<Operand>& words = instruction.operands;
  const auto bytes = static_cast<std::int32_t>(RoundToGranule(words.size() * kWordBytes));
  const Label again = BindNew();
  add(kTop, bytes);
  cmp(kTop, StackWord(offsetof(StackState, limit)));
  ja(Cold([this, &instruction, bytes, again] {
    sub(kTop, bytes);
    CallExit(instruction);
    jmp(again);
  }));
  for (std::size_t i = 0; i < words.size(); ++i) {
    Store(x86::qword_ptr(kTop, static_cast<std::int32_t>(i * kWordBytes) - bytes), words[i], rax);
  }
  lea(Gp(instruction.result), x86::ptr(kTop, instruction.offset - bytes));
}

CondCode Emitter::TestName(const Instruction& instruction, const Label& no) {
  lea(rdx, x86::ptr(kTop, RoundToGranule(sizeof(String) + (kShortNameBytes * sizeof(char32_t)))));
  cmp(rdx, StackWord(offsetof(StackState, limit)));
  ja(no);
  const x86::Gp symbol = InRegister(instruction.operands[0], rax);
  mov(rdx, Field(symbol, Tag::kObject, 0));
  shr(rdx, Header::kLengthShift);
  sub(rdx, 1);
  cmp(rdx, kShortNameBytes);
  jae(no);
  // The first byte that is not ASCII must come after the name's last.
  movdqu(x86::xmm15, x86::ptr(symbol, Field(symbol, Tag::kObject, sizeof(Symbol)).offsetLo32()));
  pmovmskb(x86::eax, x86::xmm15);
  or_(x86::eax, 1 << kShortNameBytes);
  bsf(x86::eax, x86::eax);
  cmp(x86::eax, x86::edx);
  return CondCode::kUnsignedGT;
}

// Widens the padding too, and raises the top past only what is wanted.
void Emitter::EmitCopyName(const Instruction& instruction) {
  constexpr std::int32_t kWidth = sizeof(char32_t);
  constexpr std::int32_t kAtOnce = 4;
  constexpr auto kFirst = static_cast<std::int32_t>(sizeof(String));
  constexpr auto kGranule = static_cast<std::int32_t>(RoundToGranule(1));
  const x86::Gp symbol = InRegister(instruction.operands[0], rax);
  const std::int32_t name = Field(symbol, Tag::kObject, sizeof(Symbol)).offsetLo32();
  pxor(x86::xmm14, x86::xmm14);
  for (std::int32_t i = 0; i < kShortNameBytes; i += kAtOnce) {
    movd(x86::xmm15, x86::dword_ptr(symbol, name + i));
    punpcklbw(x86::xmm15, x86::xmm14);
    punpcklwd(x86::xmm15, x86::xmm14);
    movdqu(x86::ptr(kTop, kFirst + (i * kWidth)), x86::xmm15);
  }
  mov(rdx, Field(symbol, Tag::kObject, 0));
  shr(rdx, Header::kLengthShift);
  mov(rax, rdx);
  shl(rax, Header::kLengthShift);
  or_(rax, Header(Type::kString, 0).bits());
  mov(WordAt(kTop, 0), rax);
  lea(Gp(instruction.result), x86::ptr(kTop, static_cast<int>(TagOf(Type::kString))));
  lea(kTop, x86::ptr(kTop, rdx, 2, kFirst + kGranule - 1));
  and_(kTop, -kGranule);
}

void Emitter::EmitPop(const Instruction& instruction) {
  const Label keep = newLabel();
  const Label next = newLabel();
  Load(rax, instruction.operands[0]);
  sub(rax, StackWord(offsetof(StackState, bias)));
  // Until `keep`, the top holds its distance from the mark.
  sub(kTop, rax);
  for (const Operand survivor : std::span(instruction.operands).subspan(1)) {
    Load(rdx, survivor);
    sub(rdx, rax);
    cmp(rdx, kTop);
    jb(keep);
  }
  cmp(rax, StackWord(offsetof(StackState, guard)));
  jl(Cold([this, next] {
    add(kTop, rax);
    CallTo(stubs_.pop);
    jmp(next);
  }));
  sub(StackWord(offsetof(StackState, limit)), kTop);
  xor_(kTop.r32(), kTop.r32());
  bind(keep);
  add(kTop, rax);
  bind(next);
}

}  // namespace tarry::jit::x64
