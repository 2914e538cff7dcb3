#include "cli/kernel/channels.h"

#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <stdexcept>
#include <zmq_addon.hpp>

#include "cli/common/report.h"
#include "util/files.h"

namespace tarry::cli {
namespace {

using Json = nlohmann::json;
using std::chrono::milliseconds;

// How long the last messages may take to leave, once the kernel stops.
constexpr int kLingerMilliseconds = 1000;

// Null if it is not there.
Json Field(const Json& object, const char* name) {
  return object.contains(name) ? object[name] : Json();
}

bool IsCell(const Message& request) { return request.type() == "execute_request"; }

bool IsForDebugger(const Message& request) { return request.type() == "debug_request"; }

bool MayOvertakeCell(const Message& request) {
  const std::string type = request.type();
  return type == "complete_request" || type == "inspect_request" || type == "is_complete_request" ||
         type == "kernel_info_request";
}

bool StopsOnError(const Message& request) {
  return IsCell(request) && Field(request.content, "silent") != true &&
         Field(request.content, "stop_on_error") != false;
}

// "execute_reply" for "execute_request".
std::string ReplyType(const Message& request) {
  const std::string type = request.type();
  return type.substr(0, type.rfind('_')) + "_reply";
}

}  // namespace

JupyterConnection JupyterConnection::Read(const std::string& path) {
  try {
    const Json file = Json::parse(util::ReadFile(path));
    const std::string transport = file.at("transport");
    const std::string host = file.at("ip");
    const auto address = [&](const char* port) {
      // With ipc, the host is the start of a file's name.
      return transport + "://" + host + (transport == "tcp" ? ':' : '-') +
             std::to_string(file.at(port).get<int>());
    };
    JupyterConnection connection{.key = file.at("key"),
                                 .shell = address("shell_port"),
                                 .control = address("control_port"),
                                 .input = address("stdin_port"),
                                 .broadcast = address("iopub_port"),
                                 .heartbeat = address("hb_port")};
    if (connection.key.empty() || file.value("signature_scheme", "hmac-sha256") != "hmac-sha256") {
      throw std::invalid_argument(path + " must give a key for hmac-sha256");
    }
    return connection;
  } catch (const Json::exception& error) {
    throw std::invalid_argument(path + " is not a connection file of Jupyter's: " + error.what());
  }
}

Channels::Channels(const JupyterConnection& connection, const StopSignals& signals)
    : signals_(signals),
      codec_(connection.key),
      shell_(Listen(zmq::socket_type::router, connection.shell)),
      control_(Listen(zmq::socket_type::router, connection.control)),
      input_(Listen(zmq::socket_type::router, connection.input)),
      broadcast_(Listen(zmq::socket_type::pub, connection.broadcast)),
      heartbeat_(Listen(zmq::socket_type::router, connection.heartbeat)),
      // Sends each ping back, until the context shuts down.
      echo_([this] { zmq_proxy(heartbeat_.handle(), heartbeat_.handle(), nullptr); }) {
  if (const char* const process = std::getenv("JPY_PARENT_PID")) {
    jupyter_process_ = static_cast<int>(syscall(SYS_pidfd_open, std::atoi(process), 0));
  }
}

Channels::~Channels() {
  context_.shutdown();
  echo_.join();
  if (jupyter_process_ >= 0) close(jupyter_process_);
}

void Channels::Run(Handler handler, const Handler& abort) {
  handler_ = [this, others = std::move(handler)](const Message& request) -> Json {
    if (request.type() == "interrupt_request") {
      interrupted_ = true;
      return {{"status", "ok"}};
    }
    if (request.type() == "shutdown_request") {
      stopping_ = true;
      return {{"status", "ok"}, {"restart", request.Get("restart", false)}};
    }
    return others(request);
  };
  PublishStatus("starting", {});
  while (!stopping_) {
    Serve(-1, milliseconds(waiting_.empty() ? -1 : 0));
    interrupted_ = false;
    if (waiting_.empty() || stopping_) continue;
    running_ = std::move(waiting_.front());
    waiting_.pop_front();
    if (Answer(shell_, *running_, handler_) && StopsOnError(*running_)) AbortWaitingCells(abort);
    running_.reset();
  }
}

void Channels::Serve(int descriptor, milliseconds time) {
  std::array<zmq::pollitem_t, 6> sources = {{
      {control_.handle(), 0, ZMQ_POLLIN},
      {shell_.handle(), 0, ZMQ_POLLIN},
      {input_.handle(), 0, ZMQ_POLLIN},
      {nullptr, signals_.descriptor(), ZMQ_POLLIN},
      {nullptr, stopping_ ? -1 : jupyter_process_, ZMQ_POLLIN},
      {nullptr, descriptor, ZMQ_POLLIN},
  }};
  if (zmq_poll(sources.data(), sources.size(), time.count()) <= 0) return;
  const auto& [control, shell, input, signal, jupyter, unused] = sources;
  if (signal.revents != 0) (signals_.Wait() == SIGINT ? interrupted_ : stopping_) = true;
  if (jupyter.revents != 0) stopping_ = true;
  if (const auto request = control.revents != 0 ? Receive(control_) : std::nullopt) {
    if (IsForDebugger(*request)) {
      debug_requests_.push_back(*request);
    } else if (!IsCell(*request)) {  // A cell on this channel would run inside another.
      AnswerAhead(control_, *request);
    }
  }
  if (auto request = shell.revents != 0 ? Receive(shell_) : std::nullopt) {
    if (running_ && MayOvertakeCell(*request)) {
      AnswerAhead(shell_, *request);
    } else {
      waiting_.push_back(std::move(*request));
    }
  }
  if (const auto reply = input.revents != 0 ? Receive(input_) : std::nullopt) AcceptInput(*reply);
  AnswerDebugRequests();
}

// One that evaluates code calls Serve while it waits, so this comes after Serve has read the
// sockets that it found ready.
void Channels::AnswerDebugRequests() {
  if (std::exchange(is_debugging_, true)) return;
  for (; !debug_requests_.empty(); debug_requests_.pop_front()) {
    AnswerAhead(control_, debug_requests_.front());
  }
  is_debugging_ = false;
}

void Channels::ServeFor(milliseconds time) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point end = Clock::now() + time;
  for (; time.count() > 0; time = std::chrono::ceil<milliseconds>(end - Clock::now())) {
    Serve(-1, time);
  }
}

