// The values that are printed inside another, in order.
//
// Hash tables, streams, promises and the collections are records of the built-in libraries. They
// show what they hold and not how, so the vectors, trees, promises and ephemerons in between are
// never parts. This file knows the layouts in scheme/base/lazy.scm and in SRFIs 41, 113, 116, 117,
// 128, 134 and 146.

#ifndef INTERPRETER_PRINTER_CONTAINERS_H_
#define INTERPRETER_PRINTER_CONTAINERS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "interpreter/memory/memory.h"
#include "interpreter/value/hash_table.h"
#include "interpreter/value/value.h"

namespace tarry::printer {

// A part that has not been computed. Printing forces nothing.
inline constexpr Value kUnforced = kUnbound;

class Parts {
 public:
  enum class Kind : std::uint8_t {
    kPlain,           // What PrintedParts gives.
    kTable,           // Each key, and then its value.
    kWeakTable,       // The same, for the entries that are alive.
    kStream,          // The first element and the rest, or nothing if it is empty.
    kUnforcedStream,  // Nothing.
    kPromise,         // The value, if it has one.
    kSequence,        // Each element. kUnforced stands for any number of them.
  };

  explicit Parts(std::span<const Value> values) : rest_(values) {}
  Parts(const memory::Memory& memory, Value object);

  Kind kind() const { return kind_; }
  bool IsTable() const { return kind_ == Kind::kTable || kind_ == Kind::kWeakTable; }
  bool HasSingleParts() const { return kind_ == Kind::kSequence; }
  // Whether the part just taken is what follows the dot of an immutable list.
  bool TookTail() const { return walk_ == Walk::kDone && held_count_ == 0; }
  bool IsStream() const { return kind_ == Kind::kStream || kind_ == Kind::kUnforcedStream; }
  std::string_view type_name() const;  // Unless it is plain.

  bool empty() const { return kind_ == Kind::kPlain ? rest_.empty() : held_count_ == 0; }
  Value Take() {
    if (kind_ != Kind::kPlain) return TakeHeld();
    const Value part = rest_.front();
    rest_ = rest_.subspan(1);
    return part;
  }

 private:
  // Where a collection's further parts come from.
  enum class Walk : std::uint8_t {
    kEntries,
    kSet,
    kBag,
    kTree,
    kHashTree,
    kList,
    kImmutableList,
    kDeque,
    kDone
  };

  void OpenCollection(Value record);
  void HoldOne(Value part);
  void HoldFromTree();
  void HoldFromList();
  void HoldFromDeque();
  void OpenTable(Value table);
  void OpenStream(const memory::Memory& memory, Value promise);
  void Hold(Value first, Value second);
  void HoldNextEntry();
  Value TakeHeld();

  std::span<const Value> rest_;
  TableCursor entries_;                     // In a table, those after the one that is held.
  const memory::Memory* memory_ = nullptr;  // For a collection, as are the next five.
  Value collection_;
  Value landmark_ = kNull;  // A pair that the walk has passed.
  Value next_;              // The rest of a list, or the root of a tree.
  std::size_t index_ = 0;   // How many elements it has given.
  Walk walk_ = Walk::kEntries;
  std::array<Value, 2> held_;  // The next parts, backwards.
  std::uint8_t held_count_ = 0;
  Kind kind_ = Kind::kPlain;
};

}  // namespace tarry::printer

#endif  // INTERPRETER_PRINTER_CONTAINERS_H_
