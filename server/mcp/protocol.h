// The messages of the Model Context Protocol, whatever transport carries them. docs/mcp.md is the
// guide.
//
// A request whose `_meta` names a version is served as revision 2026-07-28 says. Any other is
// served as the revisions before it say, which begin with `initialize`. Nothing is kept between
// requests in either case: the state is in Scheme sessions, which tools name.

#ifndef SERVER_MCP_PROTOCOL_H_
#define SERVER_MCP_PROTOCOL_H_

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/api/caller.h"
#include "server/config/limits.h"
#include "util/raw_json.h"

namespace tarry::server::mcp {

inline constexpr std::string_view kStatelessVersion = "2026-07-28";

enum ErrorCode : int {
  kParseError = -32700,
  kInvalidRequest = -32600,
  kMethodNotFound = -32601,
  kInvalidParams = -32602,
  kHeaderMismatch = -32020,
  kUnsupportedVersion = -32022,
};

// A JSON-RPC error, which is thrown. A tool that fails has a result instead, which the model reads.
struct Error {
  ErrorCode code;
  std::string message;
  std::string data = {};  // JSON, if there is any.
};

// Throws Error unless this revision is served.
void CheckVersion(std::string_view version);
Error MissingMetadata();

// A request or a notification.
struct Request {
  // `text` outlives this. Throws Error, with `id` set if it could be read.
  void Read(std::string_view text);

  bool is_notification() const { return id.empty(); }
  bool is_stateless() const { return !version.empty(); }
  // For tools/call. Throws Error.
  std::string ToolName() const;
  // For notifications/cancelled, the id of the request to stop.
  std::optional<std::string> CancelledId() const;

  std::string Response(util::JsonObject result) const;
  std::string ErrorResponse(const Error& error) const;

  std::string id;  // As JSON.
  std::string method = {};
  std::string version = {};
  util::JsonMembers params = {};
};

// The response to any request but tools/call. Throws Error.
std::string Answer(const Request& request);

struct ToolDefaults {
  std::string session = "mcp";
  // For each evaluation. A tool's own `timeout` may shorten this one, but not lengthen it.
  RequestLimits limits = {};
};

// One use of a tool, for one thread alone. Once started, it keeps itself alive until it responds.
class ToolCall {
 public:
  virtual ~ToolCall() = default;

  // The sessions that it uses, so that a transport can keep their calls in order.
  virtual const std::vector<std::string>& sessions() const = 0;
  // `respond` is called once, perhaps before this returns.
  virtual void Start(std::shared_ptr<Caller> caller, std::function<void(std::string)> respond) = 0;
  // Interrupts its evaluation, if one is in progress. Before Start, it keeps the tool from running.
  // Either way the call still responds.
  virtual void Cancel() = 0;
};

// For tools/call. Throws Error if there is no such tool.
std::shared_ptr<ToolCall> MakeToolCall(const Request& request, const ToolDefaults& defaults);

}  // namespace tarry::server::mcp

#endif  // SERVER_MCP_PROTOCOL_H_
