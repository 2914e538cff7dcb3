#include "cli/debug/adapter.h"

#include <algorithm>
#include <filesystem>
#include <limits>
#include <set>
#include <sstream>
#include <string_view>
#include <utility>

#include "cli/interactive/nesting.h"
#include "util/files.h"
#include "util/text.h"

namespace tarry::cli {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;
using Command = v1::DebugRequest;

constexpr const char* kErrorFilter = "uncaught";

constexpr std::pair<std::string_view, Command::Resume> kWaysToResume[] = {
    {"continue", Command::RESUME_CONTINUE},  {"next", Command::RESUME_STEP_OVER},
    {"stepIn", Command::RESUME_STEP_IN},     {"stepOut", Command::RESUME_STEP_OUT},
    {"stepBack", Command::RESUME_STEP_BACK}, {"reverseContinue", Command::RESUME_REVERSE_CONTINUE},
};

const char* NameOf(v1::Paused::Reason reason) {
  switch (reason) {
    case v1::Paused::REASON_ENTRY:
      return "entry";
    case v1::Paused::REASON_BREAKPOINT:
      return "breakpoint";
    case v1::Paused::REASON_STEP:
      return "step";
    case v1::Paused::REASON_ERROR:
      return "exception";
    default:
      return "pause";
  }
}

// DAP counts the columns of UTF-8 text in code units of UTF-16.
std::size_t Utf16Units(unsigned char byte) { return byte >= 0xF0 ? 2 : (byte & 0xC0) != 0x80; }

// The start of a line of `text`, up to a column. Both count from 0.
std::string BeforeCursor(const std::string& text, std::uint64_t line, std::uint64_t column) {
  std::istringstream lines(text);
  std::string found;
  for (std::uint64_t i = 0; i <= line; ++i) {
    if (!std::getline(lines, found)) return "";
  }
  std::size_t units = 0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if ((units += Utf16Units(found[i])) > column) return found.substr(0, i);
  }
  return found;
}

std::size_t Utf16Length(std::string_view text) {
  std::size_t units = 0;
  for (const char byte : text) units += Utf16Units(byte);
  return units;
}

// The fields that any response has. `request` may be any JSON at all.
Json ResponseTo(const Json& request, bool success) {
  const bool has_number = request.contains("seq") && request["seq"].is_number_integer();
  const bool has_command = request.contains("command") && request["command"].is_string();
  return {{"type", "response"},
          {"request_seq", has_number ? request["seq"] : Json(0)},
          {"command", has_command ? request["command"] : Json("")},
          {"success", success}};
}

}  // namespace

DapFields::DapFields(Json object, const std::string& name)
    : object_(object.empty() ? Json::object() : std::move(object)) {
  if (!object_.is_object()) throw std::invalid_argument(name + " must be an object");
}

void DebugAdapter::Receive(const Json& message) {
  message_ = &message;
  std::string command;
  try {
    const DapFields fields(message, "a message");
    if (fields.Get<std::string>("type", "request") != "request") {
      throw std::invalid_argument("a message's type must be request");
    }
    command = fields.Require<std::string>("command");
    if (std::optional<Json> body = Answer(command, fields.Object("arguments"))) {
      Respond(message, std::move(*body));
    }
  } catch (const std::invalid_argument& error) {
    Refuse(message, (command.empty() ? "" : command + ": ") + error.what());
  } catch (const std::exception& error) {
    Refuse(message, error.what());
  }
  message_ = nullptr;
  for (Json& event : std::exchange(held_events_, {})) {
    event["seq"] = ++sequence_;
    Send(event);
  }
}

void DebugAdapter::Respond(const Json& request, Json body) {
  Json response = ResponseTo(request, true);
  response["seq"] = ++sequence_;
  response["body"] = std::move(body);
  Send(response);
}

void DebugAdapter::Refuse(const Json& request, const std::string& why) {
  Json response = ResponseTo(request, false);
  response["seq"] = ++sequence_;
  response["message"] = why;
  response["body"] = Json::object();
  Send(response);
}

