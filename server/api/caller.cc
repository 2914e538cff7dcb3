#include "server/api/caller.h"

#include <cstdint>
#include <utility>

#include "server/api/handlers.h"
#include "server/api/transfers.h"
#include "server/sessions/event_message.h"

namespace tarry::server {
namespace {

// A session may be moving until its old server's grace period or lease has run out.
constexpr auto kRetryPause = std::chrono::milliseconds(100);
constexpr int kMostAttempts = 300;

class HandlersCall final : public LocalCall, public std::enable_shared_from_this<HandlersCall> {
 public:
  HandlersCall(Handlers& handlers, std::shared_ptr<EventLoop> loop, Sender sender,
               std::unique_ptr<Message> request, CallObserver observer)
      : handlers_(handlers),
        loop_(std::move(loop)),
        sender_(std::move(sender)),
        request_(std::move(request)),
        reports_acceptance_(observer.accepted != nullptr),
        observer_(std::make_shared<CallObserver>(std::move(observer))) {}

  void Start() override;
  void Upload(std::string_view piece, bool last) override;
  void Cancel() override;

 private:
  template <typename Base>
  class Attempt;
  class UnaryAttempt;
  class StreamingAttempt;

  // Each starts the call and returns true, if the request is of its type.
  template <typename Request>
  bool TryStreaming();
  template <typename Request, typename Response>
  bool TryUnary();
  bool TryDownload();
  bool TryUpload();

  template <typename Request>
  const Request* RequestAs() const {
    return google::protobuf::DynamicCastToGenerated<Request>(request_.get());
  }
  template <typename Response>
  Response* NewResponse() {
    response_ = std::make_unique<Response>();
    return static_cast<Response*>(response_.get());
  }

  // These run on the loop's thread.
  void OnFinished();
  void OnRefused(const Refusal& refusal);
  void OnFollowing(const std::shared_ptr<StreamingAttempt>& attempt);
  void OnEvent(const std::shared_ptr<StreamingAttempt>& attempt, Event event);
  void SendNextPiece();
  void Report(Message& response, Action next);
  void End(const std::optional<Refusal>& refusal);

  Handlers& handlers_;
  const std::shared_ptr<EventLoop> loop_;
  const Sender sender_;
  const std::unique_ptr<Message> request_;
  const bool reports_acceptance_;

  std::shared_ptr<CallObserver> observer_;  // Null once the call has ended or been cancelled.
  int attempts_ = 0;
  std::unique_ptr<Message> response_;
  std::unique_ptr<server::Upload> upload_;
  std::unique_ptr<Download> download_;
  bool upload_opened_ = false;
  std::weak_ptr<StreamingAttempt> following_;
  bool accepted_ = false;
};

// One try at the call, as the Handlers see it. They use it from any thread, so it only posts.
template <typename Base>
class HandlersCall::Attempt : public Base {
 public:
  explicit Attempt(std::shared_ptr<HandlersCall> call) : call_(std::move(call)) {}

  std::string_view Header(const char* name) const override {
    if (std::string_view(name) == "authorization") return call_->sender_.authorization;
    if (std::string_view(name) == "tarry-session") return call_->sender_.routed_session;
    return {};
  }
  std::string Peer() const override { return call_->sender_.peer; }
  void Refuse(const Refusal& refusal) override {
    Post([call = call_, refusal] { call->OnRefused(refusal); });
  }

 protected:
  void Post(Action action) const { call_->loop_->Post(std::move(action)); }
  const std::shared_ptr<HandlersCall>& call() const { return call_; }

 private:
  const std::shared_ptr<HandlersCall> call_;
};

class HandlersCall::UnaryAttempt final : public Attempt<UnaryCall> {
 public:
  using Attempt::Attempt;

