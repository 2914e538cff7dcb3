#include "interpreter/builtins/interchange/csv_scanner.h"

#include <algorithm>

#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/interchange/word_search.h"
#include "interpreter/runtime/error.h"

namespace tarry::builtins {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;
constexpr std::string_view kNoBreakSpace = "\xC2\xA0";

bool IsLineEnd(char byte) { return byte == '\n' || byte == '\r'; }

// scheme/tarry/csv/writing.scm adds the guards that this finds.
bool IsGuardedFormula(std::string_view text) {
  if (!text.starts_with('\'')) return false;
  const std::size_t first = text.find_first_not_of("' ");
  return first != kNowhere && std::string_view("=+-@\t\r\n").find(text[first]) != kNowhere;
}

}  // namespace

std::size_t CsvText::LineAt(std::size_t position) const {
  std::size_t line = first_line;
  for (std::size_t i = 0; i < position; ++i) {
    if (bytes[i] == '\r' || (bytes[i] == '\n' && (i == 0 || bytes[i - 1] != '\r'))) ++line;
  }
  return line;
}

CsvScanner::CsvScanner(runtime::Context& context, const CsvText& text, const CsvDialect& dialect,
                       std::size_t position)
    : context_(context),
      text_(text),
      dialect_(dialect),
      position_(position),
      scratch_(&context.memory()) {}

inline std::size_t CsvScanner::FindEndOfCell(std::size_t at) const {
  const std::string_view bytes = text_.bytes;
  for (; at + kWordBytes <= bytes.size(); at += kWordBytes) {
    const Word word = LoadWord(&bytes[at]);
    const Word ends =
        BytesEqual(word, dialect_.separator) | BytesEqual(word, '\n') | BytesEqual(word, '\r');
    if (ends != 0) return at + FirstByte(ends);
    context_.Poll();
  }
  while (at < bytes.size() && bytes[at] != dialect_.separator && !IsLineEnd(bytes[at])) ++at;
  return at;
}

inline std::size_t CsvScanner::SkipPadding(std::size_t at) const {
  const std::string_view bytes = text_.bytes;
  while (dialect_.trims && at < bytes.size() && bytes[at] != dialect_.separator) {
    if (bytes[at] == ' ' || bytes[at] == '\t') {
      ++at;
    } else if (!IsAscii(bytes[at]) && bytes.substr(at).starts_with(kNoBreakSpace)) {
      at += kNoBreakSpace.size();
    } else {
      break;
    }
    context_.Poll();
  }
  return at;
}

inline std::size_t CsvScanner::TakePlain(std::size_t start) {
  const std::size_t end = FindEndOfCell(start);
  std::string_view text(text_.bytes.data() + start, end - start);
  while (dialect_.trims && !text.empty()) {
    if (text.back() == ' ' || text.back() == '\t') {
      text.remove_suffix(1);
    } else if (!IsAscii(text.back()) && text.ends_with(kNoBreakSpace)) {
      text.remove_suffix(kNoBreakSpace.size());
    } else {
      break;
    }
  }
  // In place: copying a cell that was just written field by field stalls the processor.
  cells_.emplace_back().text = text;
  return end;
}

std::size_t CsvScanner::TakeQuoted(std::size_t quote) {
  const std::string_view bytes = text_.bytes;
  std::size_t close = bytes.find('"', quote + 1);
  while (close != kNowhere && close + 1 < bytes.size() && bytes[close + 1] == '"') {
    context_.Poll();
    close = bytes.find('"', close + 2);
  }
  if (close == kNowhere) {
    if (text_.is_whole) open_quote_ = quote;
    return kNowhere;
  }
  const std::string_view inside = bytes.substr(quote + 1, close - quote - 1);
  const std::size_t end = SkipPadding(close + 1);
  if (end == bytes.size() || bytes[end] == dialect_.separator || IsLineEnd(bytes[end])) {
    cells_.push_back({inside, true});
    return end;
  }
  if (!text_.is_whole && FindEndOfCell(end) == bytes.size()) return kNowhere;
  // Text follows the quote, as in `"Big" Jim`, so the quotes are part of the cell. But if they are
  // lines apart, the first has swallowed rows.
  if (std::ranges::none_of(inside, IsLineEnd)) return TakePlain(quote);
  open_quote_ = quote;
  return kNowhere;
}

bool CsvScanner::Next() {
  const std::string_view bytes = text_.bytes;
  if (position_ == bytes.size()) return false;
  cells_.clear();
  std::size_t at = position_;
  for (;; ++at) {
    context_.Poll();
    if (cells_.size() == cells_.capacity()) {
      scratch_.Cover((2 * cells_.size() * sizeof(CsvCell)) + unescaped_.capacity());
    }
    at = SkipPadding(at);
    at = at < bytes.size() && bytes[at] == '"' ? TakeQuoted(at) : TakePlain(at);
    if (at == kNowhere) return false;
    for (Value rest = dialect_.missing; rest != kNull; rest = Cdr(rest)) {
      if (cells_.back().text == AsText(As<Bytevector>(Car(rest)).bytes())) cells_.back().text = {};
    }
    if (at == bytes.size() || bytes[at] != dialect_.separator) break;
  }
  if (at < bytes.size() && bytes[at] == '\r') ++at;
  if (at == bytes.size() && !text_.is_whole) return false;
  if (at < bytes.size() && bytes[at] == '\n') ++at;
  start_ = position_;
  position_ = at;
  return true;
}

bool CsvScanner::IsBlank(std::size_t width) const {
  const CsvCell& first = cells_.front();
  if (cells_.size() == 1 && first.is_quoted && width == 1) return false;
  if (cells_.size() == 1 && !first.is_quoted && first.text.starts_with("```")) return true;
  return std::ranges::all_of(cells_, [](const CsvCell& cell) { return cell.text.empty(); });
}

Value CsvScanner::StringOf(const CsvCell& cell) {
  std::string_view text = cell.text;
  if (dialect_.is_guarded && IsGuardedFormula(text)) text.remove_prefix(1);
  // Banks write ="007", so that a spreadsheet keeps the zeros.
  if (dialect_.is_guarded && !cell.is_quoted && text.starts_with("=\"") &&
      text.find('"', 2) == text.size() - 1) {
    text = text.substr(2, text.size() - 3);
  }
  const auto is_special = [](char byte) { return byte == '"' || byte == '\r'; };
  if (!cell.is_quoted || std::ranges::none_of(text, is_special)) return Decode(context_, text);
  scratch_.Cover((cells_.capacity() * sizeof(CsvCell)) + text.size());
  unescaped_.clear();
  for (std::size_t i = 0; i < text.size(); ++i) {
    context_.Poll();
    const bool is_line_end = text[i] == '\r' && dialect_.has_carriage_returns;
    unescaped_ += is_line_end ? '\n' : text[i];
    if (text[i] == '"' || (is_line_end && text.substr(i + 1).starts_with('\n'))) ++i;
  }
  return Decode(context_, unescaped_);
}

void CsvScanner::CheckQuotes() const {
  if (!open_quote_) return;
  Fail(*open_quote_,
       "the quote that opens a cell here is never closed; a quote inside a cell is written twice");
}

void CsvScanner::Fail(std::size_t position, const std::string& cause) const {
  throw runtime::Error("line " + std::to_string(text_.LineAt(position)) + ": " + cause, {},
                       runtime::ErrorKind::kRead);
}

}  // namespace tarry::builtins
