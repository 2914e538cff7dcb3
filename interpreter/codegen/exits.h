// What happens when generated code leaves its fast path: safepoints, errors, slow operations, and
// the move from one version of a function to another.

#ifndef INTERPRETER_CODEGEN_EXITS_H_
#define INTERPRETER_CODEGEN_EXITS_H_

#include "interpreter/codegen/compiler.h"
#include "interpreter/value/value.h"

namespace tarry::codegen {

// The youngest frame has stopped at an exit, with its registers saved. Returns the exit's result,
// or kTransfer.
Value TakeExit(NativeMachine& machine) noexcept;

}  // namespace tarry::codegen

#endif  // INTERPRETER_CODEGEN_EXITS_H_
