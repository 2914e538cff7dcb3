#include "interpreter/compiler/lowering/analyze.h"

#include <algorithm>
#include <numeric>
#include <span>
#include <unordered_set>

#include "interpreter/compiler/summary.h"
#include "interpreter/runtime/signature.h"

namespace tarry::compiler {
namespace {

using runtime::Context;

using core::Expression;
using core::Kind;

// Names the place to which an expression returns: the id of the outermost expression, or clause, of
// which it is in tail position.
using Destination = std::uint32_t;

const Expression* FixedClause(const Expression& lambda) {
  const bool simple = lambda.kind == Kind::kLambda && lambda.operands.size() == 1;
  return simple && !lambda.operands[0]->has_rest ? lambda.operands[0] : nullptr;
}

bool IsDirectCall(const Expression& lambda, std::size_t count) {
  for (const Expression* clause : lambda.operands) {
    const std::size_t parameters = clause->variables.size();
    if (clause->has_rest ? count + 1 >= parameters : count == parameters) return !clause->has_rest;
  }
  return false;
}

class Analyzer {
 public:
  Analyzer(Context& context, const core::Program& program)
      : context_(context), program_(program), bindings_(program.variables.size()) {
    result_.variables.resize(program.variables.size());
    result_.may_allocate.resize(program.expressions.size());
  }

  Analysis Run() && {
    for (const Expression& expression : program_.expressions) {
      if (expression.kind == Kind::kSetLocal) UseOf(*expression.variables[0]).assigned = true;
    }
    Walk(*program_.body);
    FindLabels();
    return std::move(result_);
  }

 private:
  // A letrec* that is being walked.
  struct Letrec {
    std::uint32_t current = BindingStep::kBody;
    std::vector<std::vector<std::uint32_t>> mentions;  // By each initialiser, of its siblings.
  };
  struct Binding {
    Letrec* letrec = nullptr;
    std::uint32_t index = 0;
    std::vector<Destination> calls;
  };

  VariableUse& UseOf(const core::Variable& variable) { return result_.variables[variable.id]; }

  VariableUse& Mention(const core::Variable& variable) {
    const Binding& binding = bindings_[variable.id];
    if (binding.letrec != nullptr && binding.letrec->current != BindingStep::kBody) {
      binding.letrec->mentions[binding.letrec->current].push_back(binding.index);
    }
    UseOf(variable).referenced = true;
    return UseOf(variable);
  }

  bool Walk(const Expression& expression) { return Walk(expression, expression.id); }

  bool WalkEach(std::span<const Expression* const> expressions) {
    bool allocates = false;
    for (const Expression* expression : expressions) allocates |= Walk(*expression);
    return allocates;
  }

  bool Walk(const Expression& expression, Destination destination) {
    context_.CheckDepth();
    const bool allocates = WalkParts(expression, destination);
    result_.may_allocate[expression.id] = allocates;
    return allocates;
  }

  bool WalkParts(const Expression& expression, Destination destination) {
    const std::span operands = expression.operands;
    switch (expression.kind) {
      case Kind::kLocal:
      case Kind::kSetLocal:
        Mention(*expression.variables[0]).escapes = true;
        return WalkEach(operands);
      case Kind::kIf: {
        const bool test = Walk(*operands[0]);
        const bool consequent = Walk(*operands[1], destination);
        return Walk(*operands[2], destination) || test || consequent;
      }
      case Kind::kSequence: {
        const bool statements = WalkEach(operands.first(operands.size() - 1));
        return Walk(*operands.back(), destination) || statements;
      }
      case Kind::kCall:
        return WalkCall(expression, destination);
      case Kind::kLet:
      case Kind::kLetrec:
        return WalkBindings(expression, destination);
      case Kind::kLambda:
        WalkEach(operands);
        return true;
      case Kind::kClause:
        return Walk(*operands[0], expression.id) || HasCell(expression);
      default:
        return WalkEach(operands);
    }
  }

  bool HasCell(const Expression& binder) {
    return std::ranges::any_of(binder.variables, [this](const core::Variable* variable) {
      return UseOf(*variable).NeedsCell();
    });
  }

  bool WalkCall(const Expression& call, Destination destination) {
    if (const Expression* receiver = ReceiverOf(context_, call)) {
      Walk(*call.operands[1]->operands[0]->operands[0]);
      Walk(*receiver->operands[0], destination);
      return true;
    }
    const Expression& callee = *call.operands[0];
    const std::span arguments = std::span(call.operands).subspan(1);
    const bool allocates = WalkEach(arguments);
    if (callee.kind == Kind::kGlobal) {
      const runtime::PrimitiveInfo* primitive =
          runtime::PrimitiveOf(As<Global>(callee.value).content);
      return allocates || primitive == nullptr || Summarize(*primitive).allocates;
    }
    if (callee.kind == Kind::kLocal) {
      VariableUse& use = Mention(*callee.variables[0]);
      if (use.lambda != nullptr && IsDirectCall(*use.lambda, arguments.size())) {
        bindings_[callee.variables[0]->id].calls.push_back(destination);
        // A jump adds nothing: the callee's body is counted where it is bound.
        const Expression* clause = FixedClause(*use.lambda);
        return allocates || clause == nullptr || clause->id != destination;
      }
      use.escapes = true;
      return true;
    }
    Walk(callee);
    return true;
  }

