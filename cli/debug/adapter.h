// The Debug Adapter Protocol (DAP), over the service's Debug call. It takes messages and gives
// messages, and has no transport: `tarry debug` and the Jupyter kernel each derive from it. The
// derived class starts the requests, reads their events, and answers the commands that start and
// end debugging. All of it runs on one thread.
//
// A request is DAP's one thread. A frame's id is one more than its number at the server.

#ifndef CLI_DEBUG_ADAPTER_H_
#define CLI_DEBUG_ADAPTER_H_

#include <cstdint>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "cli/debug/variable_tree.h"
#include "cli/interactive/interactive_session.h"
#include "cli/interactive/running_request.h"

namespace tarry::cli {

// An object in a client's message. Each function throws std::invalid_argument, naming the field, if
// that has the wrong type.
class DapFields {
 public:
  // Null counts as an empty object, and so does an empty array, which is the same thing to Lua.
  explicit DapFields(nlohmann::json object, const std::string& name = "arguments");

  // Nothing, if it is missing or null.
  template <typename T>
  std::optional<T> Find(const std::string& name) const {
    const auto found = object_.find(name);
    if (found == object_.end() || found->is_null()) return std::nullopt;
    if constexpr (std::is_same_v<T, std::uint64_t>) {
      if (!found->is_number_unsigned())
        throw std::invalid_argument(name + " must be a whole number");
    }
    try {
      return found->template get<T>();
    } catch (const nlohmann::json::type_error&) {
      throw std::invalid_argument(name + " has the wrong type");
    }
  }
  template <typename T>
  T Get(const std::string& name, T usual) const {
    return Find<T>(name).value_or(std::move(usual));
  }
  template <typename T>
  T Require(const std::string& name) const {
    if (std::optional<T> value = Find<T>(name)) return *std::move(value);
    throw std::invalid_argument(name + " is missing");
  }
  DapFields Object(const std::string& name) const {
    return DapFields(object_.value(name, nlohmann::json()), name);
  }

 private:
  nlohmann::json object_;
};

class DebugAdapter {
 public:
  using Json = nlohmann::json;

  static constexpr int kThreadId = 1;

  DebugAdapter() = default;
  DebugAdapter(const DebugAdapter&) = delete;
  DebugAdapter& operator=(const DebugAdapter&) = delete;
  virtual ~DebugAdapter() = default;

  // Sends the response, and then any events that it led to. A bad message gets an error response.
  // It must not be called again from the request's attendant.
  void Receive(const Json& message);

  // The breakpoints, for a request that is about to start.
  v1::Stops Stops() const;
  // Tells the adapter which request is in progress, or with null that it has ended.
  void Follow(RunningRequest* request);
  // Tells the client of the pause that the request has just given.
  void ReportPause();

 protected:
  virtual void Send(const Json& message) = 0;
  // Throws if there is none yet.
  virtual InteractiveSession& session() = 0;
  // The body of the response, or nothing if the caller will Respond later. Throws to refuse.
  virtual std::optional<Json> Answer(const std::string& command, const DapFields& arguments);
  // The client knows a source by a path, and the server by a file's name. These three translate.
  // By default, a path is that of a file on this machine.
  virtual std::vector<std::string> FilesOf(const std::string& path) const;
  virtual std::optional<std::string> PathOf(const std::string& file) const;
  virtual std::optional<std::string> TextOf(const std::string& path) const;
  // Whether variables are sent with their types.
  virtual bool SendsTypes() const { return true; }

  // The message that Answer is answering.
  const Json& message() const { return *message_; }
  void Respond(const Json& request, Json body);
  void Refuse(const Json& request, const std::string& why);
  void Notify(const std::string& event, Json body = Json::object());
  void Print(const std::string& category, const std::string& text);

  RunningRequest* request() const { return request_; }
  bool is_paused() const { return request_ != nullptr && request_->pause(); }
  // Each path with its breakpoints, as the client would set them again.
  Json ListBreakpoints() const;
  // Removes every stop, and lets the request run on.
  void Detach();
  // Does a command in the pause. With no request, it can list variables.
  v1::DebugResponse Ask(v1::DebugRequest command);
  v1::Variable Evaluate(const std::string& code, std::optional<std::uint64_t> frame);
  std::optional<std::uint64_t> FrameOf(const DapFields& arguments, const char* field) const;
  v1::Frame FindFrame(std::uint64_t number);
  Json ListGlobals();

 private:
  struct Breakpoint {
    std::uint32_t line;
    std::string condition;
  };

  Json Initialize(const DapFields& arguments);
  Json SetBreakpoints(const DapFields& arguments);
  Json SetExceptionBreakpoints(const DapFields& arguments);
  Json Threads(const DapFields& arguments);
  Json StackTrace(const DapFields& arguments);
  Json Scopes(const DapFields& arguments);
  Json Variables(const DapFields& arguments);
  Json SetVariable(const DapFields& arguments);
  Json EvaluateExpression(const DapFields& arguments);
  Json Completions(const DapFields& arguments);
  Json Source(const DapFields& arguments);
  Json ExceptionInfo(const DapFields& arguments);
  Json RestartFrame(const DapFields& arguments);
  Json Pause(const DapFields& arguments);

  void Resume(const v1::DebugRequest& command);
  void SendStops();
  std::optional<std::uint32_t> FindHeading(const v1::Paused& pause) const;
  void BeginStop(Json body);
  void EndStop();
  Json DescribeSource(const std::string& file, std::uint64_t frame);
  Json ListChildren(const VariableTree::Node& node, std::uint64_t start, std::uint64_t count);
  // The fields that a variable shares with the result of an evaluation. `key` names its text.
  Json DescribeValue(const char* key, const v1::Variable& variable,
                     std::optional<std::uint64_t> frame, const std::optional<std::string>& code);

  RunningRequest* request_ = nullptr;
  bool is_stopped_ = false;  // As far as the client knows.
  // A breakpoint on the line that starts a procedure stops before the first line of its body. The
  // client is shown the breakpoint's own line, which is this, until it takes a step.
  std::optional<std::uint32_t> heading_;
  std::uint64_t sequence_ = 0;
  const Json* message_ = nullptr;
  std::vector<Json> held_events_;  // Until the response has been sent.
  std::uint32_t first_line_ = 1;   // What the client calls it.
  std::uint32_t first_column_ = 1;
  std::map<std::string, std::vector<Breakpoint>> breakpoints_;  // By path.
  bool stops_on_error_ = false;
  VariableTree variables_;
  // The texts that are in no file here, by the server's name. A sourceReference counts these
  // from 1.
  std::vector<std::pair<std::string, std::string>> sources_;
};

}  // namespace tarry::cli

#endif  // CLI_DEBUG_ADAPTER_H_
