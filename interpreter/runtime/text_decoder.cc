#include "interpreter/runtime/text_decoder.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#include "util/utf8.h"

namespace tarry::runtime {
namespace {

using util::kReplacementCharacter;

using std::string_view_literals::operator""sv;

struct Encoding {
  std::string_view mark;
  std::size_t unit_bytes;
  bool big_endian;
};

// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
constexpr std::array<Encoding, 5> kEncodings = {{
    {"\xEF\xBB\xBF"sv, 1, false},
    {"\xFF\xFE\0\0"sv, 4, false},
    {"\0\0\xFE\xFF"sv, 4, true},
    {"\xFF\xFE"sv, 2, false},
    {"\xFE\xFF"sv, 2, true},
}};

// Where Windows-1252 differs from Latin-1: the bytes from 0x80.
constexpr std::u16string_view kWindows1252 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
static_assert(kWindows1252.size() == 32);

// `byte` is not ASCII.
char32_t FromWindows1252(char byte) {
  const auto code = static_cast<unsigned char>(byte);
  return code < 0xA0 ? kWindows1252[code - 0x80] : code;
}

bool IsPlain(char32_t unit) {
  return (unit >= ' ' && unit <= '~') || (unit >= '\t' && unit <= '\r');
}

bool IsAscii(char byte) { return (byte & 0x80) == 0; }

// How many of the first bytes are whole characters of UTF-8.
std::size_t Utf8Prefix(std::string_view bytes) {
  constexpr std::uint64_t kHighBits = 0x8080'8080'8080'8080;
  std::size_t size = 0;
  while (true) {
    for (std::uint64_t word = 0; size + sizeof word <= bytes.size(); size += sizeof word) {
      std::memcpy(&word, &bytes[size], sizeof word);
      if ((word & kHighBits) != 0) break;
    }
    while (size < bytes.size() && IsAscii(bytes[size])) ++size;
    if (size == bytes.size()) return size;
    std::string_view rest = bytes.substr(size);
    util::TakeCharacter(rest);
    // Only a stray byte is taken alone.
    if (size + 1 + rest.size() == bytes.size()) return size;
    size = bytes.size() - rest.size();
  }
}

}  // namespace

bool TextDecoder::MayStartMark(std::string_view bytes) {
  return std::ranges::any_of(kEncodings, [bytes](const Encoding& encoding) {
    return bytes.size() < encoding.mark.size() && encoding.mark.starts_with(bytes);
  });
}

TextDecoder::TextDecoder(std::string_view& start) {
  for (const Encoding& encoding : kEncodings) {
    if (!start.starts_with(encoding.mark)) continue;
    while (start.starts_with(encoding.mark)) start.remove_prefix(encoding.mark.size());
    unit_bytes_ = encoding.unit_bytes;
    big_endian_ = encoding.big_endian;
    return;
  }
  // Without a mark, the zeros in ASCII characters tell. The first must be one, and so must enough
  // of the next that narrow text with a few null characters does not pass.
  constexpr std::size_t kSampleBytes = 1024;
  constexpr std::size_t kUnitsForEachPlain = 8;
  if (start.empty()) return;
  big_endian_ = start[0] == '\0';
  for (const std::size_t unit : {4, 2}) {
    unit_bytes_ = unit;
    std::string_view sample = start.substr(0, kSampleBytes);
    const std::size_t units = sample.size() / unit;
    if (start.size() % unit != 0 || !IsPlain(TakeUnit(sample))) continue;
    std::size_t plain = 0;
    while (!sample.empty()) plain += IsPlain(TakeUnit(sample)) ? 1 : 0;
    if (plain * kUnitsForEachPlain >= units - 1) return;
  }
  unit_bytes_ = 1;
}

bool TextDecoder::LeavesAlone(std::string_view bytes) const {
  return unit_bytes_ == 1 && Utf8Prefix(bytes) == bytes.size();
}

void TextDecoder::Decode(std::string_view& bytes, bool is_last, std::string& text) const {
  while (!bytes.empty() && (is_last || StartsWithWholeCharacter(bytes))) {
    if (unit_bytes_ != 1) {
      util::AppendUtf8(text, TakeWideCharacter(bytes));
    } else if (const std::size_t size = Utf8Prefix(bytes); size != 0) {
      text += bytes.substr(0, size);
      bytes.remove_prefix(size);
    } else {
      util::AppendUtf8(text, FromWindows1252(bytes.front()));
      bytes.remove_prefix(1);
    }
  }
}

bool TextDecoder::StartsWithWholeCharacter(std::string_view bytes) const {
  constexpr std::size_t kLongestCharacter = 4;
  if (bytes.size() >= kLongestCharacter) return true;
  if (bytes.size() < unit_bytes_) return false;
  if (unit_bytes_ != 1) return (TakeUnit(bytes) & 0xFC00) != 0xD800;
  const auto lead = static_cast<unsigned char>(bytes[0]);
  return lead < 0xC0 || bytes.size() >= static_cast<std::size_t>(std::countl_one(lead)) ||
         !std::ranges::all_of(bytes.substr(1), util::IsContinuation);
}

char32_t TextDecoder::TakeUnit(std::string_view& bytes) const {
  if (bytes.size() < unit_bytes_) {
    bytes = {};
    return kReplacementCharacter;
  }
  char32_t unit = 0;
  for (std::size_t i = 0; i < unit_bytes_; ++i) {
    const std::size_t index = big_endian_ ? i : unit_bytes_ - 1 - i;
    unit = (unit << 8) | static_cast<unsigned char>(bytes[index]);
  }
  bytes.remove_prefix(unit_bytes_);
  return unit;
}

char32_t TextDecoder::TakeWideCharacter(std::string_view& bytes) const {
  const char32_t unit = TakeUnit(bytes);
  if (unit < 0xD800 || (unit > 0xDFFF && unit <= 0x10FFFF)) return unit;
  std::string_view rest = bytes;
  const char32_t low = TakeUnit(rest);
  if (unit > 0xDBFF || low < 0xDC00 || low > 0xDFFF) return kReplacementCharacter;
  bytes = rest;
  return 0x10000 + ((unit - 0xD800) << 10) + (low - 0xDC00);
}

std::string DecodeLines(std::string_view bytes) {
  std::string text;
  const TextDecoder decoder(bytes);
  decoder.Decode(bytes, /*is_last=*/true, text);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
  return text;
}

}  // namespace tarry::runtime
