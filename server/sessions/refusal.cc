#include "server/sessions/refusal.h"

#include <cerrno>

namespace tarry::server {

Refusal NoSuchSession(const std::string& name) {
  return {Refusal::kNotFound, "no session is named " + name};
}

Refusal NameTaken(const std::string& name) {
  return {Refusal::kAlreadyExists, "there is already a session named " + name};
}

Refusal EventsGone() {
  return {Refusal::kNotFound, "the request has ended, and its events are no longer kept"};
}

Refusal Moving(const std::string& session) {
  return {Refusal::kMoving, "session " + session + " is held by another server; try again"};
}

Refusal DiskRefusal(const std::string& doing, std::error_code error) {
  const bool full = error.value() == ENOSPC || error.value() == EDQUOT || error.value() == EFBIG;
  return {full ? Refusal::kExhausted : Refusal::kInternal,
          "cannot " + doing + ": " + error.message() + " (in the server's --state-dir)"};
}

}  // namespace tarry::server
