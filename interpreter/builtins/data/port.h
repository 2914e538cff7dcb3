// Ports. Each keeps bytes, which are UTF-8 if it is textual, and is an InputPort or an OutputPort.
//
// A primitive that runs out of memory is run again. So input is consumed only after the result is
// made, and output to memory reserves its room before it writes.
//
// A port may have a driver: a Scheme procedure that stands in for its source and its sink. R6RS's
// custom, transcoded and input/output ports are made so. driver.h says how it is called.

#ifndef INTERPRETER_BUILTINS_DATA_PORT_H_
#define INTERPRETER_BUILTINS_DATA_PORT_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <typeinfo>
#include <utility>

#include "interpreter/builtins/data/buffer.h"
#include "interpreter/runtime/context.h"
#include "interpreter/runtime/make.h"
#include "interpreter/runtime/primitive.h"
#include "interpreter/value/port_buffer.h"

namespace tarry::builtins {

enum class PortKind : std::uint8_t { kTextual, kBinary };

// The values are the keys of the parameters current-input-port and so on.
enum class StandardPort : std::uint8_t { kInput, kOutput, kError };

// What a port holds of one of the session's own files. The collector and images reach it here.
struct OwnFile {
  Value cursor = kFalse;         // A runtime::FileCursor.
  std::uint64_t text_bytes = 0;  // How much decoded text a textual input port has had from it.
};

// Where an input port gets more bytes.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  virtual OwnFile* own_file() { return nullptr; }
  // Waits for at least one byte. Zero means the end.
  virtual std::size_t Read(runtime::Context& context, std::span<char> into) = 0;
  // Whether Read would return at once.
  virtual bool Ready(runtime::Context& context) = 0;
  // These two are as those of Port, in bytes.
  virtual std::optional<std::uint64_t> Position() { return std::nullopt; }
  virtual bool Seek(std::uint64_t /*position*/) { return false; }
};

// Where an output port's bytes go.
class ByteSink {
 public:
  virtual ~ByteSink() = default;
  virtual OwnFile* own_file() { return nullptr; }
  virtual void Write(runtime::Context& context, std::string_view bytes) = 0;
  virtual void Flush(runtime::Context& /*context*/) {}
  // The last bytes of a port that was never closed. Nobody is left to hear of a failure.
  virtual void WriteAtEnd(std::string_view /*bytes*/) noexcept {}
  // These two are as those of Port, in bytes.
  virtual std::optional<std::uint64_t> Position() { return std::nullopt; }
  virtual bool Seek(std::uint64_t /*position*/) { return false; }
};

// What InputPort::Fill throws if only the port's driver can bring more.
struct NeedsDriver {};

class Port : public BufferedResource {
 public:
  PortKind kind() const { return kind_; }
  bool is_open() const { return port_mode() != PortMode::kNone; }
  // Does nothing to a closed port.
  virtual void Close(runtime::Context& context) = 0;
  // Which of the console's ports it is, if any.
  std::optional<StandardPort>& console() { return console_; }

  virtual bool is_input() const = 0;
  virtual bool is_output() const = 0;
  // Whether nothing has been written, or the last byte was a line feed.
  virtual bool AtLineStart() const { return last_sent_ == '\n'; }
  void set_last_sent(char byte) { last_sent_ = byte; }

  // These two are for an open port with no driver. Some have no positions.
  virtual std::optional<std::uint64_t> Position() = 0;
  // False if there is no such position.
  virtual bool Seek(runtime::Context& context, std::uint64_t position) = 0;

  // #f, or the driver, or the port that took this one's place. It is set at most once.
  Value& delegate() { return delegate_; }
  bool has_driver() const { return delegate_.IsProcedure(); }
  // A number that (rnrs io ports) keeps here, where undo does not reach it.
  std::uint64_t& memo() { return memo_; }

  // Null unless it is open on one of the session's own files.
  virtual OwnFile* own_file() = 0;

  // That of the undo log, when it was made.
  std::uint64_t age() const { return age_; }

  void Trace(Tracer& tracer) override;

 protected:
  Port(memory::Memory& memory, PortKind kind, PortMode port_mode);

