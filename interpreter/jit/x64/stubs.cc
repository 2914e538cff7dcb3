#include "interpreter/jit/x64/stubs.h"

#include <optional>
#include <ranges>
#include <utility>
#include <vector>

#include "interpreter/jit/x64/assembly.h"
#include "interpreter/jit/x64/continuations.h"
#include "interpreter/value/object.h"

namespace tarry::jit::x64 {
namespace {

using memory::StackState;
using runtime::CodeAddress;
using runtime::MachineState;

using x86::rax, x86::rdx, x86::rdi, x86::rsi, x86::rsp, x86::r11;

constexpr std::array kCalleeSaved = {x86::rbx, x86::rbp, x86::r12, x86::r13, x86::r14, x86::r15};

x86::Mem Saved(Register reg) {
  return StateWord(offsetof(MachineState, registers) + (reg * kWordBytes));
}

class StubWriter : public Assembly {
 public:
  StubWriter(Stubs& stubs, const Handlers& handlers) : stubs_(stubs), handlers_(handlers) {}

  void Write(CodeSpace& space) {
    CodeAddress entry = nullptr;
    Begin(entry);
    WriteEntry();
    WriteCalls();
    WriteReturns();
    WriteRestList();
    WriteExit();
    WritePop();
    WriteCardCheck();
    WriteStoreTrap();
    for (std::size_t i = 0; i < Stubs::kMixedCount; ++i) WriteMixed(static_cast<Stubs::Mixed>(i));
    stubs_.block = Finish(space);
    for (const auto& [address, at] : starts_) *address = stubs_.block.At(at);
    stubs_.trampolines.enter =
        reinterpret_cast<void (*)(MachineState*)>(const_cast<std::byte*>(entry));
  }

 private:
  void Begin(CodeAddress& address) {
    align(asmjit::AlignMode::kCode, 32);
    starts_.emplace_back(&address, Here());
  }

  // `extra` is in rsi.
  void CallHandler(Handlers::Handler handler) {
    mov(StackWord(offsetof(StackState, top)), kTop);
    mov(StateWord(offsetof(MachineState, sp)), rsp);
    mov(rsp, StateWord(offsetof(MachineState, native_sp)));
    mov(rdi, kState);
    mov(rax, reinterpret_cast<Word>(handler));
    call(rax);
    mov(kTop, StackWord(offsetof(StackState, top)));
    mov(rsp, StateWord(offsetof(MachineState, sp)));
  }

  // Leaves the address of the arguments in `base`.
  void StoreArguments(const x86::Gp& base, std::size_t count = kArgumentRegisters.size()) {
    mov(base, StateWord(offsetof(MachineState, arguments)));
    for (std::size_t i = 0; i < count; ++i) {
      mov(WordAt(base, i), x86::gpq(kArgumentRegisters[i]));
    }
  }

  void LoadArguments(const x86::Gp& base) {
    for (std::size_t i = 0; i < kArgumentRegisters.size(); ++i) {
      mov(x86::gpq(kArgumentRegisters[i]), WordAt(base, i));
    }
  }

  void SaveCall(std::size_t count = kArgumentRegisters.size()) {
    mov(StateWord(offsetof(MachineState, argument_count)), rax);
    mov(StateWord(offsetof(MachineState, closure)), x86::rbx);
    StoreArguments(x86::rbp, count);
  }

  void WriteEntry() {
    for (const x86::Gpq& reg : kCalleeSaved) push(reg);
    push(rax);  // Aligns the stack.
    mov(kState, rdi);
    mov(StateWord(offsetof(MachineState, native_sp)), rsp);
    mov(kTop, StackWord(offsetof(StackState, top)));
    mov(rsp, StateWord(offsetof(MachineState, sp)));
    bind(transfer_);
    Transfer();

    Begin(stubs_.trampolines.leave);
    mov(rsp, StateWord(offsetof(MachineState, native_sp)));
    pop(rax);
    for (const x86::Gpq& reg : kCalleeSaved | std::views::reverse) pop(reg);
    ret();
  }

  void Transfer() {
    mov(rax, StateWord(offsetof(MachineState, arguments)));
    LoadArguments(rax);
    mov(x86::rbx, StateWord(offsetof(MachineState, closure)));
    mov(rax, StateWord(offsetof(MachineState, argument_count)));
    jmp(StateWord(offsetof(MachineState, target)));
  }

  void WriteCalls() {
    for (std::size_t count = 0; count < stubs_.primitive.size(); ++count) {
      Begin(stubs_.primitive[count]);
      SaveCall(count);
      mov(rsi, r11);
      CallHandler(handlers_.primitive);
      cmp(rax, kTransfer.bits());
      je(transfer_);
      mov(rdi, rax);
      ret();
    }

    for (const auto& [stub, handler] : {std::pair(&stubs_.wrong_count, handlers_.wrong_count),
                                        std::pair(&stubs_.compile, handlers_.compile)}) {
      Begin(*stub);
      SaveCall();
      mov(rsi, r11);
      CallHandler(handler);
      jmp(transfer_);
    }
  }

