#include "interpreter/jit/x64/emit.h"

#include <algorithm>
#include <array>
#include <utility>

#include "interpreter/jit/x64/emitter.h"

namespace tarry::jit::x64 {
namespace {

using compiler::BlockId;
using compiler::Operand;
using runtime::MachineState;

using ir::Op;
using Kind = Operand::Kind;
using x86::rax, x86::rdx, x86::rsp;

// Each return address holds `nop [rax + rax + disp32]`, whose displacement is the distance to the
// frame map. These are its first four bytes.
constexpr std::array<std::uint8_t, FrameMap::kLinkOffset> kLinkPrefix = {0x0F, 0x1F, 0x84, 0x00};
// What PatchReturn replaces those with: `call [r14 + 0]`.
constexpr std::array<std::uint8_t, FrameMap::kLinkOffset> kCallDeoptimize = {0x41, 0xFF, 0x56,
                                                                             0x00};
static_assert(offsetof(MachineState, deoptimize) == 0);

constexpr std::uint32_t kLoopAlignment = 32;

x86::Mem Slot(Operand slot) { return WordAt(rsp, slot.number()); }

}  // namespace

void PatchReturn(CodeBlock& block, std::uint32_t return_offset) {
  block.Write(return_offset, kCallDeoptimize.data(), kCallDeoptimize.size());
}

MachineCode Emit(runtime::Context& context, CodeSpace& space, const Stubs& stubs,
                 ir::Routine& routine, Resource& owner, std::string* log) {
  if (log == nullptr) return Emitter(context, stubs, routine).Run(space, owner, nullptr);
  asmjit::StringLogger logger;
  MachineCode code = Emitter(context, stubs, routine).Run(space, owner, &logger);
  log->assign(logger.data(), logger.dataSize());
  return code;
}

void Emitter::Log(std::uint32_t note) {
  if (note == 0) return;
  note_ = note;
  logger()->logf("%c%u\n", kNoteMark, note);
}

MachineCode Emitter::Run(CodeSpace& space, Resource& owner, asmjit::Logger* log) && {
  if (log != nullptr) setLogger(log);
  const auto count = static_cast<BlockId>(routine_.blocks.size());
  for (BlockId block = 0; block < count; ++block) blocks_.push_back(newLabel());
  starts_with_frame_.resize(count);
  for (BlockId block = 0; block < count; block = next_block_) {
    next_block_ = block + 1;
    while (next_block_ < count && Destination(next_block_) != next_block_) ++next_block_;
    EmitBlock(block);
  }
  if (hasLogger() && !cold_.empty()) Log(routine_.Add({{}, "Slow paths", true}));
  while (!cold_.empty()) {
    for (const ColdPath& path : std::exchange(cold_, {})) {
      context_.Poll();
      bind(path.label);
      origin_ = path.origin;
      frame_is_open_ = path.frame_is_open;
      BeginSpan(true);
      path.write();
    }
  }
  align(asmjit::AlignMode::kData, kWordBytes);
  for (const auto& [bits, label] : literals_) {
    bind(label);
    if (hasLogger()) logger()->logf("dq %#zx\n", static_cast<std::size_t>(bits));
    embedUInt64(bits);
  }
  if (hasLogger()) resetLogger();
  EmitFrameMaps(owner);
  code_.block = Finish(space);
  code_.origins = std::move(routine_.origins);
  code_.slot_count = routine_.slot_count;
  code_.spans.shrink_to_fit();
  return std::move(code_);
}

void Emitter::BeginSpan(bool is_jump_target) {
  std::vector<MachineCode::Span>& spans = code_.spans;
  if (!spans.empty() && spans.back().offset == Here()) {
    is_jump_target |= spans.back().is_jump_target;
    spans.pop_back();
  }
  const bool is_same = !spans.empty() && spans.back().origin == origin_ &&
                       spans.back().frame_is_open == frame_is_open_;
  if (!is_same) spans.push_back({Here(), origin_, frame_is_open_, is_jump_target});
}

void Emitter::EmitBlock(BlockId id) {
  ir::Block& block = routine_.blocks[id];
  bind(blocks_[id]);
  Log(block.note);
  frame_is_open_ = starts_with_frame_[id];
  bool is_jump_target = true;
  // The register allocator's moves have no origin, and take that of the instruction they prepare.
  auto prepared = block.instructions.begin();
  for (auto next = block.instructions.begin(); next != block.instructions.end(); ++next) {
    context_.Poll();
    prepared = std::find_if(std::max(prepared, next), block.instructions.end(),
                            [](const Instruction& later) { return later.origin != 0; });
    if (prepared != block.instructions.end()) origin_ = prepared->origin;
    BeginSpan(std::exchange(is_jump_target, false));
    Log(next->note);
    EmitInstruction(*next);
    if (next->op != Op::kPoll || !block.is_merge || next != block.instructions.begin()) continue;
    if (block.is_tight_loop) align(asmjit::AlignMode::kCode, kLoopAlignment);
    past_poll_[id] = BindNew();
    is_jump_target = true;
  }
  for (const BlockId target : block.instructions.back().targets) {
    if (target != compiler::kNoBlock) starts_with_frame_[Destination(target)] = frame_is_open_;
  }
}

void Emitter::EmitFrameMaps(Resource& owner) {
  for (std::uint32_t i = 0; i < code_.sites.size(); ++i) {
    auto& [exit, return_offset] = code_.sites[i];
    const std::vector<std::uint32_t> slots = std::move(exit->live_slots);
    const FrameMap map = {.owner = &owner,
                          .slot_count = exit->frame_is_open ? routine_.slot_count : 0,
                          .live_count = static_cast<std::uint32_t>(slots.size()),
                          .live_registers = exit->live_registers,
                          .site = i};
    align(asmjit::AlignMode::kData, alignof(FrameMap));
    Patch(return_offset + FrameMap::kLinkOffset, Here() - return_offset);
    embed(&map, sizeof map);
    if (!slots.empty()) embed(slots.data(), slots.size() * sizeof slots[0]);
  }
}

void Emitter::EmitInstruction(Instruction& instruction) {
  const auto frame_bytes = static_cast<std::int32_t>(routine_.slot_count * kWordBytes);
  const Operand result = instruction.result;
  switch (instruction.op) {
    case Op::kCheck: {
      const Label yes = newLabel();
      const Label no = ExitFor(instruction);
      j(x86::negateCond(EmitTest(instruction, yes, no)), no);
      bind(yes);
      break;
    }
    case Op::kLoad:
    case Op::kLength:
      mov(Gp(result), x86::ptr(InRegister(instruction.operands[0], rax), instruction.offset));
      if (instruction.op == Op::kLength) shr(Gp(result), Header::kLengthShift - kTagBits);
      break;
    case Op::kLoadElement:
      EmitLoadElement(instruction);
      break;
    case Op::kStore:
    case Op::kStoreElement:
      EmitStore(instruction);
      break;
    case Op::kAllocate:
      EmitAllocate(instruction);
      break;
    case Op::kCopyName:
      EmitCopyName(instruction);
      break;
    case Op::kLoadDynamic:
      mov(rax, StateWord(offsetof(MachineState, dynamic_state)));
      mov(Gp(result), WordAt(rax, instruction.offset));
      break;
    case Op::kStoreDynamic:
      EmitStoreDynamic(instruction);
      break;
    case Op::kPeekByte:
    case Op::kSkipByte:
    case Op::kPutByte:
      EmitPortOperation(instruction);
      break;
    case Op::kMark:
      mov(Gp(result), StackWord(offsetof(memory::StackState, bias)));
      add(Gp(result), kTop);
      break;
    case Op::kPop:
      EmitPop(instruction);
      break;
    case Op::kPoll: {
      const Label next = newLabel();
      cmp(rsp, StateWord(offsetof(MachineState, poll_limit)));
      jbe(ExitTo(instruction, next));
      bind(next);
      break;
    }
    case Op::kSlow:
      CallExit(instruction);
      mov(Gp(result), rax);
      break;
    case Op::kCharToFixnum:
      // What is left of the character's low byte falls off the end.
      Load(Gp(result), instruction.operands[0]);
      shr(Gp(result).r32(), kImmediateShift - kTagBits);
      break;
    case Op::kFixnumToChar:
      Load(Gp(result), instruction.operands[0]);
      shl(Gp(result).r32(), kImmediateShift - kTagBits);
      or_(Gp(result).r32(), kCharacterByte);
      break;
    case Op::kCall:
    case Op::kCallPrimitive:
    case Op::kCallKnown:
      EmitCall(instruction);
      break;
    case Op::kReturn:
      ret();
      break;
    case Op::kJump:
      JumpToBlock(instruction.targets[0]);
      break;
    case Op::kBranch:
      EmitBranch(instruction);
      break;
    case Op::kUnreachable:
      ud2();
      break;
    case Op::kMove:
      EmitMove(result, instruction.operands[0]);
      break;
    case Op::kOpenFrame:
      sub(rsp, frame_bytes);
      frame_is_open_ = true;
      break;
    case Op::kCloseFrame:
      add(rsp, frame_bytes);
      frame_is_open_ = false;
      break;
    default:
      if (instruction.op <= Op::kShiftRight) {
        EmitFixnumOperation(instruction);
      } else {
        EmitFloatOperation(instruction);
      }
  }
}

BlockId Emitter::Destination(BlockId block) const {
  // Every loop polls, so this ends.
  while (routine_.blocks[block].instructions.front().op == Op::kJump) {
    block = routine_.blocks[block].instructions.front().targets[0];
  }
  return block;
}

void Emitter::JumpToBlock(BlockId block) {
  block = Destination(block);
  if (block == next_block_) return;
  // A loop's back edge makes the poll itself, and so is one branch and not two.
  if (const auto polled = past_poll_.find(block); polled != past_poll_.end()) {
    cmp(rsp, StateWord(offsetof(MachineState, poll_limit)));
    ja(polled->second);
  }
  jmp(blocks_[block]);
}

void Emitter::EmitBranch(Instruction& branch) {
  const BlockId first = Destination(branch.targets[0]);
  const BlockId second = Destination(branch.targets[1]);
  const Label yes = blocks_[first];
  const Label no = blocks_[second];
  if (branch.exit != nullptr) {
    RequireFixnums(branch, Cold([this, &branch, yes, no] {
                     const Label answered = newLabel();
                     const bool returns = branch.exit->Returns();
                     TryFloatArithmetic(branch, answered);
                     CallExit(branch);
                     bind(answered);
                     if (!returns) return;
                     cmp(rax, kFalse.bits());
                     jne(yes);
                     jmp(no);
                   }));
  }
  const CondCode holds = EmitTest(branch, yes, no);
  if (first == next_block_) {
    j(x86::negateCond(holds), no);
  } else {
    j(holds, yes);
    JumpToBlock(second);
  }
}

void Emitter::EmitCall(Instruction& call) {
  if (call.op != Op::kCallKnown) mov(x86::eax, call.offset);
  if (call.op == Op::kCall) {
    const x86::Mem code = Field(x86::gpq(kClosureRegister), Tag::kClosure, offsetof(Closure, code));
    emit(call.is_tail ? x86::Inst::kIdJmp : x86::Inst::kIdCall, code);
  } else {
    runtime::CodeAddress target = nullptr;
    if (call.op == Op::kCallPrimitive) {
      mov(x86::r11, reinterpret_cast<Word>(call.primitive));
      target = stubs_.primitive[std::min<std::size_t>(call.offset, kArgumentRegisters.size())];
    }
    const std::uint32_t displacement = call.is_tail ? JumpTo(target) : CallTo(target);
    if (target == nullptr) code_.calls.push_back({call.callee, displacement});
  }
  if (!call.is_tail) EmitReturnSite(call);
}

void Emitter::EmitMove(Operand to, Operand from) {
  switch (to.kind()) {
    case Kind::kRegister:
      Load(Gp(to), from);
      break;
    case Kind::kFloatRegister:
      if (from.kind() == Kind::kFloatRegister) {
        if (from != to) movaps(Xmm(to), Xmm(from));
      } else if (from == Operand::Raw(0)) {
        xorps(Xmm(to), Xmm(to));
      } else {
        movsd(Xmm(to), from.kind() == Kind::kRaw ? Literal(from.bits()) : Slot(from));
      }
      break;
    case Kind::kArgument:
      mov(rax, StateWord(offsetof(MachineState, arguments)));
      Store(WordAt(rax, to.number()), from, rdx);
      break;
    default:
      Store(Slot(to), from, rdx);
  }
}

bool Emitter::IsImmediate(Operand operand) {
  const bool is_plain =
      operand.kind() == Kind::kRaw || (operand.IsConstant() && !operand.constant().IsPointer());
  return is_plain && FitsImmediate(operand.bits());
}

void Emitter::Load(const x86::Gp& to, Operand from) {
  if (IsRegister(from)) {
    if (to != Gp(from)) mov(to, Gp(from));
  } else if (from.kind() == Kind::kSlot || from.kind() == Kind::kFloatSlot) {
    mov(to, Slot(from));
  } else if (from.kind() == Kind::kArgument) {
    mov(to, StateWord(offsetof(MachineState, arguments)));
    mov(to, WordAt(to, from.number()));
  } else if (from.IsConstant() && from.constant().IsPointer()) {
    movabs(to, asmjit::Imm(from.bits()));
    if (context_.memory().IsFrozen(from.constant())) return;
    code_.constants.push_back({from.constant(), static_cast<std::uint32_t>(Here() - kWordBytes)});
  } else if (from.bits() <= UINT32_MAX) {
    mov(to.r32(), from.bits());
  } else {
    mov(to, from.bits());
  }
}

x86::Gp Emitter::InRegister(Operand operand, const x86::Gp& scratch) {
  if (IsRegister(operand)) return Gp(operand);
  Load(scratch, operand);
  return scratch;
}

asmjit::Operand Emitter::Source(Operand operand, const x86::Gp& scratch) {
  if (IsImmediate(operand)) return asmjit::Imm(ImmediateOf(operand));
  return InRegister(operand, scratch);
}

void Emitter::Store(const x86::Mem& to, Operand from, const x86::Gp& scratch) {
  if (from.kind() == Kind::kFloatRegister) {
    movsd(to, Xmm(from));
  } else {
    emit(x86::Inst::kIdMov, to, Source(from, scratch));
  }
}

void Emitter::Compare(Operand left, Operand right) {
  const x86::Gp first = InRegister(left, rax);
  if (right == Operand::Of(Value())) {
    test(first, first);
  } else {
    emit(x86::Inst::kIdCmp, first, Source(right, rdx));
  }
}

x86::Mem Emitter::Literal(Word bits) {
  auto [entry, is_new] = literals_.try_emplace(bits);
  if (is_new) entry->second = newLabel();
  return x86::qword_ptr(entry->second);
}

Label Emitter::Cold(std::function<void()> write) {
  if (hasLogger()) {
    write = [this, note = routine_.Add({{}, "for " + routine_.notes[note_].text}),
             rest = std::move(write)] {
      logger()->logf("%c%u\n", kNoteMark, note);
      rest();
    };
  }
  cold_.push_back({newLabel(), std::move(write), origin_, frame_is_open_});
  return cold_.back().label;
}

void Emitter::EmitReturnSite(Instruction& instruction) {
  code_.sites.push_back({std::move(instruction.exit), Here()});
  if (hasLogger()) logger()->log("nop dword ptr [rax+rax+frame_map]\n");
  embed(kLinkPrefix.data(), kLinkPrefix.size());
  embedUInt32(0);
}

void Emitter::CallExit(Instruction& instruction) {
  CallTo(stubs_.exit);
  EmitReturnSite(instruction);
}

Label Emitter::ExitTo(Instruction& instruction, const Label& next) {
  return Cold([this, &instruction, next] {
    const bool returns = instruction.exit->Returns();
    CallExit(instruction);
    if (!returns) return;
    if (IsRegister(instruction.result)) mov(Gp(instruction.result), rax);
    jmp(next);
  });
}

}  // namespace tarry::jit::x64
