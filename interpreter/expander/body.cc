#include "interpreter/expander/body.h"

#include <algorithm>
#include <memory>
#include <ranges>

#include "interpreter/expander/request_variables.h"
#include "interpreter/runtime/make.h"

namespace tarry::expander {

using reader::Syntax;

using core::Expression;

namespace {

class ForwardScan {
 public:
  explicit ForwardScan(Expander& expander) : expander_(expander) {}

  void Scan(const Syntax& given) {
    const Syntax& form = may_expand_ ? expander_.ExpandHead(given) : given;
    const Keyword* keyword = expander_.KeywordOf(form);
    const Keyword::Role role = keyword == nullptr ? Keyword::Role::kExpression : keyword->role;
    if (role == Keyword::Role::kSplice && (may_expand_ || keyword->name == "begin")) {
      const Expander::Nesting nesting(expander_, form);
      for (const Syntax* part : keyword->splice(expander_, form)) Scan(*part);
      return;
    }
    expander_.arena().Charge(2 * kWordBytes);
    forms.push_back(&form);
    if (role == Keyword::Role::kExpression) return;
    if (role != Keyword::Role::kDefinition) {
      may_expand_ = false;
    } else if (keyword->name == "define-syntax" && may_expand_ && DefinesNewRules(form)) {
      Body(expander_, Body::Kind::kForwardAll).Scan(form);
    } else {
      Body(expander_, Body::Kind::kForward).Scan(form);
      may_expand_ &= keyword->name != "define-syntax" && keyword->name != "define-macro";
    }
  }

  std::vector<const Syntax*> forms;

 private:
  // Such a macro can be defined early: it runs no code, and no earlier form can tell.
  bool DefinesNewRules(const Syntax& form) const {
    const reader::Forms operands = expander_.Operands(form, 2);
    if (!operands[0]->IsIdentifier()) return false;
    const Keyword* transformer = expander_.KeywordOf(*operands[1]);
    const reader::Name name = operands[0]->name();
    return transformer != nullptr && transformer->name == "syntax-rules" &&
           (name.serial() != 0 || !expander_.site().environment->Find(name));
  }

