// The primitives that read CSV for (tarry csv). One surveys the start of a port, and the other
// makes rows. What they know of the file lies in a record, so that a program can run in between.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/data/port.h"
#include "interpreter/builtins/data/sequence.h"
#include "interpreter/builtins/interchange/csv_cells.h"
#include "interpreter/builtins/interchange/csv_rows.h"
#include "interpreter/builtins/interchange/csv_scanner.h"
#include "interpreter/builtins/interchange/csv_survey.h"
#include "interpreter/builtins/interchange/host_data.h"
#include "interpreter/builtins/interchange/primitives.h"
#include "interpreter/builtins/interchange/table_builder.h"
#include "interpreter/memory/heap_allocation.h"
#include "interpreter/runtime/make.h"
#include "interpreter/runtime/scratch.h"
#include "interpreter/value/hash_table.h"
#include "util/utf8.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;

constexpr std::size_t kSampleBytes = std::size_t{256} << 10;
constexpr std::size_t kBatchBytes = std::size_t{16} << 10;

// The fields of the record `sheet` in scheme/tarry/csv/reading.scm, which explains them.
struct Sheet {
  Value separator;
  Value point;
  Value trims;
  Value is_guarded;
  Value has_header;
  Value title_lines;
  Value drops_footer;
  Value empty;
  Value missing;
  Value has_carriage_returns;
  Value start;
  Value line;
  Value names;
  Value kinds;
  Value model;
  Value sums;
};

Sheet& SheetOf(Arguments arguments) {
  const std::span<Value> fields = As<Record>(arguments[2]).fields();
  if (fields.size_bytes() != sizeof(Sheet)) throw runtime::Error("expected a sheet");
  return *reinterpret_cast<Sheet*>(fields.data());
}

CsvDialect DialectOf(const Sheet& sheet) {
  return {
      .separator = sheet.separator.IsTrue() ? static_cast<char>(sheet.separator.character()) : ',',
      .point = static_cast<char>(sheet.point.character()),
      .trims = sheet.trims.IsTrue(),
      .is_guarded = sheet.is_guarded.IsTrue(),
      .has_carriage_returns = sheet.has_carriage_returns.IsTrue(),
      .drops_footer = sheet.drops_footer.IsTrue(),
      .missing = sheet.missing};
}

InputPort& SourceOf(Context& context, Arguments arguments) {
  return PortArgument<InputPort>(context, arguments, 1, PortKind::kTextual);
}

// Waits for this many bytes, and gives no more.
CsvText Await(Context& context, InputPort& port, std::size_t bytes, const Sheet& sheet) {
  const bool has_more = port.Require(context, bytes);
  return {port.buffered().substr(0, bytes), !has_more, sheet.line.index()};
}

// The arguments end with whether to look at all of the port, and not only at a sample.
Value Survey(Context& context, Arguments arguments) {
  InputPort& port = SourceOf(context, arguments);
  Sheet& sheet = SheetOf(arguments);
  CsvHints hints{.dialect = DialectOf(sheet),
                 .knows_separator = sheet.separator.IsTrue(),
                 .has_header = sheet.has_header.IsTrue()};
  if (sheet.title_lines.IsTrue()) hints.title_lines = sheet.title_lines.index();
  std::optional<CsvSurvey> survey;
  for (std::size_t bytes = arguments[3].IsTrue() ? SIZE_MAX : kSampleBytes; !survey; bytes *= 2) {
    survey = SurveyCsv(context, Await(context, port, bytes, sheet), hints);
  }
  const Value names = runtime::MakeVector(context, survey->names);
  const Value kinds = runtime::Make<Bytevector>(context, survey->kinds.size());
  std::ranges::transform(survey->kinds, ElementsOf<Bytevector>(kinds).begin(),
                         [](ColumnKind kind) { return static_cast<std::uint8_t>(kind); });
  memory::Memory& memory = context.memory();
  memory.Store(sheet.separator, Value::Character(static_cast<char32_t>(survey->dialect.separator)));
  memory.Store(sheet.has_carriage_returns, Value::Boolean(survey->dialect.has_carriage_returns));
  memory.Store(sheet.start, SizeValue(survey->start));
  memory.Store(sheet.names, names);
  memory.Store(sheet.kinds, kinds);
  return kUnspecified;
}

// Makes the rows of one text.
class RowReader {
 public:
  // With `is_guess`, the kinds come from a sample, and a cell that belies them is no error.
  RowReader(Context& context, const CsvText& text, const Sheet& sheet, bool is_guess)
      : context_(context),
        sheet_(sheet),
        kinds_(ElementsOf<Bytevector>(sheet.kinds)),
        point_(DialectOf(sheet).point),
        is_guess_(is_guess),
        width_(sheet.model.IsTrue() ? TableFieldsOf(sheet.model).size.index() : kinds_.size()),
        rows_(context, text, DialectOf(sheet), sheet.start.index(), width_),
        scanner_(rows_.scanner()),
        scratch_(&context.memory()) {
    scratch_.Add(kinds_.size() * sizeof(Sum));
    sums_.resize(kinds_.size());
    const std::span<const std::uint8_t> saved = ElementsOf<Bytevector>(sheet.sums);
    if (!saved.empty() && saved.size() == sums_.size() * sizeof(Sum)) {
      std::memcpy(static_cast<void*>(sums_.data()), saved.data(), saved.size());
    }
  }

