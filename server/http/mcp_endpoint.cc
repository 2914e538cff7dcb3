#include "server/http/mcp_endpoint.h"

#include <openssl/evp.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "server/http/responses.h"
#include "util/names.h"
#include "util/text.h"

namespace tarry::server::http {
namespace {

constexpr std::string_view kSessionPrefix = "mcp-";
constexpr std::size_t kMostEndedSessions = 1024;

// Makes a tool's calls with the token of the request that brought it.
class RequestCaller final : public Caller {
 public:
  RequestCaller(Handlers& handlers, const Exchange& exchange)
      : handlers_(handlers),
        loop_(exchange.loop()),
        sender_{std::string(exchange.head().Header("authorization")), "", exchange.peer()} {}

  void Start(std::unique_ptr<Message> request, CallObserver observer) override {
    LocalCall::Make(handlers_, loop_, sender_, std::move(request), std::move(observer))->Start();
  }

 private:
  Handlers& handlers_;
  const std::shared_ptr<EventLoop> loop_;
  const LocalCall::Sender sender_;
};

// How a header carries a value that is not plain ASCII.
std::string InBase64(std::string_view value) {
  std::vector<unsigned char> encoded(4 * (value.size() / 3 + 1) + 1);
  const int size =
      EVP_EncodeBlock(encoded.data(), reinterpret_cast<const unsigned char*>(value.data()),
                      static_cast<int>(value.size()));
  return "=?base64?" + std::string(encoded.begin(), encoded.begin() + size) + "?=";
}

void CheckHeader(const RequestHead& head, const std::string& name, const std::string& value) {
  const std::string_view sent = head.Header(name);
  if (sent == value || (name == "mcp-name" && sent == InBase64(value))) return;
  throw mcp::Error{mcp::kHeaderMismatch,
                   "the " + name + " header must be " + value + ", as in the body"};
}

// A proxy may have acted on the headers, so they must say what the body says.
void CheckHeaders(const RequestHead& head, const mcp::Request& request) {
  const std::string_view version = head.Header("mcp-protocol-version");
  if (!request.is_stateless()) {
    if (!version.empty()) mcp::CheckVersion(version);
    if (version != mcp::kStatelessVersion || request.is_notification()) return;
    throw mcp::MissingMetadata();
  }
  CheckHeader(head, "mcp-protocol-version", request.version);
  mcp::CheckVersion(request.version);
  CheckHeader(head, "mcp-method", request.method);
  if (request.method == "tools/call") CheckHeader(head, "mcp-name", request.ToolName());
}

}  // namespace

void McpEndpoint::Serve(const std::shared_ptr<Exchange>& exchange, const Account& account,
                        std::string_view body) {
  const RequestHead& head = exchange->head();
  const std::string scope =
      account.folder + '\n' + std::string(head.Header("mcp-session-id")) + '\n';
  if (head.method == "DELETE") return EndSession(exchange, scope);
  mcp::Request request;
  bool is_well_formed = false;
  try {
    request.Read(body);
    CheckHeaders(head, request);
    is_well_formed = true;
    Answer(exchange, request, scope);
  } catch (const mcp::Error& error) {
    // Older clients take any other status for a failure of the transport.
    unsigned status = is_well_formed && !request.is_stateless() ? 200 : 400;
    if (request.is_stateless() && error.code == mcp::kMethodNotFound) status = 404;
    SendJson(*exchange, status, request.ErrorResponse(error));
  }
}

void McpEndpoint::Answer(const std::shared_ptr<Exchange>& exchange, const mcp::Request& request,
                         const std::string& scope) {
  const RequestHead& head = exchange->head();
  const bool begins = !request.is_stateless() && request.method == "initialize";
  const std::string_view mcp_session =
      request.is_stateless() || begins ? "" : head.Header("mcp-session-id");
  if (!mcp_session.empty()) CheckSession(head, scope);
  if (request.is_notification()) {
    if (const auto id = request.CancelledId()) Cancel(scope + *id);
    return exchange->Respond(202, "", "");
  }
  if (request.method != "tools/call") {
    std::string response = mcp::Answer(request);
    if (begins) {
      exchange->AddHeader("Mcp-Session-Id", std::string(kSessionPrefix) + util::RandomName(16));
    }
    return SendJson(*exchange, 200, std::move(response));
  }

  mcp::ToolDefaults defaults;
  if (!mcp_session.empty()) defaults.session = mcp_session;
  if (const auto named = head.Header("tarry-session"); !named.empty()) defaults.session = named;
  const std::shared_ptr<mcp::ToolCall> call = mcp::MakeToolCall(request, defaults);
  const std::string key = scope + request.id;
  const auto cancelled = std::make_shared<bool>(false);  // For the exchange's loop alone.
  if (mcp_session.empty()) {
    exchange->OnDisconnect([call] { call->Cancel(); });
  } else {
    const Action cancel = [call, cancelled] {
      *cancelled = true;
      call->Cancel();
    };
    const util::MutexLock lock(mutex_);
    cancellers_[key] = [cancel, loop = exchange->loop()] { loop->Post(cancel); };
  }
  call->Start(std::make_shared<RequestCaller>(handlers_, *exchange),
              [this, exchange, key, cancelled](std::string response) {
                // A client forgets a call that it cancels, so that gets a stream with no message.
                *cancelled ? exchange->Respond(200, kEventStream, "")
                           : SendJson(*exchange, 200, std::move(response));
                const util::MutexLock lock(mutex_);
                cancellers_.erase(key);
              });
}

void McpEndpoint::CheckSession(const RequestHead& head, const std::string& scope) {
  const std::string_view id = head.Header("mcp-session-id");
  const util::MutexLock lock(mutex_);
  if (id.starts_with(kSessionPrefix) && util::IsSessionName(id) &&
      std::ranges::find(ended_scopes_, scope) == ended_scopes_.end()) {
    return;
  }
  throw Error{404, "not_found", "there is no such MCP session: begin another with initialize"};
}

void McpEndpoint::EndSession(const std::shared_ptr<Exchange>& exchange, const std::string& scope) {
  auto close = std::make_unique<v1::CloseSessionRequest>();
  close->set_session(std::string(exchange->head().Header("mcp-session-id")));
  if (close->session().empty()) {
    exchange->AddHeader("Allow", "POST, OPTIONS");
    throw Error{405, "method_not_allowed", "DELETE needs an Mcp-Session-Id header"};
  }
  CheckSession(exchange->head(), scope);
  {
    const util::MutexLock lock(mutex_);
    if (ended_scopes_.size() == kMostEndedSessions) ended_scopes_.pop_front();
    ended_scopes_.push_back(scope);
  }
  const auto answer = [exchange](const std::optional<Refusal>& refusal) {
    // Its Scheme session is made at first use, so there may be none.
    if (!refusal || refusal->reason == Refusal::kNotFound) return SendJson(*exchange, 200, "{}");
    SendError(*exchange, ToError(*refusal));
  };
  RequestCaller(handlers_, *exchange)
      .Start(std::move(close),
             {.response = [](Message&, const Action& next) { next(); }, .ended = answer});
}

void McpEndpoint::Cancel(const std::string& key) {
  const util::MutexLock lock(mutex_);
  if (const auto found = cancellers_.find(key); found != cancellers_.end()) found->second();
}

}  // namespace tarry::server::http
