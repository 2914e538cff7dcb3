#include "client/command_line.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <filesystem>
#include <iomanip>
#include <iostream>
#include <limits>
#include <stdexcept>

namespace tarry {
namespace {

constexpr int kHelpColumn = 28;
constexpr std::uint64_t kMaxThreads = 1024;

// CLI11 takes an argument like [a,b] for a list. This, which no argument can hold, stops it.
constexpr char kSeal = '\0';

struct HelpShown {};

// CLI11, with every value parsed as text by Tarry's own rules, so that messages agree.
class Flags {
 public:
  Flags(const std::string& command, const std::string& description, const std::string& examples)
      : app_(description + '\n', "tarry " + command) {
    app_.footer("Examples:\n" + examples);
    app_.get_formatter()->column_width(kHelpColumn);
    app_.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  }

  CLI::App& app() { return app_; }
  void StartGroup(const std::string& title) { app_.option_defaults()->group(title); }

  CLI::Option* Value(const std::string& name, const std::string& type, const std::string& help,
                     const std::function<void(const std::string&)>& take) {
    const auto take_each = [=](const CLI::results_t& values) {
      try {
        for (const std::string& value : values) take(value.substr(0, value.find(kSeal)));
      } catch (const std::invalid_argument& error) {
        throw CLI::ValidationError(name, error.what());
      }
      return true;
    };
    return app_.add_option(name, take_each, help)->type_name(type);
  }

  CLI::Option* Text(const std::string& name, const std::string& type, std::string& target,
                    const std::string& help) {
    return Value(name, type, help, [&target](const std::string& text) { target = text; });
  }

  void Switch(const std::string& name, bool& target, const std::string& help) {
    app_.add_flag(name, target, help);
  }

  // `choices` are in the order of the target's values.
  template <typename Target>
  CLI::Option* Choice(const std::string& name, Target& target,
                      const std::vector<std::string>& choices, const std::string& help) {
    const std::string listed = CLI::detail::join(choices, "|");
    return Value(name, listed, help, [=, &target](const std::string& text) {
      const auto found = std::ranges::find(choices, text);
      if (found == choices.end()) throw std::invalid_argument("expected " + listed);
      target = static_cast<Target>(found - choices.begin());
    });
  }

  // The help shows the target's present value as the default, unless that is zero.
  template <typename Number>
  void Quantity(const std::string& name, Number& target, Unit unit, const std::string& help,
                std::uint64_t most = std::numeric_limits<Number>::max()) {
    const std::string shown = target == 0 ? help : WithDefault(help, target, unit);
    Value(name, TypeOf(unit), shown, [=, &target](const std::string& text) {
      const std::uint64_t quantity = ParseQuantity(text, unit);
      if (quantity > most) throw std::invalid_argument("the most is " + FormatQuantity(most, unit));
      target = static_cast<Number>(quantity);
    });
  }

  void Time(const std::string& name, std::chrono::microseconds& target, const std::string& help) {
    Value(name, "TIME", WithDefault(help, target.count(), Unit::kMicroseconds),
          [&target](const std::string& text) {
            target = std::chrono::microseconds(ParseQuantity(text, Unit::kMicroseconds));
          });
  }

  void Directories(const std::string& name, std::vector<std::string>& target,
                   const std::string& help) {
    Value(name, "DIR", help + " (may be repeated)",
          [&target](const std::string& path) {
            std::error_code error;
            if (!std::filesystem::is_directory(path, error)) {
              throw std::invalid_argument(path + " is not a directory");
            }
            target.push_back(std::filesystem::canonical(path));
          })
        ->expected(1, CLI::detail::expected_max_vector_size)
        ->allow_extra_args(false)
        ->take_all();
  }

  void Parse(const Arguments& arguments) {
    Arguments reversed(arguments.rbegin(), arguments.rend());
    for (std::string& argument : reversed) {
      if (argument.starts_with('[') && argument.ends_with(']')) argument += kSeal;
    }
    try {
      app_.parse(reversed);
    } catch (const CLI::CallForHelp&) {
      std::cout << app_.help();
      throw HelpShown();
    } catch (const CLI::ParseError& error) {
      Fail(error.what());
    }
  }

