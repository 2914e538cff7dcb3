// Primitives that test, move and close any port, and that open ports on strings and bytevectors.

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <type_traits>

#include "interpreter/builtins/data/driver.h"
#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/data/port.h"
#include "interpreter/builtins/data/primitives.h"
#include "interpreter/builtins/data/sequence.h"
#include "interpreter/runtime/error.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;
using runtime::Error;

// Unlike PortOf, this takes an input/output port for either direction.
template <typename Direction>
Port* PortFor(Value value) {
  Port* const port = ResourceOf<Port>(value);
  if (port == nullptr) return nullptr;
  if (std::is_same_v<Direction, InputPort> && !port->is_input()) return nullptr;
  if (std::is_same_v<Direction, OutputPort> && !port->is_output()) return nullptr;
  return port;
}

template <typename Direction>
Port& CheckPort(Value value) {
  if (Port* const port = PortFor<Direction>(value)) return *port;
  if (std::is_same_v<Direction, InputPort>) throw Error("expected an input port, got", {value});
  if (std::is_same_v<Direction, OutputPort>) throw Error("expected an output port, got", {value});
  throw Error("expected a port, got", {value});
}

template <typename Direction>
Value IsPort(Context& /*context*/, Arguments arguments) {
  return Value::Boolean(PortFor<Direction>(arguments[0]) != nullptr);
}

template <PortKind kKind>
Value HasKind(Context& /*context*/, Arguments arguments) {
  const Port* const port = ResourceOf<Port>(arguments[0]);
  return Value::Boolean(port != nullptr && port->kind() == kKind);
}

template <typename Direction>
Value IsOpen(Context& /*context*/, Arguments arguments) {
  return Value::Boolean(CheckPort<Port>(arguments[0]).is_open() &&
                        PortFor<Direction>(arguments[0]) != nullptr);
}

template <typename Direction>
Value Close(Context& context, Arguments arguments) {
  Port& port = CheckPort<Direction>(arguments[0]);
  if (context.recording() != nullptr) NoteUseOfPort(context, arguments[0]);
  const Value result = port.is_open() && port.has_driver()
                           ? CallDriver(context, arguments[0], "close")
                           : kUnspecified;
  port.Close(context);
  return result;
}

Value AtLineStart(Context& /*context*/, Arguments arguments) {
  return Value::Boolean(CheckPort<OutputPort>(arguments[0]).AtLineStart());
}

Value Flush(Context& context, Arguments arguments) {
  const Value given = GivenPort(context, arguments, 0, StandardPort::kOutput);
  const Port& port = CheckPort<OutputPort>(given);
  if (port.is_open() && port.has_driver()) return CallDriver(context, given, "flush");
  PortArgument<OutputPort>(context, {&given, 1}, 0, port.kind()).Flush(context);
  return kUnspecified;
}

Value OpenInputString(Context& context, Arguments arguments) {
  const std::span<const char32_t> characters = ElementsOf<String>(arguments[0]);
  auto port = std::make_unique<InputPort>(context.memory(), PortKind::kTextual);
  Encode(context, characters, port->Preload(EncodedSize(context, characters)));
  return MakePort(context, std::move(port));
}

Value OpenInputBytevector(Context& context, Arguments arguments) {
  const std::string_view bytes = AsText(ElementsOf<Bytevector>(arguments[0]));
  auto port = std::make_unique<InputPort>(context.memory(), PortKind::kBinary);
  Initialize(context, std::span(bytes), port->Preload(bytes.size()));
  return MakePort(context, std::move(port));
}

template <PortKind kKind>
Value OpenOutputInMemory(Context& context, Arguments /*arguments*/) {
  return MakePort(context, std::make_unique<OutputPort>(context.memory(), kKind));
}

std::string_view ContentsOf(Context& context, Value given, PortKind kind,
                            const std::string& maker) {
  OutputPort* const port = PortOf<OutputPort>(given);
  if (port == nullptr || !port->in_memory() || port->kind() != kind) {
    throw Error("expected a port made by " + maker + ", got", {given});
  }
  return port->Whole(context);
}

Value GetOutputString(Context& context, Arguments arguments) {
  return Decode(context,
                ContentsOf(context, arguments[0], PortKind::kTextual, "open-output-string"));
}

Value GetOutputBytevector(Context& context, Arguments arguments) {
  return MakeBytevector(
      context, ContentsOf(context, arguments[0], PortKind::kBinary, "open-output-bytevector"));
}

Value TakeOutput(Context& context, Arguments arguments) {
  const PortKind kind = CheckPort<OutputPort>(arguments[0]).kind();
  const Value items =
      MakeItems(context, kind, ContentsOf(context, arguments[0], kind, "open-output-string"));
  PortOf<OutputPort>(arguments[0])->Clear();
  return items;
}

Port& OpenPort(Value given) {
  Port& port = CheckPort<Port>(given);
  if (!port.is_open()) throw Error("the port is closed:", {given});
  return port;
}

