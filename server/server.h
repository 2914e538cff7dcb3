// A whole server: the engine, its sessions and its listeners.
//
// Each folder is a layer, and uses only those below it:
//
//   grpc/  http/  nrepl/   The protocols
//   mcp/                   The Model Context Protocol, which http/ and `tarry mcp` carry
//   api/  sockets/         What each call does, whichever protocol brought it; opening a port
//   sessions/              The registry; each session's queue, events and saving; accounts
//   storage/  telemetry/   The state folder and leases; the log and the metrics
//   scheduler/  config/    Workers and timers; the operator's settings

#ifndef SERVER_SERVER_H_
#define SERVER_SERVER_H_

#include <cstddef>
#include <memory>
#include <optional>

#include "server/config/settings.h"
#include "util/address.h"

namespace grpc {
class Channel;
}

namespace tarry {

// What a program needs in order to configure a Server.
using server::LogFormat;
using server::LogLevel;
using server::RequestLimits;
using server::ServerSettings;

class Server {
 public:
  // It serves once this returns. Throws std::invalid_argument if the settings are at fault, and
  // std::runtime_error if it cannot listen.
  explicit Server(const ServerSettings& settings);
  // Calls Stop, if nobody has.
  ~Server();

  // With the ports that were really bound.
  std::optional<util::Address> grpc_address() const;
  std::optional<util::Address> http_address() const;
  std::optional<util::Address> metrics_address() const;
  // Reaches the service with no socket.
  std::shared_ptr<grpc::Channel> InProcessChannel();

  // Fails health checks, and refuses new sessions and requests. Those in progress go on. With a
  // state folder, each session is saved and released once it is idle.
  void Drain();
  bool HasRequests() const;
  // Interrupts what still runs, delivers the outcomes, and saves or closes every session. Returns
  // how many should have been saved and could not be.
  std::size_t Stop();

 private:
  struct Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace tarry

#endif  // SERVER_SERVER_H_
