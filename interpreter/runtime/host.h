// What the engine needs from whoever runs it, and the bounds that they set on a request.

#ifndef INTERPRETER_RUNTIME_HOST_H_
#define INTERPRETER_RUNTIME_HOST_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tarry {

enum class Status : std::uint8_t {
  kOk,
  kError,
  kTimeout,
  kOutOfMemory,
  kOutputLimit,
  kInterrupted,
};

enum class Stream : std::uint8_t { kOutput, kError };

// One thing to show, as plain text and in a richer form. All of it is valid UTF-8.
struct RichOutput {
  std::string text;        // For terminals.
  std::string media_type;  // text/html, text/markdown or image/svg+xml.
  std::string data;

  std::size_t bytes() const { return text.size() + data.size(); }
};

enum class DataFormat : std::uint8_t {
  kJson,
  // JSON in which an object whose only key starts with `$` stands for what JSON lacks, such as
  // bytes, a ratio or a function of the host.
  kTaggedJson,
};

// One value for a program or from one, as text in UTF-8. docs/data.md gives the mapping.
struct Data {
  std::string json;
  DataFormat format = DataFormat::kJson;
};

// What a function of the host did.
struct CallbackReply {
  Data value;  // With no text, the value is unspecified.
  // If set, the function failed, and the program gets an error with this message.
  std::optional<std::string> error;
};

// The engine calls these on the request's own fiber, so each may call Session::Suspend to wait.
class Host {
 public:
  virtual ~Host() = default;
  // Small writes arrive merged, in order, and never cut inside a character.
  virtual void Write(Stream stream, std::string_view text) = 0;
  // In order with the writes.
  virtual void Show(const RichOutput& output) { Write(Stream::kOutput, output.text); }
  // The next piece of standard input. Empty means end of file.
  virtual std::string Read() = 0;
  // Whether Read would return at once.
  virtual bool InputReady() { return false; }
  // Whether a person is watching, so that each line is delivered as it ends.
  virtual bool WantsLines() { return false; }
  // The program has called the function that was given to it as {"$function": name}. `arguments`
  // is an array in tagged JSON.
  virtual CallbackReply CallBack(std::string_view /*name*/, std::string_view /*arguments*/) {
    return {.error = "this request's client offers no functions"};
  }
};

struct Limits {
  std::size_t memory_bytes = std::size_t{256} << 20;
  std::size_t output_bytes = std::size_t{16} << 20;
  std::size_t printed_value_bytes = std::size_t{1} << 20;
  std::size_t code_depth = 10'000;
  std::size_t data_depth = 1'000'000;
  std::size_t integer_bits = std::size_t{1} << 24;
  std::size_t history_requests = 0;  // How many requests can be undone, counting this one.
  std::size_t data_bytes = std::size_t{64} << 20;  // Of the Data that goes in or out at one time.
};

// What the host's users call its settings, such as "--memory". A message about a limit says which
// setting changes it, unless that has no name here. The texts outlive the session.
struct SettingNames {
  std::string_view heap_bytes;  // Of EngineOptions.
  // Of Limits.
  std::string_view memory_bytes;
  std::string_view output_bytes;
  std::string_view printed_value_bytes;
  std::string_view code_depth;
  std::string_view data_depth;
  std::string_view integer_bits;
  std::string_view history_requests;
  std::string_view readable_directories;  // Of Permissions.
  std::string_view writable_directories;
  std::string_view library_path;
  std::string_view data_bytes;  // Of Limits.
};

// What a session may reach outside itself. The default is nothing.
struct Permissions {
  bool system = false;  // Every file, and the process's environment.
  std::vector<std::string> readable_directories;
  std::vector<std::string> library_path;  // Searched for .sld files, in order.
  std::vector<std::string> command_line;
  bool unchecked = false;  // (tarry unsafe) skips its checks, and so may corrupt the process.
  std::vector<std::string> writable_directories;  // These are readable too.
};

}  // namespace tarry

#endif  // INTERPRETER_RUNTIME_HOST_H_
