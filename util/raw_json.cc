#include "util/raw_json.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <stdexcept>

#include "util/names.h"
#include "util/utf8.h"

namespace tarry::util {
namespace {

// The letter after a backslash, and at the same index the character that it stands for.
constexpr std::string_view kEscapeLetters = "\"\\bfnrt/";
constexpr std::string_view kEscaped = "\"\\\b\f\n\r\t/";

constexpr bool IsHighSurrogate(char32_t unit) { return unit >= 0xD800 && unit < 0xDC00; }
constexpr bool IsLowSurrogate(char32_t unit) { return unit >= 0xDC00 && unit < 0xE000; }

// Reads the four digits at the start of `text`.
std::optional<char32_t> CodeUnit(std::string_view text) {
  if (text.size() < 4) return std::nullopt;
  std::uint16_t unit = 0;
  const char* const end = text.data() + 4;
  if (std::from_chars(text.data(), end, unit, 16).ptr != end) return std::nullopt;
  return unit;
}

// Passes over JSON, and checks it on the way.
class Scanner {
 public:
  explicit Scanner(std::string_view text) : text_(text) {}

  std::string_view Value() {
    SkipSpace();
    const std::size_t start = at_;
    std::vector<bool> in_object;  // One entry for each bracket that is open.
    do {
      if (Take('{')) {
        if (!Take('}')) {
          in_object.push_back(true);
          Key();
          continue;
        }
      } else if (Take('[')) {
        if (!Take(']')) {
          in_object.push_back(false);
          continue;
        }
      } else {
        Scalar();
      }
      // A value has ended. Close brackets until a comma calls for another.
      while (!in_object.empty() && !Take(',')) {
        if (!Take(in_object.back() ? '}' : ']'))
          Fail(in_object.back() ? "',' or '}'" : "',' or ']'");
        in_object.pop_back();
      }
      if (!in_object.empty() && in_object.back()) Key();
    } while (!in_object.empty());
    return text_.substr(start, at_ - start);
  }

  // Also takes the colon.
  std::string_view Key() {
    SkipSpace();
    const std::size_t start = at_;
    if (Peek() != '"') Fail("a key in double quotes");
    String();
    const std::string_view key = text_.substr(start, at_ - start);
    if (!Take(':')) Fail("':'");
    return key;
  }

  bool Take(char wanted) {
    SkipSpace();
    return TakeHere(wanted);
  }

  void End() {
    SkipSpace();
    if (at_ < text_.size()) Fail("the end of the text");
  }

 private:
  unsigned char Peek() const { return at_ < text_.size() ? text_[at_] : 0; }

  bool TakeHere(char wanted) {
    if (Peek() != wanted) return false;
    ++at_;
    return true;
  }

  void SkipSpace() {
    while (Peek() == ' ' || Peek() == '\n' || Peek() == '\r' || Peek() == '\t') ++at_;
  }

  void Scalar() {
    if (Peek() == '"') return String();
    if (TakeHere('-') || IsAtDigit()) return Number();
    for (const std::string_view word : {"true", "false", "null"}) {
      if (!text_.substr(at_).starts_with(word)) continue;
      at_ += word.size();
      return;
    }
    Fail("a value");
  }

  bool IsAtDigit() const { return Peek() >= '0' && Peek() <= '9'; }

  void Digits() {
    if (!IsAtDigit()) Fail("a digit");
    while (IsAtDigit()) ++at_;
  }

  void Number() {
    if (!TakeHere('0')) Digits();
    if (TakeHere('.')) Digits();
    if (!TakeHere('e') && !TakeHere('E')) return;
    if (!TakeHere('+')) TakeHere('-');
    Digits();
  }

  void String() {
    ++at_;
    for (unsigned char byte = Peek(); byte != '"'; byte = Peek()) {
      if (byte < ' ') Fail("a closing quote (in a string, write a line feed as \\n)");
      if (byte == '\\') {
        Escape();
      } else if (byte < 0x80) {
        ++at_;
      } else {
        std::string_view rest = text_.substr(at_);
        TakeCharacter(rest);
        const std::size_t length = text_.size() - at_ - rest.size();
        if (length == 1) Fail("UTF-8");
        at_ += length;
      }
    }
    ++at_;
  }

  void Escape() {
    ++at_;
    if (TakeHere('u')) {
      if (!CodeUnit(text_.substr(at_))) Fail("four hexadecimal digits");
      at_ += 4;
    } else {
      if (kEscapeLetters.find(static_cast<char>(Peek())) == std::string_view::npos) {
        Fail("an escape (write a backslash as \\\\)");
      }
      ++at_;
    }
  }

  [[noreturn]] void Fail(const std::string& expected) const {
    const std::string_view before = text_.substr(0, at_);
    const std::string_view line = before.substr(before.rfind('\n') + 1);
    throw std::invalid_argument("expected " + expected + " at line " +
                                std::to_string(std::ranges::count(before, '\n') + 1) + ", column " +
                                std::to_string(CountCharacters(line) + 1));
  }

