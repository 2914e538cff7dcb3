// JSON text that is being written, with its strings and floats. It is charged to the session and
// held to a limit as it grows, and that is also where it polls.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_JSON_TEXT_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_JSON_TEXT_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "interpreter/runtime/context.h"
#include "interpreter/runtime/scratch.h"

namespace tarry::builtins {

class JsonText {
 public:
  // With `is_ascii`, strings escape all other characters.
  JsonText(runtime::Context& context, std::size_t byte_limit, bool is_ascii)
      : context_(context),
        byte_limit_(byte_limit),
        is_ascii_(is_ascii),
        scratch_(&context.memory()) {}

  void Put(char byte) {
    *Room(1) = byte;
    ++used_;
  }
  // For punctuation and other short text.
  void Put(std::string_view bytes) {
    std::memcpy(Room(bytes.size()), bytes.data(), bytes.size());
    used_ += bytes.size();
  }
  void PutLong(std::string_view bytes);
  void PutInteger(std::int64_t number);
  // The fewest digits that identify it, with a point or an exponent. It is finite.
  void PutFloat(double number);
  // These three add the quotes.
  void PutString(std::u32string_view characters);
  void PutString(std::string_view utf8);
  void PutBase64(std::span<const std::uint8_t> bytes);

  // Throws Error if a text of this size would pass the limit.
  void CheckSize(std::size_t bytes) const;
  std::string Finish() &&;

 private:
  static constexpr std::size_t kPieceBytes = 8192;

  char* Room(std::size_t bytes) {
    if (bytes > kPieceBytes - used_) Flush();
    return piece_.data() + used_;
  }
  void CommitUpTo(const char* end) { used_ = static_cast<std::size_t>(end - piece_.data()); }
  void Flush();
  char* Escape(char32_t character, char* to) const;

  runtime::Context& context_;
  std::size_t byte_limit_;
  bool is_ascii_;
  runtime::Scratch scratch_;
  std::string text_;
  std::size_t used_ = 0;
  std::array<char, kPieceBytes> piece_;  // What follows text_.
};

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_JSON_TEXT_H_
