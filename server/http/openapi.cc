// DescribeRoutes. Requests are described by the routes' fields, and responses by their messages.

#include <map>

#include "server/http/exchange.h"
#include "server/http/routes.h"
#include "server/http/syntax.h"
#include "util/version.h"

namespace tarry::server::http {
namespace {

using google::protobuf::FieldDescriptor;
using util::JsonArray;
using util::JsonObject;
using util::QuoteJson;

JsonObject OfType(std::string_view type) { return JsonObject().AddString("type", type); }
JsonObject ArrayOf(const JsonObject& items) { return OfType("array").Add("items", items); }
JsonObject ObjectOf(const JsonObject& properties) {
  return OfType("object").Add("properties", properties);
}
JsonObject OrNull(const JsonObject& schema) {
  return JsonObject().Add("anyOf", JsonArray({schema.Text(), OfType("null").Text()}));
}
JsonObject Reference(const std::string& name) {
  return JsonObject().AddString("$ref", "#/components/schemas/" + name);
}
JsonObject Content(std::string_view type, const JsonObject& schema) {
  return JsonObject().Add(type, JsonObject().Add("schema", schema));
}

JsonObject EnumSchema(const google::protobuf::EnumDescriptor& type) {
  std::vector<std::string> names;
  for (int index = 1; index < type.value_count(); ++index) {  // The first is "unspecified".
    const std::string& name = type.value(index)->name();
    names.push_back(QuoteJson(Lower(name.substr(name.find('_') + 1))));
  }
  return OfType("string").Add("enum", JsonArray(names));
}

// Collects the schemas that the routes refer to.
class Schemas {
 public:
  Schemas() {
    named_["Failure"] = ObjectOf(JsonObject().Add(
        "error",
        ObjectOf(JsonObject().Add("code", OfType("string")).Add("message", OfType("string")))));
    named_["Result"] = ResultSchema();
  }

  // Of what MessageToJson writes.
  JsonObject Of(const Descriptor& type) {
    if (!named_.contains(type.name())) named_[type.name()] = ObjectOf(PropertiesOf(type));
    return Reference(type.name());
  }

  JsonObject All() const {
    JsonObject all;
    for (const auto& [name, schema] : named_) all.Add(name, schema);
    return all;
  }

 private:
  JsonObject PropertiesOf(const Descriptor& type) {
    JsonObject properties;
    for (int index = 0; index < type.field_count(); ++index) {
      const FieldDescriptor& field = *type.field(index);
      const JsonObject one = OfOne(field);
      properties.Add(field.name(), field.is_repeated()    ? ArrayOf(one)
                                   : field.has_presence() ? OrNull(one)
                                                          : one);
    }
    return properties;
  }

  JsonObject OfOne(const FieldDescriptor& field) {
    switch (field.cpp_type()) {
      case FieldDescriptor::CPPTYPE_MESSAGE:
        return Of(*field.message_type());
      case FieldDescriptor::CPPTYPE_ENUM:
        return EnumSchema(*field.enum_type());
      case FieldDescriptor::CPPTYPE_BOOL:
        return OfType("boolean");
      case FieldDescriptor::CPPTYPE_DOUBLE:
        return OfType("number");
      case FieldDescriptor::CPPTYPE_STRING:
        return OfType("string");
      default:
        return OfType("integer");
    }
  }

  // Of what OutcomeToJson writes.
  JsonObject ResultSchema() {
    const JsonObject text = OfType("string");
    const JsonObject integer = OfType("integer");
    JsonObject error;
    error.Add("message", text).Add("file", text).Add("line", integer).Add("column", integer);
    error.Add("backtrace", ArrayOf(Of(*v1::Location::descriptor())));
    JsonObject stats = PropertiesOf(*v1::MemoryStats::descriptor());
    stats.Add("run_seconds", OfType("number"));
    JsonObject result;
    result.Add("status", EnumSchema(*v1::Outcome::Status_descriptor()));
    result.Add("values", ArrayOf(text).AddString("description", "As `write` prints them."));
    result.Add("data", ArrayOf({}).AddString("description", "The same values, as data."));
    result.Add("stdout", text).Add("stderr", text).Add("error", OrNull(ObjectOf(error)));
    result.Add("stats", ObjectOf(stats)).Add("number", integer).Add("oldest_undoable", integer);
    result.Add("rollback", Of(*v1::Rollback::descriptor())).Add("exit_code", integer);
    return ObjectOf(result).Add("required", R"(["status","values","stdout","stderr","error"])");
  }

