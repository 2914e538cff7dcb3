#include "interpreter/builtins/interchange/csv_survey.h"

#include <algorithm>
#include <array>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/interchange/csv_cells.h"
#include "interpreter/builtins/interchange/csv_rows.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/scratch.h"

namespace tarry::builtins {
namespace {

using runtime::Context;

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
// Of two that fit equally well, the earlier is less likely to be a part of the cells.
constexpr std::string_view kSeparators = "\t;,|";
constexpr std::size_t kOutlinedRows = 100;

// What is known of one of the first rows that are not blank.
struct Row {
  std::size_t start = 0;
  std::size_t cells = 0;
  std::size_t span = 0;    // Up to the last cell that is not empty.
  std::size_t filled = 0;  // Cells that are not empty.
  std::size_t numbers = 0;
  bool has_stray_quote = false;
  bool is_comment = false;
  bool blank_follows = false;
};

std::optional<Decimal> NumberInEither(std::string_view cell) {
  const std::optional<Decimal> number = NumberIn(cell, '.');
  return number ? number : NumberIn(cell, ',');
}

std::vector<Row> Outline(Context& context, const CsvText& text, const CsvDialect& dialect,
                         std::size_t start) {
  std::vector<Row> rows;
  CsvScanner scanner(context, text, dialect, start);
  while (rows.size() < kOutlinedRows && scanner.Next()) {
    if (scanner.IsBlank(0)) {
      if (!rows.empty()) rows.back().blank_follows = true;
      continue;
    }
    Row& row = rows.emplace_back(Row{.start = scanner.start()});
    row.is_comment = scanner.cells().front().text.starts_with('#');
    for (const CsvCell& cell : scanner.cells()) {
      ++row.cells;
      if (cell.text.empty()) continue;
      row.span = row.cells;
      ++row.filled;
      row.numbers += NumberInEither(cell.text) ? 1 : 0;
      row.has_stray_quote |=
          !cell.is_quoted && (cell.text.front() == '"' || cell.text.back() == '"');
    }
  }
  return rows;
}

// The value of `field` that accounts for the most cells.
std::size_t Typical(std::span<const Row> rows, std::size_t Row::* field) {
  std::map<std::size_t, std::size_t> weights;
  for (const Row& row : rows) weights[row.*field] += row.*field;
  std::pair<std::size_t, std::size_t> best;
  for (const auto& [value, weight] : weights) best = std::max(best, {weight, value});
  return best.second;
}

// The rows from the first that is split into cells. None unless half of those are split, since a
// sheet of one column may have a comma here and there.
std::span<const Row> SplitRows(std::span<const Row> rows) {
  const auto is_split = [](const Row& row) { return row.cells > 1; };
  const std::span<const Row> rest(std::ranges::find_if(rows, is_split), rows.end());
  const auto count = static_cast<std::size_t>(std::ranges::count_if(rest, is_split));
  const bool fits = 2 * count >= rest.size() && (count > 1 || rest.size() == rows.size());
  return fits ? rest : std::span<const Row>();
}

// Each row that is split scores, and again if it has the usual number of cells.
char DetectSeparator(Context& context, const CsvText& text, CsvDialect dialect, std::size_t start) {
  constexpr std::ptrdiff_t kHeaderScore = 3;
  char best = ',';
  std::pair<std::ptrdiff_t, std::size_t> best_fit;
  for (const char separator : kSeparators) {
    dialect.separator = separator;
    const std::vector<Row> all = Outline(context, text, dialect, start);
    const std::span<const Row> rows = SplitRows(all);
    if (rows.empty()) continue;
    const std::size_t width = Typical(rows, &Row::cells);
    std::ptrdiff_t score = 0;
    for (const Row& row : rows) {
      score +=
          (row.cells > 1 ? 1 : 0) + (row.cells == width ? 1 : 0) - (row.has_stray_quote ? 1 : 0);
    }
    // Decimal commas split every row but the header.
    if (std::ranges::find(rows, width, &Row::cells)->numbers == 0) score += kHeaderScore;
    if (std::pair(score, width) > best_fit) {
      best = separator;
      best_fit = {score, width};
    }
  }
  return best;
}

// The index of the first row that is no title.
std::size_t FindHeader(std::span<const Row> rows) {
  const std::span<const Row> table = SplitRows(rows).empty() ? rows : SplitRows(rows);
  const std::size_t span = SplitRows(rows).empty() ? 1 : Typical(table, &Row::span);
  const std::size_t filled = SplitRows(rows).empty() ? 1 : Typical(table, &Row::filled);
  const std::size_t cells = Typical(table, &Row::cells);
  const auto is_evident_header = [&](std::size_t i) {
    return i + 1 < rows.size() && rows[i].span >= span && rows[i].numbers == 0 &&
           rows[i + 1].numbers != 0;
  };
  const auto is_title = [&](std::size_t i) {
    const Row& row = rows[i];
    const bool is_sparse = 2 * row.filled <= filled;
    const auto is_remark = [&](const Row& each) { return each.is_comment && each.cells != cells; };
    if (is_remark(row) || (row.is_comment && is_remark(rows[i + 1]))) return true;
    if (row.span < span) return is_sparse || row.blank_follows || is_evident_header(i + 1);
    return (is_sparse || row.blank_follows) && is_evident_header(i + 1);
  };
  std::size_t header = 0;
  while (header + 1 < rows.size() && is_title(header)) ++header;
  // A row of nothing but numbers is data, so the row above was no title.
  return header != 0 && rows[header].numbers == rows[header].filled ? header - 1 : header;
}

std::size_t SkipLine(std::string_view bytes, std::size_t at) {
  at = std::min(bytes.find_first_of("\r\n", at), bytes.size());
  return std::min(at + (bytes.substr(at).starts_with("\r\n") ? 2 : 1), bytes.size());
}

// Excel's own way to name the separator is a first line such as sep=; which it may quote or pad.
std::optional<char> DeclaredSeparator(std::string_view line) {
  constexpr std::string_view kPrefix = "sep=";
  if (line.starts_with('"')) line.remove_prefix(1);
  if (!(line.starts_with(kPrefix) || line.starts_with("SEP=")) || line.size() == kPrefix.size()) {
    return std::nullopt;
  }
  const char separator = line[kPrefix.size()];
  const bool is_alone =
      std::ranges::all_of(line.substr(kPrefix.size() + 1), [separator](char byte) {
        return byte == separator || byte == '"' || byte == '\r' || byte == '\n';
      });
  const bool is_possible =
      IsAscii(separator) && separator != '"' && separator != '\r' && separator != '\n';
  return is_alone && is_possible ? std::optional(separator) : std::nullopt;
}

// The starts of other formats, as they are once decoded.
void RefuseOtherFormats(std::string_view bytes) {
  constexpr auto kFormats = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"PK\x03\x04", "a workbook or a ZIP archive; save the sheet as CSV"},
      {"ÐÏ\x11", "an Excel workbook; save the sheet as CSV"},
      {"\x1F‹", "compressed by gzip"},
      {"%PDF-", "a PDF document"},
      {"<!DOCTYPE", "a web page"},
      {"<!doctype", "a web page"},
      {"<html", "a web page"},
      {"<?xml", "XML"},
      {"[{\"", "JSON, which read-json reads"},
      {"{\"", "JSON, which read-json reads"},
  });
  for (const auto& [start, what] : kFormats) {
    if (!bytes.starts_with(start)) continue;
    throw runtime::Error(std::string("this is not CSV: it is ").append(what), {},
                         runtime::ErrorKind::kRead);
  }
}

