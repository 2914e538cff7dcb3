#include "cli/kernel/kernel.h"

#include <array>
#include <csignal>
#include <sstream>

#include "cli/interactive/debug_console.h"
#include "cli/interactive/figures.h"
#include "cli/interactive/nesting.h"
#include "cli/interactive/running_request.h"
#include "cli/kernel/channels.h"
#include "cli/kernel/history.h"
#include "cli/kernel/message.h"
#include "cli/kernel/notebook_debugger.h"
#include "interpreter/session.h"
#include "util/text.h"
#include "util/version.h"

namespace tarry::cli {
namespace {

using Json = nlohmann::json;
using std::chrono::milliseconds;

constexpr std::size_t kWidth = 96;
// Jupyter drops output that comes faster than 1,000 messages a second. Writes merge in the pauses.
constexpr int kMessagesInBurst = 16;
constexpr milliseconds kPause(20);
// At that pace, what a cell wrote before it was interrupted could take minutes to show.
constexpr int kBurstsAfterInterrupt = 16;
// Lets the rest of a "run all" arrive, so that it is abandoned along with the cell that failed.
constexpr milliseconds kPauseAfterError(50);
constexpr std::string_view kEndOfFile = "\x04";  // What a console sends for Ctrl-D.
constexpr auto kMagics = std::to_array<std::string_view>(
    {"%debug", "%files", "%get", "%memory", "%profile", "%put", "%time", "%undo"});

// Ends a cell.
struct CellError {
  std::string name;
  std::string message;
  std::string report;
};

CellError ErrorOf(const v1::Outcome& outcome) {
  std::string name = v1::Outcome::Status_Name(outcome.status()).substr(std::strlen("STATUS_"));
  for (char& letter : name) letter = static_cast<char>(std::tolower(letter));
  return {name, outcome.error().message(), outcome.error().report()};
}

Json ToJson(const CellError& error) {
  std::vector<std::string> traceback;
  std::istringstream lines(error.report.empty() ? error.message : error.report);
  for (std::string line; std::getline(lines, line);) {
    traceback.push_back(traceback.empty() ? "\033[31m" + line + "\033[0m" : line);
  }
  return {{"status", "error"},
          {"ename", error.name},
          {"evalue", error.message},
          {"traceback", traceback}};
}

std::string ValuesOf(const v1::Outcome& outcome) {
  std::string text;
  for (const std::string& value : outcome.values()) text += (text.empty() ? "" : "\n") + value;
  return text;
}

std::string CodeOf(const Message& request) { return request.Get<std::string>("code", ""); }

// One that is not given is at the end.
std::size_t CursorOf(const Message& request) {
  return request.Get("cursor_pos", std::string::npos);
}

// The cell's code with spaces in place of its magic, which keeps the positions in errors right.
std::string Without(const MetaCommand& magic, std::string code) {
  return code.replace(code.find('%'), magic.name.size(), magic.name.size(), ' ');
}

class Kernel {
 public:
  Kernel(InteractiveSession& session, Channels& channels)
      : session_(session), channels_(channels), debugger_(session, channels) {}

  // The content of the reply, or null if there is to be none.
  Json Answer(const Message& request) {
    const std::string type = request.type();
    if (type == "execute_request") return Execute(request);
    if (type == "complete_request") return Complete(CodeOf(request), CursorOf(request));
    if (type == "inspect_request") return Inspect(CodeOf(request), CursorOf(request));
    if (type == "is_complete_request") return CheckComplete(CodeOf(request));
    if (type == "history_request") return history_.Answer(request);
    if (type == "debug_request") return debugger_.Reply(request);
    if (type == "kernel_info_request") return Introduce();
    // Comms are the channels of widgets, of which there are none.
    if (type == "comm_info_request") return {{"status", "ok"}, {"comms", Json::object()}};
    if (type == "comm_open") {
      channels_.Publish("comm_close",
                        {{"comm_id", request.Get("comm_id", Json())}, {"data", Json::object()}},
                        request);
    }
    return nullptr;
  }

  Json Abort() const { return {{"status", "aborted"}, {"execution_count", cell_count_}}; }

 private:
  struct Cell {
    const Message& request;
    int number;
    std::string file;  // What errors and the debugger call it.
    bool silent;
    bool may_ask;
    std::string result;
  };

