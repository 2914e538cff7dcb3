#include "cli/mcp/mcp_command.h"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <list>
#include <set>
#include <utility>

#include "cli/common/endpoint.h"
#include "cli/common/signals.h"
#include "cli/mcp/client_caller.h"
#include "server/mcp/protocol.h"
#include "util/files.h"
#include "util/text.h"

namespace tarry::cli {
namespace {

namespace mcp = server::mcp;

constexpr std::size_t kMostLineBytes = 100 << 20;
constexpr std::size_t kMostRunningCalls = 32;
// Input is not read while this many calls are unanswered.
constexpr std::size_t kMostCalls = 1024;
// Once input has ended, calls are interrupted if none has ended for this long. A pipe still gets
// its answers, and a client that has quit leaves no loop running.
constexpr auto kLastCallsTime = std::chrono::seconds(3);

// MCP's stdio transport: one message to a line, each way.
class StdioServer {
 public:
  StdioServer(Client& client, mcp::ToolDefaults defaults)
      : caller_(std::make_shared<ClientCaller>(client)), defaults_(std::move(defaults)) {}

  void Run(const StopSignals& signals) {
    while (!input_ended_ || !calls_.empty() || !caller_->is_idle()) {
      const bool reads = !input_ended_ && calls_.size() < kMostCalls;
      std::array<pollfd, 3> watched = {{{caller_->descriptor(), POLLIN, 0},
                                        {signals.descriptor(), POLLIN, 0},
                                        {reads ? STDIN_FILENO : -1, POLLIN, 0}}};
      poll(watched.data(), watched.size(), input_ended_ ? 100 : -1);
      if (watched[0].revents != 0) caller_->Report();
      if (watched[2].revents != 0) Read();
      const bool signalled = watched[1].revents != 0 && signals.Wait();
      const bool overdue = input_ended_ && util::Clock::now() - last_progress_ > kLastCallsTime;
      if (signalled || overdue || output_failed_) Stop();
      StartCalls();
    }
  }

 private:
  struct PendingCall {
    std::string id;
    std::shared_ptr<mcp::ToolCall> tool;
    bool started = false;
    bool cancelled = false;  // By the client, which then wants no response.
    bool ended = false;
  };

  void Read() {
    std::string piece = util::ReadSome(STDIN_FILENO);
    if (piece.empty()) {
      input_ended_ = true;
      last_progress_ = util::Clock::now();
      piece = "\n";
    }
    for (std::string_view rest = piece; !rest.empty();) {
      const std::size_t end = rest.find('\n');
      if (line_.size() <= kMostLineBytes) line_ += rest.substr(0, end);
      if (end == std::string_view::npos) break;
      rest.remove_prefix(end + 1);
      Handle(std::exchange(line_, {}));
    }
  }

  void Handle(const std::string& line) {
    if (line.find_first_not_of(" \t\r") == std::string::npos) return;
    mcp::Request request;
    try {
      if (line.size() > kMostLineBytes) {
        throw mcp::Error{mcp::kInvalidRequest,
                         "a message may have at most " +
                             util::FormatQuantity(kMostLineBytes, util::Unit::kBytes)};
      }
      request.Read(line);
      if (request.is_notification()) {
        if (const auto id = request.CancelledId()) Cancel(*id);
      } else if (request.method == "tools/call") {
        calls_.push_back({request.id, mcp::MakeToolCall(request, defaults_)});
      } else {
        Send(mcp::Answer(request));
      }
    } catch (const mcp::Error& error) {
      Send(request.ErrorResponse(error));
    }
  }

  // A call waits for the earlier ones that share a session with it, so a client need not wait.
  void StartCalls() {
    std::set<std::string> busy;
    std::size_t running = 0;
    for (PendingCall& call : calls_) {
      const std::vector<std::string>& sessions = call.tool->sessions();
      const bool waits =
          std::ranges::any_of(sessions, [&](auto& each) { return busy.contains(each); });
      if (!call.started && !waits && running < kMostRunningCalls) Start(call);
      if (call.ended) continue;
      busy.insert(sessions.begin(), sessions.end());
      if (call.started) ++running;
    }
    calls_.remove_if([](const PendingCall& call) { return call.ended; });
  }

  void Start(PendingCall& call) {
    call.started = true;
    call.tool->Start(caller_, [this, &call](std::string response) {
      if (!call.cancelled) Send(std::move(response));
      call.ended = true;
      last_progress_ = util::Clock::now();
    });
  }

  void Cancel(const std::string& id) {
    for (PendingCall& call : calls_) {
      if (call.id != id) continue;
      call.cancelled = true;
      call.tool->Cancel();
    }
  }

  void Stop() {
    input_ended_ = true;
    for (const PendingCall& call : calls_) call.tool->Cancel();
  }

  void Send(std::string message) {
    message += '\n';
    if (!util::WriteAll(STDOUT_FILENO, message)) output_failed_ = true;
  }

  const std::shared_ptr<ClientCaller> caller_;
  const mcp::ToolDefaults defaults_;
  std::list<PendingCall> calls_;  // In the order they came.
  std::string line_;
  util::Clock::time_point last_progress_;
  bool input_ended_ = false;
  bool output_failed_ = false;
};

}  // namespace

int ServeMcp(const Arguments& arguments) {
  EndpointOptions options;
  mcp::ToolDefaults defaults;
  Flags flags(
      "mcp",
      "Gives an AI assistant a Scheme sandbox, by serving the Model Context Protocol on\n"
      "standard input and output. Without --server, it starts a server inside this process.",
      "  tarry mcp\n"
      "  tarry mcp --timeout 10s --allow-read ~/data --state-dir ~/.local/state/tarry\n"
      "  tarry mcp --server 127.0.0.1:7455 --session work");
  flags.Text("--session", "NAME", defaults.session,
             "For tools that name no session [" + defaults.session + ']');
  flags.Text("--state-dir", "DIR", options.own_server.state_directory,
             "Keep sessions in DIR from one run to the next");
  ParseWithEndpoint(flags, arguments, options);
  if (!options.connection.server.empty() && !options.own_server.state_directory.empty()) {
    flags.Fail("only the server's operator can give --state-dir");
  }
  util::CheckSessionName(defaults.session);
  defaults.limits = options.limits;
  // The code is not the user's own, so it gets a server's limits.
  options.limits = options.limits.Or(server::StandardLimits());

  const StopSignals signals;
  std::signal(SIGPIPE, SIG_IGN);
  Endpoint endpoint(options);
  StdioServer(endpoint.client(), defaults).Run(signals);
  return kSuccess;
}

}  // namespace tarry::cli
