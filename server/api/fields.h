// Fills a request of proto/tarry.proto from JSON, for the HTTP routes and the MCP tools. One list
// of fields gives both the parser and the JSON Schema, so the two cannot disagree.

#ifndef SERVER_API_FIELDS_H_
#define SERVER_API_FIELDS_H_

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "proto/tarry.pb.h"
#include "server/config/limits.h"
#include "util/raw_json.h"

namespace tarry::server {

using google::protobuf::Descriptor;
using google::protobuf::Message;

// Its type is that of the message's field. A Data is any JSON, which is passed on as it is written.
struct Field {
  std::string name;
  std::string description;
  bool required = false;
  std::string target = {};           // The message's field, if that has another name.
  const LimitKind* limit = nullptr;  // Or one of its `limits`, as a number or as text like "2s".
};
using Fields = std::vector<Field>;

// Says how the request's data is written, going in and coming out. The default is plain JSON.
Field DataFormatField();
// One for each limit, named after its flag: `timeout`, `printed_value` and so on.
Fields LimitFields();

// Each throws Refusal, which says what to fix. In an object, null stands for a field left out.
void ReadFields(const Fields& fields, const util::JsonMembers& members, Message& request);
// The same for the parameters of a URL, in which a string has no quotes.
void ReadParameters(const Fields& fields,
                    const std::vector<std::pair<std::string, std::string>>& parameters,
                    Message& request);

// For a field that many requests have, such as `session`. One that lacks it reads as empty, and is
// left unchanged.
std::string GetString(const Message& request, const std::string& field);
void SetString(Message& request, const std::string& field, std::string value);

// JSON Schemas, for one field and for the object.
util::JsonObject SchemaOf(const Field& field, const Descriptor& request);
util::JsonObject SchemaOf(const Fields& fields, const Descriptor& request);

}  // namespace tarry::server

#endif  // SERVER_API_FIELDS_H_
