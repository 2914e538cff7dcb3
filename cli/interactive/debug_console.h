// The debugger's commands as text, for the REPL and for a notebook's input box.

#ifndef CLI_INTERACTIVE_DEBUG_CONSOLE_H_
#define CLI_INTERACTIVE_DEBUG_CONSOLE_H_

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/interactive/interactive_session.h"
#include "cli/interactive/running_request.h"

namespace tarry::cli {

inline constexpr std::string_view kDebugPrompt = "debug> ";
inline constexpr auto kDebugCommands = std::to_array<std::string_view>(
    {",back",  ",backtrace", ",break",  ",bt",      ",clear",  ",continue", ",down",
     ",frame", ",help",      ",list",   ",load",    ",locals", ",next",     ",out",
     ",quit",  ",retry",     ",return", ",reverse", ",step",   ",up"});

// The breakpoints that the user has set. They outlast requests.
class BreakpointList {
 public:
  // Obeys ,break or ,clear, and says what it did. A bare line number is in `current_file`. Throws
  // std::invalid_argument if it cannot.
  std::string Obey(const MetaCommand& command, const DebugCaller& call,
                   const std::string& current_file = "");

  bool empty() const { return breakpoints_.empty(); }
  // These, and any error that nothing handles. One that names a procedure moves to its latest
  // definition.
  v1::Stops Stops(const DebugCaller& call);

 private:
  struct Breakpoint {
    std::string procedure;  // May be empty.
    v1::Breakpoint message;
  };

  // False if the procedure is not one of the user's globals.
  static bool Locate(Breakpoint& breakpoint, const DebugCaller& call);
  static Breakpoint Parse(const std::string& text, const std::string& current_file);
  std::string Describe(std::uint64_t number) const;

  std::map<std::uint64_t, Breakpoint> breakpoints_;
  std::uint64_t last_number_ = 0;
};

// Serves the pauses of one request. Each function gives the text to show, and throws a
// std::exception with words for the user if it fails, after which the pause usually goes on.
class DebugConsole {
 public:
  DebugConsole(InteractiveSession& session, RunningRequest& request, BreakpointList& breakpoints)
      : session_(session), request_(request), breakpoints_(breakpoints) {}

  // At the start of each pause: why and where it is.
  std::string Enter();
  // A command, or code to evaluate in the selected frame. It may end the pause.
  std::string Obey(const std::string& text);
  // Ends the request.
  void Leave();
  // If so, the user needs no report of the request's outcome.
  bool has_left() const { return has_left_; }
  // The selected frame's variables whose names start like this. It does not throw.
  std::vector<std::string> Complete(std::string_view prefix);

 private:
  std::string ObeyCommand(const MetaCommand& command);
  std::string Evaluate(const std::string& source, bool in_frame);
  std::string Select(std::uint64_t frame);
  std::string Backtrace(std::uint64_t count);
  std::string Locals();
  std::string Listing(std::uint32_t lines_around);

  v1::DebugResponse Frames(std::uint64_t start, std::uint64_t count);
  v1::Frame SelectedFrame();
  v1::DebugResponse VariablesOf(const v1::Frame& frame);
  std::string DescribeFrame(std::uint64_t number, const v1::Frame& frame);

  InteractiveSession& session_;
  RunningRequest& request_;
  BreakpointList& breakpoints_;
  std::uint64_t frame_count_ = 0;
  std::uint64_t selected_ = 0;
  bool has_entered_ = false;
  bool has_left_ = false;
};

}  // namespace tarry::cli

#endif  // CLI_INTERACTIVE_DEBUG_CONSOLE_H_
