#include "interpreter/builtins/display/chart.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <limits>
#include <map>
#include <optional>
#include <span>

#include "interpreter/builtins/display/calendar.h"
#include "interpreter/builtins/display/columns.h"
#include "interpreter/builtins/display/plot_clauses.h"
#include "interpreter/numbers/exactness.h"
#include "interpreter/numbers/number.h"

namespace tarry::builtins::display {
namespace {

using memory::ScopedCharge;
using runtime::Arguments;
using runtime::Context;

constexpr int kPlainDigits = 7;  // A tick with more is written with an exponent.
constexpr std::size_t kMostCategoryTicks = 16;
constexpr std::size_t kCategoryBytes = 160;  // Beside its name.
constexpr double kNowhere = std::numeric_limits<double>::quiet_NaN();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Range {
  void Include(double value) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  bool empty() const { return least > most; }
  Axis ToAxis(int steps = Axis::kSteps) const {
    return empty() ? Axis::Spanning(0, 1) : Axis::Spanning(least, most, steps);
  }

  double least = kInfinity;
  double most = -kInfinity;
};

// Turns the values of a plot into points, and gives them axes.
class ChartBuilder {
 public:
  ChartBuilder(Context& context, const PlotClauses& plot, ScopedCharge& charged)
      : context_(context), plot_(plot), charged_(charged) {}

  Chart Build() && {
    chart_.title = plot_.title;
    chart_.x_label = plot_.x_label;
    chart_.y_label = plot_.y_label;
    ChooseScale();
    for (const PlotClauses::Data& data : plot_.series) AddSeries(data);
    if (scale_ == Scale::kCategories) {
      chart_.x = chart_.categories.empty() ? Range().ToAxis() : CategoryAxis();
    } else if (plot_.is_histogram) {
      CountIntoBins();
    } else {
      chart_.x = XAxis(RangeOf(&Point::x), Axis::kSteps);
    }
    Range y = RangeOf(&Point::y);
    if (HasBars()) y.Include(0);
    // No step of a count is less than 1.
    chart_.y =
        y.ToAxis(plot_.is_histogram && y.most < Axis::kSteps ? std::max(1, static_cast<int>(y.most))
                                                             : Axis::kSteps);
    return std::move(chart_);
  }

 private:
  enum class Scale : std::uint8_t { kNumbers, kDates, kCategories };

  bool HasBars() const {
    return std::ranges::count(plot_.series, Series::kBar, &PlotClauses::Data::kind) > 0;
  }

  void ChooseScale() {
    bool all_numbers = true;
    bool all_dates = true;
    for (const PlotClauses::Data& data : plot_.series) {
      for (const PlotClauses::Sample& sample : data.samples) {
        context_.Poll();
        if (IsMissing(sample.x)) continue;
        const std::optional<Date> date = DateOf(sample.x);
        all_numbers &= numbers::IsReal(sample.x);
        all_dates &= date.has_value();
        if (!date) continue;
        resolution_ = std::min(resolution_, date->Resolution());
        if (!zone_) zone_ = date->offset;
      }
    }
    if ((HasBars() && !plot_.is_histogram) || !(all_numbers || all_dates)) {
      scale_ = Scale::kCategories;
    } else if (!all_numbers) {
      scale_ = Scale::kDates;
    }
  }

  void AddSeries(const PlotClauses::Data& data) {
    std::vector<Point> points;
    for (const auto& [x, y] : data.samples) {
      context_.Poll();
      if (IsMissing(x) && scale_ == Scale::kDates) continue;
      const double height = IsMissing(y) ? kNowhere : numbers::ToDouble(context_, y);
      points.push_back({Place(x), plot_.is_histogram ? 1 : height});
    }
    if (scale_ == Scale::kDates) {
      std::ranges::stable_sort(points, [this](const Point& a, const Point& b) {
        context_.Poll();
        return a.x < b.x;
      });
    }
    // Many rows may fall in one category, whose bar is their sum.
    const bool sums = scale_ == Scale::kCategories && data.kind == Series::kBar &&
                      (data.is_from_rows || plot_.is_histogram);
    chart_.series.push_back({data.kind, data.name, sums ? SumByPlace(points) : std::move(points)});
  }

