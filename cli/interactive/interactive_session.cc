#include "cli/interactive/interactive_session.h"

#include <grpc/status.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <future>
#include <stdexcept>
#include <stop_token>
#include <utility>

#include "cli/common/file_transfer.h"
#include "cli/interactive/nesting.h"
#include "server/config/limits_message.h"
#include "util/text.h"

namespace tarry::cli {
namespace {

std::string_view TrimStart(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(kWhiteSpace), text.size()));
}

template <typename Request>
Request AtCursor(const std::string& session, const std::string& source, std::size_t cursor) {
  Request request;
  request.set_session(session);
  request.set_source(util::ToValidUtf8(source));
  request.set_cursor(std::min(cursor, source.size()));
  return request;
}

}  // namespace

void ParseInteractive(Flags& flags, const Arguments& arguments, InteractiveOptions& options) {
  flags.Value("--session", "NAME", "Use this session, made at first use [a throw-away one]",
              [&](const std::string& name) { util::CheckSessionName(options.session = name); });
  flags.Switch("--atomic", options.atomic, "Unless a request succeeds, undo all that it changed");
  flags.Switch("--sandbox", options.sandbox,
               "Keep the session from your files, as --allow-read and --allow-write also do");
  ParseWithEndpoint(flags, arguments, options.endpoint);
}

void InteractiveOptions::MakeUsersOwn() {
  Permissions& permissions = endpoint.own_server.permissions;
  permissions.system = true;
  permissions.readable_directories.clear();
  permissions.library_path.emplace_back(".");
}

std::string PathOf(std::string text) {
  if (text.size() > 1 && text.starts_with('"') && text.ends_with('"')) {
    text = text.substr(1, text.size() - 2);
  }
  const char* const home = std::getenv("HOME");
  if (home != nullptr && text.starts_with("~/")) return home + text.substr(1);
  return text == "-" ? "./-" : text;
}

std::vector<std::string> MetaCommand::Paths() const {
  std::vector<std::string> paths;
  for (std::string_view rest = argument; !rest.empty();) {
    const std::size_t quote = rest.starts_with('"') ? rest.find('"', 1) : 0;
    if (quote == std::string_view::npos) throw std::invalid_argument("a closing \" is missing");
    const std::string_view word = rest.substr(0, rest.find_first_of(kWhiteSpace, quote));
    paths.push_back(PathOf(std::string(word)));
    rest = TrimStart(rest.substr(word.size()));
  }
  return paths;
}

std::optional<MetaCommand> MetaCommand::Find(std::string_view text, char mark) {
  text = TrimStart(text);
  if (!text.starts_with(mark)) return std::nullopt;
  const std::size_t end = std::min(text.find_first_of(kWhiteSpace), text.size());
  const std::string_view rest = TrimStart(text.substr(end));
  return MetaCommand{std::string(text.substr(0, end)),
                     std::string(rest.substr(0, rest.find_last_not_of(kWhiteSpace) + 1))};
}

std::optional<v1::Variable> FindVariable(const DebugCaller& call, std::uint64_t reference,
                                         const std::string& name) {
  v1::DebugRequest command;
  command.mutable_variables()->set_reference(reference);
  while (true) {
    const v1::DebugResponse page = call(command);
    const auto found = std::ranges::find(page.variables(), name, &v1::Variable::name);
    if (found != page.variables().end()) return *found;
    const std::uint64_t next = command.variables().start() + page.variables_size();
    if (page.variables().empty() || next >= page.total()) return std::nullopt;
    command.mutable_variables()->set_start(next);
  }
}

InteractiveSession::InteractiveSession(const InteractiveOptions& options, const std::string& kind)
    : options_(options),
      session_(options.session.empty() ? kind + '-' + UniqueName() : options.session),
      endpoint_(options.endpoint) {}

InteractiveSession::~InteractiveSession() {
  if (!is_open_ || !options_.session.empty() || !endpoint_.is_remote()) return;
  try {
    client().CloseSession(session_);
  } catch (const CallError&) {
    // The server closes it once it has been idle for long enough.
  }
}

std::string InteractiveSession::Open() {
  if (is_open_) return "";
  const bool created = client().CreateSession(session_);
  is_open_ = true;
  if (!created || options_.session.empty()) return "";
  return endpoint_.is_remote() ? "tarry: created session " + session_ + '\n'
                               : "tarry: without --server, the session ends with this command\n";
}

std::string InteractiveSession::Explain(const CallError& error) {
  if (error.code() != GRPC_STATUS_NOT_FOUND) return error.what();
  try {
    client().GetStats(session_);
  } catch (const CallError& second) {
    if (second.code() != GRPC_STATUS_NOT_FOUND) return error.what();
    is_open_ = false;
    undos_.clear();
    return "the session has been closed, and its definitions are gone; "
           "the next request starts a new one";
  }
  return error.what();
}

