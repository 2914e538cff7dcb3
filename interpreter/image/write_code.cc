// The optimiser leaves a free variable of a lambda expression in one of several places. This turns
// each back into plain code:
//
//   a slot of the closure                       a capture
//   an element of a vector in a slot            vector-ref or vector-set! on a capture
//   a constant, or a closure made in advance    that constant
//   a procedure that needs no closure           the closure of its own Code
//   a label or a lifted procedure               a copy of its lambda, bound inside each clause

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "interpreter/compiler/lowering/analyze.h"
#include "interpreter/image/code.h"
#include "interpreter/image/writer.h"

namespace tarry::image {
namespace {

using core::Expression;
using core::Kind;
using Saved = v1::Expression;

constexpr std::uint32_t kSelf = 0;

Saved::Kind SavedKindOf(Kind kind) {
  switch (kind) {
    case Kind::kConstant:
      return Saved::CONSTANT;
    case Kind::kLocal:
      return Saved::LOCAL;
    case Kind::kSetLocal:
      return Saved::SET_LOCAL;
    case Kind::kGlobal:
      return Saved::GLOBAL;
    case Kind::kSetGlobal:
      return Saved::SET_GLOBAL;
    case Kind::kDefineGlobal:
      return Saved::DEFINE_GLOBAL;
    case Kind::kIf:
      return Saved::IF;
    case Kind::kSequence:
      return Saved::SEQUENCE;
    case Kind::kCall:
      return Saved::CALL;
    case Kind::kLet:
      return Saved::LET;
    case Kind::kLetrec:
      return Saved::LETREC;
    case Kind::kLambda:
      return Saved::LAMBDA;
    case Kind::kClause:
      break;
  }
  return Saved::CLAUSE;
}

bool IsUseOfLocal(const Expression& expression) {
  return expression.kind == Kind::kLocal || expression.kind == Kind::kSetLocal;
}

class Encoder {
 public:
  Encoder(Writer& writer, const flow::Procedure& procedure, const CodeWriter::Form& form)
      : writer_(writer), procedure_(procedure), form_(form) {}

  v1::Code Run() && {
    code_.set_form(form_.number);
    for (std::size_t i = 0; i < procedure_.slots.size(); ++i) code_.add_captures();
    depth_ = 1 + procedure_.slots.size();
    if (procedure_.source == nullptr) {
      code_.set_is_form(true);
      Encode(*procedure_.unit->program->body);
      return std::move(code_);
    }
    const Expression& lambda = *procedure_.source;
    if (const auto found = form_.defined.find(&lambda); found != form_.defined.end()) {
      code_.set_defines(writer_.Refer(found->second));
    }
    PlaceFreeVariables(lambda);
    // Each may add more.
    for (std::size_t done = 0; done < copied_.size();)
      PlaceFreeVariables(LambdaOf(*copied_[done++]));
    Add(lambda);
    for (const Expression* clause : lambda.operands) EncodeOwnClause(*clause);
    return std::move(code_);
  }

 private:
  struct Place {
    std::optional<std::uint32_t> variable;
    Value element = kFalse;  // If it is a fixnum, the variable holds a vector.
    const flow::Procedure* closed = nullptr;
    // With none of the rest. Only dead code uses a variable that has no home.
    Value constant = kUnspecified;
  };

  // Binds variables for as long as it lives. A copied lambda may bind a free variable again.
  class Scope {
   public:
    Scope(Encoder& encoder, std::span<const core::Variable* const> variables) : encoder_(encoder) {
      for (const core::Variable* variable : variables) {
        hidden_.emplace_back(variable, std::exchange(encoder_.places_[variable],
                                                     Place{.variable = encoder_.depth_++}));
      }
    }
    ~Scope() {
      for (const auto& [variable, place] : hidden_) encoder_.places_[variable] = place;
      encoder_.depth_ -= hidden_.size();
    }

   private:
    Encoder& encoder_;
    std::vector<std::pair<const core::Variable*, Place>> hidden_;
  };

  const flow::Home& HomeOf(const core::Variable& variable) const {
    return procedure_.unit->homes[variable.id];
  }
  const Expression& LambdaOf(const core::Variable& variable) const {
    return *HomeOf(variable).lambda;
  }

  void PlaceFreeVariables(const Expression& lambda) {
    for (const core::Variable* variable : compiler::FreeVariables(writer_.context(), lambda)) {
      if (!places_.contains(variable)) places_[variable] = PlaceOf(*variable);
    }
  }

  Place PlaceOf(const core::Variable& variable) {
    const flow::Home& home = HomeOf(variable);
    if (home.operand.IsConstant()) return {.constant = home.operand.constant()};
    if (home.operand.IsVariable()) {
      const compiler::Variable holder = home.operand.variable();
      if (holder == procedure_.self) return {.variable = kSelf};
      const auto slot = std::ranges::lower_bound(procedure_.slots, holder);
      if (slot != procedure_.slots.end() && *slot == holder) {
        return Capture(variable, static_cast<int>(slot - procedure_.slots.begin()));
      }
      const auto found = form_.procedures.find(holder);
      if (found == form_.procedures.end() || !found->second->slots.empty()) return {};
      const flow::Procedure& known = *found->second;
      if (known.static_closure != kFalse) return {.constant = known.static_closure};
      if (known.is_closed) return {.closed = &known};
    }
    if (home.lambda != nullptr) copied_.push_back(&variable);
    return {};
  }

