// What the tags of tagged JSON stand for when they come in (docs/data.md). Each function throws
// Error for an unknown tag, or for content that does not suit the tag.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_TAGS_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_TAGS_H_

#include <string_view>

#include "interpreter/builtins/interchange/table_builder.h"
#include "interpreter/runtime/context.h"
#include "interpreter/value/value.h"

namespace tarry::builtins {

inline constexpr std::string_view kBase64Digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

// For {tag: "text"}.
Value FromTaggedText(runtime::Context& context, std::string_view tag, std::string_view text);
// For {tag: content}, where that is no string.
Value FromTag(runtime::Context& context, std::string_view tag, Value content,
              ObjectBuilder& objects);

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_TAGS_H_
