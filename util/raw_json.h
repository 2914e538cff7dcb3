// JSON that is passed on as text. A request's envelope is taken apart one level at a time, while
// the user's data inside it stays exactly as it was written: no integer is rounded, 1.0 stays 1.0,
// and keys keep their order. Nothing here recurses, so any depth is safe.

#ifndef UTIL_RAW_JSON_H_
#define UTIL_RAW_JSON_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace tarry::util {

class RawJson;
using JsonMembers = std::vector<std::pair<std::string, RawJson>>;

// A view of one valid JSON value. The text outlives it. Errors are std::invalid_argument.
class RawJson {
 public:
  enum Kind : std::uint8_t { kNull, kBoolean, kNumber, kString, kArray, kObject };

  // The most members or items that one level is taken apart into.
  static constexpr std::size_t kMaxParts = 1 << 16;

  // Checks all of `text` against RFC 8259. An error gives the line and the column.
  static RawJson Parse(std::string_view text);

  Kind kind() const;
  std::string_view text() const { return text_; }
  // "a string", "an array" and so on, for messages.
  std::string_view KindName() const;

  // Each of these is for one kind only.
  std::string String() const;
  JsonMembers Members() const;
  std::vector<RawJson> Items() const;

 private:
  explicit RawJson(std::string_view text) : text_(text) {}

  std::string_view text_;
};

std::optional<RawJson> FindMember(const JsonMembers& members, std::string_view key);

// A JSON string, with U+FFFD for each byte that is not part of a character.
std::string QuoteJson(std::string_view text);
void AppendJsonString(std::string& json, std::string_view text);
// An array of values that are JSON already.
std::string JsonArray(const std::vector<std::string>& items);

// Writes an object, on one line.
class JsonObject {
 public:
  JsonObject& Add(std::string_view key, std::string_view json);
  JsonObject& Add(std::string_view key, const JsonObject& object) {
    return Add(key, object.Text());
  }
  JsonObject& AddString(std::string_view key, std::string_view text) {
    return Add(key, QuoteJson(text));
  }
  std::string Text() const { return '{' + members_ + '}'; }

 private:
  std::string members_;
};

}  // namespace tarry::util

#endif  // UTIL_RAW_JSON_H_
