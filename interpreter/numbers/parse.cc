// The whole text is scanned before any number is made, so a symbol costs no allocation and cannot
// meet the limit on integers.

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "interpreter/numbers/arithmetic.h"
#include "interpreter/numbers/complex.h"
#include "interpreter/numbers/exactness.h"
#include "interpreter/numbers/format.h"
#include "interpreter/numbers/integer.h"
#include "interpreter/numbers/limbs.h"

namespace tarry::numbers {
namespace {

using runtime::Context;

// An exponent beyond this is too large for any number, and for any count of digits to cancel.
constexpr std::int64_t kHugeExponent = std::int64_t{1} << 48;

enum class Exactness : std::uint8_t { kAsWritten, kExact, kInexact };

struct Notation {
  int radix;
  Exactness exactness = Exactness::kAsWritten;
};

// The pieces of a real number.
struct Numeral {
  enum class Form : std::uint8_t { kInteger, kRatio, kDecimal, kInfinity, kNan };

  Form form = Form::kInteger;
  bool has_sign = false;
  bool negative = false;
  std::string_view whole;
  std::string_view fraction;
  std::string_view denominator;
  std::int64_t exponent = 0;
};

char Lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

// kMaxRadix if `c` is no digit.
int DigitValue(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  c = Lower(c);
  return c >= 'a' && c <= 'z' ? c - 'a' + 10 : kMaxRadix;
}

std::string_view WithoutLeadingZeros(std::string_view digits) {
  return digits.substr(std::min(digits.find_first_not_of('0'), digits.size()));
}

// Removes `word`, in either case, from the front of `text` if it is there.
bool Take(std::string_view& text, std::string_view word) {
  if (!std::ranges::equal(text.substr(0, word.size()), word, {}, Lower)) return false;
  text.remove_prefix(word.size());
  return true;
}

std::string_view TakeDigits(std::string_view& text, int radix) {
  std::size_t count = 0;
  while (count < text.size() && DigitValue(text[count]) < radix) ++count;
  const std::string_view digits = text.substr(0, count);
  text.remove_prefix(count);
  return digits;
}

std::optional<Notation> TakePrefixes(std::string_view& text, int radix) {
  Notation notation{radix};
  bool has_radix = false;
  for (; text.size() >= 2 && text[0] == '#'; text.remove_prefix(2)) {
    const char letter = Lower(text[1]);
    if (letter == 'e' || letter == 'i') {
      if (notation.exactness != Exactness::kAsWritten) return std::nullopt;
      notation.exactness = letter == 'e' ? Exactness::kExact : Exactness::kInexact;
      continue;
    }
    // Each letter stands at the index of its radix.
    const std::size_t named = std::string_view("..b.....o.d.....x").find(letter);
    if (has_radix || letter == '.' || named == std::string_view::npos) return std::nullopt;
    notation.radix = static_cast<int>(named);
    has_radix = true;
  }
  return notation;
}

std::optional<std::int64_t> TakeExponent(std::string_view& text) {
  if (text.empty() || std::string_view("esfdl").find(Lower(text[0])) == std::string_view::npos) {
    return std::nullopt;
  }
  std::string_view rest = text.substr(1);
  const bool negative = !Take(rest, "+") && Take(rest, "-");
  const std::string_view digits = TakeDigits(rest, 10);
  if (digits.empty()) return std::nullopt;
  std::int64_t exponent = 0;
  for (const char digit : digits) exponent = std::min((exponent * 10) + digit - '0', kHugeExponent);
  text = rest;
  return negative ? -exponent : exponent;
}

std::optional<Numeral> TakeNumeral(std::string_view& text, Notation notation) {
  Numeral numeral;
  numeral.negative = Take(text, "-");
  numeral.has_sign = numeral.negative || Take(text, "+");
  if (numeral.has_sign) {
    const bool infinite = Take(text, "inf.0");
    if (infinite || Take(text, "nan.0")) {
      if (notation.exactness == Exactness::kExact) return std::nullopt;
      numeral.form = infinite ? Numeral::Form::kInfinity : Numeral::Form::kNan;
      return numeral;
    }
  }
  numeral.whole = TakeDigits(text, notation.radix);
  if (Take(text, "/")) {
    numeral.form = Numeral::Form::kRatio;
    numeral.denominator = WithoutLeadingZeros(TakeDigits(text, notation.radix));
    if (numeral.whole.empty() || numeral.denominator.empty()) return std::nullopt;
    return numeral;
  }
  if (Take(text, ".")) {
    numeral.form = Numeral::Form::kDecimal;
    numeral.fraction = TakeDigits(text, notation.radix);
  }
  if (numeral.whole.empty() && numeral.fraction.empty()) return std::nullopt;
  if (const auto exponent = notation.radix == 10 ? TakeExponent(text) : std::nullopt) {
    numeral.form = Numeral::Form::kDecimal;
    numeral.exponent = *exponent;
  }
  // R6RS's mantissa width, which makes the number inexact. Tarry's is always 53.
  if (notation.radix == 10 && Take(text, "|")) {
    if (TakeDigits(text, 10).empty()) return std::nullopt;
    numeral.form = Numeral::Form::kDecimal;
  }
  return numeral;
}

std::optional<Numeral> ScanWhole(std::string_view text, Notation notation) {
  const std::optional<Numeral> numeral = TakeNumeral(text, notation);
  return text.empty() ? numeral : std::nullopt;
}

// `text` is what comes before the i.
std::optional<Numeral> ScanImaginary(std::string_view text, Notation notation) {
  if (text == "+" || text == "-") return Numeral{.negative = text == "-", .whole = "1"};
  const std::optional<Numeral> numeral = ScanWhole(text, notation);
  return numeral && numeral->has_sign ? numeral : std::nullopt;
}

Value IntegerFromDigits(Context& context, std::string_view digits, int radix) {
  digits = WithoutLeadingZeros(digits);
  std::int64_t small = 0;
  if (digits.empty() ||
      std::from_chars(digits.begin(), digits.end(), small, radix).ec == std::errc()) {
    return MakeInteger(context, small);
  }
  const double bits_per_digit = std::log2(radix);
  const double bits = static_cast<double>(digits.size()) * bits_per_digit;
  CheckIntegerBits(context, bits - bits_per_digit);
  const mp_size_t size = static_cast<mp_size_t>(bits / kLimbBits) + 2;
  IntegerBuilder integer(context, size);
  YieldBeforeLongCall(context, size);
  const GmpScratchCharge charge(context, size);
  memory::ScopedCharge buffer(context.memory());
  buffer.Add(digits.size());
  std::vector<unsigned char> values(digits.size());
  std::ranges::transform(digits, values.begin(), DigitValue);
  const mp_size_t used = mpn_set_str(integer.limbs(), values.data(), values.size(), radix);
  std::fill(integer.limbs() + used, integer.limbs() + size, 0);
  return integer.Finish(false);
}

Value ExactMagnitude(Context& context, const Numeral& numeral, int radix) {
  const Value whole = IntegerFromDigits(context, numeral.whole, radix);
  if (numeral.form == Numeral::Form::kInteger) return whole;
  if (numeral.form == Numeral::Form::kRatio) {
    return Divide(context, whole, IntegerFromDigits(context, numeral.denominator, radix));
  }
  const auto scale = [&](Value n, std::int64_t places) {
    if (n == kZero) return n;
    return Multiply(context, n,
                    RationalPower(context, Value::Fixnum(radix), Value::Fixnum(places)));
  };
  const Value digits = Add(context, scale(whole, std::ssize(numeral.fraction)),
                           IntegerFromDigits(context, numeral.fraction, radix));
  return scale(digits, numeral.exponent - std::ssize(numeral.fraction));
}

double DecimalMagnitude(const Numeral& numeral) {
  // No double needs more digits than this to tell it from its neighbours. Of any others, it only
  // matters whether they are all zero.
  constexpr std::size_t kDecisiveDigits = 800;
  const std::string_view whole = WithoutLeadingZeros(numeral.whole);
  const std::string_view fraction =
      whole.empty() ? WithoutLeadingZeros(numeral.fraction) : numeral.fraction;
  const std::int64_t exponent =
      numeral.exponent + std::ssize(whole) - (std::ssize(numeral.fraction) - std::ssize(fraction));
  std::string text = "0.";
  bool sticky = false;
  for (const std::string_view digits : {whole, fraction}) {
    const std::size_t kept = std::min(digits.size(), kDecisiveDigits + 2 - text.size());
    text += digits.substr(0, kept);
    sticky = sticky || !WithoutLeadingZeros(digits.substr(kept)).empty();
  }
  if (sticky) text += '1';
  text += 'e';
  text += std::to_string(exponent);
  // from_chars leaves this alone if the number is out of range.
  double x = exponent > 0 ? HUGE_VAL : 0;
  std::from_chars(text.data(), text.data() + text.size(), x);
  return x;
}

double InexactMagnitude(Context& context, const Numeral& numeral, int radix) {
  if (numeral.form == Numeral::Form::kInfinity) return HUGE_VAL;
  if (radix == 10 && numeral.form != Numeral::Form::kRatio) return DecimalMagnitude(numeral);
  return ToDouble(context, ExactMagnitude(context, numeral, radix));
}

Value MakeReal(Context& context, const Numeral& numeral, Notation notation) {
  if (numeral.form == Numeral::Form::kNan) {
    return runtime::MakeFloat(context, std::numeric_limits<double>::quiet_NaN());
  }
  const bool written_exactly =
      numeral.form == Numeral::Form::kInteger || numeral.form == Numeral::Form::kRatio;
  const bool exact = notation.exactness == Exactness::kAsWritten
                         ? written_exactly
                         : notation.exactness == Exactness::kExact;
  const Value magnitude =
      exact ? ExactMagnitude(context, numeral, notation.radix)
            : runtime::MakeFloat(context, InexactMagnitude(context, numeral, notation.radix));
  return numeral.negative ? Negate(context, magnitude) : magnitude;
}

std::optional<Value> ParsePolar(Context& context, const Numeral& magnitude, std::string_view rest,
                                Notation notation) {
  const std::optional<Numeral> angle = ScanWhole(rest, notation);
  if (!angle) return std::nullopt;
  const Value z = MakePolar(context, MakeReal(context, magnitude, notation),
                            MakeReal(context, *angle, notation));
  if (notation.exactness != Exactness::kExact || IsExact(z)) return z;
  const std::complex<double> parts = ToComplexDouble(context, z);
  if (!std::isfinite(parts.real()) || !std::isfinite(parts.imag())) return std::nullopt;
  return ToExact(context, z);
}

// `text` is what comes before the i.
std::optional<Value> ParseRectangular(Context& context, std::string_view text, Notation notation) {
  std::optional<Numeral> real = Numeral{};
  std::optional<Numeral> imaginary = ScanImaginary(text, notation);
  if (!imaginary) {
    real = TakeNumeral(text, notation);
    imaginary = ScanImaginary(text, notation);
  }
  if (!real || !imaginary) return std::nullopt;
  return MakeRectangular(context, MakeReal(context, *real, notation),
                         MakeReal(context, *imaginary, notation));
}

}  // namespace

std::optional<Value> ParseNumber(Context& context, std::string_view text, int radix) {
  if (text.empty()) return std::nullopt;
  if (const char first = text.front();
      DigitValue(first) >= radix && first != '+' && first != '-' && first != '.' && first != '#') {
    return std::nullopt;
  }
  const std::optional<Notation> notation = TakePrefixes(text, radix);
  if (!notation || text.empty()) return std::nullopt;
  std::string_view rest = text;
  if (const std::optional<Numeral> first = TakeNumeral(rest, *notation)) {
    if (rest.empty()) return MakeReal(context, *first, *notation);
    if (Take(rest, "@")) return ParsePolar(context, *first, rest, *notation);
  }
  if (Lower(text.back()) != 'i') return std::nullopt;
  return ParseRectangular(context, text.substr(0, text.size() - 1), *notation);
}

}  // namespace tarry::numbers
