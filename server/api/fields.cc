#include "server/api/fields.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <deque>
#include <limits>
#include <stdexcept>

#include "server/config/limits_message.h"
#include "server/sessions/refusal.h"
#include "util/text.h"
#include "util/utf8.h"

namespace tarry::server {
namespace {

using google::protobuf::FieldDescriptor;
using util::JsonObject;
using util::QuoteJson;
using util::RawJson;

constexpr const char* kDataFormat = "data_format";

// What a field holds, as JSON sees it.
enum class Type : std::uint8_t {
  kText,
  kBoolean,
  kCount,
  kLimit,
  kFormat,
  kData,
  kDataArray,
  kDataObject,
};

const FieldDescriptor* TargetOf(const Field& field, const Descriptor& request) {
  return request.FindFieldByName(field.target.empty() ? field.name : field.target);
}

Type TypeOf(const Field& field, const Descriptor& request) {
  if (field.limit != nullptr) return Type::kLimit;
  if (field.name == kDataFormat) return Type::kFormat;
  const FieldDescriptor& target = *TargetOf(field, request);
  if (target.is_map()) return Type::kDataObject;
  if (target.is_repeated()) return Type::kDataArray;
  switch (target.cpp_type()) {
    case FieldDescriptor::CPPTYPE_STRING:
      return Type::kText;
    case FieldDescriptor::CPPTYPE_BOOL:
      return Type::kBoolean;
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return Type::kData;
    default:
      return Type::kCount;
  }
}

// A client's text, short enough for a message.
std::string Excerpt(std::string_view text) {
  const std::string_view start = util::TruncateUtf8(text, 60);
  return util::ToValidUtf8(start) + (start.size() < text.size() ? "..." : "");
}

[[noreturn]] void Expected(const std::string& wanted, RawJson value) {
  throw std::invalid_argument("expected " + wanted + ", got " + Excerpt(value.text()));
}

RawJson Require(RawJson value, RawJson::Kind kind, const char* wanted) {
  if (value.kind() != kind) Expected(wanted, value);
  return value;
}

double NumberOf(RawJson value) {
  const std::string_view text = value.text();
  double number = -1;  // Stays so for one that is out of range, or no number at all.
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

std::uint64_t CountOf(RawJson value, std::uint64_t most) {
  const double number = NumberOf(value);
  if (number < 0 || number != std::floor(number) || number > static_cast<double>(most)) {
    Expected("a whole number from 0 to " + std::to_string(most), value);
  }
  return static_cast<std::uint64_t>(number);
}

std::uint64_t QuantityOf(RawJson value, util::Unit unit) {
  if (value.kind() == RawJson::kString) return util::ParseQuantity(Excerpt(value.String()), unit);
  if (unit != util::Unit::kMicroseconds) return CountOf(value, util::kUnlimited);
  const double seconds = NumberOf(value);
  if (seconds < 0) Expected("a number of seconds, or a time such as \"500ms\"", value);
  return static_cast<std::uint64_t>(std::min<double>(std::ceil(seconds * 1e6), util::kUnlimited));
}

bool IsTagged(RawJson format) {
  const std::string name = format.kind() == RawJson::kString ? format.String() : "";
  if (name != "json" && name != "tagged_json") Expected(R"("json" or "tagged_json")", format);
  return name == "tagged_json";
}

// Sets the fields of one request. Its errors are std::invalid_argument.
class FieldWriter {
 public:
  explicit FieldWriter(Message& request)
      : request_(request), type_(*request.GetDescriptor()), writer_(*request.GetReflection()) {}

  void Set(const Field& field, RawJson value) {
    const Type type = TypeOf(field, type_);
    if (value.kind() == RawJson::kNull && type != Type::kData && !field.required) return;
    const FieldDescriptor* const target = TargetOf(field, type_);
    switch (type) {
      case Type::kText:
        return writer_.SetString(&request_, target,
                                 Require(value, RawJson::kString, "a string").String());
      case Type::kBoolean:
        return writer_.SetBool(&request_, target,
                               Require(value, RawJson::kBoolean, "true or false").text() == "true");
      case Type::kCount:
        if (target->cpp_type() == FieldDescriptor::CPPTYPE_UINT64) {
          return writer_.SetUInt64(&request_, target, CountOf(value, util::kUnlimited));
        }
        return writer_.SetUInt32(&request_, target,
                                 CountOf(value, std::numeric_limits<std::uint32_t>::max()));
      case Type::kLimit:
        limits_.*field.limit->field = QuantityOf(value, field.limit->unit);
        return;
      case Type::kFormat:
        tagged_ = IsTagged(value);
        return;
      case Type::kData:
        return AddData(*writer_.MutableMessage(&request_, target), value);
      case Type::kDataArray:
        for (const RawJson item : Require(value, RawJson::kArray, "an array").Items()) {
          AddData(*writer_.AddMessage(&request_, target), item);
        }
        return;
      case Type::kDataObject:
        // Only an EvaluateRequest has a map.
        auto& bindings = *static_cast<v1::EvaluateRequest&>(request_).mutable_bindings();
        for (const auto& [name, item] : Require(value, RawJson::kObject, "an object").Members()) {
          AddData(bindings[name], item);
        }
    }
  }

  // Data is written last, since `data_format` may come after it.
  void Finish() {
    for (const auto& [data, value] : data_) {
      *(tagged_ ? data->mutable_tagged_json() : data->mutable_json()) = value.text();
    }
    if (const FieldDescriptor* format = type_.FindFieldByName(kDataFormat)) {
      writer_.SetEnumValue(&request_, format,
                           tagged_ ? v1::Data::FORMAT_TAGGED_JSON : v1::Data::FORMAT_JSON);
    }
    if (const FieldDescriptor* limits = type_.FindFieldByName("limits")) {
      ToMessage(limits_, static_cast<v1::Limits&>(*writer_.MutableMessage(&request_, limits)));
    }
  }

 private:
  void AddData(Message& data, RawJson value) {
    data_.emplace_back(&static_cast<v1::Data&>(data), value);
  }

  Message& request_;
  const Descriptor& type_;
  const google::protobuf::Reflection& writer_;
  std::vector<std::pair<v1::Data*, RawJson>> data_;
  RequestLimits limits_;
  bool tagged_ = false;
};

const Field& FindField(const Fields& fields, const std::string& name) {
  const auto found = std::ranges::find(fields, name, &Field::name);
  if (found != fields.end()) return *found;
  std::string known;
  for (const Field& field : fields) known += (known.empty() ? "" : ", ") + field.name;
  throw Refusal{Refusal::kInvalid,
                "unknown field " + QuoteJson(Excerpt(name)) +
                    (known.empty() ? ": there are none here" : ": the fields are " + known)};
}

}  // namespace

Field DataFormatField() {
  return {kDataFormat,
          "How data is written, in and out. Tagged JSON also carries bytes, ratios "
          "and functions. The default is json."};
}

Fields LimitFields() {
  Fields fields;
  for (const LimitKind& kind : kLimitKinds) {
    std::string name(kind.flag);
    std::ranges::replace(name, '-', '_');
    std::string description(kind.description);
    if (kind.unit == util::Unit::kMicroseconds) description += R"(: seconds, or text like "500ms")";
    if (kind.unit == util::Unit::kBytes) description += R"(: bytes, or text like "64M")";
    fields.push_back({.name = name, .description = description + '.', .limit = &kind});
  }
  return fields;
}

void ReadFields(const Fields& fields, const util::JsonMembers& members, Message& request) {
  FieldWriter writer(request);
  std::vector<const Field*> seen;
  for (const auto& [name, value] : members) {
    const Field& field = FindField(fields, name);
    try {
      if (std::ranges::count(seen, &field) > 0) throw std::invalid_argument("it is given twice");
      seen.push_back(&field);
      writer.Set(field, value);
    } catch (const std::invalid_argument& error) {
      throw Refusal{Refusal::kInvalid, "field " + QuoteJson(name) + ": " + error.what()};
    }
  }
  for (const Field& field : fields) {
    if (!field.required || std::ranges::count(seen, &field) > 0) continue;
    throw Refusal{Refusal::kInvalid,
                  "field " + QuoteJson(field.name) + " is missing. " + field.description};
  }
  writer.Finish();
}

void ReadParameters(const Fields& fields,
                    const std::vector<std::pair<std::string, std::string>>& parameters,
                    Message& request) {
  std::deque<std::string> texts;  // The members are views of these.
  util::JsonMembers members;
  for (const auto& [name, text] : parameters) {
    const bool is_number = !text.empty() && std::ranges::all_of(text, [](char letter) {
      return letter >= '0' && letter <= '9';
    }) && (text == "0" || text[0] != '0');
    const bool is_bare = TypeOf(FindField(fields, name), *request.GetDescriptor()) != Type::kText &&
                         (is_number || text == "true" || text == "false");
    members.emplace_back(name,
                         RawJson::Parse(texts.emplace_back(is_bare ? text : QuoteJson(text))));
  }
  ReadFields(fields, members, request);
}

std::string GetString(const Message& request, const std::string& field) {
  const FieldDescriptor* const found = request.GetDescriptor()->FindFieldByName(field);
  return found == nullptr ? "" : request.GetReflection()->GetString(request, found);
}

void SetString(Message& request, const std::string& field, std::string value) {
  const FieldDescriptor* const found = request.GetDescriptor()->FindFieldByName(field);
  if (found != nullptr) request.GetReflection()->SetString(&request, found, std::move(value));
}

JsonObject SchemaOf(const Field& field, const Descriptor& request) {
  JsonObject schema;
  switch (TypeOf(field, request)) {
    case Type::kText:
      schema.AddString("type", "string");
      break;
    case Type::kBoolean:
      schema.AddString("type", "boolean");
      break;
    case Type::kCount:
      schema.AddString("type", "integer").Add("minimum", "0");
      break;
    case Type::kLimit:
      schema.Add("anyOf", R"([{"type":"number","minimum":0},{"type":"string"}])");
      break;
    case Type::kFormat:
      schema.AddString("type", "string").Add("enum", R"(["json","tagged_json"])");
      break;
    case Type::kData:
      break;
    case Type::kDataArray:
      schema.AddString("type", "array").Add("items", "{}");
      break;
    case Type::kDataObject:
      schema.AddString("type", "object").Add("additionalProperties", "true");
  }
  schema.AddString("description", field.description);
  return schema;
}

JsonObject SchemaOf(const Fields& fields, const Descriptor& request) {
  JsonObject properties;
  std::vector<std::string> required;
  for (const Field& field : fields) {
    properties.Add(field.name, SchemaOf(field, request));
    if (field.required) required.push_back(QuoteJson(field.name));
  }
  JsonObject schema;
  schema.AddString("type", "object").Add("properties", properties);
  if (!required.empty()) schema.Add("required", util::JsonArray(required));
  schema.Add("additionalProperties", "false");
  return schema;
}

}  // namespace tarry::server
