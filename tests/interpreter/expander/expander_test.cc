// Compares what the loader gives, as text, with what the compiler is promised. What programs then
// mean is tested in Scheme.

#include <gmock/gmock.h>

#include <array>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "interpreter/expander/loader.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/runtime/make.h"
#include "tests/interpreter/reader/fixture.h"

namespace tarry::expander {
namespace {

using memory::MemoryExhausted;
using reader::Repeat;
using reader::TestContext;
using runtime::Root;

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;
using Cases = std::vector<std::pair<std::string, std::string>>;

constexpr std::string_view kBaseLibrary = R"(
  (define-library (scheme base) (import (tarry internal))
    (export define define-syntax define-values define-record-type syntax-rules ... _ lambda let let*
            let-values do if cond case else => or set! begin quote quasiquote unquote
            unquote-splicing include cond-expand syntax-error car length)))";
constexpr std::array<EmbeddedFile, 1> kEmbedded = {{
    {"srfi/1.sld", R"((define-library (srfi 1) (export fold (rename inner outer))
                        (import (only (tarry internal) define)) (begin (define fold 1) (define inner 2))))"},
}};

class ExpanderTest : public testing::Test {
 protected:
  ExpanderTest() {
    TopLevel& base = Install(base_, std::make_unique<TopLevel>(base_, kEmbedded));
    for (const char* name : {"car", "length"}) base.DefineInternal(base_, name, kTrue);
    EXPECT_EQ(Loader(base_, runtime::DecodeSource("base", kBaseLibrary, true), Loader::Mode::kBase)
                  .Next(base_),
              nullptr);
    base.ImportDefaults(base_);
    base_.memory().Freeze();
    context_ = std::make_unique<TestContext>(heap_, &base_.memory());
    top_level_ = &Install(*context_, std::make_unique<TopLevel>(*context_, base));
  }

  static TopLevel& Install(runtime::Context& context, std::unique_ptr<TopLevel> owned) {
    TopLevel& top_level = context.memory().Adopt(std::move(owned));
    context.set_root(Root::kTopLevel, runtime::MakeForeign(context, top_level));
    return top_level;
  }

  std::string Show(const core::Expression& expression) {
    constexpr std::array kNames = {"",      "", "set!", "",       "set!",   "define", "if",
                                   "begin", "", "let",  "letrec", "lambda", ""};
    std::vector<std::string> parts = {kNames.at(static_cast<std::size_t>(expression.kind))};
    if (expression.kind == core::Kind::kConstant) {
      return expression.value == kUnspecified ? "void" : "'" + context_->Write(expression.value);
    }
    if (Is<Global>(expression.value)) {
      parts.push_back(context_->Write(As<Global>(expression.value).name));
    } else if (expression.value != kFalse) {
      parts.push_back("<" + context_->Write(expression.value) + ">");
    }
    for (const core::Variable* variable : expression.variables) {
      parts.push_back(variable->name + "." + std::to_string(variable->id));
    }
    if (expression.kind == core::Kind::kLocal || expression.kind == core::Kind::kGlobal)
      return parts[1];
    if (expression.kind == core::Kind::kClause)
      parts.emplace_back(expression.has_rest ? "...->" : "->");
    for (const core::Expression* operand : expression.operands) parts.push_back(Show(*operand));
    std::string text;
    for (const std::string& part : parts) text += (text.empty() ? "" : " ") + part;
    return "(" + text + ")";
  }

  // Collects between forms, and stands in for running them by giving each defined name a value.
  template <typename Visit>
  void Load(std::string_view text, Loader::Mode mode, Visit visit) {
    Loader& loader = context_->memory().Adopt(
        std::make_unique<Loader>(*context_, runtime::DecodeSource(file_name_, text), mode));
    context_->set_root(Root::kInputPort, runtime::MakeForeign(*context_, loader));
    while (const auto program = loader.Next(*context_)) {
      visit(*program);
      if (program->body->kind == core::Kind::kDefineGlobal) {
        context_->memory().Store(As<Global>(program->body->value).content, kTrue);
      }
      context_->memory().Collect();
    }
  }

