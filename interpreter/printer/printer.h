// Turns values into text. Nothing here recurses or moves an object, and long jobs poll.

#ifndef INTERPRETER_PRINTER_PRINTER_H_
#define INTERPRETER_PRINTER_PRINTER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "interpreter/runtime/context.h"
#include "interpreter/value/value.h"

namespace tarry::printer {

enum class PrintStyle : std::uint8_t {
  kDisplay,      // Strings and characters as they are. Labels for cycles.
  kWrite,        // As `read` takes it. Labels for cycles.
  kWriteShared,  // Labels for all that is shared.
  kWriteSimple,  // No labels, so a cycle prints until a limit ends it.
};

class TextSink {
 public:
  virtual ~TextSink() = default;
  // `text` is whole characters of UTF-8.
  virtual void Write(std::string_view text) = 0;
};

void Print(runtime::Context& context, Value value, PrintStyle style, TextSink& sink);

// At most `byte_limit` bytes of the text, and then a mark if there was more.
std::string PrintToString(runtime::Context& context, Value value, PrintStyle style,
                          std::size_t byte_limit);

// As kWrite, for a person to read. If that is over `byte_limit` bytes, the ends of long sequences
// and the insides of deep ones are left out until it fits, each with a count such as #<12 more>.
std::string PrintElided(runtime::Context& context, Value value, std::size_t byte_limit);

}  // namespace tarry::printer

#endif  // INTERPRETER_PRINTER_PRINTER_H_
