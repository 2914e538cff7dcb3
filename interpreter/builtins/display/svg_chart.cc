// Draws a chart for a notebook.

#include <algorithm>
#include <array>

#include "interpreter/builtins/display/chart.h"

namespace tarry::builtins::display {
namespace {

// In pixels.
constexpr double kWidth = 520;  // Of the area inside the axes.
constexpr double kHeight = 240;
constexpr double kLetter = 7;
constexpr double kLine = 18;
constexpr double kMargin = 14;

constexpr double kBarShare = 0.8;  // Of the room that a category has.
constexpr double kBinShare = 0.96;
constexpr std::size_t kLegendColumns = 40;
constexpr std::string_view kCentred = R"( text-anchor="middle")";
// Okabe and Ito's colours, which people with the common kinds of colour blindness can tell apart.
constexpr auto kColours = std::to_array<std::string_view>(
    {"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"});

std::string Pixels(double length) { return FormatReal(std::round(length * 10) / 10, 9); }
std::string At(double x, double y) { return Pixels(x) + ' ' + Pixels(y); }
std::string_view ColourOf(std::size_t series) { return kColours[series % kColours.size()]; }

// How far a label may reach beyond an end of the x axis.
double Overhang(const Chart& chart) {
  if (!chart.categories.empty() && !chart.has_bins) return 0;
  return kLetter * static_cast<double>(chart.x.WidestLabel()) / 2;
}

class Drawing {
 public:
  Drawing(const Chart& chart, Page& page)
      : chart_(chart),
        page_(page),
        left_(std::max(kMargin + (chart.y_label.empty() ? 0 : kLine) +
                           (kLetter * static_cast<double>(chart.y.WidestLabel() + 1)),
                       Overhang(chart))),
        top_(kMargin + (chart.title.empty() ? 0 : kLine + 4)),
        bottom_(top_ + kHeight) {}

  void Draw() {
    Open();
    DrawAxes();
    const auto bars = std::ranges::count(chart_.series, Series::kBar, &Series::kind);
    double bar = 0;
    for (std::size_t i = 0; i < chart_.series.size(); ++i) {
      const Series& series = chart_.series[i];
      if (series.kind == Series::kBar) {
        DrawBars(series, ColourOf(i), bar++, static_cast<double>(bars));
      }
    }
    for (std::size_t i = 0; i < chart_.series.size(); ++i) {
      if (chart_.series[i].kind != Series::kBar) DrawPath(chart_.series[i], ColourOf(i));
    }
    DrawLegend();
    page_.Add("</svg>");
  }

 private:
  double X(long double x) const { return left_ + (kWidth * chart_.x.Fraction(x)); }
  double Y(long double y) const { return bottom_ - (kHeight * chart_.y.Fraction(y)); }

  void Text(double x, double y, std::string_view attributes, std::string_view label) {
    if (label.empty()) return;
    page_.Add("<text x=\"", Pixels(x), "\" y=\"", Pixels(y), "\"", attributes, ">",
              Escape(label, "tspan"), "</text>\n");
  }

  void Open() {
    double legend_width = 0;
    double legend_height = 0;
    for (const Series& series : chart_.series) {
      if (series.name.empty()) continue;
      const auto columns = static_cast<double>(std::min(Columns(series.name), kLegendColumns));
      legend_width = std::max(legend_width, kLine + (kLetter * columns));
      legend_height += kLine;
    }
    const double width = left_ + kWidth + std::max((3 * kMargin) + legend_width, Overhang(chart_));
    const double below = kLine + (chart_.x_label.empty() ? 0 : kLine);
    const double height = std::max(bottom_ + below, top_ + legend_height) + kMargin;
    page_.Add(R"(<svg xmlns="http://www.w3.org/2000/svg" width=")", Pixels(width), "\" height=\"",
              Pixels(height), "\" viewBox=\"0 0 ", At(width, height),
              R"(" font-family="sans-serif" font-size="12" fill="#333">)",
              R"(<rect width="100%" height="100%" fill="white"/>)", "\n");
  }

