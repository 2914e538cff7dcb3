#include "cli/session/session_command.h"

#include <algorithm>
#include <array>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <stdexcept>

#include "cli/common/common_flags.h"
#include "cli/common/file_transfer.h"
#include "cli/common/format.h"
#include "cli/common/json.h"
#include "cli/common/report.h"
#include "client/client.h"
#include "util/address.h"

namespace tarry::cli {
namespace {

struct Options {
  ConnectionOptions connection;
  std::string verb;
  std::string session;
  std::string second;  // The operands after NAME.
  std::string third;
  std::uint64_t to = 0;
  bool json = false;
};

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
    if (session.state() == v1::SessionInfo::STATE_SAVED ||
        session.state() == v1::SessionInfo::STATE_ELSEWHERE) {
      row(session.name(), StateName(session.state()), '-', '-', '-', '-');
      continue;
    }
    row(session.name(), StateName(session.state()), FormatSize(session.memory().charged_bytes()),
        session.finished_requests(), session.queued_requests(),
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
        FormatSize(memory.live_bytes()) + " live, " + FormatSize(memory.charged_bytes()) +
            " charged\n");
}

void History(Client& client, const Options& options) {
  const v1::GetStatsResponse stats = client.GetStats(options.session);
  if (options.json) {
    std::string items;
    for (const v1::PastRequest& past : stats.history()) {
      items += (items.empty() ? "" : ",") + MessageToJson(past);
    }
    std::cout << R"({"history":[)" << items << "]}\n";
    return;
  }
  const auto row = [](const auto& number, const auto& status, const auto& code) {
    std::cout << std::right << std::setw(6) << number << "  " << std::left << std::setw(15)
              << status << code << '\n';
  };
  row("NUMBER", "STATUS", "CODE");
  for (const v1::PastRequest& past : stats.history()) {
    row(past.number(), StatusName(past.status()), past.summary());
  }
}

ExitCode Undo(Client& client, const Options& options) {
  const v1::Outcome outcome = client.Undo(options.session, options.to);
  if (outcome.has_rollback()) PrintReport("tarry: " + outcome.rollback().message());
  if (options.json) {
    std::cout << OutcomeToJson(outcome, "", "") << '\n';
  } else if (outcome.has_error()) {
    PrintReport("tarry: " + outcome.error().message());
  } else {
    std::cout << "back to before request " << (options.to != 0 ? options.to : outcome.number() - 1)
              << "; this undo is request " << outcome.number() << '\n';
  }
  return outcome.has_error() ? kEvaluationFailed : kSuccess;
}

template <typename Response>
void WarnOfLosses(const Response& response) {
  for (const std::string& line : response.not_kept()) PrintReport("tarry: not kept: " + line);
}

void Save(Client& client, const Options& options) {
  const v1::SaveSessionResponse saved = client.SaveSession(options.session);
  WarnOfLosses(saved);
  Print(options, saved,
        "saved after request " + std::to_string(saved.number()) + ", in " +
            FormatSize(saved.image_bytes()) + '\n');
}

void Fork(Client& client, const Options& options) {
  const v1::ForkSessionResponse forked = client.ForkSession(options.session, options.second);
  WarnOfLosses(forked);
  Print(options, forked, "");
}

void Close(Client& client, const Options& options) {
  client.CloseSession(options.session);
  Print(options, v1::CloseSessionResponse(), "");
}

void Put(Client& client, const Options& options) {
  const Transfer put = PutLocalFile(client, options.session, options.second, options.third);
  v1::PutFileResponse response;
  response.set_bytes(put.bytes);
  response.set_number(put.number);
  Print(options, response, put.Describe());
}

void Get(Client& client, const Options& options) {
  const Transfer got = GetLocalFile(client, options.session, options.second, options.third);
  if (options.third == "-") return;
  v1::FileInfo file;
  file.set_path(got.from);
  file.set_bytes(got.bytes);
  Print(options, file, got.Describe());
}

void Files(Client& client, const Options& options) {
  const std::vector<v1::FileInfo> files = client.ListFiles(options.session);
  v1::ListFilesResponse all;
  all.mutable_files()->Assign(files.begin(), files.end());
  Print(options, all, FileTable(files));
}

void Delete(Client& client, const Options& options) {
  Print(options, client.DeleteFile(options.session, options.second), "");
}

// For a verb that can fail only by an exception.
template <void (*kAct)(Client&, const Options&)>
ExitCode Do(Client& client, const Options& options) {
  kAct(client, options);
  return kSuccess;
}

struct Verb {
  std::string_view word;
  std::string_view operands;
  std::string_view help;
  ExitCode (*run)(Client&, const Options&);
};

constexpr std::array<Verb, 13> kVerbs = {{
    {"list", "", "Your sessions", Do<List>},
    {"stats", "[NAME]", "The figures of a session, or of the server", Do<Stats>},
    {"interrupt", "NAME", "Stop its request in progress", Do<Interrupt>},
    {"history", "NAME", "The requests that it can undo, with their numbers", Do<History>},
    {"undo", "NAME", "Put it back as it was before its last request, or --to N", Undo},
    {"fork", "NAME NEW", "Make an independent copy", Do<Fork>},
    {"put", "NAME FILE [PATH]", "Copy FILE, or - for standard input, into it", Do<Put>},
    {"get", "NAME PATH [FILE]", "Copy one of its files to FILE, or to - for standard output",
     Do<Get>},
    {"files", "NAME", "List its files", Do<Files>},
    {"delete", "NAME PATH", "Delete one of its files", Do<Delete>},
    {"collect", "NAME", "Collect its garbage", Do<Collect>},
    {"save", "NAME", "Write it to the server's state folder", Do<Save>},
    {"close", "NAME", "Stop its requests, free its memory and delete what was saved", Do<Close>},
}};

const Verb& ChooseVerb(const Options& options) {
  const auto fault = [](const std::string& message) {
    return std::invalid_argument("session " + message + "\nTry 'tarry session --help'.");
  };
  const auto* verb = std::ranges::find(kVerbs, options.verb, &Verb::word);
  if (verb == kVerbs.end()) throw fault("has no verb " + options.verb);
  const bool named = !options.session.empty();
  if (named && verb->operands.empty()) throw fault(options.verb + " takes no NAME");
  if (!named && verb->operands.starts_with("NAME")) throw fault(options.verb + " needs a NAME");
  // Of the operands after NAME, a second is needed, and a third may be left out.
  const auto more = std::ranges::count(verb->operands, ' ');
  if (options.second.empty() != (more == 0) || (!options.third.empty() && more < 2)) {
    throw fault(options.verb + " takes " + std::string(verb->operands));
  }
  if (options.to != 0 && verb->run != Undo) throw fault(options.verb + " takes no --to");
  return *verb;
}

Options ParseSession(const Arguments& arguments) {
  Options options{.connection = {.server = std::string(util::kDefaultAddress)}};
  std::ostringstream about;
  about << "Manages the sessions of a server, by default the one at " << util::kDefaultAddress
        << ".\n";
  for (const Verb& verb : kVerbs) {
    about << "\n  " << std::left << std::setw(22)
          << std::string(verb.word) + ' ' + std::string(verb.operands) << verb.help;
  }
  Flags flags("session", about.str(),
              "  tarry session list\n"
              "  tarry session stats work --json\n"
              "  tarry session undo work --to 12\n"
              "  tarry session put work sales.csv\n"
              "  tarry session fork work trial --server 127.0.0.1:7455");
  flags.Text("VERB", "", options.verb, "One of the above").Required();
  flags.Text("NAME", "", options.session, "The session");
  flags.Text("FROM", "", options.second, "NEW, FILE or PATH, as above");
  flags.Text("TO", "", options.third, "For put and get: where to [the file's own name]");
  flags.Quantity("--to", options.to, util::Unit::kCount, "For undo: go back to before request N");
  flags.Switch("--json", options.json, "Print one JSON object");
  AddConnection(flags, options.connection);
  flags.Parse(arguments);
  return options;
}

}  // namespace

int ManageSession(const Arguments& arguments) {
  const Options options = ParseSession(arguments);
  const Verb& verb = ChooseVerb(options);
  Client client(options.connection);
  return verb.run(client, options);
}

}  // namespace tarry::cli
