// What each call of proto/tarry.proto does, whichever protocol brought it. A handler checks the
// token and the arguments, finds the session through the registry, and queues the work there.
//
// No handler waits for a worker or for the disk, so calls are answered however busy the server is.

#ifndef SERVER_API_HANDLERS_H_
#define SERVER_API_HANDLERS_H_

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "proto/tarry.pb.h"
#include "server/api/call.h"

namespace tarry {
class Session;
}  // namespace tarry

namespace tarry::server {

struct Account;
struct OpenSession;
struct ServerContext;
class Download;
class SessionRegistry;
class Upload;

// Thread-safe. A handler may return before its call has ended, and the request and the response
// must live until it has. No handler throws Refusal: it refuses the call.
class Handlers {
 public:
  using Unary = std::shared_ptr<UnaryCall>;
  using Streaming = std::shared_ptr<StreamingCall>;

  // Both arguments outlive it.
  Handlers(ServerContext& context, SessionRegistry& sessions);
  ~Handlers();

  void Handle(const Streaming& call, const v1::EvaluateRequest* request);
  void Handle(const Streaming& call, const v1::CallRequest* request);
  void Handle(const Streaming& call, const v1::UndoRequest* request);
  void Handle(const Streaming& call, const v1::AttachRequest* request);

  void Handle(const Unary& call, const v1::CreateSessionRequest* request,
              v1::CreateSessionResponse* response);
  void Handle(const Unary& call, const v1::CloseSessionRequest* request,
              v1::CloseSessionResponse* response);
  void Handle(const Unary& call, const v1::ListSessionsRequest* request,
              v1::ListSessionsResponse* response);
  void Handle(const Unary& call, const v1::ForkSessionRequest* request,
              v1::ForkSessionResponse* response);
  void Handle(const Unary& call, const v1::SaveSessionRequest* request,
              v1::SaveSessionResponse* response);
  void Handle(const Unary& call, const v1::SendInputRequest* request,
              v1::SendInputResponse* response);
  void Handle(const Unary& call, const v1::SendReplyRequest* request,
              v1::SendReplyResponse* response);
  void Handle(const Unary& call, const v1::InterruptRequest* request,
              v1::InterruptResponse* response);
  void Handle(const Unary& call, const v1::CompleteRequest* request,
              v1::CompleteResponse* response);
  void Handle(const Unary& call, const v1::DescribeRequest* request,
              v1::DescribeResponse* response);
  void Handle(const Unary& call, const v1::CheckCompleteRequest* request,
              v1::CheckCompleteResponse* response);
  void Handle(const Unary& call, const v1::GetStatsRequest* request,
              v1::GetStatsResponse* response);
  void Handle(const Unary& call, const v1::CollectRequest* request, v1::CollectResponse* response);

  // These are in file_handlers.cc. Open starts a PutFile with its first message, and gives null if
  // it has refused the call.
  std::unique_ptr<Upload> Open(const Unary& call, const v1::PutFileRequest& first);
  void Handle(const Unary& call, const v1::GetFileRequest* request, Download* download);
  void Handle(const Unary& call, const v1::ListFilesRequest* request,
              v1::ListFilesResponse* response);
  void Handle(const Unary& call, const v1::DeleteFileRequest* request,
              v1::DeleteFileResponse* response);

  // In debug_handlers.cc.
  void Handle(const Unary& call, const v1::DebugRequest* request, v1::DebugResponse* response);

 private:
  // Every call comes through here. `session` is empty if it is about none. Throws Refusal.
  Account& Authenticate(const Call& call, std::string_view session);
  // Authenticates the call, and calls `handle` with its Account. `handle` either throws Refusal, or
  // sees to it that the call ends.
  template <typename Handler>
  void WithAccount(const std::shared_ptr<Call>& call, std::string_view session,
                   const Handler& handle);
  // The same, but `handle` gets the session, and is called later if that must be loaded.
  void WithSession(const Unary& call, const std::string& session,
                   const std::function<void(const OpenSession&)>& handle);
  // Queues a request that runs a program: in its session or, if `temporary`, in one of its own.
  template <typename Request>
  void Run(const Streaming& call, const Request& request, bool temporary);
  // For calls about names. `look` gets the request's session or, if it names none, a blank one.
  template <typename Request, typename Look>
  void LookUpNames(const Unary& call, const Request& request, const Look& look);
  // Calls `scan`, which reads through `source`, and finishes the call.
  void Scan(const Unary& call, Account& account, const std::string& source,
            std::function<void()> scan);

  // Counts and logs the refusal, and ends the call with it.
  void Refuse(Call& call, const Refusal& refusal);
  std::function<void(const Refusal&)> Refuser(std::shared_ptr<Call> call);

  ServerContext& context_;
  SessionRegistry& sessions_;
  const std::unique_ptr<const Session> blank_;  // It knows only the default names.
};

}  // namespace tarry::server

#endif  // SERVER_API_HANDLERS_H_
