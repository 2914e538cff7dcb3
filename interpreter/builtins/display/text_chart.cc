// Draws a chart for a terminal, in ASCII.

#include <algorithm>

#include "interpreter/builtins/display/chart.h"

namespace tarry::builtins::display {
namespace {

using runtime::Context;

constexpr int kColumns = 60;
constexpr int kLeastRows = 12;
constexpr int kBarColumns = 40;
constexpr std::size_t kNameColumns = 24;
constexpr std::string_view kMarks = "*o+x#@%";

std::string_view MarkOf(std::size_t series) { return kMarks.substr(series % kMarks.size(), 1); }

int Place(const Axis& axis, long double value, int steps) {
  return std::clamp(static_cast<int>(std::lround(axis.Fraction(value) * steps)), 0, steps);
}

void AddLine(Page& page, std::string_view text) {
  if (!text.empty()) page.Add(text, "\n");
}

void AddRightAligned(Page& page, std::string_view label, std::size_t columns) {
  page.Repeat(" ", columns - Columns(label));
  page.Add(label);
}

// Bars lie on their side, so that each has room for its name and its value.
void DrawBars(const Chart& chart, Page& page, Context& context) {
  struct Bar {
    std::size_t series;
    double value;
  };
  memory::ScopedCharge charged(context.memory());
  std::vector<std::vector<Bar>> groups(chart.categories.size());
  for (std::size_t i = 0; i < chart.series.size(); ++i) {
    for (const Point& point : chart.series[i].points) {
      context.Poll();
      charged.Add(2 * sizeof(Bar));
      if (point.IsFinite()) groups[static_cast<std::size_t>(point.x)].push_back({i, point.y});
    }
  }
  const std::size_t room = chart.has_bins ? 2 * kNameColumns : kNameColumns;
  std::size_t margin = 0;
  for (const std::string& name : chart.categories) {
    margin = std::max(margin, std::min(Columns(name), room));
  }
  const int zero = Place(chart.y, 0, kBarColumns);
  AddLine(page, chart.x_label);
  for (std::size_t i = 0; i < groups.size(); ++i) {
    std::string name = Shorten(chart.categories[i], room);
    for (const auto& [series, value] : groups[i]) {
      const int end = Place(chart.y, value, kBarColumns);
      AddRightAligned(page, std::exchange(name, ""), margin);
      page.Repeat(" ", 1 + std::min(end, zero));
      page.Repeat(MarkOf(series), std::max(zero - end, 0));
      page.Add("|");
      page.Repeat(MarkOf(series), std::max(end - zero, 0));
      page.Add(" ", FormatReal(value, 10), "\n");
    }
  }
  if (!chart.y_label.empty()) page.Repeat(" ", margin + 2);
  AddLine(page, chart.y_label);
}

// Rows count from the bottom, and there are `steps` between the first and the last.
std::vector<std::string> Rasterize(const Chart& chart, int steps, Context& context) {
  struct Cell {
    int row;
    int column;
  };
  std::vector<std::string> rows(steps + 1, std::string(kColumns + 1, ' '));
  for (std::size_t i = 0; i < chart.series.size(); ++i) {
    const Series& series = chart.series[i];
    Cell last{};
    bool joins = false;
    for (const Point& point : series.points) {
      context.Poll();
      if (!point.IsFinite()) {
        joins = false;
        continue;
      }
      const Cell to{Place(chart.y, point.y, steps), Place(chart.x, point.x, kColumns)};
      Cell from = joins ? last : to;
      if (series.kind == Series::kBar) from.row = Place(chart.y, 0, steps);
      const int length =
          std::max({std::abs(to.row - from.row), std::abs(to.column - from.column), 1});
      for (int step = 0; step <= length; ++step) {
        const double part = static_cast<double>(step) / length;
        rows[std::lround(std::lerp(from.row, to.row, part))]
            [std::lround(std::lerp(from.column, to.column, part))] = MarkOf(i).front();
      }
      last = to;
      joins = series.kind == Series::kLine;
    }
  }
  return rows;
}

void DrawXAxis(const Chart& chart, std::size_t margin, Page& page) {
  std::string rule = '+' + std::string(kColumns, '-');
  std::string labels;
  std::size_t used = 0;
  for (const Axis::Tick& tick : chart.x.ticks) {
    const std::string label = Shorten(tick.label, kNameColumns);
    const std::size_t column = Place(chart.x, tick.value, kColumns);
    const std::size_t start = margin + column - std::min(Columns(label) / 2, margin + column);
    if (used > 0 && start <= used) continue;
    rule[column] = '+';
    labels += std::string(start - used, ' ') + label;
    used = start + Columns(label);
  }
  page.Repeat(" ", margin);
  page.Add(rule, "\n", labels, "\n");
  if (chart.x_label.empty()) return;
  page.Repeat(" ",
              margin + ((kColumns - std::min<std::size_t>(Columns(chart.x_label), kColumns)) / 2));
  AddLine(page, chart.x_label);
}

void DrawGrid(const Chart& chart, Page& page, Context& context) {
  const int intervals = static_cast<int>(chart.y.ticks.size()) - 1;
  const int rows_between = (kLeastRows + intervals - 1) / intervals;
  const std::vector<std::string> rows = Rasterize(chart, intervals * rows_between, context);
  const std::size_t margin = chart.y.WidestLabel();
  AddLine(page, chart.y_label);
  for (int row = intervals * rows_between; row >= 0; --row) {
    const bool has_tick = row % rows_between == 0;
    AddRightAligned(page, has_tick ? chart.y.ticks[row / rows_between].label : "", margin);
    page.Add(has_tick ? " +" : " |", rows[row].substr(0, rows[row].find_last_not_of(' ') + 1),
             "\n");
  }
  DrawXAxis(chart, margin + 2, page);
}

}  // namespace

void DrawAsText(const Chart& chart, Page& page, Context& context) {
  AddLine(page, chart.title);
  if (std::ranges::count(chart.series, Series::kBar, &Series::kind) == std::ssize(chart.series)) {
    DrawBars(chart, page, context);
  } else {
    DrawGrid(chart, page, context);
  }
  for (std::size_t i = 0; i < chart.series.size(); ++i) {
    if (!chart.series[i].name.empty()) page.Add("  ", MarkOf(i), " ", chart.series[i].name, "\n");
  }
}

}  // namespace tarry::builtins::display
