// Each test runs plainly, and with a collection at many safepoints. A program's first line is 1,
// which in these texts is the empty one.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <memory>
#include <optional>
#include <span>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tests/interpreter/debug/debuggee.h"

namespace tarry::tests {
namespace {

using Kind = DebugCommand::Kind;
using Reason = Pause::Reason;
using testing::HasSubstr;
using testing::StartsWith;

Engine& SharedEngine() {
  static Engine engine;
  return engine;
}

DebugOptions At(std::uint32_t line, std::string file = "lib.scm", std::string condition = "") {
  return {.stops = {.breakpoints = {{std::move(file), line, std::move(condition)}}}};
}

DebugOptions OnEntry() { return {.stop_on_entry = true}; }
DebugOptions OnError() { return {.stops = {.on_error = true}}; }
DebugOptions LastFailure() { return {.last_failure = true}; }

std::string Contents(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

class DebuggerTest : public testing::TestWithParam<std::uint32_t>, public Debuggee {
 protected:
  DebuggerTest()
      : Debuggee(SharedEngine(), {.permissions = {.system = true},
                                  .stress_period = GetParam(),
                                  .verify_compiler = true}) {}

  void Define(std::string source) { ASSERT_THAT(Run(std::move(source), "lib.scm"), "=>"); }
  using Debuggee::Run;

  // Where it pauses each time, up to its end.
  std::string Trail(Kind kind) {
    std::string trail = Where();
    while (pause) trail += " " + Go(kind);
    return trail;
  }

  void CopyTo(Debuggee& copy) {
    std::string image;
    EXPECT_FALSE(
        session.Save({.write = [&image](std::string_view bytes) { image += bytes; }}).failure);
    std::string_view rest = image;
    const auto read = [&rest](std::span<char> into) {
      const std::size_t count = rest.copy(into.data(), into.size());
      rest.remove_prefix(count);
      return count;
    };
    ASSERT_FALSE(copy.session.Load({.read = read}).failure);
  }

  // A name for a file that no other test uses.
  static std::string FreshPath(const std::string& name) {
    std::string path = testing::TempDir() + name + std::to_string(GetParam());
    std::filesystem::remove(path);
    return path;
  }
};

constexpr const char* kOrders = R"(
(define (price item)
  (let ((unit (cadr item))
        (unused (car item)))
    (* unit 2)))
(define (total items)
  (let loop ((rest items) (sum 0))
    (if (null? rest)
        sum
        (loop (cdr rest) (+ sum (price (car rest))))))))";

TEST_P(DebuggerTest, StopsInEarlierProceduresThatWereInlined) {
  Define(kOrders);
  EXPECT_EQ(Run("(total '((a 1) (b 2)))"), "=> 6");
  EXPECT_EQ(Debug("(+ 1 (total '((a 1) (b 2))))", At(5)), "price:5");
  EXPECT_EQ(pause->reason, Reason::kBreakpoint);
  EXPECT_EQ(Frames(), "price:5 total:10 :1");
  EXPECT_EQ(Locals(), "item=(a 1) unit=1 unused=a");
  EXPECT_EQ(Go(Kind::kContinue), "price:5");
  EXPECT_EQ(Locals(1), "items=((a 1) (b 2)) rest=((b 2)) sum=2");
  EXPECT_EQ(Do({.kind = Kind::kSource, .frame = 1}).source, kOrders);
  EXPECT_EQ(Go(Kind::kContinue), "=> 7");
  EXPECT_EQ(Run("(total '((a 5)))"), "=> 10");
}

TEST_P(DebuggerTest, StopsInClosuresThatExistAlready) {
  Define(R"(
(define (make-counter step)
  (define count 0)
  (define (bump! n)
    (set! count (+ count n)))
  (lambda ()
    (bump! step)
    count))
(define tick (make-counter 5)))");
  EXPECT_EQ(Run("(tick)"), "=> 5");
  EXPECT_EQ(Debug("(define tock (make-counter 1)) (tick)", At(5)), "bump!:5");
  EXPECT_EQ(Frames(), "bump!:5 lambda:7 :1");
  EXPECT_EQ(Locals(), "n=5 step=5 count=5");
  EXPECT_EQ(Go(Kind::kContinue), "=> 10");
  EXPECT_EQ(Run("(list (tick) (tock) (tock))"), "=> (15 1 2)");
}

TEST_P(DebuggerTest, LeavesNoInstrumentedCodeBehind) {
  EXPECT_EQ(Debug("(define (make n) (lambda (i) (do ((k 0 (+ k 1))) ((= k i) n)))) "
                  "(define spin (make 7)) (spin 3)",
                  {}),
            "=> 7");
  // Instrumented code allocates in each iteration.
  const auto allocated = [this](const std::string& count) {
    EXPECT_EQ(Run("(spin " + count + ")"), "=> 7");
    return outcome->memory.allocated_bytes;
  };
  allocated("1");
  EXPECT_EQ(allocated("1000"), allocated("2"));
  Debuggee copy(SharedEngine(), {});
  CopyTo(copy);
  EXPECT_EQ(copy.Debug("(spin 1)", At(1, "main.scm", "(eqv? k 1)")), ":1");
  EXPECT_THAT(copy.pause->message, HasSubstr("unbound variable: k"));
  while (copy.pause && copy.Evaluate("k") != "1") copy.Go(Kind::kContinue);
  EXPECT_EQ(copy.Locals(), "i=1 k=1 n=7");
}

TEST_P(DebuggerTest, AnImageKeepsWhichVariablesAreTemporaries) {
  Define(R"(
(define-syntax with-hidden
  (syntax-rules () ((_ body) (let ((outer (list 1))) (lambda (x) (let ((inner (car outer))) body))))))
(define (make own)
  (with-hidden
    (list own)))
(define f (make (list 2))))");
  Debuggee copy(SharedEngine(), {});
  CopyTo(copy);
  EXPECT_EQ(copy.Debug("(f 0)", At(6)), "lambda:6");
  EXPECT_EQ(copy.Locals(), "own=(2)");
}

TEST_P(DebuggerTest, LeavesOutWhatAClosureDidNotCapture) {
  Define(
      "(define (make a b)\n (lambda () (let ((unused a))\n  b)))\n(define f (apply make '(1 2)))");
  EXPECT_EQ(Debug("(f)", At(3)), "lambda:3");
  EXPECT_EQ(Locals(), "b=2");
  EXPECT_EQ(Go(Kind::kContinue), "=> 2");
}

TEST_P(DebuggerTest, StopsInLibrariesAndSeesTheirGlobals) {
  Define(R"(
(define-library (shop)
  (import (scheme base))
  (export taxed)
  (begin
    (define rate 3)
    (define (taxed x)
      (* x rate))))
(import (shop)))");
  EXPECT_EQ(Debug("(taxed 2)", At(7, "/home/lib.scm")), "taxed:8");
  EXPECT_EQ(Evaluate("(list x rate)"), "(2 3)");
  EXPECT_EQ(Go(Kind::kContinue), "=> 6");
  EXPECT_EQ(Debug("(taxed 2)", At(8, "other-lib.scm")), "=> 6");
}

TEST_P(DebuggerTest, Steps) {
  Define(kOrders);
  const std::string source = "(define n 1)\n(define sum (total '((a 1))))\n(+ sum n)";
  Debug(source, OnEntry());
  EXPECT_EQ(pause->reason, Reason::kEntry);
  EXPECT_EQ(Trail(Kind::kStepOver), ":1 :2 :3 => 3");
  Debug(source, OnEntry());
  EXPECT_EQ(Trail(Kind::kStepIn),
            ":1 :2 total:7 total:8 total:10 price:3 price:4 price:5 total:8 total:9 :3 => 3");
  Debug(source, At(7));
  EXPECT_EQ(Trail(Kind::kStepOver), "total:7 total:8 total:10 total:8 total:9 :2 :3 => 3");
  Debug(source, At(3));
  EXPECT_EQ(Go(Kind::kStepOut), "total:10");
  EXPECT_EQ(pause->message, "returned 2");
  EXPECT_EQ(Trail(Kind::kStepOut), "total:10 :2 :3 => 3");
}

TEST_P(DebuggerTest, StepsOverLibrariesAndIntoTheirCallbacks) {
  Debug(R"((for-each (lambda (x)
            (display x))
          '(1 2))
(sort '(2 1) (lambda (a b)
               (< a b))))",
        OnEntry());
  EXPECT_EQ(Go(Kind::kStepIn), "lambda:2");
  EXPECT_EQ(Frames(), "lambda:2 :1");
  EXPECT_EQ(Go(Kind::kStepOver), "lambda:2");
  EXPECT_EQ(Locals(), "x=2");
  EXPECT_EQ(Trail(Kind::kStepIn), "lambda:2 :4 lambda:5 => (1 2)");
}