  std::string Expand(std::string_view text, Loader::Mode mode = Loader::Mode::kScript) {
    std::string shown;
    Load(text, mode, [&](const core::Program& program) {
      shown += (shown.empty() ? "" : " ") + Show(*program.body);
    });
    return shown;
  }

  std::size_t Size(std::string_view text) {
    std::size_t size = 0;
    Load(text, Loader::Mode::kScript,
         [&](const core::Program& program) { size += program.expressions.size(); });
    return size;
  }

  std::string Failure(std::string_view text) {
    return context_->FailureOf([&] { Size(text); });
  }

  memory::Heap heap_{{.markers = 1}};
  TestContext base_{heap_};
  std::unique_ptr<TestContext> context_;
  TopLevel* top_level_;
  std::string file_name_ = "<test>";
};

TEST_F(ExpanderTest, DerivedFormsHaveTheShapesThatTheCompilerOptimises) {
  for (const auto& [text, core] : Cases{
           {"(define (f x . y) \"Doc.\" x)",
            "(define f (lambda <f> (<\"Doc.\"> x.0 y.1 ...-> x.0)))"},
           {"(let* ((x 1) (x x)) x)", "(let x.0 '1 (let x.1 x.0 x.1))"},
           {"(let f ((x f)) (f x))", "(letrec f.0 (lambda <f> (x.1 -> (f.0 x.1))) (f.0 f))"},
           {"(do ((i 0 (g i))) (i))",
            "(letrec do.1 (lambda (i.0 -> (if i.0 void (begin (do.1 (g i.0)))))) (do.1 '0))"},
           {"(let () (define a b) (g) (define b 1) a)", "(letrec a.0 _.2 b.1 b.1 (g) '1 a.0)"},
           {"(case k ((a b) 1) (else => g))",
            "(let key.0 k (if (if (eqv? key.0 'a) '#t (eqv? key.0 'b)) '1 (g key.0)))"},
           {"(let-values (((a) (g))) a)",
            "(call-with-values (lambda (-> (g))) (lambda (a.0 -> a.0)))"},
           {"`(a (b) ,c ,@d . ,e)", "(cons 'a (cons '(b) (cons c (append d e))))"},
           {"(begin 1 (begin 2 3))", "'1 '2 '3"},
       }) {
    EXPECT_EQ(Expand(text), core);
  }
}

TEST_F(ExpanderTest, ErrorsPointAtTheUsersText) {
  for (const auto& [text, failure] : Cases{
           {"(let ((x 1) (y)) x)", "1:13: malformed let: expected (let [name] ((name value) ...)"},
           {"(f (if))", "1:4: malformed if: expected (if test"},
           {"(lambda (x y x) x)", "1:14: x is bound twice"},
           {"(lambda (x 1) x)", "1:12: expected a name"},
           {"(define (f))", "1:1: this body is empty"},
           {"(if a (define x 1))", "1:7: a definition cannot stand"},
           {"(f . x)", "1:1: a call cannot have a dot"},
           {"(f if)", "1:4: if is syntax"},
           {"(set! if 1)", "1:7: if is syntax"},
           {"(f ,x)", "1:4: unquote has a meaning only in a quasiquote"},
           {"(cond (else 1) (a 2))", "1:7: the else clause must be the last"},
           {"(f (import (a)))", "1:4: import may stand only at top level"},
           {"(define-record-type p (make y) p? (x get))", "1:29: y is not a field"},
           {"(define-syntax m (syntax-rules () ((_ a ...) a)))", "1:46: a needs as many ellipses"},
           {"(define-syntax m (syntax-rules () ((_ a) (a ...))))",
            "1:43: an ellipsis follows this"},
           {"(define-syntax m (syntax-rules () ((_ a a) a)))", "1:41: a stands twice"},
           {"(define-syntax m (syntax-rules () ((_ a) (if))))\n(f (m 1))", "2:4: malformed if"},
           {"(define-syntax m (syntax-rules () ((_ a) (f a))))\n(m (if))", "2:4: malformed if"},
           {"(f\n (m))", "2:2: no rule of the macro m matches"},
           {"(syntax-error \"no:\" (a 1))", "1:1: no: (a 1)"},
           {"#0=(f . #0#)", "1:1: a circular list is not an expression"},
           {"(import (no such))", "1:9: unknown library (no such): there is no no/such.sld"},
           {"(import (only (scheme base) nope))", "1:29: nope is not among the names imported"},
           {"(import (tarry internal))", "1:9: only Tarry's own libraries"},
           {"(define-library (scheme base))", "1:17: (scheme base) is built in"},
           {"(define-library (a) (export x))", "1:29: x is exported, but never defined"},
           {"(define-library (a) (define x 1))", "1:21: expected a library declaration"},
           {"(define-library (a) (import (scheme base)) (begin (set! car 1)))",
            "1:57: car belongs to another library"},
           {"(include \"/a\")", "1:10: this session may not read"},
       }) {
    EXPECT_THAT(Failure(text), StartsWith(failure));
  }
}

