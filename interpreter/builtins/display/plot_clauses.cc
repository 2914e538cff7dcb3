#include "interpreter/builtins/display/plot_clauses.h"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <utility>

#include "interpreter/builtins/display/columns.h"
#include "interpreter/builtins/display/elements.h"
#include "interpreter/numbers/number.h"

namespace tarry::builtins::display {
namespace {

using memory::ScopedCharge;
using runtime::Arguments;
using runtime::Context;
using runtime::Error;

constexpr std::size_t kSeriesBytes = 320;  // Beside its name.
constexpr std::int64_t kMostBins = 500;
// The first three are in the order of Series::Kind.
constexpr auto kKinds = std::to_array<std::string_view>({"line", "scatter", "bar", "histogram"});

// A clause that gives data, and the columns that those after it chose.
struct Clause {
  Series::Kind kind = Series::kLine;
  std::string name;
  Value data;
  std::optional<Value> x;
  std::optional<Value> y;
  std::optional<Value> by;
};

class ClauseReader {
 public:
  ClauseReader(Context& context, Arguments arguments, ScopedCharge& charged)
      : context_(context), rest_(arguments), charged_(charged) {}

  PlotClauses Read() && {
    while (!rest_.empty()) ReadClause();
    if (clauses_.empty()) throw Error("there is no data to plot");
    plot_.is_histogram = histograms_ != 0;
    if (plot_.is_histogram && histograms_ != clauses_.size()) {
      throw Error("a histogram can share a plot only with other histograms");
    }
    if (plot_.bins != 0 && !plot_.is_histogram) throw Error("bins is for a histogram");
    for (const Clause& clause : clauses_) {
      NamedRows::Recognizes(context_, clause.data) ? AddRows(clause) : AddPoints(clause);
    }
    plot_.x_label = x_label_.value_or(x_column_.value_or(""));
    plot_.y_label = y_label_.value_or(plot_.is_histogram ? "count" : y_column_.value_or(""));
    return std::move(plot_);
  }

 private:
  Value Take() { return std::exchange(rest_, rest_.subspan(1)).front(); }

  Value TakeAfter(Value option) {
    if (rest_.empty()) throw Error("nothing follows", {option});
    return Take();
  }

  void ReadClause() {
    const Value first = Take();
    if (!Is<Symbol>(first)) return AddClause(Series::kLine, "", first);
    const std::string_view option = As<Symbol>(first).name();
    Clause& latest = clauses_.empty() ? defaults_ : clauses_.back();
    if (const auto* kind = std::ranges::find(kKinds, option); kind != kKinds.end()) {
      const bool is_named = !rest_.empty() && Is<String>(rest_.front());
      const std::string name = is_named ? Label(context_, Take()) : "";
      const bool is_histogram = option == "histogram";
      histograms_ += is_histogram ? 1 : 0;
      AddClause(is_histogram ? Series::kBar : static_cast<Series::Kind>(kind - kKinds.begin()),
                name, TakeAfter(first));
    } else if (option == "x") {
      latest.x = TakeAfter(first);
    } else if (option == "y") {
      latest.y = TakeAfter(first);
    } else if (option == "by") {
      latest.by = TakeAfter(first);
    } else if (option == "bins") {
      const Value bins = TakeAfter(first);
      if (!bins.IsFixnum() || bins.fixnum() < 1 || bins.fixnum() > kMostBins) {
        throw Error("expected from 1 to " + std::to_string(kMostBins) + " bins, got", {bins});
      }
      plot_.bins = bins.index();
    } else if (option == "title") {
      plot_.title = Label(context_, TakeAfter(first));
    } else if (option == "x-label") {
      x_label_ = Label(context_, TakeAfter(first));
    } else if (option == "y-label") {
      y_label_ = Label(context_, TakeAfter(first));
    } else {
      throw Error(
          "expected line, scatter, bar, histogram, x, y, by, bins, title, x-label or y-label, got",
          {first});
    }
  }

  void AddClause(Series::Kind kind, const std::string& name, Value data) {
    charged_.Add(kSeriesBytes + name.size());
    clauses_.push_back({kind, name, data, defaults_.x, defaults_.y, defaults_.by});
  }

  std::size_t AddSeries(Series::Kind kind, const std::string& name, bool is_from_rows) {
    charged_.Add(kSeriesBytes + (3 * name.size()));
    plot_.series.push_back({kind, name, is_from_rows});
    return plot_.series.size() - 1;
  }

  void AddSample(std::size_t series, Value x, Value y) {
    context_.Poll();
    charged_.Add(2 * (sizeof(PlotClauses::Sample) + sizeof(Point)));
    plot_.series[series].samples.push_back({x, y});
  }

  static bool IsHeight(Value value) { return numbers::IsReal(value) || IsMissing(value); }