  void Finish() override {
    Post([call = call()] { call->OnFinished(); });
  }
};

class HandlersCall::StreamingAttempt final : public Attempt<StreamingCall>,
                                             public EventReader,
                                             public std::enable_shared_from_this<StreamingAttempt> {
 public:
  using Attempt::Attempt;

  EventLog& events() const { return *events_; }

  void Follow(std::shared_ptr<EventLog> events, std::uint64_t after) override {
    events_ = std::move(events);
    events_->Attach(shared_from_this(), after);
  }
  void EnableCancellation() override {
    Post([self = shared_from_this()] { self->call()->OnFollowing(self); });
  }
  void Deliver(Event event) override {
    Post([self = shared_from_this(), event = std::move(event)]() mutable {
      self->call()->OnEvent(self, std::move(event));
    });
  }
  void End(std::optional<Refusal> refusal) override {
    Post([call = call(), refusal = std::move(refusal)] { call->End(refusal); });
  }

 private:
  std::shared_ptr<EventLog> events_;  // Constant after Follow.
};

template <typename Request>
bool HandlersCall::TryStreaming() {
  const auto* request = RequestAs<Request>();
  if (request == nullptr) return false;
  handlers_.Handle(std::make_shared<StreamingAttempt>(shared_from_this()), request);
  return true;
}

template <typename Request, typename Response>
bool HandlersCall::TryUnary() {
  const auto* request = RequestAs<Request>();
  if (request == nullptr) return false;
  handlers_.Handle(std::make_shared<UnaryAttempt>(shared_from_this()), request,
                   NewResponse<Response>());
  return true;
}

bool HandlersCall::TryDownload() {
  const auto* request = RequestAs<v1::GetFileRequest>();
  if (request == nullptr) return false;
  download_ = std::make_unique<Download>();
  handlers_.Handle(std::make_shared<UnaryAttempt>(shared_from_this()), request, download_.get());
  return true;
}

bool HandlersCall::TryUpload() {
  if (RequestAs<v1::PutFileRequest>() == nullptr) return false;
  upload_opened_ = false;
  Upload("", /*last=*/true);
  return true;
}

void HandlersCall::Start() {
  if (observer_ == nullptr) return;
  ++attempts_;
  const bool started = TryStreaming<v1::EvaluateRequest>() || TryStreaming<v1::CallRequest>() ||
                       TryStreaming<v1::UndoRequest>() || TryStreaming<v1::AttachRequest>() ||
                       TryUnary<v1::SendInputRequest, v1::SendInputResponse>() ||
                       TryUnary<v1::SendReplyRequest, v1::SendReplyResponse>() ||
                       TryUnary<v1::InterruptRequest, v1::InterruptResponse>() ||
                       TryUnary<v1::CreateSessionRequest, v1::CreateSessionResponse>() ||
                       TryUnary<v1::CloseSessionRequest, v1::CloseSessionResponse>() ||
                       TryUnary<v1::ListSessionsRequest, v1::ListSessionsResponse>() ||
                       TryUnary<v1::ForkSessionRequest, v1::ForkSessionResponse>() ||
                       TryUnary<v1::SaveSessionRequest, v1::SaveSessionResponse>() ||
                       TryUnary<v1::CompleteRequest, v1::CompleteResponse>() ||
                       TryUnary<v1::DescribeRequest, v1::DescribeResponse>() ||
                       TryUnary<v1::CheckCompleteRequest, v1::CheckCompleteResponse>() ||
                       TryUnary<v1::GetStatsRequest, v1::GetStatsResponse>() ||
                       TryUnary<v1::CollectRequest, v1::CollectResponse>() ||
                       TryUnary<v1::ListFilesRequest, v1::ListFilesResponse>() ||
                       TryUnary<v1::DeleteFileRequest, v1::DeleteFileResponse>() || TryDownload() ||
                       TryUpload();
  if (started) return;
  UnaryAttempt(shared_from_this())
      .Refuse({Refusal::kInternal, "there is no handler for " + request_->GetTypeName()});
}

void HandlersCall::Upload(std::string_view piece, bool last) {
  if (!std::exchange(upload_opened_, true)) {
    upload_ = handlers_.Open(std::make_shared<UnaryAttempt>(shared_from_this()),
                             *RequestAs<v1::PutFileRequest>());
  }
  if (upload_ == nullptr) return;
  const bool added = upload_->Add(piece);
  if (added && last) upload_->Commit(NewResponse<v1::PutFileResponse>());
  if (!added || last) upload_.reset();
}

void HandlersCall::Cancel() {
  const auto self = shared_from_this();
  observer_.reset();
  upload_.reset();
  if (const auto attempt = std::exchange(following_, {}).lock()) attempt->events().Detach(*attempt);
}

void HandlersCall::OnFinished() {
  if (download_ != nullptr) return SendNextPiece();
  Report(*response_, [self = shared_from_this()] { self->End(std::nullopt); });
}

void HandlersCall::OnRefused(const Refusal& refusal) {
  // A file that came in pieces never went through Start, and cannot be sent again from here.
  if (refusal.reason != Refusal::kMoving || attempts_ == 0 || attempts_ == kMostAttempts) {
    return End(refusal);
  }
  loop_->PostAfter(kRetryPause, [self = shared_from_this()] { self->Start(); });
}

void HandlersCall::OnFollowing(const std::shared_ptr<StreamingAttempt>& attempt) {
  if (observer_ == nullptr) return attempt->events().Detach(*attempt);
  following_ = attempt;
  if (!reports_acceptance_ || std::exchange(accepted_, true)) return;
  const auto observer = observer_;
  observer->accepted(attempt->events().request_id());
}

void HandlersCall::OnEvent(const std::shared_ptr<StreamingAttempt>& attempt, Event event) {
  OnFollowing(attempt);  // The first event may overtake EnableCancellation.
  const bool last = event.IsOutcome();
  // The log may drop the event now, so the copy that a slow client holds is charged instead.
  const auto charge = std::make_shared<Reservation>(attempt->events().buffers());
  charge->Set(event.bytes());
  const Action next = [self = shared_from_this(), attempt, last, charge] {
    charge->Set(0);
    last ? self->End(std::nullopt) : attempt->events().Delivered(*attempt);
  };
  v1::Event message;
  ToMessage(std::move(event), message);
  message.set_request_id(attempt->events().request_id());
  Report(message, next);
}

void HandlersCall::SendNextPiece() {
  v1::GetFileResponse piece;
  *piece.mutable_data() = download_->Next();
  if (piece.data().empty()) return End(std::nullopt);
  Report(piece,
         [self = shared_from_this()] { self->loop_->Post([self] { self->SendNextPiece(); }); });
}

void HandlersCall::Report(Message& response, Action next) {
  // The copy keeps the observer alive, should it end or cancel the call.
  if (const auto observer = observer_) observer->response(response, std::move(next));
}

void HandlersCall::End(const std::optional<Refusal>& refusal) {
  if (const auto observer = std::exchange(observer_, nullptr)) observer->ended(refusal);
}

}  // namespace

std::shared_ptr<LocalCall> LocalCall::Make(Handlers& handlers, std::shared_ptr<EventLoop> loop,
                                           Sender sender, std::unique_ptr<Message> request,
                                           CallObserver observer) {
  return std::make_shared<HandlersCall>(handlers, std::move(loop), std::move(sender),
                                        std::move(request), std::move(observer));
}

const google::protobuf::MethodDescriptor& FindMethod(const std::string& name) {
  return *v1::Event::descriptor()->file()->service(0)->FindMethodByName(name);
}

std::unique_ptr<Message> NewMessage(const google::protobuf::Descriptor& type) {
  return std::unique_ptr<Message>(
      google::protobuf::MessageFactory::generated_factory()->GetPrototype(&type)->New());
}

}  // namespace tarry::server