v1::EvaluateRequest InteractiveSession::MakeRequest(std::string source,
                                                    const std::string& file_name,
                                                    std::size_t width) const {
  v1::EvaluateRequest request;
  request.set_session(session_);
  request.set_request_id(UniqueName());
  request.set_file_contents(std::move(source));
  request.set_file_name(util::ToValidUtf8(file_name));
  request.set_more_input(true);
  request.set_pretty_width(width);
  request.set_elide_values(width != 0);  // With no width, the reader is a program.
  request.set_keep_last_value(true);
  request.set_atomic(options_.atomic);
  server::ToMessage(options_.endpoint.limits, *request.mutable_limits());
  return request;
}

v1::EvaluateRequest InteractiveSession::MakeRequestForFailure(std::size_t width) const {
  v1::EvaluateRequest request = MakeRequest("", "", width);
  request.clear_code();
  request.mutable_debug()->set_last_failure(true);
  return request;
}

v1::CompleteResponse InteractiveSession::Complete(const std::string& source, std::size_t cursor) {
  try {
    Open();
    return client().Complete(AtCursor<v1::CompleteRequest>(session_, source, cursor));
  } catch (const CallError&) {
    return {};
  }
}

std::optional<std::string> InteractiveSession::Describe(const std::string& source,
                                                        std::size_t cursor) {
  if (auto description = Lookup(source, cursor)) return description;
  const std::string_view word = util::FindWord(source, cursor).before_cursor;
  const std::string name = Nesting({source.data(), word.data()}).Operator();
  return name.empty() ? std::nullopt : Lookup(name, 0);
}

std::optional<std::string> InteractiveSession::Lookup(const std::string& source,
                                                      std::size_t cursor) {
  try {
    Open();
    const auto found = client().Describe(AtCursor<v1::DescribeRequest>(session_, source, cursor));
    if (found.has_description()) return found.description();
  } catch (const CallError&) {
    // The next request will report it.
  }
  return std::nullopt;
}

v1::GetStatsResponse InteractiveSession::StatsIfIdle() {
  v1::GetStatsResponse stats = client().GetStats(session_);
  if (!stats.session().request_id().empty()) {
    throw std::runtime_error("the session is busy with another client's request");
  }
  return stats;
}

v1::DebugResponse InteractiveSession::Inspect(v1::DebugRequest command) {
  StatsIfIdle();  // The call would wait for as long as that request ran.
  command.set_session(session_);
  v1::DebugResponse response = client().Debug(command);
  if (response.has_error()) throw std::runtime_error(response.error());
  return response;
}

std::string InteractiveSession::Undo() {
  const v1::GetStatsResponse stats = StatsIfIdle();
  std::uint64_t target = stats.session().last_number();
  while (undos_.contains(target)) target = undos_.at(target) - 1;
  if (target == 0) throw std::runtime_error("there is nothing to undo");
  const v1::Outcome outcome = client().Undo(session_, target);
  if (outcome.has_error()) throw std::runtime_error(outcome.error().message());
  undos_[outcome.number()] = target;
  const auto undone = std::ranges::find(stats.history(), target, &v1::PastRequest::number);
  const std::string note = outcome.has_rollback() ? outcome.rollback().message() + '\n' : "";
  return note + "Undid " +
         (undone == stats.history().end() ? "request " + std::to_string(target)
                                          : undone->summary()) +
         '\n';
}

void InteractiveSession::Overlook(const v1::Outcome& outcome) {
  if (outcome.number() != 0) undos_[outcome.number()] = outcome.number();
}

std::string InteractiveSession::ManageFiles(const MetaCommand& command,
                                            const std::function<bool()>& is_interrupted) {
  if (options_.endpoint.own_server.permissions.system) {
    throw std::invalid_argument(command.name +
                                " is for a session on a server or in a sandbox; this one uses your "
                                "files where they are, and (directory-files) lists them");
  }
  std::vector<std::string> paths = command.Paths();
  if (command.name.ends_with("files")) {
    if (!paths.empty()) throw std::invalid_argument(command.name + " takes no argument");
    return FileTable(client().ListFiles(session_));
  }
  const bool puts = command.name.ends_with("put");
  if (paths.empty() || paths.size() > 2) {
    throw std::invalid_argument(command.name + " takes " + (puts ? "FILE [PATH]" : "PATH [FILE]") +
                                "; put a name with spaces in double quotes");
  }
  paths.resize(2);
  constexpr std::chrono::milliseconds kPollInterval(50);
  std::stop_source stop;
  std::future<Transfer> pending = std::async(std::launch::async, [&] {
    return (puts ? PutLocalFile : GetLocalFile)(client(), session_, paths[0], paths[1],
                                                stop.get_token());
  });
  while (pending.wait_for(kPollInterval) != std::future_status::ready) {
    if (is_interrupted()) stop.request_stop();
  }
  const Transfer transfer = pending.get();
  copied_paths_.insert(puts ? transfer.to : transfer.from);
  return transfer.Describe();
}

void InteractiveSession::WarnOfLostFiles() {
  if (is_open_ && !options_.endpoint.own_server.permissions.system) {
    endpoint_.WarnOfLostFiles(session_, copied_paths_);
  }
}

v1::GetStatsResponse InteractiveSession::MapMemory() {
  v1::GetStatsRequest request;
  request.set_session(session_);
  request.set_session_map(true);
  return client().GetStats(request);
}

}  // namespace tarry::cli
