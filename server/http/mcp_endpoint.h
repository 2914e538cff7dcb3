// MCP's Streamable HTTP transport, at /mcp. Each response is one JSON object.
//
// Since revision 2026-07-28 each request stands alone: its headers repeat parts of its body, and to
// hang up is to cancel it. Before that, `initialize` begins an MCP session, and a notification
// cancels. The id of such a session is just the name of its default Scheme session, so any server
// behind a proxy can take its requests.

#ifndef SERVER_HTTP_MCP_ENDPOINT_H_
#define SERVER_HTTP_MCP_ENDPOINT_H_

#include <deque>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "server/http/exchange.h"
#include "server/mcp/protocol.h"
#include "server/sessions/accounts.h"
#include "util/mutex.h"

namespace tarry::server::http {

// Thread-safe.
class McpEndpoint {
 public:
  explicit McpEndpoint(Handlers& handlers) : handlers_(handlers) {}

  // Answers a POST or a DELETE, whose token has been checked. Throws Error.
  void Serve(const std::shared_ptr<Exchange>& exchange, const Account& account,
             std::string_view body);

 private:
  // `scope` is the account and the MCP session. The ids of requests are unique within it.
  void Answer(const std::shared_ptr<Exchange>& exchange, const mcp::Request& request,
              const std::string& scope);
  void CheckSession(const RequestHead& head, const std::string& scope);
  void EndSession(const std::shared_ptr<Exchange>& exchange, const std::string& scope);
  void Cancel(const std::string& key);

  Handlers& handlers_;
  util::Mutex mutex_;
  // How to cancel each tool call that is in progress in an MCP session, by scope and id.
  std::map<std::string, Action> cancellers_ TARRY_GUARDED_BY(mutex_);
  std::deque<std::string> ended_scopes_ TARRY_GUARDED_BY(mutex_);  // The most recent.
};

}  // namespace tarry::server::http

#endif  // SERVER_HTTP_MCP_ENDPOINT_H_
