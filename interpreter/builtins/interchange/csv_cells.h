// What the text of a cell stands for: a number, or a mark in the place of one.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_CSV_CELLS_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_CSV_CELLS_H_

#include <optional>
#include <string>
#include <string_view>

#include "interpreter/builtins/interchange/decimal.h"

namespace tarry::builtins {

// The number, unless making it one could change what it says, as with 007, +4420 or 12E3.
std::optional<Decimal> NumberIn(std::string_view cell, char point);

// A number as a spreadsheet displays it, such as 1,200.50, +5, $3 or (4.10).
struct FormattedNumber {
  // Nothing if it is no number, or if its digits are not grouped as thousands are.
  static std::optional<FormattedNumber> Scan(std::string_view cell, char point);
  // The same, but not for what may be a code or a telephone number, or has a currency to lose.
  static std::optional<FormattedNumber> ScanEvident(std::string_view cell, char point);

  std::string plain;  // What Decimal::Scan takes, with the same point.
  bool has_currency = false;
  bool has_fraction = false;
};

// Such as N/A, a dash or #DIV/0!, which sheets have where a number is missing.
bool IsPlaceholder(std::string_view cell);
// Such as Total or Sum.
bool IsTotalLabel(std::string_view cell);

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_CSV_CELLS_H_