TEST_P(DebuggerTest, StepsOverRecursionAndAlongTailCalls) {
  Define(R"(
(define (depth n)
  (if (= n 0)
      0
      (+ 1 (depth (- n 1)))))
(define (down n)
  (if (> n 0)
      (down (- n 1))
      (depth 1))))");
  Debug("(depth 3)", OnEntry());
  Go(Kind::kStepIn);
  EXPECT_EQ(Trail(Kind::kStepOver), "depth:3 depth:5 :1 => 3");
  Debug("(down 1)", OnEntry());
  Go(Kind::kStepIn);
  EXPECT_EQ(Trail(Kind::kStepOver), "down:7 down:8 down:7 down:9 :1 => 1");
}

TEST_P(DebuggerTest, MacrosShowTheUsersLinesAndNoTemporaries) {
  Define(R"(
(define-syntax swap!
  (syntax-rules () ((_ a b) (let ((tmp a)) (set! a b) (set! b tmp)))))
(define-syntax twice
  (syntax-rules () ((_ body) (let again ((i 2)) (when (> i 0) body (again (- i 1)))))))
(define-record-type point (make-point x) point? (x point-x))
(define (f i tmp)
  (swap! i tmp)
  (twice
   (case (point-x (make-point i))
     ((2) (or #f
              (display tmp)))))
  (let-values (((q r) (floor/ 7 2)))
    (list q r))))");
  EXPECT_EQ(Debug("(f 1 2)", At(12)), "f:12");
  EXPECT_EQ(Locals(), "i=2 tmp=1");
  EXPECT_EQ(Frames(), "f:12 :1");
  Interrupt();
  Debug("(f 1 2)", OnEntry());
  EXPECT_EQ(Trail(Kind::kStepIn), ":1 f:8 f:9 f:10 f:11 f:12 f:10 f:11 f:12 f:13 f:14 => (3 1)");
}