void DebugAdapter::Notify(const std::string& event, Json body) {
  Json message = {{"type", "event"}, {"event", event}, {"body", std::move(body)}};
  // What an evaluation prints comes before its result.
  if (message_ != nullptr && event != "output") return held_events_.push_back(std::move(message));
  message["seq"] = ++sequence_;
  Send(message);
}

void DebugAdapter::Print(const std::string& category, const std::string& text) {
  if (!text.empty()) Notify("output", {{"category", category}, {"output", text}});
}

std::optional<Json> DebugAdapter::Answer(const std::string& command, const DapFields& arguments) {
  using Handler = Json (DebugAdapter::*)(const DapFields&);
  static constexpr std::pair<std::string_view, Handler> kHandlers[] = {
      {"initialize", &DebugAdapter::Initialize},
      {"setBreakpoints", &DebugAdapter::SetBreakpoints},
      {"setExceptionBreakpoints", &DebugAdapter::SetExceptionBreakpoints},
      {"threads", &DebugAdapter::Threads},
      {"stackTrace", &DebugAdapter::StackTrace},
      {"scopes", &DebugAdapter::Scopes},
      {"variables", &DebugAdapter::Variables},
      {"setVariable", &DebugAdapter::SetVariable},
      {"evaluate", &DebugAdapter::EvaluateExpression},
      {"completions", &DebugAdapter::Completions},
      {"source", &DebugAdapter::Source},
      {"exceptionInfo", &DebugAdapter::ExceptionInfo},
      {"restartFrame", &DebugAdapter::RestartFrame},
      {"pause", &DebugAdapter::Pause},
  };
  for (const auto& [name, handler] : kHandlers) {
    if (name == command) return std::make_optional((this->*handler)(arguments));
  }
  for (const auto& [name, way] : kWaysToResume) {
    if (name != command) continue;
    if (heading_ && (way == Command::RESUME_STEP_OVER || way == Command::RESUME_STEP_IN)) {
      EndStop();
      BeginStop({{"reason", "step"}});
    } else {
      Command call;
      call.set_resume(way);
      Resume(call);
    }
    return std::make_optional(Json{{"allThreadsContinued", true}});
  }
  throw std::invalid_argument("Tarry does not have this command");
}

Json DebugAdapter::Initialize(const DapFields& arguments) {
  if (arguments.Get<std::string>("pathFormat", "path") != "path") {
    throw std::invalid_argument("pathFormat must be path");
  }
  first_line_ = arguments.Get("linesStartAt1", true) ? 1 : 0;
  first_column_ = arguments.Get("columnsStartAt1", true) ? 1 : 0;
  Notify("initialized");
  const Json filter = {{"filter", kErrorFilter}, {"label", "Uncaught errors"}, {"default", true}};
  return {{"supportsConfigurationDoneRequest", true},
          {"supportsConditionalBreakpoints", true},
          {"supportsEvaluateForHovers", true},
          {"supportsStepBack", true},
          {"supportsSetVariable", true},
          {"supportsRestartFrame", true},
          {"supportsCompletionsRequest", true},
          {"supportsExceptionInfoRequest", true},
          {"supportsDelayedStackTraceLoading", true},
          {"exceptionBreakpointFilters", Json::array({filter})}};
}

// Sources and breakpoints.

std::vector<std::string> DebugAdapter::FilesOf(const std::string& path) const {
  std::vector<std::string> files = {fs::path(path).lexically_normal().string()};
  std::error_code error;
  const std::string real = fs::canonical(path, error).string();
  if (!error && real != files[0]) files.push_back(real);
  return files;
}

std::optional<std::string> DebugAdapter::PathOf(const std::string& file) const {
  std::error_code ignored;
  if (!fs::is_regular_file(file, ignored)) return std::nullopt;
  // An editor would open a second window for a second path to the file.
  for (const auto& [path, breakpoints] : breakpoints_) {
    if (fs::equivalent(path, file, ignored)) return path;
  }
  return fs::absolute(file, ignored).lexically_normal().string();
}