  std::vector<Point> SumByPlace(const std::vector<Point>& points) {
    std::map<double, double> sums;
    for (const Point& point : points) {
      context_.Poll();
      if (point.IsFinite()) sums[point.x] += point.y;
    }
    std::vector<Point> summed;
    summed.reserve(sums.size());
    for (const auto& [x, y] : sums) summed.push_back({x, y});
    return summed;
  }

  double Place(Value x) {
    // A bar may be named "" or null.
    if (IsMissing(x) && (plot_.is_histogram || !HasBars())) return kNowhere;
    if (scale_ == Scale::kNumbers) return numbers::ToDouble(context_, x);
    if (scale_ == Scale::kCategories) return CategoryOf(x);
    const Date date = *DateOf(x);
    return date.seconds + static_cast<double>(*zone_ - date.offset);
  }

  double CategoryOf(Value value) {
    const auto [entry, is_new] =
        indices_.emplace(value == kUnbound ? "" : CellLabel(context_, value), indices_.size());
    if (is_new) {
      charged_.Add(kCategoryBytes + (2 * entry->first.size()));
      chart_.categories.push_back(entry->first);
    }
    return static_cast<double>(entry->second);
  }

  Range RangeOf(double Point::* coordinate) const {
    Range range;
    for (const Series& series : chart_.series) {
      for (const Point& point : series.points) {
        context_.Poll();
        if (point.IsFinite()) range.Include(point.*coordinate);
      }
    }
    return range;
  }

  Axis XAxis(const Range& range, int steps) const {
    if (scale_ != Scale::kDates || range.empty()) return range.ToAxis(steps);
    return DateAxis(range.least, range.most, resolution_, steps);
  }

  Axis CategoryAxis() const {
    const std::size_t count = chart_.categories.size();
    Axis axis{.low = -0.5L, .high = count - 0.5L};
    const std::size_t stride = (count + kMostCategoryTicks - 1) / kMostCategoryTicks;
    for (std::size_t i = 0; i < count; i += stride) {
      axis.ticks.push_back({static_cast<long double>(i), chart_.categories[i]});
    }
    return axis;
  }

  // Round edges, of which the last is beyond every value, as many as the Rice rule suggests.
  std::vector<Axis::Tick> RoundEdges(Range range) const {
    constexpr double kMostChosenBins = 40;
    double count = 0;
    bool all_whole = scale_ == Scale::kNumbers;
    for (const Series& series : chart_.series) {
      for (const Point& point : series.points) {
        context_.Poll();
        if (!point.IsFinite()) continue;
        ++count;
        all_whole &= point.x == std::floor(point.x);
      }
    }
    double steps = std::clamp(std::ceil(2 * std::cbrt(count)), 1.0 * Axis::kSteps, kMostChosenBins);
    const double beyond =
        range.most +
        (all_whole || scale_ == Scale::kDates ? 1 : ((range.most / 1e6) - (range.least / 1e6)));
    if (std::isfinite(beyond)) range.Include(beyond);
    if (all_whole) steps = std::clamp(range.most - range.least, 1.0, steps);
    return XAxis(range, static_cast<int>(steps)).ticks;
  }

  std::vector<Axis::Tick> EvenEdges(const Range& range) const {
    std::vector<Axis::Tick> edges;
    for (std::size_t i = 0; i <= plot_.bins; ++i) {
      const long double edge =
          std::lerp(range.least, range.most, static_cast<long double>(i) / plot_.bins);
      edges.push_back(
          {edge, scale_ == Scale::kDates
                     ? FormatDate(static_cast<double>(edge), std::min(resolution_, TimeUnit::kDay))
                     : FormatReal(edge, kPlainDigits)});
    }
    return edges;
  }

