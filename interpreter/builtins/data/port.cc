#include "interpreter/builtins/data/port.h"

#include <algorithm>
#include <array>
#include <string>

#include "interpreter/builtins/data/decoding_source.h"
#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/data/sequence.h"
#include "interpreter/memory/undo_log.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/recording.h"
#include "interpreter/runtime/session_file.h"
#include "util/utf8.h"

namespace tarry::builtins {
namespace {

using memory::Memory;
using runtime::Context;
using runtime::Root;

// About what a port takes apart from its buffer.
constexpr std::size_t kPortBytes = 224;
constexpr std::size_t kReadBytes = std::size_t{32} << 10;

class ConsoleSource final : public ByteSource {
 public:
  std::size_t Read(Context& context, std::span<char> into) override {
    if (taken_ == piece_.size()) {
      piece_ = context.console().Read();
      taken_ = 0;
      // An interrupt ends the wait with nothing, which must not pass for the end of the file.
      context.Poll();
    }
    const std::size_t count = piece_.copy(into.data(), into.size(), taken_);
    taken_ += count;
    return count;
  }

  bool Ready(Context& context) override {
    return taken_ < piece_.size() || context.console().InputReady();
  }

 private:
  std::string piece_;
  std::size_t taken_ = 0;
};

class ConsoleSink final : public ByteSink {
 public:
  explicit ConsoleSink(Stream stream) : stream_(stream) {}

  void Write(Context& context, std::string_view bytes) override {
    context.console().Write(stream_, bytes);
  }
  void Flush(Context& context) override { context.console().Flush(); }

