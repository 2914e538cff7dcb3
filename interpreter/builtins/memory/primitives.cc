#include "interpreter/builtins/memory/primitives.h"

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <span>
#include <string_view>

#include "interpreter/memory/statistics.h"
#include "interpreter/runtime/context.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/make.h"
#include "interpreter/runtime/recording.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;
using runtime::MakeFloat;

struct Figure {
  std::string_view name;
  Value value;
};

Value Count(std::uint64_t n) { return Value::Fixnum(static_cast<std::int64_t>(n)); }

Value MakeFigures(Context& context, std::initializer_list<Figure> figures) {
  Value list = kNull;
  for (const Figure* figure = figures.end(); figure != figures.begin();) {
    --figure;
    list = runtime::Cons(
        context, runtime::Cons(context, context.memory().Intern(figure->name), figure->value),
        list);
  }
  return list;
}

Value Collect(Context& context, Arguments /*arguments*/) {
  context.memory().Collect();
  return kUnspecified;
}

MemoryStatistics ObserveMemory(Context& context) {
  return runtime::Observe(context, runtime::Observation::kMemory,
                          [&context] { return context.memory().statistics(); });
}

std::chrono::steady_clock::time_point ObserveTime(Context& context) {
  return runtime::Observe(context, runtime::Observation::kClock,
                          [] { return std::chrono::steady_clock::now(); });
}

Value MemoryStats(Context& context, Arguments /*arguments*/) {
  const MemoryStatistics now = ObserveMemory(context);
  return MakeFigures(
      context,
      {{"allocated-bytes", Count(now.allocated_bytes)},
       {"popped-bytes", Count(now.popped_bytes)},
       {"evicted-bytes", Count(now.evicted_bytes)},
       {"live-bytes", Count(now.live_bytes)},
       {"max-live-bytes", Count(now.max_live_bytes)},
       {"charged-bytes", Count(now.charged_bytes)},
       {"quota-bytes", Count(std::min<std::uint64_t>(context.memory().quota(), kFixnumMax))},
       {"evictions", Count(now.evictions)},
       {"collections", Count(now.collections)},
       {"parallel-marks", Count(now.parallel_marks)},
       {"concurrent-marks", Count(now.concurrent_marks)},
       {"compactions", Count(now.compactions)},
       {"lazily-swept-blocks", Count(now.lazily_swept_blocks)},
       {"gc-seconds", MakeFloat(context, now.gc_seconds)},
       {"max-pause-seconds", MakeFloat(context, now.max_pause_seconds)}});
}

// Where a measurement began. It is kept in a bytevector.
struct Baseline {
  MemoryStatistics figures;
  std::size_t outer_peak = 0;  // Of the measurement that encloses this one.
  std::chrono::steady_clock::time_point time;
};

Value BeginMeasure(Context& context, Arguments arguments) {
  memory::Memory& memory = context.memory();
  memory.Collect();
  const Baseline baseline{ObserveMemory(context), memory.ExchangePeak(0), ObserveTime(context)};
  const std::span<std::uint8_t> bytes = As<Bytevector>(arguments[0]).bytes();
  memory.PrepareRawStore(bytes.data(), bytes.size());
  std::memcpy(bytes.data(), &baseline, sizeof baseline);
  return kUnspecified;
}

Value MakeBaseline(Context& context, Arguments /*arguments*/) {
  return runtime::Make<Bytevector>(context, sizeof(Baseline));
}

Value EndMeasure(Context& context, Arguments arguments) {
  memory::Memory& memory = context.memory();
  Baseline baseline;
  std::memcpy(static_cast<void*>(&baseline), As<Bytevector>(arguments[0]).bytes().data(),
              sizeof baseline);
  const std::chrono::duration<double> elapsed = ObserveTime(context) - baseline.time;
  const MemoryStatistics& before = baseline.figures;
  const MemoryStatistics after = ObserveMemory(context);
  memory.Collect();
  const std::size_t peak = runtime::Observe(context, runtime::Observation::kMemory,
                                            [&memory] { return memory.ExchangePeak(0); });
  memory.ExchangePeak(std::max(peak, baseline.outer_peak));

  const auto net = [&](std::uint64_t live) {
    return Value::Fixnum(static_cast<std::int64_t>(live) -
                         static_cast<std::int64_t>(before.live_bytes));
  };
  const double gc_seconds = after.gc_seconds - before.gc_seconds;
  return MakeFigures(context,
                     {{"run-seconds", MakeFloat(context, elapsed.count() - gc_seconds)},
                      {"gc-seconds", MakeFloat(context, gc_seconds)},
                      {"allocated-bytes", Count(after.allocated_bytes - before.allocated_bytes)},
                      {"net-bytes", net(ObserveMemory(context).live_bytes)},
                      {"max-net-bytes", net(peak)},
                      {"evicted-bytes", Count(after.evicted_bytes - before.evicted_bytes)},
                      {"collections", Count(after.collections - before.collections)}});
}

Value IsOnStack(Context& context, Arguments arguments) {
  return Value::Boolean(context.memory().OnStack(arguments[0]));
}

Value Evict(Context& context, Arguments arguments) {
  if (context.memory().OnStack(arguments[0])) context.memory().Evict();
  return arguments[0];
}

Value SetHeapAllocation(Context& context, Arguments arguments) {
  return Value::Boolean(context.memory().SetHeapAllocation(arguments[0].IsTrue()));
}

// The old value never reaches Scheme, so no register or frame can be left pointing at it.
Value ReplaceStorage(Context& context, Arguments arguments) {
  const std::span<Value> fields = As<Record>(arguments[0]).fields();
  if (arguments[1].index() >= fields.size()) throw runtime::Error("no such field:", {arguments[1]});
  Value& field = fields[arguments[1].index()];
  const Value outgrown = field;
  context.memory().Store(field, arguments[2]);
  if (outgrown.IsPointer()) context.memory().Free(outgrown);
  return kUnspecified;
}

Value AddressHash(Context& context, Arguments arguments) {
  return Count(context.memory().AddressHash(arguments[0]) & static_cast<Word>(kFixnumMax));
}

Value Compactions(Context& context, Arguments /*arguments*/) {
  return Count(context.hashing().earlier_moves + context.memory().compactions());
}

}  // namespace

void AddMemoryPrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"collect", Collect,
           "Collects this session's garbage now, and compacts what is left if it is scattered."},
          {"memory-stats -> list", MemoryStats,
           "Returns this session's memory figures as an association list."},
          {"on-stack? object -> boolean", IsOnStack,
           "Tells whether an object is still on the allocation stack, and not in the heap."},
          {"evict object", Evict,
           "Moves an object to the heap, with all else that is alive on the allocation stack, and "
           "returns it."},
          {"%set-heap-allocation! boolean -> boolean", SetHeapAllocation,
           "Sends allocation straight to the heap, or ends that. Returns the former setting."},
          {"%make-baseline -> bytevector", MakeBaseline,
           "Makes room for the start of a measurement."},
          {"%begin-measure! baseline:bytevector", BeginMeasure,
           "Collects, and notes the session's figures."},
          {"%end-measure baseline:bytevector results -> list", EndMeasure,
           "Collects, with the results alive, and returns the costs since the baseline."},
          {"%replace-storage! record field:index storage", ReplaceStorage,
           "Sets a field, and frees on the fly its old value, which nothing else may refer to."},
          {"%address-hash object -> index", AddressHash,
           "Hashes an immediate, or the address of an evicted object, which lasts until the next "
           "compaction."},
          {"%compactions -> index", Compactions,
           "Counts the times that objects in the heap have moved."},
      });
}

}  // namespace tarry::builtins