Value PositionOf(Context& /*context*/, Arguments arguments) {
  const std::optional<std::uint64_t> position = OpenPort(arguments[0]).Position();
  return position && *position <= kFixnumMax ? SizeValue(*position) : kFalse;
}

Value Seek(Context& context, Arguments arguments) {
  return Value::Boolean(OpenPort(arguments[0]).Seek(context, arguments[1].index()));
}

Value TakeOver(Context& context, Arguments arguments) {
  const PortKind kind = OpenPort(arguments[0]).kind();
  // A running mark may not have seen the old port yet, and will not look into the new one.
  if (const OwnFile* const file = OpenPort(arguments[0]).own_file()) {
    context.memory().KeepAlive(file->cursor);
  }
  if (auto* const input = PortOf<InputPort>(arguments[0])) {
    const Value port = MakePort(context, std::make_unique<InputPort>(context.memory(), kind));
    PortOf<InputPort>(port)->TakeOver(context, *input);
    return port;
  }
  const Value port = MakePort(context, std::make_unique<OutputPort>(context.memory(), kind));
  PortOf<OutputPort>(port)->TakeOver(*PortOf<OutputPort>(arguments[0]));
  return port;
}

template <StandardPort kWhich>
Value OpenBinaryConsole(Context& context, Arguments /*arguments*/) {
  return MakeConsolePort(context, kWhich, PortKind::kBinary);
}

template <StandardPort kWhich>
Value OnConsole(Context& context, Arguments arguments) {
  if (arguments.empty()) return ConsolePort(context, kWhich);
  context.set_root(RootOf(kWhich), arguments[0]);
  return kUnspecified;
}

}  // namespace

void AddPortPrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"port? object -> boolean", IsPort<Port>, "Whether the object is a port."},
          {"input-port? object -> boolean", IsPort<InputPort>,
           "Whether the object is a port for reading."},
          {"output-port? object -> boolean", IsPort<OutputPort>,
           "Whether the object is a port for writing."},
          {"textual-port? object -> boolean", HasKind<PortKind::kTextual>,
           "Whether the object is a port for characters."},
          {"binary-port? object -> boolean", HasKind<PortKind::kBinary>,
           "Whether the object is a port for bytes."},
          {"input-port-open? port -> boolean", IsOpen<InputPort>,
           "Whether the port can still be read."},
          {"output-port-open? port -> boolean", IsOpen<OutputPort>,
           "Whether the port can still be written."},
          {"close-port port", Close<Port>,
           "Closes the port, after writing what it holds back. Closing it again does nothing."},
          {"close-input-port port", Close<InputPort>, "Closes an input port."},
          {"close-output-port port", Close<OutputPort>,
           "Closes an output port, after writing what it holds back."},
          {"flush-output-port [port]", Flush, "Delivers the output that the port holds back."},
          {"%at-line-start? port -> boolean", AtLineStart,
           "Whether nothing has been written to the port since its last line feed."},
          {"open-input-string string", OpenInputString,
           "A textual port that reads a copy of the string."},
          {"open-input-bytevector bytevector", OpenInputBytevector,
           "A binary port that reads a copy of the bytevector."},
          {"open-output-string", OpenOutputInMemory<PortKind::kTextual>,
           "A textual port that keeps its output for get-output-string."},
          {"open-output-bytevector", OpenOutputInMemory<PortKind::kBinary>,
           "A binary port that keeps its output for get-output-bytevector."},
          {"get-output-string port -> string", GetOutputString,
           "All that was written to a port made by open-output-string."},
          {"get-output-bytevector port -> bytevector", GetOutputBytevector,
           "All that was written to a port made by open-output-bytevector."},
          {"%take-output! port", TakeOutput, "Empties a port in memory, and gives what it held."},
          {"%port-position port", PositionOf, "The position of a port with no driver, or #f."},
          {"%seek! port position:index -> boolean", Seek,
           "Moves a port with no driver, or gives #f if it has no such position."},
          {"%take-over port", TakeOver,
           "Closes the port, and gives a new one that goes on for it."},
          {"%binary-input-console", OpenBinaryConsole<StandardPort::kInput>,
           "A new binary port on standard input."},
          {"%binary-output-console", OpenBinaryConsole<StandardPort::kOutput>,
           "A new binary port on standard output."},
          {"%binary-error-console", OpenBinaryConsole<StandardPort::kError>,
           "A new binary port on standard error."},
          {"%console-input-port [port]", OnConsole<StandardPort::kInput>,
           "This request's standard input. An argument takes its place."},
          {"%console-output-port [port]", OnConsole<StandardPort::kOutput>,
           "This request's standard output. An argument takes its place."},
          {"%console-error-port [port]", OnConsole<StandardPort::kError>,
           "This request's standard error. An argument takes its place."},
      });
}

}  // namespace tarry::builtins
