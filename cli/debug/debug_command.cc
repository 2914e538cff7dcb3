#include "cli/debug/debug_command.h"

#include <poll.h>
#include <strings.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <csignal>
#include <cstdlib>
#include <deque>
#include <filesystem>
#include <map>
#include <sstream>
#include <utility>

#include "cli/common/signals.h"
#include "cli/debug/adapter.h"
#include "util/files.h"
#include "util/text.h"
#include "util/units.h"

namespace tarry::cli {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

constexpr std::size_t kLongestHeader = 1 << 10;
constexpr std::size_t kLongestMessage = 16 << 20;
constexpr int kDeepestMessage = 100;
constexpr std::string_view kEndOfHeader = "\r\n\r\n";
constexpr std::string_view kEndOfInput = ",eof";

// Cuts a stream into DAP's messages, each of which has a header that gives its length.
class MessageReader {
 public:
  void Add(const std::string& bytes) { buffer_ += bytes; }

  // The next whole message's text. After a bad header nothing tells where the next message starts,
  // so that throws std::invalid_argument.
  std::optional<std::string> Next() {
    const std::size_t end = buffer_.find(kEndOfHeader);
    if (end == std::string::npos && buffer_.size() <= kLongestHeader) return std::nullopt;
    const std::size_t length = LengthIn(buffer_.substr(0, std::min(end, kLongestHeader)));
    if (end > kLongestHeader) throw std::invalid_argument("a message's header is too long");
    const std::size_t start = end + kEndOfHeader.size();
    if (buffer_.size() - start < length) return std::nullopt;
    std::string text = buffer_.substr(start, length);
    buffer_.erase(0, start + length);
    return text;
  }

  bool is_empty() const { return buffer_.find_first_not_of("\r\n") == std::string::npos; }

 private:
  static std::size_t LengthIn(const std::string& header) {
    constexpr std::string_view kField = "Content-Length:";
    std::istringstream lines(header);
    for (std::string line; std::getline(lines, line);) {
      if (strncasecmp(line.c_str(), kField.data(), kField.size()) != 0) continue;
      const std::size_t digits = std::min(line.find_first_not_of(' ', kField.size()), line.size());
      std::size_t length = 0;
      const auto parsed = std::from_chars(line.data() + digits, line.data() + line.size(), length);
      if (parsed.ec == std::errc() && length <= kLongestMessage) return length;
      throw std::invalid_argument("a message's Content-Length must be a number up to 16 MB");
    }
    throw std::invalid_argument(
        "a message must start with Content-Length, as the Debug Adapter Protocol says");
  }

  std::string buffer_;
};

Json ParseMessage(const std::string& text) {
  // Copying JSON recurses.
  return Json::parse(text, [](int depth, Json::parse_event_t, Json&) {
    if (depth > kDeepestMessage) throw std::invalid_argument("it is nested too deeply");
    return true;
  });
}

bool IsCommand(const Json& message, const char* name) {
  return message.contains("command") && message["command"] == name;
}

class EditorAdapter final : public DebugAdapter {
 public:
  explicit EditorAdapter(InteractiveOptions options) : options_(std::move(options)) {}

  void Run() {
    while (!is_done_) {
      const bool had_event = running_ && TakeEvent();
      if (inbox_.empty()) {
        if (is_input_closed_) break;
        Wait(/*may_block=*/!had_event);
        continue;
      }
      const Json message = std::move(inbox_.front());
      inbox_.pop_front();
      Receive(message);
      if (is_configured_ && first_request_) Start(*std::exchange(first_request_, std::nullopt));
    }
    if (!is_done_ && !reader_.is_empty()) {
      throw std::invalid_argument(
          "the input ended inside a message; an editor starts this command (see --help)");
    }
  }

 private:
  void Send(const Json& message) override {
    const std::string text = message.dump(-1, ' ', false, Json::error_handler_t::replace);
    const std::string header = "Content-Length: " + std::to_string(text.size());
    if (!util::WriteAll(STDOUT_FILENO, header + std::string(kEndOfHeader) + text)) is_done_ = true;
  }

