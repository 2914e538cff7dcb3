#include "interpreter/builtins/interchange/collections.h"

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>

#include "interpreter/value/hash_table.h"
#include "interpreter/value/object.h"
#include "interpreter/value/record_details.h"

namespace tarry::builtins {
namespace {

using runtime::Context;

std::span<Value> FieldsOf(Value record) { return As<Record>(record).fields(); }

std::string_view TypeName(Value record) {
  return As<Symbol>(As<RecordType>(As<Record>(record).type).name).name();
}

bool IsBuiltin(Context& context, Value object, std::string_view name) {
  return Is<Record>(object) && TypeName(object) == name &&
         context.memory().IsFrozen(As<Record>(object).type);
}

Collection GatherTable(Context& context, Value table, std::vector<Value>& items) {
  TableCursor cursor(table);
  while (const std::optional<Pair> entry = cursor.Next()) {
    context.Poll();
    items.push_back(entry->car);
    items.push_back(entry->cdr);
  }
  const Value hashing = TableFieldsOf(table).hashing;
  const bool is_by_content = Is<Symbol>(hashing) && As<Symbol>(hashing).name() == "content";
  return is_by_content ? Collection::kEqualMap : Collection::kMap;
}

// Each value in the table is (element . count).
Collection GatherElements(Context& context, Value table, bool with_counts,
                          std::vector<Value>& items) {
  TableCursor cursor(table);
  while (const std::optional<Pair> entry = cursor.Next()) {
    context.Poll();
    items.push_back(entry->car);
    if (with_counts) items.push_back(entry->cdr.IsPair() ? Cdr(entry->cdr) : kFalse);
  }
  return with_counts ? Collection::kMap : Collection::kSequence;
}

// In a hashmap's tree, each value is (serial key . value).
Collection GatherTree(Context& context, Value tree, bool is_hashmap, std::vector<Value>& items) {
  enum NodeField : std::uint8_t { kKey, kValue, kLeft, kRight };
  std::vector<Value> ancestors;
  while (true) {
    for (; IsBuiltin(context, tree, "<node>"); tree = FieldsOf(tree)[kLeft]) {
      context.Poll();
      ancestors.push_back(tree);
    }
    if (ancestors.empty()) return Collection::kMap;
    const std::span<const Value> node = FieldsOf(ancestors.back());
    ancestors.pop_back();
    if (!is_hashmap) {
      items.insert(items.end(), {node[kKey], node[kValue]});
    } else if (node[kValue].IsPair() && Cdr(node[kValue]).IsPair()) {
      items.insert(items.end(), {Car(Cdr(node[kValue])), Cdr(Cdr(node[kValue]))});
    }
    tree = node[kRight];
  }
}

Collection GatherImmutableList(Context& context, Value list, std::vector<Value>& items) {
  for (; IsBuiltin(context, list, "{ipair}"); list = FieldsOf(list)[1]) {
    context.Poll();
    items.push_back(FieldsOf(list)[0]);
  }
  if (list != kNull) items.push_back(list);
  return Collection::kSequence;
}

Collection GatherFields(Value record, std::vector<Value>& items) {
  const std::span<const Value> names = FieldNamesOf(As<RecordType>(As<Record>(record).type));
  for (std::size_t i = 0; i < names.size() && i < FieldsOf(record).size(); ++i) {
    items.insert(items.end(), {names[i], FieldsOf(record)[i]});
  }
  return Collection::kMap;
}

}  // namespace

Collection GatherItems(Context& context, Value record, Value table_type,
                       std::vector<Value>& items) {
  const Value type = As<Record>(record).type;
  if (type == table_type || IsBuiltin(context, record, "hash-table")) {
    return GatherTable(context, record, items);
  }
  const std::string_view name = TypeName(record);
  if (!context.memory().IsFrozen(type) || name == "<date>" || name == "<time>") {
    return GatherFields(record, items);
  }
  if (FieldsOf(record).empty()) return Collection::kNone;
  const Value first = FieldsOf(record).front();
  if ((name == "<set>" || name == "<bag>") && IsBuiltin(context, first, "hash-table")) {
    return GatherElements(context, first, name == "<bag>", items);
  }
  if (name == "<mapping>" || name == "<hashmap>") {
    return GatherTree(context, first, name == "<hashmap>", items);
  }
  if (name == "{ipair}") return GatherImmutableList(context, record, items);
  if ((name == "{text}" || name == "<list-queue>") && !Is<Record>(first)) {
    items.push_back(first);
    return Collection::kSame;
  }
  return Collection::kNone;
}

}  // namespace tarry::builtins
