// The primitives behind (tarry json). Each takes the prototype of hash tables, since an executable
// has no shared library to find that in.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/data/port.h"
#include "interpreter/builtins/interchange/host_data.h"
#include "interpreter/builtins/interchange/json_parser.h"
#include "interpreter/builtins/interchange/json_writer.h"
#include "interpreter/builtins/interchange/primitives.h"
#include "interpreter/memory/heap_allocation.h"
#include "interpreter/runtime/make.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;

InputPort& SourceOf(Context& context, Arguments arguments) {
  return PortArgument<InputPort>(context, arguments, 1, PortKind::kTextual);
}

// After a fault, the line on which the value began is dropped, so that a reader of JSON Lines can
// go on with the next.
Value ReadNext(Context& context, Arguments arguments) {
  InputPort& port = SourceOf(context, arguments);
  JsonParser space(context, port, arguments[2]);
  const bool is_at_end = space.AtEnd();
  port.Consume(space.position());
  if (is_at_end) return port.ConsumeEnd();
  std::optional<runtime::Error> fault;
  try {
    JsonParser parser(context, port, arguments[2]);
    const Value value = parser.Next();
    port.Consume(parser.position());
    return value;
  } catch (const runtime::Error& error) {
    if (error.kind != runtime::ErrorKind::kRead) throw;
    fault = error;
  }
  std::size_t searched = 0;
  while (port.buffered().find('\n', searched) == std::string_view::npos) {
    searched = port.buffered().size();
    if (!port.Fill(context)) break;
  }
  port.Consume(std::min(port.buffered().find('\n', searched), port.buffered().size()));
  fault->message = "counting from the start of the value, " + fault->message;
  throw runtime::Error(*fault);
}

// The arguments end with whether there may be any number of values, and not just one.
Value ReadRest(Context& context, Arguments arguments) {
  InputPort& port = SourceOf(context, arguments);
  while (port.Fill(context)) continue;
  std::optional<memory::HeapAllocation> in_heap;
  if (port.buffered().size() > kLargeDataBytes) in_heap.emplace(context.memory());
  JsonParser parser(context, port.buffered(), DataFormat::kJson, arguments[2]);
  Value result = arguments[3] == kFalse ? parser.Whole() : kNull;
  for (Value* end = &result; !parser.AtEnd(); end = &As<Pair>(*end).cdr) {
    *end = runtime::Cons(context, parser.Next(), kNull);
  }
  port.Consume(port.buffered().size());
  return result;
}

Value ToBytes(Context& context, Arguments arguments) {
  JsonOptions options{.is_strict = true,
                      .is_ascii = arguments[4].IsTrue(),
                      .table_type = As<Record>(arguments[2]).type};
  if (arguments[3].IsFixnum()) options.indent = arguments[3].index();
  const std::string text = WriteJson(context, arguments[1], options);
  return MakeBytevector(context, text);
}

}  // namespace

void AddJsonPrimitives(runtime::PrimitiveTable& table) {
  table.insert(table.end(),
               {
                   {"%read-json who:symbol port prototype:record", InNameOfCaller<ReadNext>,
                    "The next value, or the end-of-file object."},
                   {"%read-all-json who:symbol port prototype:record many?",
                    InNameOfCaller<ReadRest>, "The one value that is left, or a list of them all."},
                   {"%json-bytes who:symbol value prototype:record indent ascii? -> bytevector",
                    InNameOfCaller<ToBytes>, "The value as JSON, in UTF-8."},
               });
}

}  // namespace tarry::builtins
