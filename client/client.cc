#include "client/client.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <atomic>
#include <chrono>
#include <optional>
#include <thread>
#include <unordered_map>
#include <utility>

#include "proto/requests.h"
#include "proto/tarry.grpc.pb.h"
#include "util/address.h"
#include "util/files.h"
#include "util/grpc_setup.h"
#include "util/mutex.h"
#include "util/names.h"
#include "util/raw_json.h"
#include "util/text.h"
#include "util/units.h"

namespace tarry {
namespace {

using util::Clock;

using Stub = v1::Evaluator::Stub;
using Events = std::unique_ptr<grpc::ClientReader<v1::Event>>;

// How long to keep trying once a working connection is lost.
constexpr auto kReconnectTime = std::chrono::seconds(10);
// How long to keep trying while a server or a proxy answers "try again". A session may be moving
// between servers, which can take until the old one's grace period or lease has run out.
constexpr auto kMovingTime = std::chrono::seconds(30);
// How long to wait for a server on this machine that has never answered, in case it is starting.
constexpr auto kStartingTime = std::chrono::seconds(3);
constexpr int kFirstBackoffMilliseconds = 100;
constexpr int kLongestBackoffMilliseconds = 1'000;
constexpr int kKeepAliveMilliseconds = 30'000;

CallError Unparsable() {
  return {grpc::INTERNAL, "the server sent an event that cannot be parsed"};
}

// A proxy that loses its server ends or resets the stream, which gRPC reports in these other ways.
bool IsLoss(const grpc::Status& status) {
  const grpc::StatusCode code = status.error_code();
  if (code == grpc::INTERNAL) return status.error_message().find("RST_STREAM") != std::string::npos;
  return code == grpc::UNAVAILABLE || code == grpc::CANCELLED || code == grpc::UNKNOWN;
}

// Puts together the events that come in fragments over one call.
class FragmentJoiner {
 public:
  // False if `event` is a piece and more must come. The last piece is replaced by the whole.
  bool Complete(v1::Event& event) {
    if (!event.has_fragment()) return true;
    bytes_ += event.fragment().data();
    if (!event.fragment().last()) return false;
    if (!event.ParseFromString(std::exchange(bytes_, {}))) throw Unparsable();
    return true;
  }

 private:
  std::string bytes_;
};

// Runs the function that the program has called, and puts what it did in `reply`.
void RunFunction(const Client::Functions& functions, const v1::Callback& callback,
                 v1::SendReplyRequest& reply) {
  const auto found = functions.find(callback.function());
  if (found == functions.end()) {
    return reply.set_error("the client has no function named " + callback.function());
  }
  try {
    v1::Data value = found->second(callback.arguments());
    if (value.text_case() != v1::Data::TEXT_NOT_SET) *reply.mutable_value() = std::move(value);
  } catch (const std::exception& error) {
    reply.set_error(util::ToValidUtf8(error.what()));
  }
}

// Any other path could not go in a message. The server judges the rest.
template <typename Request>
Request ForFile(const std::string& session, const std::string& path) {
  if (util::ToValidUtf8(path) != path)
    throw CallError(grpc::INVALID_ARGUMENT, "a path is text in UTF-8");
  auto request = For<Request>(session);
  request.set_path(path);
  return request;
}

// Spaces out the attempts of one call.
class Backoff {
 public:
  // False, at once, if attempts have failed for longer than `limit`.
  bool Wait(Clock::duration limit) {
    if (!first_failure_) first_failure_ = Clock::now();
    if (Clock::now() - *first_failure_ > limit) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(kFirstBackoffMilliseconds));
    return true;
  }

 private:
  std::optional<Clock::time_point> first_failure_;
};

}  // namespace