std::optional<std::string> DebugAdapter::TextOf(const std::string& path) const {
  std::error_code ignored;
  if (path == "-" || !fs::is_regular_file(path, ignored)) return std::nullopt;
  try {
    return util::ReadFile(path);
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
}

Json DebugAdapter::DescribeSource(const std::string& file, std::uint64_t frame) {
  if (const std::optional<std::string> path = PathOf(file)) {
    return {{"name", fs::path(file).filename().string()}, {"path", *path}};
  }
  auto found = std::ranges::find(sources_, file, &std::pair<std::string, std::string>::first);
  if (found == sources_.end()) {
    Command call;
    call.mutable_source()->set_frame(frame);
    found = sources_.emplace(sources_.end(), file, Ask(call).source());
  }
  return {{"name", file}, {"path", file}, {"sourceReference", found - sources_.begin() + 1}};
}

Json DebugAdapter::Source(const DapFields& arguments) {
  const DapFields source = arguments.Object("source");
  const auto reference =
      source.Get("sourceReference", arguments.Get<std::uint64_t>("sourceReference", 0));
  std::optional<std::string> text;
  if (reference == 0) text = TextOf(source.Require<std::string>("path"));
  if (reference != 0 && reference <= sources_.size()) text = sources_[reference - 1].second;
  if (!text) throw std::invalid_argument("there is no such source");
  return {{"content", *text}, {"mimeType", "text/x-scheme"}};
}

Json DebugAdapter::SetBreakpoints(const DapFields& arguments) {
  const DapFields source = arguments.Object("source");
  const auto path = source.Require<std::string>("path");
  if (path.empty()) throw std::invalid_argument("the source's path is empty");
  const std::optional<std::string> text = TextOf(path);
  std::vector<Breakpoint> kept;
  Json answers = Json::array();
  Json::array_t old_style;  // The protocol's first versions had only lines.
  for (const Json& line : arguments.Get<Json::array_t>("lines", {})) {
    old_style.push_back({{"line", line}});
  }
  for (const Json& item : arguments.Get("breakpoints", old_style)) {
    const DapFields wanted(item, "a breakpoint");
    const std::uint64_t asked = wanted.Require<std::uint64_t>("line") + 1 - first_line_;
    if (asked == 0 || asked > std::numeric_limits<std::int32_t>::max()) {
      throw std::invalid_argument("a breakpoint's line is out of range");
    }
    const std::optional<std::uint32_t> line = text ? FindLineOfCode(*text, asked) : asked;
    Json answer = {{"verified", line.has_value()},
                   {"line", line.value_or(asked) - 1 + first_line_},
                   {"source", {{"path", path}}}};
    if (line) kept.push_back({*line, wanted.Get<std::string>("condition", "")});
    if (!line) answer["message"] = "There is no code on or after this line";
    answers.push_back(std::move(answer));
  }
  breakpoints_[path] = std::move(kept);
  SendStops();
  return {{"breakpoints", answers}};
}

Json DebugAdapter::SetExceptionBreakpoints(const DapFields& arguments) {
  const auto filters = arguments.Require<std::vector<std::string>>("filters");
  for (const std::string& filter : filters) {
    if (filter != kErrorFilter) throw std::invalid_argument("the only filter is uncaught");
  }
  stops_on_error_ = !filters.empty();
  SendStops();
  return Json::object();
}

Json DebugAdapter::ListBreakpoints() const {
  Json all = Json::array();
  for (const auto& [path, breakpoints] : breakpoints_) {
    Json list = Json::array();
    for (const auto& [line, condition] : breakpoints) {
      list.push_back({{"line", line - 1 + first_line_}});
      if (!condition.empty()) list.back()["condition"] = condition;
    }
    if (!list.empty()) all.push_back({{"source", path}, {"breakpoints", list}});
  }
  return all;
}

v1::Stops DebugAdapter::Stops() const {
  v1::Stops stops;
  stops.set_on_error(stops_on_error_);
  for (const auto& [path, breakpoints] : breakpoints_) {
    for (const std::string& file : FilesOf(path)) {
      for (const auto& [line, condition] : breakpoints) {
        v1::Breakpoint& message = *stops.add_breakpoints();
        message.set_file(file);
        message.set_line(line);
        message.set_condition(condition);
      }
    }
  }
  return stops;
}

void DebugAdapter::SendStops() {
  if (request_ == nullptr || !request_->is_debugged()) return;
  Command call;
  *call.mutable_set_stops() = Stops();
  request_->Debug(call);
}

// Running and stopping.

void DebugAdapter::Follow(RunningRequest* request) {
  request_ = request;
  EndStop();
}

void DebugAdapter::ReportPause() {
  const v1::Paused& pause = *request_->pause();
  heading_ = FindHeading(pause);
  Json body = {{"reason", NameOf(pause.reason())}};
  if (!pause.message().empty()) body["text"] = pause.message();
  if (!pause.notice().empty()) Print("console", pause.notice() + '\n');
  if (!pause.message().empty() && pause.reason() != v1::Paused::REASON_ERROR) {
    Print("console", pause.message() + '\n');
  }
  BeginStop(std::move(body));
}

// The line of the breakpoint that has led to the pause, unless that is the pause's own line.
std::optional<std::uint32_t> DebugAdapter::FindHeading(const v1::Paused& pause) const {
  if (pause.reason() != v1::Paused::REASON_BREAKPOINT) return std::nullopt;
  const v1::Location& place = pause.location();
  const std::string path = PathOf(place.file()).value_or(place.file());
  const auto found = breakpoints_.find(path);
  if (found == breakpoints_.end()) return std::nullopt;
  std::uint32_t nearest = 0;
  for (const Breakpoint& breakpoint : found->second) {
    if (breakpoint.line <= place.line()) nearest = std::max(nearest, breakpoint.line);
  }
  return nearest == 0 || nearest == place.line() ? std::nullopt : std::optional(nearest);
}

void DebugAdapter::BeginStop(Json body) {
  body["threadId"] = kThreadId;
  body["allThreadsStopped"] = true;
  is_stopped_ = true;
  Notify("stopped", std::move(body));
}

// DAP needs no event after a step that the client asked for, but JupyterLab waits for one.
void DebugAdapter::EndStop() {
  variables_.Clear();
  heading_.reset();
  if (!std::exchange(is_stopped_, false)) return;
  Notify("continued", {{"threadId", kThreadId}, {"allThreadsContinued", true}});
}

void DebugAdapter::Resume(const Command& command) {
  Ask(command);
  EndStop();
}

void DebugAdapter::Detach() {
  breakpoints_.clear();
  stops_on_error_ = false;
  SendStops();
  if (!is_paused()) return;
  Command call;
  call.set_resume(Command::RESUME_CONTINUE);
  Resume(call);
}

Json DebugAdapter::RestartFrame(const DapFields& arguments) {
  arguments.Require<std::uint64_t>("frameId");
  Command call;
  call.mutable_retry()->set_frame(FrameOf(arguments, "frameId").value_or(0));
  call.mutable_retry()->set_pause(true);
  Resume(call);
  return Json::object();
}

Json DebugAdapter::Pause(const DapFields& /*arguments*/) {
  if (request_ == nullptr || !request_->is_debugged()) {
    throw std::runtime_error("nothing is running under the debugger");
  }
  Command call;
  call.mutable_pause();
  request_->Debug(call);
  return Json::object();
}

v1::DebugResponse DebugAdapter::Ask(Command command) {
  if (request_ != nullptr) return request_->Debug(std::move(command));
  if (!command.has_variables()) throw std::runtime_error("the program is not paused");
  return session().Inspect(std::move(command));
}

// Looking at a pause.

Json DebugAdapter::Threads(const DapFields& /*arguments*/) {
  return {{"threads", Json::array({{{"id", kThreadId}, {"name", "main"}}})}};
}

Json DebugAdapter::ExceptionInfo(const DapFields& /*arguments*/) {
  if (!is_paused() || request_->pause()->reason() != v1::Paused::REASON_ERROR) {
    throw std::runtime_error("the program is not paused at an error");
  }
  return {{"exceptionId", "error"},
          {"description", request_->pause()->message()},
          {"breakMode", "unhandled"}};
}

Json DebugAdapter::StackTrace(const DapFields& arguments) {
  auto number = arguments.Get<std::uint64_t>("startFrame", 0);
  Command call;
  call.mutable_frames()->set_start(number);
  call.mutable_frames()->set_count(arguments.Get<std::uint64_t>("levels", 0));
  const v1::DebugResponse page = Ask(call);
  Json frames = Json::array();
  for (const v1::Frame& frame : page.frames()) {
    v1::Location place = frame.location();
    if (number == 0 && heading_) {
      place.set_line(*heading_);
      place.clear_column();
    }
    frames.push_back({{"id", number + 1},
                      {"name", place.procedure().empty() ? "top level" : place.procedure()},
                      {"source", DescribeSource(place.file(), number)},
                      {"line", std::max(place.line(), 1U) - 1 + first_line_},
                      {"column", std::max(place.column(), 1U) - 1 + first_column_}});
    ++number;
  }
  return {{"stackFrames", frames}, {"totalFrames", page.total()}};
}

std::optional<std::uint64_t> DebugAdapter::FrameOf(const DapFields& arguments,
                                                   const char* field) const {
  const auto id = arguments.Get<std::uint64_t>(field, 0);
  return id == 0 ? std::nullopt : std::optional(id - 1);
}

v1::Frame DebugAdapter::FindFrame(std::uint64_t number) {
  Command call;
  call.mutable_frames()->set_start(number);
  call.mutable_frames()->set_count(1);
  const v1::DebugResponse page = Ask(call);
  if (page.frames().empty()) throw std::invalid_argument("there is no frame with this id");
  return page.frames(0);
}

Json DebugAdapter::Scopes(const DapFields& arguments) {
  const std::uint64_t frame = arguments.Require<std::uint64_t>("frameId") - 1;
  const std::uint64_t locals =
      variables_.Add({.reference = FindFrame(frame).locals(), .frame = frame, .is_scope = true});
  const std::uint64_t globals = variables_.Add({.reference = kGlobalsReference, .is_scope = true});
  return {{"scopes",
           Json::array(
               {{{"name", "Locals"},
                 {"presentationHint", "locals"},
                 {"variablesReference", locals},
                 {"expensive", false}},
                {{"name", "Globals"}, {"variablesReference", globals}, {"expensive", false}}})}};
}

Json DebugAdapter::DescribeValue(const char* key, const v1::Variable& variable,
                                 std::optional<std::uint64_t> frame,
                                 const std::optional<std::string>& code) {
  Json fields = {{key, variable.value()},
                 {"variablesReference", variables_.Add(variable, frame, code)}};
  if (SendsTypes() && !variable.type().empty()) fields["type"] = variable.type();
  if (variable.reference() != 0) {
    fields[variable.indexed() ? "indexedVariables" : "namedVariables"] = variable.children();
  }
  return fields;
}

Json DebugAdapter::ListChildren(const VariableTree::Node& node, std::uint64_t start,
                                std::uint64_t count) {
  Json children = Json::array();
  Command call;
  call.mutable_variables()->set_reference(node.reference);
  std::uint64_t next = node.first_child + start;
  while (true) {
    call.mutable_variables()->set_start(next);
    call.mutable_variables()->set_count(count == 0 ? 0 : count - children.size());
    const v1::DebugResponse page = Ask(call);
    for (const v1::Variable& variable : page.variables()) {
      const std::optional<std::string> code = node.Access(variable.name());
      children.push_back(DescribeValue("value", variable, node.frame, code));
      children.back()["name"] = variable.name();
      if (code) children.back()["evaluateName"] = *code;
    }
    next += page.variables_size();
    if (page.variables().empty() || next >= page.total() || children.size() == count) {
      return children;
    }
    if (count != 0) continue;
    // A client that does not ask for pages gets one all the same, and an entry that opens the next.
    VariableTree::Node rest = node;
    rest.first_child = next;
    children.push_back({{"name", "..."},
                        {"value", std::to_string(page.total() - next) + " more"},
                        {"variablesReference", variables_.Add(std::move(rest))}});
    return children;
  }
}

Json DebugAdapter::ListGlobals() {
  return ListChildren({.reference = kGlobalsReference, .is_scope = true}, 0, 0);
}

Json DebugAdapter::Variables(const DapFields& arguments) {
  const VariableTree::Node node =
      variables_.Find(arguments.Require<std::uint64_t>("variablesReference"));
  // A value's children are all of one kind.
  const std::optional<std::string> filter = arguments.Find<std::string>("filter");
  if (filter && (*filter == "indexed") != node.indexed) return {{"variables", Json::array()}};
  return {{"variables", ListChildren(node, arguments.Get<std::uint64_t>("start", 0),
                                     arguments.Get<std::uint64_t>("count", 0))}};
}

v1::Variable DebugAdapter::Evaluate(const std::string& code, std::optional<std::uint64_t> frame) {
  Command call;
  call.mutable_evaluate()->set_source(code);
  if (frame) call.mutable_evaluate()->set_frame(*frame);
  const v1::DebugResponse response = Ask(call);
  return response.variables().empty() ? v1::Variable() : response.variables(0);
}

Json DebugAdapter::SetVariable(const DapFields& arguments) {
  const VariableTree::Node node =
      variables_.Find(arguments.Require<std::uint64_t>("variablesReference"));
  const auto name = arguments.Require<std::string>("name");
  const std::string assignment = node.Assignment(name, arguments.Require<std::string>("value"));
  const std::optional<std::string> code = node.Access(name);
  return DescribeValue("value", Evaluate(assignment + code.value_or(""), node.frame), node.frame,
                       code);
}

Json DebugAdapter::EvaluateExpression(const DapFields& arguments) {
  const auto code = arguments.Require<std::string>("expression");
  const std::optional<std::uint64_t> frame = FrameOf(arguments, "frameId");
  // To reach a child would evaluate the code again, which is harmless only for a name.
  const bool is_name = AsIdentifier(code) == code;
  return DescribeValue("result", Evaluate(code, frame), frame,
                       is_name ? std::optional(code) : std::nullopt);
}

Json DebugAdapter::Completions(const DapFields& arguments) {
  const std::string text =
      BeforeCursor(arguments.Require<std::string>("text"),
                   arguments.Get<std::uint64_t>("line", first_line_) - first_line_,
                   arguments.Require<std::uint64_t>("column") - first_column_);
  const std::string_view word = util::FindWord(text, text.size()).before_cursor;
  const v1::CompleteResponse globals = session().Complete(text, text.size());
  std::set<std::string> names(globals.matches().begin(), globals.matches().end());
  if (const std::optional<std::uint64_t> frame = FrameOf(arguments, "frameId");
      frame && is_paused()) {
    Command call;
    call.mutable_variables()->set_reference(FindFrame(*frame).locals());
    const v1::DebugResponse locals = Ask(call);
    for (const v1::Variable& local : locals.variables()) {
      if (local.name().starts_with(word)) names.insert(local.name());
    }
  }
  Json targets = Json::array();
  for (const std::string& name : names) {
    targets.push_back({{"label", name},
                       {"start", Utf16Length(text) - Utf16Length(word) + first_column_},
                       {"length", Utf16Length(word)}});
  }
  return {{"targets", targets}};
}

}  // namespace tarry::cli
