// Top-level forms: compiling the next one, and defining a global.

#include "interpreter/builtins/control/forms.h"

#include <memory>
#include <utility>

#include "interpreter/builtins/control/primitives.h"
#include "interpreter/memory/heap_allocation.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;

Value Next(Context& context, Arguments arguments) {
  return NextThunk(jit::NativeMachine::Of(context), *ResourceOf<expander::Loader>(arguments[0]),
                   false);
}

Value Define(Context& context, Arguments arguments) {
  // Machine code may come to hold the value, or what a closure has captured.
  if (arguments[1].IsPointer()) context.memory().Evict();
  context.Define(arguments[0], arguments[1]);
  return kUnspecified;
}

}  // namespace

Value NextThunk(jit::NativeMachine& machine, expander::Loader& loader, bool keep_frame) {
  const jit::Compiler::Working working(machine.compiler());
  const memory::HeapAllocation in_heap(machine.memory());
  std::unique_ptr<core::Program> program = loader.Next(machine);
  return program == nullptr ? kFalse : machine.compiler().Load(std::move(program), keep_frame);
}

void AddFormPrimitives(runtime::PrimitiveTable& table) {
  table.insert(table.end(),
               {
                   {"%next-thunk loader", Next, "The next form as a thunk, or #f.", true},
                   {"%define! global value", Define, "Defines a top-level variable.", true},
                   {"%nothing", [](Context&, Arguments) { return kUnspecified; }, "Does nothing."},
               });
}

}  // namespace tarry::builtins