  // The data is y, (x y) or (x . y) for each point, or else one table from x to y.
  void AddPoints(const Clause& clause) {
    const std::size_t series = AddSeries(clause.kind, clause.name, false);
    const auto add = [&](Value x, Value y) {
      if (plot_.is_histogram) return AddSample(series, y, kUnbound);
      if (!IsHeight(y)) throw Error("expected a real number, got", {y});
      AddSample(series, x, y);
    };
    if (const auto entries = EntriesOf(context_, clause.data)) {
      for (std::size_t i = 0; i < entries->size(); i += 2) add((*entries)[i], (*entries)[i + 1]);
    } else {
      ForEachElement(context_, clause.data, [&](Value datum) {
        std::array<Value, 2> fields = {Value::Fixnum(std::ssize(plot_.series[series].samples)),
                                       datum};
        if (datum.IsPair() || Is<Vector>(datum)) {
          std::size_t count = 0;
          ForEachField(context_, datum, [&](Value field) { fields[count++ % 2] = field; });
          if (count != 2) throw Error("expected y, (x y) or (x . y), got", {datum});
        }
        add(fields[0], fields[1]);
      });
    }
    if ((clause.x || clause.y || clause.by) && !plot_.series[series].samples.empty()) {
      throw Error("x, y and by need a list or vector of hash tables or records, got",
                  {clause.data});
    }
  }

  // The columns that hold some real numbers, and nothing else but missing values.
  std::vector<std::size_t> NumericColumns(NamedRows& table, Value rows) {
    enum Content : std::uint8_t { kNothing, kNumbers, kOther };
    std::vector<Content> contents(table.names().size(), kNothing);
    ForEachElement(context_, rows, [&](Value row) {
      const std::span<const Value> cells = table.CellsOf(row);
      for (std::size_t i = 0; i < cells.size(); ++i) {
        if (IsMissing(cells[i])) continue;
        contents[i] = std::max(contents[i], numbers::IsReal(cells[i]) ? kNumbers : kOther);
      }
    });
    std::vector<std::size_t> columns;
    for (std::size_t i = 0; i < contents.size(); ++i) {
      if (contents[i] == kNumbers) columns.push_back(i);
    }
    return columns;
  }

  // The columns that make a series each. `x` and `by` are never taken by default.
  std::vector<std::size_t> ValueColumns(const Clause& clause, NamedRows& table,
                                        std::optional<std::size_t> x,
                                        std::optional<std::size_t> by) {
    std::vector<std::size_t> columns;
    const std::optional<Value> names = plot_.is_histogram && clause.x ? clause.x : clause.y;
    if (!names) {
      columns = NumericColumns(table, clause.data);
      std::erase_if(columns, [&](std::size_t column) { return column == x || column == by; });
      if (columns.empty()) throw Error("found no column of numbers to draw; choose one with y");
      if (plot_.is_histogram) columns.resize(1);
    } else if (names->IsPair() || Is<Vector>(*names)) {
      ForEachElement(context_, *names, [&](Value name) { columns.push_back(table.Find(name)); });
    } else {
      columns.push_back(table.Find(*names));
    }
    return columns;
  }

  void AddRows(const Clause& clause) {
    NamedRows table(context_, clause.data);
    std::optional<std::size_t> x;
    std::optional<std::size_t> by;
    if (clause.by) by = table.Find(*clause.by);
    if (!plot_.is_histogram && clause.x) x = table.Find(*clause.x);
    // With y alone, rows are numbered. With neither, the first column is x, unless it is the only
    // one.
    if (!plot_.is_histogram && !clause.x && !clause.y && table.names().size() > 1) x = 0;
    const std::vector<std::size_t> columns = ValueColumns(clause, table, x, by);
    if (x) NoteColumn(x_column_, table.names()[*x]);
    for (const std::size_t column : columns) {
      NoteColumn(plot_.is_histogram ? x_column_ : y_column_, table.names()[column]);
    }
    // From each value of `by` to the first of its series, which are in the order of `columns`.
    std::map<std::string, std::size_t> groups;
    std::int64_t index = 0;
    ForEachElement(context_, clause.data, [&](Value row) {
      const std::span<const Value> cells = table.CellsOf(row);
      std::string group;
      if (by) group = IsMissing(cells[*by]) ? "(none)" : Label(context_, cells[*by]);
      const auto [first, is_new] = groups.emplace(group, plot_.series.size());
      for (std::size_t i = 0; i < columns.size(); ++i) {
        const std::string& name = table.names()[columns[i]];
        if (is_new) {
          AddSeries(clause.kind, Join(Join(clause.name, group), columns.size() > 1 ? name : ""),
                    true);
        }
        const Value cell = cells[columns[i]];
        if (plot_.is_histogram) {
          AddSample(first->second + i, cell, kUnbound);
        } else if (IsHeight(cell)) {
          AddSample(first->second + i, x ? cells[*x] : Value::Fixnum(index), cell);
        } else {
          throw Error("expected a real number in column " + name + " of row " +
                          std::to_string(index + 1) + ", got",
                      {cell});
        }
      }
      ++index;
    });
  }

  static std::string Join(const std::string& first, const std::string& second) {
    return first + (first.empty() || second.empty() ? "" : ", ") + second;
  }

  // An axis is named after its column, if it has only one.
  static void NoteColumn(std::optional<std::string>& only, const std::string& name) {
    only = only.value_or(name) == name ? name : "";
  }

  Context& context_;
  Arguments rest_;
  ScopedCharge& charged_;
  PlotClauses plot_;
  Clause defaults_;  // The columns that were chosen before any data.
  std::vector<Clause> clauses_;
  std::size_t histograms_ = 0;
  std::optional<std::string> x_label_;
  std::optional<std::string> y_label_;
  std::optional<std::string> x_column_;
  std::optional<std::string> y_column_;
};

}  // namespace

PlotClauses PlotClauses::Read(Context& context, Arguments arguments, ScopedCharge& charged) {
  return ClauseReader(context, arguments, charged).Read();
}

}  // namespace tarry::builtins::display
