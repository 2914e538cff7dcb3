// Whole files, and what depends on where a request or a file begins and ends.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <string_view>
#include <utility>

#include "interpreter/engine.h"
#include "interpreter/session.h"
#include "tests/interpreter/reader/fixture.h"

namespace tarry {
namespace {

using testing::HasSubstr;

class ProgramsTest : public testing::Test, private Host {
 protected:
  // The output and the value, or else the message of the failure.
  std::string Run(std::string source, bool is_program = false) {
    output_.clear();
    const Outcome outcome = session_.Evaluate({.source = std::move(source),
                                               .file_name = root_.path() + "/main.scm",
                                               .is_program = is_program},
                                              *this);
    if (outcome.failure) return outcome.failure->message;
    return outcome.values.empty() ? output_ : output_ + outcome.values[0];
  }
  std::string RunFile(std::string source) { return Run(std::move(source), true); }

  reader::TemporaryDirectory root_;
  std::string input_;

 private:
  void Write(Stream /*stream*/, std::string_view text) override { output_ += text; }
  std::string Read() override { return std::exchange(input_, {}); }

  std::string output_;
  Engine engine_;
  Session session_{engine_, {.permissions = {.system = true}}};
};

TEST_F(ProgramsTest, InAProcedureADefaultMacroYieldsToALaterDefinition) {
  EXPECT_EQ(Run(R"(
    (define (minutes) (time 3))
    (define tick! (lambda () (set! measure (+ measure 1)) measure))
    (define (field-of record) (dlet record))
    (define (standard) (or #f 'or))
    (define (kept) (catch 'tag (throw 'tag 'caught)))
    (define early (let ((x 1)) (fluid-let ((x 2)) x)))
    (define-integrable (time hours) (* hours 60))
    (begin (define-values (measure fluid-let) (values 0 #f)))
    (define-record-type box (make-box catch) box? (catch dlet))
    '(define catch 1)
    #;(define catch 2)
    (define (or) 'mine)
    (list (minutes) (tick!) (field-of (make-box 5)) (standard) (kept) early))"),
            "(180 1 5 or caught 2)");
}

TEST_F(ProgramsTest, AnImportedMacroDoesNotYield) {
  EXPECT_EQ(Run("(import (srfi 8)) (define (f) (receive x 1 x)) (define receive 0) (f)"), "(1)");
}

TEST_F(ProgramsTest, AMacroStaysUntilTheDefinitionThatItYieldedTo) {
  EXPECT_THAT(Run("(define (f) (catch 1 2)) (car 0) (define catch +)"), HasSubstr("car"));
  EXPECT_EQ(Run("(catch 'a (throw 'a 1))"), "1");
  EXPECT_EQ(Run("(define catch +) (f)"), "3");
}

TEST_F(ProgramsTest, AnR6rsProgramIsOneBodyAndMayFollowItsLibraries) {
  const std::string start = R"(#!r6rs
    (library (a) (export a) (import (scheme base)) (define a 1))
    (import (scheme base) (scheme write) (a)))";
  EXPECT_EQ(RunFile(start + R"(
    (define (f) (twice a))
    (display (twice (f)))
    (define-syntax twice (syntax-rules () ((_ x) (list x x)))))"),
            "((1 1) (1 1))");
  EXPECT_THAT(RunFile(start + "(sin 0)"), HasSubstr("(import (scheme inexact)) provides it"));
}

TEST_F(ProgramsTest, AMissingImportIsNamed) {
  EXPECT_EQ(RunFile("(import (srfi 1)) (define total 5)"),
            "unbound variable: define; (import (scheme base)) provides it");
}

TEST_F(ProgramsTest, LibrariesAreFoundUnderTheirUsualNames) {
  const auto add = [&](const std::string& path, const std::string& name) {
    root_.Add(path, "(library " + name + " (export where) (import (scheme base)) (define where \"" +
                        path + "\"))");
  };
  const auto where = [&](const std::string& name) {
    return Run("(import " + name + ") (display where)");
  };
  add("a.tarry.sls", "(a)");
  add("a.sld", "(a)");
  add("b.ss", "(b (1))");
  root_.Add("c.ss", "(display \"a program about a library\")");
  add("c.scm", "(c)");
  add("srfi/%3a900/things.sls", "(srfi :900 things)");
  add("pkg/near.sls", "(near)");
  root_.Add("pkg/far.sld", "(define-library (pkg far) (alias-for (near)))");
  root_.Add("d.scm", "(display 1)");
  root_.Add("e.scm", "(define-module (e) #:export (where))");
  EXPECT_EQ(where("(a)"), "a.tarry.sls");
  EXPECT_EQ(where("(b)"), "b.ss");
  EXPECT_EQ(Run("(cond-expand ((library (d)) 'd) ((library (c)) 'c))"), "c");
  EXPECT_EQ(where("(c)"), "c.scm");
  EXPECT_EQ(where("(srfi :900 things)"), "srfi/%3a900/things.sls");
  EXPECT_EQ(where("(pkg far)"), "pkg/near.sls");
  EXPECT_THAT(where("(d)"), HasSubstr("d.scm does not define the library (d)"));
  EXPECT_THAT(where("(e)"), HasSubstr("e.scm: define-module belongs to Guile"));
}

TEST_F(ProgramsTest, HeadersArePassedOver) {
  for (const std::string header :
       {"#!/usr/bin/guile \\\n-e main -s\n!#\n", "#!/bin/sh\nexec guile -s \"$0\" # (\n!#\n",
        "#!/usr/bin/guile -s !#\n", "#!/usr/bin/env tarry\n", "; Exercise 1\n#lang sicp\n",
        "#lang planet neil/sicp\r\n", "#lang r5rs ; plain\n"}) {
    EXPECT_EQ(RunFile(header + "(display \" !# \")"), " !# ") << header;
  }
  EXPECT_EQ(RunFile("#lang r5rs\n(DISPLAY 'A)"), "a");
  EXPECT_THAT(RunFile("#lang racket/base\n(display 1)"), HasSubstr("belongs to Racket"));
}

TEST_F(ProgramsTest, SicpHasAmb) {
  EXPECT_EQ(RunFile(R"(#lang sicp
    (define (require test) (if (not test) (amb)))
    (let* ((a (amb 1 2 3)) (b (amb 1 (amb) 2 3)))
      (require (= (* a b) 6))
      (display (list a b))))"),
            "(2 3)");
  EXPECT_EQ(Run("(amb)"), "(3 2)");
  EXPECT_EQ(Run("(amb)"), "amb: no choice is left");
}

TEST_F(ProgramsTest, LoadAlsoLooksBesideTheLoadingFile) {
  const std::string first = root_.Add("a/first.scm", R"((load "b/second") (load "third.scm"))");
  root_.Add("a/b/second.scm", R"((load "third.scm"))");
  root_.Add("a/b/third.scm", "(display 'inner)");
  root_.Add("a/third.scm", "(display 'outer)");
  EXPECT_EQ(Run("(load \"" + first + "\")"), "innerouter");
  EXPECT_THAT(Run("(load \"third\")"), HasSubstr("No such file or directory): \"third\""));
  EXPECT_EQ(RunFile("#!r6rs (import (srfi 1)) (load \"" + first + "\")"), "innerouter");
}

TEST_F(ProgramsTest, AnotherSystemsNameIsExplained) {
  EXPECT_THAT(Run("(for/list ((x xs)) x)"), HasSubstr("for/list; it belongs to Racket"));
}

TEST_F(ProgramsTest, StandardInputIsDecodedAsFilesAre) {
  input_ = "|caf\xE9| caf\xE9";
  EXPECT_EQ(Run("(display (read)) (display (read))"), "cafécafé");
}

}  // namespace
}  // namespace tarry
