// Runs each file tests/scheme/TOPIC/NAME.scm as a script, in every mode of the engine.
//
// A file can choose its modes and thin its stress: see directives.h.

#include <gtest/gtest.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "interpreter/session.h"
#include "tests/interpreter/debug/no_stops.h"
#include "tests/scheme/directives.h"

namespace tarry {
namespace {

constexpr std::string_view kFolder = "tests/scheme/";
std::string Contents(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

std::vector<std::string> TestFiles() {
  std::vector<std::string> names;
  for (const auto& topic : std::filesystem::directory_iterator(kFolder)) {
    if (!topic.is_directory()) continue;
    for (const auto& file : std::filesystem::directory_iterator(topic)) {
      if (file.path().extension() != ".scm") continue;
      names.push_back((topic.path().filename() / file.path().stem()).string());
    }
  }
  std::ranges::sort(names);
  return names;
}

// Debugged code is not optimised, and keeps every variable alive.
bool IsDebugged(const std::string& name, const std::string& text) {
  return !name.starts_with("memory/") &&
         std::ranges::count(tests::ReadDirectives(text).modes, "unoptimised") != 0;
}

std::vector<std::tuple<std::string, std::string>> TestCases() {
  std::vector<std::tuple<std::string, std::string>> cases;
  for (const std::string& name : TestFiles()) {
    const std::string text = Contents(std::string(kFolder) + name + ".scm");
    try {
      for (const std::string& mode : tests::ReadDirectives(text).modes)
        cases.emplace_back(name, mode);
      if (IsDebugged(name, text)) cases.emplace_back(name, "debugged");
    } catch (const std::invalid_argument&) {
      // This case reads the directives again, and so fails with the reason.
      cases.emplace_back(name, "directives");
    }
  }
  return cases;
}

SessionOptions OptionsFor(const std::string& mode, const std::string& text) {
  const tests::Directives directives = tests::ReadDirectives(text);
  return {.permissions = {.system = true},
          .allocate_in_heap = mode == "heap",
          .stress_period = mode == "stressed" ? directives.stress_period : 0,
          .optimize = mode != "unoptimised",
          .starve_registers = mode == "starved",
          .verify_compiler = true};
}

class FailureLog : public Host {
 public:
  void Write(Stream stream, std::string_view piece) override {
    if (stream == Stream::kError) text += piece;
  }
  std::string Read() override { return {}; }

  std::string text;
};

class SchemeTest : public testing::TestWithParam<std::tuple<std::string, std::string>> {};

TEST_P(SchemeTest, Passes) {
  const auto& [name, mode] = GetParam();
  const std::string path = std::string(kFolder) + name + ".scm";
  const std::string text = Contents(path);
  Engine engine;
  Session session(engine, OptionsFor(mode, text));
  FailureLog log;
  for (const std::string& file : {std::string(kFolder) + "checks.scm", path}) {
    Request request = {.source = Contents(file), .file_name = file};
    if (mode == "debugged" && file == path) request.debug = tests::DebugWithNoStops();
    const Outcome outcome = session.Evaluate(std::move(request), log);
    ASSERT_FALSE(outcome.failure) << log.text << outcome.failure->report;
  }
  EXPECT_TRUE(log.text.empty()) << log.text;
  const Outcome count = session.Evaluate({.source = "(checks-made)"}, log);
  ASSERT_EQ(count.values.size(), 1);
  EXPECT_NE(count.values[0], "0");
}

INSTANTIATE_TEST_SUITE_P(All, SchemeTest, testing::ValuesIn(TestCases()), [](const auto& test) {
  std::string name = std::get<0>(test.param) + "_" + std::get<1>(test.param);
  std::ranges::replace_if(name, [](char c) { return c == '/' || c == '-'; }, '_');
  return name;
});

}  // namespace
}  // namespace tarry
