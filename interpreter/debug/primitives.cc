#include "interpreter/debug/primitives.h"

#include <algorithm>
#include <array>
#include <span>
#include <string>

#include "interpreter/compiler/summary.h"
#include "interpreter/debug/debugger.h"
#include "interpreter/debug/scope.h"
#include "interpreter/expander/environment.h"
#include "interpreter/jit/code.h"
#include "interpreter/runtime/condition.h"
#include "interpreter/runtime/make.h"

namespace tarry::debug {
namespace {

using runtime::Arguments;
using runtime::Context;
using runtime::Error;
using runtime::Root;

void Require(bool holds) {
  if (!holds) throw Error("only code that is being debugged may call this");
}

Link& LinkOf(Value value) {
  Require(IsLink(value));
  return As<Link>(value);
}

Value MakeLink(Context& context, Value outer, Value activation, Value name, Value value,
               std::int64_t flags) {
  const Value link = runtime::Make<Vector>(context, kLengthOf<Link>);
  const Value depth = Value::Fixnum(outer == kFalse ? 0 : As<Link>(outer).depth.fixnum() + 1);
  As<Link>(link) = {HeaderOf(link), kTransfer, outer, depth,
                    activation,     name,      value, Value::Fixnum(flags)};
  return link;
}

Value Enter(Context& context, Arguments arguments) {
  const bool is_nested = IsLink(arguments[0]);
  Require(is_nested || ResourceOf<jit::Unit>(arguments[0]) != nullptr);
  const Value list =
      runtime::MakeList(context, arguments.subspan(3, arguments.size() - 4), arguments.back());
  const Value activation = runtime::Make<Vector>(context, kLengthOf<Activation>);
  As<Activation>(activation) = {
      .header = HeaderOf(activation),
      .lambda = arguments[1],
      .has_begun = kFalse,
      .procedure = arguments[2],
      .arguments = list,
      .dynamic_state = {context.root(Root::kWinders), context.root(Root::kHandlers),
                        context.root(Root::kParameters)}};
  if (Debugger* debugger = Debugger::Of(context)) debugger->AtEntry(As<Activation>(activation));
  return MakeLink(context, is_nested ? arguments[0] : kFalse, activation, kFalse, kFalse,
                  Link::kHidden);
}

Value Bind(Context& context, Arguments arguments) {
  const Link& outer = LinkOf(arguments[0]);
  Value value = arguments[2];
  std::int64_t flags = arguments[3].fixnum();
  if ((flags & Link::kMakesCell) != 0) {
    value = runtime::Make<Cell>(context);
    As<Cell>(value).content = arguments[2];
  }
  // A variable that only dead code uses has no vector.
  if (!value.IsVector()) flags &= Link::kHidden | Link::kCaptured;
  return MakeLink(context, arguments[0], outer.activation, arguments[1], value, flags);
}

Value Reference(Context& /*context*/, Arguments arguments) { return LinkOf(arguments[0]).place(); }

Value CheckedReference(Context& /*context*/, Arguments arguments) {
  Link& link = LinkOf(arguments[0]);
  if (link.place() == kUnbound) throw Error("variable used before its definition:", {link.name});
  return link.place();
}

Value Assign(Context& context, Arguments arguments) {
  context.memory().Store(LinkOf(arguments[0]).place(), arguments[1]);
  return kUnspecified;
}

Value GlobalValue(Context& /*context*/, Arguments arguments) {
  Value global = arguments[0];
  Require(Is<Global>(global));
  while (Is<Global>(As<Global>(global).content)) global = As<Global>(global).content;
  if (As<Global>(global).content != kUnbound) return As<Global>(global).content;
  throw Error(std::string(runtime::kUnboundMessage), {As<Global>(global).name});
}

Value Captured(Context& /*context*/, Arguments arguments) {
  Require(IsLink(arguments[0]));
  return As<Closure>(arguments[1]).captured()[arguments[2].index()];
}

Value CapturedBy(Value link) { return IsLink(link) ? As<Link>(link).value : kFalse; }

Value MakeClosure(Context& context, Arguments arguments) {
  const jit::Unit* unit = ResourceOf<jit::Unit>(arguments[0]);
  Require(unit != nullptr);
  const Value closure = runtime::Make<Closure>(context, arguments.size() - 2);
  As<Closure>(closure).code = unit->flow.procedures[arguments[1].index()].code;
  std::ranges::transform(arguments.subspan(2), As<Closure>(closure).captured().begin(), CapturedBy);
  return closure;
}

Value Refill(Context& context, Arguments arguments) {
  const std::span<Value> slots = As<Closure>(LinkOf(arguments[0]).place()).captured();
  for (std::size_t i = 0; i < slots.size(); ++i) {
    context.memory().Store(slots[i], CapturedBy(arguments[i + 1]));
  }
  return kUnspecified;
}

Value SpreadValues(Context& context, Arguments arguments) {
  const std::span<const Value> values =
      Is<Values>(arguments[0]) ? As<Values>(arguments[0]).elements() : arguments.first(1);
  if (values.size() == arguments[1].index()) return runtime::MakeVector(context, values);
  throw Error("wrong number of values: expected " + std::to_string(arguments[1].index()) +
              ", got " + std::to_string(values.size()));
}

// As in the specialiser, the frame stays for a call that can fail but cannot loop.
Value KeepsFrame(Context& /*context*/, Arguments arguments) {
  if (!arguments[0].IsProcedure()) throw Error("not a procedure:", {arguments[0]});
  if (const runtime::PrimitiveInfo* primitive = runtime::PrimitiveOf(arguments[0])) {
    return Value::Boolean(!primitive->is_control);
  }
  const flow::Procedure& procedure = *flow::ProcedureOf(arguments[0]);
  const flow::Function* clause = procedure.ClauseFor(arguments[1].index());
  return Value::Boolean(clause == nullptr || (procedure.owner->IsFrozen() &&
                                              !compiler::Summarize(*clause).tail_calls_others));
}

Value Line(Context& context, Arguments arguments) {
  Require(IsLink(arguments[0]));
  Debugger* const debugger = Debugger::Of(context);
  return debugger == nullptr
             ? kUnspecified
             : debugger->AtLine(arguments[0], static_cast<std::uint32_t>(arguments[1].index()),
                                static_cast<std::uint32_t>(arguments[2].index()));
}

Value Returned(Context& context, Arguments arguments) {
  Require(IsLink(arguments[0]));
  Debugger* const debugger = Debugger::Of(context);
  return debugger == nullptr ? arguments[1] : debugger->AtReturn(arguments[0], arguments[1]);
}

// The argument is what Restart (frames.h) made.
Value FinishRestart(Context& context, Arguments arguments) {
  Require(arguments[0].IsPair() && IsLink(Car(arguments[0])));
  runtime::Machine& machine = runtime::Machine::Of(context);
  const auto [winders, handlers, parameters] = ActivationOf(Car(arguments[0])).dynamic_state;
  const std::span<const Value> parts = As<Vector>(Cdr(arguments[0])).elements();
  machine.ReserveArguments(parts.size());
  context.set_root(Root::kHandlers, handlers);
  context.set_root(Root::kParameters, parameters);
  machine.control_stack().Replace(parts[0]);
  return machine.TailCall(parts[1], parts.subspan(2));
}

}  // namespace

void AddDebugPrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"%debug-enter outer lambda callee first more ...", Enter,
           "The first link of a new activation. Its arguments are given as they are to apply."},
          {"%debug-bind link name:symbol value flags:index", Bind, "The link of a new variable."},
          {"%debug-ref link", Reference, "The value of the link's variable."},
          {"%debug-checked-ref link", CheckedReference, "The same, which must have been defined."},
          {"%debug-set! link value", Assign, "Assigns the link's variable."},
          {"%debug-global global", GlobalValue, "The value of a global that may be unbound."},
          {"%debug-captured link closure:procedure slot:index", Captured,
           "What the running closure has captured."},
          {"%debug-closure unit number:index link ...", MakeClosure,
           "An ordinary closure of one of the unit's procedures, over the links' variables."},
          {"%debug-refill! closure-link link ...", Refill,
           "Makes a variable's closure capture the links' variables again."},
          {"%debug-values values count:index", SpreadValues, "A vector of exactly so many values."},
          {"%debug-keeps-frame? callee count:index", KeepsFrame,
           "Whether a tail call of it with so many arguments may keep the caller's frame."},
          {"%debug-keep link value", [](Context&, Arguments arguments) { return arguments[1]; },
           "The value. The link stays alive while that is computed."},
          {"%debug-line link line:index heading:index", Line, "A line is about to run.", true},
          {"%debug-returned link value", Returned, "A call has returned the value."},
          {"%debug-restart state", FinishRestart, "Makes a call in the place of a frame.", true},
      });
}

}  // namespace tarry::debug
