// What instrumented code calls (instrument.h). A continuation may run such code after its request
// has ended, so none of these needs a debugger.

#ifndef INTERPRETER_DEBUG_PRIMITIVES_H_
#define INTERPRETER_DEBUG_PRIMITIVES_H_

#include "interpreter/runtime/primitive.h"

namespace tarry::debug {

void AddDebugPrimitives(runtime::PrimitiveTable& table);

}  // namespace tarry::debug

#endif  // INTERPRETER_DEBUG_PRIMITIVES_H_
