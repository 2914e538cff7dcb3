// The engine as a library, with no server.

#include "interpreter/session.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdint>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace tarry {
namespace {

using testing::ElementsAre;

class SessionTest : public testing::Test, public Host {
 protected:
  void Write(Stream /*stream*/, std::string_view text) override { output += text; }
  std::string Read() override { return {}; }

  Outcome Run(std::string source, const Limits& limits = {}) {
    return session.Evaluate({.source = std::move(source), .limits = limits}, *this);
  }

  Engine engine;
  Session session{engine};
  std::string output;
};

TEST_F(SessionTest, GivesTheValuesOfTheLastForm) {
  EXPECT_THAT(Run("(display 1) (values \"a\" 'b)").values, ElementsAre("\"a\"", "b"));
  EXPECT_THAT(Run("(define x 1)").values, ElementsAre());
  EXPECT_THAT(Run("").values, ElementsAre());
  EXPECT_EQ(output, "1");
}

TEST_F(SessionTest, AContinuationOutlivesItsRequest) {
  EXPECT_THAT(Run("(define k #f) (list 1 (call/cc (lambda (c) (set! k c) 2)))").values,
              ElementsAre("(1 2)"));
  session.Collect();
  EXPECT_THAT(Run("(k 3)").values, ElementsAre("(1 3)"));
}

// Such a call is made from C++. Under `if`, the same one is compiled.
TEST_F(SessionTest, ACallOnValuesAtHandFailsAsACompiledOneDoes) {
  Run("(define (first x) (car x)) (define (deep x) (+ 1 (deep x))) (define one 1)");
  const Limits small = {.memory_bytes = std::size_t{8} << 20};
  for (const std::string call : {"(car 1)", "(first one)", "(first)", "(raise 'up)", "(one 2)",
                                 "(first none)", "(eval '(car 1))", "(deep one)"}) {
    const Outcome direct = Run("\n" + call + "\n", small);
    const Outcome compiled = Run("(if one\n" + call + "\n)", small);
    ASSERT_TRUE(direct.failure && compiled.failure) << call;
    EXPECT_EQ(direct.failure->report, compiled.failure->report);
    EXPECT_EQ(direct.failure->backtrace.size(), compiled.failure->backtrace.size()) << call;
  }
  EXPECT_EQ(Run("(list 1)\n(if)").failure->backtrace.size(), 0);
}

TEST_F(SessionTest, ACallOnValuesAtHandMakesNoCode) {
  const auto growth = [&](const std::string& source) {
    Run(source);
    session.Collect();
    const std::size_t before = Run(source).memory.charged_bytes;
    return Run(source).memory.charged_bytes - before;
  };
  Run("(define (twice x) (* 2 x)) (define one 1)");
  EXPECT_LT(growth("(twice one)"), growth("(twice (twice one))") / 2);
}

TEST_F(SessionTest, RequestsThatMakeNoCodeStillBringAboutACollection) {
  for (const char* source : {"(+ 1 2)", ""}) {
    std::uint64_t collections = 0;
    for (int i = 0; i < 5000 && collections == 0; ++i) collections = Run(source).memory.collections;
    EXPECT_GT(collections, 0) << source;
  }
}

TEST_F(SessionTest, OnlyMemoryBoundsRecursion) {
  Run("(define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1)))))");
  const Limits small = {.memory_bytes = std::size_t{8} << 20};
  EXPECT_EQ(Run("(depth 10000000)", small).status, Status::kOutOfMemory);
  EXPECT_THAT(Run("(depth 10000000)").values, ElementsAre("10000000"));
}

TEST_F(SessionTest, ALongApplyLeavesNoCharge) {
  Run("(apply + (make-list 1000000 1))");
  session.Collect();
  EXPECT_LT(session.statistics().charged_bytes, 1'000'000);
  EXPECT_THAT(Run("(apply + (make-list 1000 1))").values, ElementsAre("1000"));
}

TEST_F(SessionTest, ARequestMovesBetweenThreadsUntilItIsInterrupted) {
  session.Start({.source = "(let loop () (guard (e (#t 0)) (car 1)) (loop))"}, *this);
  for (int i = 0; i < 3; ++i) {
    session.RequestYield();
    std::thread([this] { EXPECT_FALSE(session.Resume()); }).join();
  }
  session.Interrupt(Status::kInterrupted, "enough");
  const std::optional<Outcome> outcome = session.Resume();
  ASSERT_TRUE(outcome && outcome->failure);
  EXPECT_EQ(outcome->status, Status::kInterrupted);
  EXPECT_EQ(outcome->failure->message, "enough");
  EXPECT_THAT(Run("(+ 1 2)").values, ElementsAre("3"));
}

// The server may run a first slice on its event loop's thread, which GMP would hold for a second.
TEST_F(SessionTest, YieldsUnaskedBeforeALongCallOfGmp) {
  Run("(define a (expt 3 200000)) (define b (* a (+ a 2))) (define text (number->string a))");
  const auto yields = [&](const std::string& form) {
    session.Start({.source = "(define result " + form + ")"}, *this);
    std::optional<Outcome> outcome = session.Resume();
    const bool yielded = !outcome;
    while (!outcome) outcome = session.Resume();
    EXPECT_EQ(outcome->status, Status::kOk) << form;
    return yielded;
  };
  for (const char* form : {"(* a b)", "(quotient b a)", "(gcd a b)", "(expt a 2)", "(sqrt b)",
                           "(number->string a)", "(string->number text)"}) {
    EXPECT_TRUE(yields(form)) << form;
  }
  for (const char* form : {"(+ a b)", "(* a 1000)", "(quotient b 7)", "(expt 3 1000)"}) {
    EXPECT_FALSE(yields(form)) << form;
  }
}

// The standard procedures are inlined into each session's code, which then fails its guesses.
TEST_F(SessionTest, AClosedSessionLeavesNothingInTheBase) {
  for (int i = 0; i < 3; ++i) {
    Session other(engine);
    const Outcome outcome = other.Evaluate(
        {.source = "(define (f x) (with-exception-handler list (lambda () (+ x 1)))) (f 1.5)"},
        *this);
    EXPECT_THAT(outcome.values, ElementsAre("2.5"));
  }
}

TEST_F(SessionTest, CodeThatWasReplacedIsCollected) {
  const std::string churn =
      "(do ((i 0 (+ i 1))) ((= i 1000))"
      "  (eval `(define (g) ,i) (interaction-environment)) (f))";
  Run("(define (f) (g))" + churn);
  session.Collect();
  const std::uint64_t before = session.statistics().charged_bytes;
  EXPECT_THAT(Run(churn + "(f)").values, ElementsAre("999"));
  session.Collect();
  EXPECT_LT(session.statistics().charged_bytes, before + 200'000);
}

}  // namespace
}  // namespace tarry
