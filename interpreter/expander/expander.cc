#include "interpreter/expander/expander.h"

#include <algorithm>
#include <span>

#include "interpreter/expander/body.h"
#include "interpreter/expander/lookahead.h"
#include "interpreter/expander/optional_parameters.h"
#include "interpreter/expander/request_variables.h"
#include "interpreter/expander/syntax_converter.h"
#include "interpreter/runtime/make.h"

namespace tarry::expander {
namespace {

using reader::Forms;
using reader::Name;
using reader::NameKey;
using reader::Syntax;
using runtime::Position;

using core::Expression;
using core::Kind;

constexpr std::size_t kMostArguments = 100;

std::string Spelling(const Syntax& identifier) { return std::string(identifier.name().text()); }

bool IsUnbound(const Denotation& denotation) {
  return denotation.environment != nullptr &&
         (!denotation.binding || !denotation.binding->IsDefined());
}

}  // namespace

bool IsSameBinding(const Denotation& a, const Denotation& b) {
  if (a.environment == nullptr || b.environment == nullptr) {
    return a.local == b.local && a.macro == b.macro && a.environment == b.environment;
  }
  if (a.binding && b.binding && a.binding->IsSameAs(*b.binding)) return true;
  // A library's literal that is bound on only one side is nearly always meant to match.
  return a.name == b.name && (IsUnbound(a) || IsUnbound(b));
}

Expander::Expander(runtime::Context& context, Environment& environment, reader::Arena& arena,
                   std::string_view home)
    : context_(context),
      top_level_(TopLevel::Of(context)),
      arena_(arena),
      home_(home),
      site_{&environment, 0},
      scratch_(&context.memory()),
      root_(context, [this](Tracer& tracer) { Trace(tracer); }) {}

Expander::~Expander() = default;

void Expander::Trace(Tracer& tracer) {
  tracer.Visit(*site_.environment);
  arena_.Trace(tracer);
  for (const auto& macro : local_macros_) macro->Trace(tracer);
  if (converter_ != nullptr) converter_->Trace(tracer);
  const auto trace = [&](core::Program* program) {
    if (program == nullptr) return;
    for (Expression& expression : program->expressions) tracer.Visit(expression.value);
  };
  trace(program_.get());
  for (const auto& program : suspended_programs_) trace(program.get());
}

std::unique_ptr<core::Program> Expander::Finish(const Expression* body) {
  program_->body = body;
  return std::move(program_);
}

Expander::Scope::~Scope() {
  std::vector<LocalBinding>& locals = expander_.locals_;
  for (; !locals.empty() && locals.back().depth == expander_.site_.depth; locals.pop_back()) {
    *locals.back().innermost = locals.back().shadowed;
  }
  --expander_.site_.depth;
}

std::size_t Expander::FindLocal(const Name& name, std::uint32_t depth) const {
  const auto found = depth == 0 ? innermost_.end() : innermost_.find(NameKey(name));
  if (found == innermost_.end()) return kNoLocal;
  std::size_t index = found->second;
  while (index != kNoLocal && (locals_[index].depth > depth || !IsVisible(locals_[index]))) {
    index = locals_[index].shadowed;
  }
  return index;
}

// Looks for a binding of the name with all its marks. Failing that, it takes off the latest mark,
// and looks again where that mark's macro was defined.
Denotation Expander::Resolve(Name name, reader::Site site) const {
  const bool is_from_macro = name.serial() != 0;
  while (true) {
    const std::size_t index = FindLocal(name, site.depth);
    // A splicing let-syntax hides all bindings but those of the scopes inside it.
    if (const reader::Alias* alias = name.alias;
        alias != nullptr && alias->keyword_serial != 0 &&
        (index == kNoLocal || locals_[index].depth <= alias->site.depth)) {
      const reader::Alias hidden = {alias->keyword_serial, nullptr, alias->site};
      if (FindLocal({name.symbol, &hidden}, alias->site.depth) != kNoLocal ||
          alias->site.environment->Find({name.symbol, &hidden})) {
        Denotation keyword = Resolve({name.symbol, &hidden}, alias->site);
        keyword.name = {name.symbol};
        return keyword;
      }
      name.alias = alias->original;
      continue;
    }
    if (index != kNoLocal) {
      const LocalBinding& local = locals_[index];
      return {.macro = local.macro,
              .local = local.variable,
              .pattern_variable = local.pattern_variable,
              .local_index = index};
    }
    if (request_variables_ != nullptr && site.environment == site_.environment) {
      if (const auto binding = request_variables_->Find(name, is_from_macro)) {
        return {
            .environment = &request_variables_->environment(), .name = name, .binding = binding};
      }
    }
    if (const std::optional<Binding> binding = site.environment->Find(name)) {
      if (procedures_ != 0 && lookahead_ != nullptr && !binding->IsVariable() &&
          lookahead_->Displaces(*site.environment, name, *binding)) {
        return {.environment = site.environment, .name = name};
      }
      return {binding->keyword, binding->macro, nullptr, site.environment, name, binding};
    }
    if (name.alias == nullptr) return {.environment = site.environment, .name = name};
    site = name.alias->site;
    name.alias = name.alias->original;
  }
}

Denotation Expander::ResolveHead(const Syntax& form) const {
  if (!form.IsList() || form.items().empty() || !form.items()[0]->IsIdentifier()) return {};
  return Resolve(form.items()[0]->name(), site_);
}

// R5RS left open whether let-syntax has a body of its own. One that ends in a definition cannot
// have been written for that, and so is spliced.
const Keyword* Expander::ChooseLetSyntax(const Keyword& keyword, const Syntax& form) const {
  const Keyword* last = ResolveHead(*form.items().back()).keyword;
  if (last == nullptr || last->role != Keyword::Role::kDefinition) return &keyword;
  const std::span<const Keyword> keywords = MacroKeywords();
  const std::string name = "splicing-" + std::string(keyword.name);
  return &*std::ranges::find(keywords, std::string_view(name), &Keyword::name);
}

const Keyword* Expander::KeywordOf(const Syntax& form) const {
  const Denotation head = ResolveHead(form);
  if (head.keyword != nullptr &&
      (head.keyword->name == "let-syntax" || head.keyword->name == "letrec-syntax")) {
    return ChooseLetSyntax(*head.keyword, form);
  }
  if (head.keyword != nullptr || head.environment == nullptr || head.binding) return head.keyword;
  // No library exports these two, and yet every program may use them.
  for (const Keyword& keyword : LibraryKeywords()) {
    if (keyword.role != Keyword::Role::kSplice && keyword.name == head.name.text()) return &keyword;
  }
  return nullptr;
}

bool Expander::IsKeyword(const Syntax& form, std::string_view name) const {
  if (!form.IsIdentifier()) return false;
  const Denotation denotation = Resolve(form.name(), site_);
  if (denotation.keyword != nullptr) return denotation.keyword->name == name;
  return denotation.environment != nullptr && !denotation.binding && form.Spells(name);
}

bool Expander::MatchesLiteral(const Name& name, const Name& other, reader::Site site) const {
  return IsSameBinding(Resolve(name, site_), Resolve(other, site));
}

void Expander::AddLocal(const Syntax& identifier, const core::Variable* variable, Macro* macro) {
  scratch_.Add(sizeof(LocalBinding) + (2 * sizeof(NameKey)));
  std::size_t& innermost =
      innermost_.try_emplace(NameKey(identifier.name()), kNoLocal).first->second;
  locals_.push_back({&innermost, innermost, site_.depth, variable, macro});
  innermost = locals_.size() - 1;
}

void Expander::CheckFresh(const Syntax& identifier) const {
  const auto found = innermost_.find(NameKey(Identifier(identifier).name()));
  if (found != innermost_.end() && found->second != kNoLocal &&
      locals_[found->second].depth == site_.depth) {
    Fail(identifier, Spelling(identifier) + " is bound twice in the same scope");
  }
}

const core::Variable* Expander::Bind(const Syntax& identifier) {
  CheckFresh(identifier);
  return Rebind(identifier);
}

const core::Variable* Expander::Rebind(const Syntax& identifier) {
  const reader::Name name = Identifier(identifier).name();
  const core::Variable* variable = Temporary(name.text());
  program_->variables.back().is_temporary = name.serial() != 0;
  AddLocal(identifier, variable, nullptr);
  return variable;
}

void Expander::BindMacro(const Syntax& identifier, std::unique_ptr<Macro> macro) {
  CheckFresh(identifier);
  if (request_variables_ != nullptr) request_variables_->NoteMacro(*macro);
  AddLocal(identifier, nullptr, local_macros_.emplace_back(std::move(macro)).get());
}

void Expander::BindPatternVariable(const PatternVariable& variable) {
  Bind(*variable.identifier);
  locals_.back().pattern_variable = &variable;
}

Variables Expander::BindAll(Forms identifiers) {
  Variables variables;
  variables.reserve(identifiers.size());
  for (const Syntax* identifier : identifiers) variables.push_back(Bind(*identifier));
  return variables;
}

const core::Variable* Expander::Temporary(std::string_view name) {
  context_.Poll();
  scratch_.Add(sizeof(core::Variable) + name.size());
  if (program_ == nullptr) program_ = std::make_unique<core::Program>();
  return &program_->AddVariable(std::string(name), /*is_temporary=*/true);
}

Denotation Expander::ResolveMacroUse(const Syntax& form) const {
  if (form.IsIdentifier()) {
    const Denotation keyword = Resolve(form.name(), site_);
    return keyword.macro != nullptr && keyword.macro->TransformsIdentifier() ? keyword
                                                                             : Denotation();
  }
  const Denotation head = ResolveHead(form);
  if (head.keyword == nullptr || head.keyword->name != "set!" || form.items().size() < 2 ||
      !form.items()[1]->IsIdentifier()) {
    return head;
  }
  const Denotation target = Resolve(form.items()[1]->name(), site_);
  return target.macro != nullptr && target.macro->TransformsAssignment() ? target : head;
}

const Syntax& Expander::ExpandHead(const Syntax& form) {
  const Syntax* result = &form;
  while (true) {
    const Denotation head = ResolveMacroUse(*result);
    if (head.macro == nullptr) return *result;
    // The new aliases point into the macro, which may lose its name before they are done with.
    if (head.environment != nullptr) arena_.Keep(*head.macro);
    result = head.macro->Transform(*this, *result);
  }
}

Expression* Expander::Expand(const Syntax& form) {
  const Syntax& expanded = ExpandHead(form);
  if (expanded.IsIdentifier()) return ExpandIdentifier(expanded);
  if (!expanded.IsList()) {
    const Value datum = reader::ToDatum(context_, expanded);
    if (datum.IsPair()) Fail(expanded, "a circular list is not an expression");
    return Constant(datum, expanded.position());
  }
  const Nesting nesting(*this, expanded);
  if (const Keyword* keyword = KeywordOf(expanded)) return ExpandKeyword(*keyword, expanded);
  if (!expanded.items().empty()) return ExpandCall(expanded);
  // Scripts written for MIT Scheme and Gauche leave out the quote.
  if (site_.environment->kind() != Environment::Kind::kInteraction) {
    Fail(expanded, "() is not an expression; the empty list is '()");
  }
  return Constant(kNull, expanded.position());
}

Expression* Expander::ExpandCall(const Syntax& form) {
  const Syntax* const outer = unbound_operator_;
  if (outer == nullptr && IsUnbound(ResolveHead(form))) unbound_operator_ = form.items()[0];
  if (form.tail() != nullptr) Fail(form, "a call cannot have a dot");
  Expressions operands = ExpandEach(form.items());
  unbound_operator_ = outer;
  return Call(std::move(operands), form.position());
}

Expression* Expander::ExpandKeyword(const Keyword& keyword, const Syntax& form) {
  switch (keyword.role) {
    case Keyword::Role::kExpression:
      return keyword.expand(*this, form);
    case Keyword::Role::kSplice: {
      const Scope scope(*this);  // For the macros of a splicing let-syntax.
      return ExpandSequence(keyword.splice(*this, form), form);
    }
    case Keyword::Role::kDefinition:
      Fail(form, "a definition cannot stand where an expression is expected");
    case Keyword::Role::kAuxiliary:
      Fail(form,
           std::string(keyword.name) + " has a meaning only in " + std::string(keyword.shape()));
    case Keyword::Role::kImport:
    case Keyword::Role::kLibrary:
      break;
  }
  Fail(form, std::string(keyword.name) + " may stand only at top level");
}

Value Expander::GlobalOf(const Denotation& denotation) {
  if (denotation.environment == site_.environment) {
    return site_.environment->Reference(context_, denotation.name);
  }
  // Another environment is complete, and may be frozen.
  return denotation.binding ? denotation.binding->global
                            : runtime::MakeGlobal(context_, denotation.name.symbol);
}

Expression* Expander::ExpandIdentifier(const Syntax& form) {
  const Denotation denotation = Resolve(form.name(), site_);
  if (denotation.pattern_variable != nullptr) {
    Fail(form, Spelling(form) +
                   " is a pattern variable, and may stand only in a template, as in #'" +
                   Spelling(form));
  }
  if (const core::Variable* local = VariableOf(denotation)) return Local(local, form.position());
  if (denotation.keyword != nullptr || denotation.macro != nullptr) {
    Fail(form, Spelling(form) + " is syntax, and has no value");
  }
  const std::string_view text = form.name().text();
  if (!denotation.binding && (text.starts_with("#:") || text == "#!default")) {
    return Constant(form.name().symbol, form.position());
  }
  return OnGlobal(Kind::kGlobal, GlobalOf(denotation), form.position());
}

Expression* Expander::ExpandAssignment(const Syntax& identifier, const Syntax& value,
                                       const Syntax& whole) {
  const Expression* operand = ExpandNamed(value, Identifier(identifier));
  const Denotation target = Resolve(identifier.name(), site_);
  if (target.keyword != nullptr || target.macro != nullptr || target.pattern_variable != nullptr) {
    Fail(identifier, Spelling(identifier) + " is syntax, and cannot be assigned");
  }
  if (target.local != nullptr)
    return Make(Kind::kSetLocal, whole.position(), {operand}, {VariableOf(target)});
  const bool is_here = target.environment == site_.environment;
  const bool is_import = target.binding && target.binding->imported;
  if (target.environment->IsFrozen() ||
      (is_import && (!is_here || site_.environment->kind() == Environment::Kind::kLibrary))) {
    Fail(identifier, Spelling(identifier) + " belongs to another library, and cannot be assigned");
  }
  const Value global =
      is_here ? site_.environment->Assign(context_, target.name) : GlobalOf(target);
  return OnGlobal(Kind::kSetGlobal, global, whole.position(), {operand});
}

Expression* Expander::ExpandNamed(const Syntax& form, const Syntax& identifier) {
  Expression* expression = Expand(form);
  if (expression->kind == Kind::kLambda && expression->value == kFalse) {
    expression->value = Identifier(identifier).name().symbol;
  }
  return expression;
}

Expressions Expander::ExpandEach(Forms forms) {
  Expressions expressions;
  expressions.reserve(forms.size());
  for (const Syntax* form : forms) expressions.push_back(Expand(*form));
  return expressions;
}

Expression* Expander::ExpandSequence(Forms forms, const Syntax& whole) {
  if (forms.empty()) return Constant(kUnspecified, whole.position());
  if (forms.size() == 1) return Expand(*forms[0]);
  return Make(Kind::kSequence, whole.position(), ExpandEach(forms));
}

Expression* Expander::ExpandBody(Forms forms, const Syntax& whole) {
  if (forms.empty()) Fail(whole, "this body is empty");
  const Scope scope(*this);
  Body body(*this, Body::Kind::kLocal);
  for (const Syntax* form : forms) body.Scan(*form);
  return body.Finish(whole);
}

Expression* Expander::ExpandClause(const Formals& formals, Forms body, const Syntax& whole) {
  const Scope scope(*this);
  const bool is_documented = body.size() > 1 && Is<String>(body[0]->value());
  const Forms forms = body.subspan(is_documented ? 1 : 0);
  Expression* clause = nullptr;
  if (HasOptionalParameters(formals)) {
    clause = ExpandOptionalClause(*this, formals, forms, whole);
  } else {
    Variables parameters = BindAll(formals.identifiers);
    clause =
        Clause(std::move(parameters), formals.has_rest, ExpandBody(forms, whole), whole.position());
  }
  if (is_documented) clause->value = body[0]->value();
  return clause;
}

void Expander::Fail(const Syntax& form, std::string message) const {
  // What looks like a faulty operand is often a part of syntax that is misspelt or not imported.
  if (unbound_operator_ != nullptr &&
      (lookahead_ == nullptr || !lookahead_->Defines(unbound_operator_->name().text()))) {
    const std::string name = Spelling(*unbound_operator_);
    const std::string hint = top_level_.HintForUnbound(context_, name);
    message += " (" + name + " is unbound, so this was taken for part of a call" +
               (hint.empty() ? "" : "; ") + hint + ")";
  }
  reader::Fail(context_, form, std::move(message));
}

void Expander::Malformed(const Syntax& form, const Syntax& part) const {
  // A form that binds its own keyword has lost it by now.
  const Keyword* keyword = KeywordOf(form);
  Fail(part.position().source == nullptr ? form : part,
       "malformed " + Spelling(*form.items()[0]) +
           (keyword == nullptr ? "" : ": expected " + std::string(keyword->shape())));
}

Forms Expander::Operands(const Syntax& form, std::size_t least, std::size_t most) const {
  return Items(form, form, least + 1, std::max(most, most + 1)).subspan(1);
}

Forms Expander::Items(const Syntax& form, const Syntax& part, std::size_t least,
                      std::size_t most) const {
  if (!part.IsProperList() || part.items().size() < least || part.items().size() > most) {
    Malformed(form, part);
  }
  return part.items();
}

const Syntax& Expander::Identifier(const Syntax& form) const {
  if (!form.IsIdentifier()) Fail(form, "expected a name");
  return form;
}

Formals Expander::ParseFormals(const Syntax& form) const {
  if (!form.IsList()) return {{&Identifier(form)}, true};
  Formals formals = {{form.items().begin(), form.items().end()}, form.tail() != nullptr};
  if (formals.has_rest) formals.identifiers.push_back(form.tail());
  for (const Syntax* identifier : formals.identifiers) Identifier(*identifier);
  return formals;
}

Expression* Expander::Make(Kind kind, Position position, Expressions operands,
                           Variables variables) {
  context_.Poll();
  scratch_.Add(sizeof(Expression) + ((operands.size() + variables.size() + 2) * kWordBytes));
  if (program_ == nullptr) program_ = std::make_unique<core::Program>();
  auto& sources = program_->sources;
  if (position.source != nullptr &&
      std::none_of(sources.rbegin(), sources.rend(),
                   [&](const auto& source) { return source.get() == position.source; })) {
    sources.push_back(position.source->shared_from_this());
  }
  Expression& expression = program_->Add(kind, position);
  expression.value = kFalse;
  expression.operands = std::move(operands);
  expression.variables = std::move(variables);
  return &expression;
}

Expression* Expander::Constant(Value value, Position position) {
  Expression* expression = Make(Kind::kConstant, position);
  expression->value = value;
  return expression;
}

Expression* Expander::Local(const core::Variable* variable, Position position) {
  return Make(Kind::kLocal, position, {}, {variable});
}

Expression* Expander::OnGlobal(Kind kind, Value global, Position position, Expressions operands) {
  Expression* expression = Make(kind, position, std::move(operands));
  expression->value = global;
  return expression;
}

Expression* Expander::CallBase(std::string_view name, Position position, Expressions arguments) {
  const Value global =
      GlobalOf(Resolve({context_.memory().Intern(name)}, {&top_level_.internal()}));
  arguments.insert(arguments.begin(), OnGlobal(Kind::kGlobal, global, position));
  return Call(std::move(arguments), position);
}

// Compiling takes time for each value that is live at each call. So that a table of thousands of
// computed entries does not cost the square of that, its entries are gathered in short lists.
Expression* Expander::Call(Expressions operands, Position position) {
  if (operands.size() <= kMostArguments + 1)
    return Make(Kind::kCall, position, std::move(operands));
  Expressions lists;
  for (auto rest = std::span(operands).subspan(1); !rest.empty();) {
    const auto part = rest.first(std::min(rest.size(), kMostArguments));
    lists.push_back(CallBase("list", position, {part.begin(), part.end()}));
    rest = rest.subspan(part.size());
  }
  return CallBase("apply", position, {operands[0], CallBase("append", position, std::move(lists))});
}

Expression* Expander::Clause(Variables parameters, bool has_rest, const Expression* body,
                             Position position) {
  Expression* clause = Make(Kind::kClause, position, {body}, std::move(parameters));
  clause->has_rest = has_rest;
  return clause;
}

Expression* Expander::Lambda(Expressions clauses, Position position, Value name) {
  Expression* lambda = Make(Kind::kLambda, position, std::move(clauses));
  lambda->value = name;
  return lambda;
}

Expression* Expander::Thunk(const Expression* body, Position position, Value name) {
  return Lambda({Clause({}, false, body, position)}, position, name);
}

Expression* Expander::Receive(const Expression* producer, const Expression* consumer,
                              Position position) {
  return CallBase("call-with-values", position,
                  {Thunk(producer, position), Lambda({consumer}, position)});
}

}  // namespace tarry::expander
