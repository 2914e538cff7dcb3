// What `plot` was asked to draw, and its two drawings.

#ifndef INTERPRETER_BUILTINS_DISPLAY_CHART_H_
#define INTERPRETER_BUILTINS_DISPLAY_CHART_H_

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "interpreter/builtins/display/markup.h"
#include "interpreter/runtime/primitive.h"

namespace tarry::builtins::display {

struct Point {
  // One that is not is left out, and breaks its line.
  bool IsFinite() const { return std::isfinite(x) && std::isfinite(y); }

  double x;
  double y;
};

struct Series {
  enum Kind : std::uint8_t { kLine, kScatter, kBar };

  Kind kind;
  std::string name;  // Empty if it is not in the legend.
  std::vector<Point> points;
};

// It works in long double, so that the distance between any two doubles is finite.
struct Axis {
  struct Tick {
    long double value;
    std::string label;
  };

  static constexpr int kSteps = 8;

  // From a round number to a round number, in about `most_steps` round steps or fewer.
  static Axis Spanning(long double least, long double most, int most_steps = kSteps);
  // From 0 at the start of the axis to 1 at its end.
  double Fraction(long double value) const {
    return static_cast<double>((value - low) / (high - low));
  }
  std::size_t WidestLabel() const;

  long double low;
  long double high;
  std::vector<Tick> ticks;
};

struct Chart {
  // What it holds is added to `charged`. Throws Error if the arguments are at fault.
  static Chart Read(runtime::Context& context, runtime::Arguments arguments,
                    memory::ScopedCharge& charged);

  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;
  // If there are any, each x is an index into these. Bars always have them.
  std::vector<std::string> categories;
  // The categories are the bins of a histogram, and the ticks are their edges.
  bool has_bins = false;
  Axis x;
  Axis y;
};

void DrawAsSvg(const Chart& chart, Page& page);
void DrawAsText(const Chart& chart, Page& page, runtime::Context& context);

// As C's %g.
std::string FormatReal(long double number, int digits);

}  // namespace tarry::builtins::display

#endif  // INTERPRETER_BUILTINS_DISPLAY_CHART_H_
