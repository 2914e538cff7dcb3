// What passes between a paused request and its client.

#ifndef SERVER_SESSIONS_DEBUG_CALL_H_
#define SERVER_SESSIONS_DEBUG_CALL_H_

#include <cstdint>
#include <functional>
#include <variant>

#include "interpreter/debugging.h"
#include "server/sessions/refusal.h"

namespace tarry::server {

struct PausedEvent {
  std::uint64_t number = 0;  // Counts from 1 in each request.
  Pause pause;
};

struct DebugReply {
  DebugAnswer answer;
  std::uint64_t last_event = 0;  // Of the request, when the command ended.
};

using DebugResult = std::variant<DebugReply, Refusal>;
// Is called once, with no lock held.
using DebugWaiter = std::function<void(const DebugResult&)>;

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_DEBUG_CALL_H_
