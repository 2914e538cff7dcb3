// The HTTP door: a port, its connections, and the threads that serve them. docs/http.md is the
// guide.

#ifndef SERVER_HTTP_LISTENER_H_
#define SERVER_HTTP_LISTENER_H_

#include <memory>

#include "util/address.h"

namespace tarry::server {

class Handlers;
struct ServerContext;

namespace http {

class Listener {
 public:
  // Both arguments outlive it. Throws std::invalid_argument if the settings are at fault, and
  // std::runtime_error if it cannot listen.
  Listener(ServerContext& context, Handlers& handlers);
  // Gives clients a moment to read their last responses.
  ~Listener();

  const util::Address& address() const;
  void FailHealthChecks();

 private:
  class Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace http
}  // namespace tarry::server

#endif  // SERVER_HTTP_LISTENER_H_