std::shared_ptr<grpc::Channel> Connect(const ConnectionOptions& options) {
  const util::Address address = util::Address::Parse(options.server);
  const bool tls = options.tls || !options.tls_authority.empty();
  if (!util::IsPrintableAscii(options.token)) {
    throw std::invalid_argument("a token must be printable ASCII");
  }
  if (!options.token.empty() && !tls && !address.IsLoopback() && !options.insecure) {
    throw std::invalid_argument("refusing to send a token to " + options.server +
                                " without --tls or --tls-ca (or --insecure)");
  }
  util::SetUpGrpc();
  grpc::SslCredentialsOptions trust;
  if (!options.tls_authority.empty()) trust.pem_root_certs = util::ReadFile(options.tls_authority);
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

bool CallError::IsOverload() const { return code_ == grpc::RESOURCE_EXHAUSTED; }

std::string UniqueName() { return util::RandomName(16); }

v1::Data JsonData(std::string text) {
  v1::Data data;
  data.set_json(std::move(text));
  return data;
}

v1::Data TaggedJsonData(std::string text) {
  v1::Data data;
  data.set_tagged_json(std::move(text));
  return data;
}

v1::Data FunctionData(const std::string& name) {
  return TaggedJsonData(R"({"$function":)" + util::QuoteJson(name) + '}');
}

class Client::Connection {
 public:
  Connection(const std::shared_ptr<grpc::Channel>& channel, ConnectionOptions options,
             bool is_local)
      : channel_(channel), stub_(channel), options_(std::move(options)), is_local_(is_local) {}

  template <typename Request, typename Response>
  Response Call(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&, Response*),
                const Request& request, bool may_repeat = true) {
    for (Backoff backoff;;) {
      grpc::ClientContext context;
      if constexpr (requires { request.session(); }) {
        Prepare(context, request.session());
      } else {
        Prepare(context, "");
      }
      Response response;
      const grpc::Status status = (stub_.*method)(&context, request, &response);
      if (status.ok()) {
        connected_ = true;
        return response;
      }
      if (WaitForStart(status)) continue;
      if (!may_repeat || !IsLoss(status) || !IsAnswering() || !backoff.Wait(kMovingTime)) {
        Fail(status);
      }
    }
  }

  template <typename Request>
  v1::Outcome Submit(Events (Stub::*method)(grpc::ClientContext*, const Request&), Request request,
                     bool temporary, const EventHandler& handle) {
    if (request.request_id().empty()) request.set_request_id(UniqueName());
    v1::Outcome outcome = Follow([&](auto& context) { return (stub_.*method)(&context, request); },
                                 For<v1::AttachRequest>(request.session()), temporary, handle);
    if (!temporary) NoticeRollback(request.session(), outcome);
    return outcome;
  }

  // The same, and answers the callbacks of the request, which `handle` then does not see.
  template <typename Request>
  v1::Outcome Submit(Events (Stub::*method)(grpc::ClientContext*, const Request&), Request request,
                     bool temporary, const EventHandler& handle, const Functions& functions) {
    if (functions.empty()) return Submit(method, std::move(request), temporary, handle);
    request.set_replies(true);
    auto reply = For<v1::SendReplyRequest>(request.session());
    return Submit(method, std::move(request), temporary, [&](const v1::Event& event) {
      if (!event.has_callback()) {
        if (handle) handle(event);
      } else if (event.callback().number() > reply.number()) {  // Or else the server has the reply.
        reply.set_request_id(event.request_id());
        reply.set_number(event.callback().number());
        RunFunction(functions, event.callback(), reply);
        Reply(reply);
        reply.clear_reply();
      }
    });
  }

  // Sees to it that the program does not wait for ever: it gets the reply, or else an error.
  void Reply(v1::SendReplyRequest& reply) {
    for (Backoff backoff;;) {
      try {
        Call(&Stub::SendReply, reply);
        return;
      } catch (const CallError& error) {
        // If the request has ended, its stream tells how.
        if (error.code() == grpc::NOT_FOUND || error.code() == grpc::FAILED_PRECONDITION) return;
        if (error.code() == grpc::UNAVAILABLE) {
          if (!backoff.Wait(kReconnectTime)) throw;
        } else if (reply.has_value()) {
          reply.set_error(std::string("the reply was refused: ") + error.what());
        } else {
          throw;
        }
      }
    }
  }

  // Reads a request's events from `position` to the outcome, and reconnects if the call breaks.
  // `start`, if given, sends the request. It is sent again until an event shows that it has
  // arrived, which is safe because the server evaluates an id only once. After that, Attach is
  // used.
  v1::Outcome Follow(std::function<Events(grpc::ClientContext&)> start, v1::AttachRequest position,
                     bool temporary, const EventHandler& handle) {
    std::uint64_t pauses = 0;
    for (Backoff backoff;;) {
      grpc::ClientContext context;
      Prepare(context, position.session());
      const Events events = start ? start(context) : stub_.Attach(&context, position);
      std::optional<v1::Outcome> outcome;
      FragmentJoiner joiner;
      for (v1::Event event; !outcome && ReadEvent(context, *events, event);) {
        connected_ = true;
        start = nullptr;
        backoff = {};
        position.set_request_id(event.request_id());
        if (!joiner.Complete(event)) continue;
        Advance(position, event);
        // The server repeats it after each Attach.
        if (event.has_paused() && event.paused().number() <= pauses) continue;
        if (event.has_paused()) pauses = event.paused().number();
        if (event.has_outcome()) {
          outcome = std::move(*event.mutable_outcome());
        } else if (handle) {
          handle(event);
        }
      }
      const grpc::Status status = events->Finish();
      if (outcome) return std::move(*outcome);
      if (status.ok()) throw CallError(grpc::OUT_OF_RANGE, "the outcome has been sent already");
      if (!IsLoss(status)) Fail(status);
      if (WaitForStart(status)) continue;
      if (temporary && !context.GetServerTrailingMetadata().contains("tarry-retry")) Fail(status);
      const bool answering = IsAnswering();
      if (!answering && !connected_) Fail(status);
      if (!backoff.Wait(answering ? kMovingTime : kReconnectTime)) Fail(status);
    }
  }

  // Calls `attempt(stub, context)`, which makes a call that is safe to repeat, until that succeeds.
  template <typename Attempt>
  void Repeat(const std::string& session, const std::stop_token& stop, const Attempt& attempt) {
    for (Backoff backoff;;) {
      grpc::ClientContext context;
      Prepare(context, session);
      const std::stop_callback cancel(stop, [&context] { context.TryCancel(); });
      const grpc::Status status = attempt(stub_, context);
      if (status.ok()) break;
      if (stop.stop_requested()) throw CallError(grpc::CANCELLED, "the transfer was cancelled");
      if (!IsLoss(status)) Fail(status);
      const bool answering = IsAnswering();
      if (!answering && !connected_) Fail(status);
      if (!backoff.Wait(answering ? kMovingTime : kReconnectTime)) Fail(status);
    }
    connected_ = true;
  }

  void Forget(const std::string& session) {
    const util::MutexLock lock(mutex_);
    rollbacks_.erase(session);
  }

 private:
  // False at the end of the stream. gRPC says the same of a message that it cannot parse, and then
  // waits for an end that does not come. Only parsing clears the event, which tells the two apart.
  static bool ReadEvent(grpc::ClientContext& context, Events::element_type& events,
                        v1::Event& event) {
    constexpr const char* kUnread = "#unread";
    event.set_request_id(kUnread);
    if (events.Read(&event)) return true;
    if (event.request_id() == kUnread) return false;
    context.TryCancel();
    events.Finish();
    throw Unparsable();
  }

  // True if the call failed because the server was still starting, and it now answers. Nothing
  // was sent, so any call is safe to repeat.
  bool WaitForStart(const grpc::Status& status) {
    if (connected_ || !is_local_ || status.error_code() != grpc::UNAVAILABLE ||
        status.error_message().find("Connection refused") == std::string::npos) {
      return false;
    }
    if (!channel_->WaitForConnected(std::chrono::system_clock::now() + kStartingTime)) return false;
    connected_ = true;
    return true;
  }

  bool IsAnswering() const {
    return channel_->GetState(/*try_to_connect=*/false) == GRPC_CHANNEL_READY;
  }

  void NoticeRollback(const std::string& session, v1::Outcome& outcome) {
    const util::MutexLock lock(mutex_);
    std::uint64_t& seen = rollbacks_.try_emplace(session, outcome.rollbacks()).first->second;
    if (std::exchange(seen, outcome.rollbacks()) < outcome.rollbacks() && !outcome.has_rollback()) {
      outcome.mutable_rollback()->set_message(
          "session " + session + " has been rolled back to a save since your last request");
    }
  }

  static void Advance(v1::AttachRequest& position, const v1::Event& event) {
    if (event.number() != 0) position.set_after_event(event.number());
    if (event.has_gap()) position.set_after_event(event.gap().last_event());
  }

  void Prepare(grpc::ClientContext& context, const std::string& session) const {
    if (!options_.token.empty()) context.AddMetadata("authorization", "Bearer " + options_.token);
    if (session.empty()) return;
    util::CheckSessionName(session);  // Any other name could not go in a header.
    context.AddMetadata("tarry-session", session);
  }

  [[noreturn]] void Fail(const grpc::Status& status) const {
    std::string message = status.error_message();
    if (status.error_code() == grpc::UNAUTHENTICATED) {
      message += "\nGive a token from the server's --tokens file with --token (or TARRY_TOKEN).";
    }
    // These are gRPC's own words, for a message so large that the server did not look at it.
    if (message.starts_with("Received message larger than max")) {
      message += "\nThe source or the data passed the server's limit (--source, --max-data).";
    }
    if (!IsLoss(status)) throw CallError(status.error_code(), message);
    if (!IsAnswering()) {
      message += "\nStart one with `tarry serve`, or check --server (or TARRY_SERVER) and --tls.";
    }
    throw CallError(grpc::UNAVAILABLE,
                    "the server at " + options_.server + " is unavailable: " + message);
  }

  const std::shared_ptr<grpc::Channel> channel_;
  Stub stub_;
  const ConnectionOptions options_;
  const bool is_local_;                  // The address is of this machine.
  std::atomic<bool> connected_ = false;  // Some call has reached the server.
  util::Mutex mutex_;
  // For each session, the count of rollbacks in the last outcome that this client saw.
  std::unordered_map<std::string, std::uint64_t> rollbacks_ TARRY_GUARDED_BY(mutex_);
};

