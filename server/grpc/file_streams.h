// Carries a file over one gRPC call. Each reactor owns itself until gRPC is done with it.

#ifndef SERVER_GRPC_FILE_STREAMS_H_
#define SERVER_GRPC_FILE_STREAMS_H_

#include <grpcpp/server_context.h>
#include <grpcpp/support/server_callback.h>

#include "proto/tarry.pb.h"

namespace tarry::server {

class Handlers;

grpc::ServerReadReactor<v1::PutFileRequest>* ReceiveFile(Handlers& handlers,
                                                         grpc::CallbackServerContext& context,
                                                         v1::PutFileResponse* response);
grpc::ServerWriteReactor<v1::GetFileResponse>* SendFile(Handlers& handlers,
                                                        grpc::CallbackServerContext& context,
                                                        const v1::GetFileRequest* request);

}  // namespace tarry::server

#endif  // SERVER_GRPC_FILE_STREAMS_H_