  [[noreturn]] void Fail(const std::string& message) const {
    throw std::invalid_argument(message + "\nTry '" + app_.get_name() + " --help'.");
  }

  static std::string WithDefault(std::string_view help, std::uint64_t value, Unit unit) {
    return std::string(help) + " [" + FormatQuantity(value, unit) + ']';
  }

 private:
  static std::string TypeOf(Unit unit) {
    if (unit == Unit::kCount) return "N";
    return unit == Unit::kBytes ? "SIZE" : "TIME";
  }

  CLI::App app_;
};

void AddLimits(Flags& flags, RequestLimits& limits) {
  flags.StartGroup("Limits");
  for (const LimitKind& kind : kLimitKinds) {
    flags.Quantity("--" + std::string(kind.flag), limits.*kind.field, kind.unit,
                   std::string(kind.description));
  }
}

void AddEngine(Flags& flags, EngineOptions& engine, SessionOptions& session) {
  flags.StartGroup("Engine");
  flags.Quantity("--heap", engine.heap_bytes, Unit::kBytes,
                 "The whole heap [half of the machine's memory]");
  flags.Quantity("--markers", engine.markers, Unit::kCount,
                 "Threads that share a large mark [one for each core]", kMaxThreads);
  flags.Choice("--allocation", session.allocate_in_heap, {"stack", "heap"},
               "Where objects start [stack]");
  flags.Quantity("--stress", session.stress_period, Unit::kCount,
                 "Evict, collect and verify at one safepoint in N");
  flags.Value("--seed", "N", "Chooses those safepoints [1]", [&session](const std::string& text) {
    session.stress_seed = text == "0" ? 0 : ParseQuantity(text, Unit::kCount);
  });
  flags.app().add_flag_callback(
      "--no-optimize", [&session] { session.optimize = false; }, "Skip the optimiser");
  flags.Switch("--starve-registers", session.starve_registers,
               "Compile with as few registers as will do");
}

void AddSandbox(Flags& flags, Permissions& permissions) {
  flags.Directories("--allow-read", permissions.readable_directories,
                    "Let sessions read the files under DIR");
  flags.Directories("-I,--library-path", permissions.library_path,
                    "Let sessions read DIR, and look for libraries there");
}

void LetLibrariesBeRead(Permissions& permissions) {
  std::ranges::copy(permissions.library_path, std::back_inserter(permissions.readable_directories));
}

void AddConnection(Flags& flags, ConnectionOptions& connection) {
  flags.StartGroup("Connection");
  flags.Text("--server", "HOST:PORT", connection.server, "The server to use")
      ->envname("TARRY_SERVER");
  flags.Text("--token", "TOKEN", connection.token, "Its bearer token")->envname("TARRY_TOKEN");
  flags.Switch("--tls", connection.tls, "Use TLS, trusting the system's authorities");
  flags.Text("--tls-ca", "FILE", connection.tls_authority, "Use TLS, trusting this certificate")
      ->envname("TARRY_TLS_CA");
  flags.Switch("--insecure", connection.insecure, "Send the token beyond loopback without TLS");
}

void AddServerLimits(Flags& flags, ServerSettings& settings) {
  flags.StartGroup("Limits of a request");
  for (const LimitKind& kind : kLimitKinds) {
    const std::string flag(kind.flag);
    flags.Quantity("--" + flag, settings.defaults.*kind.field, kind.unit,
                   Flags::WithDefault(kind.description, kind.standard, kind.unit));
    flags.Quantity("--max-" + flag, settings.ceilings.*kind.field, kind.unit,
                   Flags::WithDefault("The most that a request may ask", kind.ceiling, kind.unit));
  }
  flags.Quantity("--source", settings.source_bytes, Unit::kBytes, "Source, or unread input",
                 512 << 20);
  flags.StartGroup("Limits of the server");
  flags.Quantity("--sessions", settings.sessions, Unit::kCount, "Open sessions");
  flags.Quantity("--requests", settings.requests, Unit::kCount, "Requests in progress or queued");
  flags.Quantity("--queue", settings.session_queue, Unit::kCount, "Requests queued in one session");
  flags.Quantity("--token-sessions", settings.token_sessions, Unit::kCount, "Sessions of a token");
  flags.Quantity("--token-requests", settings.token_requests, Unit::kCount, "Requests of a token");
  flags.Quantity("--token-memory", settings.token_memory_bytes, Unit::kBytes,
                 "Memory of a token's sessions");
  flags.Quantity("--buffers", settings.buffer_bytes, Unit::kBytes,
                 "Source, input and events held for a token");
  flags.Quantity("--replay", settings.replay_bytes, Unit::kBytes, "Events kept for a reconnect");
  flags.Time("--replay-time", settings.replay_time, "Drop them after this long idle");
  flags.Time("--idle", settings.idle, "Close a session after this long idle");
  flags.Time("--idle-collect", settings.idle_collect, "Collect a session after this long idle");
}

void PrintOverview(std::ostream& out, std::initializer_list<Command> commands) {
  out << "Tarry evaluates R7RS Scheme as native code, for one user or for many.\n\n"
         "Usage: tarry COMMAND [OPTIONS]\n\nCommands:\n";
  for (const Command& command : commands) {
    out << "  " << std::left << std::setw(10) << command.name << command.summary << '\n';
  }
  out << "\n'tarry COMMAND --help' gives a command's options, with examples.\n"
         "'tarry --version' gives the version.\n\n"
         "Exit codes: 0 success, 1 the evaluation failed, 2 wrong usage,\n"
         "3 the server refused or cannot be reached.\n";
}

}  // namespace

int Dispatch(std::initializer_list<Command> commands, const Arguments& arguments) {
  if (arguments.empty()) {
    PrintOverview(std::cerr, commands);
    return kWrongUsage;
  }
  const std::string& name = arguments.front();
  if (name == "help" && arguments.size() > 1) return Dispatch(commands, {arguments[1], "--help"});
  if (name == "--help" || name == "-h" || name == "help") {
    PrintOverview(std::cout, commands);
    return kSuccess;
  }
  if (name == "--version") {
    std::cout << "tarry " << kVersion << '\n';
    return kSuccess;
  }
  try {
    const Command* command = std::ranges::find(commands, name, &Command::name);
    if (command == commands.end()) {
      throw std::invalid_argument("there is no command named " + name + "\nTry 'tarry --help'.");
    }
    return command->run(Arguments(arguments.begin() + 1, arguments.end()));
  } catch (const HelpShown&) {
    return kSuccess;
  } catch (const std::invalid_argument& error) {
    std::cerr << "tarry: " << error.what() << '\n';
    return kWrongUsage;
  } catch (const std::runtime_error& error) {
    std::cerr << "tarry: " << error.what() << '\n';
    return kRefused;
  }
}

RunOptions ParseRun(const Arguments& arguments) {
  RunOptions options;
  Flags flags("run",
              "Runs a program or a script in this process, with your files and standard streams.\n"
              "A file that starts with `import` is an R7RS program. Options go before FILE.",
              "  tarry run hello.scm\n"
              "  tarry run -I lib --memory 1G main.scm input.txt --verbose\n"
              "  echo '(display 42)' | tarry run -");
  flags.app().positionals_at_end();
  flags
      .Value("FILE", "[ARG]", "The file, or - for standard input; its arguments",
             [&](const std::string& word) { options.command_line.push_back(word); })
      ->expected(1, CLI::detail::expected_max_vector_size)
      ->allow_extra_args()
      ->take_all();
  flags.Directories("-I,--library-path", options.session.permissions.library_path,
                    "Look for libraries in DIR, before the file's own folder");
  AddLimits(flags, options.limits);
  AddEngine(flags, options.engine, options.session);
  flags.Parse(arguments);
  if (options.command_line.empty()) flags.Fail("run needs a FILE");
  return options;
}

EvalOptions ParseEval(const Arguments& arguments) {
  EvalOptions options;
  Flags flags("eval",
              "Evaluates code through the service, and prints its output and then the last form's\n"
              "values. Without --server, it starts a server inside this process.",
              "  tarry eval '(+ 1 2)'\n"
              "  tarry eval --json --timeout 2s -f job.scm\n"
              "  tarry eval --server 127.0.0.1:7455 --session work '(define x 42)'");
  flags.Value("CODE", "", "Any number of forms",
              [&](const std::string& code) { options.code = code; });
  flags.Text("-f,--file", "FILE", options.file, "Take the code from FILE, or - for standard input");
  flags.Text("--session", "NAME", options.session,
             "Use this session, made at first use [a throw-away one]");
  flags.Switch("--json", options.json, "Print one JSON object");
  AddConnection(flags, options.connection);
  AddLimits(flags, options.limits);
  flags.StartGroup("Without --server");
  Permissions& permissions = options.own_server.permissions;
  AddSandbox(flags, permissions);
  flags.Parse(arguments);
  if (options.code.has_value() != options.file.empty()) flags.Fail("give either CODE or -f FILE");
  LetLibrariesBeRead(permissions);
  if (!options.connection.server.empty() && !permissions.readable_directories.empty()) {
    flags.Fail("only the server's operator can give --allow-read or -I");
  }
  return options;
}

ServerSettings ParseServe(const Arguments& arguments) {
  ServerSettings settings{.listen = std::string(kDefaultAddress)};
  Flags flags(
      "serve",
      "Serves Scheme sessions over gRPC, until SIGTERM or SIGINT. Port 0 picks a free port.",
      "  tarry serve\n"
      "  tarry serve --workers 4 --heap 8G --metrics 127.0.0.1:9455\n"
      "  tarry serve --listen 0.0.0.0:7455 --tls-cert cert.pem --tls-key key.pem "
      "--tokens tokens");
  flags.app()
      .set_config("--config", "", "Take options from lines like: timeout = \"10s\"")
      ->type_name("FILE");
  flags.app().allow_config_extras(CLI::config_extras_mode::error);
  flags.Text("--listen", "HOST:PORT", settings.listen, "For gRPC [" + settings.listen + ']');
  flags.Text("--metrics", "HOST:PORT", settings.metrics, "For Prometheus, at /metrics");
  flags.Quantity("--workers", settings.workers, Unit::kCount,
                 "Threads that run requests [one for each core]", kMaxThreads);
  flags.Time("--slice", settings.slice, "How long a request runs while others wait");
  flags.Time("--heartbeat", settings.heartbeat, "Between heartbeats on a stream");
  flags.Time("--grace", settings.grace, "How long requests may go on after SIGTERM");
  flags.Choice("--log-level", settings.log_level, {"debug", "info", "warning", "off"}, "[info]");
  flags.Choice("--log-format", settings.log_format, {"text", "json"}, "[text]");
  flags.StartGroup("Security");
  flags.Text("--tls-cert", "FILE", settings.tls_certificate, "The certificate chain, as PEM");
  flags.Text("--tls-key", "FILE", settings.tls_key, "Its private key, as PEM");
  flags.Text("--tokens", "FILE", settings.tokens, "Bearer tokens, one to a line");
  flags.Switch("--insecure", settings.insecure, "Listen beyond loopback without TLS and tokens");
  AddSandbox(flags, settings.session.permissions);
  AddServerLimits(flags, settings);
  AddEngine(flags, settings.engine, settings.session);
  flags.Parse(arguments);
  if (settings.listen.empty()) flags.Fail("--listen needs HOST:PORT");
  LetLibrariesBeRead(settings.session.permissions);
  return settings;
}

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
  flags.Text("VERB", "", options.verb, "One of the above")->required();
  flags.Text("NAME", "", options.session, "The session");
  flags.Switch("--json", options.json, "Print one JSON object");
  AddConnection(flags, options.connection);
  flags.Parse(arguments);
  return options;
}

}  // namespace tarry