TEST_F(ExpanderTest, UnbalancedTextDefinesNothing) {
  EXPECT_THAT(Failure("(define x 1) (f"), HasSubstr("never closed"));
  EXPECT_FALSE(top_level_->Find(*context_, "x"));
}

TEST_F(ExpanderTest, AFailedDefinitionLeavesTheMacroOfThatName) {
  EXPECT_THAT(Failure("(define (or) (if))"), HasSubstr("malformed if"));
  EXPECT_EQ(Expand("(or)"), "'#f");
}

TEST_F(ExpanderTest, AnImportGetsOneGlobalOfItsOwn) {
  std::vector<bool> is_first;
  Load("(define-syntax m (syntax-rules () ((_) car))) (begin car (m) (set! car 1) (define car 2))",
       Loader::Mode::kScript, [&](const core::Program& program) {
         EXPECT_FALSE(context_->memory().IsFrozen(program.body->value));
         if (is_first.empty()) context_->set_root(Root::kOutputPort, program.body->value);
         is_first.push_back(program.body->value == context_->root(Root::kOutputPort));
       });
  EXPECT_THAT(is_first, ElementsAre(true, true, true, true));
}

TEST_F(ExpanderTest, AProgramSeesOnlyWhatItImports) {
  EXPECT_EQ(Expand("(import (prefix (scheme base) s:)) (or) (s:or)", Loader::Mode::kFile),
            "(or) '#f");
  EXPECT_EQ(top_level_->HintForUnbound(*context_, "car"), "(import (scheme base)) provides it");
  EXPECT_EQ(top_level_->HintForUnbound(*context_, "s:cra"), "did you mean s:car?");
  EXPECT_EQ(Expand("(or)", Loader::Mode::kFile), "'#f");
}

TEST_F(ExpanderTest, LibrariesLoadOnceInOrderAndFailWhole) {
  const reader::TemporaryDirectory root;
  context_->permissions().library_path = {root.path()};
  root.Add("my/a.sld", "(define-library (my a) (import (my b)) (include \"parts/a.scm\"))");
  root.Add("my/b.sld", "(define-library (my b) (begin (b)))");
  root.Add("my/parts/a.scm", "(a) ()");
  EXPECT_THAT(Failure("(import (my a))"), HasSubstr("() is not an expression"));
  root.Add("my/parts/a.scm", "\xEF\xBB\xBF(a)\r\n");
  EXPECT_EQ(Expand("(import (my a) (my b)) (c)"), "(a) (c)");
  EXPECT_EQ(Expand("(import (my a))"), "");
  root.Add("c.sld", "(define-library (c) (import (d)))");
  root.Add("d.sld", "(define-library (d) (import (c)))");
  EXPECT_THAT(Failure("(import (c))"), HasSubstr("(c) imports (d) imports (c)"));
}