  Expander& expander_;
  // False after a form that must run before the meaning of the next is known.
  bool may_expand_ = true;
};

}  // namespace

std::vector<const Syntax*> DeclareAhead(Expander& expander, reader::Forms forms) {
  ForwardScan scan(expander);
  for (const Syntax* form : forms) scan.Scan(*form);
  return std::move(scan.forms);
}

Body::~Body() {
  for (const auto& [name, binding] : std::views::reverse(displaced_)) {
    expander_.site().environment->Restore(name, binding);
  }
}

void Body::Scan(const Syntax& form) {
  const Syntax& expanded = expander_.ExpandHead(form);
  const Keyword* keyword = expander_.KeywordOf(expanded);
  expander_.arena().Charge(sizeof(Step));
  if (keyword != nullptr && keyword->role == Keyword::Role::kDefinition) {
    keyword->define(*this, expanded);
  } else if (keyword != nullptr && keyword->role == Keyword::Role::kSplice) {
    const Expander::Nesting nesting(expander_, expanded);
    for (const Syntax* part : keyword->splice(expander_, expanded)) Scan(*part);
  } else {
    steps_.push_back({&expanded, {}, expanded.position(), nullptr});
  }
}

Place Body::Declare(const Syntax& identifier) { return Declare(identifier, true); }

Place Body::DeclareProcedure(const Syntax& identifier) { return Declare(identifier, false); }

Place Body::Declare(const Syntax& identifier, bool keeps_value) {
  if (kind_ == Kind::kLocal) return {.local = expander_.Bind(identifier)};
  const reader::Name name = expander_.Identifier(identifier).name();
  if (kind_ == Kind::kForward && name.serial() == 0) return {};
  Environment& environment = *expander_.site().environment;
  reader::Arena& arena = expander_.arena();
  // A macro's procedure may run, and change the environment, before these are used.
  if (kind_ == Kind::kTopLevel) {
    const std::optional<Binding> former = environment.FindOwn(name);
    if (former && former->macro != nullptr) arena.Keep(*former->macro);
    if (former) arena.Wrap(former->origin, {});
    displaced_.emplace_back(name, former);
  }
  if (RequestVariables* variables = expander_.request_variables()) {
    // In (define rows rows), the value is still that of the request's variable.
    keeps_value ? variables->RemoveAfterForm(name) : variables->Remove(name);
  }
  if (keeps_value) environment.Reference(expander_.context(), name);
  const Value global = environment.Define(expander_.context(), name);
  arena.Wrap(global, {});
  return {.global = global};
}

void Body::DeclareMacro(const Syntax& identifier,
                        const std::function<std::unique_ptr<Macro>()>& make) {
  const reader::Name name = expander_.Identifier(identifier).name();
  if (kind_ == Kind::kForward && name.serial() == 0) return;
  std::unique_ptr<Macro> macro = make();
  if (kind_ == Kind::kLocal) return expander_.BindMacro(identifier, std::move(macro));
  if (RequestVariables* variables = expander_.request_variables()) {
    variables->Remove(name);
    variables->NoteMacro(*macro);
  }
  expander_.site().environment->BindMacro(name,
                                          expander_.context().memory().Adopt(std::move(macro)));
}

Place Body::Hidden(Value name) {
  if (kind_ == Kind::kTopLevel) return {.global = runtime::MakeGlobal(expander_.context(), name)};
  return {.local = expander_.Temporary(As<Symbol>(name).name())};
}

void Body::Initialize(Place place, runtime::Position position, Deferred value) {
  expander_.arena().Charge(2 * sizeof(Step));
  steps_.push_back({nullptr, place, position, std::move(value)});
}

Expression* Body::Read(Place place, runtime::Position position) {
  return place.local != nullptr ? expander_.Local(place.local, position)
                                : expander_.OnGlobal(core::Kind::kGlobal, place.global, position);
}

Expression* Body::Finish(const Syntax& whole) {
  if (kind_ == Kind::kLocal) return FinishLocal(whole);
  Expression* result = steps_.empty() ? nullptr : FinishTopLevel(steps_);
  displaced_.clear();
  return result;
}

Expression* Body::FinishLocal(const Syntax& whole) {
  const auto first_after_definitions =
      std::find_if(steps_.rbegin(), steps_.rend(), [](const Step& step) {
        return step.expression == nullptr;
      }).base();
  Variables variables;
  Expressions operands;
  for (const Step& step : std::span(steps_.begin(), first_after_definitions)) {
    const bool defines = step.expression == nullptr;
    variables.push_back(defines ? step.place.local : expander_.Temporary("_"));
    operands.push_back(defines ? step.value() : expander_.Expand(*step.expression));
  }
  std::vector<const Syntax*> forms;
  for (const Step& step : std::span(first_after_definitions, steps_.end())) {
    forms.push_back(step.expression);
  }
  const bool ends_in_definition = forms.empty() && !steps_.empty();
  Expression* last = ends_in_definition ? expander_.Constant(kUnspecified, whole.position())
                                        : expander_.ExpandSequence(forms, whole);
  if (variables.empty()) return last;
  operands.push_back(last);
  return expander_.Make(core::Kind::kLetrec, whole.position(), std::move(operands),
                        std::move(variables));
}

Expression* Body::FinishTopLevel(std::span<const Step> steps) {
  const Step& first = steps.front();
  if (first.place.local != nullptr) {
    const Expression* value = first.value();
    const Expression* rest = steps.size() == 1 ? expander_.Constant(kUnspecified, first.position)
                                               : FinishTopLevel(steps.subspan(1));
    return expander_.Make(core::Kind::kLet, first.position, {value, rest}, {first.place.local});
  }
  Expressions operands;
  for (const Step& step : steps) {
    Expression* expression = step.expression != nullptr
                                 ? expander_.Expand(*step.expression)
                                 : expander_.OnGlobal(core::Kind::kDefineGlobal, step.place.global,
                                                      step.position, {step.value()});
    if (steps.size() == 1) return expression;
    operands.push_back(expression);
  }
  return expander_.Make(core::Kind::kSequence, first.position, std::move(operands));
}

}  // namespace tarry::expander
