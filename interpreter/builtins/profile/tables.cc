// The parts of report.h that are words and figures.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "interpreter/builtins/display/markup.h"
#include "interpreter/builtins/profile/report.h"
#include "interpreter/profile/summary.h"
#include "util/format.h"

namespace tarry::builtins {
namespace {

using profile::Cost;
using profile::Measure;
using profile::Profile;
using profile::Row;

constexpr std::size_t kMostProcedures = 15;
constexpr std::size_t kMostLines = 8;
constexpr std::size_t kMostBuiltins = 2;
constexpr std::uint64_t kNotableShare = 200;  // A smaller part of the whole is not worth a row.
constexpr std::uint64_t kFewSamples = 20;
constexpr std::size_t kNameColumns = 40;
constexpr std::size_t kSourceColumns = 56;

std::string Size(std::uint64_t bytes) { return bytes == 0 ? "-" : util::FormatSize(bytes); }

struct Table {
  std::size_t figures;                         // How many of its columns are aligned to the right.
  std::vector<std::vector<std::string>> rows;  // The first is the header.
};

void AddText(const Table& table, std::string& text) {
  std::vector<std::size_t> widths(table.rows.front().size());
  for (const std::vector<std::string>& row : table.rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], display::Columns(row[i]));
    }
  }
  for (const std::vector<std::string>& row : table.rows) {
    text += '\n';
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - display::Columns(row[i]), ' ');
      text += (i < table.figures ? padding + row[i] : row[i] + padding) + "  ";
    }
    text.erase(text.find_last_not_of(' ') + 1);
  }
  text += '\n';
}

void AddHtml(const Table& table, std::string& html) {
  html += R"(<table style="margin-left:0;table-layout:auto"><thead>)";
  for (const std::vector<std::string>& row : table.rows) {
    const bool is_header = &row == &table.rows.front();
    const std::string tag = is_header ? "th" : "td";
    html += "<tr>";
    for (std::size_t i = 0; i < row.size(); ++i) {
      html += '<' + tag + " style=\"text-align:" + (i < table.figures ? "right" : "left") + "\">" +
              display::Escape(row[i], "span") + "</" + tag + '>';
    }
    html += is_header ? "</tr></thead><tbody>\n" : "</tr>\n";
  }
  html += "</tbody></table>\n";
}

class Tables {
 public:
  explicit Tables(const Profile& profile)
      : profile_(profile), summary_(profile::Summarize(profile)) {}

  Table Procedures() const {
    Table table{5, {{"Self", "Total", "Allocated", "Total", "To heap", "Procedure", "Defined at"}}};
    // A procedure that only calls others, or only allocates, must not be crowded out.
    for (const Row* row : Choose(summary_.procedures, kMostProcedures,
                                 {{&Row::self, &Cost::nanoseconds},
                                  {&Row::total, &Cost::nanoseconds},
                                  {&Row::self, &Cost::allocated_bytes},
                                  {&Row::self, &Cost::heap_bytes}})) {
      const profile::Procedure& procedure = profile_.procedures[row->index];
      table.rows.push_back({Time(row->self), Time(row->total), Size(row->self.allocated_bytes),
                            Size(row->total.allocated_bytes), Size(row->self.heap_bytes),
                            display::Shorten(procedure.name, kNameColumns),
                            profile_.lines[procedure.line].Place()});
      const std::string builtins = Builtins(*row);
      if (builtins.empty()) continue;
      table.rows.back().push_back(builtins);
      table.rows.front().resize(table.rows.back().size(), "Of which built in");
    }
    return table;
  }

  Table LinesByTime() const {
    Table table{2, {{"Self", "Total", "Line", "Source"}}};
    for (const Row* row : Choose(summary_.lines, kMostLines, {{&Row::self, &Cost::nanoseconds}})) {
      const profile::SourceLine& line = profile_.lines[row->index];
      table.rows.push_back({Time(row->self), Time(row->total), line.Place(),
                            display::Shorten(line.text, kSourceColumns)});
    }
    return table;
  }

  Table LinesByAllocation() const {
    Table table{2, {{"Allocated", "To heap", "Line", "Source"}}};
    for (const Row* row :
         Choose(summary_.lines, kMostLines,
                {{&Row::self, &Cost::allocated_bytes}, {&Row::self, &Cost::heap_bytes}})) {
      const profile::SourceLine& line = profile_.lines[row->index];
      table.rows.push_back({Size(row->self.allocated_bytes), Size(row->self.heap_bytes),
                            line.Place(), display::Shorten(line.text, kSourceColumns)});
    }
    return table;
  }

