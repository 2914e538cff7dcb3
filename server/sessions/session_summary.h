// What a client is told about a session, in a list or in its statistics.

#ifndef SERVER_SESSIONS_SESSION_SUMMARY_H_
#define SERVER_SESSIONS_SESSION_SUMMARY_H_

#include <cstdint>
#include <optional>
#include <string>

#include "interpreter/memory/statistics.h"
#include "util/units.h"

namespace tarry::server {

enum class Activity : std::uint8_t {
  kIdle,
  kRunning,
  kWaitingForInput,
  kWaitingForReply,
  kPaused,  // In the debugger.
  kWaitingForReader,
  kSaved,      // It is on disk, and no server has it open.
  kElsewhere,  // Another server has it open.
};

// Whether the program has asked its client something. Its clock is stopped, and it counts as idle.
constexpr bool AwaitsAnswer(Activity activity) {
  return activity == Activity::kWaitingForInput || activity == Activity::kWaitingForReply ||
         activity == Activity::kPaused;
}

struct SessionSummary {
  std::string name;
  Activity activity = Activity::kIdle;
  std::string request_id;
  std::uint64_t queued_requests = 0;
  std::uint64_t finished_requests = 0;
  util::Clock::duration age{};
  util::Clock::duration idle{};
  MemoryStatistics memory;
  std::uint64_t last_number = 0;
  std::uint64_t oldest_undoable = 0;
  std::uint64_t rollbacks = 0;
  std::optional<std::uint64_t> saved_number;
  std::uint64_t epoch = 0;
};

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_SESSION_SUMMARY_H_
