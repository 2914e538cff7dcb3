// Reading from ports. Each primitive looks ahead in the port's buffer, makes its result, and only
// then consumes, so that it loses no input if it must run again: after memory has run out, or
// after a driver has brought more.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "interpreter/builtins/data/driver.h"
#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/data/port.h"
#include "interpreter/builtins/data/primitives.h"
#include "interpreter/builtins/data/sequence.h"
#include "interpreter/reader/reader.h"
#include "interpreter/runtime/error.h"
#include "util/utf8.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;

enum class Taking : std::uint8_t { kRead, kPeek };

// Runs a primitive that reads from the argument at `kPosition`, or from the current port.
template <std::size_t kPosition, runtime::PrimitiveFunction kRead>
Value Reading(Context& context, Arguments arguments) {
  try {
    return kRead(context, arguments);
  } catch (const NeedsDriver&) {
    // The rest may yield, which a fiber must not do inside a catch block.
  }
  return ReadThroughDriver(context, arguments,
                           GivenPort(context, arguments, kPosition, StandardPort::kInput));
}

// The argument at `position`, or else the current port. A binary one is read as UTF-8.
InputPort& CharacterPort(Context& context, Arguments arguments, std::size_t position) {
  auto* const port =
      PortOf<InputPort>(GivenPort(context, arguments, position, StandardPort::kInput));
  if (port != nullptr && port->is_open()) return *port;
  return PortArgument<InputPort>(context, arguments, position,
                                 port == nullptr ? PortKind::kTextual : port->kind());
}

struct NextCharacter {
  char32_t character;
  std::size_t bytes;  // Zero at the end of the input.
};

// Whether `text` is nothing, or only the start of a character.
bool NeedsMore(std::string_view text) {
  if (text.empty()) return true;
  const auto length = static_cast<std::size_t>(std::countl_one(static_cast<std::uint8_t>(text[0])));
  return length <= kMaxCharacterBytes && text.size() < length &&
         std::ranges::all_of(text.substr(1), util::IsContinuation);
}

NextCharacter AwaitCharacter(Context& context, InputPort& port, std::size_t offset) {
  while (NeedsMore(port.buffered().substr(offset)) && port.Fill(context)) {
  }
  std::string_view rest = port.buffered().substr(offset);
  if (rest.empty()) return {0, 0};
  const std::size_t before = rest.size();
  const char32_t character = util::TakeCharacter(rest);
  return {character, before - rest.size()};
}

// The character that starts `offset` bytes ahead.
inline NextCharacter CharacterAt(Context& context, InputPort& port, std::size_t offset) {
  const std::string_view text = port.buffered();
  if (offset < text.size() && IsAscii(text[offset]))
    return {static_cast<char32_t>(text[offset]), 1};
  return AwaitCharacter(context, port, offset);
}

template <Taking kTaking>
Value TakeOneCharacter(Context& context, Arguments arguments) {
  InputPort& port = CharacterPort(context, arguments, 0);
  const NextCharacter next = CharacterAt(context, port, 0);
  if (next.bytes == 0) return kTaking == Taking::kRead ? port.ConsumeEnd() : kEof;
  if (kTaking == Taking::kRead) port.Consume(next.bytes);
  return Value::Character(next.character);
}

template <Taking kTaking>
Value TakeOneByte(Context& context, Arguments arguments) {
  auto& port = PortArgument<InputPort>(context, arguments, 0, PortKind::kBinary);
  if (!port.Require(context, 1)) return kTaking == Taking::kRead ? port.ConsumeEnd() : kEof;
  const auto byte = static_cast<std::uint8_t>(port.buffered().front());
  if (kTaking == Taking::kRead) port.Consume(1);
  return Value::Fixnum(byte);
}

Value DriverReady(Context& context, Arguments arguments, const InputPort& port) {
  if (!port.buffered().empty() || port.at_end()) return kTrue;
  return CallDriver(context, GivenPort(context, arguments, 0, StandardPort::kInput), "ready?");
}

Value CharacterReady(Context& context, Arguments arguments) {
  InputPort& port = CharacterPort(context, arguments, 0);
  if (port.has_driver()) return DriverReady(context, arguments, port);
  while (NeedsMore(port.buffered())) {
    if (!port.CanFill(context)) return kFalse;
    if (!port.Fill(context)) break;
  }
  return kTrue;
}