  // A list, or #f if the guess was wrong.
  Value Read() {
    runtime::Scratch scratch(&context_.memory());
    std::vector<Value> rows;
    while (rows_.Next()) {
      if (rows_.may_be_total() && IsTotal()) break;
      const Value row = sheet_.model.IsTrue() ? ReadTable() : ReadList();
      if (row == kUnbound) return kFalse;
      rows.push_back(row);
      scratch.Cover(rows.capacity() * sizeof(Value));
    }
    return MakeLongList(context_, rows);
  }

  std::size_t position() const { return rows_.position(); }
  // A new bytevector, for Sheet::sums.
  Value SaveSums() const {
    return MakeBytevector(
        context_, {reinterpret_cast<const char*>(sums_.data()), sums_.size() * sizeof(Sum)});
  }

 private:
  // Of a column's numbers so far.
  struct Sum {
    double value = 0;
    std::uint64_t count = 0;
  };

  // Whether some cell is the sum of those above it. Decimals may have been rounded for display, so
  // they may be out by one in the last place.
  bool IsTotal() {
    constexpr double kRelativeError = 1e-9;
    const std::span<const CsvCell> cells = scanner_.cells();
    for (std::size_t i = 0; i < std::min(cells.size(), sums_.size()); ++i) {
      context_.Poll();
      const std::optional<Decimal> total = AnyNumberIn(cells[i].text);
      const std::optional<Value> value = total ? total->ToNumber(context_) : std::nullopt;
      if (!total || !value || sums_[i].count < 2 || sums_[i].value == 0) continue;
      const double rounding = std::pow(10.0, -static_cast<double>(total->places));
      const double error = (kRelativeError * std::abs(sums_[i].value)) +
                           ((total->places == 0 ? 0.5 : 1.5) * rounding);
      if (std::abs(Approximately(*value) - sums_[i].value) <= error) return true;
    }
    return false;
  }

  // Each of these gives kUnbound if the guess was wrong.
  Value ReadTable() {
    const std::span<const CsvCell> cells = scanner_.cells();
    const Value values = MakeFilled<Vector>(context_, width_, kFalse);
    Value* next = ElementsOf<Vector>(values).data();
    for (std::size_t i = 0; i < std::max(kinds_.size(), cells.size()); ++i) {
      const ColumnKind kind = KindOf(i, ColumnKind::kDropped);
      const CsvCell cell = i < cells.size() ? cells[i] : CsvCell();
      if (kind != ColumnKind::kDropped) {
        *next = ReadCell(cell, i, kind);
        if (*next++ == kUnbound) return kUnbound;
      } else if (!cell.text.empty()) {
        return is_guess_ ? kUnbound : FailExtra(cell, i);
      }
    }
    return MakeTableLike(context_, sheet_.model, values);
  }

  Value ReadList() {
    Value row = kNull;
    for (std::size_t i = scanner_.cells().size(); i-- != 0;) {
      const Value value = ReadCell(scanner_.cells()[i], i, KindOf(i, ColumnKind::kEmpty));
      if (value == kUnbound) return kUnbound;
      row = runtime::Cons(context_, value, row);
    }
    return row;
  }

  Value ReadCell(const CsvCell& cell, std::size_t index, ColumnKind kind) {
    if (cell.text.empty()) return sheet_.empty;
    if (kind == ColumnKind::kText) return scanner_.StringOf(cell);
    const auto is_mark = [&] { return IsPlaceholder(cell.text) || IsTotalLabel(cell.text); };
    if (kind == ColumnKind::kEmpty || kind == ColumnKind::kPlaceholders) {
      return is_guess_ && !is_mark() ? kUnbound : scanner_.StringOf(cell);
    }
    std::optional<Decimal> decimal = NumberIn(cell.text, point_);
    if (!decimal && kind == ColumnKind::kDeclared) decimal = AnyNumberIn(cell.text);
    if (!decimal && kind == ColumnKind::kFormatted) {
      decimal = Keep(FormattedNumber::ScanEvident(cell.text, point_));
    }
    if (const auto number = decimal ? decimal->ToNumber(context_) : std::nullopt) {
      sums_[index].value += Approximately(*number);
      ++sums_[index].count;
      return *number;
    }
    if (kind != ColumnKind::kDeclared && is_mark()) return scanner_.StringOf(cell);
    return is_guess_ ? kUnbound : FailNumber(cell, index);
  }

  // What these two give lasts until the next call of either.
  std::optional<Decimal> AnyNumberIn(std::string_view text) {
    const std::optional<Decimal> decimal = Decimal::Scan(text, point_);
    return decimal ? decimal : Keep(FormattedNumber::Scan(text, point_));
  }

  std::optional<Decimal> Keep(std::optional<FormattedNumber> number) {
    if (!number) return std::nullopt;
    digits_ = std::move(number->plain);
    return Decimal::Scan(digits_, point_);
  }

