#include "interpreter/printer/containers.h"

#include <optional>

#include "interpreter/printer/sharing.h"
#include "interpreter/value/object.h"

namespace tarry::printer {
namespace {

using memory::Memory;

bool IsSymbol(Value value, std::string_view name) {
  return Is<Symbol>(value) && As<Symbol>(value).name() == name;
}

// A program's own type of the same name is not frozen.
bool IsBuiltin(const Memory& memory, Value object, std::string_view name, std::size_t fields) {
  if (!Is<Record>(object) || As<Record>(object).fields().size() < fields) return false;
  const Value type = As<Record>(object).type;
  return memory.IsFrozen(type) && IsSymbol(As<RecordType>(type).name, name);
}

bool IsPromise(const Memory& memory, Value object) {
  return IsBuiltin(memory, object, "promise", 2);
}

// The promise's value, or kUnforced. Any other object is itself.
Value ValueOf(const Memory& memory, Value promise) {
  // Only a damaged image could hold an endless chain of promises that have taken over from others.
  constexpr int kLongestChain = 1000;
  for (int i = 0; i < kLongestChain; ++i) {
    if (!IsPromise(memory, promise)) return promise;
    const std::span<const Value> fields = As<Record>(promise).fields();
    if (IsSymbol(fields[0], "done")) return fields[1];
    if (!IsSymbol(fields[0], "moved")) break;
    promise = fields[1];
  }
  return kUnforced;
}

bool HasPromisedTail(const Memory& memory, Value object) {
  return object.IsPair() && IsPromise(memory, Cdr(object));
}

}  // namespace

Parts::Parts(const Memory& memory, Value object) : rest_(PrintedParts(object)) {
  if (HasPromisedTail(memory, object)) {
    // The streams of SICP are such pairs.
    const Value tail = ValueOf(memory, Cdr(object));
    if (tail != kUnforced && tail != kNull && !HasPromisedTail(memory, tail)) return;
    kind_ = Kind::kStream;
    Hold(Car(object), tail);
  } else if (!Is<Record>(object)) {
    return;
  } else if (IsBuiltin(memory, object, "hash-table", kTableFieldCount)) {
    OpenTable(object);
  } else if (IsBuiltin(memory, object, "<stream>", 1)) {
    OpenStream(memory, As<Record>(object).fields()[0]);
  } else if (IsPromise(memory, object)) {
    kind_ = Kind::kPromise;
    held_[0] = ValueOf(memory, object);
    held_count_ = held_[0] == kUnforced ? 0 : 1;
  }
}

void Parts::OpenTable(Value table) {
  kind_ = TableFieldsOf(table).weakness == kFalse ? Kind::kTable : Kind::kWeakTable;
  entries_ = TableCursor(table);
  HoldNextEntry();
}

void Parts::OpenStream(const Memory& memory, Value promise) {
  const Value cell = ValueOf(memory, promise);
  kind_ = cell == kUnforced ? Kind::kUnforcedStream : Kind::kStream;
  if (cell.IsPair()) Hold(ValueOf(memory, Car(cell)), Cdr(cell));
}

std::string_view Parts::type_name() const {
  if (IsTable()) return kind_ == Kind::kTable ? "hash-table" : "weak-hash-table";
  return IsStream() ? "stream" : "promise";
}

void Parts::Hold(Value first, Value second) {
  held_ = {second, first};
  held_count_ = 2;
}

void Parts::HoldNextEntry() {
  if (held_count_ != 0) return;
  if (const std::optional<Pair> entry = entries_.Next()) Hold(entry->car, entry->cdr);
}

Value Parts::TakeHeld() {
  const Value part = held_.at(--held_count_);
  if (IsTable()) HoldNextEntry();
  return part;
}

}  // namespace tarry::printer
