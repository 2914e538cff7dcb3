// Complex numbers. In each operation here, at least one of the two numbers is not real.

#ifndef INTERPRETER_NUMBERS_COMPLEX_H_
#define INTERPRETER_NUMBERS_COMPLEX_H_

#include <complex>

#include "interpreter/numbers/exactness.h"
#include "interpreter/numbers/number.h"
#include "interpreter/runtime/context.h"

namespace tarry {

// Real if `imaginary` is an exact zero. Otherwise, if either part is a float then both become one.
Value MakeRectangular(Context& context, Value real, Value imaginary);
Value MakePolar(Context& context, Value magnitude, Value angle);
Value MakeInexactComplex(Context& context, std::complex<double> z);

inline std::complex<double> ToComplexDouble(Context& context, Value number) {
  return {ToDouble(context, RealPart(number)), ToDouble(context, ImaginaryPart(number))};
}

// The square of the magnitude.
Value Norm(Context& context, Value z);

Value AddComplex(Context& context, Value a, Value b);
Value SubtractComplex(Context& context, Value a, Value b);
Value MultiplyComplex(Context& context, Value a, Value b);
Value DivideComplex(Context& context, Value a, Value b);

}  // namespace tarry

#endif  // INTERPRETER_NUMBERS_COMPLEX_H_
