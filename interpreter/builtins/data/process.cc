// (scheme time) and (scheme process-context). To a session without Permissions::system, the
// process has no environment variables.

#include <unistd.h>

#include <chrono>
#include <ctime>
#include <string>
#include <string_view>

#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/data/list_walk.h"
#include "interpreter/builtins/data/primitives.h"
#include "interpreter/runtime/make.h"
#include "interpreter/runtime/recording.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;

using Jiffies = std::chrono::nanoseconds;

template <typename Clock>
typename Clock::duration Read(Context& context) {
  return runtime::Observe(context, runtime::Observation::kClock,
                          [] { return Clock::now().time_since_epoch(); });
}

Value CurrentSecond(Context& context, Arguments /*arguments*/) {
  const std::chrono::duration<double> time = Read<std::chrono::system_clock>(context);
  return runtime::MakeFloat(context, time.count());
}

Value CurrentJiffy(Context& context, Arguments /*arguments*/) {
  const Jiffies time = Read<std::chrono::steady_clock>(context);
  return Value::Fixnum(time.count() & kFixnumMax);
}

Value JiffiesPerSecond(Context& /*context*/, Arguments /*arguments*/) {
  return Value::Fixnum(Jiffies::period::den);
}

// The host's zone is as private as its environment variables, so other sessions are in UTC.
Value ZoneOffset(Context& context, Arguments arguments) {
  if (!context.permissions().system || !arguments[0].IsFixnum()) return Value::Fixnum(0);
  const std::time_t time = arguments[0].fixnum();
  std::tm local{};
  return Value::Fixnum(localtime_r(&time, &local) == nullptr ? 0 : local.tm_gmtoff);
}

Value CommandLine(Context& context, Arguments /*arguments*/) {
  ListBuilder words(context);
  if (context.permissions().command_line.empty()) words.Add(Decode(context, "tarry"));
  for (const std::string& word : context.permissions().command_line)
    words.Add(Decode(context, word));
  return words.Finish();
}

// Calls `visit(name, value)` for each variable that the session may see.
template <typename Visitor>
void ForEachVariable(Context& context, Visitor visit) {
  if (!context.permissions().system) return;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const std::size_t sign = text.find('=');
    if (sign != std::string_view::npos) visit(text.substr(0, sign), text.substr(sign + 1));
  }
}

Value EnvironmentVariable(Context& context, Arguments arguments) {
  const Utf8Copy wanted(context, arguments[0]);
  Value found = kFalse;
  ForEachVariable(context, [&](std::string_view name, std::string_view value) {
    if (found == kFalse && name == wanted.text()) found = Decode(context, value);
  });
  return found;
}

Value EnvironmentVariables(Context& context, Arguments /*arguments*/) {
  ListBuilder entries(context);
  ForEachVariable(context, [&](std::string_view name, std::string_view value) {
    entries.Add(runtime::Cons(context, Decode(context, name), Decode(context, value)));
  });
  return entries.Finish();
}

}  // namespace

void AddProcessPrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"current-second -> float", CurrentSecond,
           "Seconds since the start of 1970, by the system's clock, which omits leap seconds."},
          {"current-jiffy -> index", CurrentJiffy,
           "Jiffies since an arbitrary moment, by a clock that never goes back."},
          {"jiffies-per-second -> index", JiffiesPerSecond,
           "The number of jiffies in a second: a jiffy is a nanosecond."},
          {"%zone-offset seconds:exact-integer -> exact-integer", ZoneOffset,
           "How many seconds the local time zone is east of Greenwich, at a time since 1970."},
          {"command-line -> list", CommandLine,
           "The program's name and its arguments, as a list of strings."},
          {"get-environment-variable name:string", EnvironmentVariable,
           "The variable's value, or #f if it is not set or the session may not see it."},
          {"get-environment-variables -> list", EnvironmentVariables,
           "An association list of the environment variables that the session may see."},
      });
}

}  // namespace tarry::builtins
