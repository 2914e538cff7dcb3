// Cuts CSV (RFC 4180) into records and cells, with the liberties that spreadsheets take: any line
// ending, spaces around a cell, and quotes inside a cell that is not quoted.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_CSV_SCANNER_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_CSV_SCANNER_H_

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "interpreter/runtime/context.h"
#include "interpreter/runtime/scratch.h"

namespace tarry::builtins {

struct CsvDialect {
  char separator = ',';
  char point = '.';
  bool trims = true;
  // An apostrophe before what would be a formula is a guard, and no part of the cell.
  bool is_guarded = true;
  // The file's lines end in CR LF or in CR, so either of those inside a cell is a line feed.
  bool has_carriage_returns = false;
  bool drops_footer = true;  // A row of totals, and notes under the table.
  Value missing = kNull;  // A list of bytevectors: the texts, such as NA, that mean an empty cell.
};

// As much of a file as has arrived, or as is to be looked at. It is UTF-8.
struct CsvText {
  std::string_view bytes;
  bool is_whole;           // Nothing follows.
  std::size_t first_line;  // The number of the line that it starts with.

  std::size_t LineAt(std::size_t position) const;
};

struct CsvCell {
  std::string_view text;  // Without its quotes or its padding.
  bool is_quoted = false;
};

class CsvScanner {
 public:
  CsvScanner(runtime::Context& context, const CsvText& text, const CsvDialect& dialect,
             std::size_t position);

  // Moves to the next record. False if there is no whole one, or if a quote is never closed.
  bool Next();
  std::span<const CsvCell> cells() const { return cells_; }
  // Whether the record is no row: it is empty, or is the fence of a block in Markdown. In a sheet
  // of one column, "" is a row.
  bool IsBlank(std::size_t width) const;
  // Where the record starts, and where the next does.
  std::size_t start() const { return start_; }
  std::size_t position() const { return position_; }

  // A new string.
  Value StringOf(const CsvCell& cell);

  // Throws Error if Next stopped at a quote that is never closed.
  void CheckQuotes() const;
  [[noreturn]] void Fail(std::size_t position, const std::string& cause) const;

 private:
  // Where the next separator or line ending is, or else the end of the text.
  std::size_t FindEndOfCell(std::size_t at) const;
  std::size_t SkipPadding(std::size_t at) const;
  // Each adds a cell and says where it ends. The first gives npos if the text ends too soon.
  std::size_t TakeQuoted(std::size_t quote);
  std::size_t TakePlain(std::size_t start);

  runtime::Context& context_;
  CsvText text_;
  CsvDialect dialect_;
  std::size_t start_ = 0;
  std::size_t position_;
  std::optional<std::size_t> open_quote_;
  std::vector<CsvCell> cells_;
  std::string unescaped_;
  runtime::Scratch scratch_;
};

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_CSV_SCANNER_H_
