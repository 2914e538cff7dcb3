#include "interpreter/driver/last_values.h"

#include <array>
#include <optional>
#include <string_view>
#include <utility>

#include "interpreter/expander/environment.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/memory/heap_allocation.h"
#include "interpreter/runtime/make.h"

namespace tarry::driver {
namespace {

using expander::Binding;

constexpr auto kNames = std::to_array<std::string_view>({"*1", "*2", "*3"});
constexpr std::string_view kHolderName = "%last-value";

bool IsHolder(const Binding& binding) {
  return binding.IsVariable() && As<Symbol>(As<Global>(binding.origin).name).name() == kHolderName;
}

}  // namespace

void KeepLastValue(runtime::Machine& machine, Value result) {
  if (Is<Values>(result)) {
    result =
        As<Values>(result).elements().empty() ? kUnspecified : As<Values>(result).elements()[0];
  }
  if (result == kUnspecified) return;
  // Machine code may come to hold it, so it must leave the allocation stack, which this empties. An
  // eviction updates the arguments, as it would not a ScopedRoot.
  machine.state.arguments[0] = result;
  machine.state.argument_count = 1;
  const memory::HeapAllocation in_heap(machine.memory());
  result = machine.state.arguments[0];
  machine.state.argument_count = 0;
  expander::Environment& names = expander::TopLevel::Of(machine).interaction();
  for (const std::string_view name : kNames) {
    if (result == kUnbound) return;
    const Value symbol = machine.memory().Intern(name);
    const std::optional<Binding> binding = names.Find({symbol});
    if (binding && IsHolder(*binding)) {
      const Value older = As<Global>(binding->origin).content;
      machine.Define(binding->origin, std::exchange(result, older));
    } else if (!binding || !binding->IsDefined()) {
      const Value holder = runtime::MakeGlobal(machine, machine.memory().Intern(kHolderName));
      machine.Define(holder, std::exchange(result, kUnbound));
      names.Import(machine, symbol, {.origin = holder, .global = holder, .may_change = true});
    }
  }
}

bool DropLastValues(runtime::Machine& machine) {
  bool held_memory = false;
  for (const auto& [name, binding] : expander::TopLevel::Of(machine).interaction().own_bindings()) {
    if (!IsHolder(binding) || !As<Global>(binding.origin).content.IsPointer()) continue;
    machine.Define(binding.origin, kUnspecified);
    held_memory = true;
  }
  return held_memory;
}

}  // namespace tarry::driver
