// Fails each allocation of a program in turn. The request then gives the right answer, after a
// retry, or ends for lack of memory. Either way the session is sound, and can run it again.

#include <gtest/gtest.h>

#include <cstdint>
#include <string>

#include "tests/interpreter/image/traveller.h"

namespace tarry {
namespace {

struct Program {
  const char* name;
  const char* source;
  const char* answer;
};

constexpr auto kPrograms = std::to_array<Program>({
    {"Data",
     R"((let ((v (make-vector 9000 1.5e300)) (s (string-append "a" (number->string (expt 7 30)))))
          (vector-set! v 0 (string->symbol s))
          (list (string-length s) (/ (expt 2 70) (expt 6 69) (expt 3 -69)) (vector-length (vector-map list v #(1 2))))))",
     "(27 2 2)"},
    {"Definitions",
     R"((define-record-type point (point x) point? (x x set-x!))
        (define-syntax twice (syntax-rules () ((_ e ...) (begin e ... e ...))))
        (define-macro (first a . rest) a)
        (define (bump! p) (twice (set-x! p (cons 1 (x p)))) p)
        (first (x (bump! (point '()))) no))",
     "(1 1)"},
    {"Macros",
     R"((define-syntax (pairs form)
          (syntax-case form ()
            ((_ x ...) (with-syntax (((t ...) (generate-temporaries #'(x ...))))
                         #`(let ((t x) ...) (list #,@#'((cons t t) ...)))))))
        (pairs 1 2))",
     "((1 . 1) (2 . 2))"},
    {"Control",
     R"((define p (make-parameter 1)) (define depth 0)
        (let ((again #f) (trail '()))
          (dynamic-wind (lambda () (set! trail (cons 'in trail)))
                        (lambda () (parameterize ((p 2)) (fluid-let ((depth 1)) (call/cc (lambda (k) (set! again k))))))
                        (lambda () (set! trail (cons 'out trail))))
          (if (< (length trail) 4) (again #f))
          (guard (e ((error-object? e) (cons depth trail))) (car (force (delay (p)))))))",
     "(0 out in out in)"},
    {"Ports",
     R"scheme((let ((out (open-output-string)))
          (write-shared (read (open-input-string "#0=(a \"b\" #u8(1) . #0#)")) out)
          (utf8->string (string->utf8 (get-output-string out)))))scheme",
     R"x("#0=(a \"b\" #u8(1) . #0#)")x"},
    {"Files",
     R"((define out (open-output-file "a/b"))
        (write-string "x" out)
        (write-string (make-string 20000 #\y) out)
        (call-with-output-file "c" (lambda (port) (write '(define z 1) port)))
        (load "c")
        (delete-file "c")
        (define in (open-input-file "a/b"))
        (list (read-string 2 in) (file-size "a/b") z (directory-files)))",
     R"x(("xy" 20001 1 ("a")))x"},
    {"Libraries",
     R"((define-library (own) (import (scheme base) (srfi 111)) (export held)
          (begin (define held (box (list 1)))))
        (import (own) (srfi 111))
        (eval '(cons y (cdr z)) (bind 'y (unbox held) (bind 'z '(0) (null-environment 'tree)))))",
     "((1))"},
    {"Undo",
     R"((define v (make-vector 3000 0))
        (let ((before (checkpoint)))
          (vector-fill! v (list 1))
          (undo! before)
          (vector-ref v 2999)))",
     "0"},
});

class Refusal : public testing::TestWithParam<Program> {
 protected:
  // Refuses `count` allocations, after letting `allowed` pass. False if `work` never got that far.
  template <typename Work>
  bool Refusing(std::int64_t allowed, std::int64_t count, Work work) {
    allowed_ = allowed;
    refusals_ = count;
    work();
    return std::exchange(refusals_, 0) != count;
  }

  Traveller traveller{{.stress_period = 1 << 30, .refuses_memory = [this] {
                         if (refusals_ == 0 || allowed_-- > 0) return false;
                         --refusals_;
                         return true;
                       }}};

 private:
  std::int64_t allowed_ = 0;
  std::int64_t refusals_ = 0;
};

TEST_P(Refusal, OfEachAllocationOfARequest) {
  const Program& program = GetParam();
  traveller.limits.history_requests = 2;
  for (const std::int64_t count : {1, 2, 1'000'000}) {
    std::int64_t allowed = 0;
    std::string result;
    while (Refusing(allowed, count, [&] {
      traveller.Renew();
      result = traveller.Run(program.source);
    })) {
      SCOPED_TRACE(testing::Message() << count << " after " << allowed++);
      ASSERT_TRUE(result == program.answer || result.find("memory") != std::string::npos) << result;
      traveller.session().Collect();
      ASSERT_EQ(traveller.Run(program.source), program.answer);
    }
    EXPECT_EQ(result, program.answer);
    EXPECT_GT(allowed, 10);
  }
}

TEST_P(Refusal, OfEachAllocationOfALoad) {
  traveller.Run(GetParam().source);
  const std::string image = traveller.Save();
  Outcome outcome;
  for (std::int64_t allowed = 0; Refusing(allowed, 1, [&] { outcome = traveller.Load(image); });) {
    ASSERT_EQ(outcome.status, Status::kOutOfMemory) << allowed;
    ++allowed;
  }
  EXPECT_EQ(traveller.Run(GetParam().source), GetParam().answer);
}

INSTANTIATE_TEST_SUITE_P(Programs, Refusal, testing::ValuesIn(kPrograms),
                         [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace tarry