  // Each bin becomes a category. It holds its lower edge, and only the last may hold its upper one.
  void CountIntoBins() {
    const Range range = RangeOf(&Point::x);
    const std::vector<Axis::Tick> edges =
        plot_.bins != 0 && range.least < range.most ? EvenEdges(range) : RoundEdges(range);
    const std::size_t bins = edges.size() - 1;
    chart_.has_bins = true;
    chart_.x = {.low = -0.5L, .high = bins - 0.5L};
    for (std::size_t i = 0; i <= bins; ++i) {
      chart_.x.ticks.push_back({i - 0.5L, edges[i].label});
      if (i == 0) continue;
      const bool is_closed = i == bins && edges[i].value <= range.most;
      chart_.categories.push_back('[' + edges[i - 1].label + ", " + edges[i].label +
                                  (is_closed ? ']' : ')'));
    }
    // As doubles, so that the value 0.3 lies on the edge 0.3, and not just below it.
    const auto place = [](const Axis::Tick& edge) { return static_cast<double>(edge.value); };
    for (Series& series : chart_.series) {
      charged_.Add(bins * sizeof(Point));
      std::vector<Point> counts(bins);
      for (std::size_t i = 0; i < bins; ++i) counts[i].x = static_cast<double>(i);
      for (const Point& point : series.points) {
        context_.Poll();
        if (!point.IsFinite()) continue;
        const auto inner = std::span(edges).subspan(1, bins - 1);
        ++counts[std::ranges::upper_bound(inner, point.x, {}, place) - inner.begin()].y;
      }
      series.points = std::move(counts);
    }
  }

  Context& context_;
  const PlotClauses& plot_;
  ScopedCharge& charged_;
  Chart chart_;
  Scale scale_ = Scale::kNumbers;
  TimeUnit resolution_ = TimeUnit::kMonth;
  std::optional<std::int64_t> zone_;  // That of the first date, in which all are shown.
  std::map<std::string, std::size_t> indices_;
};

// The least of 1, 2 and 5 times a power of ten that is at least `least`.
long double RoundStep(long double least) {
  const long double power = std::pow(10.0L, std::floor(std::log10(least)));
  for (const int factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

}  // namespace

Axis Axis::Spanning(long double least, long double most, int most_steps) {
  if (least == most) {
    const long double margin = least == 0 ? 1 : std::abs(least) / 2;
    return Spanning(least - margin, most + margin);
  }
  const long double step = RoundStep((most - least) / most_steps);
  // So that the double nearest to 0.1, which is a little more, still ends an axis at 0.1.
  constexpr long double kSlack = 1e-9L;
  const long double first = std::floor((least / step) + kSlack);
  const auto steps = static_cast<int>(std::ceil((most / step) - kSlack) - first);
  Axis axis{.low = first * step, .high = (first + steps) * step};
  const long double largest = std::max(std::abs(axis.low), std::abs(axis.high));
  const int digits = std::max(kPlainDigits, static_cast<int>(std::log10(largest / step)) + 2);
  for (int i = 0; i <= steps; ++i) {
    const long double value = (first + i) * step;
    axis.ticks.push_back({value, FormatReal(value, digits)});
  }
  return axis;
}

std::size_t Axis::WidestLabel() const {
  std::size_t widest = 0;
  for (const Tick& tick : ticks) widest = std::max(widest, Columns(tick.label));
  return widest;
}

Chart Chart::Read(Context& context, Arguments arguments, ScopedCharge& charged) {
  const PlotClauses plot = PlotClauses::Read(context, arguments, charged);
  return ChartBuilder(context, plot, charged).Build();
}

std::string FormatReal(long double number, int digits) {
  std::array<char, 48> text;
  std::snprintf(text.data(), text.size(), "%.*Lg", digits, number);
  return text.data();
}

}  // namespace tarry::builtins::display
