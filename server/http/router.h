// Takes a request from its head to a call of the Handlers. The site, the route, the token and the
// content type are all checked before any of the body is read, so a stranger can fill no buffer.

#ifndef SERVER_HTTP_ROUTER_H_
#define SERVER_HTTP_ROUTER_H_

#include <atomic>
#include <memory>
#include <string>

#include "server/http/exchange.h"
#include "server/http/mcp_endpoint.h"
#include "server/http/site_policy.h"
#include "server/http/syntax.h"

namespace tarry::server {

struct Account;
struct ServerContext;

namespace http {

struct Route;

// Thread-safe.
class Router {
 public:
  // Both arguments outlive it. Throws std::invalid_argument if the settings are at fault.
  Router(ServerContext& context, Handlers& handlers);

  // Sees to it that the request is answered.
  void Serve(const std::shared_ptr<Exchange>& exchange);
  // Answers with the error, which it counts and logs as the Handlers do their refusals.
  void Reject(Exchange& exchange, const Error& error);
  void FailHealthChecks() { stopping_ = true; }

 private:
  struct Request {
    std::shared_ptr<Exchange> exchange;
    const Route* route = nullptr;
    Parameters in_path = {};
    Parameters in_query = {};
    Account* account = nullptr;
  };

  // Calls `step`, and rejects the request if that throws an Error or a Refusal.
  template <typename Step>
  void Try(Exchange& exchange, const Step& step);
  // False if the request has been answered instead.
  static bool FindRoute(Request& request);
  void ReadJsonBody(Request request);
  void Dispatch(const Request& request, std::string_view body);
  void StartCall(const Request& request, std::string_view body);

  ServerContext& context_;
  Handlers& handlers_;
  const SitePolicy sites_;
  McpEndpoint mcp_;
  std::atomic<bool> stopping_ = false;
};

}  // namespace http
}  // namespace tarry::server

#endif  // SERVER_HTTP_ROUTER_H_
