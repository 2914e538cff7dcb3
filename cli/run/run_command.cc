#include "cli/run/run_command.h"

#include <optional>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "cli/common/common_flags.h"
#include "cli/common/local_run.h"
#include "cli/run/profiling.h"

namespace tarry::cli {
namespace {

struct RunOptions {
  std::vector<std::string> command_line;  // The file, and then its arguments.
  EngineOptions engine;
  SessionOptions session;
  server::RequestLimits limits;
  ProfileOptions profile;
};

RunOptions ParseRun(const Arguments& arguments) {
  RunOptions options;
  Flags flags("run",
              "Runs a program or a script in this process, with your files and standard streams.\n"
              "A file that starts with `import` is an R7RS program. Options go before FILE.",
              "  tarry run hello.scm\n"
              "  tarry run -I lib --memory 1G main.scm input.txt --verbose\n"
              "  tarry run --profile slow.scm\n"
              "  echo '(display 42)' | tarry run -");
  flags
      .Value("FILE", "[ARG]", "The file, or - for standard input; its arguments",
             [&](const std::string& word) { options.command_line.push_back(word); })
      .TakesTheRest();
  flags.Directories("-I,--library-path", options.session.permissions.library_path,
                    "Look for libraries in DIR, before the file's own folder");
  AddLimits(flags, options.limits);
  AddProfiling(flags, options.profile);
  AddEngine(flags, options.engine, options.session);
  flags.Parse(arguments);
  if (options.command_line.empty()) flags.Fail("run needs a FILE");
  return options;
}

}  // namespace

int RunProgram(const Arguments& arguments) {
  const RunOptions options = ParseRun(arguments);
  const server::RequestLimits limits = WithLocalDefaults(options.limits);
  Request request = ReadProgram(options.command_line.front(), limits);
  EngineOptions engine_options = options.engine;
  if (engine_options.heap_bytes == 0 && limits.memory_bytes > server::LocalLimits().memory_bytes) {
    engine_options.heap_bytes = limits.memory_bytes;
  }
  std::optional<Profiling> profiling;
  if (options.profile.is_wanted()) profiling.emplace(options.profile, request);
  Engine engine(engine_options);
  Session session(engine, WithUsersPermissions(options.session, options.command_line));
  std::jthread interrupter;
  const int exit_code = RunLocally(session, limits, [&](Host& host) {
    session.Start(std::move(request), host);
    if (profiling) interrupter = profiling->InterruptOnSignal(session);
    return std::nullopt;
  });
  interrupter = {};
  return profiling ? profiling->Report(exit_code) : exit_code;
}

}  // namespace tarry::cli
