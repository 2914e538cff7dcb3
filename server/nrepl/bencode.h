// Bencode, as far as nREPL needs it: a stream of dictionaries, whose values are mostly text.

#ifndef SERVER_NREPL_BENCODE_H_
#define SERVER_NREPL_BENCODE_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace tarry::server::nrepl {

// One value, as it goes over the wire.
struct Encoded {
  std::string bytes;
};

using Message = std::map<std::string, Encoded, std::less<>>;

// Bytes that are not UTF-8 become U+FFFD.
Encoded Text(std::string_view text);
Encoded Integer(std::int64_t number);
Encoded List(const std::vector<Encoded>& elements);
Encoded Dictionary(const Message& fields);

// Nothing if the field is absent, or of another type.
std::optional<std::string_view> TextOf(const Message& message, std::string_view key);
std::optional<std::int64_t> IntegerOf(const Message& message, std::string_view key);

struct Malformed : std::runtime_error {
  using runtime_error::runtime_error;
};

// Looks at each byte once, however the stream is cut. Keys may come in any order.
class MessageReader {
 public:
  void Add(std::string_view bytes) { buffer_ += bytes; }
  // Nothing until a whole message has come. Throws Malformed, also as soon as a message is known
  // to be longer than `most_bytes`.
  std::optional<Message> Next(std::size_t most_bytes);
  std::size_t held_bytes() const { return buffer_.size(); }

 private:
  enum class Expected : std::uint8_t { kElement, kKey, kValue };

  // False if it needs more bytes.
  bool ReadToken(std::size_t most_bytes);
  std::optional<std::int64_t> ReadNumber(std::size_t& at, char end) const;
  void EndValue();

  std::string buffer_;  // From the start of the message.
  std::size_t next_ = 0;
  std::vector<Expected> open_;
  // Where each key and value of the message ends.
  std::vector<std::size_t> ends_;
};

}  // namespace tarry::server::nrepl

#endif  // SERVER_NREPL_BENCODE_H_
