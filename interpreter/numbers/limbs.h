// Where Tarry's integers meet GMP. GMP aborts if it cannot allocate, and cannot be interrupted, so:
//
//   1. An operation is sized before it runs, and refused if its result must pass the limit.
//   2. Each call of GMP that needs scratch, or may take long, runs under a GmpScratchCharge.
//   3. Results live in limbs that Tarry allocates. What GMP allocates dies with that charge.

#ifndef INTERPRETER_NUMBERS_LIMBS_H_
#define INTERPRETER_NUMBERS_LIMBS_H_

#include <gmp.h>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <type_traits>

#include "interpreter/runtime/context.h"
#include "interpreter/runtime/make.h"

namespace tarry::numbers {

static_assert(std::is_same_v<mp_limb_t, Word>);
inline constexpr int kLimbBits = 64;

// An exact integer as GMP reads it: a sign and a magnitude.
class IntegerView {
 public:
  explicit IntegerView(Value integer) {
    if (integer.IsFixnum()) {
      const std::int64_t n = integer.fixnum();
      only_limb_ = static_cast<Word>(std::abs(n));
      view_ = {0, static_cast<int>(n > 0) - static_cast<int>(n < 0), &only_limb_};
    } else {
      auto& bignum = As<Bignum>(integer);
      view_ = {0, static_cast<int>(bignum.signed_size), bignum.limbs().data()};
    }
  }
  IntegerView(const IntegerView&) = delete;
  IntegerView& operator=(const IntegerView&) = delete;

  mpz_srcptr get() const { return &view_; }
  const Word* limbs() const { return view_._mp_d; }
  mp_size_t size() const { return std::abs(view_._mp_size); }
  bool negative() const { return view_._mp_size < 0; }
  // Of the magnitude.
  std::int64_t bits() const {
    return size() == 0 ? 0 : (size() * kLimbBits) - std::countl_zero(limbs()[size() - 1]);
  }

 private:
  Word only_limb_ = 0;
  __mpz_struct view_{};
};

// For a call of GMP that takes more than linear time in `limbs`. If it is long, this gives up the
// thread first: the host may have lent one that it soon needs back, such as its event loop's.
void YieldBeforeLongCall(runtime::Context& context, mp_size_t limbs);

// Polls, and charges the session for GMP's scratch in an operation on about `limbs` limbs.
class GmpScratchCharge {
 public:
  GmpScratchCharge(runtime::Context& context, mp_size_t limbs) : scratch_(context.memory()) {
    if (limbs <= kUnchargedLimbs) return;
    context.Poll();
    scratch_.Add(static_cast<std::size_t>(limbs) * kScratchBytesPerLimb);
  }

 private:
  // Up to here GMP's scratch is on the native stack, and a call takes microseconds.
  static constexpr mp_size_t kUnchargedLimbs = 512;
  static constexpr std::size_t kScratchBytesPerLimb = 10 * kWordBytes;

  memory::ScopedCharge scratch_;
};

// An integer in GMP's own memory, for the operations that mpn does not offer.
class ScratchInteger {
 public:
  ScratchInteger() { mpz_init(&integer_); }
  ScratchInteger(const ScratchInteger&) = delete;
  ScratchInteger& operator=(const ScratchInteger&) = delete;
  ~ScratchInteger() { mpz_clear(&integer_); }

  mpz_ptr get() { return &integer_; }
  Value ToValue(runtime::Context& context) const;

 private:
  __mpz_struct integer_{};
};

// Throws Error if an integer of at least `bits` bits is past the limit.
void CheckIntegerBits(runtime::Context& context, double bits);

// Room for the magnitude of a result. The caller writes every limb and then calls Finish.
class IntegerBuilder {
 public:
  IntegerBuilder(runtime::Context& context, mp_size_t size)
      : context_(context),
        bignum_(runtime::Make<Bignum>(context, static_cast<std::size_t>(size))) {}

  Word* limbs() { return As<Bignum>(bignum_).limbs().data(); }
  // A fixnum if the result fits one. Throws Error if it is past the limit.
  Value Finish(bool negative);

 private:
  runtime::Context& context_;
  Value bignum_;
};

Value MakeInteger(runtime::Context& context, const Word* limbs, mp_size_t size, bool negative);

}  // namespace tarry::numbers

#endif  // INTERPRETER_NUMBERS_LIMBS_H_
