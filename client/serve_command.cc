#include "client/serve_command.h"

#include <malloc.h>
#include <unistd.h>

#include <csignal>

#include "client/signals.h"
#include "server/files.h"
#include "server/server.h"

namespace tarry {
namespace {

// Left to itself, glibc comes to grow blocks of up to 32 MB by copying, which nothing can
// interrupt.
void TuneMalloc() {
  mallopt(M_MMAP_THRESHOLD, 2 << 20);
  mallopt(M_TRIM_THRESHOLD, 8 << 20);
}

}  // namespace

ExitCode Serve(const ServerSettings& settings) {
  const StopSignals signals;
  // Losing the reader of the log is no reason to lose the sessions.
  std::signal(SIGPIPE, SIG_IGN);
  TuneMalloc();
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
