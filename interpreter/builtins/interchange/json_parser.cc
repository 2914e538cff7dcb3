#include "interpreter/builtins/interchange/json_parser.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstdint>
#include <optional>
#include <span>

#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/data/sequence.h"
#include "interpreter/builtins/interchange/decimal.h"
#include "interpreter/builtins/interchange/tags.h"
#include "interpreter/builtins/interchange/word_search.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/limit_text.h"
#include "interpreter/runtime/make.h"
#include "util/utf8.h"

namespace tarry::builtins {
namespace {

using runtime::Context;

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
constexpr std::size_t kLongestQuotation = 40;

constexpr auto kIsSpace = [](char byte) {
  return byte == ' ' || byte == '\n' || byte == '\r' || byte == '\t';
};
constexpr auto kIsLetter = [](char byte) { return (byte | ' ') >= 'a' && (byte | ' ') <= 'z'; };
// Letters too, so that 0x1F and -Infinity are each blamed as a whole.
constexpr auto kIsInNumber = [](char byte) {
  return IsDigit(byte) || byte == '.' || byte == '-' || byte == '+' || kIsLetter(byte);
};

// The ASCII characters that stand for themselves in a string.
constexpr auto kIsPlain = [](char byte) {
  return IsAscii(byte) && byte >= ' ' && byte != '"' && byte != '\\';
};

bool IsHighSurrogate(char32_t unit) { return unit >= 0xD800 && unit < 0xDC00; }
bool IsLowSurrogate(char32_t unit) { return unit >= 0xDC00 && unit < 0xE000; }

std::string Hexadecimal(char byte) {
  constexpr std::string_view kDigits = "0123456789ABCDEF";
  const auto bits = static_cast<unsigned char>(byte);
  return {'0', 'x', kDigits[bits >> 4], kDigits[bits & 0xF]};
}

// The length of the character that `text` starts with, or zero if that is not UTF-8.
std::size_t CharacterLength(std::string_view text) {
  std::string_view rest = text;
  util::TakeCharacter(rest);
  const std::size_t length = text.size() - rest.size();
  return length == 1 && !IsAscii(text.front()) ? 0 : length;
}

}  // namespace

JsonParser::JsonParser(Context& context, std::string_view text, DataFormat format, Value prototype)
    : context_(context),
      text_(text.starts_with(kByteOrderMark) ? text.substr(kByteOrderMark.size()) : text),
      is_tagged_(format == DataFormat::kTaggedJson),
      objects_(context, prototype),
      scratch_(&context.memory()) {}

JsonParser::JsonParser(Context& context, InputPort& port, Value prototype)
    : context_(context),
      text_(port.buffered()),
      port_(&port),
      objects_(context, prototype),
      scratch_(&context.memory()) {}

bool JsonParser::Refill(std::size_t bytes) {
  if (port_ == nullptr) return false;
  const bool has_enough = port_->Require(context_, position_ + bytes);
  text_ = port_->buffered();
  return has_enough;
}

template <typename Predicate>
void JsonParser::SkipWhile(Predicate matches) {
  while (true) {
    const char* const text = text_.data();
    const std::size_t stop = std::min(text_.size(), position_ + kChunkElements);
    std::size_t at = position_;
    while (at < stop && matches(text[at])) ++at;
    position_ = at;
    if (at < stop || !Has(1)) return;
    context_.Poll();
  }
}

inline int JsonParser::Peek() {
  if (position_ == text_.size() || kIsSpace(text_[position_])) {
    SkipWhile(kIsSpace);
    if (position_ == text_.size()) return kEnd;
  }
  return static_cast<unsigned char>(text_[position_]);
}

template <typename Body>
Value JsonParser::Blaming(std::size_t position, Body body) {
  try {
    return body();
  } catch (const runtime::Error& error) {
    Fail(position, error.message);
  }
}

bool JsonParser::AtEnd() { return Peek() == kEnd; }

Value JsonParser::Whole() {
  const Value value = Next();
  if (!AtEnd()) FailUnexpected("the end of the text after one value");
  return value;
}

Value JsonParser::Next() {
  while (true) {
    context_.Poll();
    for (Value value = Begin(); value != kUnbound; value = Continue(value)) {
      if (frames_.empty()) return value;
    }
  }
}

Value JsonParser::Begin() {
  const int first = Peek();
  if (first == '"') return ReadString();
  if (first == '-' || IsDigit(static_cast<char>(first))) return ReadNumber();
  if (first == '{' || first == '[') return Open(first == '{');
  return ReadWord();
}

Value JsonParser::Open(bool is_object) {
  const std::size_t deepest = context_.limits().data_depth;
  if (frames_.size() >= deepest) {
    Fail(position_,
         "it is nested more deeply than the limit of " + std::to_string(deepest) +
             runtime::SettingHint("change it with ", context_.setting_names().data_depth));
  }
  frames_.push_back({.is_object = is_object, .start = position_++, .first_item = items_.size()});
  Charge();
  if (Peek() == (is_object ? '}' : ']')) return Close();
  if (is_object) ReadKey();
  return kUnbound;
}

Value JsonParser::Continue(Value element) {
  const Frame& frame = frames_.back();
  if (items_.size() == items_.capacity()) Charge(2 * items_.size() * sizeof(Value));
  items_.push_back(element);
  const int closer = frame.is_object ? '}' : ']';
  const int next = Peek();
  if (next == closer) return Close();
  if (next != ',') FailUnexpected(frame.is_object ? "a comma or }" : "a comma or ]");
  const std::size_t comma = position_++;
  if (Peek() == closer) Fail(comma, "a comma must not follow the last element");
  if (frame.is_object) ReadKey();
  return kUnbound;
}

Value JsonParser::Close() {
  const Frame& frame = frames_.back();
  const std::span<const Value> items = std::span(items_).subspan(frame.first_item);
  Value value;
  if (!frame.is_object) {
    value = MakeLongList(context_, items);
  } else if (const std::string tag = TagOf(2); !tag.empty()) {
    value = Blaming(frame.start, [&] { return FromTag(context_, tag, items[1], objects_); });
  } else {
    value = objects_.Object(items);
  }
  if (frame.is_object) open_keys_ -= items.size() / 2;
  items_.resize(frame.first_item);
  frames_.pop_back();
  ++position_;
  return value;
}

void JsonParser::ReadKey() {
  if (Peek() != '"') FailUnexpected("a key in double quotes");
  items_.push_back(objects_.Key(ScanString(), open_keys_++));
  Charge();
  if (Peek() != ':') FailUnexpected("a colon after the key");
  ++position_;
}

Value JsonParser::ReadString() {
  const std::string_view text = ScanString();
  // A tag's text is taken as it is, since a string of it would be four times as large.
  if (const std::string tag = TagOf(1); !tag.empty() && Peek() == '}') {
    const Value value =
        Blaming(frames_.back().start, [&] { return FromTaggedText(context_, tag, text); });
    items_.pop_back();
    --open_keys_;
    frames_.pop_back();
    ++position_;
    return value;
  }
  return Decode(context_, text);
}

inline std::string JsonParser::TagOf(std::size_t item_count) const {
  if (!is_tagged_ || frames_.empty() || !frames_.back().is_object ||
      items_.size() - frames_.back().first_item != item_count) {
    return {};
  }
  const std::u32string_view key = As<String>(items_[frames_.back().first_item]).view();
  return key.starts_with('$') ? util::ToUtf8(key.substr(0, kLongestQuotation)) : std::string();
}

inline void JsonParser::SkipPlainCharacters() {
  for (; position_ + kWordBytes <= text_.size(); position_ += kWordBytes) {
    const Word word = LoadWord(&text_[position_]);
    const Word others = BytesEqual(word, '"') | BytesEqual(word, '\\') | BytesBelow(word, ' ') |
                        BytesNotAscii(word);
    if (others != 0) {
      position_ += FirstByte(others);
      return;
    }
    context_.Poll();
  }
  SkipWhile(kIsPlain);
}

std::string_view JsonParser::ScanString() {
  const std::size_t quote = position_++;
  std::size_t run = position_;  // What lies between here and the position has no escapes.
  unescaped_.clear();
  while (true) {
    SkipPlainCharacters();
    if (position_ == text_.size()) Fail(quote, "this string has no closing quote");
    const char byte = text_[position_];
    if (byte == '"') break;
    context_.Poll();
    if (byte == '\\') {
      unescaped_ += text_.substr(run, position_ - run);
      util::AppendUtf8(unescaped_, ReadEscape());
      Charge();
      run = position_;
    } else if (!IsAscii(byte)) {
      SkipCharacter();
    } else if (byte == '\n' || byte == '\r') {
      Fail(quote, "this string has no closing quote on its line");
    } else {
      Fail(position_, "a string must escape the control character " + Hexadecimal(byte));
    }
  }
  const std::string_view last = text_.substr(run, position_++ - run);
  if (unescaped_.empty()) return last;
  unescaped_ += last;
  Charge();
  return unescaped_;
}

void JsonParser::SkipCharacter() {
  // A port may have only the start of the character so far.
  Has(static_cast<std::size_t>(std::countl_one(static_cast<unsigned char>(text_[position_]))));
  const std::size_t length = CharacterLength(text_.substr(position_));
  if (length == 0) Fail(position_, "the byte " + Hexadecimal(text_[position_]) + " is not UTF-8");
  position_ += length;
}

char32_t JsonParser::ReadEscape() {
  constexpr std::string_view kLetters = "\"\\/bfnrt";
  constexpr std::string_view kMeanings = "\"\\/\b\f\n\r\t";
  const std::size_t escape = position_;
  const char letter = Has(2) ? text_[position_ + 1] : '\0';
  if (letter != 'u') {
    const std::size_t index = kLetters.find(letter);
    if (index == std::string_view::npos) {
      Fail(escape, R"(a backslash must be followed by one of " \ / b f n r t u)");
    }
    position_ += 2;
    return static_cast<char32_t>(kMeanings[index]);
  }
  const char32_t unit = ReadCodeUnit(escape);
  if (!IsHighSurrogate(unit) && !IsLowSurrogate(unit)) return unit;
  const std::string spelling(text_.substr(escape, position_ - escape));
  if (IsHighSurrogate(unit) && Has(2) && text_.substr(position_).starts_with("\\u")) {
    const char32_t low = ReadCodeUnit(position_);
    if (IsLowSurrogate(low)) return 0x10000 + ((unit - 0xD800) << 10) + (low - 0xDC00);
  }
  Fail(escape, spelling + " is a lone surrogate, which is no character");
}

char32_t JsonParser::ReadCodeUnit(std::size_t escape) {
  constexpr std::size_t kLength = 6;
  std::uint32_t unit = 0;
  if (Has(kLength)) {
    const char* const start = text_.data() + position_;
    position_ += kLength;
    if (std::from_chars(start + 2, start + kLength, unit, 16).ptr == start + kLength) return unit;
  }
  Fail(escape, "\\u must be followed by four hexadecimal digits");
}

Value JsonParser::ReadNumber() {
  const std::size_t start = position_;
  SkipWhile(kIsInNumber);
  const std::string_view text = text_.substr(start, position_ - start);
  const std::optional<Decimal> decimal = Decimal::Scan(text, '.');
  const auto fail = [&](std::string_view why) {
    Fail(start, std::string(text.substr(0, kLongestQuotation)).append(why));
  };
  if (!decimal || decimal->whole_digits == 0) fail(" is not a number in JSON");
  if (decimal->HasLeadingZero()) fail(" has a leading zero, so it must be written as a string");
  const Value number = Blaming(start, [&] { return decimal->ToNumber(context_).value_or(kFalse); });
  if (number == kFalse) fail(" is too large for a float");
  return number;
}

Value JsonParser::ReadWord() {
  const std::size_t start = position_;
  SkipWhile(kIsLetter);
  const std::string_view word = text_.substr(start, position_ - start);
  if (word == "true" || word == "false") return Value::Boolean(word == "true");
  if (word.empty()) FailUnexpected("a value");
  if (word != "null") {
    Fail(start, "expected a value, found " + std::string(word.substr(0, kLongestQuotation)) +
                    "; only true, false and null go without double quotes");
  }
  if (null_ == kFalse) null_ = context_.memory().Intern("null");
  return null_;
}

inline void JsonParser::Charge(std::size_t more) {
  scratch_.Cover(more + (frames_.capacity() * sizeof(Frame)) + (items_.capacity() * sizeof(Value)) +
                 unescaped_.capacity());
}

void JsonParser::Fail(std::size_t position, const std::string& cause) const {
  const std::string_view before = text_.substr(0, position);
  const auto line = std::ranges::count(before, '\n') + 1;
  const std::size_t column = util::CountCharacters(before.substr(before.rfind('\n') + 1)) + 1;
  throw runtime::Error(
      "line " + std::to_string(line) + ", column " + std::to_string(column) + ": " + cause, {},
      runtime::ErrorKind::kRead);
}

void JsonParser::FailUnexpected(std::string_view expected) {
  std::string found = "the end of the text";
  if (Peek() != kEnd) {
    const std::size_t start = position_;
    const char byte = text_[start];
    if (IsAscii(byte)) {
      found = byte < ' ' || byte > '~' ? "the byte " + Hexadecimal(byte) : std::string(1, byte);
    } else {
      SkipCharacter();
      found = text_.substr(start, position_ - start);
      position_ = start;
    }
    if (byte == '/' || byte == '#') found += "; JSON has no comments";
    if (byte == '\'') found += "; JSON has only double quotes";
  }
  Fail(position_, "expected " + std::string(expected) + ", found " + found);
}

}  // namespace tarry::builtins
