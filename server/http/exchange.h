// One HTTP request and its response, as a connection presents them to the Router. This header keeps
// Boost.Beast, which is slow to compile, out of all but listener.cc.

#ifndef SERVER_HTTP_EXCHANGE_H_
#define SERVER_HTTP_EXCHANGE_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "server/api/caller.h"

namespace tarry::server::http {

inline constexpr std::string_view kJson = "application/json";
inline constexpr std::string_view kEventStream = "text/event-stream";
inline constexpr std::string_view kBytes = "application/octet-stream";

struct RequestHead {
  // `name` is in lower case. Empty if there is no such header.
  std::string_view Header(std::string_view name) const {
    for (const auto& [key, value] : headers) {
      if (key == name) return value;
    }
    return {};
  }

  std::string method;
  std::string target;
  std::vector<std::pair<std::string, std::string>> headers;
  bool has_body = false;
  std::uint64_t content_length = 0;  // Zero for a body that comes in chunks.
};

// Why a request is turned down. It is thrown, like a Refusal.
struct Error {
  unsigned status;
  std::string code;
  std::string message;
};

// For its loop's thread alone. Once the response has ended it must not be used, since the
// connection goes on to its next request. Once the client has gone, its functions do nothing.
class Exchange {
 public:
  using BodyReader = std::function<void(std::string_view piece, bool last)>;

  virtual ~Exchange() = default;

  virtual const RequestHead& head() const = 0;
  virtual const std::string& peer() const = 0;
  virtual std::shared_ptr<EventLoop> loop() const = 0;

  // Asks for the body, which is not read until then. No piece comes once the response has begun.
  virtual void ReadBody(BodyReader reader) = 0;
  // `action` is called if the client goes away before the response has ended.
  virtual void OnDisconnect(Action action) = 0;

  // `action` is kept until what is sent next has been written, and is then called.
  virtual void OnWritten(Action action) = 0;

  // For the response that is yet to begin. The value has no line break.
  virtual void AddHeader(std::string_view name, std::string_view value) = 0;
  // A whole response. With no content type, it has no body.
  virtual void Respond(unsigned status, std::string_view content_type, std::string_view body) = 0;
  // Or one that comes in pieces. `written` is called once the system has taken the piece.
  virtual void StartStream(std::string_view content_type) = 0;
  virtual void Write(std::string_view piece, Action written) = 0;
  virtual void EndStream() = 0;
};

}  // namespace tarry::server::http

#endif  // SERVER_HTTP_EXCHANGE_H_
