#include "cli/common/endpoint.h"

#include <algorithm>

#include "cli/common/common_flags.h"
#include "server/server.h"

namespace tarry::cli {
namespace {

server::ServerSettings OwnServerSettings(const EndpointOptions& options) {
  server::ServerSettings settings{.workers = 1,
                                  .defaults = options.limits.Or(server::LocalLimits()),
                                  .idle = std::chrono::microseconds(util::kUnlimited),
                                  .log_level = server::LogLevel::kOff};
  settings.session.permissions = options.own_server.permissions;
  if (settings.defaults.memory_bytes > server::LocalLimits().memory_bytes) {
    settings.engine.heap_bytes = settings.defaults.memory_bytes;
  }
  // Its one request may have data on the way in and on the way out.
  settings.buffer_bytes = std::max(settings.buffer_bytes, 4 * options.limits.data_bytes);
  return settings;
}

}  // namespace

void ParseWithEndpoint(Flags& flags, const Arguments& arguments, EndpointOptions& options) {
  AddConnection(flags, options.connection);
  AddLimits(flags, options.limits);
  flags.StartGroup("Without --server");
  Permissions& permissions = options.own_server.permissions;
  AddSandbox(flags, permissions);
  flags.Parse(arguments);
  LetLibrariesBeRead(permissions);
  if (!options.connection.server.empty() && !permissions.readable_directories.empty()) {
    flags.Fail("only the server's operator can give --allow-read or -I");
  }
}

Endpoint::Endpoint(const EndpointOptions& options)
    : server_(options.connection.server.empty()
                  ? std::make_unique<Server>(OwnServerSettings(options))
                  : nullptr),
      client_(is_remote() ? Client(options.connection) : Client(server_->InProcessChannel())) {}

Endpoint::~Endpoint() = default;

}  // namespace tarry::cli