  InteractiveSession& session() override {
    if (!session_) throw std::runtime_error("launch or attach must come first");
    return *session_;
  }

  // The program may have been named through a symbolic link, and its breakpoints not.
  std::vector<std::string> FilesOf(const std::string& path) const override {
    std::vector<std::string> files = DebugAdapter::FilesOf(path);
    std::error_code ignored;
    if (std::ranges::count(files, program_) == 0 && fs::equivalent(path, program_, ignored)) {
      files.push_back(program_);
    }
    return files;
  }

  std::optional<Json> Answer(const std::string& command, const DapFields& arguments) override {
    if (command == "initialize") {
      std::optional<Json> capabilities = DebugAdapter::Answer(command, arguments);
      (*capabilities)["supportsTerminateRequest"] = true;
      (*capabilities)["supportsCancelRequest"] = true;
      return capabilities;
    }
    if (command == "evaluate" && !is_paused() &&
        arguments.Get<std::string>("context", "") == "repl") {
      return TakeConsoleLine(arguments.Require<std::string>("expression"));
    }
    if (command == "launch" || command == "attach") {
      if (session_) throw std::invalid_argument("there has been a launch or an attach already");
      command == "launch" ? Launch(arguments) : Attach(arguments);
    } else if (command == "configurationDone") {
      is_configured_ = true;
    } else if (command == "terminate") {
      ends_with_request_ = true;
      running_ ? running_->Interrupt() : Notify("terminated");
    } else if (command == "disconnect") {
      is_done_ = true;
    } else if (command == "cancel") {
      if (asker_ && Names(message(), *asker_)) running_->Interrupt();
    } else {
      return DebugAdapter::Answer(command, arguments);
    }
    return std::make_optional(Json::object());
  }

  void Launch(const DapFields& arguments) {
    if (const auto folder = arguments.Get<std::string>("cwd", ""); !folder.empty()) {
      std::error_code error;
      fs::current_path(folder, error);
      if (error) throw std::invalid_argument("cannot enter " + folder + ": " + error.message());
    }
    const std::string program = AbsolutePath(arguments.Require<std::string>("program"));
    const std::string source = util::ReadFile(program);
    const std::optional<std::string> input_file = arguments.Find<std::string>("stdin");
    const std::string input = input_file ? util::ReadFile(AbsolutePath(*input_file)) : "";
    const std::optional<v1::DebugOptions> debugging = DebuggingIn(arguments);

    InteractiveOptions options = options_;
    options.endpoint.connection = {};
    options.session.clear();
    options.endpoint.limits = options.endpoint.limits.Or({.output_bytes = util::kUnlimited});
    Permissions& permissions = options.endpoint.own_server.permissions;
    if (options.MayBeUsersOwn()) {
      permissions.system = true;
      permissions.readable_directories.clear();
    }
    for (const std::string& folder : arguments.Get<std::vector<std::string>>("libraryPath", {})) {
      permissions.library_path.push_back(AbsolutePath(folder));
    }
    permissions.library_path.push_back(fs::path(program).parent_path());
    permissions.command_line = arguments.Get<std::vector<std::string>>("args", {});
    permissions.command_line.insert(permissions.command_line.begin(), program);
    // No other thread exists yet, so none can be reading the environment.
    for (const auto& [name, value] : arguments.Get<std::map<std::string, std::string>>("env", {})) {
      setenv(name.c_str(), value.c_str(), 1);
    }
    session_.emplace(options, "debug").Open();

    program_ = program;
    first_request_ = session_->MakeRequest(source, program, 0);
    first_request_->set_input(input);
    first_request_->set_more_input(!input_file);
    if (debugging) *first_request_->mutable_debug() = *debugging;
    ends_with_request_ = true;
  }

