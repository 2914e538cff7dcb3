#include "interpreter/builtins/inspect/primitives.h"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "interpreter/expander/environment.h"
#include "interpreter/expander/explanation.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/jit/listing.h"
#include "interpreter/memory/heap_allocation.h"
#include "interpreter/printer/line_breaker.h"
#include "interpreter/printer/printer.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/make.h"
#include "util/utf8.h"

namespace tarry::builtins {
namespace {

using expander::TopLevel;
using runtime::Arguments;
using runtime::Context;
using runtime::MakeString;

constexpr std::size_t kLongestSample = 200;

Value Listing(Context& context, Arguments arguments) {
  const flow::Procedure* procedure = flow::ProcedureOf(arguments[0]);
  if (procedure == nullptr) {
    throw runtime::Error("disassemble: this is written in C++, not compiled from Scheme:",
                         {arguments[0]});
  }
  return MakeString(context, jit::List(jit::NativeMachine::Of(context), *procedure));
}

std::string DescribeValue(Context& context, Value value) {
  if (value.IsProcedure()) {
    const ProcedureInfo& info = InfoOf(As<Closure>(value));
    return expander::ExplainProcedure(info.name.empty() ? "lambda" : info.name, info);
  }
  std::string text =
      printer::PrintToString(context, value, printer::PrintStyle::kWrite, kLongestSample) + "\n";
  if (!value.IsPointer()) return text + "An immediate value, which takes no memory of its own.";
  const memory::Memory& memory = context.memory();
  const std::string_view place = memory.IsFrozen(value)  ? "in the frozen base"
                                 : memory.OnStack(value) ? "on the allocation stack"
                                                         : "in the heap";
  std::string_view type = value.IsPair() ? "pair" : LayoutOf(HeaderOf(value).type()).name;
  if (Is<Foreign>(value)) type = As<Foreign>(value).resource->TypeName();
  text.append(type.find_first_of("aeiou") == 0 ? "An " : "A ").append(type);
  if (value.IsVector() || Is<String>(value) || Is<Bytevector>(value)) {
    text += " of length " + std::to_string(HeaderOf(value).length());
  }
  return text + ", which takes " + std::to_string(SizeOf(value)) + " bytes " + std::string(place) +
         ".";
}

Value Description(Context& context, Arguments arguments) {
  std::optional<TopLevel::Meaning> meaning;
  std::string name;
  if (Is<Symbol>(arguments[0])) {
    name = As<Symbol>(arguments[0]).name();
    meaning = TopLevel::Of(context).Find(context, name);
    if (!meaning) meaning = TopLevel::Of(context).FindInLibraries(&context, name);
  }
  if (!meaning) return MakeString(context, DescribeValue(context, arguments[0]));
  const bool is_data =
      !meaning->is_macro && !meaning->value.IsProcedure() && meaning->library.empty();
  return MakeString(context, is_data ? name + " is " + DescribeValue(context, meaning->value)
                                     : expander::Explain(name, *meaning));
}

Value Apropos(Context& context, Arguments arguments) {
  const Value part = arguments[0];
  if (!Is<Symbol>(part) && !Is<String>(part))
    throw runtime::Error("expected a string or a symbol, got", {part});
  const std::string text = Is<Symbol>(part) ? std::string(As<Symbol>(part).name())
                                            : util::ToUtf8(As<String>(part).view());
  std::vector<Value> names;
  for (const std::string& name : TopLevel::Of(context).VisibleNames()) {
    if (name.find(text) != std::string::npos) names.push_back(context.memory().Intern(name));
  }
  return runtime::MakeList(context, names);
}

Value InLines(Context& context, Arguments arguments) {
  memory::ScopedCharge scratch(context.memory());
  scratch.Add(As<String>(arguments[0]).characters().size_bytes());
  return MakeString(context,
                    printer::BreakIntoLines(context, util::ToUtf8(As<String>(arguments[0]).view()),
                                            arguments[1].index()));
}

Value ElidedText(Context& context, Arguments arguments) {
  return MakeString(context, printer::PrintElided(context, arguments[0], arguments[1].index()));
}

Value VariableProcedure(Context& context, Arguments arguments) {
  const auto binding = TopLevel::Of(context).scope().Find({arguments[0]});
  return binding && binding->IsVariable() && binding->value().IsProcedure() ? binding->value()
                                                                            : kFalse;
}

Value VariablesHolding(Context& context, Arguments arguments) {
  const expander::Environment& scope = TopLevel::Of(context).scope();
  std::vector<Value> names;
  for (const auto& [key, binding] : scope.own_bindings()) {
    context.Poll();
    if (!binding.IsVariable() || binding.value() != arguments[0]) continue;
    // This leaves out the names that macros have introduced.
    const auto visible = scope.FindOwn({key.symbol});
    if (visible && visible->global == binding.global) names.push_back(key.symbol);
  }
  std::ranges::sort(names, {}, [](Value name) { return As<Symbol>(name).name(); });
  return runtime::MakeList(context, names);
}

// A variable from one of the user's libraries changes there too, so that the library's own calls
// see it.
Value Redefine(Context& context, Arguments arguments) {
  // Machine code may come to hold what the closure has captured.
  context.memory().Evict();
  const memory::HeapAllocation in_heap(context.memory());
  expander::Environment& scope = TopLevel::Of(context).scope();
  const auto binding = scope.Find({arguments[0]});
  if (binding && binding->IsVariable() && binding->imported &&
      !context.memory().IsFrozen(binding->origin)) {
    context.Define(binding->origin, arguments[1]);
    if (binding->value() != arguments[1]) context.Define(binding->global, arguments[1]);
  } else {
    context.Define(scope.Define(context, {arguments[0]}), arguments[1]);
  }
  return kUnspecified;
}

}  // namespace

void AddInspectPrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"%listing procedure -> string", Listing, "Its commented assembly."},
          {"%description object -> string", Description, "What describe writes."},
          {"apropos part -> list", Apropos,
           "The names bound at top level that contain the string or symbol, in order."},
          {"%break-into-lines string width:index -> string", InLines,
           "Lays out what write has printed."},
          {"%elided-text object bytes:index -> string", ElidedText,
           "What write prints, shortened to about that size."},
          {"%variable-procedure symbol", VariableProcedure,
           "The procedure that a top-level variable holds, or #f."},
          {"%variables-holding procedure -> list", VariablesHolding,
           "The names of the top-level variables that hold it, in order."},
          {"%redefine! symbol procedure", Redefine, "Defines a top-level variable again.", true},
      });
}

}  // namespace tarry::builtins
