#include "cli/repl/repl_command.h"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <set>
#include <span>
#include <sstream>

#include "cli/interactive/debug_console.h"
#include "cli/interactive/figures.h"
#include "cli/interactive/interactive_session.h"
#include "cli/interactive/running_request.h"
#include "cli/repl/line_editor.h"
#include "cli/repl/screen.h"
#include "util/files.h"
#include "util/text.h"
#include "util/version.h"

namespace tarry::cli {
namespace {

using util::Clock;

constexpr auto kCommands = std::to_array<std::string_view>(
    {",break", ",clear", ",debug", ",files", ",get", ",help", ",load", ",memory", ",profile",
     ",put", ",quit", ",time", ",trace", ",undo", ",untrace"});
constexpr const char* kHelp = R"(,help [NAME]  This list, or what NAME means
,load FILE    Evaluate a file from this machine
,memory       Draw the session's stack and heap
,profile CODE Evaluate CODE, and show where its time and memory went
,time CODE    Evaluate CODE, and give its time and allocation
,trace [NAME] Show the calls and results of these procedures; ,untrace stops that
,undo         Take back the last request; again, the one before
,quit         Leave, as Ctrl-D does

,debug [CODE]     Enter the last failure, or step through CODE
,break [PLACE [CONDITION]]  Stop at a NAME or FILE:LINE; or list the breakpoints
,clear [N]        Remove a breakpoint, or all of them

With --server or --sandbox, the session has files of its own:
,put FILE [PATH]  Send it a file from this machine
,get PATH [FILE]  Fetch one
,files            List them

Enter evaluates whole forms, and Alt-Enter starts a new line. Tab completes a name.
Up and Ctrl-R bring back earlier input. Ctrl-C interrupts, or drops what you have typed.
)";

// A request that has not stopped this long after Ctrl-C may never, if its server cannot be reached.
constexpr auto kSlowStop = std::chrono::seconds(1);

// For ,trace and ,untrace. The prefix is needed because a program may have a `trace` of its own.
std::string CodeToTrace(const MetaCommand& command) {
  std::string code = "(import (prefix (tarry trace) tarry:))\n(tarry:" + command.name.substr(1);
  std::istringstream names(command.argument);
  for (std::string name; names >> name && !name.starts_with(';');) {
    code += (name.starts_with('\'') ? " " : " '") + name;
  }
  return code + ')';
}

class Repl {
 public:
  explicit Repl(const InteractiveOptions& options) : session_(options, "repl") {}

  int Run() {
    screen_.ErrorOutput(session_.Open());
    if (interactive_) {
      screen_.Note("Tarry " + std::string(util::kVersion) +
                   ". Type ,help for help, or Ctrl-D to leave.");
      if (IsCapableTerminal(STDOUT_FILENO)) {
        editor_.emplace(input_, [this](const std::string& text) { return Complete(text); });
      }
    }
    int code = kSuccess;
    try {
      while (const std::optional<std::string> text = Read(kPrompt)) Handle(*text);
      code = ExitCode();
    } catch (const ExitRequest& request) {
      code = request.code;
    }
    // After a signal the session may still be busy, and a listing would wait for it.
    if (code < ExitForSignal(0).code) session_.WarnOfLostFiles();
    return code;
  }

 private:
  int ExitCode() const { return failed_ && !interactive_ ? kEvaluationFailed : kSuccess; }

  std::optional<std::string> Read(std::string_view prompt) {
    if (!interactive_) return input_.ReadForms();
    screen_.EndLine();
    input_.ForgetEnd();
    if (editor_) return editor_->Read(prompt);
    // A terminal that does its own editing, such as a buffer of Emacs.
    util::WriteAll(STDOUT_FILENO, prompt);
    try {
      return input_.ReadForms();
    } catch (const ExitRequest& request) {
      if (request.code != ExitForSignal(SIGINT).code) throw;
      screen_.Echoed(false);
      return "";
    }
  }

  LineEditor::Completions Complete(const std::string& text) {
    if (text.starts_with(',') && text.find(' ') == std::string::npos) {
      LineEditor::Completions commands{.word = text};
      using Names = std::span<const std::string_view>;
      for (const std::string_view name :
           console_ != nullptr ? Names(kDebugCommands) : Names(kCommands)) {
        if (name.starts_with(text)) commands.matches.emplace_back(name);
      }
      return commands;
    }
    const v1::CompleteResponse found = session_.Complete(text, text.size());
    const std::string word(util::FindWord(text, text.size()).before_cursor);
    std::set<std::string> names(found.matches().begin(), found.matches().end());
    if (console_ != nullptr) {
      for (std::string& name : console_->Complete(word)) names.insert(std::move(name));
    }
    return {word, {names.begin(), names.end()}};
  }