  void Attach(const DapFields& arguments) {
    InteractiveOptions options = options_;
    ConnectionOptions& connection = options.endpoint.connection;
    connection.server = arguments.Get("server", connection.server);
    connection.token = arguments.Get("token", connection.token);
    connection.tls = arguments.Get("tls", connection.tls);
    connection.tls_authority = arguments.Get("tlsCa", connection.tls_authority);
    options.session = arguments.Get("session", options.session);
    if (connection.server.empty() || options.session.empty()) {
      throw std::invalid_argument("give the server, as HOST:PORT, and the session");
    }
    util::CheckSessionName(options.session);
    const bool enters_failure = arguments.Get("lastFailure", false);
    const std::optional<std::string> file = arguments.Find<std::string>("program");
    if (enters_failure && file)
      throw std::invalid_argument("give program or lastFailure, not both");
    const std::string program = file ? AbsolutePath(*file) : "";
    const std::string source = file ? util::ReadFile(program) : "";
    const std::optional<v1::DebugOptions> debugging = DebuggingIn(arguments);
    try {
      // A session that is not there is more likely a slip than a wish for an empty one.
      session_.emplace(options, "debug").client().GetStats(options.session);
    } catch (const CallError&) {
      session_.reset();
      throw;
    }
    if (enters_failure) first_request_ = session_->MakeRequestForFailure(0);
    if (!file) return;
    program_ = program;
    first_request_ = session_->MakeRequest(source, program, 0);
    if (debugging) *first_request_->mutable_debug() = *debugging;
  }

  static std::string AbsolutePath(const std::string& path) {
    if (path.empty()) throw std::invalid_argument("a path is empty");
    return fs::absolute(path).lexically_normal().string();
  }

  static std::optional<v1::DebugOptions> DebuggingIn(const DapFields& arguments) {
    if (arguments.Get("noDebug", false)) return std::nullopt;
    v1::DebugOptions options;
    options.set_stop_on_entry(arguments.Get("stopOnEntry", false));
    return options;
  }

  // What is typed in the debug console outside a pause: the program's input, or a new request.
  std::optional<Json> TakeConsoleLine(const std::string& line) {
    if (running_ && !running_->wants_input()) {
      throw std::runtime_error("the program is running; pause it first");
    }
    if (running_) {
      running_->Answer(line == kEndOfInput ? "" : line + '\n');
      return std::make_optional(Json{{"result", ""}, {"variablesReference", 0}});
    }
    // Another client may have used any plainer name in this session.
    const std::string name = "<console " + UniqueName().substr(0, 6) + '>';
    v1::EvaluateRequest request = session().MakeRequest(line, name, 0);
    request.mutable_debug();
    asker_ = std::make_optional(message());
    Start(std::move(request));
    return std::nullopt;
  }

  void Start(v1::EvaluateRequest request) {
    if (request.has_debug()) *request.mutable_debug()->mutable_stops() = Stops();
    running_.emplace(session_->client(), std::move(request), /*has_user=*/true,
                     RunningRequest::Attendant{[this](const v1::Event& event) { Show(event); },
                                               [this] { return WaitInEvaluation(); }});
    Follow(&*running_);
  }

  // False if there was none.
  bool TakeEvent() {
    std::optional<v1::Event> event;
    try {
      event = running_->Next();
    } catch (const std::exception& error) {
      v1::Error& failure = *event.emplace().mutable_outcome()->mutable_error();
      failure.set_message(error.what());
      failure.set_report(std::string("tarry: ") + error.what());
    }
    if (!event) return false;
    Show(*event);
    if (event->has_paused()) ReportPause();
    if (event->has_outcome()) Conclude(event->outcome());
    if (event->has_input_request()) {
      Print("console", "The program waits for input. Type a line here, or " +
                           std::string(kEndOfInput) + " to end it.\n");
    }
    return true;
  }

  void Show(const v1::Event& event) {
    Print("stdout", event.has_display() ? event.display().text() : event.output());
    Print("stderr", event.error_output());
  }

