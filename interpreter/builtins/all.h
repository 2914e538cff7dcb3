// The table of every primitive.

#ifndef INTERPRETER_BUILTINS_ALL_H_
#define INTERPRETER_BUILTINS_ALL_H_

#include "interpreter/runtime/primitive.h"

namespace tarry {

PrimitiveTable AllPrimitives();

}  // namespace tarry

#endif  // INTERPRETER_BUILTINS_ALL_H_
