// Dates, as they stand in data and on an axis.

#ifndef INTERPRETER_BUILTINS_DISPLAY_CALENDAR_H_
#define INTERPRETER_BUILTINS_DISPLAY_CALENDAR_H_

#include <cstdint>
#include <optional>
#include <string>

#include "interpreter/builtins/display/chart.h"
#include "interpreter/value/value.h"

namespace tarry::builtins::display {

enum class TimeUnit : std::uint8_t { kSecond, kMinute, kDay, kMonth, kYear };

struct Date {
  // The largest unit, up to a month, at whose start it lies.
  TimeUnit Resolution() const;

  double seconds;       // Since 1970, by the clock of its own zone.
  std::int64_t offset;  // Of that zone, in seconds east of Greenwich.
};

// A date of SRFI 19, or text of ISO 8601: 2026-01, 2026-01-15, or that with a time and perhaps a
// zone. Its year is from 0 to 9999.
std::optional<Date> DateOf(Value value);
// As ISO 8601, down to `unit`.
std::string FormatDate(double seconds, TimeUnit unit);
// With about `steps` steps or fewer, of whole units no smaller than `finest`.
Axis DateAxis(double least, double most, TimeUnit finest, int steps);

}  // namespace tarry::builtins::display

#endif  // INTERPRETER_BUILTINS_DISPLAY_CALENDAR_H_
