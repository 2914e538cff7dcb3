// Numbers as JSON and spreadsheets write them: -12, 0.5, 1.5e-3. It is in line, since it runs for
// each cell of a file.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_DECIMAL_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_DECIMAL_H_

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "interpreter/numbers/format.h"
#include "interpreter/numbers/number.h"
#include "interpreter/runtime/context.h"
#include "interpreter/runtime/make.h"

namespace tarry::builtins {

inline bool IsDigit(char byte) { return byte >= '0' && byte <= '9'; }

struct Decimal {
  // Nothing unless all of `text` is a number. That may have leading zeros, or start with its point.
  static std::optional<Decimal> Scan(std::string_view text, char point) {
    constexpr std::string_view kMinusSign = "\u2212";
    const bool is_negative = text.starts_with('-') || text.starts_with(kMinusSign);
    if (is_negative) text.remove_prefix(text.front() == '-' ? 1 : kMinusSign.size());
    std::size_t at = 0;
    const auto take_digits = [&](std::uint64_t& into) {
      const std::size_t start = at;
      for (; at < text.size() && IsDigit(text[at]); ++at) into = (into * 10) + (text[at] - '0');
      return at - start;
    };
    std::uint64_t digits = 0;
    const std::size_t whole_digits = take_digits(digits);
    std::size_t places = 0;
    if (at < text.size() && text[at] == point) {
      ++at;
      places = take_digits(digits);
      if (places == 0) return std::nullopt;
    }
    if (whole_digits + places == 0) return std::nullopt;
    const bool has_exponent = at != text.size();
    if (has_exponent) {
      if (text[at] != 'e' && text[at] != 'E') return std::nullopt;
      if (++at < text.size() && (text[at] == '+' || text[at] == '-')) ++at;
      std::uint64_t exponent = 0;
      if (take_digits(exponent) == 0 || at != text.size()) return std::nullopt;
    }
    return Decimal{text, is_negative, has_exponent, whole_digits, places, digits};
  }

  bool HasLeadingZero() const { return whole_digits > 1 && text.front() == '0'; }
  bool IsInteger() const { return places == 0 && !has_exponent; }

  // Near enough to compare, if it has no exponent and its digits fit.
  double Estimate() const {
    const double magnitude =
        static_cast<double>(digits) / std::pow(10.0, static_cast<double>(places));
    return is_negative ? -magnitude : magnitude;
  }

  // An exact integer, or the nearest float. Nothing if that would be infinite. Throws Error for an
  // integer that is past the session's limit.
  std::optional<Value> ToNumber(runtime::Context& context) const {
    // Both the digits and these powers are exact as doubles, so their quotient is rounded once.
    static constexpr auto kPowers = std::to_array(
        {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15});
    constexpr std::size_t kFixnumDigits = 18;
    if (IsInteger()) {
      if (whole_digits > kFixnumDigits) return ParseSlowly(context);
      const auto magnitude = static_cast<std::int64_t>(digits);
      return Value::Fixnum(is_negative ? -magnitude : magnitude);
    }
    if (has_exponent || whole_digits + places >= kPowers.size()) return ToLongFloat(context);
    const double magnitude = static_cast<double>(digits) / kPowers[places];
    return runtime::MakeFloat(context, is_negative ? -magnitude : magnitude);
  }

  std::string_view text;  // Without the sign.
  bool is_negative = false;
  bool has_exponent = false;
  std::size_t whole_digits = 0;
  std::size_t places = 0;    // Digits after the point.
  std::uint64_t digits = 0;  // All of them as one integer, if it fits.

 private:
  std::optional<Value> ToLongFloat(runtime::Context& context) const {
    double number = 0;
    const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (fault == std::errc() && end == text.data() + text.size()) {
      return runtime::MakeFloat(context, is_negative ? -number : number);
    }
    // It has a decimal comma, or is too small or too large for from_chars.
    const std::optional<Value> nearest = ParseSlowly(context);
    return nearest && std::isfinite(FloatOf(*nearest)) ? nearest : std::nullopt;
  }

  std::optional<Value> ParseSlowly(runtime::Context& context) const {
    std::string spelling = std::string(is_negative ? "-" : "").append(text);
    std::ranges::replace(spelling, ',', '.');
    return numbers::ParseNumber(context, spelling);
  }
};

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_DECIMAL_H_
