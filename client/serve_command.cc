#include "client/serve_command.h"

#include <unistd.h>

#include <csignal>

#include "client/signals.h"
#include "server/files.h"
#include "server/server.h"

namespace tarry {

ExitCode Serve(const ServerSettings& settings) {
  const StopSignals signals;
  // Losing the reader of the log is no reason to lose the sessions.
  std::signal(SIGPIPE, SIG_IGN);
  Server server(settings);
  std::string ready = "grpc listening on " + server.grpc_address()->ToString() + '\n';
  if (const auto metrics = server.metrics_address()) {
    ready += "metrics listening on " + metrics->ToString() + '\n';
  }
  WriteAll(STDOUT_FILENO, ready);

  signals.Wait();
  server.Drain();
  const Clock::time_point deadline = Clock::now() + settings.grace;
  while (server.HasRequests() && Clock::now() < deadline) {
    if (signals.Wait(std::chrono::milliseconds(10))) break;
  }
  return kSuccess;
}

}  // namespace tarry
