#include "interpreter/numbers/transcendental.h"

#include <array>

#include "interpreter/builtins/numbers/topics.h"
#include "interpreter/numbers/integer.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/make.h"

namespace tarry {
namespace {

Value Logarithm(Context& context, Arguments arguments) {
  if (arguments.size() == 1) return Log(context, arguments[0]);
  return LogToBase(context, arguments[0], arguments[1]);
}

Value ArcTangent(Context& context, Arguments arguments) {
  if (arguments.size() == 1) return Atan(context, arguments[0]);
  if (!IsReal(arguments[0])) throw Error("expected a real number, got", {arguments[0]});
  return Atan2(context, arguments[0], arguments[1]);
}

Value ExactIntegerSqrt(Context& context, Value n) {
  if (IntegerSign(n) < 0) throw Error("expected an integer that is not negative, got", {n});
  const auto [root, remainder] = IntegerSquareRoot(context, n);
  return MakeValues(context, std::array{root, remainder});
}

constexpr auto kPrimitives = std::to_array<Primitive>({
    {"sqrt z:number -> number", Unary<Sqrt>,
     "Returns the principal square root, which is exact for an exact square."},
    {"exact-integer-sqrt k:exact-integer", Unary<ExactIntegerSqrt>,
     "Returns the greatest integer whose square is at most k, and what is left of k."},
    {"expt base:number exponent:number -> number", Binary<Expt>, "Raises a number to a power."},
    {"exp z:number -> number", Unary<Exp>, "Raises e to a power."},
    {"log z:number [base:number] -> number", Logarithm,
     "Returns the logarithm to a base, by default e."},
    {"sin z:number -> number", Unary<Sin>, "Returns the sine of an angle in radians."},
    {"cos z:number -> number", Unary<Cos>, "Returns the cosine of an angle in radians."},
    {"tan z:number -> number", Unary<Tan>, "Returns the tangent of an angle in radians."},
    {"asin z:number -> number", Unary<Asin>, "Returns the arc sine, in radians."},
    {"acos z:number -> number", Unary<Acos>, "Returns the arc cosine, in radians."},
    {"atan y:number [x:real] -> number", ArcTangent,
     "Returns the arc tangent of y, or the angle of the point (x, y), in radians."},
    {"magnitude z:number -> real", Unary<Magnitude>, "Returns the distance of a number from zero."},
    {"angle z:number -> real", Unary<Angle>,
     "Returns the angle of a complex number, from -pi to pi."},
});

}  // namespace

void AddTranscendentalPrimitives(PrimitiveTable& table) {
  table.insert(table.end(), kPrimitives.begin(), kPrimitives.end());
}

}  // namespace tarry
