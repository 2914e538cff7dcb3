// Makes hash tables that compare by equal?, without running Scheme code. Tables with the same keys
// can share those keys and their index, so that each costs little more than a vector of its values.
// None of this moves anything, and what it holds lasts until objects move.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_TABLE_BUILDER_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_TABLE_BUILDER_H_

#include <array>
#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "interpreter/runtime/context.h"
#include "interpreter/value/value.h"

namespace tarry::builtins {

// `prototype` is an empty table, whose type and functions the new one gets. `items` has each key
// and then its value. Of equal keys, the first gives the place and the last gives the value. No key
// is one that a table knows by its address.
Value MakeTable(runtime::Context& context, Value prototype, std::span<const Value> items);
// Lets other tables share the keys of one that MakeTable has just made, from distinct keys.
void ShareKeys(runtime::Context& context, Value table);
// A table with the keys of `model`, which shares them, and with this vector for its values.
Value MakeTableLike(runtime::Context& context, Value model, Value values);

// As MakeList, but it polls. The pairs lie side by side, and not among the elements, so a walk
// along the list stays in the cache.
Value MakeLongList(runtime::Context& context, std::span<const Value> elements);

// For the objects of one document. It notices the keys, and the runs of keys, that recur.
class ObjectBuilder {
 public:
  // With #f for the prototype, that of (srfi 69 private) is fetched when it is first needed.
  ObjectBuilder(runtime::Context& context, Value prototype)
      : context_(context), prototype_(prototype) {}

  Value prototype();
  // A string, which may be one that an earlier call gave. `place` is how many keys of unfinished
  // objects come before it.
  Value Key(std::string_view utf8, std::size_t place);
  // As MakeTable, for keys that Key gave.
  Value Object(std::span<const Value> items);

 private:
  // A set that forgets everything when it is full, so that its size is bounded.
  class Cache {
   public:
    // Where the value that `matches` is, or else a place for it that holds #f.
    template <typename Predicate>
    Value& Find(Word hash, Predicate matches);

   private:
    struct Slot {
      Word hash = 0;
      Value value = kFalse;
    };

    void MakeRoom();

    std::vector<Slot> slots_;
    std::size_t count_ = 0;
  };

  runtime::Context& context_;
  Value prototype_;
  std::array<Value, 64> last_keys_;  // By place. Each is a fixnum until there is one.
  Cache keys_;
  Cache models_;
};

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_TABLE_BUILDER_H_
