#include "interpreter/numbers/format.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>

#include "interpreter/numbers/arithmetic.h"
#include "interpreter/numbers/exactness.h"
#include "interpreter/numbers/integer.h"
#include "interpreter/numbers/limbs.h"

namespace tarry::numbers {
namespace {

using runtime::Context;

// Floats from 1e-7 up to 1e21 are written with no exponent.
constexpr int kLeastPlainExponent = -7;
constexpr int kGreatestPlainExponent = 20;
// Above this radix, the letter i is a digit.
constexpr int kLastRadixWithoutI = 18;

std::string FormatInteger(Context& context, Value integer, int radix) {
  if (integer.IsFixnum()) {
    std::array<char, kLimbBits> text{};
    return {text.data(), std::to_chars(text.begin(), text.end(), integer.fixnum(), radix).ptr};
  }
  const IntegerView view(integer);
  const std::size_t room = mpz_sizeinbase(view.get(), radix) + 2;  // For a sign and a NUL.
  memory::ScopedCharge buffer(context.memory());
  buffer.Add(room);
  YieldBeforeLongCall(context, view.size());
  const GmpScratchCharge charge(context, view.size());
  std::string text(room, '\0');
  text.resize(std::strlen(mpz_get_str(text.data(), radix, view.get())));
  return text;
}

// `digits` times radix^-places, with a digit on each side of the point.
std::string PlacePoint(std::string digits, std::int64_t places) {
  if (places <= 0) return digits.append(static_cast<std::size_t>(-places), '0').append(".0");
  const auto fraction = static_cast<std::size_t>(places);
  if (digits.size() <= fraction) digits.insert(0, fraction + 1 - digits.size(), '0');
  return digits.insert(digits.size() - fraction, ".");
}

// `x` is finite and not negative.
std::string FormatDecimal(double x) {
  std::array<char, 32> buffer{};
  char* const end =
      std::to_chars(buffer.begin(), buffer.end(), x, std::chars_format::scientific).ptr;
  char* const marker = std::find(buffer.data(), end, 'e');
  int exponent = 0;
  std::from_chars(marker + (marker[1] == '+' ? 2 : 1), end, exponent);
  std::string digits(buffer.data(), std::remove(buffer.data(), marker, '.'));
  const std::int64_t places = std::ssize(digits) - 1;
  if (exponent >= kLeastPlainExponent && exponent <= kGreatestPlainExponent) {
    return PlacePoint(std::move(digits), places - exponent);
  }
  return PlacePoint(std::move(digits), places) + (exponent < 0 ? "e" : "e+") +
         std::to_string(exponent);
}

// Only decimal has exponents, so this adds places until they identify `x`, which is not negative.
std::string FormatPositional(Context& context, double x, int radix) {
  const Value exact = ExactFromDouble(context, x);
  std::int64_t places = x == 0 || x >= 1 ? 0 : std::lround(-std::log(x) / std::log(radix)) - 1;
  for (places = std::max<std::int64_t>(places, 0);; ++places) {
    const Value scale = IntegerPower(context, Value::Fixnum(radix), Value::Fixnum(places));
    const Value digits = Round(context, Multiply(context, exact, scale), Rounding::kNearestEven);
    if (ToDouble(context, Divide(context, digits, scale)) != x) continue;
    const std::string text = PlacePoint(FormatInteger(context, digits, radix), places);
    return text == "inf.0" || text == "nan.0" ? "0" + text : text;
  }
}

std::string FormatReal(Context& context, Value real, int radix) {
  if (IsExactInteger(real)) return FormatInteger(context, real, radix);
  if (Is<Ratio>(real)) {
    return FormatInteger(context, Numerator(real), radix) + "/" +
           FormatInteger(context, Denominator(real), radix);
  }
  const double x = FloatOf(real);
  if (std::isnan(x)) return "+nan.0";
  if (std::isinf(x)) return x < 0 ? "-inf.0" : "+inf.0";
  const std::string text =
      radix == 10 ? FormatDecimal(std::abs(x)) : FormatPositional(context, std::abs(x), radix);
  return std::signbit(x) ? "-" + text : text;
}

}  // namespace

std::string FormatNumber(Context& context, Value number, int radix) {
  if (!Is<Complex>(number)) return FormatReal(context, number, radix);
  std::string text;
  if (RealPart(number) != kZero || radix > kLastRadixWithoutI) {
    text = FormatReal(context, RealPart(number), radix);
  }
  std::string imaginary = FormatReal(context, ImaginaryPart(number), radix);
  if (imaginary == "1" || imaginary == "-1") imaginary.pop_back();
  if (!imaginary.starts_with('-') && !imaginary.starts_with('+')) text += '+';
  return text + imaginary + 'i';
}

}  // namespace tarry::numbers
