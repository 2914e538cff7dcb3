// One client, as the operations see it. All of nREPL runs on one thread.

#ifndef SERVER_NREPL_PEER_H_
#define SERVER_NREPL_PEER_H_

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "server/nrepl/bencode.h"
#include "server/nrepl/calls.h"

namespace tarry::server::nrepl {

// Sessions whose names start so were made for one request, and are not listed.
inline constexpr std::string_view kTemporaryPrefix = "nrepl-once-";

// In the form of a UUID, which some editors expect.
std::string NewId();
bool IsId(std::string_view text);

// Each callback that it is given keeps it alive.
class Peer : public std::enable_shared_from_this<Peer> {
 public:
  explicit Peer(ServiceStub& service) : service_(service) {}
  virtual ~Peer() = default;

  // `sent` may be empty. It runs later, once the bytes have left or the connection has closed.
  virtual void Send(std::string bytes, Task sent) = 0;
  // After a few milliseconds.
  virtual void Later(Task task) = 0;
  virtual bool is_open() const = 0;

  std::shared_ptr<Call> Start(const std::string& method, const google::protobuf::Message& request) {
    return service_.Start(method, request, token_);
  }

  // A call with one answer. `then` takes the answer, and the failure if there was one.
  template <typename Answer>
  void CallUnary(const std::string& method, const google::protobuf::Message& request,
                 std::function<void(const Answer&, const std::optional<CallFailure>&)> then) {
    const auto answer = std::make_shared<Answer>();
    Await(Start(method, request), answer,
          [answer, then = std::move(then)](const std::optional<CallFailure>& failure) {
            then(*answer, failure);
          });
  }

 protected:
  void set_token(std::string token) { token_ = std::move(token); }
  const std::string& token() const { return token_; }
  std::size_t pending_calls() const { return pending_calls_; }
  // One of the calls that CallUnary made has ended.
  virtual void OnCallEnded() = 0;

 private:
  using Completion = std::function<void(const std::optional<CallFailure>&)>;

  void Await(const std::shared_ptr<Call>& call,
             const std::shared_ptr<google::protobuf::Message>& answer, Completion then);

  ServiceStub& service_;
  std::string token_;
  std::size_t pending_calls_ = 0;
};

// Sends the answers to one request, under its id and its session.
class Reply {
 public:
  Reply(Peer& peer, const Message& request);

  const std::string& session() const { return session_; }
  // Whether the client joins all the values of an evaluation, as the pieces of one.
  bool joins_values() const { return joins_values_; }
  bool HasId(const Encoded& id) const;
  std::size_t held_bytes() const;

  void Send(Message fields, Task sent = nullptr) const;
  void SendStatus(std::initializer_list<std::string_view> status, Message fields = {}) const;
  // Each of these is the last.
  void Done(Message fields = {}) const { SendStatus({"done"}, std::move(fields)); }
  void Fail(std::string_view status, const std::string& message) const;
  void Fail(const CallFailure& failure) const;

 private:
  Peer* peer_;
  Message address_;
  std::string session_;  // Empty if the request has none.
  bool joins_values_;
};

}  // namespace tarry::server::nrepl

#endif  // SERVER_NREPL_PEER_H_
