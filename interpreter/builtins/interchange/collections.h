// What a record is as data: a program's own by its fields, and a built-in one by what it holds.
// This file knows the layouts in scheme/srfi/{113,116-structure,117,146,146/hash,trees-private}.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_COLLECTIONS_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_COLLECTIONS_H_

#include <cstdint>
#include <vector>

#include "interpreter/runtime/context.h"
#include "interpreter/value/value.h"

namespace tarry::builtins {

enum class Collection : std::uint8_t {
  kNone,      // It has no form as data.
  kSame,      // It is the same as its one item.
  kSequence,  // The items are its elements.
  kMap,       // The items are each key and then its value.
  kEqualMap,  // The same, and no two keys are equal?.
};

// Adds the record's items to `items`. `table_type` is #f, or the type of hash tables in an
// executable, which has its own copy of that. It polls, and moves nothing.
Collection GatherItems(runtime::Context& context, Value record, Value table_type,
                       std::vector<Value>& items);

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_COLLECTIONS_H_