  void MarkClosed() { set_traffic(PortMode::kNone); }
  // Copies all that this class holds.
  void CopyFrom(const Port& other);
  Buffer& buffer() { return buffer_; }
  const Buffer& buffer() const { return buffer_; }

 private:
  PortKind kind_;
  char last_sent_ = '\n';
  std::optional<StandardPort> console_;
  Value delegate_ = kFalse;
  std::uint64_t memo_ = 0;
  std::uint64_t age_;
  memory::ScopedCharge overhead_;
  Buffer buffer_;
};

class InputPort final : public Port {
 public:
  static constexpr StandardPort kDefault = StandardPort::kInput;

  // Without a source, the port has only what Preload gives it.
  InputPort(memory::Memory& memory, PortKind kind, std::unique_ptr<ByteSource> source = nullptr);

  // Room for the whole contents of a port that has no source.
  char* Preload(std::size_t bytes);
  // Room for what the driver has brought. No bytes mean the end of the input.
  char* Supply(std::size_t bytes);
  // Goes on where `other` is, and closes it. This port is new.
  void TakeOver(runtime::Context& context, InputPort& other);

  // What has been read from a port with no source and no driver.
  std::string_view consumed() const { return buffer().view().substr(0, port_buffer().taken); }
  // The bytes that have arrived and are not consumed. The view lasts until the next Fill.
  std::string_view buffered() const {
    const PortBuffer& state = port_buffer();
    return {state.data + state.taken, state.size - state.taken};
  }
  // Waits for buffered() to grow. False at the end of the input.
  bool Fill(runtime::Context& context);
  // Waits until this many bytes are buffered. False if the input ends first.
  bool Require(runtime::Context& context, std::size_t bytes) {
    while (buffered().size() < bytes) {
      if (!Fill(context)) return false;
    }
    return true;
  }
  void Consume(std::size_t bytes) { port_buffer().taken += bytes; }
  // Takes the end of the input, after which a terminal may give more.
  Value ConsumeEnd() {
    at_end_ = false;
    return kEof;
  }
  bool at_end() const { return at_end_; }
  // Whether Fill would not wait.
  bool CanFill(runtime::Context& context) { return !source_ || at_end_ || source_->Ready(context); }

  bool has_source() const { return source_ != nullptr; }
  // Set by #!fold-case.
  bool& fold_case() { return fold_case_; }
  // Makes it an input/output port. All its output goes to its driver.
  void AllowOutput() { is_output_ = true; }

  OwnFile* own_file() override { return source_ ? source_->own_file() : nullptr; }
  bool is_input() const override { return true; }
  bool is_output() const override { return is_output_; }
  // In bytes, also if the port is textual.
  std::optional<std::uint64_t> Position() override;
  bool Seek(runtime::Context& context, std::uint64_t position) override;
  void Close(runtime::Context& context) override;
  std::string_view TypeName() const override {
    if (is_output_) {
      return kind() == PortKind::kTextual ? "input/output-port" : "binary-input/output-port";
    }
    return kind() == PortKind::kTextual ? "input-port" : "binary-input-port";
  }

 private:
  std::unique_ptr<ByteSource> source_;
  bool at_end_ = false;
  bool fold_case_ = false;
  bool is_output_ = false;
};

class OutputPort final : public Port {
 public:
  static constexpr StandardPort kDefault = StandardPort::kOutput;

  // Without a sink, the port keeps all that is written. With one, it holds back at most
  // `buffer_bytes`.
  OutputPort(memory::Memory& memory, PortKind kind, std::unique_ptr<ByteSink> sink = nullptr,
             std::size_t buffer_bytes = 0);
  ~OutputPort() override;

  void WriteByte(runtime::Context& context, char byte) {
    if (buffer().spare().empty()) {
      Write(context, {&byte, 1});
    } else {
      buffer().spare().front() = byte;
      buffer().Commit(1);
    }
  }
  // If the port is textual, `bytes` is whole characters.
  void Write(runtime::Context& context, std::string_view bytes);
  void WriteCharacters(runtime::Context& context, std::span<const char32_t> characters);
  void Flush(runtime::Context& context);
  // Goes on where `other` is, and closes it. This port is new.
  void TakeOver(OutputPort& other);

