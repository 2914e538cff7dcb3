#include "interpreter/builtins/interchange/json_text.h"

#include <utf8proc.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/interchange/tags.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/limit_text.h"
#include "util/utf8.h"

namespace tarry::builtins {
namespace {

constexpr std::size_t kLongestNumber = 32;
constexpr std::size_t kLongestEscape = 12;  // A surrogate pair.

char* PutCodeUnit(char32_t unit, char* to) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  *to++ = '\\';
  *to++ = 'u';
  for (int shift = 12; shift >= 0; shift -= 4) *to++ = kDigits[(unit >> shift) & 0xF];
  return to;
}

bool IsPlain(char32_t character) {
  return character >= ' ' && character < kAsciiLimit && character != '"' && character != '\\';
}

}  // namespace

void JsonText::PutLong(std::string_view bytes) {
  for (std::size_t start = 0; start < bytes.size(); start += kPieceBytes) {
    Put(bytes.substr(start, kPieceBytes));
  }
}

void JsonText::PutInteger(std::int64_t number) {
  char* const start = Room(kLongestNumber);
  CommitUpTo(std::to_chars(start, start + kLongestNumber, number).ptr);
}

void JsonText::PutFloat(double number) {
  const double magnitude = std::abs(number);
  const bool is_fixed = magnitude == 0 || (magnitude >= 1e-4 && magnitude < 1e16);
  char* const start = Room(kLongestNumber);
  char* const end =
      std::to_chars(start, start + kLongestNumber, number,
                    is_fixed ? std::chars_format::fixed : std::chars_format::scientific)
          .ptr;
  CommitUpTo(end);
  if (is_fixed && std::find(start, end, '.') == end) Put(".0");
}

char* JsonText::Escape(char32_t character, char* to) const {
  constexpr std::u32string_view kSpecial = U"\"\\\b\f\n\r\t";
  constexpr std::string_view kLetters = "\"\\bfnrt";
  if (character >= kAsciiLimit && !is_ascii_) {
    return to + utf8proc_encode_char(static_cast<utf8proc_int32_t>(character),
                                     reinterpret_cast<utf8proc_uint8_t*>(to));
  }
  if (const std::size_t index = kSpecial.find(character); index != std::u32string_view::npos) {
    *to++ = '\\';
    *to++ = kLetters[index];
    return to;
  }
  if (character < 0x10000) return PutCodeUnit(character, to);
  to = PutCodeUnit(0xD800 + ((character - 0x10000) >> 10), to);
  return PutCodeUnit(0xDC00 + (character & 0x3FF), to);
}

void JsonText::PutString(std::u32string_view characters) {
  constexpr std::size_t kRunCharacters = 128;
  Put('"');
  while (!characters.empty()) {
    const std::u32string_view run = characters.substr(0, kRunCharacters);
    characters.remove_prefix(run.size());
    char* to = Room(run.size() * kLongestEscape);
    for (const char32_t character : run) {
      if (IsPlain(character)) {
        *to++ = static_cast<char>(character);
      } else {
        to = Escape(character, to);
      }
    }
    CommitUpTo(to);
  }
  Put('"');
}

void JsonText::PutString(std::string_view utf8) {
  Put('"');
  while (!utf8.empty()) {
    if (IsPlain(static_cast<unsigned char>(utf8.front()))) {
      Put(utf8.front());
      utf8.remove_prefix(1);
    } else {
      CommitUpTo(Escape(util::TakeCharacter(utf8), Room(kLongestEscape)));
    }
  }
  Put('"');
}

void JsonText::PutBase64(std::span<const std::uint8_t> bytes) {
  Put('"');
  while (!bytes.empty()) {
    const std::size_t count = std::min<std::size_t>(bytes.size(), 3);
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < 3; ++i) bits = (bits << 8) | (i < count ? bytes[i] : 0U);
    char* to = Room(4);
    for (std::size_t i = 0; i < 4; ++i) {
      *to++ = i <= count ? kBase64Digits[(bits >> (18 - (6 * i))) & 0x3F] : '=';
    }
    CommitUpTo(to);
    bytes = bytes.subspan(count);
  }
  Put('"');
}

void JsonText::CheckSize(std::size_t bytes) const {
  if (bytes <= byte_limit_) return;
  throw runtime::Error(
      "it is larger than the limit on data of " +
      runtime::LimitText(context_.limits().data_bytes, context_.setting_names().data_bytes));
}

void JsonText::Flush() {
  context_.Poll();
  const std::size_t size = text_.size() + used_;
  CheckSize(size);
  scratch_.Cover(size);
  // The first touch of a page costs far more than writing it, and room that is never touched costs
  // nothing. So the text moves seldom, to much more room than it needs.
  constexpr std::size_t kGrowth = 8;
  constexpr std::size_t kMostSpareBytes = std::size_t{256} << 20;
  if (size > text_.capacity() && !text_.empty()) {
    text_.reserve(std::min({kGrowth * size, size + kMostSpareBytes, byte_limit_}));
  }
  text_.append(piece_.data(), std::exchange(used_, 0));
}

std::string JsonText::Finish() && {
  Flush();
  return std::move(text_);
}

}  // namespace tarry::builtins