  void Handle(const std::string& text) {
    const std::size_t start = text.find_first_not_of(" \t\r\n");
    const bool is_blank = start == std::string::npos ||
                          (text[start] == ';' && text.find('\n', start) >= text.size() - 1);
    if (is_blank) return;
    try {
      screen_.ErrorOutput(session_.Open());
      if (const std::optional<MetaCommand> command = MetaCommand::Find(text, ',')) {
        Obey(*command);
      } else {
        Evaluate(text, NextName());
      }
    } catch (const CallError& error) {
      if (!interactive_) throw;
      Fail("tarry: " + session_.Explain(error));
    } catch (const std::exception& error) {
      Fail(std::string("tarry: ") + error.what());
    }
  }

  void Fail(const std::string& report) {
    screen_.Failure(report);
    failed_ = true;
  }

  std::string NextName() { return "<repl " + std::to_string(++count_) + '>'; }

  void Obey(const MetaCommand& command) {
    const auto& [name, argument] = command;
    if (std::ranges::count(kCommands, name) == 0) {
      throw std::invalid_argument(std::ranges::count(kDebugCommands, name) != 0
                                      ? name + " is a command of the debugger, which ,debug enters"
                                      : "there is no command " + name + "; ,help lists them");
    }
    if (name == ",put" || name == ",get" || name == ",files") return ManageFiles(command);
    if (name == ",break" || name == ",clear")
      return screen_.Note(breakpoints_.Obey(command, inspect_));
    if (name == ",debug") return Debug(argument);
    if (name == ",trace" || name == ",untrace") {
      Evaluate(CodeToTrace(command), NextName());
      return;
    }
    const bool needs_argument = name == ",load" || name == ",profile" || name == ",time";
    if (name != ",help" && needs_argument == argument.empty()) {
      throw std::invalid_argument(name + (needs_argument ? " needs an" : " takes no") +
                                  " argument; see ,help");
    }
    if (name == ",help") {
      screen_.Note(argument.empty()
                       ? kHelp
                       : session_.Describe(argument, 0).value_or(argument + " is not bound."));
    } else if (name == ",load") {
      Evaluate(util::ReadFile(PathOf(argument)), PathOf(argument));
    } else if (name == ",memory") {
      screen_.Note(DrawMemoryAsText(session_.MapMemory()));
    } else if (name == ",profile") {
      Evaluate("(profile-request) " + argument, NextName());
    } else if (name == ",time") {
      screen_.Note(DescribeCost(Evaluate(argument, NextName())));
    } else if (name == ",undo") {
      screen_.Note(session_.Undo());
    } else {
      throw ExitRequest{ExitCode()};
    }
  }

  void ManageFiles(const MetaCommand& command) {
    std::optional<int> signal;
    const auto is_interrupted = [&] {
      if (!signal) signal = signals_.Wait(std::chrono::milliseconds(0));
      return signal.has_value();
    };
    try {
      screen_.Note(session_.ManageFiles(command, is_interrupted));
    } catch (const CallError& error) {
      if (!signal) throw;
      if (interactive_) screen_.Echoed(false);
      Fail(std::string("tarry: ") + error.what());
    }
    if (signal && (*signal != SIGINT || !interactive_)) throw ExitForSignal(*signal);
  }

  v1::Outcome Evaluate(std::string source, const std::string& name) {
    v1::EvaluateRequest message = session_.MakeRequest(std::move(source), name, TerminalWidth());
    if (!breakpoints_.empty()) message.mutable_debug();
    return Follow(std::move(message));
  }

  void Debug(const std::string& code) {
    v1::EvaluateRequest message = code.empty()
                                      ? session_.MakeRequestForFailure(TerminalWidth())
                                      : session_.MakeRequest(code, NextName(), TerminalWidth());
    message.mutable_debug()->set_stop_on_entry(!code.empty());
    Follow(std::move(message));
  }

  v1::Outcome Follow(v1::EvaluateRequest message) {
    const bool enters_failure = message.debug().last_failure();
    if (message.has_debug())
      *message.mutable_debug()->mutable_stops() = breakpoints_.Stops(inspect_);
    RunningRequest request(session_.client(), std::move(message), interactive_,
                           {.show = [this](const v1::Event& event) { Show(event); },
                            .wait = [&] { return WaitInPause(request); }});
    DebugConsole console(session_, request, breakpoints_);
    interrupted_at_.reset();
    warned_ = false;
    while (true) {
      const std::optional<v1::Event> event = request.Next();
      if (event && event->has_outcome()) {
        // Unless it was made to succeed, the session is as it was.
        if (enters_failure && event->outcome().has_error()) session_.Overlook(event->outcome());
        return console.has_left() ? event->outcome()
                                  : Conclude(event->outcome(), request.is_debugged());
      }
      if (event) Show(*event);
      if (request.pause()) Converse(console, request);
      Attend(request, !event);
    }
  }

