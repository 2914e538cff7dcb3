// Carries a file over one gRPC call.

#ifndef SERVER_GRPC_FILE_STREAMS_H_
#define SERVER_GRPC_FILE_STREAMS_H_

namespace tarry::server {

class Handlers;
class RpcService;

// Adds PutFile and GetFile.
void AddFileStreams(RpcService& service, Handlers& handlers);

}  // namespace tarry::server

#endif  // SERVER_GRPC_FILE_STREAMS_H_