  void DrawAxes() {
    const double middle = left_ + (kWidth / 2);
    Text(middle, kMargin + 8, std::string(kCentred) + R"( font-size="14" font-weight="bold")",
         chart_.title);
    Text(middle, bottom_ + (2 * kLine), kCentred, chart_.x_label);
    Text(-(top_ + (kHeight / 2)), kMargin + 4, std::string(kCentred) + " transform=\"rotate(-90)\"",
         chart_.y_label);
    for (const Axis::Tick& tick : chart_.y.ticks) {
      page_.Add(R"(<path stroke="#e4e4e4" d="M)", At(left_, Y(tick.value)), "h", Pixels(kWidth),
                "\"/>");
      Text(left_ - kLetter, Y(tick.value) + 4, R"( text-anchor="end")", tick.label);
    }
    // A name that is too long is cut, but a number never is: it pushes out its neighbours.
    const auto room = static_cast<std::size_t>(kWidth / kLetter) / chart_.x.ticks.size();
    const bool has_names = !chart_.categories.empty() && !chart_.has_bins;
    const std::size_t stride =
        has_names ? 1
                  : 1 + static_cast<std::size_t>(kLetter *
                                                 static_cast<double>((chart_.x.WidestLabel() + 1) *
                                                                     (chart_.x.ticks.size() - 1)) /
                                                 kWidth);
    for (std::size_t i = 0; i < chart_.x.ticks.size(); i += stride) {
      const auto& [value, label] = chart_.x.ticks[i];
      page_.Add(R"(<path stroke="#333" d="M)", At(X(value), bottom_), "v4\"/>");
      Text(X(value), bottom_ + kLine, kCentred, has_names ? Shorten(label, room) : label);
    }
    page_.Add(R"(<path stroke="#333" fill="none" d="M)", At(left_, top_), "v", Pixels(kHeight), "h",
              Pixels(kWidth), "\"/>\n");
  }

  // The bars of this series stand at `place` among the `count` in each category.
  void DrawBars(const Series& series, std::string_view colour, double place, double count) {
    const double share = chart_.has_bins ? kBinShare : kBarShare;
    const double width = share / count;
    page_.Add(R"(<path class="bar" fill=")", colour, "\" d=\"");
    for (const Point& point : series.points) {
      if (!point.IsFinite()) continue;
      const double start = point.x - (share / 2) + (place * width);
      page_.Add("M", At(X(start), Y(0)), "V", Pixels(Y(point.y)), "H", Pixels(X(start + width)),
                "V", Pixels(Y(0)), "z");
    }
    page_.Add("\"/>\n");
  }

  // A stroke of no length with round ends is a dot.
  void DrawPath(const Series& series, std::string_view colour) {
    const bool is_line = series.kind == Series::kLine;
    page_.Add(is_line ? R"(<path class="line" stroke-width="2")"
                      : R"(<path class="scatter" stroke-width="6")",
              R"( fill="none" stroke-linecap="round" stroke-linejoin="round" stroke=")", colour,
              "\" d=\"");
    std::string last;
    for (const Point& point : series.points) {
      const std::string place = point.IsFinite() ? At(X(point.x), Y(point.y)) : "";
      if (place.empty() || place == last) {
        page_.Add("");  // It polls.
      } else if (is_line && !last.empty()) {
        page_.Add("L", place);
      } else {
        page_.Add("M", place, "h0");
      }
      last = place;
    }
    page_.Add("\"/>\n");
  }

  void DrawLegend() {
    const double x = left_ + kWidth + (2 * kMargin);
    double y = top_;
    for (std::size_t i = 0; i < chart_.series.size(); ++i) {
      const Series& series = chart_.series[i];
      if (series.name.empty()) continue;
      const bool is_line = series.kind == Series::kLine;
      page_.Add("<rect x=\"", Pixels(x), "\" y=\"", Pixels(is_line ? y + 4 : y),
                R"(" width="10" height=")", is_line ? "2" : "10", "\" rx=\"",
                series.kind == Series::kScatter ? "5" : "0", "\" fill=\"", ColourOf(i), "\"/>");
      Text(x + kLine, y + 9, "", Shorten(series.name, kLegendColumns));
      y += kLine;
    }
  }

  const Chart& chart_;
  Page& page_;
  const double left_;
  const double top_;
  const double bottom_;
};

}  // namespace

void DrawAsSvg(const Chart& chart, Page& page) { Drawing(chart, page).Draw(); }

}  // namespace tarry::builtins::display
