// Hashes that agree with equal?. They depend on no address, because objects move, and on a seed
// that each session draws, so that nobody can prepare keys that collide.
//
// Saved sessions hold these hashes in their tables, so for one seed they must never change.

#include "interpreter/builtins/data/hash.h"

#include <cstddef>
#include <cstring>
#include <span>

#include "interpreter/builtins/data/equivalence.h"
#include "interpreter/builtins/data/primitives.h"
#include "interpreter/builtins/data/sequence.h"
#include "interpreter/numbers/number.h"
#include "interpreter/value/structural.h"

namespace tarry::builtins {
namespace {

using runtime::Context;

class Hasher {
 public:
  explicit Hasher(Context& context) : context_(context) {}

  // Looks at the first kBudget values of the tree that `value` unfolds to. So it ends on cycles,
  // agrees for all that is equal?, and recurses no deeper than that.
  void Add(Value value) {  // NOLINT(misc-no-recursion)
    if (budget_ != 0) --budget_;
    if (value.IsPair() || value.IsVector() || IsStructuralRecord(value)) {
      Mix((Children(value).size() << kTagBits) | static_cast<Word>(value.tag()));
      for (const Value child : Children(value)) {
        if (budget_ == 0) break;
        Add(child);
      }
    } else if (Is<String>(value)) {
      MixBytes(std::as_bytes(ElementsOf<String>(value)));
    } else if (Is<Bytevector>(value)) {
      MixBytes(std::as_bytes(ElementsOf<Bytevector>(value)));
    } else if (Is<Symbol>(value)) {
      MixBytes(std::as_bytes(std::span(As<Symbol>(value).name())));
    } else if (Is<Record>(value)) {
      Add(As<RecordType>(As<Record>(value).type).name);
    } else {
      Mix(HashAtom(value));
    }
  }

  Value Finish() {
    Mix(seed_);
    return Value::Fixnum(static_cast<std::int64_t>(state_ & static_cast<Word>(kFixnumMax)));
  }

 private:
  static constexpr std::size_t kBudget = 512;

  static Word HashAtom(Value value) {
    if (!value.IsFixnum() && numbers::IsNumber(value)) return numbers::HashNumber(value);
    if (!value.IsPointer()) return value.bits();
    // The rest are equal? only to themselves, and what they contain may change.
    return static_cast<Word>(HeaderOf(value).type());
  }

  void Mix(Word word) {
    constexpr Word kGoldenRatio = 0x9E3779B97F4A7C15;
    const __uint128_t product = static_cast<__uint128_t>(state_ ^ word) * kGoldenRatio;
    state_ = static_cast<Word>(product) ^ static_cast<Word>(product >> 64);
  }

  void MixBytes(std::span<const std::byte> bytes) {
    Mix(bytes.size());
    for (; bytes.size() >= kWordBytes; bytes = bytes.subspan(kWordBytes)) {
      context_.Poll();
      Word word = 0;
      std::memcpy(&word, bytes.data(), kWordBytes);
      Mix(word);
    }
    Word rest = 0;
    for (const std::byte byte : bytes) rest = (rest << 8) | std::to_integer<Word>(byte);
    Mix(rest);
  }

  Context& context_;
  Word seed_ = context_.hashing().seed;
  Word state_ = seed_;
  std::size_t budget_ = kBudget;
};

Value Hash(Context& context, runtime::Arguments arguments) {
  return EqualHash(context, arguments[0]);
}

}  // namespace

Value EqualHash(Context& context, Value value) {
  Hasher hasher(context);
  hasher.Add(value);
  return hasher.Finish();
}

void AddHashPrimitives(runtime::PrimitiveTable& table) {
  table.insert(table.end(), {
                                {"%equal-hash object -> index", Hash,
                                 "A hash that is the same for objects that are equal?."},
                                {"%string-hash string -> index", Hash,
                                 "A hash that is the same for strings that are string=?."},
                            });
}

}  // namespace tarry::builtins
