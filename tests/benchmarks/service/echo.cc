#include "tests/benchmarks/service/echo.h"

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <iostream>
#include <memory>
#include <string>
#include <utility>

#include "proto/tarry.grpc.pb.h"
#include "util/grpc_setup.h"

namespace tarry {
namespace {

v1::Event Success(const std::string& request_id) {
  v1::Event event;
  event.set_request_id(request_id);
  event.mutable_outcome()->set_status(v1::Outcome::STATUS_OK);
  return event;
}

v1::Event EchoOf(const v1::EvaluateRequest& request) {
  v1::Event event = Success(request.request_id());
  event.mutable_outcome()->add_values(request.source());
  return event;
}

v1::Event EchoOf(const v1::CallRequest& request) {
  v1::Event event = Success(request.request_id());
  event.mutable_outcome()->add_data(request.arguments(0).json());
  return event;
}

class Reply final : public grpc::ServerWriteReactor<v1::Event> {
 public:
  explicit Reply(v1::Event event) : event_(std::move(event)) {
    StartWriteAndFinish(&event_, {}, grpc::Status::OK);
  }
  void OnDone() override { delete this; }

 private:
  const v1::Event event_;
};

class Echo final : public v1::Evaluator::CallbackService {
  grpc::ServerWriteReactor<v1::Event>* Evaluate(grpc::CallbackServerContext*,
                                                const v1::EvaluateRequest* request) override {
    return new Reply(EchoOf(*request));
  }
  grpc::ServerWriteReactor<v1::Event>* Call(grpc::CallbackServerContext*,
                                            const v1::CallRequest* request) override {
    return new Reply(EchoOf(*request));
  }
};

using PolledService = v1::Evaluator::AsyncService;

class PolledCall {
 public:
  virtual ~PolledCall() = default;
  // For each of its two events: it has arrived, and it has been answered.
  virtual void Proceed() = 0;
};

template <typename Request, auto Await>
class PolledReply final : public PolledCall {
 public:
  // Makes one that waits for a call, and owns itself.
  static void Expect(PolledService& service, grpc::ServerCompletionQueue& queue) {
    auto* call = new PolledReply(service, queue);
    (service.*Await)(&call->context_, &call->request_, &call->writer_, &queue, &queue, call);
  }

  void Proceed() override {
    if (std::exchange(answered_, true)) {
      delete this;
      return;
    }
    writer_.WriteAndFinish(EchoOf(request_), {}, grpc::Status::OK, this);
    Expect(service_, queue_);
  }

 private:
  PolledReply(PolledService& service, grpc::ServerCompletionQueue& queue)
      : service_(service), queue_(queue) {}

  PolledService& service_;
  grpc::ServerCompletionQueue& queue_;
  grpc::ServerContext context_;
  Request request_;
  grpc::ServerAsyncWriter<v1::Event> writer_{&context_};
  bool answered_ = false;
};

std::unique_ptr<grpc::Server> Start(grpc::ServerBuilder& builder, grpc::Service& service) {
  int port = 0;
  builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port);
  builder.RegisterService(&service);
  auto server = builder.BuildAndStart();
  std::cout << "grpc listening on 127.0.0.1:" << port << std::endl;
  return server;
}

}  // namespace

void ServeEcho() {
  util::SetUpGrpc();
  Echo echo;
  grpc::ServerBuilder builder;
  Start(builder, echo)->Wait();
}

void ServePolledEcho() {
  util::SetUpGrpc();
  PolledService service;
  grpc::ServerBuilder builder;
  const auto queue = builder.AddCompletionQueue();
  const auto server = Start(builder, service);
  PolledReply<v1::EvaluateRequest, &PolledService::RequestEvaluate>::Expect(service, *queue);
  PolledReply<v1::CallRequest, &PolledService::RequestCall>::Expect(service, *queue);
  void* tag = nullptr;
  for (bool ok = false; queue->Next(&tag, &ok);) static_cast<PolledCall*>(tag)->Proceed();
}

}  // namespace tarry
