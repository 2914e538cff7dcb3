// Serves nREPL, the protocol of Lisp editors. It calls the gRPC service over a channel, and so
// has the same tokens and limits.

#ifndef SERVER_NREPL_LISTENER_H_
#define SERVER_NREPL_LISTENER_H_

#include <memory>
#include <optional>

#include "server/config/settings.h"
#include "server/nrepl/bridge.h"
#include "util/address.h"

namespace grpc {
class Channel;
}

namespace tarry::server::nrepl {

class Listener {
 public:
  // It serves at `settings.nrepl` once this returns, with TLS if the settings have a certificate.
  // Throws std::runtime_error if it cannot listen.
  Listener(const ServerSettings& settings, const std::shared_ptr<grpc::Channel>& channel,
           const std::optional<Bridge>& bridge = std::nullopt);
  // Closes every connection, and waits for their calls to end.
  ~Listener();

  // With the port that was really bound.
  const util::Address& address() const;

 private:
  class Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace tarry::server::nrepl

#endif  // SERVER_NREPL_LISTENER_H_
