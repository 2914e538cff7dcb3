// The text is written directly. A JSON library would have to parse data in order to hold it, and
// would round its large integers.

#include "proto/json.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <utility>

#include "util/utf8.h"

namespace tarry::proto {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// STATUS_OUT_OF_MEMORY becomes out_of_memory.
std::string ShortName(const std::string& enumerator) {
  std::string name = enumerator.substr(enumerator.find('_') + 1);
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
  return name;
}

void AppendEscape(std::string& json, char byte) {
  constexpr std::string_view kSpecial = "\"\\\b\f\n\r\t";
  constexpr std::string_view kLetters = "\"\\bfnrt";
  constexpr std::string_view kDigits = "0123456789abcdef";
  if (const std::size_t index = kSpecial.find(byte); index != std::string_view::npos) {
    json += {'\\', kLetters[index]};
  } else {
    json += {'\\', 'u', '0', '0', kDigits[byte >> 4], kDigits[byte & 0xF]};
  }
}

void AppendString(std::string& json, std::string_view text) {
  const auto is_plain = [](unsigned char byte) {
    return byte >= ' ' && byte < 0x80 && byte != '"' && byte != '\\';
  };
  json += '"';
  while (!text.empty()) {
    const std::string_view plain(text.begin(), std::ranges::find_if_not(text, is_plain));
    json += plain;
    text.remove_prefix(plain.size());
    if (text.empty()) break;
    const char32_t character = util::TakeCharacter(text);
    if (character < 0x80) {
      AppendEscape(json, static_cast<char>(character));
    } else {
      util::AppendUtf8(json, character);
    }
  }
  json += '"';
}

// It has a point or an exponent, so that a reader sees a float.
void AppendDouble(std::string& json, double number) {
  if (!std::isfinite(number)) {
    json += "null";
    return;
  }
  std::array<char, 32> buffer{};
  const std::string_view text(
      buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), number).ptr);
  json += text;
  if (text.find_first_of(".e") == std::string_view::npos) json += ".0";
}

// Starts a member of the object that is open. The key needs no escapes.
std::string& AppendKey(std::string& json, std::string_view key) {
  json += json.ends_with('{') ? "\"" : ",\"";
  return json.append(key).append("\":");
}

template <typename Items, typename Append>
void AppendArray(std::string& json, const Items& items, const Append& append) {
  json += '[';
  bool first = true;
  for (const auto& item : items) {
    if (!std::exchange(first, false)) json += ',';
    append(json, item);
  }
  json += ']';
}

void AppendMessage(std::string& json, const Message& message);

// These two cover the kinds of field that the service's responses have.
void AppendRepeated(std::string& json, const Message& message, const FieldDescriptor* field) {
  const google::protobuf::Reflection& reader = *message.GetReflection();
  json += '[';
  for (int index = 0; index < reader.FieldSize(message, field); ++index) {
    if (index > 0) json += ',';
    switch (field->cpp_type()) {
      case FieldDescriptor::CPPTYPE_MESSAGE:
        AppendMessage(json, reader.GetRepeatedMessage(message, field, index));
        break;
      case FieldDescriptor::CPPTYPE_ENUM:
        AppendString(json, ShortName(reader.GetRepeatedEnum(message, field, index)->name()));
        break;
      case FieldDescriptor::CPPTYPE_UINT32:
        json += std::to_string(reader.GetRepeatedUInt32(message, field, index));
        break;
      case FieldDescriptor::CPPTYPE_UINT64:
        json += std::to_string(reader.GetRepeatedUInt64(message, field, index));
        break;
      default:
        AppendString(json, reader.GetRepeatedString(message, field, index));
    }
  }
  json += ']';
}