// Many banks write no header, and to take their first row for one would lose it. Years may be
// names, and so may a rising scale such as 0.25, 0.5, but an amount is not.
void RefuseDataAsHeader(const CsvScanner& header) {
  std::string_view amount;
  std::size_t count = 0;
  bool rises = true;
  double last = 0;
  for (const CsvCell& cell : header.cells()) {
    const std::optional<Decimal> number = NumberInEither(cell.text);
    if (!number || cell.is_quoted) continue;
    if (number->places != 0 || number->is_negative) amount = cell.text;
    rises = rises && (count == 0 || number->Estimate() > last);
    last = number->Estimate();
    ++count;
  }
  if (amount.empty() || (count > 1 && rises)) return;
  header.Fail(header.start(),
              std::string("this row has the number ")
                  .append(amount)
                  .append(", so it seems to be no header; name the columns with 'header, or give "
                          "'header #f for lists, or say where the header is, as with 'skip 0"));
}

// What the cells of one column have shown.
struct Column {
  bool has_text = false;
  bool has_placeholder = false;
  bool has_number = false;
  bool has_bare_number = false;
  bool has_grouping = false;   // Such as 1.234, which is over a thousand beside decimal commas.
  bool has_fraction = false;   // Any other number with a point.
  bool has_formatted = false;  // Such as 1,200 or +1.5.
};

// Decides the kinds of the columns. Some of its evidence is of the whole sheet.
class Classifier {
 public:
  // `has_bare_cell` says whether the header has a cell without quotes.
  Classifier(char point, bool has_bare_cell) : point_(point), has_bare_cell_(has_bare_cell) {}

