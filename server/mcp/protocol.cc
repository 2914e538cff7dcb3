#include "server/mcp/protocol.h"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "server/mcp/tools.h"
#include "util/utf8.h"
#include "util/version.h"

namespace tarry::server::mcp {
namespace {

using util::FindMember;
using util::JsonMembers;
using util::JsonObject;
using util::QuoteJson;
using util::RawJson;

// Newest first. For a server that has only tools, the older ones differ in nothing that matters.
constexpr std::array<std::string_view, 5> kVersions = {kStatelessVersion, "2025-11-25",
                                                       "2025-06-18", "2025-03-26", "2024-11-05"};
constexpr std::string_view kVersionKey = "io.modelcontextprotocol/protocolVersion";
constexpr std::string_view kCapabilitiesKey = "io.modelcontextprotocol/clientCapabilities";
constexpr std::string_view kCapabilities = R"({"tools":{}})";
constexpr std::size_t kMostNameBytes = 256;

bool IsServed(std::string_view version) {
  return std::ranges::find(kVersions, version) != kVersions.end();
}

std::string VersionsJson() {
  std::vector<std::string> versions;
  versions.reserve(kVersions.size());
  for (const std::string_view version : kVersions) versions.push_back(QuoteJson(version));
  return util::JsonArray(versions);
}

JsonObject ServerInfo() {
  return JsonObject()
      .AddString("name", "tarry")
      .AddString("title", "Tarry")
      .AddString("version", util::kVersion);
}

// A method, a version or a tool. Empty if it is missing, or is not text. It is cut short, since
// errors repeat it.
std::string NameIn(const JsonMembers& members, std::string_view key) {
  const std::optional<RawJson> value = FindMember(members, key);
  if (!value || value->kind() != RawJson::kString) return "";
  try {
    return std::string(util::TruncateUtf8(value->String(), kMostNameBytes));
  } catch (const std::invalid_argument&) {
    return "";
  }
}

std::optional<std::string> IdIn(const JsonMembers& members, std::string_view key) {
  const std::optional<RawJson> id = FindMember(members, key);
  if (!id || (id->kind() != RawJson::kString && id->kind() != RawJson::kNumber)) {
    return std::nullopt;
  }
  return std::string(id->text());
}

// Nothing that can be listed changes while the server runs, or differs between callers.
JsonObject& MarkCacheable(const Request& request, JsonObject& result) {
  if (request.is_stateless()) result.Add("ttlMs", "3600000").AddString("cacheScope", "public");
  return result;
}

JsonObject Initialize(const Request& request) {
  const std::string wanted = NameIn(request.params, "protocolVersion");
  if (wanted.empty()) throw Error{kInvalidParams, "initialize needs a protocolVersion"};
  const bool agreed = IsServed(wanted) && wanted != kStatelessVersion;
  return JsonObject()
      .AddString("protocolVersion", agreed ? wanted : kVersions[1])
      .Add("capabilities", kCapabilities)
      .Add("serverInfo", ServerInfo())
      .AddString("instructions", kInstructions);
}

}  // namespace

void CheckVersion(std::string_view version) {
  if (IsServed(version)) return;
  throw Error{kUnsupportedVersion, "unsupported protocol version",
              JsonObject().Add("supported", VersionsJson()).AddString("requested", version).Text()};
}

Error MissingMetadata() {
  return {kInvalidParams, "params._meta needs " + std::string(kVersionKey) + " and " +
                              std::string(kCapabilitiesKey)};
}

void Request::Read(std::string_view text) try {
  const RawJson json = RawJson::Parse(text);
  if (json.kind() != RawJson::kObject) {
    throw Error{kInvalidRequest, "a message must be one JSON object: batches are not served"};
  }
  const JsonMembers members = json.Members();
  id = IdIn(members, "id").value_or("");
  method = NameIn(members, "method");
  if (NameIn(members, "jsonrpc") != "2.0" || method.empty()) {
    throw Error{kInvalidRequest, R"(a message needs "jsonrpc": "2.0" and a method)"};
  }
  if (id.empty() && FindMember(members, "id")) {
    throw Error{kInvalidRequest, "an id must be a string or an integer"};
  }
  const std::optional<RawJson> given = FindMember(members, "params");
  if (!given || given->kind() == RawJson::kNull) return;
  if (given->kind() != RawJson::kObject) throw Error{kInvalidRequest, "params must be an object"};
  params = given->Members();
  const std::optional<RawJson> meta = FindMember(params, "_meta");
  if (is_notification() || !meta || meta->kind() != RawJson::kObject) return;
  const JsonMembers metadata = meta->Members();
  version = NameIn(metadata, kVersionKey);
  // Of a version that is not served, nothing more is known.
  if (IsServed(version) && !FindMember(metadata, kCapabilitiesKey)) throw MissingMetadata();
} catch (const std::invalid_argument& error) {
  throw Error{kParseError, std::string("the message is not valid JSON: ") + error.what()};
}

std::string Request::ToolName() const {
  std::string name = NameIn(params, "name");
  if (name.empty()) throw Error{kInvalidParams, "tools/call needs the name of a tool"};
  return name;
}

std::optional<std::string> Request::CancelledId() const {
  return method == "notifications/cancelled" ? IdIn(params, "requestId") : std::nullopt;
}

std::string Request::Response(JsonObject result) const {
  if (is_stateless()) {
    result.AddString("resultType", "complete");
    result.Add("_meta", JsonObject().Add("io.modelcontextprotocol/serverInfo", ServerInfo()));
  }
  return JsonObject().AddString("jsonrpc", "2.0").Add("id", id).Add("result", result).Text();
}

std::string Request::ErrorResponse(const Error& error) const {
  JsonObject details;
  details.Add("code", std::to_string(error.code)).AddString("message", error.message);
  if (!error.data.empty()) details.Add("data", error.data);
  JsonObject response;
  response.AddString("jsonrpc", "2.0");
  if (!id.empty()) response.Add("id", id);
  return response.Add("error", details).Text();
}

std::string Answer(const Request& request) {
  if (request.is_stateless()) CheckVersion(request.version);
  JsonObject result;
  if (request.method == "tools/list") {
    return request.Response(MarkCacheable(request, result.Add("tools", DescribeTools())));
  }
  if (request.method == "server/discover") {
    if (!request.is_stateless()) throw MissingMetadata();
    result.Add("supportedVersions", VersionsJson()).Add("capabilities", kCapabilities);
    return request.Response(
        MarkCacheable(request, result.AddString("instructions", kInstructions)));
  }
  if (!request.is_stateless()) {
    if (request.method == "initialize") return request.Response(Initialize(request));
    if (request.method == "ping") return request.Response(result);
  }
  throw Error{kMethodNotFound, "there is no method " + request.method};
}

}  // namespace tarry::server::mcp
