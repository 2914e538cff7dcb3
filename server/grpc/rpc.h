// Calls over gRPC's asynchronous API. An Rpc is made before its call arrives, and lives until the
// call is over and the last operation on it has completed. The server cannot stop before that.

#ifndef SERVER_GRPC_RPC_H_
#define SERVER_GRPC_RPC_H_

#include <google/protobuf/message.h>
#include <grpcpp/impl/codegen/proto_utils.h>
#include <grpcpp/impl/service_type.h>
#include <grpcpp/server_context.h>
#include <grpcpp/support/async_stream.h>
#include <grpcpp/support/async_unary_call.h>

#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "server/api/call.h"
#include "server/grpc/pollers.h"
#include "server/sessions/refusal.h"

namespace tarry::server {

class Rpc : public std::enable_shared_from_this<Rpc> {
 public:
  using Message = google::protobuf::Message;
  using Type = grpc::internal::RpcMethod::RpcType;
  using Responder = grpc::internal::ServerAsyncStreamingInterface;

  virtual ~Rpc() = default;

 protected:
  grpc::ServerContext& context() { return context_; }
  const grpc::ServerContext& context() const { return context_; }
  // Empty if there is none.
  std::string_view FindHeader(const char* name) const;
  // A refusal may have the same status as a lost connection. If so, this adds a trailer that tells
  // the client that the call had no effect, and is safe to repeat.
  grpc::Status PrepareRefusal(const Refusal& refusal);

  // Tags for operations, which keep the call alive until they complete.
  Completion* KeepAlive();
  template <typename Self>
  Completion* ThenCall(void (Self::*method)(bool ok)) {
    const auto self = std::static_pointer_cast<Self>(shared_from_this());
    return Then([self, method](bool ok) { (*self.*method)(ok); });
  }

 private:
  friend class RpcService;

  virtual Responder& responder() = 0;
  // The client has gone. This may come at any time, even before the method has started.
  virtual void OnCancel() {}

  SharedQueue queue_;  // First, so that it is released last.
  grpc::ServerContext context_;
  std::unique_ptr<Message> request_;
};

grpc::Status ToStatus(const Refusal& refusal);

// What is common to the calls that the Handlers see as `Interface`.
template <typename Interface>
class HandledRpc : public Rpc, public Interface {
 public:
  std::string_view Header(const char* name) const final { return FindHeader(name); }
  std::string Peer() const final { return context().peer(); }
  void Refuse(const Refusal& refusal) final { EndWith(PrepareRefusal(refusal)); }

 private:
  virtual void EndWith(const grpc::Status& status) = 0;
};

class UnaryRpc final : public HandledRpc<UnaryCall> {
 public:
  static constexpr Type kType = Type::NORMAL_RPC;

  // Makes the message that Finish will send.
  template <typename Response>
  Response* MakeResponse() {
    response_ = std::make_unique<Response>();
    return static_cast<Response*>(response_.get());
  }
  void Finish() override;

 private:
  Responder& responder() override { return writer_; }
  void EndWith(const grpc::Status& status) override;

  std::unique_ptr<Message> response_;
  grpc::ServerAsyncResponseWriter<Message> writer_{&context()};
};

// The methods of one service. gRPC answers UNIMPLEMENTED for any that has not been added.
class RpcService : public grpc::Service {
 public:
  explicit RpcService(std::string name) : name_(std::move(name)) {}

  // Each call of the method gets a new `Kind` of Rpc, and a poller runs `start(rpc, request)`. The
  // request lives as long as the Rpc. It is blank if the client streams its requests.
  template <typename Kind, typename Request, typename Start>
  void Add(const char* method, Start start) {
    Add({.path = '/' + name_ + '/' + method,
         .type = Kind::kType,
         .request = &Request::default_instance(),
         .make = []() -> std::shared_ptr<Rpc> { return std::make_shared<Kind>(); },
         .start =
             [start](const std::shared_ptr<Rpc>& rpc, const Rpc::Message* request) {
               start(std::static_pointer_cast<Kind>(rpc), static_cast<const Request*>(request));
             }});
  }
  // Takes calls until the server shuts down. The server has been started, with this service.
  void Serve(const Pollers& pollers);

 private:
  struct Method {
    std::string path;
    Rpc::Type type;
    const Rpc::Message* request;
    std::function<std::shared_ptr<Rpc>()> make;
    std::function<void(const std::shared_ptr<Rpc>&, const Rpc::Message*)> start;
  };

  void Add(Method method);
  // Asks gRPC for one call of a method, and for another when that one has started.
  void Await(int index, const SharedQueue& queue);

  const std::string name_;
  std::deque<Method> table_;  // gRPC points to the paths, so they must not move.
};

}  // namespace tarry::server

#endif  // SERVER_GRPC_RPC_H_
