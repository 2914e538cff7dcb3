#include "cli/run/profiling.h"

#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <stdexcept>
#include <system_error>

#include "cli/common/report.h"
#include "client/options.h"
#include "interpreter/builtins/profile/report.h"
#include "interpreter/profile/speedscope.h"

namespace tarry::cli {
namespace {

constexpr auto kStopCheckPeriod = std::chrono::milliseconds(5);
constexpr int kSignalled = 128;  // Plus its number, as a shell reports it.

std::string CannotWrite(const std::string& file) {
  return "cannot write " + file + ": " + std::generic_category().message(errno);
}

}  // namespace

void AddProfiling(Flags& flags, ProfileOptions& options) {
  flags.StartGroup("Profiling");
  flags.Switch("--profile", options.prints_tables,
               "Print where time and memory went, on standard error");
  flags.Text("--profile-to", "FILE", options.file,
             "Write that for speedscope, or as flame graphs if FILE is an .svg");
}

Profiling::Profiling(const ProfileOptions& options, Request& request) : options_(options) {
  // It would be lost if the program's name were taken for the profile's.
  for (const char* extension : {".scm", ".sld", ".sls", ".sps", ".ss"}) {
    if (!options_.file.ends_with(extension)) continue;
    throw std::invalid_argument("--profile-to takes the file to write, such as profile.json, and " +
                                options_.file + " looks like a program");
  }
  if (!options_.file.empty()) {
    file_.open(options_.file);
    if (!file_) throw std::invalid_argument(CannotWrite(options_.file));
  }
  request.take_profile = [this](const profile::Profile& profile) { profile_ = profile; };
}

std::jthread Profiling::InterruptOnSignal(Session& session) {
  return std::jthread(
      [this, &session](const std::stop_token& stop) { AwaitSignals(stop, session); });
}

void Profiling::AwaitSignals(const std::stop_token& stop, Session& session) {
  while (!stop.stop_requested()) {
    const std::optional<int> signal = signals_.Wait(kStopCheckPeriod);
    if (!signal) continue;
    if (signal_) _exit(kSignalled + *signal);
    signal_ = signal;
    session.Interrupt(Status::kInterrupted, "interrupted");
  }
}

int Profiling::Report(int exit_code) {
  if (signal_) exit_code = kSignalled + *signal_;
  if (!profile_) return exit_code;
  if (options_.prints_tables) {
    PrintReport(builtins::DescribeTotals(*profile_) + builtins::DrawProfileTables(*profile_).text);
  }
  if (options_.file.empty()) return exit_code;
  file_ << (options_.file.ends_with(".svg") ? builtins::DrawFlameGraphs(*profile_)
                                            : profile::ToSpeedscope(*profile_));
  file_.close();
  if (file_) return exit_code;
  PrintReport("tarry: " + CannotWrite(options_.file));
  return exit_code == kSuccess ? kEvaluationFailed : exit_code;
}

}  // namespace tarry::cli
