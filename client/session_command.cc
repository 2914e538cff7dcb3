#include "client/session_command.h"

#include <algorithm>
#include <array>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <stdexcept>

#include "client/client.h"
#include "client/common_flags.h"
#include "client/json.h"
#include "server/settings.h"

namespace tarry {
namespace {

struct SessionCommandOptions {
  ConnectionOptions connection;
  std::string verb;
  std::string session;
  bool json = false;
};

using Options = SessionCommandOptions;

void Print(const Options& options, const google::protobuf::Message& message,
           const std::string& text) {
  std::cout << (options.json ? MessageToJson(message) + '\n' : text);
}

std::string Table(const std::vector<v1::SessionInfo>& sessions) {
  std::size_t name_width = std::string_view("NAME").size();
  for (const auto& session : sessions) name_width = std::max(name_width, session.name().size());
  std::ostringstream out;
  const auto row = [&](const auto& name, const auto& state, const auto&... figures) {
    out << std::left << std::setw(static_cast<int>(name_width)) << name << "  " << std::setw(18)
        << state << std::right;
    ((out << std::setw(10) << figures), ...);
    out << '\n';
  };
  row("NAME", "STATE", "MEMORY", "REQUESTS", "QUEUED", "IDLE");
  for (const v1::SessionInfo& session : sessions) {
    row(session.name(), StateName(session.state()),
        FormatRoughBytes(session.memory().charged_bytes()), session.finished_requests(),
        session.queued_requests(),
        std::to_string(static_cast<std::uint64_t>(session.idle_seconds())) + 's');
  }
  return out.str();
}

void List(Client& client, const Options& options) {
  const std::vector<v1::SessionInfo> sessions = client.ListSessions();
  v1::ListSessionsResponse all;
  all.mutable_sessions()->Assign(sessions.begin(), sessions.end());
  Print(options, all, Table(sessions));
}

void Stats(Client& client, const Options& options) {
  const v1::GetStatsResponse stats = client.GetStats(options.session);
  if (stats.has_session()) {
    Print(options, stats.session(), MessageToText(stats.session()));
  } else {
    Print(options, stats.server(), MessageToText(stats.server()));
  }
}

void Interrupt(Client& client, const Options& options) {
  v1::InterruptResponse response;
  response.set_interrupted(client.Interrupt(options.session));
  Print(options, response, response.interrupted() ? "interrupted\n" : "nothing was running\n");
}

void Collect(Client& client, const Options& options) {
  const v1::MemoryStats memory = client.Collect(options.session);
  Print(options, memory,
        FormatRoughBytes(memory.live_bytes()) + " live, " +
            FormatRoughBytes(memory.charged_bytes()) + " charged\n");
}

void Close(Client& client, const Options& options) {
  client.CloseSession(options.session);
  Print(options, v1::CloseSessionResponse(), "");
}

struct Verb {
  enum Name : std::uint8_t { kNone, kOptional, kRequired };

  std::string_view word;
  Name name;
  void (*run)(Client&, const Options&);
};

constexpr std::array<Verb, 5> kVerbs = {{{"list", Verb::kNone, List},
                                         {"stats", Verb::kOptional, Stats},
                                         {"interrupt", Verb::kRequired, Interrupt},
                                         {"collect", Verb::kRequired, Collect},
                                         {"close", Verb::kRequired, Close}}};

SessionCommandOptions ParseSession(const Arguments& arguments) {
  SessionCommandOptions options{.connection = {.server = std::string(kDefaultAddress)}};
  Flags flags("session",
              "Manages the sessions of a server, by default the one at " +
                  options.connection.server +
                  ".\n\n"
                  "  list            Your sessions\n"
                  "  stats [NAME]    The figures of a session, or of the server\n"
                  "  interrupt NAME  Stop its request in progress\n"
                  "  collect NAME    Collect its garbage\n"
                  "  close NAME      Stop its requests and free its memory",
              "  tarry session list\n"
              "  tarry session stats work --json\n"
              "  tarry session interrupt work --server 127.0.0.1:7455");
  flags.Text("VERB", "", options.verb, "One of the above").Required();
  flags.Text("NAME", "", options.session, "The session");
  flags.Switch("--json", options.json, "Print one JSON object");
  AddConnection(flags, options.connection);
  flags.Parse(arguments);
  return options;
}

}  // namespace

int ManageSession(const Arguments& arguments) {
  const Options options = ParseSession(arguments);
  const auto* verb = std::ranges::find(kVerbs, options.verb, &Verb::word);
  if (verb == kVerbs.end()) {
    throw std::invalid_argument("session has no verb " + options.verb +
                                "\nTry 'tarry session --help'.");
  }
  if (verb->name == (options.session.empty() ? Verb::kRequired : Verb::kNone)) {
    throw std::invalid_argument("session " + options.verb +
                                (options.session.empty() ? " needs a NAME" : " takes no NAME"));
  }
  Client client(options.connection);
  verb->run(client, options);
  return kSuccess;
}

}  // namespace tarry
