// Saving and loading as the server sees them. promise_test.cc covers what an image holds.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>

#include "tests/interpreter/image/traveller.h"

namespace tarry {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr const char* kLargeData = R"(
  (define long (make-list 500000 1.5))
  (define deep (do ((i 0 (+ i 1)) (tree '() (cons tree i))) ((= i 500000) tree)))
  (define texts (list (make-string 700001 #\a) (make-string 300001 #\λ) (make-bytevector 900001 7)))
  (define port (open-output-string))
  (write-string (car texts) port))";

TEST(Image, ThisReleaseKeepsAllThatTheSamplesHold) {
  for (const auto& file : std::filesystem::directory_iterator("tests/interpreter/image/samples")) {
    if (file.path().extension() != ".scm") continue;
    Traveller traveller({.permissions = {.system = true}});
    ASSERT_EQ(traveller.RunMoving(ContentsOf(file.path()), file.path()), "");
    traveller.Move();
    traveller.Run(ContentsOf("tests/scheme/checks.scm"));
    EXPECT_EQ(traveller.Run(ContentsOf(std::filesystem::path(file).replace_extension(".checks"))),
              "");
    EXPECT_EQ(traveller.errors, "");
  }
}

TEST(Image, TheLanguageTestsPassInASessionThatKeepsMoving) {
  for (const std::string topic : {"compiler", "data", "rnrs", "srfi", "syntax"}) {
    for (const auto& file : std::filesystem::directory_iterator("tests/scheme/" + topic)) {
      if (file.path().extension() != ".scm") continue;
      SCOPED_TRACE(file.path());
      Traveller traveller({.permissions = {.system = true}});
      traveller.Run(ContentsOf("tests/scheme/checks.scm"));
      const std::string failure = traveller.RunMoving(ContentsOf(file.path()), file.path());
      // A test that holds a continuation or a file from one form to the next proves nothing here.
      if (!traveller.saved.not_kept.empty()) continue;
      EXPECT_EQ(failure, "");
      EXPECT_EQ(traveller.errors, "");
    }
  }
}

TEST(Image, KeepsLongDeepAndLargeData) {
  Traveller traveller;
  traveller.Run(kLargeData);
  traveller.Move();
  EXPECT_EQ(traveller.Run(R"(
    (list (apply + long)
          (do ((tree deep (car tree)) (sum 0 (+ sum (cdr tree)))) ((null? tree) sum))
          (equal? texts (list (get-output-string port) (make-string 300001 #\λ)
                              (make-bytevector 900001 7)))))"),
            "(750000.0 124999750000 #t)");
}

TEST(Image, IsAnIndependentCopy) {
  Traveller original;
  original.Run("(define v (vector 1))");
  Traveller copy;
  ASSERT_FALSE(copy.Load(original.Save()).failure);
  EXPECT_EQ(copy.Run("(vector-set! v 0 2) v"), "#(2)");
  EXPECT_EQ(original.Run("v"), "#(1)");
}

TEST(Image, OfASessionThatHasHadNoRequest) {
  Traveller traveller;
  traveller.Move();
  EXPECT_EQ(traveller.Run("(map + '(1) '(2))"), "(3)");
}

TEST(Image, LoadsOnlyIntoANewSession) {
  Traveller traveller;
  traveller.Run("(define x 1)");
  const std::string image = traveller.Save();
  traveller.Run("(define x 2)");
  EXPECT_THAT(traveller.session().Load({ReaderOf(image)}).failure->message,
              HasSubstr("new session"));
  EXPECT_EQ(traveller.Run("x"), "2");
}

TEST(Image, DoesNotGrowFromMoveToMove) {
  Traveller traveller({.permissions = {.system = true}});
  traveller.Run(ContentsOf("tests/interpreter/image/samples/first.scm"));
  traveller.Move();
  const std::size_t size = traveller.Save().size();
  for (int i = 0; i < 5; ++i) traveller.Move();
  EXPECT_LE(traveller.Save().size(), size + (size / 100));
}

TEST(Image, ErrorsStillShowTheirLineButOtherTextIsLeftOut) {
  Traveller traveller;
  traveller.Run("; a private remark\n(define (f x)\n  (+ 1 (car x)))\n", "f.scm");
  const std::string before = traveller.Run("(f 5)");
  EXPECT_THAT(before, HasSubstr("f.scm:3:8: error: car"));
  EXPECT_THAT(traveller.Save(), Not(HasSubstr("private remark")));
  traveller.Move();
  traveller.Move();
  EXPECT_EQ(traveller.Run("(f 5)"), before);
}

TEST(Image, SyntaxObjectsKeepTheirPositions) {
  Traveller traveller;
  traveller.Run(R"((define kept #f)
(define-syntax (keep form) (syntax-case form () ((_ x) (begin (set! kept #'x) #'0))))
(define-syntax (use form) kept)
(define-syntax (blame form) (syntax-case kept () ((_ _ x) (syntax-violation #f "no" form #'x))))
(keep (+ 1
         (car 5))))",
                "f.scm");
  for (int i = 0; i < 2; ++i) {
    EXPECT_THAT(traveller.Run("(use)"), HasSubstr("f.scm:6:10: error: car"));
    EXPECT_THAT(traveller.Run("(blame)"), HasSubstr("f.scm:6:10: error: blame: no (car 5)"));
    traveller.Move();
  }
}

TEST(Image, KeepsCompletionAndDocumentation) {
  Traveller traveller;
  traveller.Run(R"((define (zebra x) "Is striped." x)
                   (define-syntax zebu (syntax-rules () "Has a hump." ((_) 1))))");
  traveller.Move();
  EXPECT_THAT(traveller.session().Complete("zeb"), ElementsAre("zebra", "zebu"));
  EXPECT_EQ(traveller.session().Describe("zebra"), "(zebra x)\nIs striped.");
  EXPECT_EQ(traveller.session().Describe("zebu"), "Has a hump.");
}

TEST(Image, ReportsWhatItCannotKeepForAsLongAsThatIsHeld) {
  Traveller traveller({.permissions = {.system = true}});
  traveller.Run(R"((define ks (list (call/cc values) (call/cc values)))
                   (define log (open-input-file "tests/scheme/checks.scm"))
                   (define done (open-input-file "tests/scheme/checks.scm"))
                   (close-port done))");
  const auto losses =
      ElementsAre("2 continuations, reached from ks", "1 open file, reached from log");
  for (int i = 0; i < 2; ++i) {
    EXPECT_THAT(traveller.Move().not_kept, losses);
    EXPECT_THAT(traveller.saved.not_kept, losses);
  }
  traveller.Run("(close-port log) (set! ks #f)");
  EXPECT_THAT(traveller.Move().not_kept, IsEmpty());
}

TEST(Image, KeepsPortsWithTheirDriversAndPositions) {
  Traveller traveller({.permissions = {.system = true}});
  traveller.Run(ContentsOf("tests/scheme/checks.scm"));
  const std::string path = "tests/scheme/rnrs/ports.scm";
  EXPECT_EQ(traveller.RunMoving(ContentsOf(path), path), "");
  EXPECT_EQ(traveller.errors, "");
  EXPECT_THAT(traveller.saved.not_kept, IsEmpty());

  traveller.Run(R"((define text (open-file-input-port "tests/scheme/checks.scm" (file-options)
                                                      'block (native-transcoder))))");
  EXPECT_THAT(traveller.Move().not_kept, ElementsAre("1 open file, reached from text"));
  EXPECT_THAT(traveller.Run("(get-char text)"), HasSubstr("was not kept"));
}

TEST(Image, IsChargedToTheQuota) {
  Traveller traveller;
  traveller.Run("(define data (make-list 2000000 0))");
  const std::string image = traveller.Save();
  EXPECT_GE(traveller.Load(image).memory.charged_bytes, 32'000'000);
  traveller.limits.memory_bytes = std::size_t{16} << 20;
  const Outcome refused = traveller.Load(image);
  EXPECT_EQ(refused.status, Status::kOutOfMemory);
  EXPECT_THAT(refused.failure->message, testing::EndsWith("limit of 16M"));
}

TEST(Image, OfAFullSessionLoadsUnderTheSameQuota) {
  Traveller traveller;
  traveller.limits.memory_bytes = std::size_t{8} << 20;
  traveller.Run("(define data '())");
  for (int i = 0; i < 4; ++i) {
    EXPECT_THAT(traveller.Run("(do () (#f) (set! data (cons 1 data)))"),
                HasSubstr("out of memory"));
  }
  traveller.Move();
  EXPECT_EQ(traveller.Run("(set! data (pair? data)) data"), "#t");
}

TEST(Image, SavingAndLoadingYield) {
  Traveller traveller;
  traveller.Run(kLargeData);
  const auto count_yields = [](Session& session) {
    for (int count = 0;; ++count) {
      session.RequestYield();
      if (const std::optional<Outcome> outcome = session.Resume()) {
        return outcome->failure ? 0 : count;
      }
    }
  };
  std::string image;
  traveller.session().StartSave({[&image](std::string_view bytes) { image += bytes; }});
  EXPECT_GT(count_yields(traveller.session()), 20);
  traveller.Renew().StartLoad({ReaderOf(image)});
  EXPECT_GT(count_yields(traveller.session()), 20);
  EXPECT_EQ(traveller.Run("(length long)"), "500000");
}

TEST(Image, ASaveThatIsStoppedLeavesTheSessionAsItWas) {
  Traveller traveller;
  traveller.Run(kLargeData);
  Session& session = traveller.session();
  int pieces = 0;
  const Outcome full = session.Save({[&pieces](std::string_view) {
    if (++pieces == 5) throw std::runtime_error("the disk is full");
  }});
  EXPECT_EQ(full.failure->message, "the disk is full");
  const Outcome interrupted = session.Save(
      {[&session](std::string_view) { session.Interrupt(Status::kInterrupted, "stop"); }});
  EXPECT_EQ(interrupted.status, Status::kInterrupted);
  traveller.Move();
  EXPECT_EQ(traveller.Run("(length long)"), "500000");
}

// One kind of object from the built-in libraries. Each expression may use `x`.
struct LibraryObject {
  const char* library;
  const char* make;
  const char* change;
  const char* look;  // It gives `before`, or `after` once `change` has run.
  const char* before;
  const char* after;
  const char* loop;  // Walks `many` in the library's code, and calls nothing of the user's.
};

constexpr auto kLibraryObjects = std::to_array<LibraryObject>({
    {"(scheme rlist)", "(rlist 1 2)", "(set! x (rlist-set x 0 3))", "(rlist->list x)", "(1 2)",
     "(3 2)", "(list->rlist many)"},
    {"(srfi 41)", "(let ((n 0)) (stream-map (lambda (k) (set! n (+ n k)) n) (stream-from 1)))",
     "(set! x (begin (stream-car x) (stream-cdr x)))", "(stream->list 2 x)", "(1 3)", "(3 6)",
     "(stream-length (list->stream many))"},
    {"(srfi 113)", "(set default-comparator 'a \"b\")", "(set-adjoin! x 3)",
     "(list (set-size x) (set-contains? x 'a))", "(2 #t)", "(3 #t)",
     "(list->set default-comparator many)"},
    {"(srfi 113)", "(bag eq-comparator car car)", "(bag-adjoin! x car)",
     "(bag-element-count x car)", "2", "3", "(list->bag real-comparator many)"},
    {"(srfi 115)", "(regexp '(+ num))", "(set! x (regexp-search x \"a12\"))",
     "(regexp-match->list (if (regexp? x) (regexp-search x \"3b\") x))", "(\"3\")", "(\"12\")",
     "(regexp (cons 'or (map integer->char many)))"},
    {"(srfi 116)", "(iq 1 2)", "(set! x (icdr x))", "(ilist->list x)", "(1 2)", "(2)",
     "(list->ilist many)"},
    {"(srfi 117)", "(list-queue 1)", "(list-queue-add-back! x 2)",
     "(list (list-queue-front x) (list-queue-back x))", "(1 1)", "(1 2)",
     "(list-queue-remove-back! (make-list-queue many))"},
    {"(srfi 126)", "(alist->eq-hashtable #f 'weak-key `((,car . 1)))", "(hashtable-inc! x car)",
     "(list (hashtable-ref x car) (hashtable-weakness x))", "(1 ephemeral-key)",
     "(2 ephemeral-key)", "(alist->eqv-hashtable (map list many))"},
    {"(srfi 127)", "(generator->lseq (make-iota-generator 3))", "(set! x (lseq-cdr x))",
     "(lseq-realize x)", "(0 1 2)", "(1 2)", "(lseq-length many)"},
    {"(srfi 134)", "(ideque 1 2 3)", "(set! x (ideque-remove-back x))", "(ideque->list x)",
     "(1 2 3)", "(1 2)", "(ideque->list (list->ideque many))"},
    {"(srfi 135)", "(string->text \"aλ\")", "(set! x (textual-reverse x))", "(textual->string x)",
     "\"aλ\"", "\"λa\"", "(text-tabulate integer->char (length many))"},
    {"(srfi 146)", "(mapping real-comparator 2 'b)", "(set! x (mapping-set x 1 'a))",
     "(mapping-values x)", "(b)", "(a b)", "(alist->mapping real-comparator (map list many))"},
    {"(srfi 146 hash)", "(hashmap string-comparator \"a\" 1)", "(set! x (hashmap-set x \"a\" 2))",
     "(hashmap-ref x \"a\")", "1", "2", "(alist->hashmap real-comparator (map list many))"},
    {"(srfi 158)", "(gmap - (make-iota-generator 3))", "(x)", "(generator->list x)", "(0 -1 -2)",
     "(-1 -2)", "(generator->list (list->generator many))"},
    {"(srfi 160 f64)", "(f64vector 1.5)", "(f64vector-set! x 0 2.5)", "(f64vector->list x)",
     "(1.5)", "(2.5)", "(list->f64vector (map inexact many))"},
});

// Whether the request is still running after many safepoints, and then ends at an interrupt.
bool StopsMidway(Traveller& traveller, const std::string& source) {
  Session& session = traveller.session();
  session.Start({.source = source, .limits = traveller.limits}, traveller);
  for (int count = 0; count < 2000; ++count) {
    session.RequestYield();
    if (session.Resume()) return false;
  }
  session.Interrupt(Status::kInterrupted, "stop");
  const std::optional<Outcome> outcome = session.Resume();
  return outcome && outcome->status == Status::kInterrupted;
}

TEST(Image, TheLibrariesObjectsSurviveSavingUndoAndInterrupts) {
  for (const LibraryObject& object : kLibraryObjects) {
    SCOPED_TRACE(object.make);
    Traveller original;
    original.limits.history_requests = 8;
    original.Run(std::string("(import (srfi 128) (srfi 158) ") + object.library + ")" +
                 "(define many (iota 5000)) (define x " + object.make + ")");
    original.Run(object.change);
    Traveller fork;
    ASSERT_FALSE(fork.Load(original.Save()).failure);
    const Request undo = {.limits = original.limits, .undo_to = 0};
    ASSERT_FALSE(original.session().Evaluate(undo, original).failure);
    EXPECT_FALSE(StopsMidway(original, "(car many)"));
    EXPECT_TRUE(StopsMidway(original, object.loop));
    original.Move();
    EXPECT_EQ(original.Run(object.look), object.before);
    EXPECT_EQ(fork.Run(object.look), object.after);
  }
}

}  // namespace
}  // namespace tarry
