#include "cli/repl/repl_command.h"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <csignal>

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
    {",files", ",get", ",help", ",load", ",memory", ",profile", ",put", ",quit", ",time", ",undo"});
constexpr const char* kHelp = R"(,help [NAME]  This list, or what NAME means
,load FILE    Evaluate a file from this machine
,memory       Draw the session's stack and heap
,profile CODE Evaluate CODE, and show where its time and memory went
,time CODE    Evaluate CODE, and give its time and allocation
,undo         Take back the last request; again, the one before
,quit         Leave, as Ctrl-D does

With --server or --sandbox, the session has files of its own:
,put FILE [PATH]  Send it a file from this machine
,get PATH [FILE]  Fetch one
,files            List them

Enter evaluates whole forms, and Alt-Enter starts a new line. Tab completes a name.
Up and Ctrl-R bring back earlier input. Ctrl-C interrupts, or drops what you have typed.
)";

// A request that has not stopped this long after Ctrl-C may never, if its server cannot be reached.
constexpr auto kSlowStop = std::chrono::seconds(1);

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
    try {
      while (const std::optional<std::string> text = Read()) Handle(*text);
    } catch (const ExitRequest& request) {
      return request.code;
    }
    return ExitCode();
  }

 private:
  int ExitCode() const { return failed_ && !interactive_ ? kEvaluationFailed : kSuccess; }

  std::optional<std::string> Read() {
    if (!interactive_) return input_.ReadForms();
    screen_.EndLine();
    input_.ForgetEnd();
    if (editor_) return editor_->Read();
    // A terminal that does its own editing, such as a buffer of Emacs.
    util::WriteAll(STDOUT_FILENO, kPrompt);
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
      for (const std::string_view name : kCommands) {
        if (name.starts_with(text)) commands.matches.emplace_back(name);
      }
      return commands;
    }
    const v1::CompleteResponse found = session_.Complete(text, text.size());
    return {std::string(util::FindWord(text, text.size()).before_cursor),
            {found.matches().begin(), found.matches().end()}};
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
      throw std::invalid_argument("there is no command " + name + "; ,help lists them");
    }
    if (name == ",put" || name == ",get" || name == ",files") {
      return screen_.Note(session_.ManageFiles(command));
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

  v1::Outcome Evaluate(std::string source, const std::string& name) {
    RunningRequest request(session_.client(),
                           session_.MakeRequest(std::move(source), name, TerminalWidth()),
                           interactive_);
    interrupted_at_.reset();
    warned_ = false;
    while (true) {
      const std::optional<v1::Event> event = request.Next();
      if (event && event->has_outcome()) return Conclude(event->outcome());
      if (event) {
        screen_.Output(event->has_display() ? StartDisplay(event->display()) : event->output());
        screen_.ErrorOutput(event->error_output());
      }
      Attend(request, !event);
    }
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
    if (!interrupted_at_) interrupted_at_ = Clock::now();
    request.Interrupt();
    warned_ = Clock::now() - *interrupted_at_ > kSlowStop;
    if (warned_) screen_.Failure("tarry: it has yet to stop; Ctrl-C again leaves the REPL");
  }

  const v1::Outcome& Conclude(const v1::Outcome& outcome) {
    for (const std::string& value : outcome.values()) screen_.Value(value);
    if (outcome.has_exit_code()) throw ExitRequest{outcome.exit_code()};
    if (outcome.has_error()) Fail(outcome.error().report());
    // Whoever stops a script does not want the rest of it run.
    if (interrupted_at_ && !interactive_) throw ExitForSignal(SIGINT);
    return outcome;
  }

  const bool interactive_ = isatty(STDIN_FILENO) == 1;
  const StopSignals signals_{SIGHUP};
  Input input_{signals_};
  Screen screen_;
  InteractiveSession session_;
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
