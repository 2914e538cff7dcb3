// Runs the gRPC service: its port, TLS, health checks and reflection.

#ifndef SERVER_GRPC_LISTENER_H_
#define SERVER_GRPC_LISTENER_H_

#include <memory>
#include <optional>

#include "util/address.h"

namespace grpc {
class Channel;
class Server;
}  // namespace grpc

namespace tarry::server {

class Handlers;
class HealthService;
class Pollers;
class RpcService;
struct ServerSettings;

class GrpcListener {
 public:
  // It serves once this returns: at `settings.listen` or, if that is empty, only in this process.
  // Throws std::runtime_error if it cannot listen. `handlers` outlives it.
  GrpcListener(const ServerSettings& settings, Handlers& handlers);
  ~GrpcListener();

  // With the port that was really bound.
  const std::optional<util::Address>& address() const { return address_; }
  std::shared_ptr<grpc::Channel> InProcessChannel();

  // Tells proxies to send no more calls. Those that come are still answered.
  void FailHealthChecks();
  // Gives clients a moment to read their last events, and then cancels the calls that are left.
  void Stop();

 private:
  const std::unique_ptr<RpcService> service_;
  const std::unique_ptr<HealthService> health_;
  std::optional<util::Address> address_;
  std::unique_ptr<grpc::Server> server_;
  std::unique_ptr<Pollers> pollers_;  // Null once it has stopped.
};

}  // namespace tarry::server

#endif  // SERVER_GRPC_LISTENER_H_
