// The table of routes. The router dispatches by it, and the OpenAPI description is made from it.

#ifndef SERVER_HTTP_ROUTES_H_
#define SERVER_HTTP_ROUTES_H_

#include <cstdint>
#include <string>
#include <vector>

#include "server/api/fields.h"

namespace tarry::server::http {

struct Route {
  enum Kind : std::uint8_t {
    kCall,      // Answers with the call's response, as JSON.
    kEvents,    // Answers with a request's outcome, or streams its events.
    kUpload,    // The body is a file.
    kDownload,  // The response is a file.
    kHealth,
    kOpenApi,
    kMcp,
  };

  // Whether its fields come in a JSON body. Otherwise they are in the URL's query.
  bool TakesJson() const { return kind != kUpload && (method == "POST" || method == "PUT"); }
  bool NeedsToken() const { return kind != kHealth && kind != kOpenApi; }

  std::string method;
  std::string path;  // Each {name} in it sets that field of the request.
  std::string name;  // OpenAPI's operationId.
  std::string summary;
  Kind kind = kCall;
  const google::protobuf::MethodDescriptor* call = nullptr;
  Fields fields = {};
};

const std::vector<Route>& Routes();

// The OpenAPI 3.1 description of them, as JSON.
std::string DescribeRoutes();

}  // namespace tarry::server::http

#endif  // SERVER_HTTP_ROUTES_H_
