// Goes through the rows of a sheet's table. It passes over blank records, and stops at the notes
// that may stand under the table. docs/libraries/json-and-csv.md states the rules.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_CSV_ROWS_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_CSV_ROWS_H_

#include <cstddef>
#include <cstdint>

#include "interpreter/builtins/interchange/csv_scanner.h"
#include "interpreter/runtime/context.h"

namespace tarry::builtins {

class CsvRows {
 public:
  // `width` is the number of the table's columns.
  CsvRows(runtime::Context& context, const CsvText& text, const CsvDialect& dialect,
          std::size_t position, std::size_t width);

  // Moves the scanner to the next row. False at the end of the table, or if more of the text must
  // come to tell. Throws Error for a quote that is never closed.
  bool Next();
  CsvScanner& scanner() { return scanner_; }
  // Where to go on when more of the text has come.
  std::size_t position() const { return position_; }
  // Whether this is the last row, and has a label such as Total.
  bool may_be_total() const { return may_be_total_; }

 private:
  enum class Rest : std::uint8_t { kRows, kOnlyNotes, kUnknown };

  bool HasTotalLabel() const;
  bool StartsNotes(std::size_t blank_cells) const;
  // What comes after the scanner's record.
  Rest LookAhead();

  runtime::Context& context_;
  CsvText text_;
  CsvDialect dialect_;
  std::size_t width_;
  CsvScanner scanner_;
  std::size_t position_;
  std::size_t rows_until_ = 0;  // A row is known to start here, so no earlier one is the last.
  bool may_be_total_ = false;
};

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_CSV_ROWS_H_
