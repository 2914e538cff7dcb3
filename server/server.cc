#include "server/server.h"

#include <utility>

#include "server/api/handlers.h"
#include "server/grpc/listener.h"
#include "server/http/listener.h"
#include "server/http/metrics_listener.h"
#include "server/sessions/registry.h"
#include "server/sessions/server_context.h"
#include "server/telemetry/metrics.h"
#include "server/telemetry/server_statistics.h"
#include "util/version.h"

namespace tarry {

using util::Address;

// The layers, from the bottom up. Each uses only those before it.
struct Server::Parts {
  explicit Parts(const ServerSettings& settings) : context(settings) {}

  server::ServerContext context;
  server::SessionRegistry sessions{context};
  server::Handlers handlers{context, sessions};
  std::optional<server::http::MetricsListener> metrics;
  std::optional<server::GrpcListener> grpc;
  std::optional<server::http::Listener> http;
  bool stopped = false;
};

Server::Server(const ServerSettings& settings) {
  server::CheckExposure(settings);
  parts_ = std::make_unique<Parts>(settings);
  server::ServerContext& context = parts_->context;
  if (!settings.metrics.empty()) {
    parts_->metrics.emplace(settings.metrics,
                            [&context] { return server::MetricsText(context.Statistics()); });
  }
  if (!settings.http.empty()) parts_->http.emplace(context, parts_->handlers);
  const std::optional<Address>& address =
      parts_->grpc.emplace(settings, parts_->handlers).address();
  if (!address) return;
  context.log.Write(LogLevel::kInfo, "server started",
                    {{"version", util::kVersion},
                     {"address", address->ToString()},
                     {"tls", settings.tls_key.empty() ? "off" : "on"},
                     {"tokens", settings.tokens.empty() ? "off" : "on"},
                     {"lease", parts_->sessions.server_id()}});
}

Server::~Server() { Stop(); }

std::size_t Server::Stop() {
  if (std::exchange(parts_->stopped, true)) return 0;
  Drain();
  const std::size_t unsaved = parts_->sessions.Stop();
  parts_->http.reset();
  parts_->grpc->Stop();
  parts_->context.scheduler.Stop();
  parts_->context.log.Write(LogLevel::kInfo, "server stopped");
  return unsaved;
}

std::optional<Address> Server::grpc_address() const { return parts_->grpc->address(); }

std::optional<Address> Server::http_address() const {
  return parts_->http ? std::optional(parts_->http->address()) : std::nullopt;
}

std::optional<Address> Server::metrics_address() const {
  return parts_->metrics ? std::optional(parts_->metrics->address()) : std::nullopt;
}

std::shared_ptr<grpc::Channel> Server::InProcessChannel() {
  return parts_->grpc->InProcessChannel();
}

void Server::Drain() {
  parts_->sessions.Drain();
  parts_->grpc->FailHealthChecks();
  if (parts_->http) parts_->http->FailHealthChecks();
}

bool Server::HasRequests() const { return parts_->context.accounts.requests() > 0; }

}  // namespace tarry