  void Conclude(const v1::Outcome& outcome) {
    Follow(nullptr);
    running_.reset();
    if (const std::optional<Json> asker = std::exchange(asker_, std::nullopt)) {
      std::string values;
      for (const std::string& value : outcome.values())
        values += (values.empty() ? "" : "\n") + value;
      outcome.has_error() ? Refuse(*asker, outcome.error().message())
                          : Respond(*asker, {{"result", values}, {"variablesReference", 0}});
    } else if (outcome.has_error() && !outcome.has_exit_code()) {
      const std::string& report = outcome.error().report();
      Print("stderr", report.ends_with('\n') ? report : report + '\n');
    } else if (!ends_with_request_) {
      for (const std::string& value : outcome.values()) Print("console", value + '\n');
    }
    if (!ends_with_request_) return;
    const int usual_code = outcome.has_error() ? kEvaluationFailed : kSuccess;
    Notify("exited", {{"exitCode", outcome.has_exit_code() ? outcome.exit_code() : usual_code}});
    Notify("terminated");
  }

  // Puts the messages that have come in the inbox. It returns when the request has an event, too.
  void Wait(bool may_block) {
    std::array<pollfd, 3> sources = {{
        {.fd = signals_.descriptor(), .events = POLLIN},
        {.fd = is_input_closed_ ? -1 : STDIN_FILENO, .events = POLLIN},
        {.fd = running_ ? running_->descriptor() : -1, .events = POLLIN},
    }};
    poll(sources.data(), sources.size(), may_block ? -1 : 0);
    if (sources[0].revents != 0 && signals_.Wait()) is_done_ = true;
    if (sources[1].revents == 0) return;
    const std::string bytes = util::ReadSome(STDIN_FILENO);
    is_input_closed_ = bytes.empty();
    reader_.Add(bytes);
    while (const std::optional<std::string> text = reader_.Next()) {
      try {
        inbox_.push_back(ParseMessage(*text));
      } catch (const std::exception& error) {
        Refuse(Json(), std::string("a message is not JSON: ") + error.what());
      }
    }
  }

  // The messages that come during an evaluation wait for its end, so some must bring that about.
  bool WaitInEvaluation() {
    const auto ends_request = [](const Json& next) {
      return IsCommand(next, "disconnect") || IsCommand(next, "terminate");
    };
    if (is_done_ || is_input_closed_ || std::ranges::any_of(inbox_, ends_request)) {
      running_->Interrupt();
    }
    Wait(/*may_block=*/true);
    return std::ranges::none_of(inbox_, [this](const Json& next) {
      return IsCommand(next, "pause") || (IsCommand(next, "cancel") && Names(next, message()));
    });
  }

  // Whether a cancel request is for this other request.
  static bool Names(const Json& cancel, const Json& request) {
    return cancel.contains("arguments") && cancel["arguments"].contains("requestId") &&
           request.contains("seq") && cancel["arguments"]["requestId"] == request["seq"];
  }

  const InteractiveOptions options_;
  const StopSignals signals_{SIGHUP};
  MessageReader reader_;
  std::deque<Json> inbox_;
  bool is_input_closed_ = false;
  bool is_done_ = false;
  std::optional<InteractiveSession> session_;
  std::string program_;  // Its path, which is also the server's name for it.
  // It waits until the client has set its breakpoints.
  std::optional<v1::EvaluateRequest> first_request_;
  bool is_configured_ = false;
  std::optional<RunningRequest> running_;
  std::optional<Json> asker_;  // The evaluate message that started the request, if one did.
  bool ends_with_request_ = false;
};

}  // namespace

int RunDebugAdapter(const Arguments& arguments) {
  InteractiveOptions options;
  Flags flags(
      "debug",
      "Speaks the Debug Adapter Protocol on standard input and output, for an editor that\n"
      "starts it. The editor's `launch` runs a program here, with your files as `run` does.\n"
      "Its `attach` works in a session on a server, and the flags give the defaults for that.\n"
      "To debug in a terminal, use ,debug in `tarry repl`.",
      "  tarry debug\n"
      "  tarry debug --server 127.0.0.1:7455 --session work");
  ParseInteractive(flags, arguments, options);
  std::signal(SIGPIPE, SIG_IGN);
  EditorAdapter(std::move(options)).Run();
  return kSuccess;
}

}  // namespace tarry::cli
