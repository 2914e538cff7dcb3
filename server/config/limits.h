// The bounds on a request: their flags, their defaults and their ceilings.

#ifndef SERVER_CONFIG_LIMITS_H_
#define SERVER_CONFIG_LIMITS_H_

#include <array>
#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

#include "interpreter/runtime/host.h"
#include "util/units.h"

namespace tarry::server {

// Zero means not chosen.
struct RequestLimits {
  std::uint64_t timeout_microseconds = 0;
  std::uint64_t memory_bytes = 0;
  std::uint64_t output_bytes = 0;
  std::uint64_t printed_value_bytes = 0;
  std::uint64_t code_depth = 0;
  std::uint64_t data_depth = 0;
  std::uint64_t integer_bits = 0;
  std::uint64_t data_bytes = 0;

  // These, with each that is not chosen taken from `fallback`.
  RequestLimits Or(const RequestLimits& fallback) const;
  // All must be chosen.
  Limits ForEngine() const;
};

// One row gives a limit its flags, its help and its checks.
struct LimitKind {
  std::string_view flag;
  std::uint64_t RequestLimits::* field;
  util::Unit unit;
  std::uint64_t standard;
  std::uint64_t ceiling;
  std::string_view description;
};

inline constexpr std::array<LimitKind, 8> kLimitKinds = {{
    {"timeout", &RequestLimits::timeout_microseconds, util::Unit::kMicroseconds, 60'000'000,
     3'600'000'000, "Time of a request, less waits for its client"},
    {"memory", &RequestLimits::memory_bytes, util::Unit::kBytes, Limits().memory_bytes, 4ULL << 30,
     "Memory of a session"},
    {"output", &RequestLimits::output_bytes, util::Unit::kBytes, Limits().output_bytes,
     Limits().output_bytes, "Output of a request"},
    {"printed-value", &RequestLimits::printed_value_bytes, util::Unit::kBytes,
     Limits().printed_value_bytes, Limits().printed_value_bytes, "Length of a printed value"},
    {"code-depth", &RequestLimits::code_depth, util::Unit::kCount, Limits().code_depth,
     Limits().code_depth, "Nesting of code"},
    {"data-depth", &RequestLimits::data_depth, util::Unit::kCount, Limits().data_depth,
     Limits().data_depth, "Nesting of data"},
    {"integer-bits", &RequestLimits::integer_bits, util::Unit::kCount, Limits().integer_bits,
     Limits().integer_bits, "Bits in one integer"},
    {"data", &RequestLimits::data_bytes, util::Unit::kBytes, Limits().data_bytes,
     Limits().data_bytes, "Data that goes in or out at one time"},
}};

// For the engine's messages, which say how to change a limit that was passed.
inline constexpr SettingNames kSettingFlags = {
    .heap_bytes = "--heap",
    .memory_bytes = "--memory",
    .output_bytes = "--output",
    .printed_value_bytes = "--printed-value",
    .code_depth = "--code-depth",
    .data_depth = "--data-depth",
    .integer_bits = "--integer-bits",
    .history_requests = "--history",
    .readable_directories = "--allow-read DIR",
    .library_path = "-I DIR",
    .data_bytes = "--data",
};

// The defaults of a server whose operator has chosen none.
RequestLimits StandardLimits();
// The defaults for one's own code on one's own machine: no time limit, and half of its memory.
RequestLimits LocalLimits();

std::string TimeoutMessage(std::chrono::microseconds timeout);

}  // namespace tarry::server

#endif  // SERVER_CONFIG_LIMITS_H_
