#include "interpreter/numbers/integer.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "interpreter/numbers/limbs.h"
#include "interpreter/runtime/error.h"

namespace tarry::numbers {
namespace {

using runtime::Context;

bool HasSmallerMagnitude(const IntegerView& a, const IntegerView& b) {
  if (a.size() != b.size()) return a.size() < b.size();
  return mpn_cmp(a.limbs(), b.limbs(), a.size()) < 0;
}

// a + b, where b is taken to have the given sign.
Value AddSigned(Context& context, const IntegerView& a, const IntegerView& b, bool b_negative) {
  const bool swap = HasSmallerMagnitude(a, b);
  const IntegerView& large = swap ? b : a;
  const IntegerView& small = swap ? a : b;
  IntegerBuilder sum(context, large.size() + 1);
  sum.limbs()[large.size()] =
      a.negative() == b_negative
          ? mpn_add(sum.limbs(), large.limbs(), large.size(), small.limbs(), small.size())
          : mpn_sub(sum.limbs(), large.limbs(), large.size(), small.limbs(), small.size());
  return sum.Finish(swap ? b_negative : a.negative());
}

Value MultiplyLimbs(Context& context, const IntegerView& large, const IntegerView& small) {
  CheckIntegerBits(context, static_cast<double>(large.bits() + small.bits() - 1));
  const mp_size_t size = large.size() + small.size();
  IntegerBuilder product(context, size);
  if (small.size() == 1) {
    product.limbs()[size - 1] =
        mpn_mul_1(product.limbs(), large.limbs(), large.size(), small.limbs()[0]);
  } else {
    YieldBeforeLongCall(context, small.size());
    const GmpScratchCharge charge(context, size);
    if (large.limbs() == small.limbs()) {
      mpn_sqr(product.limbs(), large.limbs(), large.size());
    } else {
      mpn_mul(product.limbs(), large.limbs(), large.size(), small.limbs(), small.size());
    }
  }
  return product.Finish(large.negative() != small.negative());
}

std::optional<std::int64_t> SmallPower(std::int64_t base, std::uint64_t exponent) {
  std::int64_t power = 1;
  while (true) {
    if ((exponent & 1) != 0 && __builtin_mul_overflow(power, base, &power)) return std::nullopt;
    exponent >>= 1;
    if (exponent == 0) return power;
    if (__builtin_mul_overflow(base, base, &base)) return std::nullopt;
  }
}

double Log2OfMagnitude(const IntegerView& n) {
  mp_exp_t exponent = 0;
  const double fraction = mpz_get_d_2exp(&exponent, n.get());
  return static_cast<double>(exponent) + std::log2(std::abs(fraction));
}

}  // namespace

std::strong_ordering CompareIntegers(Value a, Value b) {
  if (BothFixnums(a, b)) return a.fixnum() <=> b.fixnum();
  return mpz_cmp(IntegerView(a).get(), IntegerView(b).get()) <=> 0;
}

Value AddIntegers(Context& context, Value a, Value b) {
  if (BothFixnums(a, b)) return MakeInteger(context, a.fixnum() + b.fixnum());
  return AddSigned(context, IntegerView(a), IntegerView(b), IntegerSign(b) < 0);
}

Value SubtractIntegers(Context& context, Value a, Value b) {
  if (BothFixnums(a, b)) return MakeInteger(context, a.fixnum() - b.fixnum());
  return AddSigned(context, IntegerView(a), IntegerView(b), IntegerSign(b) > 0);
}

Value MultiplyIntegers(Context& context, Value a, Value b) {
  std::int64_t product = 0;
  if (BothFixnums(a, b) && !__builtin_mul_overflow(a.fixnum(), b.fixnum(), &product)) {
    return MakeInteger(context, product);
  }
  if (a == kZero || b == kOne) return a;
  if (b == kZero || a == kOne) return b;
  const IntegerView x(a);
  const IntegerView y(b);
  return x.size() < y.size() ? MultiplyLimbs(context, y, x) : MultiplyLimbs(context, x, y);
}

void FailDivisionByZero() { throw runtime::Error("division by zero"); }

Division TruncateDivide(Context& context, Value dividend, Value divisor) {
  if (divisor == kZero) FailDivisionByZero();
  if (BothFixnums(dividend, divisor)) {
    return {MakeInteger(context, dividend.fixnum() / divisor.fixnum()),
            Value::Fixnum(dividend.fixnum() % divisor.fixnum())};
  }
  const IntegerView n(dividend);
  const IntegerView d(divisor);
  if (n.size() < d.size()) return {kZero, dividend};
  IntegerBuilder quotient(context, n.size() - d.size() + 1);
  IntegerBuilder remainder(context, d.size());
  YieldBeforeLongCall(context, std::min(d.size(), n.size() - d.size()));
  const GmpScratchCharge charge(context, d.size() == 1 ? 0 : n.size());
  mpn_tdiv_qr(quotient.limbs(), remainder.limbs(), 0, n.limbs(), n.size(), d.limbs(), d.size());
  return {quotient.Finish(n.negative() != d.negative()), remainder.Finish(n.negative())};
}

Division FloorDivide(Context& context, Value dividend, Value divisor) {
  const Division truncated = TruncateDivide(context, dividend, divisor);
  if (IntegerSign(truncated.remainder) * IntegerSign(divisor) >= 0) return truncated;
  return {SubtractIntegers(context, truncated.quotient, kOne),
          AddIntegers(context, truncated.remainder, divisor)};
}

Value Gcd(Context& context, Value a, Value b) {
  if (BothFixnums(a, b)) return MakeInteger(context, std::gcd(a.fixnum(), b.fixnum()));
  if (a == kOne || b == kOne) return kOne;
  const IntegerView x(a);
  const IntegerView y(b);
  YieldBeforeLongCall(context, std::min(x.size(), y.size()));
  const GmpScratchCharge charge(context, std::max(x.size(), y.size()));
  ScratchInteger divisor;
  mpz_gcd(divisor.get(), x.get(), y.get());
  return divisor.ToValue(context);
}

Value Lcm(Context& context, Value a, Value b) {
  if (a == kZero || b == kZero) return kZero;
  return IntegerMagnitude(context,
                          MultiplyIntegers(context, Quotient(context, a, Gcd(context, a, b)), b));
}

Value IntegerPower(Context& context, Value base, Value exponent) {
  if (exponent == kZero) return kOne;
  if (base == kZero || base == kOne) return base;
  if (base == Value::Fixnum(-1)) return IsOdd(exponent) ? base : kOne;
  if (!exponent.IsFixnum()) CheckIntegerBits(context, HUGE_VAL);
  if (base.IsFixnum()) {
    if (const auto power = SmallPower(base.fixnum(), exponent.index())) {
      return MakeInteger(context, *power);
    }
  }
  const IntegerView view(base);
  const double bits = Log2OfMagnitude(view) * static_cast<double>(exponent.fixnum());
  CheckIntegerBits(context, bits);
  YieldBeforeLongCall(context, static_cast<mp_size_t>(bits / kLimbBits / 2));
  const GmpScratchCharge charge(context, static_cast<mp_size_t>(bits / kLimbBits));
  ScratchInteger power;
  mpz_pow_ui(power.get(), view.get(), exponent.index());
  return power.ToValue(context);
}

SquareRoot IntegerSquareRoot(Context& context, Value n) {
  if (n == kZero) return {kZero, kZero};
  const IntegerView view(n);
  IntegerBuilder root(context, (view.size() + 1) / 2);
  IntegerBuilder remainder(context, view.size());
  YieldBeforeLongCall(context, view.size());
  const GmpScratchCharge charge(context, view.size());
  const mp_size_t used = mpn_sqrtrem(root.limbs(), remainder.limbs(), view.limbs(), view.size());
  std::fill(remainder.limbs() + used, remainder.limbs() + view.size(), 0);
  return {root.Finish(false), remainder.Finish(false)};
}

std::optional<Value> ExactIntegerRoot(Context& context, Value n, std::uint64_t degree) {
  if (n == kZero || n == kOne) return n;
  if (degree == 2) {
    const auto [root, remainder] = IntegerSquareRoot(context, n);
    return remainder == kZero ? std::optional(root) : std::nullopt;
  }
  const IntegerView view(n);
  if (degree >= static_cast<std::uint64_t>(view.bits())) return std::nullopt;
  YieldBeforeLongCall(context, view.size());
  const GmpScratchCharge charge(context, view.size());
  ScratchInteger root;
  if (mpz_root(root.get(), view.get(), degree) == 0) return std::nullopt;
  return root.ToValue(context);
}

}  // namespace tarry::numbers
