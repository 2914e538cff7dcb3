// The kernel's five sockets, and the order in which it answers requests. Cells run one at a time.
// While one runs or waits for input, editors' questions, interrupts and shutdown are still
// answered, on the same thread.
//
// This uses ZeroMQ directly: the versions of xeus in Debian 12 and 13 have no server API in common,
// and the later one hides the sockets that a running cell has to wait on.

#ifndef CLI_KERNEL_CHANNELS_H_
#define CLI_KERNEL_CHANNELS_H_

#include <chrono>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <thread>
#include <utility>
#include <zmq.hpp>

#include "cli/common/signals.h"
#include "cli/kernel/message.h"

namespace tarry::cli {

// What Jupyter's connection file says: the secret, and ZeroMQ's address for each socket.
struct JupyterConnection {
  // Throws std::invalid_argument, naming the file and what is wrong with it.
  static JupyterConnection Read(const std::string& path);

  std::string key;
  std::string shell, control, input, broadcast, heartbeat;
};

class Channels {
 public:
  // Gives the content of the reply to a request, or null if there is to be none.
  using Handler = std::function<nlohmann::json(const Message&)>;

  Channels(const JupyterConnection& connection, const StopSignals& signals);
  ~Channels();

  // Answers requests until shutdown, any signal but SIGINT, or the end of Jupyter's process.
  // `abort` answers the cells that were waiting behind one that failed.
  void Run(Handler handler, const Handler& abort);

  // The rest is for the handler.

  // Waits until a message or a signal has been dealt with, `descriptor` is readable or the time has
  // passed. Either may be negative, for none. The handler may be called meanwhile, but not for a
  // cell, nor for one debug_request inside another.
  void Serve(int descriptor, std::chrono::milliseconds time);
  void ServeFor(std::chrono::milliseconds time);

  // Tells every client of something that `cause` led to.
  void Publish(const std::string& type, nlohmann::json content, const Message& cause);
  // Asks the client that sent `cause` for a line.
  void RequestInput(const Message& cause, std::string_view prompt = "");
  // The answer to the last such request, once it has come.
  std::optional<std::string> TakeInput() { return std::exchange(input_line_, std::nullopt); }

  bool stopping() const { return stopping_; }
  bool TakeInterrupt() { return std::exchange(interrupted_, false); }

 private:
  zmq::socket_t Listen(zmq::socket_type type, const std::string& address);
  std::optional<Message> Receive(zmq::socket_t& socket);
  void Send(zmq::socket_t& socket, const Message& message);
  void PublishStatus(const std::string& state, const Message& cause);

  // Returns whether the reply is an error.
  bool Answer(zmq::socket_t& socket, const Message& request, const Handler& handler);
  // Answers at once, even in the middle of a cell.
  void AnswerAhead(zmq::socket_t& socket, const Message& request);
  void AcceptInput(const Message& reply);
  void AnswerDebugRequests();
  void AbortWaitingCells(const Handler& abort);

  const StopSignals& signals_;
  const MessageCodec codec_;
  zmq::context_t context_;
  zmq::socket_t shell_, control_, input_, broadcast_, heartbeat_;
  std::thread echo_;          // The only user of `heartbeat_`.
  int jupyter_process_ = -1;  // A descriptor that becomes readable when that process ends.
  Handler handler_;
  std::deque<Message> waiting_;     // Requests on the shell channel.
  std::optional<Message> running_;  // The one of those that is in progress.
  std::deque<Message> debug_requests_;
  bool is_debugging_ = false;  // The first of those is in progress.
  bool stopping_ = false;
  bool interrupted_ = false;
  nlohmann::json question_;  // The id of the last request for input.
  std::optional<std::string> input_line_;
};

}  // namespace tarry::cli

#endif  // CLI_KERNEL_CHANNELS_H_
