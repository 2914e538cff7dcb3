#include "interpreter/debug/debugger.h"

#include <algorithm>
#include <limits>
#include <string_view>
#include <utility>

#include "interpreter/debug/evaluate.h"
#include "interpreter/debug/instrument.h"
#include "interpreter/memory/heap_allocation.h"

namespace tarry::debug {
namespace {

using Kind = DebugCommand::Kind;

Value Count(std::uint64_t n) { return Value::Fixnum(static_cast<std::int64_t>(n)); }

bool IsSameFile(std::string_view a, std::string_view b) {
  if (a.size() < b.size()) std::swap(a, b);
  while (b.starts_with("./")) b.remove_prefix(2);
  return a.ends_with(b) && (a.size() == b.size() || a[a.size() - b.size() - 1] == '/');
}

}  // namespace

Debugger::Intervention::Intervention(memory::Memory& memory, std::uint64_t at, DebugCommand given)
    : step(at), command(std::move(given)), recording(memory), charge(memory) {
  charge.Add(sizeof *this + command.source.size());
}

Debugger::Debugger(jit::NativeMachine& machine, const DebugOptions& options,
                   runtime::Recording& recording, Inspector& inspector)
    : machine_(machine),
      host_(*options.host),
      recording_(recording),
      inspector_(inspector),
      next_intervention_(interventions_.end()),
      root_(machine, [this](Tracer& tracer) {
        tracer.Visit(point_.link);
        tracer.Visit(point_.result);
        if (before_evaluation_ != nullptr) tracer.Visit(*before_evaluation_);
      }) {
  recording.start_age() = machine.memory().undo_log().age();
  SetStops(options.stops);
  if (options.stop_on_entry) goal_ = {Goal::Kind::kLine, Reason::kEntry};
  machine.compiler().SetSubstituter(this);
}

Debugger::~Debugger() {
  inspector_.Clear();
  machine_.compiler().SetSubstituter(nullptr);
}

const flow::Function* Debugger::SubstituteFor(const flow::Function& function) {
  return Instrument(machine_, function);
}

void Debugger::SeekFailure(std::string message, std::string notice) {
  notice_ = std::move(notice);
  failure_ = std::move(message);
  furthest_step_ = std::numeric_limits<std::uint64_t>::max();
  goal_ = {Goal::Kind::kStep, Reason::kError, furthest_step_};
  stops_.on_error = true;
}

void Debugger::BeginRun() {
  step_ = last_line_ = last_form_line_ = last_hit_ = 0;
  activations_ = 0;
  wants_another_run_ = false;
  next_intervention_ = interventions_.begin();
  if (furthest_step_ != 0) recording_.StartReplay();
}

void Debugger::SetStops(Stops stops) {
  stops_ = std::move(stops);
  std::ranges::stable_sort(stops_.breakpoints, {}, &Breakpoint::line);
}

void Debugger::PollHost(bool is_at_error) {
  while (std::optional<DebugCommand> command = host_.PollCommand()) {
    if (command->kind == Kind::kSetStops) {
      SetStops(std::move(command->stops));
    } else if (failure_ && !is_at_error) {
      // The owner then shows what the failure's frames held.
      throw runtime::Abort{Status::kError, "the replay was cut short"};
    } else if (!IsSeeking()) {
      goal_ = {Goal::Kind::kLine, Reason::kPause};
    }
  }
}

void Debugger::AtEntry(Activation& activation) {
  if (IsMuted()) return;
  activation.serial = Value::Fixnum(++activations_);
  activation.last_line =
      Count(activation.lambda == Activation::kForm ? last_form_line_ : last_line_);
}

Value Debugger::AtLine(Value link, std::uint32_t line, std::uint32_t heading) {
  if (IsMuted()) return kUnspecified;
  machine_.ForbidRetry();
  last_line_ = ++step_;
  Activation& activation = ActivationOf(link);
  const std::uint64_t previous_line = activation.last_line.index();
  const bool is_first_line = activation.has_begun == kFalse;
  machine_.memory().Store(activation.last_line, Count(step_));
  if (is_first_line) machine_.memory().Store(activation.has_begun, kTrue);
  if (activation.lambda == Activation::kForm) last_form_line_ = step_;
  PollHost(/*is_at_error=*/false);
  const bool is_goal = HasReachedGoal(link, is_first_line);
  std::vector<std::string> conditions = ConditionsAt(line, heading);
  if (!is_goal && conditions.empty() && !HasWorkAtStep()) return kUnspecified;
  return VisitAndGoOn({.link = link,
                       .reason = is_goal ? std::optional(goal_.reason) : std::nullopt,
                       .conditions = std::move(conditions),
                       .previous_line = previous_line});
}

Value Debugger::AtReturn(Value link, Value result) {
  if (IsMuted()) return result;
  ++step_;
  const bool is_goal = (goal_.kind == Goal::Kind::kOver || goal_.kind == Goal::Kind::kOut) &&
                       ActivationOf(link).serial.fixnum() < goal_.serial;
  if (!is_goal && !HasWorkAtStep()) return result;
  return VisitAndGoOn({.link = link,
                       .result = result,
                       .reason = is_goal ? std::optional(goal_.reason) : std::nullopt});
}

bool Debugger::AtError(const Failure& failure) {
  if (is_evaluating_) throw runtime::Abort{Status::kError, failure.message};
  if (IsMuted()) return false;
  ++step_;
  PollHost(/*is_at_error=*/true);
  if (failure_) {
    if (*failure_ != failure.message || !recording_.IsAtEnd()) runtime::Recording::Disagree();
    failure_.reset();
    goal_.step = furthest_step_ = step_;
  }
  const bool pauses = !IsSeeking() && (stops_.on_error || goal_.kind != Goal::Kind::kNone);
  return Visit({.reason = pauses ? std::optional(Reason::kError) : std::nullopt,
                .failure = &failure,
                .message = failure.message});
}

bool Debugger::HasWorkAtStep() const {
  return step_ == furthest_step_ || (IsSeeking() && step_ == goal_.step) ||
         (next_intervention_ != interventions_.end() && next_intervention_->step == step_);
}

bool Debugger::HasReachedGoal(Value link, bool is_first_line) {
  if (goal_.kind != Goal::Kind::kOver && goal_.kind != Goal::Kind::kOut) {
    return goal_.kind == Goal::Kind::kLine;
  }
  const Activation& here = ActivationOf(link);
  const bool is_over = goal_.kind == Goal::Kind::kOver;
  if (here.serial.fixnum() < goal_.serial + (is_over ? 1 : 0)) return true;
  // The next form follows on, and so does the next call of the same procedure from a loop of tail
  // calls or from `map`. Each is known by having no frame below it that is as young as the goal's.
  const bool follows_on =
      here.lambda == Activation::kForm || (is_over && here.lambda == goal_.lambda);
  if (!is_first_line || !follows_on) return false;
  bool is_inside = false;
  WalkFrames(machine_, link, [&](const Frame& frame) {
    if (&ActivationOf(frame.link) == &here) return true;
    is_inside = ActivationOf(frame.link).serial.fixnum() >= goal_.serial;
    return false;
  });
  return !is_inside;
}

std::vector<std::string> Debugger::ConditionsAt(std::uint32_t line, std::uint32_t heading) {
  std::vector<std::string> conditions;
  if (stops_.breakpoints.empty() || goal_.kind == Goal::Kind::kStep) return conditions;
  for (const std::uint32_t wanted : {line, heading == line ? 0 : heading}) {
    for (const Breakpoint& breakpoint :
         std::ranges::equal_range(stops_.breakpoints, wanted, {}, &Breakpoint::line)) {
      if (wanted != 0 && IsSameFile(breakpoint.file, CurrentPosition(machine_).source->name)) {
        conditions.push_back(breakpoint.condition);
      }
    }
  }
  return conditions;
}

Value Debugger::VisitAndGoOn(Point point) {
  if (Visit(std::move(point))) return kTransfer;
  // Its frame has moved to the chain.
  return machine_.Return(machine_.state.arguments[0]);
}

bool Debugger::Visit(Point point) {
  // However it ends, the point's values must not outlive it.
  struct Visiting {
    ~Visiting() {
      debugger.point_ = {};
      debugger.inspector_.Clear();
    }
    Debugger& debugger;
  } const visiting{*this};
  machine_.ForbidRetry();
  const memory::HeapAllocation in_heap(machine_.memory());
  // That has evicted, so the values are taken again from the primitive's arguments.
  if (point.link != kFalse) point.link = machine_.state.arguments[0];
  if (point.result != kUnspecified) point.result = machine_.state.arguments[1];
  point_ = std::move(point);
  machine_.control_stack().Capture(machine_);
  machine_.console().Flush();
  ReplayEvaluations();
  if (step_ == furthest_step_) recording_.StopReplay();
  const bool is_sought = IsSeeking() && step_ == goal_.step;
  if (goal_.kind == Goal::Kind::kScan) {
    if (is_sought) {
      goal_ = last_hit_ == 0 ? Goal{Goal::Kind::kLine, Reason::kEntry}
                             : Goal{Goal::Kind::kStep, Reason::kBreakpoint, last_hit_};
      GoBack();
    }
    if (HitsBreakpoint()) last_hit_ = step_;
  } else if (is_sought) {
    point_.reason = goal_.reason;
  } else if (point_.reason != Reason::kEntry && HitsBreakpoint()) {
    point_.reason = Reason::kBreakpoint;
  }
  const bool has_restarted = (point_.reason && Serve()) || ReplayRestart();
  const bool goes_on = has_restarted || point_.failure == nullptr;
  if (goes_on && step_ == furthest_step_) recording_.AdoptReplay();
  if (!has_restarted) machine_.state.arguments[0] = point_.result;
  return has_restarted;
}

bool Debugger::HitsBreakpoint() {
  return std::ranges::any_of(point_.conditions, [this](const std::string& condition) {
    if (condition.empty()) return true;
    bool holds = true;
    is_evaluating_ = true;
    const std::optional<std::string> error = Attempt(machine_, [&] {
      const std::optional<Frame> frame = FindFrame(0);
      holds = Evaluate(condition, frame ? &*frame : nullptr, nullptr) != kFalse;
    });
    is_evaluating_ = false;
    machine_.Poll();
    if (error) point_.message = "the breakpoint's condition failed: " + *error;
    return holds;
  });
}

void Debugger::ReplayEvaluations() {
  while (next_intervention_ != interventions_.end() && next_intervention_->step == step_ &&
         next_intervention_->command.kind == Kind::kEvaluate) {
    ReplayIntervention();
  }
}

bool Debugger::ReplayRestart() {
  if (next_intervention_ == interventions_.end() || next_intervention_->step != step_) return false;
  ReplayIntervention();
  return true;
}

void Debugger::ReplayIntervention() {
  Intervention& intervention = *next_intervention_++;
  intervention.recording.StartReplay();
  is_evaluating_ = true;
  const bool has_failed = Attempt(machine_, [&] { Perform(intervention); }).has_value();
  is_evaluating_ = false;
  if (!has_failed) return;
  machine_.Poll();
  runtime::Recording::Disagree();
}

void Debugger::GoLive() {
  next_intervention_ = interventions_.erase(next_intervention_, interventions_.end());
  furthest_step_ = step_;
  recording_.StopReplay();
}

std::string Debugger::WhyNotBack() const {
  std::string_view why = recording_.why_not_whole();
  for (const Intervention& intervention : interventions_) {
    if (why.empty()) why = intervention.recording.why_not_whole();
  }
  return why.empty() ? "" : "there is no going back, since " + std::string(why);
}

void Debugger::GoBack() {
  furthest_step_ = std::max(furthest_step_, step_);
  wants_another_run_ = true;
  throw runtime::Abort{Status::kInterrupted, "the debugger went back"};
}

}  // namespace tarry::debug
