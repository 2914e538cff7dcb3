// The C++ that generated code reaches through its stubs. Every session's machine is a
// NativeMachine.

#ifndef INTERPRETER_CODEGEN_HANDLERS_H_
#define INTERPRETER_CODEGEN_HANDLERS_H_

#include "interpreter/codegen/stubs.h"

namespace tarry::codegen {

Handlers MakeHandlers();

}  // namespace tarry::codegen

#endif  // INTERPRETER_CODEGEN_HANDLERS_H_
