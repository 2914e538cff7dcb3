// Looks at eight bytes of text at once. Each test gives a mask whose lowest set bit, if it has one,
// lies in the first byte that passes. So masks may be combined with |.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_WORD_SEARCH_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_WORD_SEARCH_H_

#include <bit>
#include <cstddef>
#include <cstring>

#include "interpreter/value/value.h"

namespace tarry::builtins {

static_assert(std::endian::native == std::endian::little);

inline constexpr Word kEachByte = 0x0101'0101'0101'0101;

inline Word LoadWord(const char* bytes) {
  Word word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

inline Word BytesNotAscii(Word word) { return word & (kEachByte << 7); }

// `bound` is ASCII.
inline Word BytesBelow(Word word, char bound) {
  return BytesNotAscii((word - (kEachByte * static_cast<Word>(bound))) & ~word);
}

inline Word BytesEqual(Word word, char byte) {
  return BytesBelow(word ^ (kEachByte * static_cast<unsigned char>(byte)), 1);
}

// The index of that first byte.
inline std::size_t FirstByte(Word mask) {
  return static_cast<std::size_t>(std::countr_zero(mask)) / 8;
}

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_WORD_SEARCH_H_
