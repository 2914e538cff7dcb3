// Rows of values, as HTML and as aligned text.

#ifndef INTERPRETER_BUILTINS_DISPLAY_TABLE_H_
#define INTERPRETER_BUILTINS_DISPLAY_TABLE_H_

#include <optional>

#include "interpreter/builtins/display/markup.h"

namespace tarry::builtins::display {

// Rows may differ in length. If their cells have names, `header` chooses among those. A column of
// numbers is aligned to the right.
void DrawTable(runtime::Context& context, Value rows, std::optional<Value> header, Page& text,
               Page& html);

}  // namespace tarry::builtins::display

#endif  // INTERPRETER_BUILTINS_DISPLAY_TABLE_H_
