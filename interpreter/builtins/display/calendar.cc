#include "interpreter/builtins/display/calendar.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <span>
#include <string_view>
#include <vector>

#include "interpreter/value/object.h"

namespace tarry::builtins::display {
namespace {

constexpr int kHour = 3600;
constexpr int kDay = 24 * kHour;
constexpr int kWeek = 7 * kDay;
constexpr int kMeanMonth = 2'629'746;
constexpr int kFirstMonday = 4 * kDay;  // Of 1970.

struct Step {
  TimeUnit unit;
  std::int64_t seconds;  // For months and years, a multiple of kMeanMonth.
};

// In the order of the fields of scheme/srfi/19-dates.scm.
struct Fields {
  std::int64_t nanosecond = 0, second = 0, minute = 0, hour = 0, day = 1, month = 1, year = 0;
  std::int64_t offset = 0;
};

double SecondsAt(const std::chrono::year_month_day& day) {
  return static_cast<double>(std::chrono::sys_days(day).time_since_epoch().count()) * kDay;
}

std::chrono::year_month_day DayAt(double seconds) {
  return std::chrono::sys_days(std::chrono::days(static_cast<int>(std::floor(seconds / kDay))));
}

std::optional<Date> ToDate(const Fields& f) {
  const auto within = [](std::int64_t number, int most) { return number >= 0 && number <= most; };
  if (!within(f.year, 9999) || !within(f.month, 12) || !within(f.day, 31) || !within(f.hour, 23) ||
      !within(f.minute, 59) || !within(f.second, 60) || !within(f.nanosecond, 999'999'999) ||
      std::abs(f.offset) > kDay) {
    return std::nullopt;
  }
  const auto day = std::chrono::year(static_cast<int>(f.year)) / static_cast<int>(f.month) /
                   static_cast<int>(f.day);
  if (!day.ok()) return std::nullopt;
  const auto time = static_cast<double>((f.hour * kHour) + (f.minute * 60) + f.second);
  return Date{SecondsAt(day) + time + (static_cast<double>(f.nanosecond) / 1e9), f.offset};
}

std::optional<Date> ParseDate(std::u32string_view text) {
  const auto skip = [&](std::u32string_view marks) {
    const bool found = !text.empty() && marks.find(text.front()) != std::u32string_view::npos;
    if (found) text.remove_prefix(1);
    return found;
  };
  const auto digits = [&](int count, std::int64_t& number) {
    for (number = 0; count > 0; --count) {
      if (text.empty() || text.front() < '0' || text.front() > '9') return false;
      number = (10 * number) + (text.front() - '0');
      text.remove_prefix(1);
    }
    return true;
  };
  Fields f;
  if (!digits(4, f.year) || !skip(U"-") || !digits(2, f.month)) return std::nullopt;
  if (text.empty()) return ToDate(f);
  if (!skip(U"-") || !digits(2, f.day)) return std::nullopt;
  if (text.empty()) return ToDate(f);
  if (!skip(U"T ") || !digits(2, f.hour) || !skip(U":") || !digits(2, f.minute) ||
      (skip(U":") && !digits(2, f.second))) {
    return std::nullopt;
  }
  if (skip(U".,")) {
    std::int64_t digit = 0;
    for (int scale = 100'000'000; scale > 0 && digits(1, digit); scale /= 10) {
      f.nanosecond += digit * scale;
    }
  }
  if (const int sign = text.starts_with('-') ? -1 : 1; !skip(U"Z") && skip(U"+-")) {
    std::int64_t hours = 0;
    std::int64_t minutes = 0;
    if (!digits(2, hours) || ((skip(U":") || !text.empty()) && !digits(2, minutes))) {
      return std::nullopt;
    }
    f.offset = sign * ((hours * kHour) + (minutes * 60));
  }
  return text.empty() ? ToDate(f) : std::nullopt;
}

Step ChooseStep(double least_seconds, TimeUnit finest) {
  std::vector<Step> steps;
  const auto add = [&](TimeUnit unit, std::int64_t seconds, std::initializer_list<int> counts) {
    for (const int count : counts) steps.push_back({unit, seconds * count});
  };
  add(TimeUnit::kSecond, 1, {1, 2, 5, 15, 30});
  add(TimeUnit::kMinute, 60, {1, 2, 5, 15, 30, 60, 120, 180, 360, 720});
  add(TimeUnit::kDay, kDay, {1, 2, 7, 14});
  add(TimeUnit::kMonth, kMeanMonth, {1, 2, 3, 6});
  add(TimeUnit::kYear, std::int64_t{12} * kMeanMonth, {1, 2, 5, 10, 20, 50, 100, 200, 500, 2000});
  const auto found = std::ranges::find_if(steps, [&](const Step& step) {
    return step.unit >= finest && static_cast<double>(step.seconds) >= least_seconds;
  });
  return found == steps.end() ? steps.back() : *found;
}

// The tick that is `index` steps after the last one at or before `start`.
double TickAt(double start, Step step, int index) {
  if (step.unit < TimeUnit::kMonth) {
    const double origin = step.seconds % kWeek == 0 ? kFirstMonday : 0;
    const auto length = static_cast<double>(step.seconds);
    return origin + (length * (std::floor((start - origin) / length) + index));
  }
  const std::chrono::year_month_day day = DayAt(start);
  const auto length = static_cast<int>(step.seconds / kMeanMonth);
  const int month =
      (12 * static_cast<int>(day.year())) + static_cast<int>(unsigned{day.month()}) - 1;
  const int tick = length * (static_cast<int>(std::floor(1.0 * month / length)) + index);
  return SecondsAt((std::chrono::year(0) / 1 / 1) + std::chrono::months(tick));
}

}  // namespace

TimeUnit Date::Resolution() const {
  if (std::fmod(seconds, 60) != 0) return TimeUnit::kSecond;
  if (std::fmod(seconds, kDay) != 0) return TimeUnit::kMinute;
  return DayAt(seconds).day() == std::chrono::day(1) ? TimeUnit::kMonth : TimeUnit::kDay;
}

std::optional<Date> DateOf(Value value) {
  if (Is<String>(value)) return ParseDate(As<String>(value).view());
  if (!Is<Record>(value)) return std::nullopt;
  const std::span<const Value> f = As<Record>(value).fields();
  if (As<Symbol>(As<RecordType>(As<Record>(value).type).name).name() != "<date>" ||
      f.size() != sizeof(Fields) / sizeof(std::int64_t) ||
      !std::ranges::all_of(f, &Value::IsFixnum)) {
    return std::nullopt;
  }
  return ToDate({f[0].fixnum(), f[1].fixnum(), f[2].fixnum(), f[3].fixnum(), f[4].fixnum(),
                 f[5].fixnum(), f[6].fixnum(), f[7].fixnum()});
}

std::string FormatDate(double seconds, TimeUnit unit) {
  constexpr std::array<std::size_t, 5> kLeftOut = {0, 3, 9, 12, 15};  // Characters, by unit.
  const std::chrono::year_month_day day = DayAt(seconds);
  const auto time = static_cast<int>(seconds - SecondsAt(day));
  std::array<char, 80> digits;
  std::snprintf(digits.data(), digits.size(), "%04d-%02u-%02u %02d:%02d:%02d",
                static_cast<int>(day.year()), unsigned{day.month()}, unsigned{day.day()},
                time / kHour, time / 60 % 60, time % 60);
  std::string text = digits.data();
  text.resize(text.size() - kLeftOut.at(static_cast<std::size_t>(unit)));
  return text;
}

Axis DateAxis(double least, double most, TimeUnit finest, int steps) {
  const Step step = ChooseStep((most - least) / steps, finest);
  Axis axis{};
  for (int i = 0; i < 2 || axis.ticks.back().value < most; ++i) {
    const double tick = TickAt(least, step, i);
    axis.ticks.push_back({tick, FormatDate(tick, step.unit)});
  }
  axis.low = axis.ticks.front().value;
  axis.high = axis.ticks.back().value;
  return axis;
}

}  // namespace tarry::builtins::display
