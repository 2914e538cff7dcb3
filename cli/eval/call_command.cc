#include "cli/eval/call_command.h"

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "cli/common/endpoint.h"
#include "cli/common/json.h"
#include "cli/common/signals.h"
#include "cli/eval/request_printer.h"
#include "cli/eval/terminal_link.h"
#include "client/client.h"
#include "server/config/limits_message.h"
#include "util/address.h"
#include "util/text.h"

namespace tarry::cli {
namespace {

struct CallOptions {
  EndpointOptions endpoint;
  std::string session;
  std::string procedure;
  std::vector<std::string> arguments;  // As they were typed.
  bool atomic = false;
  bool json = false;
};

CallOptions ParseCall(const Arguments& arguments) {
  CallOptions options;
  Flags flags("call",
              "Applies a procedure of a session to data, and prints the result as JSON. What the\n"
              "procedure writes goes to standard error. With --session, the server is\n" +
                  std::string(util::kDefaultAddress) + " unless you name another.",
              "  tarry call --session work total '[{\"sum\": 12}, {\"sum\": 30}]'\n"
              "  tarry call --session work score @rows.json 0.5\n"
              "  tarry call string-split '\"a,b\"' '\",\"'");
  flags.Text("PROCEDURE", "", options.procedure, "Its name").Required();
  flags
      .Value("JSON", "", "Its arguments. @FILE reads one from FILE, or - for standard input",
             [&](const std::string& argument) { options.arguments.push_back(argument); })
      .Repeated();
  flags.Text("--session", "NAME", options.session, "The session that has it [a throw-away one]");
  flags.Switch("--atomic", options.atomic, "Unless the call succeeds, undo all that it changed");
  flags.Switch("--json", options.json, "Print one JSON object, as eval does");
  ParseWithEndpoint(flags, arguments, options.endpoint);
  if (options.procedure.empty()) flags.Fail("PROCEDURE needs a name");
  std::string& server = options.endpoint.connection.server;
  if (server.empty() && !options.session.empty()) {
    if (!options.endpoint.own_server.permissions.readable_directories.empty()) {
      flags.Fail("only the server's operator can give --allow-read or -I");
    }
    server = util::kDefaultAddress;
  }
  return options;
}

v1::CallRequest MakeRequest(const CallOptions& options) {
  v1::CallRequest request;
  request.set_session(options.session);
  request.set_procedure(util::ToValidUtf8(options.procedure));
  for (const std::string& argument : options.arguments) {
    try {
      *request.add_arguments() = JsonData(ReadJsonArgument(argument));
    } catch (const std::invalid_argument& error) {
      const std::size_t position = &argument - options.arguments.data() + 1;
      throw std::invalid_argument("argument " + std::to_string(position) + ": " + error.what());
    }
  }
  request.set_data_format(v1::Data::FORMAT_JSON);
  request.set_request_id(UniqueName());
  request.set_atomic(options.atomic);
  server::ToMessage(options.endpoint.limits, *request.mutable_limits());
  return request;
}

}  // namespace

int CallProcedure(const Arguments& arguments) {
  const CallOptions options = ParseCall(arguments);
  v1::CallRequest request = MakeRequest(options);
  const StopSignals signals;
  Endpoint endpoint(options.endpoint);
  // With no session to interrupt, a signal ends this process, and so the request.
  TerminalLink terminal(endpoint.client(), signals, request.session(), request.request_id());
  RequestPrinter printer(options.json ? RequestPrinter::kObject : RequestPrinter::kData);
  return printer.Conclude(endpoint.client().Call(
      std::move(request), [&](const v1::Event& event) { printer.Show(event); }));
}

}  // namespace tarry::cli
