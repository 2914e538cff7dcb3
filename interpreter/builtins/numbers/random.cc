// The generator behind SRFI 27: xoshiro256** (Blackman and Vigna). Its state is a bytevector that
// the session owns, so it is undone, forked and saved like any other data.

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <random>

#include "interpreter/builtins/numbers/topics.h"
#include "interpreter/numbers/integer.h"
#include "interpreter/numbers/limbs.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/make.h"
#include "interpreter/runtime/recording.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;

using State = std::array<Word, 4>;

// Works on a copy of the state, so that a primitive has no effect until it calls Save.
class Generator {
 public:
  explicit Generator(Value home) : home_(As<Bytevector>(home).bytes()) {
    if (home_.size() == sizeof(State)) std::memcpy(state_.data(), home_.data(), sizeof(State));
    if (state_ == State{})
      throw runtime::Error("expected the state of a random source, got", {home});
  }

  Word Next() {
    const Word result = std::rotl(state_[1] * 5, 7) * 9;
    const Word shifted = state_[1] << 17;
    state_[2] ^= state_[0];
    state_[3] ^= state_[1];
    state_[1] ^= state_[2];
    state_[0] ^= state_[3];
    state_[2] ^= shifted;
    state_[3] = std::rotl(state_[3], 45);
    return result;
  }

  void Save(Context& context) const {
    context.memory().PrepareRawStore(home_.data(), sizeof(State));
    std::memcpy(home_.data(), state_.data(), sizeof(State));
  }

 private:
  std::span<std::uint8_t> home_;
  State state_{};
};

Value MakeState(Context& context, std::span<const std::uint32_t> seed) {
  std::array<std::uint32_t, sizeof(State) / sizeof(std::uint32_t)> words{};
  std::seed_seq(seed.begin(), seed.end()).generate(words.begin(), words.end());
  words[0] |= 1;  // The generator never leaves a state of all zeros.
  const Value state = runtime::Make<Bytevector>(context, sizeof(State));
  std::memcpy(As<Bytevector>(state).bytes().data(), words.data(), sizeof(State));
  return state;
}

Value SeededState(Context& context, Arguments arguments) {
  const Word i = numbers::HashNumber(arguments[0]);
  const Word j = numbers::HashNumber(arguments[1]);
  return MakeState(context, std::bit_cast<std::array<std::uint32_t, 4>>(std::array{i, j}));
}

Value UnpredictableState(Context& context, Arguments /*arguments*/) {
  const auto draw = [] {
    std::random_device device;
    std::array<std::uint32_t, 8> seed{};
    for (std::uint32_t& word : seed) word = device();
    return seed;
  };
  return MakeState(context, runtime::Observe(context, runtime::Observation::kEntropy, draw));
}

// Draws as many bits as the bound has until they fall below it, which favours no result.
Value RandomInteger(Context& context, Arguments arguments) {
  Generator generator(arguments[0]);
  const numbers::IntegerView bound(arguments[1]);
  if (numbers::IntegerSign(arguments[1]) <= 0)
    throw runtime::Error("expected a positive bound, got", {arguments[1]});
  const int unused_bits = std::countl_zero(bound.limbs()[bound.size() - 1]);
  numbers::IntegerBuilder draw(context, bound.size());
  do {
    std::generate_n(draw.limbs(), bound.size(), [&] { return generator.Next(); });
    draw.limbs()[bound.size() - 1] >>= unused_bits;
  } while (mpn_cmp(draw.limbs(), bound.limbs(), bound.size()) >= 0);
  const Value result = draw.Finish(false);
  generator.Save(context);
  return result;
}

Value RandomReal(Context& context, Arguments arguments) {
  Generator generator(arguments[0]);
  // An odd multiple of 2^-53 is neither 0 nor 1.
  const Value result =
      runtime::MakeFloat(context, static_cast<double>((generator.Next() >> 11) | 1) * 0x1p-53);
  generator.Save(context);
  return result;
}

constexpr auto kPrimitives = std::to_array<runtime::Primitive>({
    {"%seeded-random-state i:exact-integer j:exact-integer -> bytevector", SeededState,
     "Makes the generator state that two integers stand for."},
    {"%unpredictable-random-state -> bytevector", UnpredictableState,
     "Makes a generator state from the system's entropy."},
    {"%random-integer state:bytevector bound:exact-integer -> exact-integer", RandomInteger,
     "Draws an integer from 0 up to a bound, and advances the state."},
    {"%random-real state:bytevector -> float", RandomReal,
     "Draws a float between 0 and 1, and advances the state."},
});

}  // namespace

void AddRandomPrimitives(runtime::PrimitiveTable& table) {
  table.insert(table.end(), kPrimitives.begin(), kPrimitives.end());
}

}  // namespace tarry::builtins
