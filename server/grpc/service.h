// The gRPC service. It only wraps each call for the Handlers, which do the work.

#ifndef SERVER_GRPC_SERVICE_H_
#define SERVER_GRPC_SERVICE_H_

#include <memory>

namespace tarry::server {

class Handlers;
class RpcService;

inline constexpr const char* kServiceName = "tarry.v1.Evaluator";

// `handlers` outlives the result.
std::unique_ptr<RpcService> MakeService(Handlers& handlers);

}  // namespace tarry::server

#endif  // SERVER_GRPC_SERVICE_H_
