// How the server turns down a call. Each protocol has its own way to say it.

#ifndef SERVER_SESSIONS_REFUSAL_H_
#define SERVER_SESSIONS_REFUSAL_H_

#include <cstdint>
#include <string>
#include <system_error>

namespace tarry::server {

// Thrown before the call has had any effect.
struct Refusal {
  enum Reason : std::uint8_t {
    kInvalid,
    kUnauthenticated,
    kNotFound,
    kAlreadyExists,
    kWrongState,
    kExhausted,
    kTooLarge,    // Unlike kExhausted, it would be refused again however idle the server was.
    kSuperseded,  // Another call got in the way, by closing the session for example.
    kStopping,
    kMoving,  // The session is changing hands, so the client should try again.
    kDataLoss,
    kInternal,
  };

  Reason reason;
  std::string message;
};

Refusal NoSuchSession(const std::string& name);
Refusal NameTaken(const std::string& name);
Refusal EventsGone();
// For a session that is passing from one server to another.
Refusal Moving(const std::string& session);
// `doing` is like "save session work". The message does not reveal the server's paths.
Refusal DiskRefusal(const std::string& doing, std::error_code error);

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_REFUSAL_H_