  bool in_memory() const { return in_memory_ && !has_driver(); }
  // These are for a port in memory. Its contents end at its position, and what follows is left
  // from before a Seek.
  std::string_view contents() const { return buffer().view(); }
  std::string_view following() const;
  // Both together. The view lasts until the next write.
  std::string_view Whole(runtime::Context& context);
  // Takes back the latest writes.
  void Truncate(std::size_t size) { buffer().Truncate(size); }
  void Clear();

  OwnFile* own_file() override { return sink_ ? sink_->own_file() : nullptr; }
  bool is_input() const override { return false; }
  bool is_output() const override { return true; }
  bool AtLineStart() const override;
  // In characters if the port is textual and in memory, and otherwise in bytes.
  std::optional<std::uint64_t> Position() override;
  bool Seek(runtime::Context& context, std::uint64_t position) override;
  void Close(runtime::Context& context) override;
  std::string_view TypeName() const override {
    return kind() == PortKind::kTextual ? "output-port" : "binary-output-port";
  }

 private:
  // What lay after the position of the last Seek. Each item written since replaces one of it.
  struct Tail {
    explicit Tail(memory::Memory& memory) : bytes(memory, state) {}

    PortBuffer state;
    Buffer bytes;
    std::size_t start = 0;  // In the contents.
  };

  void Drain(runtime::Context& context, ByteSink& sink);
  void Send(runtime::Context& context, ByteSink& sink, std::string_view bytes);

  std::unique_ptr<ByteSink> sink_;
  std::unique_ptr<Tail> tail_;
  bool in_memory_;
};

// Ports on one of the session's own files, in files.cc. For an image, the cursor may come later.
std::unique_ptr<InputPort> OwnFileInput(memory::Memory& memory, PortKind kind, OwnFile file);
std::unique_ptr<OutputPort> OwnFileOutput(memory::Memory& memory, PortKind kind, OwnFile file);

// The number of characters or bytes.
std::size_t CountItems(PortKind kind, std::string_view bytes);
// A new string or bytevector.
Value MakeItems(runtime::Context& context, PortKind kind, std::string_view bytes);

template <typename Direction>
Value MakePort(runtime::Context& context, std::unique_ptr<Direction> port) {
  return runtime::MakeForeign(context, context.memory().Adopt(std::move(port)));
}

// As ResourceOf, but without the cost of a dynamic_cast, which reading a character would notice.
template <typename Direction>
Direction* PortOf(Value value) {
  if (!Is<Foreign>(value)) return nullptr;
  Resource* const resource = As<Foreign>(value).resource;
  return typeid(*resource) == typeid(Direction) ? static_cast<Direction*>(resource) : nullptr;
}

Value MakeConsolePort(runtime::Context& context, StandardPort which, PortKind kind);
runtime::Root RootOf(StandardPort which);
// This request's port on the console, which is made at its first use, or the one that replaced it.
Value ConsolePort(runtime::Context& context, StandardPort which);
// The value of the parameter for `which`.
Value CurrentPort(runtime::Context& context, StandardPort which);

[[noreturn]] void FailPort(Value given, StandardPort direction, PortKind kind);

// Undo does not put a port back, so a request that uses an older one cannot be run again. The
// context has a recording, and `given` may be anything.
void NoteUseOfPort(runtime::Context& context, Value given);

// The argument at `position`, or else the current port.
inline Value GivenPort(runtime::Context& context, runtime::Arguments arguments,
                       std::size_t position, StandardPort direction) {
  const Value given =
      position < arguments.size() ? arguments[position] : CurrentPort(context, direction);
  if (context.recording() != nullptr) NoteUseOfPort(context, given);
  return given;
}

// The same, which must be open.
template <typename Direction>
inline Direction& PortArgument(runtime::Context& context, runtime::Arguments arguments,
                               std::size_t position, PortKind kind) {
  const Value given = GivenPort(context, arguments, position, Direction::kDefault);
  auto* const port = PortOf<Direction>(given);
  if (port == nullptr || port->kind() != kind || !port->is_open()) {
    FailPort(given, Direction::kDefault, kind);
  }
  return *port;
}

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_DATA_PORT_H_
