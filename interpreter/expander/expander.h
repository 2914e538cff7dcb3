// Expands one top-level form into the core language. Hygiene is by renaming: see mark.h. Keywords
// make core expressions directly, so what they introduce cannot be captured.

#ifndef INTERPRETER_EXPANDER_EXPANDER_H_
#define INTERPRETER_EXPANDER_EXPANDER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "interpreter/expander/core.h"
#include "interpreter/expander/environment.h"
#include "interpreter/expander/keyword.h"
#include "interpreter/expander/macro.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/reader/syntax.h"
#include "interpreter/runtime/context.h"
#include "interpreter/runtime/scoped_root.h"
#include "interpreter/runtime/scratch.h"

namespace tarry::expander {

class Lookahead;
class RequestVariables;

using Expressions = std::vector<const core::Expression*>;
using Variables = std::vector<const core::Variable*>;

class SyntaxConverter;

// A variable of a pattern of syntax-rules or syntax-case.
struct PatternVariable {
  const reader::Syntax* identifier = nullptr;
  std::uint32_t index = 0;                  // Among the variables of its pattern.
  std::uint32_t depth = 0;                  // How many ellipses it is under.
  std::uint64_t outermost_ellipsis = 0;     // A number that stands for the outermost of them.
  const core::Variable* matches = nullptr;  // For syntax-case: the vector of what they matched.
};

// What a name means at some site.
struct Denotation {
  const Keyword* keyword = nullptr;
  Macro* macro = nullptr;
  const core::Variable* local = nullptr;
  // Unless it is bound in a local scope: the environment, the name there and any binding of it.
  Environment* environment = nullptr;
  reader::Name name;
  std::optional<Binding> binding;
  // If it is bound in a local scope.
  const PatternVariable* pattern_variable = nullptr;
  std::size_t local_index = 0;
};

// This is free-identifier=?.
bool IsSameBinding(const Denotation& a, const Denotation& b);

// Names the procedures that a form makes of its parts, so that a backtrace says "in guard".
inline Value KeywordSymbol(const reader::Syntax& form) { return form.items()[0]->name().symbol; }

// A lambda list.
struct Formals {
  std::vector<const reader::Syntax*> identifiers;
  bool has_rest = false;
};

class Expander {
 public:
  // Opens a local scope for as long as it lives.
  class Scope {
   public:
    explicit Scope(Expander& expander) : expander_(expander) { ++expander_.site_.depth; }
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    Expander& expander_;
  };

  // Counts one level against the limit on nesting for as long as it lives.
  class Nesting {
   public:
    Nesting(Expander& expander, const reader::Syntax& form) : expander_(expander) {
      reader::CheckNesting(expander.context_, expander.nesting_ + 1, form.position());
      ++expander_.nesting_;
    }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { --expander_.nesting_; }

   private:
    Expander& expander_;
  };

  // For as long as it lives, what is expanded is the body of a procedure, which runs later.
  class InProcedure {
   public:
    explicit InProcedure(Expander& expander) : expander_(expander) { ++expander_.procedures_; }
    InProcedure(const InProcedure&) = delete;
    InProcedure& operator=(const InProcedure&) = delete;
    ~InProcedure() { --expander_.procedures_; }

   private:
    Expander& expander_;
  };

  // `home` is the directory of the main file, or empty.
  Expander(runtime::Context& context, Environment& environment, reader::Arena& arena,
           std::string_view home);
  ~Expander();

  runtime::Context& context() const { return context_; }
  reader::Arena& arena() const { return arena_; }
  reader::Site site() const { return site_; }
  std::string_view home() const { return home_; }
  // It knows the rest of the text that the form stands in, and outlives this.
  void set_lookahead(Lookahead* lookahead) { lookahead_ = lookahead; }
  // They stand in front of the environment. May be null.
  RequestVariables* request_variables() const { return request_variables_; }
  void set_request_variables(RequestVariables* variables) { request_variables_ = variables; }
  std::uint64_t NewSerial() { return top_level_.NewSerial(); }
  std::unique_ptr<core::Program> Finish(const core::Expression* body);

