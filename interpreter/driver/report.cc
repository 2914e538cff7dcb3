#include "interpreter/driver/report.h"

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "interpreter/expander/top_level.h"
#include "interpreter/jit/code.h"
#include "interpreter/printer/printer.h"
#include "interpreter/runtime/condition.h"
#include "interpreter/runtime/source_text.h"

namespace tarry::driver {
namespace {

using printer::PrintStyle;
using printer::PrintToString;
using runtime::Machine;
using runtime::Position;

constexpr std::size_t kLongestMessage = 4096;
constexpr std::size_t kLongestIrritant = 400;
constexpr std::size_t kLongestBacktrace = 10;
constexpr std::size_t kMostFramesSearched = 100'000;

struct Call {
  std::string_view procedure;
  Position position;
  std::size_t repeats = 1;
};

// Only the program's own calls, with a run of the same call given once.
struct Backtrace {
  void Add(std::string_view procedure, Position position) {
    if (position.source == nullptr || position.source->builtin) return;
    if (!calls.empty() && calls.back().position.source == position.source &&
        calls.back().position.offset == position.offset) {
      ++calls.back().repeats;
    } else if (calls.size() == kLongestBacktrace) {
      is_cut = true;
    } else {
      calls.push_back({procedure, position});
    }
  }

  std::vector<Call> calls;
  bool is_cut = false;
};

Backtrace TakeBacktrace(Machine& machine, Position outermost) {
  Backtrace backtrace;
  std::size_t frames = 0;
  machine.control_stack().Walk([&](const FrameMap& map) {
    for (const auto& [function, position] :
         jit::Code::Of(map).machine.sites[map.site].exit->callers) {
      const flow::Procedure& procedure = *function->procedure;
      const bool is_anonymous = procedure.name.empty() && procedure.source != nullptr;
      backtrace.Add(is_anonymous ? std::string_view("lambda") : procedure.name, position);
    }
    backtrace.is_cut |= ++frames == kMostFramesSearched;
    return !backtrace.is_cut;
  });
  if (!backtrace.is_cut) backtrace.Add("", outermost);
  return backtrace;
}

Location LocationOf(const Call& call) {
  if (call.position.source == nullptr) return {};
  const auto [line, column] = runtime::Locate(call.position);
  return {std::string(call.procedure), call.position.source->name, line, column};
}

std::string PlaceOf(const Location& location) {
  return location.file + ":" + std::to_string(location.line) + ":" +
         std::to_string(location.column);
}

// With no source, `blamed` gives way to the innermost call.
Failure Compose(Machine& machine, std::string message, Position blamed, Position outermost) {
  const Backtrace backtrace = TakeBacktrace(machine, outermost);
  const bool blames_call = blamed.source == nullptr && !backtrace.calls.empty();
  const Call culprit = blames_call ? backtrace.calls.front() : Call{.position = blamed};
  Failure failure{.message = std::move(message), .location = LocationOf(culprit)};
  std::string& report = failure.report;
  if (culprit.position.source != nullptr) report = PlaceOf(failure.location) + ": ";
  report += "error: " + failure.message + "\n" + runtime::Excerpt(culprit.position);
  for (const Call& call : backtrace.calls) {
    const Location& location = failure.backtrace.emplace_back(LocationOf(call));
    if (blames_call && backtrace.calls.size() == 1 && call.procedure.empty()) break;
    report += call.procedure.empty() ? "  at " : "  in " + location.procedure + " at ";
    report += PlaceOf(location);
    report += call.repeats == 1 ? "\n" : " (" + std::to_string(call.repeats) + " times)\n";
  }
  if (backtrace.is_cut) report += "  ...\n";
  report.pop_back();
  return failure;
}

// The components of a compound condition that say more than its message and irritants do.
std::string OtherComponents(Machine& machine, const Condition& condition) {
  constexpr std::size_t kMostComponents = 20;
  constexpr auto kEvident =
      std::to_array<std::string_view>({"&who", "&message", "&irritants", "&error", "&assertion"});
  std::string text;
  Value rest = condition.origin;
  for (std::size_t i = 0; i < kMostComponents && rest.IsPair(); ++i, rest = Cdr(rest)) {
    if (!Is<Record>(Car(rest))) continue;
    const Value name = As<RecordType>(As<Record>(Car(rest)).type).name;
    if (std::ranges::count(kEvident, As<Symbol>(name).name()) != 0) continue;
    text +=
        "\n  condition: " + PrintToString(machine, Car(rest), PrintStyle::kWrite, kLongestIrritant);
  }
  return text;
}

std::string MessageOf(Machine& machine, const Condition& condition) {
  const PrintStyle style =
      Is<String>(condition.message) ? PrintStyle::kDisplay : PrintStyle::kWrite;
  std::string message = PrintToString(machine, condition.message, style, kLongestMessage);
  const bool is_unbound = message == runtime::kUnboundMessage;
  Value rest = condition.irritants;
  // (error 'who "message" irritant ...), as R6RS has it.
  if (Is<Symbol>(condition.message) && rest.IsPair() && Is<String>(Car(rest))) {
    message += ": " + PrintToString(machine, Car(rest), PrintStyle::kDisplay, kLongestMessage);
    rest = Cdr(rest);
  }
  // The program may have changed the list since.
  for (; rest.IsPair(); rest = Cdr(rest)) {
    if (message.size() > kLongestMessage) return message + " ...";
    message += " " + PrintToString(machine, Car(rest), PrintStyle::kWrite, kLongestIrritant);
    if (!is_unbound || !Is<Symbol>(Car(rest))) continue;
    const std::string hint =
        expander::TopLevel::Of(machine).HintForUnbound(machine, As<Symbol>(Car(rest)).name());
    if (!hint.empty()) message += "; " + hint;
  }
  return message;
}

}  // namespace

Failure ReportRaised(Machine& machine, Value object, Position outermost) {
  if (!Is<Condition>(object)) {
    const std::string text = PrintToString(machine, object, PrintStyle::kWrite, kLongestMessage);
    return Compose(machine, "uncaught exception: " + text, {}, outermost);
  }
  const Condition& condition = As<Condition>(object);
  const runtime::ErrorOrigin* origin = runtime::OriginOf(condition);
  const bool blames_text = origin != nullptr && !origin->source->builtin;
  return Compose(machine, MessageOf(machine, condition) + OtherComponents(machine, condition),
                 blames_text ? Position{origin->source.get(), origin->offset} : Position{},
                 outermost);
}

Failure ReportStopped(Machine& machine, std::string message, Position outermost) {
  return Compose(machine, std::move(message), {}, outermost);
}

}  // namespace tarry::driver
