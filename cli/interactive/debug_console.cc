#include "cli/interactive/debug_console.h"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "cli/interactive/nesting.h"
#include "util/files.h"
#include "util/format.h"
#include "util/text.h"

namespace tarry::cli {
namespace {

constexpr const char* kHelp =
    R"(CODE            Evaluate it in the selected frame. It may set! a variable, or define one
,locals         The frame's variables
,backtrace [N]  The frames, innermost first; also ,bt
,up [N]         Select the frame's caller
,down [N]       Select the frame that it called
,frame N        Select a frame by its number
,list           The source around the frame's line

,step           Run to the next line, into calls; also ,s
,next           Run to the next line, over calls; also ,n
,out            Run until the innermost frame returns
,continue       Run to the next breakpoint, or to the end; also ,c
,back           Go back one line, to the values of that time
,reverse        Go back to the last breakpoint, or to the start

,retry          Call the frame's procedure again, as it is now defined
,return CODE    Make the frame return this value, and go on
,load FILE      Evaluate a file's definitions
,break [PLACE [CONDITION]]  Stop at a NAME, a LINE or FILE:LINE; or list the breakpoints
,clear [N]      Remove a breakpoint, or all of them
,quit           End the request and leave the debugger, as Ctrl-D does; also ,q
)";

constexpr std::pair<std::string_view, v1::DebugRequest::Resume> kWaysToResume[] = {
    {",continue", v1::DebugRequest::RESUME_CONTINUE},
    {",step", v1::DebugRequest::RESUME_STEP_IN},
    {",next", v1::DebugRequest::RESUME_STEP_OVER},
    {",out", v1::DebugRequest::RESUME_STEP_OUT},
    {",back", v1::DebugRequest::RESUME_STEP_BACK},
    {",reverse", v1::DebugRequest::RESUME_REVERSE_CONTINUE},
};

// As in GDB.
constexpr std::pair<std::string_view, std::string_view> kShortNames[] = {
    {",bt", ",backtrace"}, {",c", ",continue"}, {",n", ",next"}, {",q", ",quit"}, {",s", ",step"}};

constexpr std::uint64_t kFramesOnEntry = 8;
constexpr std::uint64_t kFramesInBacktrace = 30;
constexpr std::uint32_t kLinesAroundInListing = 5;
// What a frame's line in a backtrace has room for. ,locals gives the rest.
constexpr int kVariablesInBrief = 5;
constexpr std::size_t kValueBytesInBrief = 60;

std::optional<std::uint32_t> ToNumber(std::string_view text) {
  std::uint32_t number = 0;
  const auto [end, fault] = std::from_chars(text.begin(), text.end(), number);
  return fault == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

std::uint64_t NumberIn(const MetaCommand& command, std::optional<std::uint64_t> usual) {
  if (command.argument.empty() && usual) return *usual;
  if (const std::optional<std::uint32_t> number = ToNumber(command.argument)) return *number;
  throw std::invalid_argument(command.name + " takes a number");
}

std::string InBrief(const std::string& value) {
  if (value.size() <= kValueBytesInBrief) return value;
  std::size_t end = kValueBytesInBrief;
  while ((value[end] & 0xC0) == 0x80) --end;  // Not inside a character.
  return value.substr(0, end) + "...";
}

std::string WhyPaused(const v1::Paused& pause) {
  std::string text;
  if (pause.reason() == v1::Paused::REASON_BREAKPOINT) text = "Breakpoint\n";
  if (pause.reason() == v1::Paused::REASON_ENTRY) text = "At the start\n";
  if (pause.reason() == v1::Paused::REASON_ERROR) text = "Error: ";
  if (!pause.message().empty()) text += pause.message() + '\n';
  if (!pause.notice().empty()) text += "Note: " + pause.notice() + '\n';
  return text;
}

}  // namespace

std::string BreakpointList::Obey(const MetaCommand& command, const DebugCaller& call,
                                 const std::string& current_file) {
  if (command.name == ",clear" && command.argument.empty()) {
    return "Removed " + util::Counted(std::exchange(breakpoints_, {}).size(), "breakpoint") + '\n';
  }
  if (command.name == ",clear") {
    if (breakpoints_.erase(NumberIn(command, std::nullopt)) == 0) {
      throw std::invalid_argument("there is no breakpoint " + command.argument);
    }
    return "Removed breakpoint " + command.argument + '\n';
  }
  if (!command.argument.empty()) {
    Breakpoint breakpoint = Parse(util::ToValidUtf8(command.argument), current_file);
    if (!breakpoint.procedure.empty() && !Locate(breakpoint, call)) {
      throw std::invalid_argument(
          ",break: " + breakpoint.procedure +
          " is not a procedure that you defined at top level; give FILE:LINE");
    }
    breakpoints_[++last_number_] = std::move(breakpoint);
    return Describe(last_number_);
  }
  std::string list;
  for (const auto& [number, breakpoint] : breakpoints_) list += Describe(number);
  return list.empty() ? "There are no breakpoints\n" : list;
}

BreakpointList::Breakpoint BreakpointList::Parse(const std::string& text,
                                                 const std::string& current_file) {
  // The names "<repl 3>" and "my file.scm" hold spaces.
  const std::size_t closer =
      text.starts_with('<') ? text.find('>') : (text.starts_with('"') ? text.find('"', 1) : 0);
  const std::size_t end = std::min(text.find_first_of(kWhiteSpace, closer), text.size());
  const std::string place = text.substr(0, end);
  Breakpoint breakpoint;
  v1::Breakpoint& message = breakpoint.message;
  message.set_condition(
      text.substr(std::min(text.find_first_not_of(kWhiteSpace, end), text.size())));
  const std::size_t colon = place.rfind(':');
  const bool has_file = colon != std::string::npos;
  const std::optional<std::uint32_t> line = ToNumber(has_file ? place.substr(colon + 1) : place);
  if (!line) {
    breakpoint.procedure = place;
    return breakpoint;
  }
  message.set_file(has_file ? PathOf(place.substr(0, colon)) : current_file);
  if (message.file().empty() || *line == 0) {
    throw std::invalid_argument(",break needs FILE:LINE, where lines count from 1");
  }
  std::error_code ignored;
  const std::optional<std::uint32_t> found =
      std::filesystem::is_regular_file(message.file(), ignored)
          ? FindLineOfCode(util::ReadFile(message.file()), *line)
          : line;
  if (!found) throw std::invalid_argument(",break: there is no code at or after " + place);
  message.set_line(*found);
  return breakpoint;
}

bool BreakpointList::Locate(Breakpoint& breakpoint, const DebugCaller& call) {
  const auto variable = FindVariable(call, kGlobalsReference, breakpoint.procedure);
  if (!variable || variable->definition().line() == 0) return false;
  breakpoint.message.set_file(variable->definition().file());
  breakpoint.message.set_line(variable->definition().line());
  return true;
}

std::string BreakpointList::Describe(std::uint64_t number) const {
  const auto& [procedure, message] = breakpoints_.at(number);
  return "Breakpoint " + std::to_string(number) + (procedure.empty() ? "" : " in " + procedure) +
         " at " + message.file() + ':' + std::to_string(message.line()) +
         (message.condition().empty() ? "" : " if " + message.condition()) + '\n';
}

v1::Stops BreakpointList::Stops(const DebugCaller& call) {
  v1::Stops stops;
  stops.set_on_error(true);
  for (auto& [number, breakpoint] : breakpoints_) {
    if (!breakpoint.procedure.empty()) Locate(breakpoint, call);
    *stops.add_breakpoints() = breakpoint.message;
  }
  return stops;
}

std::string DebugConsole::Enter() {
  const v1::Paused pause = *request_.pause();
  selected_ = 0;
  frame_count_ = Frames(0, 1).total();
  std::string text = WhyPaused(pause);
  if (frame_count_ == 0) {
    text += "No frame of your code was running.\n";
  } else if (pause.reason() == v1::Paused::REASON_ERROR) {
    text += Listing(0) + Backtrace(kFramesOnEntry);
  } else {
    text += Select(0);
  }
  if (!std::exchange(has_entered_, true)) text += ",help lists the commands, and ,quit leaves.\n";
  return text;
}

std::string DebugConsole::Obey(const std::string& text) {
  if (std::optional<MetaCommand> command = MetaCommand::Find(text, ',')) {
    for (const auto& [brief, name] : kShortNames) {
      if (command->name == brief) command->name = name;
    }
    return ObeyCommand(*command);
  }
  return text.find_first_not_of(kWhiteSpace) == std::string::npos ? "" : Evaluate(text, true);
}

void DebugConsole::Leave() {
  has_left_ = true;
  request_.Interrupt();
}

std::vector<std::string> DebugConsole::Complete(std::string_view prefix) {
  std::vector<std::string> names;
  try {
    const v1::DebugResponse locals = VariablesOf(SelectedFrame());
    for (const v1::Variable& variable : locals.variables()) {
      if (variable.name().starts_with(prefix)) names.push_back(variable.name());
    }
  } catch (const std::runtime_error&) {
    // The next command will report it.
  }
  return names;
}

std::string DebugConsole::ObeyCommand(const MetaCommand& command) {
  const auto& [name, argument] = command;
  if (std::ranges::count(kDebugCommands, name) == 0) {
    throw std::invalid_argument("the debugger has no command " + name + "; ,help lists them");
  }
  if (name == ",help") {
    return argument.empty()
               ? kHelp
               : session_.Describe(argument, 0).value_or(argument + " is not bound.") + '\n';
  }
  if (name == ",backtrace") return Backtrace(NumberIn(command, kFramesInBacktrace));
  if (name == ",frame") return Select(NumberIn(command, selected_));
  if (name == ",up") {
    if (selected_ + 1 >= frame_count_) throw std::invalid_argument("this is the outermost frame");
    return Select(std::min(selected_ + NumberIn(command, 1), frame_count_ - 1));
  }
  if (name == ",down") {
    if (selected_ == 0) throw std::invalid_argument("this is the innermost frame");
    return Select(selected_ - std::min(NumberIn(command, 1), selected_));
  }
  v1::DebugRequest call;
  if (name == ",break" || name == ",clear") {
    const std::string file = frame_count_ == 0 ? "" : SelectedFrame().location().file();
    const DebugCaller ask = [this](const v1::DebugRequest& each) { return request_.Debug(each); };
    std::string text = breakpoints_.Obey(command, ask, file);
    *call.mutable_set_stops() = breakpoints_.Stops(ask);
    request_.Debug(call);
    return text;
  }
  const bool needs_argument = name == ",load" || name == ",return";
  if (needs_argument == argument.empty()) {
    throw std::invalid_argument(name + (needs_argument ? " needs an" : " takes no") +
                                " argument; see ,help");
  }
  if (name == ",locals") return Locals();
  if (name == ",list") return Listing(kLinesAroundInListing);
  if (name == ",load") return Evaluate(util::ReadFile(PathOf(argument)), false);
  if (name == ",quit") {
    Leave();
    return "";
  }
  if (name == ",retry") call.mutable_retry()->set_frame(selected_);
  if (name == ",return") {
    call.mutable_return_value()->set_frame(selected_);
    call.mutable_return_value()->set_source(util::ToValidUtf8(argument));
  }
  for (const auto& [word, way] : kWaysToResume) {
    if (word == name) call.set_resume(way);
  }
  request_.Debug(call);
  return "";
}

std::string DebugConsole::Evaluate(const std::string& source, bool in_frame) {
  v1::DebugRequest call;
  call.mutable_evaluate()->set_source(util::ToValidUtf8(source));
  if (in_frame && frame_count_ != 0) call.mutable_evaluate()->set_frame(selected_);
  const v1::DebugResponse response = request_.Debug(call);
  const bool has_value = !response.variables().empty() && !response.variables(0).value().empty();
  return has_value ? response.variables(0).value() + '\n' : "";
}

std::string DebugConsole::Select(std::uint64_t frame) {
  if (frame >= frame_count_) {
    throw std::invalid_argument("there is no frame " + std::to_string(frame));
  }
  selected_ = frame;
  return DescribeFrame(frame, SelectedFrame()) + Listing(0);
}

std::string DebugConsole::Backtrace(std::uint64_t count) {
  // A page that would not reach the selected frame starts there.
  std::uint64_t number = selected_ < count ? 0 : selected_;
  const v1::DebugResponse page = Frames(number, count);
  std::string text;
  for (const v1::Frame& frame : page.frames()) text += DescribeFrame(number++, frame);
  if (number < page.total())
    text += "  ... and " + util::Counted(page.total() - number, "more frame") + '\n';
  return text;
}

std::string DebugConsole::Locals() {
  const v1::DebugResponse locals = VariablesOf(SelectedFrame());
  std::string text;
  for (const v1::Variable& variable : locals.variables()) {
    text += variable.name() + " = " + variable.value() + '\n';
  }
  if (!text.empty()) return text;
  const bool is_live = request_.pause() && request_.pause()->live();
  return is_live ? "This frame has no variables\n" : "This frame no longer held any variable\n";
}

std::string DebugConsole::Listing(std::uint32_t lines_around) {
  const std::uint32_t here = SelectedFrame().location().line();
  v1::DebugRequest call;
  call.mutable_source()->set_frame(selected_);
  std::istringstream lines(request_.Debug(call).source());
  const std::size_t width = std::to_string(here + lines_around).size() + 3;
  std::string text;
  std::string line;
  for (std::uint32_t number = 1; number <= here + lines_around && std::getline(lines, line);
       ++number) {
    if (number + lines_around < here) continue;
    std::string margin = std::to_string(number);
    margin.insert(0, width - margin.size(), ' ');
    if (number == here && lines_around != 0) margin[0] = '>';
    text += margin + " | " + line + '\n';
  }
  return text;
}

v1::DebugResponse DebugConsole::Frames(std::uint64_t start, std::uint64_t count) {
  v1::DebugRequest call;
  call.mutable_frames()->set_start(start);
  call.mutable_frames()->set_count(count);
  return request_.Debug(call);
}

v1::Frame DebugConsole::SelectedFrame() {
  const v1::DebugResponse page = Frames(selected_, 1);
  if (page.frames().empty()) throw std::runtime_error("no frame of your code was running");
  return page.frames(0);
}

v1::DebugResponse DebugConsole::VariablesOf(const v1::Frame& frame) {
  v1::DebugRequest call;
  call.mutable_variables()->set_reference(frame.locals());
  return request_.Debug(call);
}

std::string DebugConsole::DescribeFrame(std::uint64_t number, const v1::Frame& frame) {
  const v1::Location& location = frame.location();
  const v1::DebugResponse locals = VariablesOf(frame);
  std::string variables;
  for (int i = 0; i < std::min(locals.variables_size(), kVariablesInBrief); ++i) {
    variables += (i == 0 ? " with " : ", ") + locals.variables(i).name() + " = " +
                 InBrief(locals.variables(i).value());
  }
  if (locals.variables_size() > kVariablesInBrief) variables += ", ...";
  return (number == selected_ ? "> " : "  ") + std::to_string(number) + ' ' +
         (location.procedure().empty() ? "top level" : location.procedure()) + " at " +
         location.file() + ':' + std::to_string(location.line()) + variables + '\n';
}

}  // namespace tarry::cli
