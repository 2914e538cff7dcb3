#include "cli/common/json.h"

#include <iomanip>
#include <nlohmann/json.hpp>
#include <sstream>

#include "cli/common/format.h"

namespace tarry::cli {
namespace {

using google::protobuf::Message;
using Json = nlohmann::ordered_json;

void PrintFields(std::ostream& out, const Json& object, const std::string& indent) {
  constexpr int kValueColumn = 24;
  for (const auto& [key, value] : object.items()) {
    if (value.is_object()) {
      out << indent << key << '\n';
      PrintFields(out, value, indent + "  ");
      continue;
    }
    if (value.is_null() || value.is_array() || value == "") continue;
    out << std::left << std::setw(kValueColumn) << indent + key;
    if (key.ends_with("_bytes")) {
      out << FormatSize(value.get<std::uint64_t>());
    } else if (value.is_number_float()) {
      out << std::fixed << std::setprecision(4) << value.get<double>();
    } else {
      out << (value.is_string() ? value.get<std::string>() : value.dump());
    }
    out << '\n';
  }
}

}  // namespace

std::string MessageToText(const Message& message) {
  std::ostringstream out;
  PrintFields(out, Json::parse(MessageToJson(message)), "");
  return out.str();
}

}  // namespace tarry::cli
