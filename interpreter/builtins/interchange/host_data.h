// Data from the host, which comes with a request or in the reply to a callback.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_HOST_DATA_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_HOST_DATA_H_

#include <cstddef>
#include <functional>
#include <string>

#include "interpreter/runtime/context.h"
#include "interpreter/runtime/host.h"
#include "interpreter/value/value.h"

namespace tarry::builtins {

// Beyond this much text, most of what it holds would not fit the allocation stack, and is quicker
// to build straight in the heap.
inline constexpr std::size_t kLargeDataBytes = std::size_t{64} << 10;

// Throws Error if that is over Limits::data_bytes. `what` starts the message: "the arguments are".
void CheckDataSize(runtime::Context& context, std::size_t bytes, const std::string& what);

// Moves nothing. `what` starts the message of an Error: "argument 2".
Value ParseData(runtime::Context& context, const Data& data, const std::string& what);

// At a safepoint, and holding no values: gives what `build` does, which has no effects. If memory
// runs out, it is tried again after a collection, and then with less and less history.
Value BuildWithRoom(runtime::Context& context, const std::function<Value()>& build);

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_HOST_DATA_H_