void AppendSingle(std::string& json, const Message& message, const FieldDescriptor* field) {
  const google::protobuf::Reflection& reader = *message.GetReflection();
  if (field->has_presence() && !reader.HasField(message, field)) {
    json += "null";
    return;
  }
  switch (field->cpp_type()) {
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return AppendMessage(json, reader.GetMessage(message, field));
    case FieldDescriptor::CPPTYPE_ENUM:
      return AppendString(json, ShortName(reader.GetEnum(message, field)->name()));
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return AppendDouble(json, reader.GetDouble(message, field));
    case FieldDescriptor::CPPTYPE_BOOL:
      json += reader.GetBool(message, field) ? "true" : "false";
      break;
    case FieldDescriptor::CPPTYPE_INT32:
      json += std::to_string(reader.GetInt32(message, field));
      break;
    case FieldDescriptor::CPPTYPE_UINT32:
      json += std::to_string(reader.GetUInt32(message, field));
      break;
    case FieldDescriptor::CPPTYPE_UINT64:
      json += std::to_string(reader.GetUInt64(message, field));
      break;
    default:
      AppendString(json, reader.GetString(message, field));
  }
}

void AppendFields(std::string& json, const Message& message) {
  const google::protobuf::Descriptor& type = *message.GetDescriptor();
  for (int index = 0; index < type.field_count(); ++index) {
    const FieldDescriptor* field = type.field(index);
    AppendKey(json, field->name());
    (field->is_repeated() ? AppendRepeated : AppendSingle)(json, message, field);
  }
}

void AppendMessage(std::string& json, const Message& message) {
  AppendFields(json += '{', message);
  json += '}';
}

void AppendError(std::string& json, const v1::Error& error) {
  AppendString(AppendKey(json += '{', "message"), error.message());
  AppendString(AppendKey(json, "file"), error.location().file());
  AppendKey(json, "line") += std::to_string(error.location().line());
  AppendKey(json, "column") += std::to_string(error.location().column());
  AppendArray(AppendKey(json, "backtrace"), error.backtrace(), AppendMessage);
  json += '}';
}

}  // namespace

std::string OutcomeToJson(const v1::Outcome& outcome, std::string_view output,
                          std::string_view error_output) {
  constexpr std::size_t kFixedBytes = 1024;
  std::string json = "{";
  json.reserve(kFixedBytes + outcome.ByteSizeLong() + output.size() + error_output.size());
  AppendString(AppendKey(json, "status"), StatusName(outcome.status()));
  AppendArray(AppendKey(json, "values"), outcome.values(), AppendString);
  AppendArray(AppendKey(json, "data"), outcome.data(),
              [](std::string& text, const std::string& value) { text += value; });
  AppendString(AppendKey(json, "stdout"), output);
  AppendString(AppendKey(json, "stderr"), error_output);
  AppendKey(json, "error");
  if (outcome.has_error()) {
    AppendError(json, outcome.error());
  } else {
    json += "null";
  }
  AppendFields(AppendKey(json, "stats") += '{', outcome.memory());
  AppendDouble(AppendKey(json, "run_seconds"), outcome.run_seconds());
  json += '}';
  AppendKey(json, "number") += std::to_string(outcome.number());
  AppendKey(json, "oldest_undoable") += std::to_string(outcome.oldest_undoable());
  if (outcome.has_rollback()) AppendMessage(AppendKey(json, "rollback"), outcome.rollback());
  if (outcome.has_exit_code()) AppendKey(json, "exit_code") += std::to_string(outcome.exit_code());
  json += '}';
  return json;
}

std::string MessageToJson(const Message& message) {
  std::string json;
  AppendMessage(json, message);
  return json;
}

std::string QuoteJson(std::string_view text) {
  std::string json;
  AppendString(json, text);
  return json;
}

std::string StateName(v1::SessionInfo::State state) {
  return ShortName(v1::SessionInfo::State_Name(state));
}

std::string StatusName(v1::Outcome::Status status) {
  return ShortName(v1::Outcome::Status_Name(status));
}

}  // namespace tarry::proto
