// The operations of nREPL, for one connection.

#ifndef SERVER_NREPL_MESSAGE_HANDLER_H_
#define SERVER_NREPL_MESSAGE_HANDLER_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "server/nrepl/bridge.h"
#include "server/nrepl/peer.h"

namespace tarry::server::nrepl {

class EvaluationQueue;

// A subclass supplies the socket.
class MessageHandler : public Peer {
 protected:
  MessageHandler(ServiceStub& service, bool needs_token, std::uint64_t most_queued,
                 const Bridge& bridge)
      : Peer(service), bridge_(bridge), most_queued_(most_queued), authenticated_(!needs_token) {
    set_token(bridge.token);
  }

  // Whether the service has taken its token, or needs none.
  bool authenticated() const { return authenticated_; }
  bool WantsMessage() const;
  // The size of the code and input that wait their turn.
  std::size_t held_bytes() const { return held_bytes_; }

  void Handle(Message request);
  // After the connection has closed.
  void OnDisconnect();
  // Stops following the evaluations that are left.
  void Cancel();
  // Closes the connection once what has been sent has left.
  virtual void CloseAfterSending() = 0;

 private:
  struct Operation {
    std::string_view name;
    void (MessageHandler::*handle)(const Message&, const Reply&);
  };

  static std::span<const Operation> Operations();
  void Authenticate(Message request);
  void Dispatch(const Message& request);
  // The service's session that the message is for. Empty if there is none.
  const std::string& SessionOf(const Reply& reply) const;
  EvaluationQueue& QueueOf(const std::string& session);
  void Submit(const Reply& reply, std::string code, std::string_view file_name);

  void Clone(const Message& request, const Reply& reply);
  void Close(const Message& request, const Reply& reply);
  void Completions(const Message& request, const Reply& reply);
  void Describe(const Message& request, const Reply& reply);
  void Eval(const Message& request, const Reply& reply);
  void Info(const Message& request, const Reply& reply);
  void Interrupt(const Message& request, const Reply& reply);
  void ListSessions(const Message& request, const Reply& reply);
  void ListFrom(const std::string& page, std::vector<std::string> names, const Reply& reply);
  void LoadFile(const Message& request, const Reply& reply);
  void Lookup(const Message& request, const Reply& reply);
  void Stdin(const Message& request, const Reply& reply);

  const Bridge bridge_;              // All empty, unless the listener is one.
  const std::uint64_t most_queued_;  // Evaluations, for one session.
  bool authenticated_;
  std::size_t held_bytes_ = 0;
  std::map<std::string, std::shared_ptr<EvaluationQueue>> queues_;
};

}  // namespace tarry::server::nrepl

#endif  // SERVER_NREPL_MESSAGE_HANDLER_H_
