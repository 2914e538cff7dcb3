// The port of --metrics. It answers GET /metrics, once for each connection, with no TLS or token.
// The Prometheus library has a server too, but Debian builds that without IPv6.

#ifndef SERVER_HTTP_METRICS_LISTENER_H_
#define SERVER_HTTP_METRICS_LISTENER_H_

#include <functional>
#include <memory>
#include <string>

#include "util/address.h"

namespace tarry::server::http {

class MetricsListener {
 public:
  // Gives the page. Called at each scrape, on the listener's thread.
  using Source = std::function<std::string()>;

  // `address` is HOST:PORT. Throws std::runtime_error if it cannot listen.
  MetricsListener(const std::string& address, Source source);
  ~MetricsListener();

  const util::Address& address() const;

 private:
  class Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace tarry::server::http

#endif  // SERVER_HTTP_METRICS_LISTENER_H_
