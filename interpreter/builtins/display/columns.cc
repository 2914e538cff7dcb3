#include "interpreter/builtins/display/columns.h"

#include <algorithm>

#include "interpreter/builtins/display/calendar.h"
#include "interpreter/builtins/display/elements.h"
#include "interpreter/builtins/display/markup.h"
#include "interpreter/builtins/interchange/collections.h"
#include "interpreter/numbers/packed.h"
#include "interpreter/value/hash_table.h"

namespace tarry::builtins::display {
namespace {

using runtime::Context;
using runtime::Error;

constexpr std::size_t kColumnBytes = 192;  // Beside its name.
constexpr std::size_t kListedWidth = 400;

}  // namespace

bool IsMissing(Value value) {
  return value == kUnbound || (Is<Symbol>(value) && As<Symbol>(value).name() == "null") ||
         (Is<String>(value) && As<String>(value).view().empty());
}

std::string CellLabel(Context& context, Value value) {
  const std::optional<Date> date = Is<Record>(value) ? DateOf(value) : std::nullopt;
  if (!date) return Label(context, value);
  return FormatDate(date->seconds, std::min(date->Resolution(), TimeUnit::kDay));
}

std::optional<std::vector<Value>> EntriesOf(Context& context, Value value) {
  if (!Is<Record>(value) || numbers::AsNumericVector(value) || DateOf(value)) return std::nullopt;
  // A stand-alone executable has its own copy of the type of hash tables.
  const Value type = As<Record>(value).type;
  const bool is_table = As<Symbol>(As<RecordType>(type).name).name() == "hash-table" &&
                        As<Record>(value).fields().size() == kTableFieldCount;
  std::vector<Value> items;
  const Collection kind = GatherItems(context, value, is_table ? type : kFalse, items);
  if (kind != Collection::kMap && kind != Collection::kEqualMap) return std::nullopt;
  return items;
}

bool NamedRows::Recognizes(Context& context, Value rows) {
  if (rows.IsPair()) return EntriesOf(context, Car(rows)).has_value();
  return Is<Vector>(rows) && !As<Vector>(rows).elements().empty() &&
         EntriesOf(context, As<Vector>(rows).elements().front());
}

NamedRows::NamedRows(Context& context, Value rows) : context_(context), charged_(context.memory()) {
  ForEachElement(context, rows, [this](Value row) { CellsOf(row); });
}

std::size_t NamedRows::Find(Value name) const {
  const std::string label = Label(context_, name);
  if (const auto found = columns_.find(label); found != columns_.end()) return found->second;
  std::string listed;
  for (const std::string& known : names_) {
    if (listed.size() <= kListedWidth) listed += (listed.empty() ? "" : ", ") + known;
  }
  throw Error("there is no column " + Shorten(label, kListedWidth) + "; the rows have " +
              (listed.empty() ? "none" : Shorten(listed, kListedWidth)));
}

std::span<const Value> NamedRows::CellsOf(Value row) {
  const std::optional<std::vector<Value>> entries = EntriesOf(context_, row);
  if (!entries) throw Error("expected a hash table or a record, as the first row is, got", {row});
  std::ranges::fill(cells_, kUnbound);
  for (std::size_t i = 0; i < entries->size(); i += 2) {
    context_.Poll();
    const std::size_t column = ColumnOf((*entries)[i], i / 2);
    cells_[column] = (*entries)[i + 1];
  }
  return cells_;
}

std::size_t NamedRows::ColumnOf(Value key, std::size_t position) {
  if (position == recent_.size()) recent_.push_back({kUnbound, 0});
  Key& recent = recent_[position];
  if (recent.key == key) return recent.column;
  const auto [entry, is_new] = columns_.emplace(Label(context_, key), names_.size());
  if (is_new) {
    charged_.Add(kColumnBytes + (2 * entry->first.size()));
    names_.push_back(entry->first);
    keys_.push_back(key);
    cells_.push_back(kUnbound);
  }
  recent = {key, entry->second};
  return recent.column;
}

}  // namespace tarry::builtins::display
