#include "cli/nrepl/nrepl_command.h"

#include <poll.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>

#include "cli/common/signals.h"
#include "cli/interactive/interactive_session.h"
#include "server/nrepl/listener.h"
#include "util/address.h"
#include "util/files.h"

namespace tarry::cli {
namespace {

void AwaitStop(const StopSignals& signals, bool supervised) {
  std::array<pollfd, 2> watched = {{{.fd = signals.descriptor(), .events = POLLIN},
                                    {.fd = supervised ? STDIN_FILENO : -1, .events = POLLIN}}};
  while (true) {
    if (poll(watched.data(), watched.size(), -1) <= 0) continue;
    if (watched[0].revents != 0 || util::ReadSome(STDIN_FILENO).empty()) return;
  }
}

}  // namespace

int ServeNrepl(const Arguments& arguments) {
  InteractiveOptions options;
  server::ServerSettings settings;
  settings.nrepl = "127.0.0.1:0";
  std::string port_file;
  bool supervised = false;
  Flags flags(
      "nrepl",
      "Serves nREPL on loopback, to your own editors and to no other user. With --server it\n"
      "is a bridge, which adds the token and TLS that editors cannot. Without, it starts a\n"
      "server inside this process, and uses your files as `repl` does.",
      "  tarry nrepl --port-file .nrepl-port\n"
      "  TARRY_TOKEN=... tarry nrepl --server tarry.example.org:7455 --tls --session work");
  flags.Text("--listen", "HOST:PORT", settings.nrepl, "On loopback [a free port]");
  flags.Text("--port-file", "FILE", port_file, "Keep the port in FILE, where editors look for it");
  flags.Switch("--supervised", supervised, "Also stop when standard input ends");
  ParseInteractive(flags, arguments, options);
  if (!util::Address::Parse(settings.nrepl).IsLoopback()) {
    flags.Fail("--listen must be on loopback, since nREPL has no authentication of its own");
  }
  if (options.MayBeUsersOwn()) options.MakeUsersOwn();

  const StopSignals signals{SIGHUP};
  std::signal(SIGPIPE, SIG_IGN);
  Endpoint endpoint(options.endpoint);
  // So a wrong address, certificate or token is reported here, and not inside the editor.
  endpoint.client().CheckComplete("");
  if (!options.session.empty()) endpoint.client().CreateSession(options.session);
  const server::nrepl::Listener listener(
      settings, endpoint.OpenChannel(options.endpoint.connection),
      server::nrepl::Bridge{.token = options.endpoint.connection.token,
                            .session = options.session,
                            .limits = options.endpoint.limits,
                            .atomic = options.atomic});
  const util::Address& address = listener.address();
  if (!port_file.empty() && !(std::ofstream(port_file) << address.port << std::flush)) {
    throw std::runtime_error("cannot write " + port_file);
  }
  // Editors that start a server look for these words.
  util::WriteAll(STDOUT_FILENO, "nREPL server started on port " + std::to_string(address.port) +
                                    " on host " + address.host + " - nrepl://" +
                                    address.ToString() + '\n');
  AwaitStop(signals, supervised);
  std::error_code ignored;
  if (std::filesystem::is_regular_file(port_file, ignored))
    std::filesystem::remove(port_file, ignored);
  return kSuccess;
}

}  // namespace tarry::cli
