#include "cli/kernel/notebook_debugger.h"

#include <cstdint>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "cli/common/markup.h"

namespace tarry::cli {
namespace {

using Json = nlohmann::json;

constexpr std::uint32_t kHashSeed = 0x7A22;  // Any will do: the client is told.
constexpr const char* kPathSuffix = ".scm";
// A breakpoint is set in each run of its cell, whose procedures may all live on, up to this many.
constexpr std::size_t kMostRunsOfCell = 16;

// The 32-bit MurmurHash2, which is the one hash that Jupyter's clients know.
std::uint32_t Murmur2(std::string_view bytes) {
  constexpr std::uint32_t kMultiplier = 0x5BD1E995;
  const auto little_endian = [](std::string_view piece) {
    std::uint32_t word = 0;
    for (std::size_t i = piece.size(); i-- > 0;)
      word = word << 8 | static_cast<std::uint8_t>(piece[i]);
    return word;
  };
  std::uint32_t hash = kHashSeed ^ static_cast<std::uint32_t>(bytes.size());
  for (; bytes.size() >= 4; bytes.remove_prefix(4)) {
    const std::uint32_t word = little_endian(bytes.substr(0, 4)) * kMultiplier;
    hash = (hash * kMultiplier) ^ ((word ^ (word >> 24)) * kMultiplier);
  }
  if (!bytes.empty()) hash = (hash ^ little_endian(bytes)) * kMultiplier;
  hash = (hash ^ (hash >> 13)) * kMultiplier;
  return hash ^ (hash >> 15);
}

// JupyterLab has no buttons for these commands, so the user types them as code to evaluate. Null if
// the request is not one of those.
const char* CommandTypedIn(const std::string& command, const DapFields& arguments) {
  if (command != "evaluate") return nullptr;
  const auto typed = MetaCommand::Find(arguments.Require<std::string>("expression"), ',');
  if (!typed) return nullptr;
  if (typed->name == ",back") return "stepBack";
  if (typed->name == ",reverse") return "reverseContinue";
  if (typed->name == ",retry") return "restartFrame";
  throw std::invalid_argument("the commands here are ,back ,reverse and ,retry");
}

std::string TableOf(const v1::DebugResponse& children) {
  std::string html = "<table><tr><th>Name</th><th>Value</th><th>Type</th></tr>";
  for (const v1::Variable& child : children.variables()) {
    html += "<tr><td>" + EscapeMarkup(child.name()) + "</td><td>" + EscapeMarkup(child.value()) +
            "</td><td>" + EscapeMarkup(child.type()) + "</td></tr>";
  }
  const std::uint64_t more = children.total() - children.variables_size();
  return html + "</table>" + (more == 0 ? "" : "<p>and " + std::to_string(more) + " more</p>");
}

}  // namespace

// No file is written: a client asks for the text at a path. JupyterLab tells kernels apart by their
// prefixes, and shows "Cell [3]" in place of a path only if that contains "ipykernel_".
NotebookDebugger::NotebookDebugger(InteractiveSession& session, Channels& channels)
    : session_(session),
      channels_(channels),
      path_prefix_("/tarry/ipykernel_" + UniqueName().substr(0, 8) + '/') {}

Json NotebookDebugger::Reply(const Message& request) {
  cause_ = request;
  Receive(request.content);
  return std::exchange(reply_, nullptr);
}

void NotebookDebugger::Send(const Json& message) {
  if (message["type"] == "response") {
    reply_ = message;
  } else {
    channels_.Publish("debug_event", message, cause_);
  }
}

std::optional<Json> NotebookDebugger::Answer(const std::string& command,
                                             const DapFields& arguments) {
  Json body = Json::object();
  if (command == "attach") {
    is_attached_ = true;
  } else if (command == "disconnect") {
    is_attached_ = false;
    Detach();
  } else if (command == "debugInfo") {
    body = DescribeState();
  } else if (command == "dumpCell") {
    body["sourcePath"] = KeepCell(arguments.Require<std::string>("code"));
  } else if (command == "inspectVariables") {
    body["variables"] = InspectGlobals();
  } else if (command == "richInspectVariables") {
    body = {{"data", Render(arguments)}, {"metadata", Json::object()}};
  } else if (command == "copyToGlobals") {
    const std::string from = AsIdentifier(arguments.Require<std::string>("srcVariableName"));
    const std::string to = AsIdentifier(arguments.Require<std::string>("dstVariableName"));
    Evaluate("(define " + to + ' ' + from + ')', FrameOf(arguments, "srcFrameId"));
  } else if (const char* const meant = CommandTypedIn(command, arguments)) {
    DebugAdapter::Answer(meant, arguments);
    body = {{"result", ""}, {"variablesReference", 0}};
  } else if (command == "stackTrace" && !is_paused()) {
    // JupyterLab asks after each evaluation, even one of those, and cannot take a refusal.
    body["stackFrames"] = Json::array();
  } else if (command == "modules") {
    body["modules"] = Json::array();
  } else if (command != "configurationDone") {
    return DebugAdapter::Answer(command, arguments);
  }
  return std::make_optional(std::move(body));
}

std::string NotebookDebugger::KeepCell(const std::string& code) {
  std::string path = path_prefix_ + std::to_string(Murmur2(code)) + kPathSuffix;
  cells_[path].code = code;
  return path;
}

void NotebookDebugger::NoteCell(const std::string& file, const std::string& code) {
  std::deque<std::string>& files = cells_[paths_[file] = KeepCell(code)].files;
  files.push_back(file);
  if (files.size() > kMostRunsOfCell) files.pop_front();
}

std::vector<std::string> NotebookDebugger::FilesOf(const std::string& path) const {
  const auto cell = cells_.find(path);
  if (cell == cells_.end()) return DebugAdapter::FilesOf(path);
  return {cell->second.files.begin(), cell->second.files.end()};
}

std::optional<std::string> NotebookDebugger::PathOf(const std::string& file) const {
  const auto path = paths_.find(file);
  return path == paths_.end() ? DebugAdapter::PathOf(file) : path->second;
}

std::optional<std::string> NotebookDebugger::TextOf(const std::string& path) const {
  const auto cell = cells_.find(path);
  return cell == cells_.end() ? DebugAdapter::TextOf(path) : cell->second.code;
}

Json NotebookDebugger::DescribeState() const {
  return {{"isStarted", is_attached_},
          {"hashMethod", "Murmur2"},
          {"hashSeed", kHashSeed},
          {"tmpFilePrefix", path_prefix_},
          {"tmpFileSuffix", kPathSuffix},
          {"breakpoints", ListBreakpoints()},
          {"stoppedThreads", is_paused() ? Json::array({kThreadId}) : Json::array()},
          {"richRendering", true},
          {"copyToGlobals", true},
          {"exceptionPaths", Json::array()}};
}

// JupyterLab asks after each of a cell's messages, and cannot take a refusal.
Json NotebookDebugger::InspectGlobals() {
  if (request() != nullptr && !is_paused()) return globals_;
  try {
    session_.Open();
    globals_ = ListGlobals();
  } catch (const std::runtime_error&) {
    // The session is busy with another client, or the next cell will report what is wrong.
  }
  return globals_;
}

// A variable in each form that a client may show. It has none if there is no such variable.
Json NotebookDebugger::Render(const DapFields& arguments) {
  const auto name = arguments.Require<std::string>("variableName");
  const DebugCaller ask = [this](const v1::DebugRequest& call) { return Ask(call); };
  std::optional<v1::Variable> variable;
  if (const auto frame = FrameOf(arguments, "frameId"); frame && is_paused()) {
    variable = FindVariable(ask, FindFrame(*frame).locals(), name);
  }
  if (!variable) variable = FindVariable(ask, kGlobalsReference, name);
  if (!variable) return Json::object();
  Json forms = {{"text/plain", variable->value()}};
  if (variable->reference() != 0) {
    v1::DebugRequest call;
    call.mutable_variables()->set_reference(variable->reference());
    forms["text/html"] = TableOf(Ask(call));
  }
  return forms;
}

}  // namespace tarry::cli
