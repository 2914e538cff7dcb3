// What the server counts, for GetStats and for Prometheus.

#ifndef SERVER_TELEMETRY_COUNTERS_H_
#define SERVER_TELEMETRY_COUNTERS_H_

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "interpreter/runtime/host.h"

namespace tarry {
struct Outcome;
}  // namespace tarry

namespace tarry::server {

// As logs and metrics spell it: "out_of_memory".
std::string_view StatusName(Status status);

// Thread-safe.
struct Counters {
  using Count = std::atomic<std::uint64_t>;
  static constexpr std::size_t kStatuses = static_cast<std::size_t>(Status::kInterrupted) + 1;
  static constexpr std::array kSecondsBounds = {1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1,
                                                0.3,  1.0,  3.0,  10.0, 30.0, 100.0};

  void CountRequest(const Outcome& outcome, double seconds);

  std::array<Count, kStatuses> requests{};
  std::array<Count, kSecondsBounds.size() + 1> requests_by_seconds{};
  std::atomic<double> request_seconds = 0;  // From arrival to outcome.
  std::atomic<double> gc_seconds = 0;
  Count allocated_bytes = 0;
  Count evicted_bytes = 0;
  Count procedure_calls = 0;
  Count callbacks = 0;
  Count data_in_bytes = 0;   // Bindings, arguments and replies.
  Count data_out_bytes = 0;  // Values, and the arguments of callbacks.
  Count refused_calls = 0;
  Count expired_sessions = 0;
  Count saves = 0;
  Count failed_saves = 0;
  Count loads = 0;
  Count rollbacks = 0;
};

}  // namespace tarry::server

#endif  // SERVER_TELEMETRY_COUNTERS_H_
