// Rows whose cells have names: hash tables, mappings and records.

#ifndef INTERPRETER_BUILTINS_DISPLAY_COLUMNS_H_
#define INTERPRETER_BUILTINS_DISPLAY_COLUMNS_H_

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "interpreter/runtime/context.h"

namespace tarry::builtins::display {

// What stands for no value: JSON's null, an empty CSV field, or kUnbound for a cell that is absent.
bool IsMissing(Value value);

// As Label, but a date of SRFI 19 is written as in ISO 8601.
std::string CellLabel(runtime::Context& context, Value value);

// Each key and then its value, if `value` is a hash table, a mapping or a record. It polls.
std::optional<std::vector<Value>> EntriesOf(runtime::Context& context, Value value);

// The columns of a list or vector of such rows, in the order in which they first appear. A column
// is named as `display` prints its key, so "price" and 'price are the same. It lasts until objects
// move.
class NamedRows {
 public:
  // Whether `rows` is a list or vector that starts with such a row.
  static bool Recognizes(runtime::Context& context, Value rows);

  // Throws Error if any row is of another kind.
  NamedRows(runtime::Context& context, Value rows);

  const std::vector<std::string>& names() const { return names_; }
  // The first key that had the column's name.
  Value key(std::size_t column) const { return keys_[column]; }
  // Throws an Error that lists the columns, if there is none of that name.
  std::size_t Find(Value name) const;
  // One cell for each column. They last until the next call.
  std::span<const Value> CellsOf(Value row);

 private:
  struct Key {
    Value key;
    std::size_t column;
  };

  std::size_t ColumnOf(Value key, std::size_t position);

  runtime::Context& context_;
  memory::ScopedCharge charged_;
  std::vector<std::string> names_;
  std::vector<Value> keys_;
  std::map<std::string, std::size_t> columns_;
  // The last key seen at each position. Rows mostly share their keys, which saves printing them.
  std::vector<Key> recent_;
  std::vector<Value> cells_;
};

}  // namespace tarry::builtins::display

#endif  // INTERPRETER_BUILTINS_DISPLAY_COLUMNS_H_
