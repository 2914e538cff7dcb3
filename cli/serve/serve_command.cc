#include "cli/serve/serve_command.h"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <optional>
#include <stdexcept>
#include <thread>

#include "cli/common/common_flags.h"
#include "cli/common/signals.h"
#include "server/confinement/confinement.h"
#include "server/nrepl/listener.h"
#include "server/server.h"
#include "util/address.h"
#include "util/files.h"

namespace tarry::cli {
namespace {

using util::Clock;
using util::Unit;

// Left to itself, glibc comes to grow blocks of up to 32 MB by copying, which nothing can
// interrupt.
void TuneMalloc() {
  mallopt(M_MMAP_THRESHOLD, 2 << 20);
  mallopt(M_TRIM_THRESHOLD, 8 << 20);
}

// The usual limit is 1,024, which connections alone could use up. Then no session could be saved.
void AllowManyDescriptors() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

// A pipe ends when the process at its other end does, however that dies.
void StopAtEndOfInput() {
  std::thread([] {
    while (!util::ReadSome(STDIN_FILENO).empty()) continue;
    kill(getpid(), SIGTERM);
  }).detach();
}

void AddHttp(Flags& flags, ServerSettings& settings) {
  flags.StartGroup("HTTP");
  flags
      .Value("--allow-origin", "ORIGIN",
             "Let the pages of a site, such as https://example.com, call",
             [&settings](const std::string& origin) { settings.allowed_origins.push_back(origin); })
      .Repeated();
  flags
      .Value("--allow-host", "NAME", "Without --tokens, also answer to this name",
             [&settings](const std::string& host) { settings.allowed_hosts.push_back(host); })
      .Repeated();
  flags.Quantity("--http-connections", settings.http_connections, Unit::kCount, "Open connections");
  flags.Quantity("--http-body", settings.http_body_bytes, Unit::kBytes, "A request's JSON");
  flags.Time("--http-timeout", settings.http_timeout, "To send the headers, or 16K of a body");
  flags.Time("--http-idle", settings.http_idle, "Close a connection that is unused or unread");
}

void AddServerLimits(Flags& flags, ServerSettings& settings) {
  flags.StartGroup("Limits of a request");
  for (const server::LimitKind& kind : server::kLimitKinds) {
    const std::string flag(kind.flag);
    flags.Quantity("--" + flag, settings.defaults.*kind.field, kind.unit,
                   Flags::WithDefault(kind.description, kind.standard, kind.unit));
    flags.Quantity("--max-" + flag, settings.ceilings.*kind.field, kind.unit,
                   Flags::WithDefault("The most that a request may ask", kind.ceiling, kind.unit));
  }
  flags.Quantity("--source", settings.source_bytes, Unit::kBytes, "Source, or unread input",
                 512 << 20);
  flags.StartGroup("Limits of the server");
  flags.Quantity("--sessions", settings.sessions, Unit::kCount, "Open sessions");
  flags.Quantity("--requests", settings.requests, Unit::kCount, "Requests in progress or queued");
  flags.Quantity("--queue", settings.session_queue, Unit::kCount, "Requests queued in one session");
  flags.Count("--history", settings.history_requests, "Requests that a session can undo");
  flags.Quantity("--token-sessions", settings.token_sessions, Unit::kCount, "Sessions of a token");
  flags.Quantity("--token-requests", settings.token_requests, Unit::kCount, "Requests of a token");
  flags.Quantity("--token-memory", settings.token_memory_bytes, Unit::kBytes,
                 "Memory of a token's sessions");
  flags.Quantity("--buffers", settings.buffer_bytes, Unit::kBytes,
                 "Source, input and events held for a token");
  flags.Quantity("--replay", settings.replay_bytes, Unit::kBytes, "Events kept for a reconnect");
  flags.Time("--replay-time", settings.replay_time, "Drop them after this long idle");
  flags.Time("--idle", settings.idle, "Close or save a session after this long idle");
  flags.Time("--idle-collect", settings.idle_collect, "Collect a session after this long idle");
}

// What concerns the whole process, and so is no setting of a Server.
struct ProcessOptions {
  bool supervised = false;
  bool unconfined = false;
};

ServerSettings ParseServe(const Arguments& arguments, ProcessOptions& process) {
  ServerSettings settings{.listen = std::string(util::kDefaultAddress)};
  Flags flags("serve",
              "Serves Scheme sessions over gRPC and HTTP, until SIGTERM or SIGINT. Port 0 picks a "
              "free port.",
              "  tarry serve\n"
              "  tarry serve --http 127.0.0.1:7456\n"
              "  tarry serve --workers 4 --heap 8G --metrics 127.0.0.1:9455\n"
              "  tarry serve --listen 0.0.0.0:7455 --tls-cert cert.pem --tls-key key.pem "
              "--tokens tokens");
  flags.ConfigFile("Take options from lines like: timeout = \"10s\"");
  flags.Text("--listen", "HOST:PORT", settings.listen, "For gRPC [" + settings.listen + ']');
  flags.Text("--http", "HOST:PORT", settings.http, "For JSON over HTTP, and MCP at /mcp");
  flags.Text("--nrepl", "HOST:PORT", settings.nrepl, "For editors that speak nREPL");
  flags.Text("--metrics", "HOST:PORT", settings.metrics, "For Prometheus, at /metrics");
  flags.Quantity("--workers", settings.workers, Unit::kCount,
                 "Threads that run requests [one for each core]", kMaxThreads);
  flags.Time("--slice", settings.slice, "How long a request runs while others wait");
  flags.Time("--heartbeat", settings.heartbeat, "Between heartbeats on a stream");
  flags.Time("--grace", settings.grace,
             "How long requests may go on after SIGTERM, or in a hand-over");
  flags.Switch("--supervised", process.supervised, "Also stop when standard input ends");
  flags.Choice("--log-level", settings.log_level, {"debug", "info", "warning", "off"}, "[info]");
  flags.Choice("--log-format", settings.log_format, {"text", "json"}, "[text]");
  flags.StartGroup("Saved sessions");
  flags.Text("--state-dir", "DIR", settings.state_directory,
             "Keep sessions in DIR, which servers may share");
  flags.Time("--save-after", settings.save_after, "Save a session this long after it changes");
  flags.Time("--lease", settings.lease, "Others may take our sessions if we hang this long");
  flags.StartGroup("Security");
  flags.Text("--tls-cert", "FILE", settings.tls_certificate, "The certificate chain, as PEM");
  flags.Text("--tls-key", "FILE", settings.tls_key, "Its private key, as PEM");
  flags.Text("--tokens", "FILE", settings.tokens, "Bearer tokens, one to a line");
  flags.Switch("--insecure", settings.insecure, "Listen beyond loopback without TLS and tokens");
  flags.Switch("--unconfined", process.unconfined,
               "Do not restrict the process with seccomp and Landlock");
  AddSandbox(flags, settings.session.permissions);
  AddHttp(flags, settings);
  AddServerLimits(flags, settings);
  AddEngine(flags, settings.engine, settings.session);
  flags.Parse(arguments);
  if (settings.listen.empty()) flags.Fail("--listen needs HOST:PORT");
  LetLibrariesBeRead(settings.session.permissions);
  return settings;
}

}  // namespace

int Serve(const Arguments& arguments) {
  ProcessOptions process;
  const ServerSettings settings = ParseServe(arguments, process);
  std::optional<server::Confinement> confinement;
  if (!process.unconfined) confinement.emplace(settings);  // Before any thread starts.
  const StopSignals signals;
  if (process.supervised) StopAtEndOfInput();
  // Losing the reader of the log is no reason to lose the sessions, nor is an image too large.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  TuneMalloc();
  AllowManyDescriptors();
  Server server(settings);
  std::string ready = "grpc listening on " + server.grpc_address()->ToString() + '\n';
  if (const auto http = server.http_address()) {
    ready += "http listening on " + http->ToString() + '\n';
  }
  std::optional<server::nrepl::Listener> editors;
  if (!settings.nrepl.empty()) {
    editors.emplace(settings, server.InProcessChannel());
    ready += "nrepl listening on " + editors->address().ToString() + '\n';
  }
  if (const auto metrics = server.metrics_address()) {
    ready += "metrics listening on " + metrics->ToString() + '\n';
  }
  if (confinement) confinement->Finish();
  util::WriteAll(STDOUT_FILENO, ready);

  signals.Wait();
  server.Drain();
  const Clock::time_point deadline = Clock::now() + settings.grace;
  while (server.HasRequests() && Clock::now() < deadline) {
    if (signals.Wait(std::chrono::milliseconds(10))) break;
  }
  if (const std::size_t unsaved = server.Stop()) {
    throw std::runtime_error("the last changes to " + std::to_string(unsaved) +
                             " session(s) could not be saved");
  }
  return kSuccess;
}

}  // namespace tarry::cli