  Place Capture(const core::Variable& variable, int slot) {
    const flow::Home& home = HomeOf(variable);
    v1::Code::Capture& capture = *code_.mutable_captures(slot);
    capture.set_name(variable.name);
    capture.set_in_cell(home.in_cell);
    capture.set_is_temporary(variable.is_temporary);
    capture.set_may_be_unbound(home.in_cell && home.may_be_unbound);
    return {.variable = 1 + slot,
            .element = home.element.IsNone() ? kFalse : home.element.constant()};
  }

  Saved& Add(Saved::Kind kind, std::size_t operands, runtime::Position position = {}) {
    Saved& saved = *code_.add_expressions();
    saved.set_kind(kind);
    saved.set_operands(operands);
    if (position.source != nullptr) *saved.mutable_position() = writer_.Refer(position);
    return saved;
  }

  void AddConstant(Value value) { Add(Saved::CONSTANT, 0).set_value(writer_.Refer(value)); }

  void Add(const Expression& expression) {
    Saved& saved =
        Add(SavedKindOf(expression.kind), expression.operands.size(), expression.position);
    saved.set_value(writer_.Refer(expression.value));
    saved.set_has_rest(expression.has_rest);
    AddBinds(saved, expression.variables);
  }

  static void AddBinds(Saved& saved, std::span<const core::Variable* const> variables) {
    for (const core::Variable* variable : variables) {
      if (variable->is_temporary) saved.add_temporaries(saved.binds_size());
      saved.add_binds(variable->name);
    }
  }

  void EncodeOwnClause(const Expression& clause) {
    Add(clause);
    if (copied_.empty()) return EncodeInScope(clause, 0);
    AddBinds(Add(Saved::LETREC, copied_.size() + 1), copied_);
    const Scope parameters(*this, clause.variables);
    const Scope procedures(*this, copied_);
    for (const core::Variable* variable : copied_) Encode(LambdaOf(*variable));
    Encode(*clause.operands[0]);
  }

  // The first `outside` operands do not see the variables.
  void EncodeInScope(const Expression& expression, std::size_t outside) {
    const std::span operands = expression.operands;
    for (const Expression* operand : operands.first(outside)) Encode(*operand);
    const Scope scope(*this, expression.variables);
    for (const Expression* operand : operands.subspan(outside)) Encode(*operand);
  }

  void Encode(const Expression& expression) {
    writer_.context().CheckDepth();
    if (IsUseOfLocal(expression)) return EncodeUse(expression);
    Add(expression);
    EncodeInScope(expression, expression.kind == Kind::kLet ? expression.variables.size() : 0);
  }

  void EncodeUse(const Expression& use) {
    const Place place = places_.at(use.variables[0]);
    const bool assigns = use.kind == Kind::kSetLocal;
    if (place.element != kFalse) {
      Add(Saved::CALL, assigns ? 4 : 3, use.position);
      AddConstant(BuiltinValue(writer_.context(), assigns ? "vector-set!" : "vector-ref"));
      Add(Saved::LOCAL, 0).set_variable(*place.variable);
      AddConstant(place.element);
    } else if (place.variable) {
      Add(SavedKindOf(use.kind), use.operands.size(), use.position).set_variable(*place.variable);
    } else if (place.closed != nullptr) {
      Add(Saved::CODE, 0).set_variable(writer_.Refer(*place.closed));
    } else if (!assigns) {
      AddConstant(place.constant);
    }
    if (assigns) Encode(*use.operands[0]);
  }

  Writer& writer_;
  const flow::Procedure& procedure_;
  const CodeWriter::Form& form_;
  v1::Code code_;
  std::unordered_map<const core::Variable*, Place> places_;
  std::vector<const core::Variable*> copied_;
  std::uint32_t depth_ = 0;
};

}  // namespace

const CodeWriter::Form& CodeWriter::FormOf(const flow::Unit& unit) {
  const auto [entry, is_new] = forms_.try_emplace(&unit);
  Form& form = entry->second;
  if (!is_new) return form;
  form.number = forms_.size();
  for (const flow::Procedure& procedure : unit.procedures) {
    form.procedures.emplace(procedure.self, &procedure);
  }
  for (const Expression& expression : unit.program->expressions) {
    if (expression.kind != Kind::kDefineGlobal) continue;
    form.defined.emplace(expression.operands[0], expression.value);
  }
  return form;
}

v1::Code CodeWriter::Write(const flow::Procedure& procedure) {
  return Encoder(writer_, procedure, FormOf(*procedure.unit)).Run();
}

}  // namespace tarry::image
