#include "cli/common/common_flags.h"

#include <algorithm>
#include <iterator>
#include <string>

#include "cli/common/local_run.h"
#include "interpreter/session.h"

namespace tarry::cli {

using util::Unit;

void AddLimits(Flags& flags, server::RequestLimits& limits) {
  flags.StartGroup("Limits");
  for (const server::LimitKind& kind : server::kLimitKinds) {
    flags.Quantity("--" + std::string(kind.flag), limits.*kind.field, kind.unit,
                   std::string(kind.description));
  }
}

void AddEngine(Flags& flags, EngineOptions& engine, SessionOptions& session) {
  flags.StartGroup("Engine");
  flags.Quantity("--heap", engine.heap_bytes, Unit::kBytes,
                 "The whole heap [half of the machine's memory]");
  flags.Quantity("--markers", engine.markers, Unit::kCount,
                 "Threads that share a large mark [one for each core]", kMaxThreads);
  flags.Choice("--allocation", session.allocate_in_heap, {"stack", "heap"},
               "Where objects start [stack]");
  flags.Quantity("--stress", session.stress_period, Unit::kCount,
                 "Evict, collect and verify at one safepoint in N");
  flags.Count("--seed", session.stress_seed, "Chooses those safepoints");
  flags.Switch("--no-optimize", "Skip the optimiser", [&session] { session.optimize = false; });
  flags.Switch("--starve-registers", session.starve_registers,
               "Compile with as few registers as will do");
  flags.Switch("--perf-map", engine.perf_map, "Name compiled procedures for Linux's perf");
}

void AddSandbox(Flags& flags, Permissions& permissions) {
  flags.Directories("--allow-read", permissions.readable_directories,
                    "Let sessions read the files under DIR");
  flags.Directories("-I,--library-path", permissions.library_path,
                    "Let sessions read DIR, and look for libraries there");
}

void LetLibrariesBeRead(Permissions& permissions) {
  std::ranges::copy(permissions.library_path, std::back_inserter(permissions.readable_directories));
  AddLibraryPathOfEnvironment(permissions);
}

void AddConnection(Flags& flags, ConnectionOptions& connection) {
  flags.StartGroup("Connection");
  flags.Text("--server", "HOST:PORT", connection.server, "The server to use")
      .OrFromEnvironment("TARRY_SERVER");
  flags.Text("--token", "TOKEN", connection.token, "Its bearer token")
      .OrFromEnvironment("TARRY_TOKEN");
  flags.Switch("--tls", connection.tls, "Use TLS, trusting the system's authorities");
  flags.Text("--tls-ca", "FILE", connection.tls_authority, "Use TLS, trusting this certificate")
      .OrFromEnvironment("TARRY_TLS_CA");
  flags.Switch("--insecure", connection.insecure, "Send the token beyond loopback without TLS");
}

}  // namespace tarry::cli
