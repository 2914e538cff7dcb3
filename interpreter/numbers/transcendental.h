// Powers, roots, logarithms and trigonometry on any numbers, with the branch cuts of R7RS 6.2.6.
// Exact arguments give an exact result where there is a rational one, except in a logarithm to a
// given base and in a root of a negative or complex number other than its square root.

#ifndef INTERPRETER_NUMBERS_TRANSCENDENTAL_H_
#define INTERPRETER_NUMBERS_TRANSCENDENTAL_H_

#include "interpreter/runtime/context.h"
#include "interpreter/value/value.h"

namespace tarry {

Value Sqrt(Context& context, Value z);
Value Expt(Context& context, Value base, Value exponent);
Value Exp(Context& context, Value z);
Value Log(Context& context, Value z);
Value LogToBase(Context& context, Value z, Value base);

Value Sin(Context& context, Value z);
Value Cos(Context& context, Value z);
Value Tan(Context& context, Value z);
Value Asin(Context& context, Value z);
Value Acos(Context& context, Value z);
Value Atan(Context& context, Value z);
// The angle of the point (x, y), which are real. Throws Error if both are exact zeros.
Value Atan2(Context& context, Value y, Value x);

Value Magnitude(Context& context, Value z);
Value Angle(Context& context, Value z);

}  // namespace tarry

#endif  // INTERPRETER_NUMBERS_TRANSCENDENTAL_H_
