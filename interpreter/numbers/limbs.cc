#include "interpreter/numbers/limbs.h"

#include <algorithm>
#include <span>
#include <string>

#include "interpreter/runtime/error.h"
#include "interpreter/runtime/limit_text.h"
#include "interpreter/runtime/machine.h"

namespace tarry::numbers {
namespace {

using runtime::Context;

// GMP counts limbs in an int.
constexpr std::size_t kMostBits = std::size_t{1} << 35;
// A result that uses less than half of its room is copied, unless it wastes only this many limbs.
constexpr std::size_t kTolerableSlack = 8;
// To multiply two integers of this size takes about as long as a request's turn on a thread.
constexpr mp_size_t kLongCallLimbs = 4096;

}  // namespace

void CheckIntegerBits(Context& context, double bits) {
  const std::size_t limit = std::min(context.limits().integer_bits, kMostBits);
  if (bits <= static_cast<double>(limit)) return;
  throw runtime::Error("the result would pass the limit of " + std::to_string(limit) +
                       " bits on one integer" +
                       runtime::SettingHint("", context.setting_names().integer_bits));
}

void YieldBeforeLongCall(Context& context, mp_size_t limbs) {
  if (limbs < kLongCallLimbs) return;
  if (auto* const machine = dynamic_cast<runtime::Machine*>(&context)) machine->RequestYield();
  context.Poll();
}

Value IntegerBuilder::Finish(bool negative) {
  const std::span<Word> room = As<Bignum>(bignum_).limbs();
  std::size_t size = room.size();
  while (size > 0 && room[size - 1] == 0) --size;
  if (size == 0) return Value::Fixnum(0);
  if (size == 1 && room[0] <= static_cast<Word>(negative ? -kFixnumMin : kFixnumMax)) {
    const auto magnitude = static_cast<std::int64_t>(room[0]);
    return Value::Fixnum(negative ? -magnitude : magnitude);
  }
  const auto used = static_cast<mp_size_t>(size);
  if (size * kLimbBits > context_.limits().integer_bits) {
    CheckIntegerBits(context_,
                     static_cast<double>((used * kLimbBits) - std::countl_zero(room[size - 1])));
  }
  if (room.size() > (2 * size) + kTolerableSlack) {
    return MakeInteger(context_, room.data(), used, negative);
  }
  As<Bignum>(bignum_).signed_size = negative ? -used : used;
  return bignum_;
}

Value MakeInteger(Context& context, const Word* limbs, mp_size_t size, bool negative) {
  IntegerBuilder copy(context, size);
  std::copy_n(limbs, size, copy.limbs());
  return copy.Finish(negative);
}

Value ScratchInteger::ToValue(Context& context) const {
  return MakeInteger(context, mpz_limbs_read(&integer_),
                     static_cast<mp_size_t>(mpz_size(&integer_)), mpz_sgn(&integer_) < 0);
}

}  // namespace tarry::numbers
