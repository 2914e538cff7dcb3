#include "client/client.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>
#include <sys/random.h>

#include <array>
#include <atomic>
#include <optional>
#include <system_error>
#include <thread>
#include <utility>

#include "proto/tarry.grpc.pb.h"
#include "server/address.h"
#include "server/files.h"
#include "server/grpc_setup.h"
#include "server/refusal.h"
#include "server/text.h"

namespace tarry {
namespace {

using Stub = v1::Evaluator::Stub;

// How long to keep trying once a working connection is lost.
constexpr auto kReconnectTime = std::chrono::seconds(10);
constexpr int kFirstBackoffMilliseconds = 100;
constexpr int kLongestBackoffMilliseconds = 1'000;
constexpr int kKeepAliveMilliseconds = 30'000;

std::shared_ptr<grpc::Channel> Connect(const ConnectionOptions& options) {
  const Address address = Address::Parse(options.server);
  const bool tls = options.tls || !options.tls_authority.empty();
  if (!IsPrintableAscii(options.token)) {
    throw std::invalid_argument("a token must be printable ASCII");
  }
  if (!options.token.empty() && !tls && !address.IsLoopback() && !options.insecure) {
    throw std::invalid_argument("refusing to send a token to " + options.server +
                                " without --tls or --tls-ca (or --insecure)");
  }
  SetUpGrpc();
  grpc::SslCredentialsOptions trust;
  if (!options.tls_authority.empty()) trust.pem_root_certs = ReadFile(options.tls_authority);
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, kFirstBackoffMilliseconds);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, kLongestBackoffMilliseconds);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepAliveMilliseconds);
  // Otherwise its calls could wait behind the output that another client has yet to read.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  if (address.IsLoopback()) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return grpc::CreateCustomChannel(
      "dns:///" + options.server,
      tls ? grpc::SslCredentials(trust) : grpc::InsecureChannelCredentials(), arguments);
}

// Such a name could not go in a header.
void CheckName(const std::string& session) {
  try {
    CheckSessionName(session);
  } catch (const Refusal& refusal) {
    throw std::invalid_argument(refusal.message);
  }
}

template <typename Request>
Request For(const std::string& session) {
  Request request;
  request.set_session(session);
  return request;
}

}  // namespace

bool CallError::IsOverload() const { return code_ == grpc::RESOURCE_EXHAUSTED; }

std::string UniqueName() {
  std::array<unsigned char, 16> bytes;
  if (getentropy(bytes.data(), bytes.size()) != 0) {
    throw std::system_error(errno, std::generic_category(), "getentropy");
  }
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string name;
  for (const unsigned char byte : bytes) name += {kDigits[byte >> 4], kDigits[byte & 15]};
  return name;
}

class Client::Connection {
 public:
  Connection(const std::shared_ptr<grpc::Channel>& channel, ConnectionOptions options)
      : stub_(channel), options_(std::move(options)) {}

  template <typename Request, typename Response>
  Response Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                const Request& request) {
    grpc::ClientContext context;
    if constexpr (requires { request.session(); }) {
      Prepare(context, request.session());
    } else {
      Prepare(context, "");
    }
    Response response;
    const grpc::Status status = (stub_.*method)(&context, request, &response);
    if (!status.ok()) Fail(status);
    connected_ = true;
    return response;
  }

  // Reads a request's events from `position`. If there is a `start`, it is sent, and sent again
  // until an event shows that it has arrived.
  v1::Outcome Follow(const v1::EvaluateRequest* start, v1::AttachRequest position,
                     const EventHandler& handle) {
    const bool resumable = start == nullptr || !start->temporary_session();
    std::optional<Clock::time_point> give_up;
    while (true) {
      grpc::ClientContext context;
      Prepare(context, position.session());
      const auto events =
          start != nullptr ? stub_.Evaluate(&context, *start) : stub_.Attach(&context, position);
      std::optional<v1::Outcome> outcome;
      for (v1::Event event; !outcome && events->Read(&event);) {
        connected_ = true;
        start = nullptr;
        give_up.reset();
        Advance(position, event);
        if (event.has_outcome()) {
          outcome = std::move(*event.mutable_outcome());
        } else if (handle) {
          handle(event);
        }
      }
      const grpc::Status status = events->Finish();
      if (outcome) return std::move(*outcome);
      if (status.ok()) throw CallError(grpc::OUT_OF_RANGE, "the outcome has been sent already");
      if (!give_up) give_up = Clock::now() + kReconnectTime;
      if (status.error_code() != grpc::UNAVAILABLE || !resumable || !connected_ ||
          Clock::now() > *give_up) {
        Fail(status);
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(kFirstBackoffMilliseconds));
    }
  }

 private:
  static void Advance(v1::AttachRequest& position, const v1::Event& event) {
    position.set_request_id(event.request_id());
    if (event.number() != 0) position.set_after_event(event.number());
    if (event.has_gap()) position.set_after_event(event.gap().last_event());
  }

  void Prepare(grpc::ClientContext& context, const std::string& session) const {
    if (!options_.token.empty()) context.AddMetadata("authorization", "Bearer " + options_.token);
    if (session.empty()) return;
    CheckName(session);
    context.AddMetadata("tarry-session", session);
  }

  [[noreturn]] void Fail(const grpc::Status& status) const {
    if (status.error_code() != grpc::UNAVAILABLE) {
      throw CallError(status.error_code(), status.error_message());
    }
    throw CallError(status.error_code(), "the server at " + options_.server +
                                             " is unavailable: " + status.error_message());
  }

  Stub stub_;
  const ConnectionOptions options_;
  std::atomic<bool> connected_ = false;  // At some time.
};

