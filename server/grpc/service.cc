#include "server/grpc/service.h"

#include <string>
#include <string_view>

#include "proto/tarry.grpc.pb.h"
#include "server/api/handlers.h"
#include "server/grpc/call_context.h"
#include "server/grpc/event_stream.h"
#include "server/grpc/file_streams.h"

namespace tarry::server {
namespace {

using Context = grpc::CallbackServerContext;
using Reply = grpc::ServerUnaryReactor;
using Events = grpc::ServerWriteReactor<v1::Event>;

class GrpcUnaryCall final : public UnaryCall {
 public:
  GrpcUnaryCall(Context& context, Reply& reply) : context_(context), reply_(reply) {}

  std::string_view Header(const char* name) const override { return FindHeader(context_, name); }
  std::string Peer() const override { return context_.peer(); }
  void Finish() override { reply_.Finish(grpc::Status::OK); }
  void Refuse(const Refusal& refusal) override {
    AddRetryTrailer(context_, refusal);
    reply_.Finish(ToStatus(refusal));
  }

 private:
  Context& context_;
  Reply& reply_;
};

class Service final : public v1::Evaluator::CallbackService {
 public:
  explicit Service(Handlers& handlers) : handlers_(handlers) {}

  Events* Evaluate(Context* context, const v1::EvaluateRequest* request) override {
    return Stream(*context, request);
  }
  Events* Call(Context* context, const v1::CallRequest* request) override {
    return Stream(*context, request);
  }
  Events* Undo(Context* context, const v1::UndoRequest* request) override {
    return Stream(*context, request);
  }
  Events* Attach(Context* context, const v1::AttachRequest* request) override {
    return Stream(*context, request);
  }

  Reply* CreateSession(Context* context, const v1::CreateSessionRequest* request,
                       v1::CreateSessionResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* CloseSession(Context* context, const v1::CloseSessionRequest* request,
                      v1::CloseSessionResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* ListSessions(Context* context, const v1::ListSessionsRequest* request,
                      v1::ListSessionsResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* ForkSession(Context* context, const v1::ForkSessionRequest* request,
                     v1::ForkSessionResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* SaveSession(Context* context, const v1::SaveSessionRequest* request,
                     v1::SaveSessionResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* SendInput(Context* context, const v1::SendInputRequest* request,
                   v1::SendInputResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* SendReply(Context* context, const v1::SendReplyRequest* request,
                   v1::SendReplyResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* Debug(Context* context, const v1::DebugRequest* request,
               v1::DebugResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* Interrupt(Context* context, const v1::InterruptRequest* request,
                   v1::InterruptResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* Complete(Context* context, const v1::CompleteRequest* request,
                  v1::CompleteResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* Describe(Context* context, const v1::DescribeRequest* request,
                  v1::DescribeResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* CheckComplete(Context* context, const v1::CheckCompleteRequest* request,
                       v1::CheckCompleteResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* GetStats(Context* context, const v1::GetStatsRequest* request,
                  v1::GetStatsResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* Collect(Context* context, const v1::CollectRequest* request,
                 v1::CollectResponse* response) override {
    return Answer(*context, request, response);
  }

  grpc::ServerReadReactor<v1::PutFileRequest>* PutFile(Context* context,
                                                       v1::PutFileResponse* response) override {
    return ReceiveFile(handlers_, *context, response);
  }
  grpc::ServerWriteReactor<v1::GetFileResponse>* GetFile(
      Context* context, const v1::GetFileRequest* request) override {
    return SendFile(handlers_, *context, request);
  }
  Reply* ListFiles(Context* context, const v1::ListFilesRequest* request,
                   v1::ListFilesResponse* response) override {
    return Answer(*context, request, response);
  }
  Reply* DeleteFile(Context* context, const v1::DeleteFileRequest* request,
                    v1::DeleteFileResponse* response) override {
    return Answer(*context, request, response);
  }

 private:
  template <typename Request>
  Events* Stream(Context& context, const Request* request) {
    const std::shared_ptr<EventStream> stream = EventStream::Make(context);
    handlers_.Handle(stream, request);
    return stream.get();
  }

  template <typename Request, typename Response>
  Reply* Answer(Context& context, const Request* request, Response* response) {
    Reply* reply = context.DefaultReactor();
    handlers_.Handle(std::make_shared<GrpcUnaryCall>(context, *reply), request, response);
    return reply;
  }

  Handlers& handlers_;
};

}  // namespace

std::shared_ptr<grpc::Service> MakeService(Handlers& handlers) {
  return std::make_shared<Service>(handlers);
}

}  // namespace tarry::server
