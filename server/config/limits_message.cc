#include "server/config/limits_message.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace tarry::server {
namespace {

constexpr double kMicrosecondsPerSecond = 1e6;

}  // namespace

RequestLimits FromMessage(const v1::Limits& message) {
  const double microseconds = std::round(message.timeout_seconds() * kMicrosecondsPerSecond);
  const double least = message.timeout_seconds() > 0 ? 1 : 0;
  return {.timeout_microseconds =
              static_cast<std::uint64_t>(std::clamp<double>(microseconds, least, util::kUnlimited)),
          .memory_bytes = message.memory_bytes(),
          .output_bytes = message.output_bytes(),
          .printed_value_bytes = message.printed_value_bytes(),
          .code_depth = message.code_depth(),
          .data_depth = message.data_depth(),
          .integer_bits = message.integer_bits(),
          .data_bytes = message.data_bytes()};
}

void ToMessage(const RequestLimits& limits, v1::Limits& message) {
  message.set_timeout_seconds(static_cast<double>(limits.timeout_microseconds) /
                              kMicrosecondsPerSecond);
  message.set_memory_bytes(limits.memory_bytes);
  message.set_output_bytes(limits.output_bytes);
  message.set_printed_value_bytes(limits.printed_value_bytes);
  message.set_code_depth(limits.code_depth);
  message.set_data_depth(limits.data_depth);
  message.set_integer_bits(limits.integer_bits);
  message.set_data_bytes(limits.data_bytes);
}

}  // namespace tarry::server
