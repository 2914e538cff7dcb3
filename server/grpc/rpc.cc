#include "server/grpc/rpc.h"

#include <cstddef>
#include <exception>

namespace tarry::server {
namespace {

grpc::StatusCode CodeOf(Refusal::Reason reason) {
  switch (reason) {
    case Refusal::kUnauthenticated:
      return grpc::UNAUTHENTICATED;
    case Refusal::kNotFound:
      return grpc::NOT_FOUND;
    case Refusal::kAlreadyExists:
      return grpc::ALREADY_EXISTS;
    case Refusal::kWrongState:
      return grpc::FAILED_PRECONDITION;
    case Refusal::kExhausted:
    case Refusal::kTooLarge:
      return grpc::RESOURCE_EXHAUSTED;
    case Refusal::kSuperseded:
      return grpc::ABORTED;
    case Refusal::kStopping:
    case Refusal::kMoving:
      return grpc::UNAVAILABLE;
    case Refusal::kDataLoss:
      return grpc::DATA_LOSS;
    case Refusal::kInternal:
      return grpc::INTERNAL;
    case Refusal::kInvalid:
      break;
  }
  return grpc::INVALID_ARGUMENT;
}

}  // namespace

grpc::Status ToStatus(const Refusal& refusal) { return {CodeOf(refusal.reason), refusal.message}; }

std::string_view Rpc::FindHeader(const char* name) const {
  const auto found = context_.client_metadata().find(name);
  if (found == context_.client_metadata().end()) return {};
  return {found->second.data(), found->second.size()};
}

grpc::Status Rpc::PrepareRefusal(const Refusal& refusal) {
  if (CodeOf(refusal.reason) == grpc::UNAVAILABLE)
    context_.AddTrailingMetadata("tarry-retry", "safe");
  return ToStatus(refusal);
}

Completion* Rpc::KeepAlive() {
  return Then([self = shared_from_this()](bool) {});
}

void UnaryRpc::Finish() { writer_.Finish(*response_, grpc::Status::OK, KeepAlive()); }

void UnaryRpc::EndWith(const grpc::Status& status) { writer_.FinishWithError(status, KeepAlive()); }

void RpcService::Add(Method method) {
  const Method& added = table_.emplace_back(std::move(method));
  AddMethod(new grpc::internal::RpcServiceMethod(added.path.c_str(), added.type, nullptr));
  MarkMethodAsync(static_cast<int>(table_.size()) - 1);
}

void RpcService::Serve(const Pollers& pollers) {
  // One for each poller, so that a call never waits for another of its method to have started.
  for (std::size_t poller = 0; poller < pollers.size(); ++poller) {
    for (int index = 0; index < std::ssize(table_); ++index) Await(index, pollers.queue());
  }
}

void RpcService::Await(int index, const SharedQueue& queue) {
  const Method& method = table_[index];
  const std::shared_ptr<Rpc> rpc = method.make();
  rpc->queue_ = queue;
  rpc->request_.reset(method.request->New());
  Completion* const over = Then([rpc](bool) {
    if (rpc->context_.IsCancelled()) rpc->OnCancel();
  });
  rpc->context_.AsyncNotifyWhenDone(over);
  Completion* const arrival = Then([this, index, rpc, over](bool arrived) {
    if (!arrived) {
      delete over;  // The server is shutting down, and gRPC will never deliver this tag.
      return;
    }
    try {
      table_[index].start(rpc, rpc->request_.get());
    } catch (const std::exception&) {
      rpc->context_.TryCancel();  // Lack of memory, say, ends this call and not the server.
    }
    Await(index, rpc->queue_);
  });
  if (method.type == Rpc::Type::CLIENT_STREAMING) {
    RequestAsyncClientStreaming(index, &rpc->context_, &rpc->responder(), queue.get(), queue.get(),
                                arrival);
  } else {
    // It serves for a stream of responses too.
    RequestAsyncUnary(index, &rpc->context_, rpc->request_.get(), &rpc->responder(), queue.get(),
                      queue.get(), arrival);
  }
}

}  // namespace tarry::server
