// Makes any call of proto/tarry.proto from an event loop, given its request. The HTTP routes and
// the MCP tools are written against this, so each runs on one thread and needs no locks.

#ifndef SERVER_API_CALLER_H_
#define SERVER_API_CALLER_H_

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "proto/tarry.pb.h"
#include "server/sessions/refusal.h"

namespace tarry::server {

using google::protobuf::Message;
using Action = std::function<void()>;

class Handlers;

// Runs actions on one thread, in order. Thread-safe.
class EventLoop {
 public:
  virtual ~EventLoop() = default;
  virtual void Post(Action action) = 0;
  virtual void PostAfter(std::chrono::milliseconds delay, Action action) = 0;
};

// What becomes of a call. Each is called on the loop's thread, and never from within Start.
struct CallObserver {
  // Optional, for a call that streams events. It is past being refused, and none has come yet.
  std::function<void(const std::string& request_id)> accepted = {};
  // The response, an Event, or a piece of a file. Nothing but a refusal comes until `next` is
  // called.
  std::function<void(Message& response, Action next)> response = {};
  // Comes last, with the refusal if there was one.
  std::function<void(const std::optional<Refusal>&)> ended = {};
};

class Caller {
 public:
  virtual ~Caller() = default;
  virtual void Start(std::unique_ptr<Message> request, CallObserver observer) = 0;
};

// A call through this server's Handlers, for the loop's thread alone. It keeps itself alive until
// it has ended. While its session is moving between servers it tries again, as clients do.
class LocalCall {
 public:
  // As Call::Header and Call::Peer give them.
  struct Sender {
    std::string authorization;
    std::string routed_session;
    std::string peer;
  };

  // `handlers` outlives the call.
  static std::shared_ptr<LocalCall> Make(Handlers& handlers, std::shared_ptr<EventLoop> loop,
                                         Sender sender, std::unique_ptr<Message> request,
                                         CallObserver observer);
  virtual ~LocalCall() = default;

  // Call either this,
  virtual void Start() = 0;
  // or, for a PutFileRequest, this with each further piece of the file.
  virtual void Upload(std::string_view piece, bool last) = 0;
  // The observer hears no more. A request goes on, unless its session is temporary.
  virtual void Cancel() = 0;
};

// The call of the service with this name, such as "Evaluate".
const google::protobuf::MethodDescriptor& FindMethod(const std::string& name);
std::unique_ptr<Message> NewMessage(const google::protobuf::Descriptor& type);

}  // namespace tarry::server

#endif  // SERVER_API_CALLER_H_
