// Chooses the expressions that a debugger can stop at: on each path, the first of each line.

#ifndef INTERPRETER_DEBUG_LINES_H_
#define INTERPRETER_DEBUG_LINES_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "interpreter/debug/frames.h"
#include "interpreter/runtime/source.h"

namespace tarry::debug {

// It is shown the expressions in the order in which they run.
class Lines {
 public:
  // For as long as it lives, what is translated is a body that may run many times.
  class Body {
   public:
    Body(Lines& lines, runtime::Position start, bool is_procedure)
        : lines_(lines),
          start_(std::exchange(lines.start_, start)),
          heading_(std::exchange(lines.heading_, is_procedure ? lines.LineOf(start) : 0)),
          passed_(std::exchange(lines.passed_, {})) {}
    ~Body() {
      lines_.start_ = start_;
      lines_.heading_ = heading_;
      lines_.passed_ = std::move(passed_);
    }

   private:
    Lines& lines_;
    runtime::Position start_;
    std::uint32_t heading_;
    std::vector<std::uint32_t> passed_;
  };

  struct Stop {
    std::uint32_t line;
    std::uint32_t heading;  // The line that starts the procedure, if this is its first stop.
  };

  std::optional<Stop> StopAt(runtime::Position position) {
    // What has the very position of the lambda expression was put there by a macro.
    if (position.source == start_.source && position.offset == start_.offset) return std::nullopt;
    const std::uint32_t line = LineOf(position);
    if (line == 0 || std::ranges::count(passed_, line) != 0) return std::nullopt;
    passed_.push_back(line);
    return Stop{line, std::exchange(heading_, 0)};
  }

  // These bracket a branch.
  std::size_t Mark() const { return passed_.size(); }
  void Forget(std::size_t mark) { passed_.resize(mark); }

 private:
  // Zero unless it is in the user's code.
  std::uint32_t LineOf(runtime::Position position) {
    if (!IsUsers(position)) return 0;
    std::vector<std::uint32_t>& starts = starts_[position.source];
    if (starts.empty()) {
      const std::string_view text = position.source->text;
      for (std::size_t start = 0; start <= text.size();) {
        starts.push_back(static_cast<std::uint32_t>(start));
        start = std::min(text.find('\n', start), text.size()) + 1;
      }
    }
    return static_cast<std::uint32_t>(std::ranges::upper_bound(starts, position.offset) -
                                      starts.begin());
  }

  std::map<const runtime::Source*, std::vector<std::uint32_t>> starts_;
  runtime::Position start_;
  std::uint32_t heading_ = 0;
  std::vector<std::uint32_t> passed_;
};

}  // namespace tarry::debug

#endif  // INTERPRETER_DEBUG_LINES_H_