  // Names.
  Denotation Resolve(reader::Name name, reader::Site site) const;
  // The keyword that `form` starts with, or null.
  const Keyword* KeywordOf(const reader::Syntax& form) const;
  // Whether `form` is the built-in keyword `name`, or is spelt so and unbound.
  bool IsKeyword(const reader::Syntax& form, std::string_view name) const;
  // Whether `name`, here, matches the literal `other` of a macro defined at `site`.
  bool MatchesLiteral(const reader::Name& name, const reader::Name& other, reader::Site site) const;
  // These bind in the innermost scope, which may not bind the name already, except for Rebind.
  const core::Variable* Bind(const reader::Syntax& identifier);
  const core::Variable* Rebind(const reader::Syntax& identifier);
  void BindMacro(const reader::Syntax& identifier, std::unique_ptr<Macro> macro);
  void BindPatternVariable(const PatternVariable& variable);  // It outlives the scope.
  Variables BindAll(reader::Forms identifiers);
  // A variable that no name refers to.
  const core::Variable* Temporary(std::string_view name);

  // Expansion.
  // Transforms `form` until it is not the use of a macro.
  const reader::Syntax& ExpandHead(const reader::Syntax& form);
  core::Expression* Expand(const reader::Syntax& form);
  // Also gives a procedure the name that it is about to be bound to.
  core::Expression* ExpandNamed(const reader::Syntax& form, const reader::Syntax& identifier);
  Expressions ExpandEach(reader::Forms forms);
  // With no forms, the value is unspecified.
  core::Expression* ExpandSequence(reader::Forms forms, const reader::Syntax& whole);
  core::Expression* ExpandBody(reader::Forms forms, const reader::Syntax& whole);
  core::Expression* ExpandClause(const Formals& formals, reader::Forms body,
                                 const reader::Syntax& whole);
  core::Expression* ExpandAssignment(const reader::Syntax& identifier, const reader::Syntax& value,
                                     const reader::Syntax& whole);

  // Transformers.
  std::unique_ptr<Macro> ExpandTransformer(const reader::Syntax& form);
  // A program of its own, for the expression that `expand` makes. It is run before any local
  // variable has a value, so of the scopes around it, it sees only the macros and the procedures.
  std::unique_ptr<core::Program> ExpandTransformerCode(
      const std::function<const core::Expression*(Expander&)>& expand);
  // A transformer may call a procedure whose `define` has been seen but has not run. It gets a copy
  // of such a helper. These say where to find them: `variable`, which may be null, has just been
  // bound by a definition in a body, and `forms` are those at top level that wait for their turn.
  void NoteDefinition(const core::Variable* variable, const reader::Syntax& definition);
  void set_waiting_forms(reader::Forms forms) { waiting_forms_ = forms; }
  // Where the identifiers of a syntax template get their meanings: outside its transformer.
  reader::Site template_site() const { return {site_.environment, transformer_.visible_depth}; }
  SyntaxConverter& converter();

  // Checks.
  [[noreturn]] void Fail(const reader::Syntax& form, std::string message) const;
  // `part` of `form` does not fit the shape of the keyword that `form` starts with.
  [[noreturn]] void Malformed(const reader::Syntax& form, const reader::Syntax& part) const;
  reader::Forms Operands(const reader::Syntax& form, std::size_t least,
                         std::size_t most = SIZE_MAX) const;
  // The items of `part` of `form`, which must be a proper list of a length in this range.
  reader::Forms Items(const reader::Syntax& form, const reader::Syntax& part, std::size_t least = 0,
                      std::size_t most = SIZE_MAX) const;
  const reader::Syntax& Identifier(const reader::Syntax& form) const;
  Formals ParseFormals(const reader::Syntax& form) const;

  // Core expressions.
  core::Expression* Make(core::Kind kind, runtime::Position position, Expressions operands = {},
                         Variables variables = {});
  core::Expression* Constant(Value value, runtime::Position position);
  core::Expression* Local(const core::Variable* variable, runtime::Position position);
  core::Expression* OnGlobal(core::Kind kind, Value global, runtime::Position position,
                             Expressions operands = {});
  // The first operand is the procedure.
  core::Expression* Call(Expressions operands, runtime::Position position);
  // Calls the procedure that has this name in (tarry internal).
  core::Expression* CallBase(std::string_view name, runtime::Position position,
                             Expressions arguments);
  core::Expression* Clause(Variables parameters, bool has_rest, const core::Expression* body,
                           runtime::Position position);
  core::Expression* Lambda(Expressions clauses, runtime::Position position, Value name = kFalse);
  core::Expression* Thunk(const core::Expression* body, runtime::Position position,
                          Value name = kFalse);
  // Passes the values of `producer` to a procedure whose one clause is `consumer`.
  core::Expression* Receive(const core::Expression* producer, const core::Expression* consumer,
                            runtime::Position position);

