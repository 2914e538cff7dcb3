#include "server/nrepl/bencode.h"

#include <charconv>

#include "util/text.h"

namespace tarry::server::nrepl {
namespace {

constexpr std::size_t kMostDepth = 32;
constexpr std::size_t kMostFields = 256;
constexpr std::size_t kLongestNumber = 20;

std::string_view Content(std::string_view encoded) { return encoded.substr(encoded.find(':') + 1); }

std::optional<std::int64_t> ParseInteger(std::string_view text) {
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

bool IsDigit(char byte) { return byte >= '0' && byte <= '9'; }

}  // namespace

Encoded Text(std::string_view text) {
  const std::string valid = util::ToValidUtf8(text);
  return {std::to_string(valid.size()) + ':' + valid};
}

Encoded Integer(std::int64_t number) { return {'i' + std::to_string(number) + 'e'}; }

Encoded List(const std::vector<Encoded>& elements) {
  std::string bytes = "l";
  for (const Encoded& element : elements) bytes += element.bytes;
  return {bytes + 'e'};
}

Encoded Dictionary(const Message& fields) {
  std::string bytes = "d";
  for (const auto& [key, value] : fields) bytes.append(Text(key).bytes).append(value.bytes);
  return {bytes + 'e'};
}

std::optional<std::string_view> TextOf(const Message& message, std::string_view key) {
  const auto field = message.find(key);
  if (field == message.end() || !IsDigit(field->second.bytes.front())) return std::nullopt;
  return Content(field->second.bytes);
}

std::optional<std::int64_t> IntegerOf(const Message& message, std::string_view key) {
  const auto field = message.find(key);
  if (field == message.end() || !field->second.bytes.starts_with('i')) return std::nullopt;
  const std::string_view bytes = field->second.bytes;
  return ParseInteger(bytes.substr(1, bytes.size() - 2));
}

std::optional<Message> MessageReader::Next(std::size_t most_bytes) {
  do {
    if (!ReadToken(most_bytes)) return std::nullopt;
  } while (!open_.empty());
  Message message;
  for (std::size_t i = 0, start = 1; i < ends_.size(); start = ends_[i + 1], i += 2) {
    const std::string key(Content(std::string_view(buffer_).substr(start, ends_[i] - start)));
    message[key] = {buffer_.substr(ends_[i], ends_[i + 1] - ends_[i])};
  }
  buffer_ = buffer_.substr(next_);
  buffer_.shrink_to_fit();
  next_ = 0;
  ends_.clear();
  return message;
}

bool MessageReader::ReadToken(std::size_t most_bytes) {
  if (next_ == buffer_.size()) return false;
  const char first = buffer_[next_];
  if (open_.empty() && first != 'd') throw Malformed("a message must be a dictionary");
  const bool is_key = !open_.empty() && open_.back() == Expected::kKey;
  if (is_key && first != 'e' && !IsDigit(first)) throw Malformed("a key must be a string");

  std::size_t end = next_ + (IsDigit(first) ? 0 : 1);
  if (IsDigit(first) || first == 'i') {
    const std::optional<std::int64_t> number = ReadNumber(end, first == 'i' ? 'e' : ':');
    if (!number) return false;
    if (first != 'i') end += *number;
  }
  if (end > most_bytes) {
    throw Malformed("a message passed the limit of " + std::to_string(most_bytes) + " bytes");
  }
  if (end > buffer_.size()) return false;
  next_ = end;

  if (first == 'd' || first == 'l') {
    if (open_.size() == kMostDepth) throw Malformed("a message is nested too deeply");
    open_.push_back(first == 'd' ? Expected::kKey : Expected::kElement);
    return true;
  }
  if (first == 'e') {
    if (open_.back() == Expected::kValue) throw Malformed("a key has no value");
    open_.pop_back();
  } else if (first != 'i' && !IsDigit(first)) {
    throw Malformed("this is not bencode");
  }
  if (!open_.empty()) EndValue();
  return true;
}

// Moves `at` past `end`.
std::optional<std::int64_t> MessageReader::ReadNumber(std::size_t& at, char end) const {
  const std::string_view text = std::string_view(buffer_).substr(at, kLongestNumber + 1);
  const std::size_t length = text.find_first_not_of("-0123456789");
  if (length == std::string_view::npos && text.size() <= kLongestNumber) return std::nullopt;
  const std::optional<std::int64_t> number = ParseInteger(text.substr(0, length));
  if (length == std::string_view::npos || text[length] != end || !number) {
    throw Malformed("a number is malformed");
  }
  at += length + 1;
  return number;
}

void MessageReader::EndValue() {
  Expected& expected = open_.back();
  if (expected != Expected::kElement) {
    expected = expected == Expected::kKey ? Expected::kValue : Expected::kKey;
  }
  if (open_.size() > 1) return;
  if (ends_.size() == 2 * kMostFields) throw Malformed("a message has too many fields");
  ends_.push_back(next_);
}

}  // namespace tarry::server::nrepl
