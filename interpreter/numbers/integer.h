// Arithmetic on exact integers: every argument is a fixnum or a bignum. Each function that makes an
// integer throws Error if it would pass the session's limit.

#ifndef INTERPRETER_NUMBERS_INTEGER_H_
#define INTERPRETER_NUMBERS_INTEGER_H_

#include <compare>
#include <cstdint>
#include <optional>

#include "interpreter/numbers/number.h"
#include "interpreter/runtime/context.h"

namespace tarry {

// -1, 0 or 1.
inline int IntegerSign(Value n) {
  const std::int64_t sign = n.IsFixnum() ? n.fixnum() : As<Bignum>(n).signed_size;
  return static_cast<int>(sign > 0) - static_cast<int>(sign < 0);
}
inline bool IsOdd(Value n) {
  return ((n.IsFixnum() ? static_cast<Word>(n.fixnum()) : As<Bignum>(n).limbs()[0]) & 1) != 0;
}
std::strong_ordering CompareIntegers(Value a, Value b);

Value AddIntegers(Context& context, Value a, Value b);
Value SubtractIntegers(Context& context, Value a, Value b);
Value MultiplyIntegers(Context& context, Value a, Value b);
inline Value NegateInteger(Context& context, Value n) {
  return SubtractIntegers(context, kZero, n);
}
inline Value IntegerMagnitude(Context& context, Value n) {
  return IntegerSign(n) < 0 ? NegateInteger(context, n) : n;
}

[[noreturn]] void FailDivisionByZero();

struct Division {
  Value quotient;
  Value remainder;
};
// These throw Error if the divisor is zero.
Division TruncateDivide(Context& context, Value dividend, Value divisor);
Division FloorDivide(Context& context, Value dividend, Value divisor);
inline Value Quotient(Context& context, Value dividend, Value divisor) {
  return divisor == kOne ? dividend : TruncateDivide(context, dividend, divisor).quotient;
}

// Never negative.
Value Gcd(Context& context, Value a, Value b);
Value Lcm(Context& context, Value a, Value b);

// `exponent` is not negative.
Value IntegerPower(Context& context, Value base, Value exponent);

struct SquareRoot {
  Value root;
  Value remainder;
};
// `n` is not negative.
SquareRoot IntegerSquareRoot(Context& context, Value n);
// The integer whose `degree`th power is `n`, if there is one. `n` is not negative.
std::optional<Value> ExactIntegerRoot(Context& context, Value n, std::uint64_t degree);

}  // namespace tarry

#endif  // INTERPRETER_NUMBERS_INTEGER_H_