void Channels::Publish(const std::string& type, Json content, const Message& cause) {
  Message message = codec_.Make(type, std::move(content), cause);
  message.route = {type};
  Send(broadcast_, message);
}

void Channels::RequestInput(const Message& cause, std::string_view prompt) {
  const Message question =
      codec_.Make("input_request", {{"prompt", prompt}, {"password", false}}, cause);
  input_line_.reset();
  question_ = question.header["msg_id"];
  Send(input_, question);
}

zmq::socket_t Channels::Listen(zmq::socket_type type, const std::string& address) {
  try {
    zmq::socket_t socket(context_, type);
    socket.set(zmq::sockopt::linger, kLingerMilliseconds);
    socket.bind(address);
    return socket;
  } catch (const zmq::error_t& error) {
    throw std::runtime_error("cannot listen for Jupyter on " + address + ": " + error.what());
  }
}

std::optional<Message> Channels::Receive(zmq::socket_t& socket) {
  try {
    MessageCodec::Frames frames;
    for (const zmq::message_t& frame : zmq::multipart_t(socket)) {
      frames.push_back(frame.to_string());
    }
    return codec_.Decode(frames);
  } catch (const std::exception& error) {
    PrintReport(std::string("tarry: ignored a message: ") + error.what());
    return std::nullopt;
  }
}

void Channels::Send(zmq::socket_t& socket, const Message& message) {
  zmq::multipart_t frames;
  for (const std::string& frame : codec_.Encode(message)) frames.addstr(frame);
  frames.send(socket);
}

void Channels::PublishStatus(const std::string& state, const Message& cause) {
  Publish("status", {{"execution_state", state}}, cause);
}

bool Channels::Answer(zmq::socket_t& socket, const Message& request, const Handler& handler) {
  const std::string started = Timestamp();
  PublishStatus("busy", request);
  Json reply;
  try {
    reply = handler(request);
  } catch (const std::exception& error) {
    reply = {{"status", "error"},
             {"ename", "error"},
             {"evalue", error.what()},
             {"traceback", Json::array()}};
  }
  if (!reply.is_null()) {
    Message message = codec_.Make(ReplyType(request), reply, request);
    message.metadata["started"] = started;  // JupyterLab times cells by it.
    Send(socket, message);
  }
  PublishStatus("idle", request);
  return Field(reply, "status") == "error";
}

void Channels::AnswerAhead(zmq::socket_t& socket, const Message& request) {
  Answer(socket, request, handler_);
  // Clients show the last status that they saw, whichever request it was about.
  // JupyterLab answers each message about a cell with a debug_request, so that gets none in return.
  if (running_) PublishStatus("busy", IsForDebugger(request) ? Message() : *running_);
}

void Channels::AcceptInput(const Message& reply) {
  // It may answer a cell that was interrupted. Not every client says what it answers.
  if (Field(reply.parent, "msg_type") == "input_request" &&
      Field(reply.parent, "msg_id") != question_) {
    return;
  }
  if (const Json value = Field(reply.content, "value"); value.is_string()) {
    input_line_ = value.get<std::string>();
  }
}

void Channels::AbortWaitingCells(const Handler& abort) {
  for (const Message& request : waiting_) {
    if (IsCell(request)) Answer(shell_, request, abort);
  }
  std::erase_if(waiting_, IsCell);
}

}  // namespace tarry::cli