  void WriteReturns() {
    for (const auto& [stub, handler] :
         {std::pair(&stubs_.trampolines.underflow, handlers_.underflow),
          std::pair(&stubs_.trampolines.watermark, handlers_.watermark)}) {
      Begin(*stub);
      if (stub == &stubs_.trampolines.underflow) WriteUnderflow(*this);
      mov(rax, StateWord(offsetof(MachineState, arguments)));
      mov(WordAt(rax, 0), rdi);
      CallHandler(handler);
      Transfer();
    }
  }

  void WriteRestList() {
    const Label full = newLabel();
    const Label test = newLabel();
    Begin(stubs_.rest_list);
    StoreArguments(r11);
    mov(rsi, rax);
    sub(rsi, rdx);
    shl(rsi, 4);
    add(rsi, kTop);
    cmp(rsi, StackWord(offsetof(StackState, limit)));
    ja(full);
    mov(x86::edi, kNull.bits());
    jmp(test);
    const Label next = BindNew();
    dec(rax);
    mov(rsi, x86::ptr(r11, rax, 3));
    mov(WordAt(kTop, 0), rsi);
    mov(WordAt(kTop, 1), rdi);
    lea(rdi, x86::ptr(kTop, static_cast<int>(Tag::kPair)));
    add(kTop, sizeof(Pair));
    bind(test);
    cmp(rax, rdx);
    ja(next);
    mov(x86::ptr(r11, rdx, 3), rdi);
    LoadArguments(r11);
    ret();

    bind(full);
    pop(StateWord(offsetof(MachineState, target)));
    LoadArguments(r11);
    SaveCall();
    mov(rsi, rdx);
    CallHandler(handlers_.rest_list);
    jmp(transfer_);
  }

  void CallKeepingRegisters(Handlers::Handler handler) {
    for (const Register reg : kValueRegisters) mov(Saved(reg), x86::gpq(reg));
    for (const Register reg : kFloatRegisters) movsd(Saved(reg), x86::xmm(reg - kFirstFloat));
    mov(rsi, rax);
    CallHandler(handler);
    cmp(rax, kTransfer.bits());
    je(transfer_);
    for (const Register reg : kValueRegisters) mov(x86::gpq(reg), Saved(reg));
    for (const Register reg : kFloatRegisters) movsd(x86::xmm(reg - kFirstFloat), Saved(reg));
    ret();
  }

  void WriteExit() {
    // A patched return address calls this (PatchReturn). Taking that call's length off the address
    // it pushed gives the original return address, which identifies the exit.
    Begin(stubs_.trampolines.deoptimize);
    sub(WordAt(rsp, 0), FrameMap::kLinkOffset);
    Begin(stubs_.exit);
    CallKeepingRegisters(handlers_.exit);
  }

  void WritePop() {
    const x86::Mem slow_pops = StackWord(offsetof(StackState, slow_pops));
    const Label slow = newLabel();
    const Label all = newLabel();
    const Label call = newLabel();
    Begin(stubs_.pop);
    cmp(slow_pops, 0);
    jne(slow);
    WriteGuardedPop(std::nullopt);

    bind(slow);
    cmp(slow_pops, StackState::kSampledPops);
    jne(all);
    WriteGuardedPop(call);

    bind(all);
    cmp(StackWord(offsetof(StackState, size)), 0);
    jne(call);
    ret();
    bind(call);
    CallKeepingRegisters(handlers_.pop);
  }

  // With a label, a pop that would free a sampled object goes there instead.
  void WriteGuardedPop(const std::optional<Label>& frees_sample) {
    const x86::Mem floor = StackWord(offsetof(StackState, floor));
    const x86::Mem guard = StackWord(offsetof(StackState, guard));
    const x86::Mem tie_low = StackWord(offsetof(StackState, tie_low));
    const x86::Mem tie_top = StackWord(offsetof(StackState, tie_top));
    const Label tied = newLabel();
    mov(rdx, floor);
    cmp(rdx, kTop);
    cmovg(rdx, kTop);
    mov(floor, rdx);
    cmp(rax, rdx);
    cmovl(rax, rdx);
    cmp(rax, tie_low);
    jg(tied);
    mov(guard, rdx);
    mov(rdx, StackState::kNever);
    mov(tie_low, rdx);
    mov(tie_top, 0);
    const Label cut = BindNew();
    if (frees_sample) {
      mov(rdx, StackWord(offsetof(StackState, sampled_top)));
      cmp(rax, rdx);
      jl(*frees_sample);
      cmp(rdx, guard);
      cmovl(rdx, guard);
      mov(guard, rdx);
    }
    sub(kTop, rax);
    sub(StackWord(offsetof(StackState, limit)), kTop);
    mov(kTop, rax);
    ret();

    bind(tied);
    cmp(rax, tie_top);
    cmovl(rax, tie_top);
    cmp(rdx, tie_top);
    cmovl(rdx, tie_top);
    mov(guard, rdx);
    jmp(cut);
  }

