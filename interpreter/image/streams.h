// Where an image's bytes go and come from, and how reading them fails.

#ifndef INTERPRETER_IMAGE_STREAMS_H_
#define INTERPRETER_IMAGE_STREAMS_H_

#include <cstddef>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

namespace tarry::image {

using Output = std::function<void(std::string_view bytes)>;
// Fills a part of `into` and returns its size, which is zero only at the end.
using Input = std::function<std::size_t(std::span<char> into)>;

// `bytes` outlives the result.
inline Input InputOf(std::string_view bytes) {
  return [bytes](std::span<char> into) mutable {
    const std::size_t count = bytes.copy(into.data(), into.size());
    bytes.remove_prefix(count);
    return count;
  };
}

[[noreturn]] inline void FailDamaged(std::string_view fault) {
  throw std::runtime_error("the image is damaged: " + std::string(fault));
}

inline void Require(bool holds, const char* fault) {
  if (!holds) [[unlikely]]
    FailDamaged(fault);
}

}  // namespace tarry::image

#endif  // INTERPRETER_IMAGE_STREAMS_H_
