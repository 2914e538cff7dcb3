// The assembly of a whole program, for `tarry compile -S`.

#ifndef INTERPRETER_PROGRAM_LISTING_H_
#define INTERPRETER_PROGRAM_LISTING_H_

#include "interpreter/codegen/compiler.h"
#include "interpreter/syntax/loader.h"

namespace tarry {

// Compiles all the loader's forms, and writes their listings as output. Definitions that compute
// nothing are made, so that the code is what a run would get, and Tarry's own libraries are loaded.
void ListProgram(codegen::NativeMachine& machine, Loader& loader);

}  // namespace tarry

#endif  // INTERPRETER_PROGRAM_LISTING_H_