TEST_F(ExpanderTest, FilesAreFoundBesideTheMainFile) {
  const reader::TemporaryDirectory root;
  context_->permissions().system = true;
  file_name_ = root.path() + "/main.scm";
  root.Add("a.sld", "(define-library (a) (include-library-declarations \"a.decl\"))");
  root.Add("a.decl",
           "(cond-expand ((and r7rs srfi-1 (not (library (b)))) (include-ci \"a.scm\")))");
  root.Add("a.scm", "(A)");
  root.Add("loop.scm", "(include \"loop.scm\")");
  EXPECT_EQ(Expand("(import (a)) (include \"a.scm\")"), "(a) (A)");
  context_->limits().code_depth = 50;
  EXPECT_THAT(Failure("(include \"loop.scm\")"), HasSubstr("nested more than 50 deep"));
}

TEST_F(ExpanderTest, ReportsNamesAndGivesHints) {
  Expand("(define width 1) (undefined) (define-syntax m (syntax-rules ()))");
  EXPECT_THAT(top_level_->TakeChangedNames(), ElementsAre("m", "width"));
  EXPECT_THAT(top_level_->TakeChangedNames(), ElementsAre());
  EXPECT_THAT(top_level_->VisibleNames(), testing::IsSupersetOf({"car", "import", "m", "width"}));
  EXPECT_THAT(top_level_->VisibleNames(), testing::Not(testing::Contains("undefined")));
  EXPECT_EQ(top_level_->Find(*context_, "width")->value, kTrue);
  EXPECT_THAT(std::string(top_level_->Find(*context_, "if")->documentation),
              StartsWith("(if test"));
  for (const auto& [name, hint] :
       Cases{{"lenght", "did you mean length?"},
             {"WIDTH", "did you mean width?"},
             {"fold", "(import (srfi 1)) provides it"},
             {"outer", "(import (srfi 1)) provides it"},
             {"m", "a macro must be defined before the code that uses it"},
             {"inner", ""}}) {
    EXPECT_EQ(top_level_->HintForUnbound(*context_, name), hint);
  }
}

TEST_F(ExpanderTest, NestingIsLimitedButLengthIsNot) {
  context_->limits().code_depth = 100;
  EXPECT_EQ(Size(Repeat("(f ", 100) + Repeat(")", 100)), 200);
  for (const std::string& text :
       {Repeat("(f ", 101) + Repeat(")", 101), std::string("#0=(f #0#)"),
        std::string("#0=(begin #0#)"), std::string("(let () #0=(begin #0#))"),
        std::string("`#0=(#0#)"), std::string("(define #0=(#0#) 1)"),
        std::string("(import #0=(only #0#))")}) {
    EXPECT_THAT(Failure(text), HasSubstr("nested more than 100 deep")) << text;
  }
  EXPECT_EQ(Size("(cond " + Repeat("(a b)", 10'000) + ")"), 30'001);
  EXPECT_EQ(Size("(let* (" + Repeat("(a a)", 10'000) + ") a)"), 20'001);
  EXPECT_EQ(Size("'" + Repeat("(", 999'999) + Repeat(")", 999'999)), 1);
}

TEST_F(ExpanderTest, RunawayMacrosMeetTheLimits) {
  context_->memory().set_quota(std::size_t{16} << 20);
  for (const std::string rule :
       {"((_ x) (m x))", "((_ x ...) (m x ... x ...))", "((_ x) (m (x x)))"}) {
    const std::string text = "(define-syntax m (syntax-rules () " + rule + ")) (m 1)";
    EXPECT_THROW(Size(text), MemoryExhausted) << rule;
    context_->TimeOutAfter(5000);
    EXPECT_THROW(Size(text), runtime::Abort) << rule;
  }
  const std::string doubling =
      "(define-syntax d (syntax-rules () ((_ () k x) (k x))"
      " ((_ (n) k x) (d n k (x x)))))";
  const std::string counter = Repeat("(", 60) + Repeat(")", 60);
  EXPECT_THROW(Size(doubling + "(d " + counter + " f f)"), MemoryExhausted);
  EXPECT_EQ(Expand("(or)"), "'#f");
  EXPECT_THROW(Size(doubling + "(d " + counter + " quote f)"), MemoryExhausted);
}

}  // namespace
}  // namespace tarry::expander
