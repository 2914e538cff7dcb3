// What `tarry run` does for --profile and --profile-to.

#ifndef CLI_RUN_PROFILING_H_
#define CLI_RUN_PROFILING_H_

#include <fstream>
#include <optional>
#include <stop_token>
#include <string>
#include <thread>

#include "cli/common/flags.h"
#include "cli/common/signals.h"
#include "interpreter/profile/profile.h"
#include "interpreter/session.h"

namespace tarry::cli {

struct ProfileOptions {
  bool is_wanted() const { return prints_tables || !file.empty(); }

  bool prints_tables = false;
  std::string file;
};

void AddProfiling(Flags& flags, ProfileOptions& options);

// Made before the engine, whose threads must not take signals.
class Profiling {
 public:
  // Throws std::invalid_argument if it cannot write the file, so that no run is wasted.
  Profiling(const ProfileOptions& options, Request& request);

  // For as long as the result lives, Ctrl-C interrupts the request, which has been started, so that
  // there is a profile of a program that does not end. A second one ends the process.
  std::jthread InterruptOnSignal(Session& session);
  // Prints and writes the profile. Returns the command's exit code, given the program's.
  int Report(int exit_code);

 private:
  void AwaitSignals(const std::stop_token& stop, Session& session);

  const ProfileOptions options_;
  const StopSignals signals_;
  std::ofstream file_;
  std::optional<profile::Profile> profile_;
  std::optional<int> signal_;
};

}  // namespace tarry::cli

#endif  // CLI_RUN_PROFILING_H_
