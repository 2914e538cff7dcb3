// The layout of a hash table, which is a record of (srfi 69 private). scheme/srfi/69/storage.scm
// explains it, and the two must agree.

#ifndef INTERPRETER_VALUE_HASH_TABLE_H_
#define INTERPRETER_VALUE_HASH_TABLE_H_

#include <cstddef>
#include <optional>
#include <span>

#include "interpreter/value/object.h"
#include "interpreter/value/value.h"

namespace tarry::inline value {

struct TableFields {
  Value same;
  Value hash_function;
  Value hashing;
  Value buckets;
  Value entries;
  Value end;
  Value size;
  Value epoch;
  Value is_immutable;
  Value weakness;
  Value extra;  // In a table that shares its keys, the vector of its values.
  Value start;
};
inline constexpr std::size_t kTableFieldCount = sizeof(TableFields) / sizeof(Value);

struct TableEntry {
  Value hash;  // #f once it is deleted.
  Value next;
  Value key;
  Value value;
};
inline constexpr std::size_t kTableEntrySlots = sizeof(TableEntry) / sizeof(Value);

inline TableFields& TableFieldsOf(Value table) {
  return *reinterpret_cast<TableFields*>(As<Record>(table).fields().data());
}

// The entries that the vector has room for.
inline std::span<TableEntry> TableEntriesOf(Value vector) {
  const std::span<Value> slots = As<Vector>(vector).elements();
  return {reinterpret_cast<TableEntry*>(slots.data()), slots.size() / kTableEntrySlots};
}

// Gives a table's keys and values, oldest first. A malformed table, as from a damaged image, seems
// to be empty. It lasts until objects move.
class TableCursor {
 public:
  TableCursor() = default;
  explicit TableCursor(Value table) {
    const TableFields& fields = TableFieldsOf(table);
    if (!fields.entries.IsVector() || !fields.end.IsFixnum() ||
        fields.end.index() > HeaderOf(fields.entries).length()) {
      return;
    }
    rest_ = TableEntriesOf(fields.entries).first(fields.end.index() / kTableEntrySlots);
    is_weak_ = fields.weakness != kFalse;
    if (rest_.empty() || rest_.front().value != fields.entries) return;
    if (fields.extra.IsVector() && HeaderOf(fields.extra).length() == rest_.size()) {
      own_values_ = As<Vector>(fields.extra).elements().data();
    } else {
      rest_ = {};
    }
  }

  // The key is the car, and the value is the cdr.
  std::optional<Pair> Next() {
    while (!rest_.empty()) {
      const TableEntry& entry = rest_.front();
      rest_ = rest_.subspan(1);
      if (own_values_ != nullptr) return Pair{entry.key, *own_values_++};
      if (entry.hash == kFalse) continue;
      if (!is_weak_) return Pair{entry.key, entry.value};
      if (IsIntact(entry.key) && IsIntact(entry.value)) {
        return Pair{As<Ephemeron>(entry.key).datum, As<Ephemeron>(entry.value).datum};
      }
    }
    return std::nullopt;
  }

 private:
  static bool IsIntact(Value holder) {
    return Is<Ephemeron>(holder) && !As<Ephemeron>(holder).IsBroken();
  }

  std::span<const TableEntry> rest_;
  const Value* own_values_ = nullptr;  // If the table shares its keys.
  bool is_weak_ = false;
};

}  // namespace tarry::inline value

#endif  // INTERPRETER_VALUE_HASH_TABLE_H_