  bool WalkBindings(const Expression& binder, Destination destination) {
    const auto count = static_cast<std::uint32_t>(binder.variables.size());
    const bool recursive = binder.kind == Kind::kLetrec;
    Letrec letrec;
    letrec.mentions.resize(recursive ? count : 0);
    for (std::uint32_t i = 0; i < count; ++i) {
      const core::Variable& variable = *binder.variables[i];
      if (recursive) bindings_[variable.id] = {.letrec = &letrec, .index = i};
      if (binder.operands[i]->kind == Kind::kLambda && !UseOf(variable).assigned) {
        UseOf(variable).lambda = binder.operands[i];
        candidates_.push_back(&variable);
      }
    }
    bool allocates = false;
    for (letrec.current = 0; letrec.current < count; ++letrec.current) {
      allocates |= Walk(*binder.operands[letrec.current]);
    }
    letrec.current = BindingStep::kBody;
    if (recursive) Order(binder, letrec);
    return Walk(*binder.operands.back(), destination) || allocates || HasCell(binder);
  }

  // Makes each closure as late as possible, so that it captures values and not cells.
  void Order(const Expression& binder, const Letrec& letrec) {
    const auto count = static_cast<std::uint32_t>(binder.variables.size());
    std::vector<BindingStep>& steps = result_.letrec_steps[&binder];
    std::vector<bool> bound(count);
    const auto use_of = [&](std::uint32_t i) -> VariableUse& {
      return UseOf(*binder.variables[i]);
    };
    for (std::uint32_t i = 0; i < count; ++i) {
      if (use_of(i).lambda != nullptr) continue;
      BindingStep& step = steps.emplace_back(BindingStep{.initializer = i});
      std::vector<std::uint32_t> needed = letrec.mentions[i];
      while (!needed.empty()) {
        const std::uint32_t other = needed.back();
        needed.pop_back();
        if (bound[other]) continue;
        if (use_of(other).lambda == nullptr) {
          use_of(other).used_early = true;
          continue;
        }
        bound[other] = true;
        step.lambdas.push_back(other);
        needed.insert(needed.end(), letrec.mentions[other].begin(), letrec.mentions[other].end());
      }
      // Callees first, so that only a true cycle needs patching.
      std::ranges::reverse(step.lambdas);
      bound[i] = true;
    }
    BindingStep& last = steps.emplace_back();
    for (std::uint32_t i = 0; i < count; ++i) {
      if (!bound[i]) last.lambdas.push_back(i);
    }
  }

  // Contification. A label returns where its callers do, which may make labels of its callees.
  void FindLabels() {
    std::vector<Destination> same_as(program_.expressions.size());
    std::iota(same_as.begin(), same_as.end(), 0);
    const auto resolve = [&same_as](Destination destination) {
      while (same_as[destination] != destination) {
        destination = same_as[destination] = same_as[same_as[destination]];
      }
      return destination;
    };
    for (bool changed = true; changed;) {
      changed = false;
      for (const core::Variable* variable : candidates_) {
        context_.Poll();
        VariableUse& use = UseOf(*variable);
        const Expression* clause = FixedClause(*use.lambda);
        if (use.escapes || use.is_label || clause == nullptr) continue;
        Destination only = clause->id;
        const bool unique = std::ranges::all_of(bindings_[variable->id].calls, [&](auto call) {
          const Destination destination = resolve(call);
          if (only == clause->id) only = destination;
          return destination == only || destination == clause->id;
        });
        if (!unique || only == clause->id) continue;
        same_as[clause->id] = only;
        use.is_label = changed = true;
      }
    }
  }

  Context& context_;
  const core::Program& program_;
  std::vector<Binding> bindings_;
  std::vector<const core::Variable*> candidates_;
  Analysis result_;
};

}  // namespace

Analysis Analyze(Context& context, const core::Program& program) {
  return Analyzer(context, program).Run();
}

std::vector<const core::Variable*> FreeVariables(Context& context, const Expression& whole) {
  std::vector<const core::Variable*> free;
  std::unordered_set<const core::Variable*> known;
  // A variable is bound in one place, which is met before any use of it.
  for (std::vector<const Expression*> rest = {&whole}; !rest.empty();) {
    context.Poll();
    const Expression& expression = *rest.back();
    rest.pop_back();
    const bool is_use = expression.kind == Kind::kLocal || expression.kind == Kind::kSetLocal;
    for (const core::Variable* variable : expression.variables) {
      if (known.insert(variable).second && is_use) free.push_back(variable);
    }
    rest.insert(rest.end(), expression.operands.rbegin(), expression.operands.rend());
  }
  return free;
}

const Expression* ReceiverOf(Context& context, const Expression& call) {
  if (call.operands.size() != 3 || call.operands[0]->kind != Kind::kGlobal) return nullptr;
  const Value global = call.operands[0]->value;
  const Value content = As<Global>(global).content;
  if (!context.memory().IsFrozen(global) || !content.IsProcedure() ||
      InfoOf(As<Closure>(content)).name != "call-with-values") {
    return nullptr;
  }
  const Expression* producer = FixedClause(*call.operands[1]);
  return producer != nullptr && producer->variables.empty() ? FixedClause(*call.operands[2])
                                                            : nullptr;
}

}  // namespace tarry::compiler
