// Writing to ports.

#include <cstddef>
#include <string_view>

#include "interpreter/builtins/data/driver.h"
#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/data/port.h"
#include "interpreter/builtins/data/primitives.h"
#include "interpreter/builtins/data/sequence.h"
#include "interpreter/printer/printer.h"

namespace tarry::builtins {
namespace {

using printer::PrintStyle;
using runtime::Arguments;
using runtime::Context;

// Runs `kWrite` on the argument at `kPosition`, or on the current port.
template <PortKind kKind, std::size_t kPosition, Writer kWrite>
Value Writing(Context& context, Arguments arguments) {
  const Value given = GivenPort(context, arguments, kPosition, StandardPort::kOutput);
  OutputPort* const port = PortOf<OutputPort>(given);
  if (port == nullptr || port->kind() != kKind || !port->is_open() || port->has_driver()) {
    return WriteThroughDriver(context, arguments, given, kKind, kWrite);
  }
  kWrite(context, arguments, *port);
  return kUnspecified;
}

template <Writer kWrite>
constexpr runtime::PrimitiveFunction kWritingText = Writing<PortKind::kTextual, 1, kWrite>;

// As Writing, but a binary port with no driver takes the characters too, as UTF-8.
template <std::size_t kPosition, Writer kWrite>
Value WritingCharacters(Context& context, Arguments arguments) {
  const OutputPort* const port =
      PortOf<OutputPort>(GivenPort(context, arguments, kPosition, StandardPort::kOutput));
  return port != nullptr && port->kind() == PortKind::kBinary && !port->has_driver()
             ? Writing<PortKind::kBinary, kPosition, kWrite>(context, arguments)
             : Writing<PortKind::kTextual, kPosition, kWrite>(context, arguments);
}

void WriteCharacter(Context& context, Arguments arguments, OutputPort& port) {
  const char32_t character = arguments[0].character();
  if (character < kAsciiLimit) {
    port.WriteByte(context, static_cast<char>(character));
  } else {
    port.WriteCharacters(context, {&character, 1});
  }
}

void Newline(Context& context, Arguments /*arguments*/, OutputPort& port) {
  port.WriteByte(context, '\n');
}

void WriteString(Context& context, Arguments arguments, OutputPort& port) {
  port.WriteCharacters(context, Slice<String>(arguments[0], arguments, 2));
}

void WriteByte(Context& context, Arguments arguments, OutputPort& port) {
  port.WriteByte(context, static_cast<char>(CheckByte(arguments[0])));
}

void WriteBytevector(Context& context, Arguments arguments, OutputPort& port) {
  port.Write(context, AsText(Slice<Bytevector>(arguments[0], arguments, 2)));
}

class PortSink final : public printer::TextSink {
 public:
  PortSink(Context& context, OutputPort& port) : context_(context), port_(port) {}

  void Write(std::string_view text) override { port_.Write(context_, text); }

 private:
  Context& context_;
  OutputPort& port_;
};

template <PrintStyle kStyle>
void PrintValue(Context& context, Arguments arguments, OutputPort& port) {
  const std::size_t size_before = port.contents().size();
  PortSink sink(context, port);
  try {
    printer::Print(context, arguments[0], kStyle, sink);
  } catch (const memory::MemoryExhausted&) {
    if (port.in_memory()) port.Truncate(size_before);  // This may be run again.
    throw;
  }
}

void Display(Context& context, Arguments arguments, OutputPort& port) {
  if (Is<String>(arguments[0])) {
    WriteString(context, arguments, port);
  } else if (arguments[0].IsCharacter()) {
    WriteCharacter(context, arguments, port);
  } else {
    PrintValue<PrintStyle::kDisplay>(context, arguments, port);
  }
}

}  // namespace

void AddOutputPrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"write object [port]", kWritingText<PrintValue<PrintStyle::kWrite>>,
           "Writes the object as read would take it, with datum labels for cycles."},
          {"write-shared object [port]", kWritingText<PrintValue<PrintStyle::kWriteShared>>,
           "As write, with datum labels for every pair and vector that appears twice."},
          {"write-simple object [port]", kWritingText<PrintValue<PrintStyle::kWriteSimple>>,
           "As write, with no datum labels, so circular data prints until a limit ends it."},
          {"display object [port]", kWritingText<Display>,
           "Writes the object for people: strings and characters appear as they are."},
          {"newline [port] -> unspecified", WritingCharacters<0, Newline>, "Writes a line feed."},
          {"write-char char [port] -> unspecified", WritingCharacters<1, WriteCharacter>,
           "Writes the character."},
          {"write-string string [port] [start:index] [end:index] -> unspecified",
           WritingCharacters<1, WriteString>,
           "Writes the string's characters from start up to end."},
          {"write-u8 byte [port] -> unspecified", Writing<PortKind::kBinary, 1, WriteByte>,
           "Writes the byte."},
          {"write-bytevector bytevector [port] [start:index] [end:index]",
           Writing<PortKind::kBinary, 1, WriteBytevector>,
           "Writes the bytes from start up to end."},
      });
}

}  // namespace tarry::builtins