 private:
  Stream stream_;
};

// The length in bytes of the first `count` characters or bytes, or of all that there are.
std::size_t SizeOfItems(PortKind kind, std::string_view bytes, std::size_t count) {
  if (kind == PortKind::kBinary) return std::min(count, bytes.size());
  const auto end = std::ranges::find_if(
      bytes, [&count](char byte) { return !util::IsContinuation(byte) && count-- == 0; });
  return static_cast<std::size_t>(end - bytes.begin());
}

}  // namespace

std::size_t CountItems(PortKind kind, std::string_view bytes) {
  return kind == PortKind::kBinary ? bytes.size() : util::CountCharacters(bytes);
}

Value MakeItems(Context& context, PortKind kind, std::string_view bytes) {
  return kind == PortKind::kBinary ? MakeBytevector(context, bytes) : Decode(context, bytes);
}

Port::Port(Memory& memory, PortKind kind, PortMode port_mode)
    : kind_(kind),
      age_(memory.undo_log().age()),
      overhead_(memory),
      buffer_(memory, port_buffer()) {
  overhead_.Add(kPortBytes);
  set_traffic(port_mode);
}

void Port::Trace(Tracer& tracer) {
  tracer.Visit(delegate_);
  if (OwnFile* const file = own_file()) tracer.Visit(file->cursor);
}

void Port::CopyFrom(const Port& other) {
  buffer_.CopyFrom(other.buffer_);
  last_sent_ = other.last_sent_;
  console_ = other.console_;
  delegate_ = other.delegate_;
  memo_ = other.memo_;
}

InputPort::InputPort(Memory& memory, PortKind kind, std::unique_ptr<ByteSource> source)
    : Port(memory, kind, kind == PortKind::kTextual ? PortMode::kTextIn : PortMode::kBytesIn),
      source_(std::move(source)) {}

char* InputPort::Preload(std::size_t bytes) {
  buffer().Reserve(bytes);
  char* const room = buffer().spare().data();
  buffer().Commit(bytes);
  return room;
}

char* InputPort::Supply(std::size_t bytes) {
  buffer().DropTaken();
  at_end_ = bytes == 0;
  return Preload(bytes);
}

void InputPort::TakeOver(Context& context, InputPort& other) {
  CopyFrom(other);
  source_ = std::move(other.source_);
  at_end_ = other.at_end_;
  is_output_ = other.is_output_;
  other.Close(context);
}

std::optional<std::uint64_t> InputPort::Position() {
  if (!source_) return consumed().size();
  const std::optional<std::uint64_t> ahead = source_->Position();
  // A device such as /dev/zero claims to stay at its start.
  if (!ahead || *ahead < buffered().size()) return std::nullopt;
  return *ahead - buffered().size();
}

bool InputPort::Seek(Context& /*context*/, std::uint64_t position) {
  if (source_) {
    if (!source_->Seek(position)) return false;
    Consume(buffered().size());
    at_end_ = false;
    return true;
  }
  const std::string_view all = buffer().view();
  if (position > all.size()) return false;
  if (kind() == PortKind::kTextual && position < all.size() &&
      util::IsContinuation(all[position])) {
    return false;
  }
  port_buffer().taken = position;
  return true;
}

bool InputPort::Fill(Context& context) {
  if (at_end_) return false;
  if (has_driver()) throw NeedsDriver{};
  if (!source_) return false;
  context.Poll();
  buffer().DropTaken();
  buffer().Reserve(kReadBytes);
  const std::size_t count = source_->Read(context, buffer().spare().first(kReadBytes));
  buffer().Commit(count);
  at_end_ = count == 0;
  return !at_end_;
}

void InputPort::Close(Context& /*context*/) {
  MarkClosed();
  source_.reset();
  buffer().Release();
}

OutputPort::OutputPort(Memory& memory, PortKind kind, std::unique_ptr<ByteSink> sink,
                       std::size_t buffer_bytes)
    : Port(memory, kind, kind == PortKind::kTextual ? PortMode::kTextOut : PortMode::kBytesOut),
      sink_(std::move(sink)),
      in_memory_(!sink_) {
  buffer().Reserve(buffer_bytes);
}

OutputPort::~OutputPort() {
  if (sink_) sink_->WriteAtEnd(buffer().view());
}

void OutputPort::Write(Context& context, std::string_view bytes) {
  if (in_memory_) {
    buffer().Reserve(bytes.size());
  } else {
    if (const OwnFile* const file = own_file()) {
      runtime::FileCursor(file->cursor).Reserve(context, bytes.size());
    }
    context.ForbidRetry();
    if (bytes.size() > buffer().spare().size()) Drain(context, *sink_);
    if (bytes.size() > buffer().spare().size()) {
      Send(context, *sink_, bytes);
      return;
    }
  }
  Initialize(context, std::span(bytes), buffer().spare().data());
  buffer().Commit(bytes.size());
}

void OutputPort::WriteCharacters(Context& context, std::span<const char32_t> characters) {
  if (in_memory_) buffer().Reserve(EncodedSize(context, characters));
  if (in_memory_ || characters.size() * kMaxCharacterBytes <= buffer().spare().size()) {
    char* const start = buffer().spare().data();
    buffer().Commit(static_cast<std::size_t>(Encode(context, characters, start) - start));
    return;
  }
  constexpr std::size_t kPieceCharacters = 1024;
  if (const OwnFile* const file = own_file(); file && characters.size() > kPieceCharacters) {
    runtime::FileCursor(file->cursor).Reserve(context, EncodedSize(context, characters));
  }
  std::array<char, kPieceCharacters * kMaxCharacterBytes> piece;
  while (!characters.empty()) {
    const std::size_t count = std::min(characters.size(), kPieceCharacters);
    Write(context, {piece.data(), Encode(context, characters.first(count), piece.data())});
    characters = characters.subspan(count);
  }
}

void OutputPort::Drain(Context& context, ByteSink& sink) {
  const std::string_view held = buffer().view();
  if (held.empty()) return;
  // Emptied first, so that a write that fails part of the way is never repeated.
  buffer().Truncate(0);
  Send(context, sink, held);
}

void OutputPort::Send(Context& context, ByteSink& sink, std::string_view bytes) {
  set_last_sent(bytes.back());
  sink.Write(context, bytes);
}

bool OutputPort::AtLineStart() const {
  const std::string_view held = buffer().view();
  return held.empty() ? Port::AtLineStart() : held.back() == '\n';
}

void OutputPort::TakeOver(OutputPort& other) {
  CopyFrom(other);
  sink_ = std::move(other.sink_);
  tail_ = std::move(other.tail_);
  in_memory_ = other.in_memory_;
  other.MarkClosed();
  other.buffer().Release();
}

std::string_view OutputPort::following() const {
  if (!tail_) return {};
  const std::string_view old = tail_->bytes.view();
  return old.substr(SizeOfItems(kind(), old, CountItems(kind(), contents().substr(tail_->start))));
}

std::string_view OutputPort::Whole(Context& context) {
  const std::string_view rest = following();
  buffer().Reserve(rest.size());
  Initialize(context, std::span(rest), buffer().spare().data());
  return {contents().data(), contents().size() + rest.size()};
}

void OutputPort::Clear() {
  tail_.reset();
  buffer().Release();
}

std::optional<std::uint64_t> OutputPort::Position() {
  if (!sink_) return CountItems(kind(), contents());
  const std::optional<std::uint64_t> behind = sink_->Position();
  return behind ? std::optional(*behind + buffer().size()) : std::nullopt;
}

bool OutputPort::Seek(Context& context, std::uint64_t position) {
  if (sink_) {
    Flush(context);
    return sink_->Seek(position);
  }
  const std::string_view all = Whole(context);
  if (position > CountItems(kind(), all)) return false;
  auto tail = std::make_unique<Tail>(context.memory());
  tail->start = SizeOfItems(kind(), all, position);
  const std::string_view rest = all.substr(tail->start);
  tail->bytes.Reserve(rest.size());
  Initialize(context, std::span(rest), tail->bytes.spare().data());
  tail->bytes.Commit(rest.size());
  buffer().Truncate(tail->start);
  tail_ = rest.empty() ? nullptr : std::move(tail);
  return true;
}

void OutputPort::Flush(Context& context) {
  if (!sink_) return;
  Drain(context, *sink_);
  sink_->Flush(context);
}

void OutputPort::Close(Context& context) {
  MarkClosed();
  if (const std::unique_ptr<ByteSink> sink = std::move(sink_)) {
    Drain(context, *sink);
    buffer().Release();
  }
}

Value MakeConsolePort(Context& context, StandardPort which, PortKind kind) {
  std::unique_ptr<Port> port;
  if (which == StandardPort::kInput) {
    std::unique_ptr<ByteSource> source = std::make_unique<ConsoleSource>();
    if (kind == PortKind::kTextual) source = DecodeText(std::move(source));
    port = std::make_unique<InputPort>(context.memory(), kind, std::move(source));
  } else {
    // No buffer here: the console has one, which keeps the two streams in order.
    const Stream stream = which == StandardPort::kOutput ? Stream::kOutput : Stream::kError;
    port =
        std::make_unique<OutputPort>(context.memory(), kind, std::make_unique<ConsoleSink>(stream));
  }
  port->console() = which;
  return MakePort(context, std::move(port));
}

Root RootOf(StandardPort which) {
  constexpr std::array kRoots = {Root::kInputPort, Root::kOutputPort, Root::kErrorPort};
  return kRoots.at(static_cast<std::size_t>(which));
}

Value ConsolePort(Context& context, StandardPort which) {
  const Root root = RootOf(which);
  if (context.root(root) == kFalse) {
    context.set_root(root, MakeConsolePort(context, which, PortKind::kTextual));
  }
  return context.root(root);
}

Value CurrentPort(Context& context, StandardPort which) {
  const Value key = Value::Fixnum(static_cast<std::int64_t>(which));
  for (Value rest = context.root(Root::kParameters); rest.IsPair(); rest = Cdr(rest)) {
    if (Car(Car(rest)) == key) return Cdr(Car(rest));
  }
  return ConsolePort(context, which);
}

void NoteUseOfPort(Context& context, Value given) {
  runtime::Recording& recording = *context.recording();
  Port* const port = recording.start_age() == 0 ? nullptr : ResourceOf<Port>(given);
  if (port == nullptr || port->age() >= recording.start_age()) return;
  // These hold nothing back. A replay's console drops output, and the session's files are undone.
  if (!port->is_input() && (port->console() || port->own_file() != nullptr)) return;
  recording.GiveUp("the request used a port that an earlier one opened");
}

void FailPort(Value given, StandardPort direction, PortKind kind) {
  const bool input = direction == StandardPort::kInput;
  const Port* const port = ResourceOf<Port>(given);
  if (port != nullptr && port->kind() == kind && (input ? port->is_input() : port->is_output())) {
    throw runtime::Error("the port is closed:", {given});
  }
  throw runtime::Error(std::string("expected a ") +
                           (kind == PortKind::kTextual ? "textual" : "binary") +
                           (input ? " input" : " output") + " port, got",
                       {given});
}

}  // namespace tarry::builtins
