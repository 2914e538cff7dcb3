#include "interpreter/driver/request_data.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>

#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/interchange/host_data.h"
#include "interpreter/builtins/interchange/json_text.h"
#include "interpreter/builtins/interchange/json_writer.h"
#include "interpreter/expander/environment.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/memory/heap_allocation.h"
#include "interpreter/runtime/condition.h"
#include "interpreter/runtime/make.h"
#include "util/utf8.h"

namespace tarry::driver {
namespace {

using builtins::BuildWithRoom;
using runtime::Error;
using runtime::Machine;

Value SymbolFor(Machine& machine, const std::string& name) {
  if (name.empty()) throw Error("a name cannot be empty");
  if (!std::ranges::all_of(name, builtins::IsAscii)) {
    const Value string = builtins::Decode(machine, name);
    if (util::ToUtf8(As<String>(string).view()) != name) {
      throw Error("a name must be UTF-8:", {string});
    }
  }
  return machine.memory().Intern(name);
}

Value FindProcedure(Machine& machine, const std::string& name) {
  const Value symbol = SymbolFor(machine, name);
  const std::optional<expander::Binding> binding =
      expander::TopLevel::Of(machine).interaction().Find({symbol});
  if (!binding || !binding->IsDefined()) {
    throw Error(std::string(runtime::kUnboundMessage), {symbol});
  }
  if (!binding->IsVariable()) throw Error(name + " is syntax, and only a procedure can be called");
  if (!binding->value().IsProcedure()) {
    throw Error(name + " is not a procedure, but", {binding->value()});
  }
  return binding->value();
}

std::string TooLargeMark(Machine& machine, const std::string& cause) {
  builtins::JsonText text(machine, SIZE_MAX, false);
  text.Put(R"({"$opaque":)");
  text.PutString(std::string_view("#<too large for data: " + cause + ">"));
  text.Put('}');
  return std::move(text).Finish();
}

}  // namespace

void BindData(Machine& machine, const std::vector<DataBinding>& bindings,
              expander::Loader& loader) {
  if (bindings.empty()) return;
  std::size_t bytes = 0;
  for (const DataBinding& binding : bindings) bytes += binding.value.json.size();
  builtins::CheckDataSize(machine, bytes, "the bindings are");
  const memory::HeapAllocation in_heap(machine.memory());
  for (const DataBinding& binding : bindings) {
    const Value value = BuildWithRoom(machine, [&] {
      return builtins::ParseData(machine, binding.value, "the binding " + binding.name);
    });
    loader.Bind(SymbolFor(machine, binding.name), value);
  }
}

Value ApplyToData(Machine& machine, const ProcedureCall& call) {
  machine.Safepoint();
  std::size_t bytes = 0;
  for (const Data& argument : call.arguments) bytes += argument.json.size();
  builtins::CheckDataSize(machine, bytes, "the arguments are");
  std::optional<memory::HeapAllocation> in_heap;
  if (bytes > builtins::kLargeDataBytes) in_heap.emplace(machine.memory());
  std::vector<Value> arguments;
  const Value procedure = BuildWithRoom(machine, [&] {
    const Value found = FindProcedure(machine, call.procedure);
    arguments.clear();
    for (const Data& argument : call.arguments) {
      const std::string what = "argument " + std::to_string(arguments.size() + 1);
      arguments.push_back(builtins::ParseData(machine, argument, what));
    }
    return found;
  });
  in_heap.reset();
  return machine.Run(procedure, arguments);
}

std::vector<std::string> ResultAsData(Machine& machine, Value& result, DataFormat format,
                                      bool is_optional) {
  std::vector<std::string> texts;
  if (result == kUnspecified) return texts;
  // As an argument it is a root, so a collection can make room for its text.
  Value& root = machine.state.arguments[0] = result;
  machine.state.argument_count = 1;
  const std::size_t count = Is<Values>(root) ? HeaderOf(root).length() : 1;
  // The values share one limit.
  builtins::JsonOptions options{.format = format, .byte_limit = machine.limits().data_bytes};
  std::string cause;
  try {
    while (texts.size() < count) {
      BuildWithRoom(machine, [&] {
        const Value value = Is<Values>(root) ? As<Values>(root).elements()[texts.size()] : root;
        options.byte_limit -= texts.emplace_back(WriteJson(machine, value, options)).size();
        return kUnspecified;
      });
    }
  } catch (const Error& error) {
    if (!is_optional) throw Error("the result cannot be sent as data: " + error.message);
    cause = error.message;
  } catch (const memory::MemoryExhausted& exhausted) {
    if (!is_optional) throw;
    cause = machine.OutOfMemory(exhausted).message;
  }
  result = root;
  machine.state.argument_count = 0;
  if (texts.size() < count) texts.push_back(TooLargeMark(machine, cause));
  texts.resize(count, R"({"$opaque":"#<left out>"})");
  return texts;
}

}  // namespace tarry::driver
