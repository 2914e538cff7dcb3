#include "interpreter/builtins/interchange/table_builder.h"

#include <algorithm>
#include <cstdint>
#include <ranges>
#include <utility>

#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/data/equivalence.h"
#include "interpreter/builtins/data/hash.h"
#include "interpreter/builtins/data/sequence.h"
#include "interpreter/expander/shared_library.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/memory/hash.h"
#include "interpreter/runtime/make.h"
#include "interpreter/value/hash_table.h"
#include "util/utf8.h"

namespace tarry::builtins {
namespace {

using runtime::Context;

// Beyond these, a key or an object is more likely data than the name of a field or a record.
constexpr std::size_t kLongestSharedKey = 256;
constexpr std::size_t kMostSharedKeys = 1024;

Value CopyRecord(Context& context, Value table) {
  const Value copy = runtime::Make<Record>(context, kTableFieldCount);
  As<Record>(copy).type = As<Record>(table).type;
  TableFieldsOf(copy) = TableFieldsOf(table);
  return copy;
}

bool Spells(std::u32string_view characters, std::string_view utf8) {
  for (const char32_t character : characters) {
    if (utf8.empty()) return false;
    if (character >= kAsciiLimit) {
      if (util::TakeCharacter(utf8) != character) return false;
    } else {
      if (utf8.front() != static_cast<char>(character)) return false;
      utf8.remove_prefix(1);
    }
  }
  return utf8.empty();
}

bool HasKeys(Value model, std::span<const Value> items) {
  const std::span<const TableEntry> entries = TableEntriesOf(TableFieldsOf(model).entries);
  if (2 * entries.size() != items.size()) return false;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (entries[i].key != items[2 * i]) return false;
  }
  return true;
}

}  // namespace

Value MakeTable(Context& context, Value prototype, std::span<const Value> items) {
  const std::size_t capacity = items.size() / 2;
  const Value buckets = MakeFilled<Vector>(context, std::max<std::size_t>(capacity, 1), kFalse);
  const Value storage = MakeFilled<Vector>(context, capacity * kTableEntrySlots, kFalse);
  const std::span<Value> heads = ElementsOf<Vector>(buckets);
  const std::span<TableEntry> entries = TableEntriesOf(storage);
  std::size_t count = 0;
  for (std::size_t i = 0; i < items.size(); i += 2) {
    const Value key = items[i];
    const Value hash = EqualHash(context, key);
    Value& head = heads[hash.index() % heads.size()];
    TableEntry* found = nullptr;
    context.Poll();
    for (Value at = head; at != kFalse && found == nullptr;) {
      TableEntry& entry = entries[at.index() / kTableEntrySlots];
      if (entry.hash == hash && Equal(context, entry.key, key)) found = &entry;
      at = entry.next;
    }
    if (found != nullptr) {
      found->value = items[i + 1];
    } else {
      entries[count] = {.hash = hash, .next = head, .key = key, .value = items[i + 1]};
      head = SizeValue(count++ * kTableEntrySlots);
    }
  }
  const Value table = CopyRecord(context, prototype);
  TableFields& fields = TableFieldsOf(table);
  fields.buckets = buckets;
  fields.entries = storage;
  fields.end = SizeValue(count * kTableEntrySlots);
  fields.size = SizeValue(count);
  fields.epoch = SizeValue(context.hashing().earlier_moves + context.memory().compactions());
  return table;
}

void ShareKeys(Context& context, Value table) {
  TableFields& fields = TableFieldsOf(table);
  const std::span<TableEntry> entries = TableEntriesOf(fields.entries);
  fields.extra = runtime::Make<Vector>(context, entries.size());
  Value* values = ElementsOf<Vector>(fields.extra).data();
  for (TableEntry& entry : entries) *values++ = std::exchange(entry.value, fields.entries);
}

Value MakeTableLike(Context& context, Value model, Value values) {
  const Value table = CopyRecord(context, model);
  TableFieldsOf(table).extra = values;
  return table;
}

Value MakeLongList(Context& context, std::span<const Value> elements) {
  Value list = kNull;
  for (const Value element : std::views::reverse(elements)) {
    context.Poll();
    list = runtime::Cons(context, element, list);
  }
  return list;
}

template <typename Predicate>
Value& ObjectBuilder::Cache::Find(Word hash, Predicate matches) {
  if (2 * count_ >= slots_.size()) MakeRoom();
  for (Word index = hash;; ++index) {
    Slot& slot = slots_[index & (slots_.size() - 1)];
    if (slot.value == kFalse) {
      ++count_;
      slot.hash = hash;
      return slot.value;
    }
    if (slot.hash == hash && matches(slot.value)) return slot.value;
  }
}

void ObjectBuilder::Cache::MakeRoom() {
  constexpr std::size_t kFewestSlots = 32;
  constexpr std::size_t kMostSlots = 4096;
  const std::size_t size = std::clamp(2 * slots_.size(), kFewestSlots, kMostSlots);
  const std::vector<Slot> former = std::exchange(slots_, std::vector<Slot>(size));
  count_ = 0;
  if (former.size() == size) return;
  for (const Slot& slot : former) {
    if (slot.value == kFalse) continue;
    Word index = slot.hash;
    while (slots_[index & (size - 1)].value != kFalse) ++index;
    slots_[index & (size - 1)] = slot;
    ++count_;
  }
}

Value ObjectBuilder::prototype() {
  if (prototype_ == kFalse) {
    const expander::SharedLibrary* library =
        expander::TopLevel::Of(context_).store()->Load(&context_, "(srfi 69 private)");
    prototype_ = library->definitions().find("prototype-table")->second.value();
  }
  return prototype_;
}

Value ObjectBuilder::Key(std::string_view utf8, std::size_t place) {
  // A record nearly always has the keys of the one before it, and that saves hashing them.
  Value& last = last_keys_[place % last_keys_.size()];
  if (!last.IsFixnum() && Spells(As<String>(last).view(), utf8)) return last;
  if (utf8.size() > kLongestSharedKey) return Decode(context_, utf8);
  Value& key = keys_.Find(memory::HashText(utf8, context_.hashing().seed),
                          [utf8](Value known) { return Spells(As<String>(known).view(), utf8); });
  if (key == kFalse) key = Decode(context_, utf8);
  last = key;
  return key;
}

Value ObjectBuilder::Object(std::span<const Value> items) {
  const std::size_t count = items.size() / 2;
  if (count > kMostSharedKeys) return MakeTable(context_, prototype(), items);
  constexpr Word kMultiplier = 0x9E37'79B9'7F4A'7C15;
  Word hash = 0;
  for (std::size_t i = 0; i < count; ++i) hash = (hash + items[2 * i].bits()) * kMultiplier;
  Value& model = models_.Find(memory::HashWord(hash, context_.hashing().seed),
                              [items](Value known) { return HasKeys(known, items); });
  if (model == kFalse) {
    const Value table = MakeTable(context_, prototype(), items);
    if (count != 0 && TableFieldsOf(table).size.index() == count) {
      ShareKeys(context_, table);
      model = table;
    }
    return table;
  }
  const Value values = runtime::Make<Vector>(context_, count);
  for (std::size_t i = 0; i < count; ++i) ElementsOf<Vector>(values)[i] = items[(2 * i) + 1];
  return MakeTableLike(context_, model, values);
}

}  // namespace tarry::builtins
