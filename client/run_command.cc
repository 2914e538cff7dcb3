#include "client/run_command.h"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <system_error>
#include <thread>

#include "client/common_flags.h"
#include "client/report.h"
#include "server/files.h"
#include "server/text.h"

namespace tarry {
namespace {

struct RunOptions {
  std::vector<std::string> command_line;  // The file, and then its arguments.
  EngineOptions engine;
  SessionOptions session;
  RequestLimits limits;
};

class StandardStreams final : public Host {
 public:
  explicit StandardStreams(Session& session) : session_(session) {}

  void Write(Stream stream, std::string_view text) override {
    if (WriteAll(stream == Stream::kOutput ? STDOUT_FILENO : STDERR_FILENO, text)) return;
    fault_ = "cannot write the output: " + std::generic_category().message(errno);
    session_.Interrupt(Status::kError, fault_);
  }

  std::string Read() override {
    const Clock::time_point start = Clock::now();
    reading_ = true;
    std::string piece = ReadSome(STDIN_FILENO);
    waited_ += (Clock::now() - start).count();
    reading_ = false;
    return piece;
  }

  bool InputReady() override {
    pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
    return poll(&input, 1, 0) > 0;
  }

  bool WantsLines() override { return isatty(STDOUT_FILENO) == 1; }

  const std::string& fault() const { return fault_; }
  // These two are thread-safe.
  bool reading() const { return reading_; }
  Clock::duration waited() const { return Clock::duration(waited_); }

 private:
  Session& session_;
  std::string fault_;
  std::atomic<bool> reading_ = false;
  std::atomic<Clock::rep> waited_ = 0;
};

// Interrupts the session once it has run for `timeout`, less its waits for input.
void Watch(const std::stop_token& stop, Session& session, const StandardStreams& streams,
           std::chrono::microseconds timeout) {
  constexpr auto kRecheck = std::chrono::milliseconds(10);
  const Clock::time_point deadline = Clock::now() + timeout;
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any stopped;
  while (streams.reading() || Clock::now() < deadline + streams.waited()) {
    stopped.wait_until(lock, stop, std::max(deadline + streams.waited(), Clock::now() + kRecheck),
                       [] { return false; });
    if (stop.stop_requested()) return;
  }
  session.Interrupt(Status::kTimeout, TimeoutMessage(timeout));
}

SessionOptions WithUsersPermissions(const RunOptions& options) {
  SessionOptions session = options.session;
  session.permissions.system = true;
  session.permissions.unchecked = true;
  session.permissions.command_line = options.command_line;
  const auto folder = std::filesystem::path(options.command_line.front()).parent_path();
  session.permissions.library_path.push_back(folder.empty() ? "." : folder.string());
  return session;
}

RunOptions ParseRun(const Arguments& arguments) {
  RunOptions options;
  Flags flags("run",
              "Runs a program or a script in this process, with your files and standard streams.\n"
              "A file that starts with `import` is an R7RS program. Options go before FILE.",
              "  tarry run hello.scm\n"
              "  tarry run -I lib --memory 1G main.scm input.txt --verbose\n"
              "  echo '(display 42)' | tarry run -");
  flags
      .Value("FILE", "[ARG]", "The file, or - for standard input; its arguments",
             [&](const std::string& word) { options.command_line.push_back(word); })
      .TakesTheRest();
  flags.Directories("-I,--library-path", options.session.permissions.library_path,
                    "Look for libraries in DIR, before the file's own folder");
  AddLimits(flags, options.limits);
  AddEngine(flags, options.engine, options.session);
  flags.Parse(arguments);
  if (options.command_line.empty()) flags.Fail("run needs a FILE");
  return options;
}

}  // namespace

int RunProgram(const Arguments& arguments) {
  const RunOptions options = ParseRun(arguments);
  const std::string& file = options.command_line.front();
  RequestLimits limits = options.limits.Or(LocalLimits()).Or({.output_bytes = kUnlimited});
  limits = limits.Or(StandardLimits());
  Request request{.source = ReadFile(file),
                  .file_name = file == "-" ? "<stdin>" : ToValidUtf8(file),
                  .is_program = true,
                  .limits = limits.ForEngine()};
  EngineOptions engine_options = options.engine;
  if (engine_options.heap_bytes == 0 && limits.memory_bytes > LocalLimits().memory_bytes) {
    engine_options.heap_bytes = limits.memory_bytes;
  }

  Engine engine(engine_options);
  Session session(engine, WithUsersPermissions(options));
  StandardStreams streams(session);
  session.Start(std::move(request), streams);
  std::jthread watchdog;
  if (limits.timeout_microseconds != kUnlimited) {
    watchdog = std::jthread(Watch, std::ref(session), std::cref(streams),
                            std::chrono::microseconds(limits.timeout_microseconds));
  }
  std::optional<Outcome> outcome;
  while (!outcome) outcome = session.Resume();

  if (!streams.fault().empty()) {
    PrintReport(streams.fault());
    return kEvaluationFailed;
  }
  if (outcome->exit_code) return *outcome->exit_code;
  if (!outcome->failure) return kSuccess;
  PrintReport(outcome->failure->report);
  return kEvaluationFailed;
}

}  // namespace tarry
