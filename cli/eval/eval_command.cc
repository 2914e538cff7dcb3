#include "cli/eval/eval_command.h"

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

#include "cli/common/endpoint.h"
#include "cli/common/json.h"
#include "cli/common/report.h"
#include "cli/common/signals.h"
#include "cli/eval/request_printer.h"
#include "cli/eval/terminal_link.h"
#include "client/client.h"
#include "server/config/limits_message.h"
#include "util/files.h"
#include "util/text.h"

namespace tarry::cli {
namespace {

struct EvalOptions {
  EndpointOptions endpoint;
  std::optional<std::string> code;
  std::string file;
  std::string session;
  std::map<std::string, std::string> bindings;  // JSON, by name.
  bool atomic = false;
  bool json = false;
};

void AddBinding(const std::string& argument, std::map<std::string, std::string>& bindings) {
  const std::size_t equals = argument.find('=');
  if (equals == 0 || equals == std::string::npos) {
    throw std::invalid_argument("expected NAME=JSON or NAME=@FILE");
  }
  const std::string name = util::ToValidUtf8(argument.substr(0, equals));
  if (bindings.contains(name)) throw std::invalid_argument(name + " is bound twice");
  try {
    bindings[name] = ReadJsonArgument(argument.substr(equals + 1));
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(name + ": " + error.what());
  }
}

// It takes the options' bindings, which may be large.
v1::EvaluateRequest MakeRequest(EvalOptions& options) {
  v1::EvaluateRequest request;
  request.set_temporary_session(options.session.empty());
  request.set_session(options.session.empty() ? "eval-" + UniqueName() : options.session);
  request.set_request_id(UniqueName());
  request.set_file_contents(options.code ? *options.code : util::ReadFile(options.file));
  request.set_file_name(options.file == "-" ? "<stdin>" : util::ToValidUtf8(options.file));
  request.set_more_input(options.file != "-");
  request.set_atomic(options.atomic);
  for (auto& [name, json] : options.bindings) {
    (*request.mutable_bindings())[name].set_json(std::move(json));
  }
  if (options.json) request.set_data_format(v1::Data::FORMAT_JSON);
  server::ToMessage(options.endpoint.limits, *request.mutable_limits());
  return request;
}

int EvalWith(Client& client, const StopSignals& signals, v1::EvaluateRequest request, bool json) {
  RequestPrinter printer(json ? RequestPrinter::kObject : RequestPrinter::kValues);
  TerminalLink terminal(client, signals, request.session(), request.request_id());
  if (!request.temporary_session() && client.CreateSession(request.session())) {
    PrintReport("tarry: created session " + request.session());
  }
  return printer.Conclude(client.Evaluate(std::move(request), [&](const v1::Event& event) {
    if (event.has_input_request()) {
      terminal.Answer(event.input_request());
    } else {
      printer.Show(event);
    }
  }));
}

EvalOptions ParseEval(const Arguments& arguments) {
  EvalOptions options;
  Flags flags("eval",
              "Evaluates code through the service, and prints its output and then the last form's\n"
              "values. Without --server, it starts a server inside this process.",
              "  tarry eval '(+ 1 2)'\n"
              "  tarry eval --json --timeout 2s -f job.scm\n"
              "  tarry eval --bind rate=0.2 --bind rows=@rows.json '(* rate (length rows))'\n"
              "  tarry eval --server 127.0.0.1:7455 --session work '(define x 42)'");
  flags.Value("CODE", "", "Any number of forms",
              [&](const std::string& code) { options.code = code; });
  flags.Text("-f,--file", "FILE", options.file, "Take the code from FILE, or - for standard input");
  flags.Text("--session", "NAME", options.session,
             "Use this session, made at first use [a throw-away one]");
  flags
      .Value("--bind", "NAME=JSON",
             "Bind data for this request; NAME=@FILE reads it (may be repeated)",
             [&](const std::string& binding) { AddBinding(binding, options.bindings); })
      .Repeated();
  flags.Switch("--atomic", options.atomic, "Unless the request succeeds, undo all that it changed");
  flags.Switch("--json", options.json, "Print one JSON object, with the values as data too");
  ParseWithEndpoint(flags, arguments, options.endpoint);
  if (options.code.has_value() != options.file.empty()) flags.Fail("give either CODE or -f FILE");
  return options;
}

}  // namespace

int Eval(const Arguments& arguments) {
  EvalOptions options = ParseEval(arguments);
  options.endpoint.own_server.keeps_history = !options.session.empty();
  v1::EvaluateRequest request = MakeRequest(options);
  const StopSignals signals;
  Endpoint endpoint(options.endpoint);
  if (!endpoint.is_remote() && !options.session.empty()) {
    PrintReport("tarry: without --server, the session ends with this command");
  }
  if (!endpoint.is_remote() && request.temporary_session()) {
    // The session outlasts its request, so that its files can be listed.
    endpoint.client().CreateSession(request.session());
    request.set_temporary_session(false);
  }
  const std::string session = request.session();
  const int code = EvalWith(endpoint.client(), signals, std::move(request), options.json);
  endpoint.WarnOfLostFiles(session);
  return code;
}

}  // namespace tarry::cli
