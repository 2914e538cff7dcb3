#ifndef INTERPRETER_BUILTINS_DATA_HASH_H_
#define INTERPRETER_BUILTINS_DATA_HASH_H_

#include "interpreter/runtime/context.h"
#include "interpreter/value/value.h"

namespace tarry::builtins {

// The fixnum that %equal-hash gives.
Value EqualHash(runtime::Context& context, Value value);

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_DATA_HASH_H_