  static Json Introduce() {
    return {{"status", "ok"},
            {"protocol_version", kJupyterProtocol},
            {"implementation", "tarry"},
            {"implementation_version", util::kVersion},
            {"banner", "Tarry " + std::string(util::kVersion) +
                           ": R7RS Scheme, with %debug, %time, %profile, %undo and %memory"},
            {"debugger", true},
            {"supported_features", Json::array({"debugger"})},
            {"help_links", Json::array()},
            {"language_info",
             {{"name", "scheme"},
              {"version", "R7RS"},
              {"mimetype", "text/x-scheme"},
              {"file_extension", ".scm"},
              {"codemirror_mode", "scheme"},
              {"pygments_lexer", "scheme"}}}};
  }

  Json Execute(const Message& request) {
    const std::string code = CodeOf(request);
    const bool silent = request.Get("silent", false);
    const bool may_ask = request.Get("allow_stdin", true);
    const bool in_history = request.Get("store_history", true) && !silent;
    const Json expressions = request.Get("user_expressions", Json::object());
    if (in_history) ++cell_count_;
    Cell cell{.request = request,
              .number = cell_count_,
              .file = in_history ? "In[" + std::to_string(cell_count_) + ']' : NameForUncounted(),
              .silent = silent,
              .may_ask = may_ask};
    if (!silent) debugger_.NoteCell(cell.file, code);
    Publish(cell, "execute_input", {{"code", code}, {"execution_count", cell.number}});
    const std::optional<CellError> error = Attempt([&] { Run(code, cell); });
    if (in_history) history_.Add(cell.number, code, cell.result);
    if (!error) {
      return {{"status", "ok"},
              {"execution_count", cell.number},
              {"payload", Json::array()},
              {"user_expressions", EvaluateEach(expressions, request)}};
    }
    Json reply = ToJson(*error);
    Publish(
        cell, "error",
        {{"ename", error->name}, {"evalue", error->message}, {"traceback", reply["traceback"]}});
    reply["execution_count"] = cell.number;
    channels_.ServeFor(kPauseAfterError);
    return reply;
  }

  std::string NameForUncounted() { return "<code " + std::to_string(++uncounted_) + '>'; }

  Json Complete(const std::string& code, std::size_t cursor) {
    const util::WordAtCursor word = util::FindWord(code, cursor);
    std::vector<std::string> matches;
    if (word.start == 0 && word.before_cursor.starts_with('%')) {
      for (const std::string_view name : kMagics) {
        if (name.starts_with(word.before_cursor)) matches.emplace_back(name);
      }
    } else {
      const v1::CompleteResponse found = session_.Complete(code, cursor);
      matches.assign(found.matches().begin(), found.matches().end());
    }
    return {{"status", "ok"},
            {"matches", matches},
            {"cursor_start", word.start},
            {"cursor_end", word.cursor},
            {"metadata", Json::object()}};
  }

  Json Inspect(const std::string& code, std::size_t cursor) {
    const std::optional<std::string> text = session_.Describe(code, cursor);
    return {{"status", "ok"},
            {"found", text.has_value()},
            {"data", text ? Json{{"text/plain", *text}} : Json::object()},
            {"metadata", Json::object()}};
  }

  static Json CheckComplete(const std::string& code) {
    const Completeness completeness = Session::CheckComplete(code);
    if (completeness == Completeness::kIncomplete) {
      return {{"status", "incomplete"}, {"indent", std::string(Nesting(code).Indent(), ' ')}};
    }
    return {{"status", completeness == Completeness::kComplete ? "complete" : "invalid"}};
  }

  template <typename Work>
  std::optional<CellError> Attempt(const Work& work) {
    try {
      work();
      return std::nullopt;
    } catch (const CellError& error) {
      return error;
    } catch (const CallError& error) {
      return CellError{"refused", session_.Explain(error)};
    } catch (const std::exception& error) {
      return CellError{"error", error.what()};
    }
  }

  Json EvaluateEach(const Json& expressions, const Message& request) {
    Json results = Json::object();
    for (const auto& item : expressions.items()) {
      Cell cell{.request = request, .file = NameForUncounted(), .silent = true};
      const std::optional<CellError> error = Attempt([&] { Run(item.value(), cell); });
      results[item.key()] = error ? ToJson(*error)
                                  : Json{{"status", "ok"},
                                         {"data", {{"text/plain", cell.result}}},
                                         {"metadata", Json::object()}};
    }
    return results;
  }