  void Add(const CsvCell& cell, Column& column) {
    has_bare_cell_ |= !cell.is_quoted;
    if (const std::optional<Decimal> number = NumberIn(cell.text, point_)) {
      const bool is_grouping = number->places == 3 && number->whole_digits <= 3 &&
                               number->digits >= 1000 && !number->has_exponent;
      column.has_number = true;
      column.has_bare_number |= !cell.is_quoted;
      column.has_grouping |= is_grouping;
      column.has_fraction |= number->places != 0 && !is_grouping;
      has_fraction_ |= column.has_fraction;
      return;
    }
    if (point_ == '.' && !cell.is_quoted) {
      // 1,234 may as well be over a thousand.
      const std::optional<Decimal> other = NumberIn(cell.text, ',');
      has_decimal_comma_ |= other && other->places != 3;
    }
    if (column.has_text) return;
    if (IsPlaceholder(cell.text) || IsTotalLabel(cell.text)) {
      column.has_placeholder = true;
    } else if (const auto number = FormattedNumber::ScanEvident(cell.text, point_)) {
      column.has_number = true;
      column.has_formatted = true;
      column.has_bare_number |= !cell.is_quoted;
      has_fraction_ |= number->has_fraction;
    } else {
      column.has_text = true;
    }
  }

  ColumnKind KindOf(const Column& column) const {
    if (column.has_text) return ColumnKind::kText;
    if (!column.has_number) {
      return column.has_placeholder ? ColumnKind::kPlaceholders : ColumnKind::kEmpty;
    }
    const bool is_quoted_on_purpose = has_bare_cell_ && !column.has_bare_number;
    const bool is_ambiguous = has_decimal_comma_ && column.has_grouping && !column.has_fraction;
    if (is_quoted_on_purpose || is_ambiguous) return ColumnKind::kText;
    if (!column.has_formatted) return ColumnKind::kNumbers;
    // 1,200 is over a thousand only if the sheet shows which mark is its decimal point.
    return has_fraction_ && !has_decimal_comma_ ? ColumnKind::kFormatted : ColumnKind::kText;
  }

 private:
  char point_;
  bool has_bare_cell_;
  bool has_decimal_comma_ = false;
  bool has_fraction_ = false;
};

std::vector<ColumnKind> ClassifyColumns(Context& context, CsvRows& rows, Classifier classifier,
                                        std::size_t width) {
  runtime::Scratch scratch(&context.memory());
  std::vector<Column> columns(width);
  while (rows.Next()) {
    const std::span<const CsvCell> cells = rows.scanner().cells();
    columns.resize(std::max(columns.size(), cells.size()));
    scratch.Cover(columns.size() * sizeof(Column));
    for (std::size_t i = 0; i < cells.size(); ++i) {
      context.Poll();
      if (!cells[i].text.empty()) classifier.Add(cells[i], columns[i]);
    }
  }
  std::vector<ColumnKind> kinds;
  kinds.reserve(columns.size());
  for (const Column& column : columns) kinds.push_back(classifier.KindOf(column));
  return kinds;
}

}  // namespace

std::optional<CsvSurvey> SurveyCsv(Context& context, const CsvText& text, const CsvHints& hints) {
  const std::string_view bytes = text.bytes;
  CsvSurvey survey{.dialect = hints.dialect};
  CsvDialect& dialect = survey.dialect;
  dialect.missing = kNull;  // Until the header has been read.
  std::size_t& start = survey.start;
  if (bytes.starts_with(kByteOrderMark)) start = kByteOrderMark.size();
  if (!hints.knows_separator) RefuseOtherFormats(bytes.substr(start));
  const std::size_t second_line = SkipLine(bytes, start);
  const std::optional<char> declared = DeclaredSeparator(bytes.substr(start, second_line - start));
  if (declared) start = second_line;
  for (std::size_t i = hints.title_lines.value_or(0); i != 0 && start != bytes.size(); --i) {
    context.Poll();
    start = SkipLine(bytes, start);
  }
  if (!hints.knows_separator) {
    dialect.separator = declared ? *declared : DetectSeparator(context, text, dialect, start);
  }
  const std::vector<Row> rows = Outline(context, text, dialect, start);
  if (!text.is_whole && rows.size() < 2) return std::nullopt;
  if (hints.has_header && !rows.empty()) {
    start = rows[hints.title_lines ? 0 : FindHeader(rows)].start;
  }

  CsvScanner first(context, text, dialect, start);
  if (first.Next()) {
    const std::string_view record = bytes.substr(0, first.position());
    dialect.has_carriage_returns = record.ends_with('\r') || record.ends_with("\r\n");
  }
  CsvScanner header(context, text, dialect, start);
  bool has_bare_cell = false;
  if (hints.has_header && !rows.empty() && header.Next()) {
    if (!hints.title_lines) RefuseDataAsHeader(header);
    start = header.position();
    for (const CsvCell& cell : header.cells()) {
      context.Poll();
      survey.names.push_back(header.StringOf(cell));
      has_bare_cell |= !cell.is_quoted && !cell.text.empty();
    }
  }
  dialect.missing = hints.dialect.missing;
  const std::size_t width = survey.names.size();
  CsvRows table(context, text, dialect, start, width);
  survey.kinds = ClassifyColumns(context, table, Classifier(dialect.point, has_bare_cell), width);
  return survey;
}

}  // namespace tarry::builtins
