#include "server/config/limits.h"

#include <unistd.h>

#include <string>

namespace tarry::server {

RequestLimits RequestLimits::Or(const RequestLimits& fallback) const {
  RequestLimits result = *this;
  for (const LimitKind& kind : kLimitKinds) {
    if (result.*kind.field == 0) result.*kind.field = fallback.*kind.field;
  }
  return result;
}

Limits RequestLimits::ForEngine() const {
  return {.memory_bytes = memory_bytes,
          .output_bytes = output_bytes,
          .printed_value_bytes = printed_value_bytes,
          .code_depth = code_depth,
          .data_depth = data_depth,
          .integer_bits = integer_bits,
          .data_bytes = data_bytes};
}

RequestLimits StandardLimits() {
  RequestLimits limits;
  for (const LimitKind& kind : kLimitKinds) limits.*kind.field = kind.standard;
  return limits;
}

std::string TimeoutMessage(std::chrono::microseconds timeout) {
  return "time passed the limit of " +
         util::FormatQuantity(timeout.count(), util::Unit::kMicroseconds) +
         " (change it with --timeout)";
}

RequestLimits LocalLimits() {
  const auto pages = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES));
  const auto page_bytes = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  return {.timeout_microseconds = util::kUnlimited, .memory_bytes = pages / 2 * page_bytes};
}

}  // namespace tarry::server
