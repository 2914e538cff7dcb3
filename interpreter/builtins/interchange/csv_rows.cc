#include "interpreter/builtins/interchange/csv_rows.h"

#include <algorithm>
#include <array>
#include <span>
#include <string_view>

#include "interpreter/builtins/interchange/csv_cells.h"
#include "interpreter/builtins/interchange/decimal.h"

namespace tarry::builtins {
namespace {

bool IsFilled(const CsvCell& cell) { return !cell.text.empty(); }

bool IsCaptioned(std::string_view text) {
  constexpr auto kCaptions =
      std::to_array<std::string_view>({"Source:", "Sources:", "Note:", "Notes:", "Quelle:", "©"});
  return std::ranges::any_of(kCaptions, [text](auto caption) { return text.starts_with(caption); });
}

bool IsRule(std::string_view text) { return text.starts_with("___") || text.starts_with("---"); }

// Words that stand alone in the first cell. After a caption, commas may have split them.
bool IsNote(std::span<const CsvCell> cells) {
  const std::string_view first = cells.front().text;
  if (IsCaptioned(first)) return true;
  return std::ranges::none_of(cells.subspan(1), IsFilled) &&
         (IsRule(first) || first.find_first_of(" :") != std::string_view::npos);
}

}  // namespace

CsvRows::CsvRows(runtime::Context& context, const CsvText& text, const CsvDialect& dialect,
                 std::size_t position, std::size_t width)
    : context_(context),
      text_(text),
      dialect_(dialect),
      width_(width),
      scanner_(context, text, dialect, position),
      position_(position) {}

bool CsvRows::Next() {
  if (may_be_total_) return false;
  std::size_t blank_cells = 0;
  while (scanner_.Next()) {
    if (scanner_.IsBlank(width_)) {
      blank_cells = scanner_.cells().size();
      continue;
    }
    const bool may_end = dialect_.drops_footer && width_ > 1;
    const bool has_label = may_end && HasTotalLabel();
    const bool is_suspect = has_label || (may_end && StartsNotes(blank_cells));
    const Rest rest = is_suspect ? LookAhead() : Rest::kRows;
    if (rest == Rest::kUnknown) return false;
    position_ = rest == Rest::kRows ? scanner_.position() : text_.bytes.size();
    may_be_total_ = has_label && rest == Rest::kOnlyNotes;
    return rest == Rest::kRows || may_be_total_;
  }
  scanner_.CheckQuotes();
  if (text_.is_whole) position_ = text_.bytes.size();
  return false;
}

bool CsvRows::HasTotalLabel() const {
  const auto first = std::ranges::find_if(scanner_.cells(), IsFilled);
  return first != scanner_.cells().end() && !IsDigit(first->text.front()) &&
         IsTotalLabel(first->text);
}

// `blank_cells` is the width of the blank record before this one, or 0 if there is none.
bool CsvRows::StartsNotes(std::size_t blank_cells) const {
  const std::span<const CsvCell> cells = scanner_.cells();
  const std::string_view first = cells.front().text;
  if (blank_cells == 0) {
    return cells.size() == 1 && (IsCaptioned(first) || IsRule(first) || first.starts_with("# "));
  }
  // A spreadsheet pads its blank rows as it pads its notes. A row of full width after an empty line
  // is more likely data that is double-spaced.
  return IsNote(cells) && (IsCaptioned(first) || cells.size() < width_ || blank_cells > 1);
}

CsvRows::Rest CsvRows::LookAhead() {
  if (scanner_.start() < rows_until_) return Rest::kRows;
  CsvScanner ahead(context_, text_, dialect_, scanner_.position());
  while (ahead.Next()) {
    if (ahead.IsBlank(width_) || IsNote(ahead.cells())) continue;
    rows_until_ = ahead.start();
    return Rest::kRows;
  }
  ahead.CheckQuotes();
  return text_.is_whole ? Rest::kOnlyNotes : Rest::kUnknown;
}

}  // namespace tarry::builtins