  // A bignum counts for nothing, so a column of them has no total.
  static double Approximately(Value number) {
    if (number.IsFixnum()) return static_cast<double>(number.fixnum());
    return IsFloat(number) ? FloatOf(number) : 0;
  }

  [[noreturn]] Value FailNumber(const CsvCell& cell, std::size_t index) const {
    const std::span<const Value> names = ElementsOf<Vector>(sheet_.names);
    const std::string column = index < names.size()
                                   ? Quoted(util::ToUtf8(As<String>(names[index]).view()))
                                   : std::to_string(index);
    const char* remedy =
        "the option 'text reads the column as text, and 'missing makes such cells empty";
    if (FormattedNumber::Scan(cell.text, point_)) {
      remedy = "name the column in the option 'numbers, or in 'text";
    } else if (point_ == '.' && FormattedNumber::Scan(cell.text, ',')) {
      remedy = "for a decimal comma, give 'decimal #\\,";
    }
    scanner_.Fail(scanner_.start(), "the column " + column + " holds numbers, but has " +
                                        Quoted(cell.text) + "; " + remedy);
  }

  [[noreturn]] Value FailExtra(const CsvCell& cell, std::size_t index) const {
    scanner_.Fail(scanner_.start(),
                  "cell " + std::to_string(index + 1) + ", " + Quoted(cell.text) +
                      ", is under no header; if a cell before it has the separator in it, as with "
                      "a decimal comma, that cell needs quotes; otherwise, give the option "
                      "'ragged, or name all the columns with 'header");
  }

  static std::string Quoted(std::string_view text) {
    constexpr std::size_t kLongest = 60;
    return std::string(1, '"').append(util::TruncateUtf8(text, kLongest)).append("\"");
  }

  ColumnKind KindOf(std::size_t index, ColumnKind otherwise) const {
    return index < kinds_.size() ? static_cast<ColumnKind>(kinds_[index]) : otherwise;
  }

  Context& context_;
  const Sheet& sheet_;
  std::span<const std::uint8_t> kinds_;
  char point_;
  bool is_guess_;
  std::size_t width_;
  CsvRows rows_;
  CsvScanner& scanner_;
  runtime::Scratch scratch_;
  std::vector<Sum> sums_;
  std::string digits_;
};

// The arguments end with whether the kinds are only a guess.
Value AllRows(Context& context, Arguments arguments) {
  InputPort& port = SourceOf(context, arguments);
  const CsvText text = Await(context, port, SIZE_MAX, SheetOf(arguments));
  std::optional<memory::HeapAllocation> in_heap;
  if (text.bytes.size() > kLargeDataBytes) in_heap.emplace(context.memory());
  const Value rows = RowReader(context, text, SheetOf(arguments), arguments[3].IsTrue()).Read();
  if (rows != kFalse) port.Consume(text.bytes.size());
  return rows;
}

Value NextRows(Context& context, Arguments arguments) {
  InputPort& port = SourceOf(context, arguments);
  Sheet& sheet = SheetOf(arguments);
  for (std::size_t bytes = sheet.start.index() + kBatchBytes;; bytes *= 2) {
    const CsvText text = Await(context, port, bytes, sheet);
    if (text.is_whole && text.bytes.size() <= sheet.start.index()) {
      port.Consume(text.bytes.size());
      return kEof;
    }
    RowReader reader(context, text, sheet, false);
    const Value rows = reader.Read();
    if (reader.position() == sheet.start.index()) continue;
    const Value sums = reader.SaveSums();
    context.ForbidRetry();
    context.memory().Store(sheet.sums, sums);
    context.memory().Store(sheet.line, SizeValue(text.LineAt(reader.position())));
    context.memory().Store(sheet.start, SizeValue(0));
    port.Consume(reader.position());
    return rows;
  }
}

// The names are distinct strings.
Value MakeModel(Context& context, Arguments arguments) {
  runtime::Scratch scratch(&context.memory());
  scratch.Add(2 * ElementsOf<Vector>(arguments[1]).size_bytes());
  std::vector<Value> items;
  for (const Value name : ElementsOf<Vector>(arguments[1])) {
    items.insert(items.end(), {name, kFalse});
  }
  const Value model = MakeTable(context, arguments[0], items);
  ShareKeys(context, model);
  return model;
}

}  // namespace

void AddCsvPrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"%csv-survey! who:symbol port sheet:record whole?", InNameOfCaller<Survey>,
           "Notes the separator, the header and the kinds of columns. It consumes nothing."},
          {"%csv-all-rows who:symbol port sheet:record guess?", InNameOfCaller<AllRows>,
           "A list of the rows. For a guess that a row belies, #f, and nothing is consumed."},
          {"%csv-next-rows who:symbol port sheet:record", InNameOfCaller<NextRows>,
           "A list of some of the rows, or the end-of-file object."},
          {"%csv-model prototype:record names:vector", MakeModel,
           "A table with these keys, which rows can share."},
      });
}

}  // namespace tarry::builtins