  // Takes the debugger's commands, until the pause ends.
  void Converse(DebugConsole& console, const RunningRequest& request) {
    screen_.Note(console.Enter());
    while (request.pause()) {
      console_ = &console;
      const std::optional<std::string> text = Read(kDebugPrompt);
      console_ = nullptr;
      if (!text) return console.Leave();
      try {
        screen_.Note(console.Obey(*text));
      } catch (const std::exception& error) {
        Fail(error.what());
      }
    }
  }

  // While code runs in a pause. False after Ctrl-C.
  bool WaitInPause(const RunningRequest& request) {
    std::array<pollfd, 2> sources = {{{.fd = signals_.descriptor(), .events = POLLIN},
                                      {.fd = request.descriptor(), .events = POLLIN}}};
    poll(sources.data(), sources.size(), -1);
    if (sources[0].revents == 0) return true;
    const int signal = signals_.Wait().value_or(SIGTERM);
    if (signal != SIGINT || !interactive_) throw ExitForSignal(signal);
    screen_.Echoed(false);
    return false;
  }

  void Show(const v1::Event& event) {
    screen_.Output(event.has_display() ? StartDisplay(event.display()) : event.output());
    screen_.ErrorOutput(event.error_output());
  }

  const std::string& StartDisplay(const v1::Display& display) {
    screen_.EndLine();
    return display.text();
  }

  // Passes the user's input and signals on to the request.
  void Attend(RunningRequest& request, bool may_wait) {
    if (request.wants_input()) {
      if (std::optional<std::string> line = input_.TakeLine()) {
        if (interactive_ && line->ends_with('\n')) screen_.Echoed(true);
        request.Answer(std::move(*line));
      }
    }
    std::array<pollfd, 3> sources = {{
        {.fd = signals_.descriptor(), .events = POLLIN},
        {.fd = request.wants_input() ? STDIN_FILENO : -1, .events = POLLIN},
        {.fd = request.descriptor(), .events = POLLIN},
    }};
    poll(sources.data(), sources.size(), may_wait ? -1 : 0);
    if ((sources[0].revents != 0 || sources[1].revents != 0) && !input_.Fill()) Interrupt(request);
  }

  void Interrupt(RunningRequest& request) {
    if (warned_) _exit(ExitForSignal(SIGINT).code);
    if (interactive_) screen_.Echoed(false);
    if (!interactive_) {
      request.Interrupt();
    } else if (!request.SkipReplayOrInterrupt()) {
      return;
    }
    if (!interrupted_at_) interrupted_at_ = Clock::now();
    warned_ = Clock::now() - *interrupted_at_ > kSlowStop;
    if (warned_) screen_.Failure("tarry: it has yet to stop; Ctrl-C again leaves the REPL");
  }

  const v1::Outcome& Conclude(const v1::Outcome& outcome, bool was_debugged) {
    for (const std::string& value : outcome.values()) screen_.Value(value);
    if (outcome.has_exit_code()) throw ExitRequest{outcome.exit_code()};
    if (outcome.has_error()) Fail(outcome.error().report());
    const auto is_call = [](const v1::Location& frame) { return !frame.procedure().empty(); };
    if (interactive_ && !was_debugged && outcome.status() == v1::Outcome::STATUS_ERROR &&
        std::ranges::any_of(outcome.error().backtrace(), is_call)) {
      screen_.Note("Type ,debug to look inside.");
    }
    // Whoever stops a script does not want the rest of it run.
    if (interrupted_at_ && !interactive_) throw ExitForSignal(SIGINT);
    return outcome;
  }

  const bool interactive_ = isatty(STDIN_FILENO) == 1;
  const StopSignals signals_{SIGHUP};
  Input input_{signals_};
  Screen screen_;
  InteractiveSession session_;
  const DebugCaller inspect_ = [this](const v1::DebugRequest& call) {
    return session_.Inspect(call);
  };
  BreakpointList breakpoints_;
  DebugConsole* console_ = nullptr;  // While its prompt is shown.
  std::optional<LineEditor> editor_;
  int count_ = 0;
  bool failed_ = false;
  // Of the request in progress.
  std::optional<Clock::time_point> interrupted_at_;
  bool warned_ = false;
};

}  // namespace

int RunRepl(const Arguments& arguments) {
  InteractiveOptions options;
  Flags flags(
      "repl",
      "Reads forms, evaluates them through the service and prints their values. Without\n"
      "--server, it starts a server inside this process, and uses your files as `run` does.\n"
      "At the prompt, ,help gives the commands and keys. From a pipe it prints no prompt,\n"
      "and exits with 1 if a form failed.",
      "  tarry repl\n"
      "  tarry repl --server 127.0.0.1:7455 --session work\n"
      "  echo '(+ 1 2)' | tarry repl");
  ParseInteractive(flags, arguments, options);
  if (options.MayBeUsersOwn()) options.MakeUsersOwn();
  // A closed pipe must not keep the session from being closed.
  std::signal(SIGPIPE, SIG_IGN);
  return Repl(options).Run();
}

}  // namespace tarry::cli