Value ByteReady(Context& context, Arguments arguments) {
  auto& port = PortArgument<InputPort>(context, arguments, 0, PortKind::kBinary);
  if (port.has_driver()) return DriverReady(context, arguments, port);
  return Value::Boolean(!port.buffered().empty() || port.CanFill(context));
}

enum class LineEndings : std::uint8_t { kAny, kLineFeed };

// The offset of the first line ending, or of the end of the input.
template <LineEndings kEndings>
std::size_t FindLineEnd(Context& context, InputPort& port) {
  std::size_t offset = 0;
  while (port.Require(context, offset + 1)) {
    const std::string_view chunk = port.buffered().substr(offset, kChunkElements);
    const auto end = std::ranges::find_if(
        chunk, [](char c) { return c == '\n' || (kEndings == LineEndings::kAny && c == '\r'); });
    offset += static_cast<std::size_t>(end - chunk.begin());
    if (end != chunk.end()) break;
    context.Poll();
  }
  return offset;
}

// The bytes that the next `most` characters take, or those before the line ends, if it ends first.
std::size_t MeasureLine(Context& context, InputPort& port, std::size_t most) {
  std::size_t offset = 0;
  for (std::size_t count = 0;; ++count) {
    context.Poll();
    const NextCharacter next = CharacterAt(context, port, offset);
    if (count == most || next.bytes == 0 || next.character == '\n' || next.character == '\r') {
      return offset;
    }
    offset += next.bytes;
  }
}

template <LineEndings kEndings>
Value ReadLine(Context& context, Arguments arguments) {
  InputPort& port = CharacterPort(context, arguments, 0);
  const std::size_t length = arguments.size() > 1 ? MeasureLine(context, port, arguments[1].index())
                                                  : FindLineEnd<kEndings>(context, port);
  if (port.buffered().empty()) return port.ConsumeEnd();
  const std::string_view rest = port.buffered().substr(length);
  std::size_t ending = rest.starts_with('\n') || rest.starts_with('\r') ? 1 : 0;
  if (ending == 1 && port.buffered()[length] == '\r' && port.Require(context, length + 2) &&
      port.buffered()[length + 1] == '\n') {
    ending = 2;
  }
  const Value line = Decode(context, port.buffered().substr(0, length));
  port.Consume(length + ending);
  return line;
}

Value ReadString(Context& context, Arguments arguments) {
  InputPort& port = CharacterPort(context, arguments, 1);
  // So that the characters are not counted again for each piece that the driver brings.
  if (port.has_driver()) port.Require(context, arguments[0].index());
  std::size_t bytes = 0;
  for (std::size_t left = arguments[0].index(); left > 0; --left) {
    context.Poll();
    const NextCharacter next = CharacterAt(context, port, bytes);
    if (next.bytes == 0 && bytes == 0) return port.ConsumeEnd();
    if (next.bytes == 0) break;
    bytes += next.bytes;
  }
  const Value string = Decode(context, port.buffered().substr(0, bytes));
  port.Consume(bytes);
  return string;
}

Value ReadBytevector(Context& context, Arguments arguments) {
  auto& port = PortArgument<InputPort>(context, arguments, 1, PortKind::kBinary);
  const std::size_t wanted = arguments[0].index();
  if (!port.Require(context, wanted) && port.buffered().empty()) return port.ConsumeEnd();
  const std::string_view bytes = port.buffered().substr(0, wanted);
  const Value bytevector = MakeBytevector(context, bytes);
  port.Consume(bytes.size());
  return bytevector;
}

Value ReadIntoBytevector(Context& context, Arguments arguments) {
  auto& port = PortArgument<InputPort>(context, arguments, 1, PortKind::kBinary);
  const std::span<std::uint8_t> target = Slice<Bytevector>(arguments[0], arguments, 2);
  if (port.has_driver()) port.Require(context, target.size());
  std::size_t count = 0;
  while (count < target.size() && port.Require(context, 1)) {
    const std::string_view bytes = port.buffered().substr(0, target.size() - count);
    MoveElements(context, {reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()},
                 &target[count]);
    port.Consume(bytes.size());
    count += bytes.size();
  }
  return count == 0 && !target.empty() ? port.ConsumeEnd() : SizeValue(count);
}

template <PortKind kKind>
Value ReadRest(Context& context, Arguments arguments) {
  auto& port = PortArgument<InputPort>(context, arguments, 0, kKind);
  while (port.Fill(context)) {
  }
  if (port.buffered().empty()) return port.ConsumeEnd();
  const Value items = MakeItems(context, kKind, port.buffered());
  port.Consume(port.buffered().size());
  return items;
}

