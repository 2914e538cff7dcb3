#include "server/grpc/call_context.h"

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

std::string_view FindHeader(const grpc::CallbackServerContext& context, const char* name) {
  const auto found = context.client_metadata().find(name);
  if (found == context.client_metadata().end()) return {};
  return {found->second.data(), found->second.size()};
}

grpc::Status ToStatus(const Refusal& refusal) { return {CodeOf(refusal.reason), refusal.message}; }

void AddRetryTrailer(grpc::CallbackServerContext& context, const Refusal& refusal) {
  if (CodeOf(refusal.reason) == grpc::UNAVAILABLE)
    context.AddTrailingMetadata("tarry-retry", "safe");
}

}  // namespace tarry::server