Client::Client(const ConnectionOptions& options)
    : connection_(std::make_unique<Connection>(
          Connect(options), options, util::Address::Parse(options.server).IsLoopback())) {}

Client::Client(const std::shared_ptr<grpc::Channel>& channel)
    : connection_(std::make_unique<Connection>(channel, ConnectionOptions{.server = "its channel"},
                                               /*is_local=*/false)) {}

Client::~Client() = default;

bool Client::CreateSession(const std::string& session, const v1::Limits& limits) {
  auto request = For<v1::CreateSessionRequest>(session);
  *request.mutable_limits() = limits;
  request.set_allow_existing(true);
  return connection_->Call(&Stub::CreateSession, request).created();
}

void Client::CloseSession(const std::string& session) {
  connection_->Call(&Stub::CloseSession, For<v1::CloseSessionRequest>(session));
  connection_->Forget(session);
}

v1::SaveSessionResponse Client::SaveSession(const std::string& session) {
  return connection_->Call(&Stub::SaveSession, For<v1::SaveSessionRequest>(session));
}

v1::ForkSessionResponse Client::ForkSession(const std::string& session,
                                            const std::string& new_session) {
  util::CheckSessionName(new_session);
  auto request = For<v1::ForkSessionRequest>(session);
  request.set_new_session(new_session);
  return connection_->Call(&Stub::ForkSession, request);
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
  return Evaluate(std::move(request), handle, {});
}

