// Learns how a core program uses its variables, without changing it: which need a cell, which
// lambdas are only loops or join points, and in what order a letrec* can bind.

#ifndef INTERPRETER_COMPILER_LOWERING_ANALYZE_H_
#define INTERPRETER_COMPILER_LOWERING_ANALYZE_H_

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "interpreter/expander/core.h"
#include "interpreter/runtime/context.h"

namespace tarry::compiler {

struct VariableUse {
  bool NeedsCell() const { return assigned || used_early; }

  const core::Expression* lambda = nullptr;  // What it is bound to, if it is never assigned.
  bool referenced = false;
  bool assigned = false;
  bool used_early = false;  // A letrec* may reach it before its initialisation.
  bool escapes = false;     // Some reference is not a call with the right number of arguments.
  bool is_label = false;    // All its calls return to one place, so each is just a jump.
};

// One step of a letrec*: make these closures together, then run this initialiser.
struct BindingStep {
  static constexpr std::uint32_t kBody = ~std::uint32_t{0};

  std::vector<std::uint32_t> lambdas;
  std::uint32_t initializer = kBody;
};

struct Analysis {
  std::vector<VariableUse> variables;  // By Variable::id.
  std::vector<bool> may_allocate;      // By Expression::id. A guess.
  std::unordered_map<const core::Expression*, std::vector<BindingStep>> letrec_steps;
};

Analysis Analyze(runtime::Context& context, const core::Program& program);

// In the order of their first use.
std::vector<const core::Variable*> FreeVariables(runtime::Context& context,
                                                 const core::Expression& whole);

// The clause of the consumer, if `call` is the base's call-with-values on a thunk and a lambda
// expression with no rest parameter. Such a call needs no closure.
const core::Expression* ReceiverOf(runtime::Context& context, const core::Expression& call);

}  // namespace tarry::compiler

#endif  // INTERPRETER_COMPILER_LOWERING_ANALYZE_H_
