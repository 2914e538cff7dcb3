// How a host debugs a request. The notions are those of the Debug Adapter Protocol, and
// proto/tarry.proto (DebugOptions, Paused, DebugRequest) says what each of them means.

#ifndef INTERPRETER_DEBUGGING_H_
#define INTERPRETER_DEBUGGING_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "interpreter/outcome.h"

namespace tarry {

struct Breakpoint {
  std::string file;
  std::uint32_t line = 0;
  std::string condition;  // An expression. Empty means always.
};

// Where a request stops by itself.
struct Stops {
  std::vector<Breakpoint> breakpoints;
  bool on_error = false;
};

struct Pause {
  enum class Reason : std::uint8_t { kEntry, kBreakpoint, kStep, kPause, kError };

  Reason reason = Reason::kPause;
  Location location;
  std::string message;
  std::string notice;
  std::uint64_t step = 0;
  bool can_step_back = false;
  bool is_live = true;  // Otherwise its frames are only what a failure left of them.
};

struct DebugCommand {
  enum class Kind : std::uint8_t {
    // These only look.
    kFrames,
    kVariables,
    kSource,
    // This may run for long.
    kEvaluate,
    // These two come by PollCommand.
    kSetStops,
    kPause,
    // These end the pause, unless they are answered with an error.
    kContinue,
    kStepIn,
    kStepOver,
    kStepOut,
    kStepBack,
    kReverseContinue,
    kRetry,
    kReturn,
  };
  static constexpr std::uint64_t kGlobals = 1;  // A reference that is always valid.

  Kind kind = Kind::kFrames;
  std::optional<std::size_t> frame;  // The innermost is 0.
  std::uint64_t reference = 0;
  std::size_t start = 0;
  std::size_t count = 0;
  std::string source;
  Stops stops;
  bool pauses = false;  // After kRetry or kReturn.
};

struct DebugFrame {
  Location location;
  std::uint64_t locals = 0;  // A reference.
};

struct DebugVariable {
  std::string name;
  std::string value;
  std::string type;
  std::uint64_t reference = 0;  // Zero if it has no children.
  std::size_t children = 0;
  bool is_indexed = false;
  std::optional<Location> definition;
};

struct DebugAnswer {
  std::optional<std::string> error;
  std::vector<DebugFrame> frames;
  std::vector<DebugVariable> variables;  // For kEvaluate, its result.
  std::size_t total = 0;
  std::string source;
};

// The engine calls these on the request's own fiber, so each may call Session::Suspend to wait.
class DebugHost {
 public:
  virtual ~DebugHost() = default;
  virtual void Paused(const Pause& pause) = 0;
  // Waits for a command. It gives none once the request has been interrupted and must end.
  virtual std::optional<DebugCommand> NextCommand() = 0;
  // Each command gets one before the next is asked for. `resumes` says that the pause is over.
  virtual void Answer(DebugAnswer answer, bool resumes) = 0;
  // Until a command is answered, Session::Interrupt ends only that command. The engine then forgets
  // the interrupt, and calls this, which interrupts again if the request itself must end.
  virtual void RepeatInterrupt() = 0;
  // Is asked at each line that runs, and at an error. It may give a kSetStops or a kPause, which
  // gets no answer.
  virtual std::optional<DebugCommand> PollCommand() = 0;
};

struct DebugOptions {
  DebugHost* host = nullptr;  // It lives until the request has ended.
  Stops stops;
  bool stop_on_entry = false;
  // Read no source, but run the latest request that failed again, and stop where it failed.
  bool last_failure = false;
};

}  // namespace tarry

#endif  // INTERPRETER_DEBUGGING_H_
