#include "server/grpc/service.h"

#include "proto/tarry.pb.h"
#include "server/api/handlers.h"
#include "server/grpc/event_stream.h"
#include "server/grpc/file_streams.h"
#include "server/grpc/rpc.h"

namespace tarry::server {
namespace {

class Service final : public RpcService {
 public:
  explicit Service(Handlers& handlers) : RpcService(kServiceName), handlers_(handlers) {
    Stream<v1::EvaluateRequest>("Evaluate");
    Stream<v1::CallRequest>("Call");
    Stream<v1::UndoRequest>("Undo");
    Stream<v1::AttachRequest>("Attach");
    Answer<v1::CreateSessionRequest, v1::CreateSessionResponse>("CreateSession");
    Answer<v1::CloseSessionRequest, v1::CloseSessionResponse>("CloseSession");
    Answer<v1::ListSessionsRequest, v1::ListSessionsResponse>("ListSessions");
    Answer<v1::ForkSessionRequest, v1::ForkSessionResponse>("ForkSession");
    Answer<v1::SaveSessionRequest, v1::SaveSessionResponse>("SaveSession");
    Answer<v1::SendInputRequest, v1::SendInputResponse>("SendInput");
    Answer<v1::SendReplyRequest, v1::SendReplyResponse>("SendReply");
    Answer<v1::DebugRequest, v1::DebugResponse>("Debug");
    Answer<v1::InterruptRequest, v1::InterruptResponse>("Interrupt");
    Answer<v1::CompleteRequest, v1::CompleteResponse>("Complete");
    Answer<v1::DescribeRequest, v1::DescribeResponse>("Describe");
    Answer<v1::CheckCompleteRequest, v1::CheckCompleteResponse>("CheckComplete");
    Answer<v1::GetStatsRequest, v1::GetStatsResponse>("GetStats");
    Answer<v1::CollectRequest, v1::CollectResponse>("Collect");
    Answer<v1::ListFilesRequest, v1::ListFilesResponse>("ListFiles");
    Answer<v1::DeleteFileRequest, v1::DeleteFileResponse>("DeleteFile");
    AddFileStreams(*this, handlers);
  }

 private:
  template <typename Request>
  void Stream(const char* method) {
    Add<EventStream, Request>(method, [this](const auto& stream, const Request* request) {
      handlers_.Handle(stream, request);
    });
  }

  template <typename Request, typename Response>
  void Answer(const char* method) {
    Add<UnaryRpc, Request>(method, [this](const auto& call, const Request* request) {
      handlers_.Handle(call, request, call->template MakeResponse<Response>());
    });
  }

  Handlers& handlers_;
};

}  // namespace

std::unique_ptr<RpcService> MakeService(Handlers& handlers) {
  return std::make_unique<Service>(handlers);
}

}  // namespace tarry::server
