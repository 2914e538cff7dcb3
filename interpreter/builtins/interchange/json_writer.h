// Writes values as JSON, by the mapping in docs/data.md. It does not recurse, polls, charges its
// memory to the session, and moves nothing.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_JSON_WRITER_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_JSON_WRITER_H_

#include <cstddef>
#include <limits>
#include <optional>
#include <string>

#include "interpreter/runtime/context.h"
#include "interpreter/runtime/host.h"
#include "interpreter/value/value.h"

namespace tarry::builtins {

struct JsonOptions {
  DataFormat format = DataFormat::kJson;
  // What is left of Limits::data_bytes, if that applies.
  std::size_t byte_limit = std::numeric_limits<std::size_t>::max();
  // A cycle, a NaN or a value with no data form is an error, and is not marked in its place.
  bool is_strict = false;
  bool is_ascii = false;
  std::optional<std::size_t> indent;  // If set, each element has its own line.
  Value table_type = kFalse;          // As for GatherItems.
};

// Throws Error at the limits on size and depth.
std::string WriteJson(runtime::Context& context, Value value, const JsonOptions& options);

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_JSON_WRITER_H_
