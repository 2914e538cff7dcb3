#include "interpreter/builtins/interchange/host_data.h"

#include <optional>
#include <utility>

#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/interchange/json_parser.h"
#include "interpreter/builtins/interchange/json_writer.h"
#include "interpreter/builtins/interchange/primitives.h"
#include "interpreter/memory/heap_allocation.h"
#include "interpreter/memory/undo_log.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/limit_text.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;
using runtime::Error;

Value CallBack(Context& context, Arguments arguments) {
  const std::string name = Utf8Copy(context, arguments[0]).text();
  std::string sent;
  try {
    sent =
        WriteJson(context, arguments[1],
                  {.format = DataFormat::kTaggedJson, .byte_limit = context.limits().data_bytes});
  } catch (const Error& error) {
    throw Error(name + ": the list of arguments cannot be sent: " + error.message);
  }
  context.ForbidRetry();
  const CallbackReply reply = context.console().CallBack(name, sent);
  // An interrupt ends the wait with some reply, which the program must not see.
  context.Poll();
  if (reply.error) {
    CheckDataSize(context, reply.error->size(), name + ": the function's error is");
    throw Error(name + ": " + *reply.error);
  }
  if (reply.value.json.empty()) return kUnspecified;
  CheckDataSize(context, reply.value.json.size(), name + ": the function's result is");
  std::optional<memory::HeapAllocation> in_heap;
  if (reply.value.json.size() > kLargeDataBytes) in_heap.emplace(context.memory());
  return BuildWithRoom(
      context, [&] { return ParseData(context, reply.value, name + ": the function's result"); });
}

}  // namespace

void CheckDataSize(Context& context, std::size_t bytes, const std::string& what) {
  const std::size_t limit = context.limits().data_bytes;
  if (bytes <= limit) return;
  throw Error(what + " larger than the limit on data of " +
              runtime::LimitText(limit, context.setting_names().data_bytes));
}

Value ParseData(Context& context, const Data& data, const std::string& what) {
  try {
    return JsonParser(context, data.json, data.format).Whole();
  } catch (Error& error) {
    error.message = what + " cannot be read as JSON: " + error.message;
    throw;
  }
}

Value BuildWithRoom(Context& context, const std::function<Value()>& build) {
  for (bool is_first = true;; is_first = false) {
    try {
      return build();
    } catch (const memory::MemoryExhausted&) {
      if (!is_first && !context.memory().undo_log().ShedHistory()) throw;
    }
    context.memory().Collect();
  }
}

void AddHostPrimitives(runtime::PrimitiveTable& table) {
  table.push_back({"%call-back name:string arguments:list", CallBack,
                   "Calls the host's function of that name, and waits for its result."});
}

}  // namespace tarry::builtins
