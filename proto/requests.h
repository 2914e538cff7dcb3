// What every C++ client of the service needs to start a request.

#ifndef PROTO_REQUESTS_H_
#define PROTO_REQUESTS_H_

#include <string>

namespace tarry {

template <typename Request>
Request For(const std::string& session) {
  Request request;
  request.set_session(session);
  return request;
}

}  // namespace tarry

#endif  // PROTO_REQUESTS_H_
