#include "interpreter/jit/handlers.h"

#include <span>

#include "interpreter/jit/exits.h"
#include "interpreter/jit/native_machine.h"
#include "interpreter/jit/publication.h"
#include "interpreter/runtime/condition.h"
#include "interpreter/runtime/make.h"

namespace tarry::jit {
namespace {

using runtime::Machine;
using runtime::MachineState;

Word CallPrimitive(MachineState* state, Word info) noexcept {
  return Machine::Of(*state)
      .CallPrimitive(*reinterpret_cast<const runtime::PrimitiveInfo*>(info))
      .bits();
}

Word FailCount(MachineState* state, Word /*extra*/) noexcept {
  const auto fail = [state]() -> Value {
    throw runtime::ArityError(InfoOf(As<Closure>(state->closure)), state->argument_count);
  };
  return Machine::Of(*state).Guard({}, fail).bits();
}

Word CompileFunction(MachineState* state, Word function_address) noexcept {
  const auto& function = *reinterpret_cast<const flow::Function*>(function_address);
  NativeMachine& machine = NativeMachine::Of(Machine::Of(*state));
  state->argument_count = function.argument_count();
  if (!function.takes_closure) state->closure = Value();
  machine.compiler().Pin(function);
  return machine.Guard({}, [&] { return machine.Jump(machine.compiler().Compile(function)); })
      .bits();
}

Word MakeRestList(MachineState* state, Word required) noexcept {
  Machine& machine = Machine::Of(*state);
  const auto make = [&] {
    machine.Safepoint();
    const std::span all(state->arguments, state->argument_count);
    state->arguments[required] = runtime::MakeList(machine, all.subspan(required));
    state->argument_count = required + 1;
    return kTransfer;
  };
  return machine.Guard({}, make).bits();
}

Word Underflow(MachineState* state, Word /*extra*/) noexcept {
  return Machine::Of(*state).Underflow().bits();
}

Word PassWatermark(MachineState* state, Word /*extra*/) noexcept {
  state->closure = Value();  // As in Pop.
  return Machine::Of(*state).PassWatermark().bits();
}

Word Exit(MachineState* state, Word /*extra*/) noexcept {
  return TakeExit(NativeMachine::Of(Machine::Of(*state))).bits();
}

Word Pop(MachineState* state, Word target) noexcept {
  state->closure = Value();  // Or a profiler would take this for the last primitive.
  Machine::Of(*state).memory().Pop(target + state->stack.bias);
  return 0;
}

template <Word (*kHandler)(MachineState*, Word) noexcept>
Word Enter(MachineState* state, Word extra) noexcept {
  AnnotateEntering(NativeMachine::Of(Machine::Of(*state)).compiler().shared_code());
  return kHandler(state, extra);
}

}  // namespace

Handlers MakeHandlers() {
  return {.primitive = Enter<CallPrimitive>,
          .wrong_count = Enter<FailCount>,
          .compile = Enter<CompileFunction>,
          .rest_list = Enter<MakeRestList>,
          .underflow = Enter<Underflow>,
          .watermark = Enter<PassWatermark>,
          .exit = Enter<Exit>,
          .pop = Enter<Pop>};
}

}  // namespace tarry::jit