v1::Outcome Client::Evaluate(v1::EvaluateRequest request, const EventHandler& handle,
                             const Functions& functions) {
  const bool temporary = request.temporary_session() || request.session().empty();
  if (request.session().empty() && !functions.empty()) {
    // Replies need a name to go to.
    request.set_session(UniqueName());
    request.set_temporary_session(true);
  }
  request.set_fragments(true);
  return connection_->Submit(&Stub::Evaluate, std::move(request), temporary, handle, functions);
}

v1::Outcome Client::Evaluate(const std::string& session, const std::string& source) {
  auto request = For<v1::EvaluateRequest>(session);
  request.set_source(source);
  return Evaluate(std::move(request), nullptr);
}

v1::Outcome Client::Call(v1::CallRequest request, const EventHandler& handle,
                         const Functions& functions) {
  const bool temporary = request.session().empty();
  if (temporary && !functions.empty()) {
    throw std::invalid_argument("a call that offers functions needs a session");
  }
  return connection_->Submit(&Stub::Call, std::move(request), temporary, handle, functions);
}

v1::Outcome Client::Call(const std::string& session, const std::string& procedure,
                         std::vector<std::string> arguments) {
  auto request = For<v1::CallRequest>(session);
  request.set_procedure(procedure);
  for (std::string& argument : arguments) request.add_arguments()->set_json(std::move(argument));
  request.set_data_format(v1::Data::FORMAT_JSON);
  return Call(std::move(request));
}

