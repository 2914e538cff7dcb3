// The REPL's standard input, which holds both its forms and what they read.

#ifndef CLI_REPL_INPUT_H_
#define CLI_REPL_INPUT_H_

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "cli/common/signals.h"

namespace tarry::cli {

// Ends the REPL with this exit code.
struct ExitRequest {
  int code;
};

// As a shell reports a process that the signal ended.
inline ExitRequest ExitForSignal(int signal) { return {128 + signal}; }

// Whether Enter should send this text: it is whole forms or a whole command, or cannot become so.
bool IsReady(std::string_view text);

class Input {
 public:
  explicit Input(const StopSignals& signals) : signals_(signals) {}

  // Waits until it can read, and does. Throws ExitRequest for any signal but SIGINT, which gives
  // false. `after_handler` is called whenever another signal has been handled meanwhile.
  bool Fill(const std::function<void()>& after_handler = [] {});
  // The last Fill met the end of the input.
  bool ended() const { return at_end_; }
  // A terminal may give more after Ctrl-D.
  void ForgetEnd() { at_end_ = false; }
  // More has been typed already, as when text is pasted.
  bool HasMore() const;

  std::string_view unread() const { return std::string_view(buffer_).substr(start_); }
  std::string Take(std::size_t bytes);
  // Nothing, if Fill is needed first. Empty at the end.
  std::optional<std::string> TakeLine(bool is_code = false);
  // From a pipe or a file: lines, up to where they are ready. Nothing at the end.
  std::optional<std::string> ReadForms();

 private:
  void FillOrLeave();

  const StopSignals& signals_;
  std::string buffer_;
  std::size_t start_ = 0;
  bool at_end_ = false;
  bool returns_end_lines_ = false;  // The last line ended with a carriage return alone,
  bool may_follow_return_ = false;  // unless a line feed is still on its way.
};

}  // namespace tarry::cli

#endif  // CLI_REPL_INPUT_H_