TEST_P(DebuggerTest, TailCallsStayInBoundedSpace) {
  limits.memory_bytes = 4 << 20;
  const std::string count = GetParam() == 0 ? "100000" : "100";
  Define(R"(
(define (ping n) (if (= n 0) 'done (pong (- n 1))))
(define (pong n) (apply ping (list n)))
(define (spin n) (list (let loop ((i n)) (define (again) (loop (- i 1))) (if (> i 0) (again) i)))))");
  EXPECT_EQ(Debug("(cons (ping " + count + ") (spin " + count + "))", {}), "=> (done 0)");
  EXPECT_EQ(Debug("(ping 50)", At(2, "lib.scm", "(= n 0)")), "ping:2");
  EXPECT_EQ(Frames(), "ping:2 :1");
}

TEST_P(DebuggerTest, PagesThroughDeepStacks) {
  Define("(define (deep n)\n (if (= n 0)\n  0\n  (+ 1 (deep (- n 1)))))");
  EXPECT_EQ(Debug("(deep 1200)", At(3)), "deep:3");
  const DebugAnswer answer = Do({.kind = Kind::kFrames});
  EXPECT_EQ(answer.total, 1202);
  EXPECT_EQ(answer.frames.size(), 1000);
  EXPECT_EQ(Locals(1100), "n=1100");
  EXPECT_EQ(Go({.kind = Kind::kReturn, .frame = 1100, .source = "(- n)"}), "=> -1000");
}

TEST_P(DebuggerTest, ShowsThePartsOfValues) {
  Define(R"(
(define-record-type point (make-point x y) point? (x point-x) (y point-y))
(define table (make-equal-hash-table))
(hash-table-set! table "key" (vector 1 2 3))
(define ring (list 1 2))
(set-cdr! (cdr ring) ring)
(define add ((lambda (n) (lambda (x) (+ x n))) (car '(4)))))");
  Debug("0", OnEntry());
  const auto describe = [this](std::string source) {
    return Do({.kind = Kind::kEvaluate, .source = std::move(source)}).variables.at(0);
  };
  const DebugVariable point = describe("(make-point 1 '(2 . 3))");
  EXPECT_EQ(point.type, "point");
  EXPECT_EQ(Children(point.reference), "x=1 y=(2 . 3)");
  EXPECT_EQ(Children(describe("'(2 . 3)").reference), "0=2 .=3");
  EXPECT_EQ(Children(describe("table").reference), "\"key\"=#(1 2 3)");
  EXPECT_EQ(Children(describe("add").reference), "n=4");
  EXPECT_LT(describe("ring").children, 10);
  EXPECT_EQ(describe("\"text\"").reference, 0);
  const DebugVariable list = describe("(iota 2000)");
  EXPECT_TRUE(list.is_indexed);
  EXPECT_EQ(list.children, 2000);
  EXPECT_EQ(Children(list.reference, 1998, 5), "1998=1998 1999=1999");
  EXPECT_THAT(Children(DebugCommand::kGlobals), StartsWith("add=#<procedure"));
  Go(Kind::kStepBack);
  EXPECT_THAT(Children(list.reference), HasSubstr("is unknown"));
}

TEST_P(DebuggerTest, ListsGlobalsBetweenRequests) {
  const auto list = [this](std::uint64_t reference) {
    DebugAnswer answer;
    session.StartInspect({.kind = Kind::kVariables, .reference = reference}, answer);
    while (!session.Resume()) {
    }
    return answer;
  };
  EXPECT_EQ(TextOf(list(DebugCommand::kGlobals)), "");
  Define("(define b (list 1 (car '(2)))) (define a \"x\") (define-syntax m (syntax-rules ()))");
  const DebugAnswer globals = list(DebugCommand::kGlobals);
  EXPECT_EQ(TextOf(globals), "a=\"x\" b=(1 2)");
  session.Collect();
  EXPECT_EQ(TextOf(list(globals.variables[1].reference)), "0=1 1=2");
  EXPECT_EQ(Run("1"), "=> 1");
  EXPECT_EQ(outcome->number, 2);
}

TEST_P(DebuggerTest, AssignsLocals) {
  Define("(define (scale k items)\n (display k)\n (map (lambda (x) (* k x)) items))");
  Debug("(let ((n (car '(1))))\n (cons (scale 2 '(1 2)) n))", At(2));
  EXPECT_EQ(Evaluate("(set! k (* k 5))"), "");
  EXPECT_EQ(Evaluate("(set! n 9) (define saved n) n", 1), "9");
  EXPECT_EQ(Evaluate("k", std::nullopt), "error: unbound variable: k");
  EXPECT_EQ(Evaluate("1", 7), "error: there is no frame 7");
  EXPECT_EQ(Go(Kind::kContinue), "=> ((10 20) . 9)");
  EXPECT_EQ(Run("saved"), "=> 9");
}

TEST_P(DebuggerTest, AFailedEvaluationHarmsNothing) {
  limits.memory_bytes = GetParam() == 0 ? 32 << 20 : limits.memory_bytes;
  Define("(define log '())\n(define (f v)\n (vector-ref v 0))");
  Debug(R"((guard (e (#t 'caught))
             (dynamic-wind (lambda () 0) (lambda () (f (vector 1))) (lambda () (display "out")))))",
        At(3));
  const std::string changes = "(vector-set! v 0 2) (set! v 3) (set! log 4) ";
  EXPECT_THAT(Evaluate(changes + "(car 0)"), StartsWith("error: car: expected a pair"));
  EXPECT_THAT(Evaluate(changes + "(exit 3)"), StartsWith("error: the program exited"));
  EXPECT_THAT(Evaluate(changes + "(let)"), StartsWith("error: "));
  EXPECT_THAT(Evaluate("(1"), StartsWith("error: "));
  if (GetParam() == 0) {
    EXPECT_THAT(Evaluate(changes + "(let grow () (cons 1 (grow)))"), HasSubstr("out of memory"));
  }
  interrupt_after_output = Status::kTimeout;
  EXPECT_EQ(Evaluate(changes + "(newline) (let loop () (loop))"), "error: stopped by the test");
  EXPECT_EQ(Evaluate("(list v log (f v))"), "(#(1) () 1)");
  EXPECT_EQ(Go(Kind::kContinue), "=> 1");
  EXPECT_EQ(output, "\nout");
}

TEST_P(DebuggerTest, TakesCommandsWhileItRuns) {
  const std::string source = "(newline)\n(let loop ((i 0))\n (loop (+ i 1)))";
  command_after_output = {.kind = Kind::kPause};
  EXPECT_EQ(Debug(source, {}), ":2");
  EXPECT_EQ(pause->reason, Reason::kPause);
  command_after_output = {.kind = Kind::kSetStops, .stops = At(3, "main.scm", "(= i 4)").stops};
  EXPECT_EQ(Go(Kind::kContinue), ":3");
  EXPECT_EQ(Locals(), "i=4");
  Interrupt();
  EXPECT_EQ(outcome->status, Status::kInterrupted);
}

TEST_P(DebuggerTest, EachKindOfErrorShowsItsFrame) {
  for (const std::string failing :
       {"(car x)", "(+ 1 (car x))", "(nowhere x)", "(list nowhere)", "(set! nowhere 1)", "(x 1)",
        "(list (x 1))", "(f)", "(error \"no\" x)", "(raise 'no)", "(vector-map car x)",
        "(let-values (((a b) x)) a)", "(letrec ((a b) (b 1)) a)"}) {
    Define("(define (f x)\n" + failing + ")");
    const std::string expected = Run("(f 5)");
    EXPECT_EQ(Debug("(f 5)", OnError()), "f:2") << failing;
    EXPECT_EQ("=> error: " + pause->message, expected);
    EXPECT_EQ(Locals(), "x=5") << failing;
    EXPECT_EQ(Go(Kind::kContinue), expected);
  }
  EXPECT_EQ(Debug("(guard (e (#t 'handled)) (f 5))", OnError()), "=> handled");
  EXPECT_EQ(Debug("\n(let)", OnError()), ":2");
  EXPECT_EQ(Frames(), "");
}

TEST_P(DebuggerTest, StepsBackOverAssignments) {
  Define("(define total 0) (define v (vector 0))");
  Debug(R"((define (f x)
  (set! x (+ x 1))
  (vector-set! v 0 x)
  (set! total 7)
  (display x)
  x)
(f 1))",
        At(6, "main.scm"));
  const auto state = [this] { return Where() + " " + Evaluate("(list x v total)"); };
  EXPECT_EQ(state(), "f:6 (2 #(2) 7)");
  for (const char* expected :
       {"f:5 (2 #(2) 7)", "f:4 (2 #(2) 0)", "f:3 (2 #(0) 0)", "f:2 (1 #(0) 0)"}) {
    Go(Kind::kStepBack);
    EXPECT_EQ(state(), expected);
  }
  EXPECT_EQ(Go(Kind::kStepBack), ":7");
  EXPECT_EQ(Go(Kind::kStepBack), ":7");
  EXPECT_EQ(pause->reason, Reason::kEntry);
  EXPECT_EQ(Trail(Kind::kContinue), ":7 f:6 => 2");
  EXPECT_EQ(output, "2");
}

TEST_P(DebuggerTest, GoingBackAndForthGivesTheSameStates) {
  input = {"10 ", "20 "};
  Run("(import (srfi 27))");
  Start({.source = R"((define source (make-random-source))
(random-source-randomize! source)
(define seen '())
(define (note! x)
  (set! seen (cons x seen))
  (write (length seen)))
(define p (make-parameter 0))
(for-each (lambda (look)
            (fluid-let ((seen seen))
              (note! 'fluid))
            (parameterize ((p (look)))
              (note! (call/cc (lambda (k)
                                (k (p)))))))
          (list current-jiffy read read ask (random-source-make-reals source)))
(length seen))",
         .file_name = "main.scm",
         .bindings = {{"ask", {R"({"$function": "ask"})", DataFormat::kTaggedJson}}},
         .debug = std::make_shared<const DebugOptions>(
             DebugOptions{.host = this, .stops = At(8, "main.scm").stops})});
  const auto state = [this] {
    return std::to_string(pause->step) + Frames() + Locals() + Evaluate("seen");
  };
  std::vector<std::string> states;
  for (; Where() != ":15"; Go(Kind::kStepIn)) states.push_back(state());
  const std::string first_output = output;
  while (Where() != ":8") Go(Kind::kReverseContinue);
  for (const std::string& expected : states) {
    EXPECT_EQ(state(), expected);
    const std::uint64_t step = pause->step;
    if (&expected != &states.front()) {
      Go(Kind::kStepBack);
      EXPECT_LT(pause->step, step);
      EXPECT_THAT(states, testing::Contains(state()));
    }
    while (pause->step <= step) Go(Kind::kStepIn);
  }
  EXPECT_EQ(Go(Kind::kContinue), "=> 5");
  EXPECT_EQ(output, first_output);
  EXPECT_EQ(callbacks, 1);
}

TEST_P(DebuggerTest, ContinuesBackwardsToBreakpoints) {
  Define(kOrders);
  DebugOptions options = At(5, "lib.scm", "(odd? unit)");
  options.stops.breakpoints.push_back({"lib.scm", 9});
  Debug("(total '((a 1) (b 2) (c 3) (d 4)))", options);
  Go(Kind::kContinue);
  EXPECT_EQ(Go(Kind::kContinue), "total:9");
  EXPECT_EQ(Go(Kind::kReverseContinue), "price:5");
  EXPECT_EQ(Evaluate("item"), "(c 3)");
  Go(Kind::kReverseContinue);
  EXPECT_EQ(Evaluate("item"), "(a 1)");
  EXPECT_EQ(Go(Kind::kReverseContinue), ":1");
  EXPECT_EQ(pause->reason, Reason::kEntry);
}

TEST_P(DebuggerTest, EvaluationsArePartOfHistory) {
  Debug("(let ((x (car '(1))))\n (display x)\n (display x)\n (display x)\n x)", At(3, "main.scm"));
  Evaluate("(display \"!\") (set! x 2)");
  Go(Kind::kStepOver);
  EXPECT_EQ(Go(Kind::kStepOver), ":5");
  EXPECT_EQ(Go(Kind::kStepBack), ":4");
  EXPECT_EQ(Locals(), "x=2");
  Go(Kind::kStepBack);
  EXPECT_EQ(Go(Kind::kStepBack), ":2");
  EXPECT_EQ(Evaluate("x"), "1");
  Go(Kind::kStepOver);
  EXPECT_EQ(Go(Kind::kStepOver), ":4");
  EXPECT_EQ(Evaluate("x"), "2");
  EXPECT_EQ(output, "1!22");
  // A change to the past starts another future.
  Evaluate("(set! x 3)");
  EXPECT_EQ(Go(Kind::kContinue), "=> 3");
  EXPECT_EQ(output, "1!223");
}

TEST_P(DebuggerTest, EntersTheLastFailure) {
  EXPECT_EQ(Debug("", LastFailure()), "=> error: no request has failed");
  Define(kOrders);
  Define("(define runs 0)");
  input = {"(b oops)"};
  const std::string failure =
      Run("(set! runs (+ runs 1)) (display \"once\") (define at (current-jiffy))\n"
          "(list (total (list '(a 1) (read) '(c 3))) runs)");
  EXPECT_THAT(failure, HasSubstr("oops"));
  for (int i = 0; i < 2; ++i) {
    EXPECT_EQ(Debug("", LastFailure()), "price:5");
    EXPECT_TRUE(pause->is_live);
    EXPECT_EQ(pause->notice, "");
    EXPECT_EQ(Locals(), "item=(b oops) unit=oops unused=b");
    EXPECT_EQ(Locals(1), "items=((a 1) (b oops) (c 3)) rest=((b oops) (c 3)) sum=2");
    EXPECT_EQ(Evaluate("(set! runs (+ runs 10)) runs"), "11");
    EXPECT_EQ(Go(Kind::kStepBack), "price:5");
    EXPECT_EQ(Go(Kind::kStepBack), "price:4");
    EXPECT_EQ(Go(Kind::kContinue), "price:5");
    EXPECT_EQ(pause->reason, Reason::kError);
    if (i == 0) {
      EXPECT_EQ(Go(Kind::kContinue), failure);
    } else {
      Interrupt();
    }
  }
  Debug("", LastFailure());
  const std::string at = Evaluate("at");
  Interrupt();
  EXPECT_EQ(Run("(list runs at)"), "=> (1 " + at + ")");
  EXPECT_EQ(output, "once");
}

TEST_P(DebuggerTest, RetriesWithANewDefinition) {
  Define(kOrders);
  Run("(define sum (total '((a 1) (b oops) (c 3))))\n(display sum)");
  Debug("", LastFailure());
  EXPECT_EQ(Go({.kind = Kind::kRetry}), "price:5");
  Evaluate("(define (price item) (if (number? (cadr item)) (cadr item) 100))");
  EXPECT_EQ(Go({.kind = Kind::kRetry, .pauses = true}), "price:1");
  EXPECT_EQ(Go(Kind::kStepOut), "total:10");
  EXPECT_EQ(Go(Kind::kStepBack), "total:10");
  Do({.kind = Kind::kContinue});
  while (pause) Go(Kind::kContinue);
  EXPECT_EQ(output, "105");
  EXPECT_EQ(Run("(list sum (price '(x y)))"), "=> (105 100)");
}

TEST_P(DebuggerTest, ReturnsAValueAndLeavesDynamicExtents) {
  Define(R"(
(define p (make-parameter 'outer))
(define (inner) (car 0))
(define (outer . rest)
  (parameterize ((p 'inner))
    (dynamic-wind (lambda () (display "in ")) inner (lambda () (display "out "))))
  'unreached))");
  Debug("(let ((result (outer 1 2)))\n (list result (p)))", OnError());
  EXPECT_EQ(Frames(), "inner:3 parameterize:6 outer:5 :1");
  EXPECT_EQ(Go({.kind = Kind::kRetry, .frame = 2}), "inner:3");
  EXPECT_THAT(Go({.kind = Kind::kReturn, .frame = 2, .source = "(car 0)"}), StartsWith("refused"));
  EXPECT_EQ(Go({.kind = Kind::kReturn, .frame = 2, .source = "rest", .pauses = true}), ":1");
  EXPECT_EQ(Go(Kind::kContinue), "=> ((1 2) outer)");
  EXPECT_EQ(output, "in out in out ");
}

TEST_P(DebuggerTest, KeepsLaterRequestsWhenAnOldFailureIsMended) {
  Run("(define a 1) (set! a (car a))");
  Run("(define b 2)");
  Debug("", LastFailure());
  EXPECT_THAT(pause->notice, HasSubstr("other requests have come since"));
  EXPECT_EQ(Go({.kind = Kind::kReturn, .source = "5"}), "=> 5");
  EXPECT_EQ(Run("(list a b)"), "=> (1 2)");
}

TEST_P(DebuggerTest, ReplaysFilesWithoutWritingThemAgain) {
  const std::string in = FreshPath("debugger-in");
  const std::string out = FreshPath("debugger-out");
  const std::string gone = FreshPath("debugger-gone");
  std::ofstream(in) << "(define loaded 7)";
  std::ofstream(gone) << "";
  Define("(define in \"" + in + "\") (define out \"" + out + "\") (define gone \"" + gone + "\")");
  Run(R"((load in)
(define text (call-with-input-file in read))
(define existed (list (file-exists? gone) (file-size in) (guard (e (#t 'no)) (open-input-file out))))
(delete-file gone)
(define port (open-output-file out))
(write 'first port)
(flush-output-port port)
(write (+ 1 (car text)) port)
(close-port port))");
  std::ofstream(in) << "(changed)";
  std::ofstream(gone) << "back";
  EXPECT_EQ(Contents(out), "first");
  std::ofstream(out) << "FIRST";
  EXPECT_EQ(Debug("", LastFailure()), ":8");
  EXPECT_EQ(Evaluate("(list loaded text existed)"), "(7 (define loaded 7) (#t 17 no))");
  Evaluate("(set! text '(41))");
  EXPECT_EQ(Go({.kind = Kind::kRetry}), "=>");
  EXPECT_EQ(Contents(out), "FIRST42");
  EXPECT_EQ(Contents(gone), "back");
}

constexpr const char* kHolder = R"(
(define (inner thunk dropped)
  (thunk)
  'done)
(define (outer kept thunk)
  (apply inner (list thunk 1))
  kept))";

TEST_P(DebuggerTest, FallsBackOnWhatTheFramesHeld) {
  Define(kHolder);
  const auto expect_held = [this](const std::string& why) {
    const std::string failure = Where();
    Debug("", LastFailure());
    ASSERT_TRUE(pause) << Where();
    EXPECT_FALSE(pause->is_live);
    EXPECT_THAT(pause->notice, HasSubstr(why));
    const std::vector<DebugFrame> frames = Do({.kind = Kind::kFrames}).frames;
    const auto outer = std::ranges::find(frames, "outer:6",
                                         [](const auto& frame) { return TextOf(frame.location); });
    ASSERT_NE(outer, frames.end()) << Frames();
    EXPECT_EQ(Children(outer->locals), "kept=(1 2)");
    EXPECT_EQ(Evaluate("(procedure? outer)"), "#t");
    EXPECT_THAT(Go(Kind::kStepBack), StartsWith("refused"));
    EXPECT_THAT(Go(Kind::kRetry), StartsWith("refused"));
    EXPECT_EQ(Go(Kind::kContinue), failure);
  };
  const auto fail = [this](const std::string& body) {
    Run("(apply outer (list (list 1 2) (lambda () " + body + ")))");
  };
  interrupt_after_output = Status::kTimeout;
  fail("(newline) (let loop () (loop))");
  expect_held("stopped by a limit");

  // Undo does not put a port back.
  Run("(define port (open-input-string \"1 2\"))");
  fail("(error \"read\" (read port))");
  expect_held("a port that an earlier one opened");
  EXPECT_EQ(Run("(read port)"), "=> 2");

  // Nor does it take back the numbers that gensym has used.
  fail("(error \"made\" (gensym))");
  expect_held("did something else");

  limits.memory_bytes = 16 << 20;
  input = {std::string(1 << 20, ' ')};
  fail("(peek-char) (car 0)");
  expect_held("too much input");

  fail("(car 0) \"" + std::string(1 << 20, 'x') + '"');
  expect_held("no room");

  if (GetParam() == 0) {
    fail("(set! port (make-vector 10000000 0))");
    EXPECT_EQ(outcome->status, Status::kOutOfMemory);
    expect_held("stopped by a limit");
  }

  limits.history_requests = 0;
  fail("(car 0)");
  expect_held("has left the history");
}

TEST_P(DebuggerTest, DoesNotGoBackOverAnOlderPort) {
  Run("(define log (open-output-string)) (define out (current-output-port))");
  Debug("(write 1 out)\n(write 2 log)\n(get-output-string log)", At(2, "main.scm"));
  EXPECT_EQ(Go(Kind::kStepBack), ":1");
  Go(Kind::kContinue);
  EXPECT_EQ(Go(Kind::kStepOver), ":3");
  EXPECT_FALSE(pause->can_step_back);
  EXPECT_THAT(Go(Kind::kStepBack), HasSubstr("a port that an earlier one opened"));
  EXPECT_EQ(Go(Kind::kContinue), "=> \"2\"");
  EXPECT_EQ(output, "1");
}

TEST_P(DebuggerTest, AProgramsOwnUndoAndContinuationsSeeNoDifference) {
  Define(R"(
(define (search)
  (define start (checkpoint))
  (define found (list 1))
  (undo! start)
  found)
(define (twice)
  (define seen (list '()))
  (define k (call/cc values))
  (define (get) k)
  (set-car! seen (cons (lambda () (procedure? (get))) (car seen)))
  (if k (k #f) (map (lambda (look) (look)) (car seen)))))");
  const std::string expected = Run("(list (search) (twice))");
  EXPECT_EQ(expected, "=> ((1) (#f #t))");
  EXPECT_EQ(Debug("(list (search) (twice))", {}), expected);
}

TEST_P(DebuggerTest, AContinuationOutlivesItsDebugger) {
  Debug("(define k #f) (define (f x) (+ x (call/cc (lambda (c) (set! k c) 1)))) (list (f 1))", {});
  EXPECT_EQ(Where(), "=> (2)");
  EXPECT_EQ(Run("(k 10)"), "=> (11)");
}

TEST_P(DebuggerTest, ADebuggedRequestCanBeUndone) {
  Define("(define x 1)");
  Debug("(set! x 2)\n(set! x 3)", At(2, "main.scm"));
  Go(Kind::kStepBack);
  Trail(Kind::kContinue);
  Start({.undo_to = 0});
  EXPECT_EQ(Run("x"), "=> 1");
}

INSTANTIATE_TEST_SUITE_P(Stress, DebuggerTest, testing::Values(0, 23));

}  // namespace
}  // namespace tarry::tests
