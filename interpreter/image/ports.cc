#include "interpreter/image/ports.h"

#include <memory>
#include <span>

#include "interpreter/builtins/data/port.h"
#include "interpreter/runtime/error.h"

namespace tarry::image {
namespace {

using builtins::OutputPort;
using builtins::Port;
using builtins::PortKind;
using builtins::StandardPort;
using runtime::Context;

class LostFile final : public builtins::ByteSource, public builtins::ByteSink {
 public:
  std::size_t Read(Context& /*context*/, std::span<char> /*into*/) override { Fail(); }
  bool Ready(Context& /*context*/) override { Fail(); }
  void Write(Context& /*context*/, std::string_view /*bytes*/) override { Fail(); }

 private:
  [[noreturn]] static void Fail() {
    throw runtime::Error("this port was an open file when the session was saved, and was not kept",
                         {}, runtime::ErrorKind::kFile);
  }
};

Value LoadInput(Context& context, BlockReader& blocks, PortKind kind, Word flags,
                std::size_t size) {
  auto port = std::make_unique<builtins::InputPort>(
      context.memory(), kind,
      (flags & v1::PORT_FILE) != 0 ? std::make_unique<LostFile>() : nullptr);
  blocks.TakeBytes(std::as_writable_bytes(std::span(port->Preload(size), size)));
  port->fold_case() = (flags & v1::PORT_FOLDS_CASE) != 0;
  if ((flags & v1::PORT_BOTH_WAYS) != 0) port->AllowOutput();
  return builtins::MakePort(context, std::move(port));
}

Value LoadOutput(Context& context, BlockReader& blocks, PortKind kind, Word flags,
                 std::size_t size) {
  auto port =
      (flags & v1::PORT_FILE) != 0
          ? std::make_unique<OutputPort>(context.memory(), kind, std::make_unique<LostFile>())
          : std::make_unique<OutputPort>(context.memory(), kind, nullptr, size);
  while (port->contents().size() < size) {
    port->Write(context, blocks.TakeSome(size - port->contents().size()));
  }
  return builtins::MakePort(context, std::move(port));
}

SavedPort SaveOwnFilePort(Value object, Port& port) {
  SavedPort saved{.flags = v1::PORT_OWN_FILE, .words = {port.own_file()->text_bytes}};
  if (port.kind() == PortKind::kBinary) saved.flags |= v1::PORT_BINARY;
  if (auto* input = builtins::PortOf<builtins::InputPort>(object)) {
    saved.contents = input->buffered();
    if (input->fold_case()) saved.flags |= v1::PORT_FOLDS_CASE;
  } else {
    saved.flags |= v1::PORT_OUTPUT;
  }
  return saved;
}

Value LoadOwnFilePort(Context& context, BlockReader& blocks, Word flags, std::size_t size) {
  constexpr Word kFlags =
      v1::PORT_OWN_FILE | v1::PORT_OUTPUT | v1::PORT_BINARY | v1::PORT_FOLDS_CASE;
  const bool is_output = (flags & v1::PORT_OUTPUT) != 0;
  Require((flags & ~kFlags) == 0 && (!is_output || size == 0), "a port is malformed");
  const PortKind kind = (flags & v1::PORT_BINARY) != 0 ? PortKind::kBinary : PortKind::kTextual;
  std::unique_ptr<Port> port;
  if (is_output) {
    port = builtins::OwnFileOutput(context.memory(), kind, {});
  } else {
    auto input = builtins::OwnFileInput(context.memory(), kind, {});
    blocks.TakeBytes(std::as_writable_bytes(std::span(input->Preload(size), size)));
    input->fold_case() = (flags & v1::PORT_FOLDS_CASE) != 0;
    port = std::move(input);
  }
  port->own_file()->text_bytes = blocks.TakeWord();
  return builtins::MakePort(context, std::move(port));
}

}  // namespace

std::optional<SavedPort> SavePort(Value object) {
  Port* port = ResourceOf<Port>(object);
  if (port == nullptr) return std::nullopt;
  if (port->own_file() != nullptr) return SaveOwnFilePort(object, *port);
  SavedPort saved;
  bool in_memory = port->has_driver();
  bool has_moved = false;
  if (auto* input = builtins::PortOf<builtins::InputPort>(object)) {
    in_memory |= !input->has_source();
    if (!port->has_driver()) saved.contents = input->consumed();
    saved.more_contents = input->buffered();
    has_moved = !saved.contents.empty();
    if (input->fold_case()) saved.flags |= v1::PORT_FOLDS_CASE;
    if (input->is_output()) saved.flags |= v1::PORT_BOTH_WAYS;
  } else {
    const OutputPort& output = *builtins::PortOf<OutputPort>(object);
    in_memory |= output.in_memory();
    saved = {v1::PORT_OUTPUT, output.contents(), output.following()};
    has_moved = !saved.more_contents.empty();
  }
  if (port->kind() == PortKind::kBinary) saved.flags |= v1::PORT_BINARY;
  if (!port->is_open()) saved.flags |= v1::PORT_CLOSED;
  if (!in_memory) {
    if (port->console() == StandardPort::kError) saved.flags |= v1::PORT_CONSOLE_ERROR;
    return SavedPort{saved.flags | (port->console() ? v1::PORT_CONSOLE : v1::PORT_FILE)};
  }
  if (has_moved) {
    saved.flags |= v1::PORT_POSITION;
    saved.words.push_back(port->Position().value_or(0));
  }
  if (port->delegate() != kFalse) {
    saved.flags |= v1::PORT_DELEGATE;
    saved.words.push_back(port->memo());
  }
  return saved;
}

std::span<Value> FieldsOfPort(Value port, Word flags) {
  if ((flags & v1::PORT_OWN_FILE) != 0) return {&ResourceOf<Port>(port)->own_file()->cursor, 1};
  if ((flags & v1::PORT_DELEGATE) == 0) return {};
  return {&ResourceOf<Port>(port)->delegate(), 1};
}

std::span<Value> LoadPort(Context& context, BlockReader& blocks, std::size_t size, Value& port) {
  const Word flags = blocks.TakeWord();
  if ((flags & v1::PORT_OWN_FILE) != 0) {
    port = LoadOwnFilePort(context, blocks, flags, size);
    return FieldsOfPort(port, flags);
  }
  constexpr Word kInMemoryFlags = v1::PORT_BOTH_WAYS | v1::PORT_POSITION | v1::PORT_DELEGATE;
  const bool in_memory = (flags & (v1::PORT_CONSOLE | v1::PORT_FILE)) == 0;
  Require(
      flags < 2 * v1::PortFlag_MAX && (in_memory || (size == 0 && (flags & kInMemoryFlags) == 0)),
      "a port is malformed");
  const PortKind kind = (flags & v1::PORT_BINARY) != 0 ? PortKind::kBinary : PortKind::kTextual;
  const bool is_output = (flags & v1::PORT_OUTPUT) != 0;
  if ((flags & v1::PORT_CONSOLE) != 0) {
    const StandardPort stream =
        (flags & v1::PORT_CONSOLE_ERROR) != 0 ? StandardPort::kError : StandardPort::kOutput;
    port = builtins::MakeConsolePort(context, is_output ? stream : StandardPort::kInput, kind);
  } else {
    port = (is_output ? LoadOutput : LoadInput)(context, blocks, kind, flags, size);
  }
  Port& loaded = *ResourceOf<Port>(port);
  if ((flags & v1::PORT_POSITION) != 0) {
    Require(loaded.Seek(context, blocks.TakeWord()), "a port's position is outside it");
  }
  if ((flags & v1::PORT_DELEGATE) != 0) {
    loaded.memo() = blocks.TakeWord();
    Require(loaded.memo() <= kFixnumMax, "a port is malformed");
  }
  if ((flags & v1::PORT_CLOSED) != 0) loaded.Close(context);
  return FieldsOfPort(port, flags);
}

}  // namespace tarry::image