  const std::string_view text_;
  std::size_t at_ = 0;
};

void CheckParts(std::size_t count) {
  if (count < RawJson::kMaxParts) return;
  throw std::invalid_argument("expected at most " + std::to_string(RawJson::kMaxParts) + " items");
}

// Removes what follows a \u from `text`: four digits, and a second \u if the two make a pair.
char32_t TakeUnicodeEscape(std::string_view& text) {
  const char32_t first = *CodeUnit(text);
  text.remove_prefix(4);
  if (!IsHighSurrogate(first) && !IsLowSurrogate(first)) return first;
  const char32_t second = text.starts_with("\\u") ? *CodeUnit(text.substr(2)) : 0;
  if (!IsHighSurrogate(first) || !IsLowSurrogate(second)) {
    throw std::invalid_argument("expected characters, got half of a surrogate pair");
  }
  text.remove_prefix(6);
  return 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
}

void AppendEscape(std::string& json, char byte) {
  if (const std::size_t index = kEscaped.find(byte); index != std::string_view::npos) {
    json += {'\\', kEscapeLetters[index]};
  } else {
    const auto code = static_cast<unsigned char>(byte);
    json += "\\u00" + Hexadecimal({&code, 1});
  }
}

}  // namespace

RawJson RawJson::Parse(std::string_view text) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) {
    throw std::invalid_argument("expected UTF-8, got UTF-16");
  }
  Scanner scanner(text);
  const RawJson value(scanner.Value());
  scanner.End();
  return value;
}

RawJson::Kind RawJson::kind() const {
  switch (text_.front()) {
    case 'n':
      return kNull;
    case 't':
    case 'f':
      return kBoolean;
    case '"':
      return kString;
    case '[':
      return kArray;
    case '{':
      return kObject;
    default:
      return kNumber;
  }
}

std::string_view RawJson::KindName() const {
  constexpr std::array<std::string_view, 6> kNames = {"null",     "a boolean", "a number",
                                                      "a string", "an array",  "an object"};
  return kNames[kind()];
}

std::string RawJson::String() const {
  std::string_view rest = text_.substr(1, text_.size() - 2);
  std::string result;
  for (std::size_t slash = rest.find('\\'); slash != std::string_view::npos;
       slash = rest.find('\\')) {
    result += rest.substr(0, slash);
    const char letter = rest[slash + 1];
    rest.remove_prefix(slash + 2);
    AppendUtf8(result,
               letter == 'u' ? TakeUnicodeEscape(rest) : kEscaped[kEscapeLetters.find(letter)]);
  }
  result += rest;
  return result;
}

JsonMembers RawJson::Members() const {
  JsonMembers members;
  for (Scanner scanner(text_.substr(1)); !scanner.Take('}'); scanner.Take(',')) {
    CheckParts(members.size());
    std::string key = RawJson(scanner.Key()).String();
    members.emplace_back(std::move(key), RawJson(scanner.Value()));
  }
  return members;
}

std::vector<RawJson> RawJson::Items() const {
  std::vector<RawJson> items;
  for (Scanner scanner(text_.substr(1)); !scanner.Take(']'); scanner.Take(',')) {
    CheckParts(items.size());
    items.push_back(RawJson(scanner.Value()));
  }
  return items;
}

std::optional<RawJson> FindMember(const JsonMembers& members, std::string_view key) {
  for (const auto& [name, value] : members) {
    if (name == key) return value;
  }
  return std::nullopt;
}

void AppendJsonString(std::string& json, std::string_view text) {
  const auto is_plain = [](unsigned char byte) {
    return byte >= ' ' && byte < 0x80 && byte != '"' && byte != '\\';
  };
  json += '"';
  while (!text.empty()) {
    const std::string_view plain(text.begin(), std::ranges::find_if_not(text, is_plain));
    json += plain;
    text.remove_prefix(plain.size());
    if (text.empty()) break;
    const char32_t character = TakeCharacter(text);
    if (character < 0x80) {
      AppendEscape(json, static_cast<char>(character));
    } else {
      AppendUtf8(json, character);
    }
  }
  json += '"';
}

std::string QuoteJson(std::string_view text) {
  std::string json;
  AppendJsonString(json, text);
  return json;
}

std::string JsonArray(const std::vector<std::string>& items) {
  std::string json = "[";
  for (const std::string& item : items) {
    if (json.size() > 1) json += ',';
    json += item;
  }
  json += ']';
  return json;
}

JsonObject& JsonObject::Add(std::string_view key, std::string_view json) {
  if (!members_.empty()) members_ += ',';
  AppendJsonString(members_, key);
  members_ += ':';
  members_ += json;
  return *this;
}

}  // namespace tarry::util
