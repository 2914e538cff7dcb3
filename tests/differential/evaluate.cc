// evaluate PRELUDE MODE: runs the programs on standard input, each of which ends in a form feed,
// and prints the output of each, followed by a form feed.

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <fstream>
#include <iostream>
#include <iterator>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "interpreter/engine.h"
#include "interpreter/session.h"
#include "tests/interpreter/debug/no_stops.h"

namespace tarry {
namespace {

constexpr unsigned kSecondsForOneProgram = 60;
constexpr int kProgramsInOneSession = 25;
constexpr std::size_t kHeapBytes = std::size_t{1} << 30;
constexpr auto kModes = std::to_array<std::string_view>(
    {"optimised", "unoptimised", "starved", "stressed", "program", "debugged"});
constexpr std::string_view kImports =
    "(import (scheme base) (scheme case-lambda) (scheme inexact) (scheme lazy) (scheme write))";

class Printer : public Host {
  void Write(Stream /*stream*/, std::string_view text) override { std::cout << text; }
  std::string Read() override { return {}; }
  bool InputReady() override { return true; }
};

void Run(Session& session, const std::string& source, std::string_view mode) {
  Printer printer;
  const Outcome outcome =
      session.Evaluate({.source = source,
                        .is_program = mode == "program",
                        .debug = mode == "debugged" ? tests::DebugWithNoStops() : nullptr},
                       printer);
  if (outcome.failure) std::cout << "failed: " << outcome.failure->message << '\n';
}

void RunAll(const std::string& prelude, std::string_view mode) {
  Engine engine({.heap_bytes = kHeapBytes});
  std::unique_ptr<Session> session;
  int count = 0;
  for (std::string source; std::getline(std::cin, source, '\f'); ++count) {
    alarm(kSecondsForOneProgram);
    if (count % kProgramsInOneSession == 0) {
      session = std::make_unique<Session>(engine, SessionOptions{
                                                      .stress_period = mode == "stressed" ? 7U : 0U,
                                                      .optimize = mode != "unoptimised",
                                                      .starve_registers = mode == "starved",
                                                      .verify_compiler = true,
                                                  });
      if (mode != "program") Run(*session, prelude, "optimised");
    }
    Run(*session, mode == "program" ? std::string(kImports) + prelude + source : source, mode);
    std::cout << '\f' << std::flush;
  }
}

}  // namespace
}  // namespace tarry

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv, argv + argc);
  std::ifstream file(arguments.size() == 3 ? arguments[1] : "");
  if (!file || std::ranges::count(tarry::kModes, arguments[2]) == 0) {
    std::cerr
        << "usage: evaluate PRELUDE optimised|unoptimised|starved|stressed|program|debugged\n";
    return 2;
  }
  const std::string prelude(std::istreambuf_iterator<char>(file), {});
  tarry::RunAll("(define (note-failure condition) #f)" + prelude, arguments[2]);
}
