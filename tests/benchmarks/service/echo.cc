#include "tests/benchmarks/service/echo.h"

#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <iostream>
#include <string>

#include "proto/tarry.grpc.pb.h"
#include "util/grpc_setup.h"

namespace tarry {
namespace {

class Reply final : public grpc::ServerWriteReactor<v1::Event> {
 public:
  explicit Reply(const v1::EvaluateRequest& request) {
    event_.mutable_outcome()->add_values(request.source());
    Send(request.request_id());
  }
  explicit Reply(const v1::CallRequest& request) {
    event_.mutable_outcome()->add_data(request.arguments(0).json());
    Send(request.request_id());
  }
  void OnDone() override { delete this; }

 private:
  void Send(const std::string& request_id) {
    event_.set_request_id(request_id);
    event_.mutable_outcome()->set_status(v1::Outcome::STATUS_OK);
    StartWriteAndFinish(&event_, {}, grpc::Status::OK);
  }

  v1::Event event_;
};

class Echo final : public v1::Evaluator::CallbackService {
  grpc::ServerWriteReactor<v1::Event>* Evaluate(grpc::CallbackServerContext*,
                                                const v1::EvaluateRequest* request) override {
    return new Reply(*request);
  }
  grpc::ServerWriteReactor<v1::Event>* Call(grpc::CallbackServerContext*,
                                            const v1::CallRequest* request) override {
    return new Reply(*request);
  }
};

}  // namespace

void ServeEcho() {
  util::SetUpGrpc();
  Echo echo;
  int port = 0;
  grpc::ServerBuilder builder;
  builder.AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port);
  builder.RegisterService(&echo);
  const auto server = builder.BuildAndStart();
  std::cout << "grpc listening on 127.0.0.1:" << port << std::endl;
  server->Wait();
}

}  // namespace tarry
