#ifndef TESTS_INTERPRETER_DEBUG_NO_STOPS_H_
#define TESTS_INTERPRETER_DEBUG_NO_STOPS_H_

#include <memory>
#include <optional>

#include "interpreter/debugging.h"

namespace tarry::tests {

// For Request::debug: the request runs instrumented, and fails if it pauses.
inline std::shared_ptr<const DebugOptions> DebugWithNoStops() {
  struct Absent : DebugHost {
    void Paused(const Pause& /*pause*/) override {}
    std::optional<DebugCommand> NextCommand() override { return std::nullopt; }
    void Answer(DebugAnswer /*answer*/, bool /*resumes*/) override {}
    void RepeatInterrupt() override {}
    std::optional<DebugCommand> PollCommand() override { return std::nullopt; }
  };
  static Absent host;
  return std::make_shared<const DebugOptions>(DebugOptions{.host = &host});
}

}  // namespace tarry::tests

#endif  // TESTS_INTERPRETER_DEBUG_NO_STOPS_H_