Client::Client(const ConnectionOptions& options)
    : connection_(std::make_unique<Connection>(Connect(options), options)) {}

Client::Client(const std::shared_ptr<grpc::Channel>& channel)
    : connection_(
          std::make_unique<Connection>(channel, ConnectionOptions{.server = "its channel"})) {}

Client::~Client() = default;

bool Client::CreateSession(const std::string& session, const v1::Limits& limits) {
  auto request = For<v1::CreateSessionRequest>(session);
  *request.mutable_limits() = limits;
  request.set_allow_existing(true);
  return connection_->Call(&Stub::CreateSession, request).created();
}

void Client::CloseSession(const std::string& session) {
  connection_->Call(&Stub::CloseSession, For<v1::CloseSessionRequest>(session));
}

std::vector<v1::SessionInfo> Client::ListSessions() {
  std::vector<v1::SessionInfo> sessions;
  v1::ListSessionsRequest request;
  do {
    const v1::ListSessionsResponse page = connection_->Call(&Stub::ListSessions, request);
    sessions.insert(sessions.end(), page.sessions().begin(), page.sessions().end());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return sessions;
}

v1::Outcome Client::Evaluate(v1::EvaluateRequest request, const EventHandler& handle) {
  if (request.request_id().empty()) request.set_request_id(UniqueName());
  return connection_->Follow(&request, For<v1::AttachRequest>(request.session()), handle);
}

v1::Outcome Client::Evaluate(const std::string& session, const std::string& source) {
  auto request = For<v1::EvaluateRequest>(session);
  request.set_source(source);
  return Evaluate(std::move(request), nullptr);
}

v1::Outcome Client::Attach(const v1::AttachRequest& request, const EventHandler& handle) {
  return connection_->Follow(nullptr, request, handle);
}

void Client::SendInput(const v1::SendInputRequest& request) {
  connection_->Call(&Stub::SendInput, request);
}

bool Client::Interrupt(const std::string& session, const std::string& request_id) {
  auto request = For<v1::InterruptRequest>(session);
  request.set_request_id(request_id);
  return connection_->Call(&Stub::Interrupt, request).interrupted();
}

v1::CompleteResponse Client::Complete(const v1::CompleteRequest& request) {
  return connection_->Call(&Stub::Complete, request);
}

v1::DescribeResponse Client::Describe(const v1::DescribeRequest& request) {
  return connection_->Call(&Stub::Describe, request);
}

v1::CheckCompleteResponse::Completeness Client::CheckComplete(const std::string& source) {
  v1::CheckCompleteRequest request;
  request.set_source(source);
  return connection_->Call(&Stub::CheckComplete, request).completeness();
}

v1::GetStatsResponse Client::GetStats(const std::string& session) {
  return GetStats(For<v1::GetStatsRequest>(session));
}

v1::GetStatsResponse Client::GetStats(const v1::GetStatsRequest& request) {
  return connection_->Call(&Stub::GetStats, request);
}

v1::MemoryStats Client::Collect(const std::string& session) {
  return connection_->Call(&Stub::Collect, For<v1::CollectRequest>(session)).memory();
}

}  // namespace tarry
