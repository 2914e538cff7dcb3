// What the files of numeric primitives share: their tables, and the shapes that most rows take.

#ifndef INTERPRETER_BUILTINS_NUMBERS_TOPICS_H_
#define INTERPRETER_BUILTINS_NUMBERS_TOPICS_H_

#include "interpreter/runtime/context.h"
#include "interpreter/runtime/primitive.h"

namespace tarry {

void AddArithmeticPrimitives(PrimitiveTable& table);
void AddNumericPredicatePrimitives(PrimitiveTable& table);
void AddIntegerDivisionPrimitives(PrimitiveTable& table);
void AddNumericConversionPrimitives(PrimitiveTable& table);
void AddTranscendentalPrimitives(PrimitiveTable& table);
void AddBitwisePrimitives(PrimitiveTable& table);
void AddRandomPrimitives(PrimitiveTable& table);

using UnaryOperation = Value (*)(Context&, Value);
using BinaryOperation = Value (*)(Context&, Value, Value);

template <UnaryOperation kOperation>
Value Unary(Context& context, Arguments arguments) {
  return kOperation(context, arguments[0]);
}

template <BinaryOperation kOperation>
Value Binary(Context& context, Arguments arguments) {
  return kOperation(context, arguments[0], arguments[1]);
}

// Combines one or more numbers from left to right. `operation` is associative on exact numbers.
Value Reduce(Context& context, BinaryOperation operation, Arguments numbers);

template <BinaryOperation kOperation, std::int64_t kIdentity>
Value Associative(Context& context, Arguments arguments) {
  if (arguments.size() == 2) return kOperation(context, arguments[0], arguments[1]);
  return arguments.empty() ? Value::Fixnum(kIdentity) : Reduce(context, kOperation, arguments);
}

// Throws Error unless `value` is an integer, exact or not. Returns it as an exact one.
Value ExactIntegerArgument(Context& context, Value value);

}  // namespace tarry

#endif  // INTERPRETER_BUILTINS_NUMBERS_TOPICS_H_