 private:
  static constexpr std::size_t kNoLocal = SIZE_MAX;

  struct LocalBinding {
    std::size_t* innermost;  // Its name's entry in innermost_.
    std::size_t shadowed;    // An index in locals_.
    std::uint32_t depth;
    const core::Variable* variable;
    Macro* macro;
    const PatternVariable* pattern_variable = nullptr;
    const reader::Syntax* procedure_definition = nullptr;
  };

  struct Helper {
    const reader::Syntax* definition;
    std::uint32_t depth;  // Of the scope that it is defined in.
    const core::Variable* copy;
  };

  // The innermost transformer whose code is being expanded. Outside any, both depths are zero.
  struct Transformer {
    bool is_open = false;
    std::uint32_t depth = 0;          // Of the scope that it stands in.
    std::uint32_t visible_depth = 0;  // The same or, in a helper, that of the helper's scope.
    std::vector<Helper> helpers;
  };
  class SuspendedProgram;

  void Trace(Tracer& tracer);
  void AddLocal(const reader::Syntax& identifier, const core::Variable* variable, Macro* macro);
  void CheckFresh(const reader::Syntax& identifier) const;
  // An index in locals_, or kNoLocal.
  std::size_t FindLocal(const reader::Name& name, std::uint32_t depth) const;
  bool IsVisible(const LocalBinding& local) const;
  // The name that `form` defines as a procedure, or null.
  const reader::Syntax* ProcedureDefinedBy(const reader::Syntax& form) const;
  // The local variable that code here uses for a name, which may be a helper's copy, or null.
  const core::Variable* VariableOf(const Denotation& denotation);
  const core::Variable* CopyOfHelper(const reader::Syntax& definition, std::uint32_t depth);
  core::Expression* ExpandHelper(const reader::Syntax& definition);
  // The meaning of the name whose macro `form` would be a use of. It has no macro unless it is one.
  Denotation ResolveMacroUse(const reader::Syntax& form) const;
  Denotation ResolveHead(const reader::Syntax& form) const;
  const Keyword* ChooseLetSyntax(const Keyword& keyword, const reader::Syntax& form) const;
  Value GlobalOf(const Denotation& denotation);
  core::Expression* ExpandIdentifier(const reader::Syntax& form);
  core::Expression* ExpandCall(const reader::Syntax& form);
  core::Expression* ExpandKeyword(const Keyword& keyword, const reader::Syntax& form);

  runtime::Context& context_;
  TopLevel& top_level_;
  reader::Arena& arena_;
  std::string_view home_;
  reader::Site site_;
  std::size_t nesting_ = 0;
  std::size_t procedures_ = 0;
  Lookahead* lookahead_ = nullptr;
  RequestVariables* request_variables_ = nullptr;
  const reader::Syntax* unbound_operator_ = nullptr;  // Of the outermost such call that is open.
  runtime::Scratch scratch_;
  std::unique_ptr<core::Program> program_;
  // The bindings of all open scopes, so that finding one takes no walk through them.
  std::vector<LocalBinding> locals_;
  std::unordered_map<reader::NameKey, std::size_t, reader::NameKey::Hash> innermost_;
  std::vector<std::unique_ptr<Macro>> local_macros_;
  Transformer transformer_;
  reader::Forms waiting_forms_;
  std::vector<std::unique_ptr<core::Program>> suspended_programs_;  // Each may be null.
  std::unique_ptr<SyntaxConverter> converter_;                      // Made at first use.
  runtime::ScopedRoot root_;  // For when a macro's procedure runs.
};

}  // namespace tarry::expander

#endif  // INTERPRETER_EXPANDER_EXPANDER_H_