v1::Outcome Client::Undo(const std::string& session, std::uint64_t to) {
  auto request = For<v1::UndoRequest>(session);
  request.set_to(to);
  return connection_->Submit(&Stub::Undo, std::move(request), /*temporary=*/false, nullptr);
}

v1::Outcome Client::Attach(const v1::AttachRequest& request, const EventHandler& handle) {
  return connection_->Follow(nullptr, request, /*temporary=*/false, handle);
}

void Client::SendInput(const v1::SendInputRequest& request) {
  connection_->Call(&Stub::SendInput, request);
}

void Client::SendReply(const v1::SendReplyRequest& request) {
  connection_->Call(&Stub::SendReply, request);
}

v1::DebugResponse Client::Debug(const v1::DebugRequest& request) {
  const bool only_looks = request.has_frames() || request.has_variables() || request.has_source();
  return connection_->Call(&Stub::Debug, request, /*may_repeat=*/only_looks);
}

bool Client::Interrupt(const std::string& session, const std::string& request_id) {
  auto request = For<v1::InterruptRequest>(session);
  request.set_request_id(request_id);
  return connection_->Call(&Stub::Interrupt, request).interrupted();
}

v1::PutFileResponse Client::PutFile(const std::string& session, const std::string& path,
                                    std::string_view contents, bool create_session,
                                    const std::stop_token& stop) {
  constexpr std::size_t kPieceBytes = 64 << 10;
  auto first = ForFile<v1::PutFileRequest>(session, path);
  first.set_request_id(UniqueName());
  first.set_create_session(create_session);
  v1::PutFileResponse response;
  connection_->Repeat(session, stop, [&](Stub& stub, grpc::ClientContext& context) {
    const auto writer = stub.PutFile(&context, &response);
    bool is_open = writer->Write(first);
    v1::PutFileRequest piece;
    for (std::size_t sent = 0; is_open && sent < contents.size(); sent += kPieceBytes) {
      piece.mutable_data()->assign(contents.substr(sent, kPieceBytes));
      is_open = writer->Write(piece);
    }
    if (is_open) writer->WritesDone();
    return writer->Finish();
  });
  return response;
}

std::string Client::GetFile(const std::string& session, const std::string& path,
                            const std::stop_token& stop) {
  const auto request = ForFile<v1::GetFileRequest>(session, path);
  std::string contents;
  connection_->Repeat(session, stop, [&](Stub& stub, grpc::ClientContext& context) {
    contents.clear();
    const auto reader = stub.GetFile(&context, request);
    for (v1::GetFileResponse piece; reader->Read(&piece);) contents += piece.data();
    return reader->Finish();
  });
  return contents;
}

std::vector<v1::FileInfo> Client::ListFiles(const std::string& session) {
  std::vector<v1::FileInfo> files;
  auto request = For<v1::ListFilesRequest>(session);
  do {
    const v1::ListFilesResponse page = connection_->Call(&Stub::ListFiles, request);
    files.insert(files.end(), page.files().begin(), page.files().end());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return files;
}

v1::DeleteFileResponse Client::DeleteFile(const std::string& session, const std::string& path) {
  auto request = ForFile<v1::DeleteFileRequest>(session, path);
  request.set_request_id(UniqueName());
  return connection_->Call(&Stub::DeleteFile, request);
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
