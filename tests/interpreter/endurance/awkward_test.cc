// Calls every procedure that a library exports on awkward arguments, under memory stress. Whatever
// each call does, the verifier must find the heap sound, and a limit must be able to end it.
// TARRY_AWKWARD_CASES sets the number of calls of each, for a longer search.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <chrono>
#include <cstdlib>
#include <set>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "interpreter/expander/export_index.h"
#include "interpreter/scheme/embedded.h"
#include "tests/interpreter/image/traveller.h"
#include "tests/interpreter/watchdog.h"

namespace tarry {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr std::chrono::milliseconds kShortestTime(20);
#ifdef __SANITIZE_ADDRESS__
// The verifier is too slow there, and the sanitizer watches the primitives in its place.
constexpr int kBaseCases = 150;
constexpr int kLibraryCases = 30;
constexpr std::uint32_t kStressPeriod = 0;
#else
constexpr int kBaseCases = 300;
constexpr int kLibraryCases = 120;
constexpr std::uint32_t kStressPeriod = 20'000;
#endif

class Awkward : public testing::Test {
 protected:
  // Imports `libraries` into a new session, and tries each procedure whose name starts with
  // `prefix`, unless it has been tried under another name.
  void TryAll(const std::string& libraries, const std::string& prefix, int usual_cases) {
    traveller_.Renew();
    traveller_.limits = {
        .memory_bytes = 24 << 20, .output_bytes = 1 << 16, .integer_bits = 1 << 16};
    ASSERT_EQ(traveller_.Run("(import " + libraries + ")"), "");
    const std::vector<std::string> names = traveller_.session().Complete(prefix);
    ASSERT_EQ(traveller_.Run(ContentsOf("tests/interpreter/endurance/awkward.scm")), "");
    const char* const chosen = std::getenv("TARRY_AWKWARD_CASES");
    const int cases = chosen != nullptr ? std::stoi(chosen) : usual_cases;
    for (const std::string& name : names) {
      const std::string variable = "|" + name + "|";
      if (traveller_.Run("(procedure? " + variable + ")") != "#t") continue;
      if (!tried_.insert(Identity(name)).second) continue;
      ASSERT_NO_FATAL_FAILURE(Try(variable, cases)) << name;
    }
    traveller_.Move();
    EXPECT_EQ(traveller_.Run("(thing-part (make-thing 7))"), "7");
  }

  std::size_t procedures_tried() const { return tried_.size(); }

 private:
  // The same whichever library exports a procedure: how it prints, and its documentation string.
  std::string Identity(const std::string& name) {
    std::string identity = traveller_.Run("|" + name + "|");
    std::istringstream description(traveller_.session().Describe(name).value_or(""));
    for (std::string line; std::getline(description, line);) {
      if (!line.starts_with('(') && !line.starts_with("From ")) identity += line;
    }
    return identity;
  }

  void Try(const std::string& variable, int cases) {
    ASSERT_EQ(traveller_.Run("(set! next-case 0)"), "");
    const std::string source = "(try-cases " + variable + " " + std::to_string(cases) + ") 'done";
    std::string reached = "0";
    for (auto time = kShortestTime;;) {
      const Outcome outcome = EvaluateWithin(
          time, traveller_.session(), {.source = source, .limits = traveller_.limits}, traveller_);
      traveller_.output.clear();
      if (!outcome.values.empty()) break;
      const std::string before = std::exchange(reached, traveller_.Run("next-case"));
      ASSERT_THAT(outcome.failure.value_or(Failure()).message, Not(HasSubstr("internal error")))
          << "before case " << reached;
      // A slow machine may need longer even to begin.
      time = reached == before ? 2 * time : kShortestTime;
    }
    // Some of the samples are procedures that the test itself calls.
    if (variable.ends_with("trace|")) traveller_.Run("(untrace)");
    ASSERT_EQ(traveller_.Run("(map + '(1 2) (list 3 next-case))"),
              "(4 " + std::to_string(cases + 2) + ")");
  }

  Traveller traveller_{{.stress_period = kStressPeriod}};
  std::set<std::string> tried_;
};

TEST_F(Awkward, NoProcedureOfTheBaseBreaksItsSession) {
  TryAll("(scheme r5rs) (tarry unsafe)", "", kBaseCases);
  EXPECT_GT(procedures_tried(), 500);
}

// Libraries give other meanings to the same names, so each has a session of its own.
TEST_F(Awkward, NoProcedureOfALibraryBreaksItsSession) {
  for (const std::string& library : expander::ExportIndex(scheme::EmbeddedFiles()).Libraries()) {
    if (!expander::ExportIndex::IsPublic(library)) continue;
    SCOPED_TRACE(library);
    ASSERT_NO_FATAL_FAILURE(TryAll("(prefix " + library + " tried:)", "tried:", kLibraryCases));
  }
  EXPECT_GT(procedures_tried(), 1500);
}

}  // namespace
}  // namespace tarry
