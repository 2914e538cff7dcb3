// The session that one person works in, from a terminal or a notebook.

#ifndef CLI_INTERACTIVE_INTERACTIVE_SESSION_H_
#define CLI_INTERACTIVE_INTERACTIVE_SESSION_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "cli/common/endpoint.h"

namespace tarry::cli {

inline constexpr std::string_view kWhiteSpace = " \t\r\n";

struct InteractiveOptions {
  EndpointOptions endpoint;
  std::string session;  // If empty, a throw-away one.
  bool atomic = false;
  bool sandbox = false;

  // Whether no flag keeps the session from being the user's own, with their files and environment.
  bool MayBeUsersOwn() const {
    return !sandbox && !endpoint.own_server.names_directories && endpoint.connection.server.empty();
  }
  // Makes it so, as for `tarry run`. Libraries are then found in the working folder too.
  void MakeUsersOwn();
};

// Adds the flags for these options after the command's own, and parses them all.
void ParseInteractive(Flags& flags, const Arguments& arguments, InteractiveOptions& options);

// A command such as ",load file" or "%time (f)": its first word, and all the rest.
struct MetaCommand {
  // Nothing, unless `text` starts with `mark`, perhaps after white space.
  static std::optional<MetaCommand> Find(std::string_view text, char mark);

  // The words of the argument, each as PathOf gives it. One in double quotes may hold spaces.
  std::vector<std::string> Paths() const;

  std::string name;
  std::string argument;
};

// A path as people type it: perhaps in quotes, or from ~.
std::string PathOf(std::string text);

// The reference by which the debugger lists a session's own globals.
inline constexpr std::uint64_t kGlobalsReference = 1;

// Does a command of the debugger, in a pause or between requests.
using DebugCaller = std::function<v1::DebugResponse(const v1::DebugRequest&)>;
// Searches all that a reference holds.
std::optional<v1::Variable> FindVariable(const DebugCaller& call, std::uint64_t reference,
                                         const std::string& name);

// Any function may throw CallError, unless it says otherwise.
class InteractiveSession {
 public:
  // Reaches no server yet. `kind` starts the name of a throw-away session.
  InteractiveSession(const InteractiveOptions& options, const std::string& kind);
  // Closes a throw-away session.
  ~InteractiveSession();

  Client& client() { return endpoint_.client(); }
  const std::string& name() const { return session_; }
  // Creates the session unless it exists. Returns a line for the user, or an empty string.
  std::string Open();
  // A message for the user. If the session has gone, the next Open makes a new one.
  std::string Explain(const CallError& error);

  v1::EvaluateRequest MakeRequest(std::string source, const std::string& file_name,
                                  std::size_t width) const;
  // One that runs the last failure again, and pauses there.
  v1::EvaluateRequest MakeRequestForFailure(std::size_t width) const;
  // Cursors count code points. These two find nothing, and do not throw, if a call fails.
  v1::CompleteResponse Complete(const std::string& source, std::size_t cursor);
  // Of the name at the cursor, or else of the operator of the list around it.
  std::optional<std::string> Describe(const std::string& source, std::size_t cursor);

  // Takes back one more request each time, and says which. Throws std::runtime_error if it cannot.
  std::string Undo();
  // Makes Undo pass over a request that the user did not write, or that changed nothing.
  void Overlook(const v1::Outcome& outcome);
  // Lists variables between requests. Throws std::runtime_error if it cannot.
  v1::DebugResponse Inspect(v1::DebugRequest command);
  v1::GetStatsResponse MapMemory();
  // Obeys put, get or files, and says what it did. Throws std::invalid_argument if it cannot.
  // During a transfer it asks `is_interrupted` now and then, which must not throw.
  std::string ManageFiles(const MetaCommand& command, const std::function<bool()>& is_interrupted);
  // Warns if the session has files of its own that will end with this process.
  void WarnOfLostFiles();

 private:
  // Throws std::runtime_error unless the session is idle.
  v1::GetStatsResponse StatsIfIdle();
  std::optional<std::string> Lookup(const std::string& source, std::size_t cursor);

  const InteractiveOptions options_;
  const std::string session_;
  Endpoint endpoint_;
  bool is_open_ = false;
  std::set<std::string> copied_paths_;  // The session's files that were put or fetched.
  // From the number of each undo, which is a request too, to that of the request it took back.
  // A request that is overlooked leads to itself.
  std::map<std::uint64_t, std::uint64_t> undos_;
};

}  // namespace tarry::cli

#endif  // CLI_INTERACTIVE_INTERACTIVE_SESSION_H_
