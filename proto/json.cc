// The text is written directly. A JSON library would have to parse data in order to hold it, and
// would round its large integers.

#include "proto/json.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <utility>

#include "util/raw_json.h"

namespace tarry::proto {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using util::AppendJsonString;

// STATUS_OUT_OF_MEMORY becomes out_of_memory.
std::string ShortName(const std::string& enumerator) {
  std::string name = enumerator.substr(enumerator.find('_') + 1);
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
  return name;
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
        AppendJsonString(json, ShortName(reader.GetRepeatedEnum(message, field, index)->name()));
        break;
      case FieldDescriptor::CPPTYPE_UINT32:
        json += std::to_string(reader.GetRepeatedUInt32(message, field, index));
        break;
      case FieldDescriptor::CPPTYPE_UINT64:
        json += std::to_string(reader.GetRepeatedUInt64(message, field, index));
        break;
      default:
        AppendJsonString(json, reader.GetRepeatedString(message, field, index));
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
      return AppendJsonString(json, ShortName(reader.GetEnum(message, field)->name()));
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
      AppendJsonString(json, reader.GetString(message, field));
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
  AppendJsonString(AppendKey(json += '{', "message"), error.message());
  AppendJsonString(AppendKey(json, "file"), error.location().file());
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
  AppendJsonString(AppendKey(json, "status"), StatusName(outcome.status()));
  AppendArray(AppendKey(json, "values"), outcome.values(), AppendJsonString);
  AppendArray(AppendKey(json, "data"), outcome.data(),
              [](std::string& text, const std::string& value) { text += value; });
  AppendJsonString(AppendKey(json, "stdout"), output);
  AppendJsonString(AppendKey(json, "stderr"), error_output);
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

std::string StateName(v1::SessionInfo::State state) {
  return ShortName(v1::SessionInfo::State_Name(state));
}

std::string StatusName(v1::Outcome::Status status) {
  return ShortName(v1::Outcome::Status_Name(status));
}

}  // namespace tarry::proto