  void Run(std::string code, Cell& cell) {
    Write(cell, "stderr", session_.Open());
    const std::optional<MetaCommand> magic = MetaCommand::Find(code, '%');
    if (!magic) {
      if (code.find_first_not_of(" \t\r\n") != std::string::npos)
        Conclude(Evaluate(code, cell), cell);
    } else if (magic->name == "%time" || magic->name == "%%time") {
      const v1::Outcome outcome = Evaluate(Without(*magic, code), cell);
      Write(cell, "stdout", (mid_line_ ? "\n" : "") + DescribeCost(outcome));
      Conclude(outcome, cell);
    } else if (magic->name == "%profile" || magic->name == "%%profile") {
      code.replace(code.find('%'), magic->name.size(), "(profile-request)");
      Conclude(Evaluate(code, cell), cell);
    } else if (magic->name == "%debug" || magic->name == "%%debug") {
      magic->argument.empty() ? DebugFailure(cell) : StepThrough(Without(*magic, code), cell);
    } else if (std::ranges::count(kMagics, magic->name) == 0) {
      throw CellError{"error",
                      "there is no " + magic->name +
                          "; try %debug, %time, %profile, %undo, %memory, %put, %get or %files"};
    } else if (magic->name == "%put" || magic->name == "%get" || magic->name == "%files") {
      if (magic->argument.find('\n') != std::string::npos) {
        throw CellError{"error", magic->name + " must be alone in its cell"};
      }
      Write(cell, "stdout", session_.ManageFiles(*magic, [this] {
        channels_.ServeFor(milliseconds(1));
        return channels_.TakeInterrupt() || channels_.stopping();
      }));
    } else if (!magic->argument.empty()) {
      throw CellError{"error", magic->name + " must be alone in its cell"};
    } else if (magic->name == "%undo") {
      Write(cell, "stdout", session_.Undo());
    } else {
      const v1::GetStatsResponse stats = session_.MapMemory();
      Show(cell, {{"text/plain", DrawMemoryAsText(stats)}, {"text/html", DrawMemoryAsHtml(stats)}});
    }
  }

  v1::Outcome Evaluate(const std::string& code, const Cell& cell) {
    v1::EvaluateRequest message = session_.MakeRequest(code, cell.file, kWidth);
    message.set_keep_last_value(!cell.silent);
    if (debugger_.is_attached() && !cell.silent) message.mutable_debug();
    return Follow(std::move(message), cell);
  }

  void StepThrough(const std::string& code, Cell& cell) {
    v1::EvaluateRequest message = session_.MakeRequest(code, cell.file, kWidth);
    message.mutable_debug()->set_stop_on_entry(true);
    Conclude(Follow(std::move(message), cell), cell);
  }

  void DebugFailure(Cell& cell) {
    const v1::Outcome outcome = Follow(session_.MakeRequestForFailure(kWidth), cell);
    // Unless it was made to succeed, the session is as it was.
    if (outcome.has_error()) session_.Overlook(outcome);
    Conclude(outcome, cell);
  }

  // Its pauses go to the client's debugger if that is on, and otherwise to the cell's input box.
  v1::Outcome Follow(v1::EvaluateRequest message, const Cell& cell) {
    const bool uses_panel = debugger_.is_attached();
    if (message.has_debug()) *message.mutable_debug()->mutable_stops() = debugger_.Stops();
    message.set_more_input(cell.may_ask);
    RunningRequest request(session_.client(), std::move(message), true,
                           {.show = [&](const v1::Event& event) { Relay(event, cell); },
                            .wait =
                                [&] {
                                  channels_.Serve(request.descriptor(), milliseconds(-1));
                                  return !channels_.TakeInterrupt() && !channels_.stopping();
                                }});
    const NotebookDebugger::Following following(debugger_, request);
    BreakpointList breakpoints;
    DebugConsole console(session_, request, breakpoints);
    mid_line_ = false;
    std::optional<int> bursts_left;
    while (!channels_.stopping()) {
      int messages = 0;
      for (std::optional<v1::Event> event;
           messages < kMessagesInBurst && (event = request.Next());) {
        if (event->has_outcome()) return Finish(event->outcome(), cell, console.has_left());
        if (bursts_left != 0) Relay(*event, cell);
        if (event->has_paused()) {
          uses_panel ? debugger_.HandlePause() : Converse(console, request, cell);
        }
        ++messages;
      }
      if (messages == 0) {
        channels_.Serve(request.descriptor(), milliseconds(-1));
      } else if (bursts_left != 0) {
        channels_.ServeFor(kPause);
        if (bursts_left && --*bursts_left == 0) {
          Write(cell, "stderr", "\ntarry: any further output is not shown\n");
        }
      }
      if (channels_.TakeInterrupt() && !bursts_left && request.SkipReplayOrInterrupt()) {
        bursts_left = kBurstsAfterInterrupt;
      }
      if (const auto line = channels_.TakeInput(); line && request.wants_input()) {
        request.Answer(*line == kEndOfFile ? "" : *line + '\n');
      }
    }
    throw CellError{"interrupted", "the kernel is shutting down"};
  }

