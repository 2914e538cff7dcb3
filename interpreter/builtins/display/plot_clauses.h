// The arguments of `plot`, with each series' values picked out of its data.

#ifndef INTERPRETER_BUILTINS_DISPLAY_PLOT_CLAUSES_H_
#define INTERPRETER_BUILTINS_DISPLAY_PLOT_CLAUSES_H_

#include <cstddef>
#include <string>
#include <vector>

#include "interpreter/builtins/display/chart.h"
#include "interpreter/runtime/primitive.h"

namespace tarry::builtins::display {

// It lasts until objects move.
struct PlotClauses {
  // `y` is a real number, and either may be missing. In a histogram, only `x` counts.
  struct Sample {
    Value x;
    Value y;
  };

  struct Data {
    Series::Kind kind;
    std::string name;
    bool is_from_rows = false;
    std::vector<Sample> samples = {};
  };

  // What it holds is added to `charged`. Throws Error if the arguments are at fault.
  static PlotClauses Read(runtime::Context& context, runtime::Arguments arguments,
                          memory::ScopedCharge& charged);

  std::string title;
  std::string x_label;
  std::string y_label;
  bool is_histogram = false;  // Then each series is of bars.
  std::size_t bins = 0;       // Zero leaves the choice open.
  std::vector<Data> series;
};

}  // namespace tarry::builtins::display

#endif  // INTERPRETER_BUILTINS_DISPLAY_PLOT_CLAUSES_H_