  void WriteCardCheck() {
    const Label slow = newLabel();
    Begin(stubs_.card);
    push(rax);
    mov(rax, rdx);
    shr(rax, memory::kCardShift);
    add(rax, StackWord(offsetof(StackState, cards)));
    cmp(x86::byte_ptr(rax), memory::kWatchedCard);
    jne(slow);
    shr(rdx, kTagBits);
    mov(rax, rdx);
    shr(rax, memory::kCardShift - kTagBits);
    shl(rax, kTagBits);
    add(rax, StackWord(offsetof(StackState, watched)));
    mov(rax, WordAt(rax, 0));
    bt(rax, rdx);
    pop(rax);
    ret();
    bind(slow);
    pop(rax);
    stc();
    ret();
  }

  // Afterwards "below" means that rdx was in the stack.
  void CompareWithStack() {
    sub(rdx, StackWord(offsetof(StackState, base)));
    cmp(rdx, StackWord(offsetof(StackState, size)));
  }

  void WriteStoreTrap() {
    const x86::Mem tie_low = StackWord(offsetof(StackState, tie_low));
    const x86::Mem entry_next = StackWord(offsetof(StackState, entry_next));
    const Label above = newLabel();
    const Label outside = newLabel();
    const Label enter_slot = newLabel();
    const Label entered = newLabel();
    const Label full = newLabel();
    Begin(stubs_.trap);
    cmp(rax, rdx);
    jae(above);
    mov(rdx, rax);
    CompareWithStack();
    jae(outside);
    mov(rdx, tie_low);
    cmp(rax, rdx);
    cmovl(rdx, rax);
    mov(tie_low, rdx);
    mov(StackWord(offsetof(StackState, tie_top)), kTop);
    const Label guard = BindNew();
    RaiseToTop(StackWord(offsetof(StackState, guard)));
    const Label done = BindNew();
    clc();
    ret();

    bind(above);
    cmp(rax, kTop);
    jb(done);
    bind(outside);
    mov(rdx, WordAt(rax, 0));
    test(x86::dl, 1);
    jz(enter_slot);
    CompareWithStack();
    jb(entered);
    bind(enter_slot);
    mov(rdx, entry_next);
    cmp(rdx, StackWord(offsetof(StackState, entry_end)));
    jae(full);
    mov(WordAt(rdx, 0), rax);
    add(rdx, kWordBytes);
    mov(entry_next, rdx);
    bind(entered);
    RaiseToTop(StackWord(offsetof(StackState, floor)));
    jmp(guard);
    bind(full);
    stc();
    ret();
  }

  // Takes a self-tagged float, or a fixnum of 32 bits, which converts exactly.
  void ToDouble(const x86::Gp& value, const x86::Xmm& result, const Label& fail) {
    const Label fixnum = newLabel();
    const Label done = newLabel();
    test(value.r8(), kTagMask);
    jz(fixnum);
    sub(value, static_cast<int>(Tag::kFloat));
    test(value.r8(), kFloatTagMask);
    jnz(fail);
    add(value, static_cast<int>(Tag::kFloat));
    ror(value, kFloatRotation);
    sub(value, StateWord(offsetof(MachineState, float_bias)));
    movq(result, value);
    jmp(done);
    bind(fixnum);
    sar(value, kTagBits);
    xorps(result, result);
    cvtsi2sd(result, value);
    sub(value, INT32_MIN);
    shr(value, 32);
    jnz(fail);
    bind(done);
  }

  void WriteMixed(Stubs::Mixed operation) {
    using enum Stubs::Mixed;
    const Label fail = newLabel();
    const Label has_float = newLabel();
    Begin(stubs_.mixed[static_cast<std::size_t>(operation)]);
    test(x86::al, kTagMask);
    jnz(has_float);
    test(x86::dl, kTagMask);
    jz(fail);
    bind(has_float);
    ToDouble(rax, x86::xmm14, fail);
    ToDouble(rdx, x86::xmm15, fail);
    if (operation <= kMultiply) {
      if (operation == kAdd) addsd(x86::xmm14, x86::xmm15);
      if (operation == kSubtract) subsd(x86::xmm14, x86::xmm15);
      if (operation == kMultiply) mulsd(x86::xmm14, x86::xmm15);
      movq(rax, x86::xmm14);
      add(rax, StateWord(offsetof(MachineState, float_bias)));
      rol(rax, kFloatRotation);
      lea(x86::edx, x86::ptr(rax, -static_cast<int>(Tag::kFloat)));
      test(x86::dl, kFloatTagMask);
      jnz(fail);
    } else {
      // The predicates of cmpsd are in the same order.
      cmpsd(x86::xmm14, x86::xmm15, static_cast<int>(operation) - static_cast<int>(kEqual));
      movd(x86::eax, x86::xmm14);
      and_(x86::eax, kTrue.bits() - kFalse.bits());
      or_(x86::eax, kFalse.bits());
    }
    ret();
    bind(fail);
    stc();
    ret();
  }

  Stubs& stubs_;
  const Handlers& handlers_;
  Label transfer_ = newLabel();
  std::vector<std::pair<CodeAddress*, std::uint32_t>> starts_;
};

}  // namespace

Stubs::Stubs(CodeSpace& space, const Handlers& handlers) {
  StubWriter(*this, handlers).Write(space);
}

}  // namespace tarry::jit::x64