 private:
  using Key = std::pair<Cost Row::*, Measure>;

  // The notable rows that are among the first `most` by some key, in the order of all the keys.
  std::vector<const Row*> Choose(const std::vector<Row>& rows, std::size_t most,
                                 const std::vector<Key>& keys) const {
    const auto cost = [](const Row* row, Key key) { return row->*key.first.*key.second; };
    std::vector<const Row*> all;
    for (const Row& row : rows) all.push_back(&row);
    std::vector<const Row*> chosen;
    for (const Key& key : keys) {
      std::ranges::stable_sort(all, std::ranges::greater(),
                               [&](const Row* row) { return cost(row, key); });
      const std::size_t count = &key == &keys.front() ? most : kMostLines / 2;
      for (const Row* row : std::span(all).first(std::min(count, all.size()))) {
        const bool is_notable = cost(row, key) > summary_.sampled.*key.second / kNotableShare;
        if (is_notable && std::ranges::count(chosen, row) == 0) chosen.push_back(row);
      }
    }
    std::ranges::stable_sort(chosen, std::ranges::greater(),
                             [&](const Row* row) { return cost(row, keys.front()); });
    return chosen;
  }

  std::string Time(const Cost& cost) const {
    return FormatPart(cost.nanoseconds, summary_.sampled.nanoseconds);
  }

  // "assoc 61.0%, string-append 2.1%"
  std::string Builtins(const Row& row) const {
    std::vector<std::pair<std::uint64_t, std::uint32_t>> parts;
    for (const auto& [procedure, nanoseconds] : row.builtin_nanoseconds) {
      if (nanoseconds > summary_.sampled.nanoseconds / kNotableShare) {
        parts.emplace_back(nanoseconds, procedure);
      }
    }
    std::ranges::sort(parts, std::ranges::greater());
    parts.resize(std::min(parts.size(), kMostBuiltins));
    std::string text;
    for (const auto& [nanoseconds, procedure] : parts) {
      text += (text.empty() ? "" : ", ") + profile_.procedures[procedure].name + ' ' +
              Time({.nanoseconds = nanoseconds});
    }
    return text;
  }

  const Profile& profile_;
  const profile::Summary summary_;
};

}  // namespace

std::string FormatPart(std::uint64_t part, std::uint64_t whole) {
  if (part == 0) return "-";
  const auto tenths = std::llround(1000 * static_cast<double>(part) / static_cast<double>(whole));
  return std::to_string(tenths / 10) + '.' + std::to_string(tenths % 10) + '%';
}

std::string DescribeTotals(const Profile& profile) {
  constexpr double kNanosecond = 1e-9;
  const profile::Summary summary = profile::Summarize(profile);
  std::string text =
      "Profile: " +
      util::FormatSeconds(static_cast<double>(profile.total.nanoseconds) * kNanosecond) + " in " +
      util::Counted(profile.time_samples, "sample");
  for (const auto& [cost, name] :
       {std::pair(summary.collector, "collector"), std::pair(summary.compiler, "compiler")}) {
    if (cost.nanoseconds == 0) continue;
    text += ", " + FormatPart(cost.nanoseconds, summary.sampled.nanoseconds) + " in the " + name;
  }
  text += '\n' + util::FormatSize(profile.total.allocated_bytes) + " allocated, and " +
          util::FormatSize(profile.total.heap_bytes) + " reached the heap\n";
  if (profile.lacks_timer) {
    text += "The system gave no timer, so some or all of the time was not sampled.\n";
  } else if (profile.time_samples < kFewSamples) {
    text += "That is too few samples to trust the times. Run it for longer.\n";
  }
  if (profile.is_full) text += "The profile ran out of room, so some costs went to callers.\n";
  return text;
}

RichOutput DrawProfileTables(const Profile& profile) {
  const Tables tables(profile);
  RichOutput output{.media_type = "text/html"};
  for (const Table& table :
       {tables.Procedures(), tables.LinesByTime(), tables.LinesByAllocation()}) {
    if (table.rows.size() == 1) continue;
    AddText(table, output.text);
    AddHtml(table, output.data);
  }
  return output;
}

}  // namespace tarry::builtins