  std::map<std::string, JsonObject> named_;
};

std::string Parameter(const std::string& name, const std::string& place, const JsonObject& schema) {
  JsonObject parameter;
  parameter.AddString("name", name).AddString("in", place).Add("schema", schema);
  if (place == "path") parameter.Add("required", "true");
  return parameter.Text();
}

std::string ParametersOf(const Route& route) {
  std::vector<std::string> parameters;
  for (const std::string name : {"session", "path"}) {
    if (route.path.find('{' + name + '}') == std::string::npos) continue;
    parameters.push_back(Parameter(name, "path", OfType("string")));
  }
  for (const Field& field : route.TakesJson() ? Fields() : route.fields) {
    parameters.push_back(
        Parameter(field.name, "query", SchemaOf(field, *route.call->input_type())));
  }
  if (route.kind == Route::kEvents) {
    parameters.push_back(Parameter("Last-Event-ID", "header", OfType("string")));
  }
  return JsonArray(parameters);
}

JsonObject BytesSchema() { return OfType("string").AddString("format", "binary"); }

JsonObject RequestBodyOf(const Route& route) {
  JsonObject body;
  bool required = route.kind != Route::kCall && route.kind != Route::kEvents;
  for (const Field& field : route.fields) required = required || field.required;
  body.Add("required", required ? "true" : "false");
  if (route.kind == Route::kUpload) return body.Add("content", Content(kBytes, BytesSchema()));
  return body.Add(
      "content",
      Content(kJson, route.call == nullptr ? OfType("object")
                                           : SchemaOf(route.fields, *route.call->input_type())));
}

JsonObject Response(std::string_view description, const JsonObject& content) {
  return JsonObject().AddString("description", description).Add("content", content);
}

JsonObject SuccessOf(const Route& route, Schemas& schemas) {
  if (route.kind == Route::kDownload) return Response("The file", Content(kBytes, BytesSchema()));
  if (route.kind != Route::kEvents) {
    return Response("Done",
                    Content(kJson, route.call == nullptr ? OfType("object")
                                                         : schemas.Of(*route.call->output_type())));
  }
  return Response(
      "The request's outcome, which may be a Scheme error. With `Accept: text/event-stream`, its "
      "events: output, error_output, display, input_request, callback, gap, and at last outcome "
      "or refusal.",
      Content(kJson, Reference("Result"))
          .Add(kEventStream, JsonObject().Add("schema", OfType("string"))));
}

JsonObject OperationOf(const Route& route, Schemas& schemas) {
  JsonObject operation;
  operation.AddString("operationId", route.name).AddString("summary", route.summary);
  if (!route.NeedsToken()) operation.Add("security", "[]");
  operation.Add("parameters", ParametersOf(route));
  if (route.TakesJson() || route.kind == Route::kUpload) {
    operation.Add("requestBody", RequestBodyOf(route));
  }
  JsonObject responses;
  responses.Add("200", SuccessOf(route, schemas));
  responses.Add("default", Response("Refused", Content(kJson, Reference("Failure"))));
  return operation.Add("responses", responses);
}

}  // namespace

std::string DescribeRoutes() {
  Schemas schemas;
  std::map<std::string, JsonObject> operations;
  for (const Route& route : Routes()) {
    operations[route.path].Add(Lower(route.method), OperationOf(route, schemas));
  }
  JsonObject paths;
  for (const auto& [path, item] : operations) paths.Add(path, item);
  JsonObject info;
  info.AddString("title", "Tarry").AddString("version", util::kVersion);
  info.AddString("description", "Evaluates Scheme in sandboxed sessions that outlive connections.");
  JsonObject components;
  components.Add("schemas", schemas.All());
  components.Add("securitySchemes", R"({"token":{"type":"http","scheme":"bearer"}})");
  JsonObject description;
  description.AddString("openapi", "3.1.0").Add("info", info).Add("servers", R"([{"url":"/"}])");
  description.Add("security", R"([{"token":[]},{}])");  // Only a server with --tokens needs one.
  return description.Add("paths", paths).Add("components", components).Text();
}

}  // namespace tarry::server::http