  // That the user has left the debugger needs no report.
  v1::Outcome Finish(v1::Outcome outcome, const Cell& cell, bool was_left) {
    if (cell.silent) session_.Overlook(outcome);
    if (was_left) outcome.set_status(v1::Outcome::STATUS_OK);
    return outcome;
  }

  // Takes the debugger's commands from the input box, until the pause ends.
  void Converse(DebugConsole& console, RunningRequest& request, const Cell& cell) {
    Write(cell, "stdout", (mid_line_ ? "\n" : "") + console.Enter());
    while (request.pause()) {
      const std::optional<std::string> line = cell.may_ask ? Prompt(cell) : std::nullopt;
      if (!line) return console.Leave();
      const std::optional<CellError> error = Attempt([&] {
        const std::string text = console.Obey(*line);
        Write(cell, "stdout", (mid_line_ ? "\n" : "") + text);
      });
      if (error) Write(cell, "stderr", error->message + '\n');
    }
  }

  // Nothing, if the user gives up.
  std::optional<std::string> Prompt(const Cell& cell) {
    channels_.RequestInput(cell.request, kDebugPrompt);
    while (!channels_.stopping() && !channels_.TakeInterrupt()) {
      if (auto line = channels_.TakeInput()) return *line == kEndOfFile ? std::nullopt : line;
      channels_.Serve(-1, milliseconds(-1));
    }
    return std::nullopt;
  }

  void Relay(const v1::Event& event, const Cell& cell) {
    Write(cell, "stdout", event.output());
    Write(cell, "stderr", event.error_output());
    if (event.has_input_request()) channels_.RequestInput(cell.request);
    if (event.has_display()) {
      const v1::Display& display = event.display();
      Show(cell, {{"text/plain", display.text()}, {display.media_type(), display.data()}});
    }
  }

  void Conclude(const v1::Outcome& outcome, Cell& cell) {
    if (outcome.status() != v1::Outcome::STATUS_OK) throw ErrorOf(outcome);
    cell.result = ValuesOf(outcome);
    if (outcome.values().empty()) return;
    Publish(cell, "execute_result",
            {{"execution_count", cell.number},
             {"data", {{"text/plain", cell.result}}},
             {"metadata", Json::object()}});
  }

  void Write(const Cell& cell, const std::string& stream, const std::string& text) {
    if (cell.silent || text.empty()) return;
    Publish(cell, "stream", {{"name", stream}, {"text", text}});
    mid_line_ = stream == "stdout" && !text.ends_with('\n');
  }

  void Show(const Cell& cell, Json forms) {
    Publish(
        cell, "display_data",
        {{"data", std::move(forms)}, {"metadata", Json::object()}, {"transient", Json::object()}});
  }

  void Publish(const Cell& cell, const std::string& type, Json content) {
    if (!cell.silent) channels_.Publish(type, std::move(content), cell.request);
  }

  InteractiveSession& session_;
  Channels& channels_;
  NotebookDebugger debugger_;
  CellHistory history_;
  int cell_count_ = 0;
  int uncounted_ = 0;
  bool mid_line_ = false;
};

}  // namespace

void ServeJupyter(const std::string& connection_file, const InteractiveOptions& options) {
  const JupyterConnection connection = JupyterConnection::Read(connection_file);
  const StopSignals signals{SIGHUP};
  std::signal(SIGPIPE, SIG_IGN);
  InteractiveSession session(options, "kernel");
  Channels channels(connection, signals);
  Kernel kernel(session, channels);
  channels.Run([&](const Message& request) { return kernel.Answer(request); },
               [&](const Message&) { return kernel.Abort(); });
}

}  // namespace tarry::cli
