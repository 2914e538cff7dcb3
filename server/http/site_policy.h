// Keeps web pages from using the server. Any page can send a request to a port on its visitor's
// machine, and can pass for that port's own site by pointing its name there (DNS rebinding).

#ifndef SERVER_HTTP_SITE_POLICY_H_
#define SERVER_HTTP_SITE_POLICY_H_

#include <string>
#include <vector>

#include "server/config/settings.h"
#include "server/http/exchange.h"

namespace tarry::server::http {

// Thread-safe.
class SitePolicy {
 public:
  // Throws std::invalid_argument if --allow-origin or --allow-host is at fault.
  explicit SitePolicy(const ServerSettings& settings);

  // Throws Error, or else adds the CORS headers that an allowed page needs to read the response.
  void Check(Exchange& exchange) const;

 private:
  void CheckHost(const std::string& authority) const;

  const bool has_tokens_;
  std::vector<std::string> origins_;
  std::vector<std::string> hosts_;
};

// Answers an OPTIONS, which a browser sends before a page's request. `methods` are the path's.
void AnswerPreflight(Exchange& exchange, const std::string& methods);

}  // namespace tarry::server::http

#endif  // SERVER_HTTP_SITE_POLICY_H_
