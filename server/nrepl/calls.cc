#include "server/nrepl/calls.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>
#include <grpcpp/channel.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <thread>
#include <utility>

namespace tarry::server::nrepl {
namespace {

using Proto = google::protobuf::Message;
using Stub = grpc::TemplatedGenericStub<Proto, Proto>;
using Completion = std::function<void(bool)>;

void* Tag(Completion then) { return new Completion(std::move(then)); }

CallFailure::Kind KindOf(grpc::StatusCode code) {
  if (code == grpc::NOT_FOUND) return CallFailure::kNotFound;
  if (code == grpc::UNAUTHENTICATED) return CallFailure::kUnauthenticated;
  return code == grpc::RESOURCE_EXHAUSTED ? CallFailure::kOverload : CallFailure::kOther;
}

std::string SessionOf(const Proto& request) {
  const auto* field = request.GetDescriptor()->FindFieldByName("session");
  return field == nullptr ? "" : request.GetReflection()->GetString(request, field);
}

// On the wire, a call with one answer is a stream of one.
class StreamCall final : public Call, public std::enable_shared_from_this<StreamCall> {
 public:
  void Start(Stub& stub, grpc::CompletionQueue& queue, const std::string& method,
             const Proto& request, const std::string& token) {
    if (!token.empty()) context_.AddMetadata("authorization", "Bearer " + token);
    if (const std::string session = SessionOf(request); !session.empty()) {
      context_.AddMetadata("tarry-session", session);  // For a proxy to route by.
    }
    // The headers then go with the request, and starting has no completion of its own.
    context_.set_initial_metadata_corked(true);
    stream_ = stub.PrepareCall(&context_, "/tarry.v1.Evaluator/" + method, &queue);
    stream_->StartCall(nullptr);
    stream_->WriteLast(request, {}, Tag([self = shared_from_this()](bool) {}));
  }

  void Read(Proto& answer, Completion then) override {
    stream_->Read(&answer,
                  Tag([this, self = shared_from_this(), then = std::move(then)](bool filled) {
                    if (filled) return then(true);
                    stream_->Finish(&status_, Tag([this, self, then](bool) {
                      if (!status_.ok())
                        failure_ = {KindOf(status_.error_code()), status_.error_message()};
                      then(false);
                    }));
                  }));
  }

  const std::optional<CallFailure>& failure() const override { return failure_; }
  void Cancel() override { context_.TryCancel(); }

 private:
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<Proto, Proto>> stream_;
  grpc::Status status_;
  std::optional<CallFailure> failure_;
};

}  // namespace

struct ServiceStub::Parts {
  explicit Parts(const std::shared_ptr<grpc::Channel>& channel) : stub(channel) {}

  Stub stub;
  grpc::CompletionQueue queue;
  std::jthread poller;
};

ServiceStub::ServiceStub(const std::shared_ptr<grpc::Channel>& channel,
                         std::function<void(Task)> post)
    : parts_(std::make_unique<Parts>(channel)) {
  parts_->poller = std::jthread([&queue = parts_->queue, post = std::move(post)] {
    void* tag = nullptr;
    for (bool ok = false; queue.Next(&tag, &ok);) {
      post([tag, ok] { (*std::unique_ptr<Completion>(static_cast<Completion*>(tag)))(ok); });
    }
  });
}

ServiceStub::~ServiceStub() { parts_->queue.Shutdown(); }

std::shared_ptr<Call> ServiceStub::Start(const std::string& method, const Proto& request,
                                         const std::string& token) {
  const auto call = std::make_shared<StreamCall>();
  call->Start(parts_->stub, parts_->queue, method, request, token);
  return call;
}

}  // namespace tarry::server::nrepl
