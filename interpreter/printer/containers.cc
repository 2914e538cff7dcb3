#include "interpreter/printer/containers.h"

#include <algorithm>
#include <bit>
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

std::span<const Value> FieldsOf(Value record) { return As<Record>(record).fields(); }

std::string_view TypeNameOf(Value record) {
  return As<Symbol>(As<RecordType>(As<Record>(record).type).name).name();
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
  } else if (memory.IsFrozen(As<Record>(object).type) && FieldsOf(object).size() >= 2) {
    memory_ = &memory;
    OpenCollection(object);
  }
}

void Parts::OpenCollection(Value record) {
  const std::string_view name = TypeNameOf(record);
  const Value first = FieldsOf(record)[0];
  if ((name == "<set>" || name == "<bag>") &&
      IsBuiltin(*memory_, first, "hash-table", kTableFieldCount)) {
    walk_ = name == "<set>" ? Walk::kSet : Walk::kBag;
    entries_ = TableCursor(first);
  } else if (name == "<mapping>" || name == "<hashmap>") {
    walk_ = name == "<mapping>" ? Walk::kTree : Walk::kHashTree;
  } else if (name == "<list-queue>" || name == "{ipair}") {
    walk_ = name == "{ipair}" ? Walk::kImmutableList : Walk::kList;
  } else if (name == "<ideque>" && FieldsOf(record).size() == 4) {
    walk_ = Walk::kDeque;
  } else if (name == "comparator") {
    HoldOne(first);  // The test of its type says most about it.
  } else {
    return;
  }
  kind_ = walk_ == Walk::kBag || walk_ == Walk::kTree || walk_ == Walk::kHashTree ? Kind::kTable
                                                                                  : Kind::kSequence;
  collection_ = record;
  next_ = walk_ == Walk::kImmutableList ? record : first;
  HoldNextEntry();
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
  if (walk_ == Walk::kImmutableList || walk_ == Walk::kDone) return "ilist";
  if (memory_ != nullptr) {
    const std::string_view name = TypeNameOf(collection_);
    return name.starts_with('<') ? name.substr(1, name.size() - 2) : name;
  }
  if (IsTable()) return kind_ == Kind::kTable ? "hash-table" : "weak-hash-table";
  return IsStream() ? "stream" : "promise";
}

void Parts::Hold(Value first, Value second) {
  held_ = {second, first};
  held_count_ = 2;
}

void Parts::HoldOne(Value part) {
  held_[0] = part;
  held_count_ = 1;
}

void Parts::HoldNextEntry() {
  if (held_count_ != 0) return;
  if (walk_ == Walk::kTree || walk_ == Walk::kHashTree) return HoldFromTree();
  if (walk_ == Walk::kList || walk_ == Walk::kImmutableList) return HoldFromList();
  if (walk_ == Walk::kDeque) return HoldFromDeque();
  const std::optional<Pair> entry = entries_.Next();
  if (!entry) return;
  if (walk_ == Walk::kSet) return HoldOne(entry->car);
  // A bag's table holds (element . count).
  Hold(entry->car, walk_ == Walk::kBag && entry->cdr.IsPair() ? Cdr(entry->cdr) : entry->cdr);
}

// Each node knows its size, so an entry is found by its index, with no stack to keep.
void Parts::HoldFromTree() {
  enum Field : std::uint8_t { kKey, kValue, kLeft, kRight, kSize, kCount };
  constexpr int kTallestTree = 200;  // But for a damaged image.
  const auto is_node = [this](Value tree) { return IsBuiltin(*memory_, tree, "<node>", kCount); };
  Value tree = next_;
  std::size_t index = index_++;
  for (int level = 0; level < kTallestTree && is_node(tree); ++level) {
    const std::span<const Value> node = FieldsOf(tree);
    const std::size_t before = is_node(node[kLeft]) ? FieldsOf(node[kLeft])[kSize].index() : 0;
    if (index != before) {
      tree = node[index < before ? kLeft : kRight];
      if (index > before) index -= before + 1;
      continue;
    }
    if (walk_ == Walk::kTree) return Hold(node[kKey], node[kValue]);
    // In a hashmap's tree, each value is (serial key . value).
    const Value entry = node[kValue].IsPair() ? Cdr(node[kValue]) : kFalse;
    if (entry.IsPair()) Hold(Car(entry), Cdr(entry));
    return;
  }
}

void Parts::HoldFromList() {
  if (walk_ == Walk::kList) {
    // A program can reach a queue's pairs, and so make them circular. Brent's method finds that.
    if (!next_.IsPair()) return;
    if (next_ == landmark_) {
      next_ = kNull;
      return HoldOne(kUnforced);
    }
    if (std::has_single_bit(++index_)) landmark_ = next_;
    HoldOne(Car(next_));
    next_ = Cdr(next_);
  } else if (IsBuiltin(*memory_, next_, "{ipair}", 2)) {
    HoldOne(FieldsOf(next_)[0]);
    next_ = FieldsOf(next_)[1];
  } else if (next_ != kNull) {
    HoldOne(next_);
    walk_ = Walk::kDone;
  }
}

// A deque is a stream from the front and one from the back. Of the second, the last few elements
// are shown, since each takes a walk.
void Parts::HoldFromDeque() {
  enum Field : std::uint8_t { kFront, kFrontSize, kBack, kBackSize };
  constexpr std::size_t kMostFromBack = 256;
  const std::span<const Value> deque = FieldsOf(collection_);
  const std::size_t front = deque[kFrontSize].index();
  const std::size_t size = front + deque[kBackSize].index();
  if (index_ >= size) return;
  const Value cell = index_ < front ? ValueOf(*memory_, next_) : kNull;
  if (cell.IsPair()) {
    ++index_;
    next_ = Cdr(cell);
    return HoldOne(Car(cell));
  }
  std::size_t reached = 0;
  Value element = kUnforced;
  for (Value back = ValueOf(*memory_, deque[kBack]);
       back.IsPair() && reached < std::min(size - index_, kMostFromBack);
       back = ValueOf(*memory_, Cdr(back)), ++reached) {
    element = Car(back);
  }
  const bool has_gap = reached < size - index_;
  index_ = has_gap ? size - reached : index_ + 1;
  HoldOne(has_gap ? kUnforced : element);
}

Value Parts::TakeHeld() {
  const Value part = held_.at(--held_count_);
  if (IsTable() || HasSingleParts()) HoldNextEntry();
  return part;
}

}  // namespace tarry::printer
