// Tests of every public primitive, derived from its row. Each call is made both by name, which the
// compiler may replace by code of its own, and through `apply`.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "interpreter/builtins/all.h"
#include "interpreter/runtime/signature.h"
#include "tests/interpreter/builtins/evaluator.h"

namespace tarry::builtins {
namespace {

using runtime::Signature;

struct Sample {
  std::string_view expression;
  TypeSet type;
};

constexpr TypeSet kForeign{Type::kForeign};

// The first of each type is an ordinary one.
constexpr auto kSamples = std::to_array<Sample>({
    {"0", types::kIndex},
    {"1", types::kIndex},
    {"3", types::kIndex},
    {"256", types::kIndex},
    {"#xD800", types::kIndex},
    {"(- (expt 2 60) 1)", types::kIndex},
    {"-1", types::kNegativeFixnum},
    {"(- (expt 2 60))", types::kNegativeFixnum},
    {"(expt 2 60)", TypeSet(Type::kBignum)},
    {"(- (expt 10 40))", TypeSet(Type::kBignum)},
    {"-2/3", TypeSet(Type::kRatio)},
    {"2.0", types::kFloat},
    {"-0.0", types::kFloat},
    {"1e300", types::kFloat},
    {"-inf.0", types::kFloat},
    {"+nan.0", types::kFloat},
    {"1+2i", TypeSet(Type::kComplex)},
    {"#\\a", types::kCharacter},
    {"#\\x10FFFF", types::kCharacter},
    {"#f", types::kFalse},
    {"#t", types::kTrue},
    {"(list #\\a #\\b #\\c)", types::kPair},
    {"(cons 1 2)", types::kPair},
    {"(let ((x (list 1))) (set-cdr! x x) (set-car! x x) x)", types::kPair},
    {"'()", types::kNull},
    {"(eof-object)", types::kOtherConstant},
    {"'name", types::kSymbol},
    {"(string #\\a #\\b #\\c)", types::kString},
    {"(string)", types::kString},
    {"(string #\\xDF #\\null #\\x3A3)", types::kString},
    {"(vector #\\a #\\b #\\c)", types::kVector},
    {"(vector)", types::kVector},
    {"(let ((x (vector 1))) (vector-set! x 0 x) x)", types::kVector},
    {"(bytevector 1 2 3)", types::kBytevector},
    {"(bytevector)", types::kBytevector},
    {"(bytevector 255 192)", types::kBytevector},
    {"list", types::kProcedure},
    {"(make-promise 1)", types::kRecord},
    {"(make-ephemeron 1 2)", TypeSet(Type::kEphemeron)},
    {"(guard (error (#t error)) (car 0))", TypeSet(Type::kCondition)},
    {"(open-input-string \"(a\")", kForeign},
    {"(open-input-bytevector (bytevector 1))", kForeign},
    {"(open-output-string)", kForeign},
    {"(open-output-bytevector)", kForeign},
    {"(let ((port (open-output-string))) (close-port port) port)", kForeign},
});

// An argument is given by the index of its sample, which is made afresh for each call.
constexpr std::string_view kDriver = R"scheme(
  (define (attempt procedure arguments)
    (guard (condition (#t (list 'raised condition)))
      (call-with-values (lambda () (apply procedure arguments)) (lambda all (cons 'returned all)))))
  (define (make-all choices) (map (lambda (choice) ((vector-ref samples choice))) choices))
  (define (message-of outcome)
    (and (eq? (car outcome) 'raised) (error-object? (cadr outcome))
         (error-object-message (cadr outcome))))
  (define (mentions? text part)
    (and (string? text)
         (let loop ((end (string-length part)))
           (and (<= end (string-length text))
                (or (string=? (substring text (- end (string-length part)) end) part)
                    (loop (+ end 1)))))))
  (define (refuses? procedures arguments . parts)
    (let loop ((procedures procedures))
      (or (null? procedures)
          (let ((message (message-of (attempt (car procedures) (arguments)))))
            (and (member #t (map (lambda (part) (mentions? message part)) parts))
                 (loop (cdr procedures)))))))

  (define next-case 0)
  (define faults '())
  (define (choose options number)
    (if (null? options)
        '()
        (let ((count (length (car options))))
          (cons (list-ref (car options) (remainder number count))
                (choose (cdr options) (quotient number count))))))
  (define (try-cases primitive direct result? options)
    (let* ((all (apply * (map length options)))
           (stride (if (> all 2000) 1000003 1)))
      (when (< next-case (min all 2000))
        (let ((choices (choose options (* next-case stride))))
          (set! next-case (+ next-case 1))
          (let* ((first (attempt primitive (make-all choices)))
                 (inline (attempt direct (make-all choices))))
            (define (again) (attempt primitive (make-all choices)))
            (unless (cond ((eq? (car first) 'raised) (eq? (car inline) 'raised))
                          ((not (apply result? (cdr first))) #f)
                          ;; Some work only once, as delete-file does.
                          ((eq? (car inline) 'raised) (eq? (car (again)) 'raised))
                          (else (or (equal? first inline) (not (equal? first (again))))))
              (set! faults (cons (list (make-all choices) first inline) faults))))
          (try-cases primitive direct result? options)))))

  (define (is-fixnum x) (and (exact-integer? x) (<= (- (expt 2 60)) x (- (expt 2 60) 1))))
  (define (is-index x) (and (is-fixnum x) (>= x 0)))
  (define (is-float x) (and (real? x) (inexact? x)))
  (define (is-list x) (or (pair? x) (null? x)))
  (define (char-or-eof? x) (or (char? x) (eof-object? x)))
  (define (index-or-eof? x) (or (is-index x) (eof-object? x)))
  (define (unspecified? x) (eq? x (if #f #f)))
  (define (is-never . x) #f)
  (define (is-any . x) #t))scheme";

std::vector<std::size_t> SamplesWhere(TypeSet type, bool within) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < kSamples.size(); ++i) {
    if (kSamples[i].type.Within(type) == within) found.push_back(i);
  }
  return found;
}

// The name of a predicate for a row's result type.
std::string ResultTest(std::string_view row) {
  const std::size_t arrow = row.find(" -> ");
  if (arrow == std::string_view::npos) return "is-any";
  const std::string type(row.substr(arrow + 4));
  const std::set<std::string> defined_above = {"fixnum", "index", "float", "list", "never"};
  return defined_above.contains(type) ? "is-" + type : type + "?";
}

class TableTest : public testing::Test {
 protected:
  struct Row {
    std::string name;
    std::string result_test;
    Signature signature;
  };

  void SetUp() override {
    run_.limits.memory_bytes = std::size_t{16} << 20;
    run_.limits.output_bytes = std::size_t{64} << 10;
    run_.limits.integer_bits = std::size_t{1} << 14;
    std::string samples = "(define samples (vector";
    for (const Sample& sample : kSamples)
      samples += " (lambda () " + std::string(sample.expression) + ")";
    ASSERT_EQ(run_("(import (scheme r5rs) (srfi 124) (srfi 151) (tarry unsafe)"
                   " (only (rnrs) fixnum->flonum fxdiv fxmod) (srfi 143) (srfi 144))" +
                   samples + "))" + std::string(kDriver)),
              "");
    for (const runtime::Primitive& primitive : AllPrimitives()) {
      const Signature signature = Signature::Parse(primitive.signature);
      if (signature.name.starts_with('%')) continue;
      rows_.push_back({std::string(signature.name), ResultTest(primitive.signature), signature});
    }
    ASSERT_GT(rows_.size(), 200U);
  }

  static std::size_t MostArguments(const Row& row) {
    return row.signature.parameters.size() + (row.signature.repeats ? 1 : 0);
  }

  static std::string CallByName(const Row& row, std::size_t count) {
    std::string names;
    for (std::size_t i = 0; i < count; ++i) names += " x" + std::to_string(i);
    return "(lambda (" + names + ") (" + row.name + names + "))";
  }

  static std::vector<std::string> OrdinaryArguments(const Row& row, std::size_t count) {
    std::vector<std::string> arguments(count, "0");
    for (std::size_t i = 0; i < count && !row.signature.parameters.empty(); ++i) {
      arguments[i] = kSamples[SamplesWhere(row.signature.At(i).type, true).at(0)].expression;
      if (row.name == "/") arguments[i] = "1";
    }
    return arguments;
  }

  // Whether the call raises an error whose message has one of the quoted `parts`.
  bool Refuses(const Row& row, const std::vector<std::string>& arguments,
               const std::string& parts) {
    std::string source = "(refuses? (list " + row.name + " " + CallByName(row, arguments.size()) +
                         ") (lambda () (list";
    for (const std::string& argument : arguments) source += " " + argument;
    return run_(source + ")) " + parts + ")") == "#t";
  }

  Evaluator run_;
  std::vector<Row> rows_;
};

TEST(PrimitiveRows, HaveDistinctNamesAndAreDocumented) {
  std::set<std::string_view> names;
  for (const runtime::Primitive& primitive : AllPrimitives()) {
    EXPECT_TRUE(names.insert(Signature::Parse(primitive.signature).name).second)
        << primitive.signature;
    EXPECT_TRUE(primitive.documentation.ends_with('.')) << primitive.signature;
  }
}

TEST_F(TableTest, WrongCountsAreCatchable) {
  for (const Row& row : rows_) {
    for (std::size_t count = 0; count <= MostArguments(row) + 1; ++count) {
      if (row.signature.Accepts(count)) continue;
      EXPECT_TRUE(Refuses(row, OrdinaryArguments(row, count), "\"argument\""))
          << row.name << " with " << count;
    }
  }
}

TEST_F(TableTest, WrongTypesAreCatchable) {
  for (const Row& row : rows_) {
    for (std::size_t position = 0; position < MostArguments(row); ++position) {
      const runtime::Parameter& parameter = row.signature.At(position);
      std::vector<std::string> arguments =
          OrdinaryArguments(row, std::max(position + 1, row.signature.required));
      TypeSet tried;
      for (const std::size_t wrong : SamplesWhere(parameter.type, false)) {
        if (kSamples[wrong].type.Within(tried)) continue;
        tried = tried | kSamples[wrong].type;
        arguments[position] = kSamples[wrong].expression;
        const bool is_too_big =
            parameter.type.Within(types::kFixnum) && kSamples[wrong].type == TypeSet(Type::kBignum);
        const std::string message(is_too_big ? "out of range" : parameter.expected);
        EXPECT_TRUE(Refuses(row, arguments, '"' + message + '"'))
            << row.name << " with " << arguments[position] << " at " << position;
      }
    }
  }
}

TEST_F(TableTest, IndicesOutOfRangeAreCatchable) {
  constexpr TypeSet kSequence = types::kString | types::kVector | types::kBytevector;
  for (const Row& row : rows_) {
    const std::vector<runtime::Parameter>& parameters = row.signature.parameters;
    if (parameters.empty() || !parameters[0].type.Within(kSequence)) continue;
    for (std::size_t position = 1; position < parameters.size(); ++position) {
      if (parameters[position].type != types::kIndex || row.name == "string->number") continue;
      for (const char* const index : {"4", "(- (expt 2 60) 1)"}) {
        std::vector<std::string> arguments = OrdinaryArguments(row, parameters.size());
        arguments[position] = index;
        // A row does not say which kind of port it takes, so one of the samples must do.
        const auto refuses_with = [&](const Sample& other) {
          if (parameters[1].type == types::kAny) arguments[1] = other.expression;
          return Refuses(row, arguments, R"("range" "no room")");
        };
        EXPECT_TRUE(std::ranges::any_of(kSamples, refuses_with)) << row.name << " at " << position;
      }
    }
  }
}

// Also that each result has the type that the compiler trusts it to have, and that the compiler's
// code agrees with the function.
TEST_F(TableTest, AwkwardArgumentsEndWell) {
  for (const Row& row : rows_) {
    for (std::size_t count = row.signature.required; count <= MostArguments(row); ++count) {
      std::string source =
          "(try-cases " + row.name + " " + CallByName(row, count) + " " + row.result_test + " '(";
      for (std::size_t i = 0; i < count; ++i) {
        source += "(";
        for (const std::size_t sample : SamplesWhere(row.signature.At(i).type, true)) {
          source += " " + std::to_string(sample);
        }
        source += ")";
      }
      run_("(set! next-case 0) (set! faults '())");
      // A case that reaches a limit ends its request, and the next request goes on after it.
      Outcome outcome;
      do {
        outcome = run_.Evaluate(source + ")) faults");
        run_.output.clear();
      } while (outcome.status == Status::kOutOfMemory || outcome.status == Status::kOutputLimit);
      ASSERT_FALSE(outcome.failure) << row.name << ": " << outcome.failure->message;
      EXPECT_EQ(outcome.values.at(0).substr(0, 500), "()") << row.name;
    }
  }
}

}  // namespace
}  // namespace tarry::builtins
