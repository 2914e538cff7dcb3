// The C++ client of the service.
//
//   tarry::Client client({.server = "127.0.0.1:7455"});
//   client.CreateSession("work");
//   tarry::v1::Outcome outcome = client.Evaluate("work", "(+ 1 2)");
//   client.Call("work", "apply-discount", {R"({"price": 12})", "0.1"}).data(0);  // As JSON.
//
// It sends the token and the routing header with every call, resumes a request's events after a
// lost connection, and waits for a session that is moving between servers. This header does not
// include gRPC.

#ifndef CLIENT_CLIENT_H_
#define CLIENT_CLIENT_H_

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "client/options.h"
#include "proto/tarry.pb.h"

namespace grpc {
class Channel;
}

namespace tarry {

// The server refused a call, or cannot be reached. A Scheme error is an outcome, never this.
class CallError : public std::runtime_error {
 public:
  CallError(int code, const std::string& message) : std::runtime_error(message), code_(code) {}
  // A grpc::StatusCode.
  int code() const { return code_; }
  // The server has no room now, but may have later.
  bool IsOverload() const;

 private:
  int code_;
};

// 128 random bits, as text that will do for a session's name or a request's id.
std::string UniqueName();

// Data for a binding, an argument or a reply (docs/data.md).
v1::Data JsonData(std::string text);
v1::Data TaggedJsonData(std::string text);
// The program sees a procedure, which calls the function of this name in Client::Functions.
v1::Data FunctionData(const std::string& name);

// A new connection, made at its first call. Throws std::invalid_argument if the options are at
// fault. The caller sends the token.
std::shared_ptr<grpc::Channel> Connect(const ConnectionOptions& options);

// Thread-safe, with a connection of its own. Each call blocks, and may throw CallError.
class Client {
 public:
  using EventHandler = std::function<void(const v1::Event&)>;
  // Takes an array in tagged JSON. An empty result is the unspecified value, and a std::exception
  // becomes a Scheme error. It runs on the thread that made the request, once for each call.
  using Function = std::function<v1::Data(const std::string& arguments)>;
  using Functions = std::map<std::string, Function>;

  // Connects at the first call, which waits a moment for a server on this machine that is still
  // starting. Throws std::invalid_argument if the options are at fault.
  explicit Client(const ConnectionOptions& options);
  explicit Client(const std::shared_ptr<grpc::Channel>& channel);
  ~Client();

  // False if the session was already there.
  bool CreateSession(const std::string& session, const v1::Limits& limits = {});
  void CloseSession(const std::string& session);
  std::vector<v1::SessionInfo> ListSessions();
  v1::SaveSessionResponse SaveSession(const std::string& session);
  v1::ForkSessionResponse ForkSession(const std::string& session, const std::string& new_session);

  // `handle` may be empty. It gets each event but the outcome, once and in order. A request with
  // no id is given one, so that it can be resumed. The outcome has a `rollback` if there has been
  // one since this client's last request, even if another client was told first.
  v1::Outcome Evaluate(v1::EvaluateRequest request, const EventHandler& handle);
  // The same, and answers the program's calls of `functions`, which bindings name by FunctionData.
  v1::Outcome Evaluate(v1::EvaluateRequest request, const EventHandler& handle,
                       const Functions& functions);
  // The same, passing over any output.
  v1::Outcome Evaluate(const std::string& session, const std::string& source);
  // Applies a procedure of the session to data. The rest is as in Evaluate.
  v1::Outcome Call(v1::CallRequest request, const EventHandler& handle = nullptr,
                   const Functions& functions = {});
  // The same, with the arguments and the outcome's `data` in plain JSON.
  v1::Outcome Call(const std::string& session, const std::string& procedure,
                   std::vector<std::string> arguments);
  // Goes back to before the request with this number, or the last. The outcome is an error if that
  // has left the history.
  v1::Outcome Undo(const std::string& session, std::uint64_t to = 0);
  v1::Outcome Attach(const v1::AttachRequest& request, const EventHandler& handle);
  void SendInput(const v1::SendInputRequest& request);
  // For a handler that answers callbacks itself, as it must after Attach.
  void SendReply(const v1::SendReplyRequest& request);
  // For a request with `debug` set, whose handler gets each Paused event once, and may call this. A
  // command is not sent again after a lost connection, since it may have been done.
  v1::DebugResponse Debug(const v1::DebugRequest& request);
  // Returns once the request has stopped. False if there was none to stop.
  bool Interrupt(const std::string& session, const std::string& request_id = "");

  // A session's own files (docs/files.md). A put or a delete is done once, even if it must be sent
  // again. After a lost connection, a get starts over. `stop` cancels a transfer, with a CallError;
  // a put that has been sent whole may still be done.
  v1::PutFileResponse PutFile(const std::string& session, const std::string& path,
                              std::string_view contents, bool create_session = false,
                              const std::stop_token& stop = {});
  std::string GetFile(const std::string& session, const std::string& path,
                      const std::stop_token& stop = {});
  std::vector<v1::FileInfo> ListFiles(const std::string& session);
  v1::DeleteFileResponse DeleteFile(const std::string& session, const std::string& path);

  v1::CompleteResponse Complete(const v1::CompleteRequest& request);
  v1::DescribeResponse Describe(const v1::DescribeRequest& request);
  v1::CheckCompleteResponse::Completeness CheckComplete(const std::string& source);

  // With no session, the server's figures alone.
  v1::GetStatsResponse GetStats(const std::string& session = "");
  v1::GetStatsResponse GetStats(const v1::GetStatsRequest& request);
  v1::MemoryStats Collect(const std::string& session);

 private:
  class Connection;

  std::unique_ptr<Connection> connection_;
};

}  // namespace tarry

#endif  // CLIENT_CLIENT_H_
