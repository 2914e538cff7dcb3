#include "cli/repl/input.h"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>

#include "cli/interactive/interactive_session.h"
#include "cli/interactive/nesting.h"
#include "interpreter/session.h"
#include "util/files.h"

namespace tarry::cli {
namespace {

constexpr std::string_view kTakeCode[] = {",debug", ",profile", ",return", ",time"};

// The code in `text`, which is all of it unless it is a command.
std::string CodeOf(std::string_view text) {
  const std::optional<MetaCommand> command = MetaCommand::Find(text, ',');
  if (!command) return std::string(text);
  const bool takes_code = std::ranges::count(kTakeCode, command->name) != 0;
  return takes_code ? command->argument + '\n' : "";
}

}  // namespace

bool IsReady(std::string_view text) {
  return Session::CheckComplete(CodeOf(text)) != Completeness::kIncomplete;
}

bool Input::Fill(const std::function<void()>& after_handler) {
  std::array<pollfd, 2> sources = {
      {{.fd = signals_.descriptor(), .events = POLLIN}, {.fd = STDIN_FILENO, .events = POLLIN}}};
  while (poll(sources.data(), sources.size(), -1) <= 0) after_handler();
  if (sources[0].revents != 0) {
    const int signal = signals_.Wait().value_or(SIGTERM);
    if (signal != SIGINT) throw ExitForSignal(signal);
    return false;
  }
  const std::string piece = util::ReadSome(STDIN_FILENO);
  at_end_ = piece.empty();
  buffer_.erase(0, std::exchange(start_, 0));
  buffer_ += piece;
  return true;
}

void Input::FillOrLeave() {
  if (!Fill()) throw ExitForSignal(SIGINT);
}

bool Input::HasMore() const {
  pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
  return !unread().empty() || poll(&input, 1, 0) > 0;
}

std::string Input::Take(std::size_t bytes) {
  std::string taken(unread().substr(0, bytes));
  start_ += taken.size();
  return taken;
}

std::optional<std::string> Input::TakeLine(bool is_code) {
  if (!unread().empty() && std::exchange(may_follow_return_, false) && unread().front() == '\n') {
    Take(1);
    returns_end_lines_ = false;
  }
  // A program's input stays as it is, unless the code before it had such line ends too.
  if (is_code || returns_end_lines_) {
    const std::size_t end = unread().find_first_of("\r\n");
    if (end != std::string_view::npos) {
      returns_end_lines_ = unread()[end] == '\r' && !unread().substr(end).starts_with("\r\n");
      may_follow_return_ = returns_end_lines_;
      if (returns_end_lines_) return Take(end + 1).replace(end, 1, "\n");
    }
  }
  const std::size_t end = unread().find('\n');
  if (end != std::string_view::npos) return Take(end + 1);
  return at_end_ ? std::optional(Take(end)) : std::nullopt;
}

std::optional<std::string> Input::ReadForms() {
  std::string text;
  Nesting nesting;
  while (true) {
    if (unread().starts_with("\xFF\xFE") || unread().starts_with("\xFE\xFF")) {
      // UTF-16 has no lines until it is decoded, which the server does.
      while (!at_end_) FillOrLeave();
      return text + Take(std::string::npos);
    }
    if (unread().starts_with("\uFEFF")) Take(3);
    const std::optional<std::string> line = TakeLine(/*is_code=*/true);
    if (!line) {
      FillOrLeave();
      continue;
    }
    if (line->empty()) return text.empty() ? std::nullopt : std::optional(text);
    nesting.Add(text.empty() ? CodeOf(*line) : *line);
    text += *line;
    // So a long form is read once, and the tail of a faulty one is not taken for code.
    if (!nesting.IsOpen() && IsReady(text)) return text;
  }
}

}  // namespace tarry::cli