Value PeekBytes(Context& context, Arguments arguments) {
  auto& port = PortArgument<InputPort>(context, arguments, 0, PortKind::kBinary);
  const std::size_t most = arguments[2].index();
  port.Require(context, arguments[1].index());
  while (port.has_source() && port.buffered().size() < most && port.CanFill(context) &&
         port.Fill(context)) {
  }
  return MakeBytevector(context, port.buffered().substr(0, most));
}

// Lets the reader run ahead in a port's buffer.
class Lookahead final : public reader::CharacterSource {
 public:
  Lookahead(Context& context, InputPort& port) : context_(context), port_(port) {
    fold_case = port.fold_case();
  }

  std::string_view Available() override {
    port_.Require(context_, offset_ + 1);
    return port_.buffered().substr(offset_, kChunkElements);
  }
  void Consume(std::size_t bytes) override { offset_ += bytes; }

  void Commit() {
    port_.Consume(offset_);
    port_.fold_case() = fold_case;
  }

 private:
  Context& context_;
  InputPort& port_;
  std::size_t offset_ = 0;
};

Value ReadDatum(Context& context, Arguments arguments) {
  auto& port = PortArgument<InputPort>(context, arguments, 0, PortKind::kTextual);
  Lookahead lookahead(context, port);
  try {
    const Value datum = Read(context, lookahead);
    lookahead.Commit();
    return datum == kEof ? port.ConsumeEnd() : datum;
  } catch (const runtime::Error&) {
    lookahead.Commit();  // So that the next read goes on after the fault.
    throw;
  }
}

Value EofObject(Context& /*context*/, Arguments /*arguments*/) { return kEof; }

Value IsEofObject(Context& /*context*/, Arguments arguments) {
  return Value::Boolean(arguments[0] == kEof);
}

}  // namespace

void AddInputPrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"read [port]", Reading<0, ReadDatum>,
           "Reads the next datum, or gives the end-of-file object."},
          {"read-char [port] -> char-or-eof", Reading<0, TakeOneCharacter<Taking::kRead>>,
           "Reads the next character, or gives the end-of-file object."},
          {"peek-char [port] -> char-or-eof", Reading<0, TakeOneCharacter<Taking::kPeek>>,
           "What read-char would give, which stays to be read."},
          {"char-ready? [port] -> boolean", CharacterReady,
           "Whether read-char would return without waiting."},
          {"read-line [port] [most:index]", Reading<0, ReadLine<LineEndings::kAny>>,
           "Reads a line and drops its LF, CR or CRLF, or gives the end-of-file object. What "
           "follows the first most characters stays to be read."},
          {"read-string count:index [port]", Reading<1, ReadString>,
           "Reads count characters, or as many as are left, or gives the end-of-file object."},
          {"read-u8 [port] -> index-or-eof", Reading<0, TakeOneByte<Taking::kRead>>,
           "Reads the next byte, or gives the end-of-file object."},
          {"peek-u8 [port] -> index-or-eof", Reading<0, TakeOneByte<Taking::kPeek>>,
           "What read-u8 would give, which stays to be read."},
          {"u8-ready? [port] -> boolean", ByteReady,
           "Whether read-u8 would return without waiting."},
          {"read-bytevector count:index [port]", Reading<1, ReadBytevector>,
           "Reads count bytes, or as many as are left, or gives the end-of-file object."},
          {"read-bytevector! bytevector [port] [start:index] [end:index]",
           Reading<1, ReadIntoBytevector>,
           "Reads bytes into the bytevector from start up to end. Gives their number, or the "
           "end-of-file object."},
          {"%read-to-line-feed port", Reading<0, ReadLine<LineEndings::kLineFeed>>,
           "As read-line, but only LF ends a line."},
          {"%read-all-characters port", Reading<0, ReadRest<PortKind::kTextual>>,
           "A string of all that is left, or the end-of-file object."},
          {"%read-all-bytes port", Reading<0, ReadRest<PortKind::kBinary>>,
           "A bytevector of all that is left, or the end-of-file object."},
          {"%peek-bytes port least:index most:index -> bytevector", Reading<0, PeekBytes>,
           "The next bytes, which stay to be read. It waits for least, unless the input ends."},
          {"eof-object", EofObject, "The end-of-file object."},
          {"eof-object? object -> boolean", IsEofObject,
           "Whether the object is the end-of-file object."},
      });
}

}  // namespace tarry::builtins
