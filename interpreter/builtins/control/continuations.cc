// Calls, multiple values, continuations and the dynamic state that they capture.

#include <algorithm>
#include <array>

#include "interpreter/builtins/control/primitives.h"
#include "interpreter/compiler/flow.h"
#include "interpreter/runtime/machine.h"
#include "interpreter/runtime/make.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;
using runtime::Continuation;
using runtime::Machine;
using runtime::Root;

std::size_t LengthOfArguments(Context& context, Value list) {
  std::size_t length = 0;
  Value rest = list;
  for (Value slow = list; rest.IsPair(); ++length) {
    context.Poll();
    rest = Cdr(rest);
    if (length % 2 == 1) slow = Cdr(slow);
    if (rest == slow) break;
  }
  if (rest != kNull) throw runtime::Error("expected a list as the last argument, got", {list});
  return length;
}

Value Apply(Context& context, Arguments arguments) {
  Machine& machine = Machine::Of(context);
  const Value procedure = arguments.front();
  const Value list = arguments.back();
  const std::size_t leading = arguments.size() - 2;
  const std::size_t count = leading + LengthOfArguments(context, list);
  machine.ReserveArguments(count);
  Value* next = std::copy_n(machine.state.arguments + 1, leading, machine.state.arguments);
  for (Value rest = list; rest != kNull; rest = Cdr(rest)) *next++ = Car(rest);
  return machine.TailCall(procedure, count);
}

Value ApplyToValues(Context& context, Arguments arguments) {
  return Machine::Of(context).TailCall(arguments[0], As<Values>(arguments[1]).elements());
}

// This and the next have fast paths in machine code.
Value CallWithContinuation(Context& context, Arguments arguments) {
  Machine& machine = Machine::Of(context);
  const Value chain = machine.control_stack().Capture(context);
  const Value closure =
      runtime::Make<Closure>(context, (sizeof(Continuation) - sizeof(Closure)) / kWordBytes);
  auto& continuation = As<Continuation>(closure);
  continuation.code = As<Closure>(machine.hooks().continuation).code;
  continuation.chain = chain;
  continuation.dynamic_state = {context.root(Root::kWinders), context.root(Root::kHandlers),
                                context.root(Root::kParameters)};
  return machine.TailCall(arguments[0], std::array{closure});
}

Value Continue(Context& context, Arguments arguments) {
  Machine& machine = Machine::Of(context);
  const Value closure = machine.state.closure;
  const auto [winders, handlers, parameters] = As<Continuation>(closure).dynamic_state;
  const Value result = runtime::MakeValues(context, arguments);
  if (winders != context.root(Root::kWinders)) {
    return machine.TailCall(machine.hooks().travel, std::array{winders, closure, result});
  }
  context.set_root(Root::kHandlers, handlers);
  context.set_root(Root::kParameters, parameters);
  machine.control_stack().Replace(As<Continuation>(closure).chain);
  machine.state.arguments[0] = result;
  return machine.Underflow();
}

template <Root kRoot>
Value GetRoot(Context& context, Arguments /*arguments*/) {
  return context.root(kRoot);
}

template <Root kRoot>
Value SetRoot(Context& context, Arguments arguments) {
  context.set_root(kRoot, arguments[0]);
  return kUnspecified;
}

// A parameter from an image has its own copy of the code, so the code's address would not tell.
Value IsParameter(Context& /*context*/, Arguments arguments) {
  const flow::Procedure* procedure = flow::ProcedureOf(arguments[0]);
  if (procedure == nullptr || procedure->name != "parameter") return kFalse;
  const runtime::Source* source = procedure->source->position.source;
  return Value::Boolean(source != nullptr && source->builtin);
}

Value IsSameContinuation(Context& context, Arguments arguments) {
  const auto* code = As<Closure>(Machine::Of(context).hooks().continuation).code;
  const auto is_continuation = [code](Value value) { return As<Closure>(value).code == code; };
  return Value::Boolean(std::ranges::all_of(arguments, is_continuation) &&
                        As<Continuation>(arguments[0]).chain ==
                            As<Continuation>(arguments[1]).chain);
}

Value IsFrozen(Context& context, Arguments arguments) {
  return Value::Boolean(arguments[0].IsPointer() && context.memory().IsFrozen(arguments[0]));
}

Value FailLost(Context& /*context*/, Arguments /*arguments*/) {
  throw runtime::Error(
      "this continuation was captured before the session was saved, and was not kept");
}

}  // namespace

void AddContinuationPrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"procedure? object -> boolean",
           [](Context&, Arguments arguments) { return Value::Boolean(arguments[0].IsProcedure()); },
           "Whether the object is a procedure."},
          {"apply procedure first more ...", Apply,
           "Calls the procedure on the arguments, of which the last is a list of further ones.",
           true},
          {"values object ...", runtime::MakeValues, "Returns all its arguments."},
          {"call-with-current-continuation procedure", CallWithContinuation,
           "Calls the procedure on the present continuation, which may be called at any time.",
           true},
          {"%continuation object ...", Continue, "Returns the objects from its call/cc.", true},
          {"%multiple-values? object -> boolean",
           [](Context&, Arguments arguments) { return Value::Boolean(Is<Values>(arguments[0])); },
           "Whether the object stands for any count of values but one."},
          {"%fixnum? object -> boolean",
           [](Context&, Arguments arguments) { return Value::Boolean(arguments[0].IsFixnum()); },
           "Whether the object is a small exact integer."},
          {"%apply-values procedure values", ApplyToValues, "Calls the procedure on them.", true},
          {"%parameter? object -> boolean", IsParameter, "Whether %make-parameter made it."},
          {"%same-continuation? a:procedure b:procedure -> boolean", IsSameContinuation,
           "Whether both return to the same frame."},
          {"%frozen? object -> boolean", IsFrozen, "Whether all sessions share it."},
          {"%lost-continuation object ... -> never", FailLost,
           "What an image has in the place of a continuation."},
          {"%winders", GetRoot<Root::kWinders>, "The active calls of dynamic-wind."},
          {"%set-winders! list", SetRoot<Root::kWinders>, "Replaces them."},
          {"%handlers", GetRoot<Root::kHandlers>, "The exception handlers."},
          {"%set-handlers! list", SetRoot<Root::kHandlers>, "Replaces them."},
          {"%fluids", GetRoot<Root::kFluids>, "The thunks that undo the active fluid-lets."},
          {"%set-fluids! list", SetRoot<Root::kFluids>, "Replaces them."},
          {"%parameters", GetRoot<Root::kParameters>, "The bindings of parameters."},
          {"%set-parameters! list", SetRoot<Root::kParameters>, "Replaces them."},
          {"%library-states", GetRoot<Root::kLibraryStates>,
           "The pair that holds the session's part of the built-in libraries."},
      });
}

}  // namespace tarry::builtins
