// The core language: what the expander makes and the compiler takes. Macros are gone, and every
// name is resolved. The compiler never changes it, and a procedure keeps it for as long as it
// lives.

#ifndef INTERPRETER_EXPANDER_CORE_H_
#define INTERPRETER_EXPANDER_CORE_H_

#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "interpreter/runtime/source.h"
#include "interpreter/value/value.h"

namespace tarry::core {

// A local variable, bound in exactly one place.
struct Variable {
  std::uint32_t id = 0;  // Its index in Program::variables.
  std::string name;
  bool is_temporary = false;  // A macro introduced it, so a debugger does not show it.
};

enum class Kind : std::uint8_t {
  kConstant,      // value
  kLocal,         // variables[0]
  kSetLocal,      // (set! variables[0] operands[0])
  kGlobal,        // The content of the Global in value.
  kSetGlobal,     // (set! value operands[0])
  kDefineGlobal,  // (define value operands[0])
  kIf,            // (if operands[0] operands[1] operands[2])
  kSequence,      // (begin operands...), with at least one.
  kCall,          // (operands[0] operands[1]...)
  kLet,           // Binds variables[i] to operands[i], around operands.back().
  kLetrec,        // The same, as letrec*.
  kLambda,        // (case-lambda operands...), each a kClause. value is its name, or #f.
  kClause,        // Parameters in variables, body in operands[0]. value is a doc string, or #f.
};

// A tree: no expression is the operand of two others.
struct Expression {
  Kind kind = Kind::kConstant;
  bool has_rest = false;  // For kClause: the last parameter takes a list.
  std::uint32_t id = 0;   // Its index in Program::expressions.
  runtime::Position position;
  Value value;  // Never on the allocation stack.
  std::vector<const Variable*> variables;
  std::vector<const Expression*> operands;
};

// One top-level form.
struct Program {
  Expression& Add(Kind kind, runtime::Position position) {
    const auto id = static_cast<std::uint32_t>(expressions.size());
    return expressions.emplace_back(Expression{.kind = kind, .id = id, .position = position});
  }
  Variable& AddVariable(std::string name, bool is_temporary = false) {
    const auto id = static_cast<std::uint32_t>(variables.size());
    return variables.emplace_back(Variable{id, std::move(name), is_temporary});
  }

  const Expression* body = nullptr;
  std::deque<Expression> expressions;
  std::deque<Variable> variables;
  std::vector<std::shared_ptr<const runtime::Source>> sources;  // All that its positions refer to.
};

}  // namespace tarry::core

#endif  // INTERPRETER_EXPANDER_CORE_H_
