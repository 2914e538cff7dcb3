#include "cli/common/json.h"

#include <iomanip>
#include <nlohmann/json.hpp>
#include <sstream>
#include <stdexcept>

#include "cli/common/format.h"
#include "interpreter/runtime/text_decoder.h"
#include "util/files.h"
#include "util/utf8.h"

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

// Empty if there is no fault of syntax. A number that is too large for this parser is none.
std::string SyntaxFault(const std::string& text) {
  constexpr std::size_t kFaultBytes = 200;
  if (Json::accept(text)) return "";
  try {
    const Json unused = Json::parse(text);
  } catch (const Json::parse_error& error) {
    std::string_view fault = error.what();
    fault.remove_prefix(fault.find("] ") + 2);  // The name of the exception.
    return std::string(util::TruncateUtf8(fault, kFaultBytes));
  } catch (const Json::out_of_range&) {
    // The engine reads integers of any size, and reports any fault that comes later.
  }
  return "";
}

}  // namespace

std::string MessageToText(const Message& message) {
  std::ostringstream out;
  PrintFields(out, Json::parse(MessageToJson(message)), "");
  return out.str();
}

std::string ReadJsonArgument(const std::string& argument) {
  const bool is_file = argument.starts_with('@');
  const std::string saved = is_file ? util::ReadFile(argument.substr(1)) : argument;
  std::string_view bytes = saved;
  std::string text;
  const runtime::TextDecoder decoder(bytes);
  decoder.Decode(bytes, /*is_last=*/true, text);
  const std::string fault = SyntaxFault(text);
  if (fault.empty()) return text;
  if (is_file) throw std::invalid_argument(argument.substr(1) + " is not JSON: " + fault);
  if (text.find_first_of("\"[{") != std::string::npos) {
    throw std::invalid_argument("not JSON: " + fault);
  }
  throw std::invalid_argument("not JSON. A string needs quotes that the shell keeps: '\"" + text +
                              "\"'");
}

}  // namespace tarry::cli
