// What a Debugger does while its request is paused.

#include <string>
#include <utility>
#include <vector>

#include "interpreter/debug/debugger.h"
#include "interpreter/debug/evaluate.h"
#include "interpreter/expander/environment.h"
#include "interpreter/memory/heap_allocation.h"
#include "interpreter/memory/statistics.h"
#include "interpreter/printer/printer.h"

namespace tarry::debug {
namespace {

using Kind = DebugCommand::Kind;

constexpr std::size_t kLongestResult = 200;

// Ends the command, and not the request.
[[noreturn]] void Refuse(std::string why) { throw runtime::Abort{Status::kError, std::move(why)}; }

[[noreturn]] void RefuseFrame(const DebugCommand& command) {
  Refuse("there is no frame " + std::to_string(command.frame.value_or(0)));
}

bool EndsPause(Kind kind) { return kind >= Kind::kContinue; }
bool GoesBack(Kind kind) { return kind == Kind::kStepBack || kind == Kind::kReverseContinue; }
bool Restarts(Kind kind) { return kind == Kind::kRetry || kind == Kind::kReturn; }

}  // namespace

void Debugger::ShowHeldFrames(std::span<const HeldFrame> frames, const Failure& failure,
                              std::string notice) {
  const memory::HeapAllocation in_heap(machine_.memory());
  recording_.StopReplay();
  held_frames_ = frames;
  first_held_reference_ = inspector_.Refer(kFalse);
  for (std::size_t i = 1; i < frames.size(); ++i) inspector_.Refer(kFalse);
  step_ = 0;
  machine_.console().Flush();
  point_ = {.reason = Reason::kError, .failure = &failure, .message = failure.message};
  notice_ = std::move(notice);
  Serve();
  point_ = {};
}

bool Debugger::Serve() {
  const std::optional<Frame> innermost = FindFrame(0);
  Pause pause = {.reason = *point_.reason,
                 .location = innermost ? innermost->location() : Location(),
                 .message = point_.message,
                 .notice = std::exchange(notice_, ""),
                 .step = step_,
                 .can_step_back = !first_held_reference_ && WhyNotBack().empty(),
                 .is_live = !first_held_reference_};
  if (!innermost && point_.failure != nullptr) pause.location = point_.failure->location;
  if (pause.is_live && !pause.can_step_back) pause.notice = WhyNotBack();
  if (point_.result != kUnspecified) {
    pause.message =
        "returned " + printer::PrintToString(machine_, point_.result,
                                             printer::PrintStyle::kWriteSimple, kLongestResult);
  }
  host_.Paused(pause);
  while (true) {
    const std::optional<DebugCommand> command = host_.NextCommand();
    if (!command) {
      machine_.Poll();
      throw runtime::Abort{Status::kInterrupted, "the debugger's client has gone"};
    }
    DebugAnswer answer;
    is_evaluating_ = true;
    if (auto error = Attempt(machine_, [&] { answer = Answer(*command); })) answer = {error};
    is_evaluating_ = false;
    const bool resumes = EndsPause(command->kind) && !answer.error;
    host_.Answer(std::move(answer), resumes);
    // An interrupt that was meant for the command must not end the request.
    machine_.ForgetAlerts();
    machine_.RequestYield();
    host_.RepeatInterrupt();
    machine_.Poll();
    if (!resumes) continue;
    if (GoesBack(command->kind)) GoBack();
    return pause.is_live && Restarts(command->kind);
  }
}

DebugAnswer Debugger::Answer(const DebugCommand& command) {
  if (first_held_reference_) return AnswerFromHeldFrames(command);
  switch (command.kind) {
    case Kind::kFrames:
      return ListFrames(command);
    case Kind::kVariables:
      return inspector_.List(command);
    case Kind::kSource:
      return {.source = RequireFrame(command).position.source->text};
    case Kind::kEvaluate:
    case Kind::kRetry:
    case Kind::kReturn:
      return Intervene(command);
    default:
      SetGoal(command);
      return {};
  }
}

DebugAnswer Debugger::AnswerFromHeldFrames(const DebugCommand& command) {
  if (GoesBack(command.kind) || Restarts(command.kind)) {
    Refuse("the request was not run again, so it cannot go back or go on");
  }
  const Page page(command);
  DebugAnswer answer;
  const std::uint64_t first = *first_held_reference_;
  if (command.kind == Kind::kFrames) {
    for (const HeldFrame& frame : held_frames_) {
      if (page.Has(answer.total)) answer.frames.push_back({frame.location, first + answer.total});
      ++answer.total;
    }
  } else if (command.kind == Kind::kVariables) {
    if (command.reference - first >= held_frames_.size()) return inspector_.List(command);
    for (const DebugVariable& variable : held_frames_[command.reference - first].variables) {
      if (page.Has(answer.total++)) answer.variables.push_back(variable);
    }
  } else if (command.kind == Kind::kSource) {
    if (command.frame.value_or(0) >= held_frames_.size()) RefuseFrame(command);
    const auto& source = held_frames_[command.frame.value_or(0)].source;
    if (source == nullptr) Refuse("the frame's source was too large to keep");
    answer.source = source->text;
  } else if (command.kind == Kind::kEvaluate) {
    return Intervene({.kind = Kind::kEvaluate, .source = command.source});
  }
  return answer;
}

DebugAnswer Debugger::ListFrames(const DebugCommand& command) {
  const Page page(command);
  DebugAnswer answer;
  WalkFrames(machine_, point_.link, [&](const Frame& frame) {
    machine_.Poll();
    if (page.Has(answer.total++)) {
      answer.frames.push_back({frame.location(), inspector_.Refer(frame.link)});
    }
    return true;
  });
  return answer;
}

std::optional<Frame> Debugger::FindFrame(std::size_t number) {
  std::optional<Frame> found;
  WalkFrames(machine_, point_.link, [&](const Frame& frame) {
    if (number-- == 0) found = frame;
    return !found;
  });
  return found;
}

Frame Debugger::RequireFrame(const DebugCommand& command) {
  const std::optional<Frame> frame = FindFrame(command.frame.value_or(0));
  if (!frame) RefuseFrame(command);
  return *frame;
}

void Debugger::SetGoal(const DebugCommand& command) {
  const std::optional<Frame> frame = FindFrame(command.frame.value_or(0));
  const auto relative = [&frame](Goal::Kind kind) {
    if (!frame) return Goal{Goal::Kind::kLine};
    const Activation& activation = ActivationOf(frame->link);
    return Goal{.kind = kind, .serial = activation.serial.fixnum(), .lambda = activation.lambda};
  };
  const Kind kind = command.kind;
  if (GoesBack(kind) && !WhyNotBack().empty()) Refuse(WhyNotBack());
  if (kind == Kind::kStepIn || (kind == Kind::kRetry && command.pauses)) {
    goal_ = {Goal::Kind::kLine};
  } else if (kind == Kind::kStepOver) {
    goal_ = relative(Goal::Kind::kOver);
  } else if (kind == Kind::kStepOut || (kind == Kind::kReturn && command.pauses)) {
    goal_ = relative(Goal::Kind::kOut);
  } else if (kind == Kind::kReverseContinue) {
    goal_ = {.kind = Goal::Kind::kScan, .step = step_};
  } else if (kind == Kind::kStepBack) {
    const std::uint64_t step = point_.previous_line.value_or(
        frame ? ActivationOf(frame->link).last_line.index() : last_form_line_);
    // A continuation may have brought the frame from another request.
    goal_ = step == 0 || step >= step_ ? Goal{Goal::Kind::kLine, Reason::kEntry}
                                       : Goal{Goal::Kind::kStep, Reason::kStep, step};
  } else {
    goal_ = {};
  }
}

DebugAnswer Debugger::Intervene(const DebugCommand& command) {
  // It joins the others only if it succeeds.
  std::list<Intervention> attempted;
  Intervention& intervention = attempted.emplace_back(machine_.memory(), step_, command);
  intervention.recording.start_age() = recording_.start_age();
  memory::UndoLog& log = machine_.memory().undo_log();
  before_evaluation_ = &log.Take();
  DebugAnswer answer;
  answer.error = Attempt(machine_, [&] {
    if (Restarts(command.kind)) SetGoal(command);
    const Value result = Perform(intervention);
    if (command.kind != Kind::kEvaluate) return;
    answer.variables = {result == kUnspecified ? DebugVariable() : inspector_.Describe("", result)};
  });
  memory::Checkpoint& before = *std::exchange(before_evaluation_, nullptr);
  if (answer.error) {
    log.Undo(before);
    // It may have run out of memory, and expanding the next one cannot wait for a collection.
    memory::Memory& memory = machine_.memory();
    if (memory.statistics().charged_bytes > memory.quota() / 2) memory.Collect();
    return answer;
  }
  // What followed this step before would not follow now.
  if (Restarts(command.kind) || before.has_stores()) GoLive();
  interventions_.splice(next_intervention_, attempted);
  return answer;
}

Value Debugger::Perform(Intervention& intervention) {
  const DebugCommand& command = intervention.command;
  if (command.kind == Kind::kEvaluate && !command.frame) {
    return Evaluate(command.source, nullptr, &intervention.recording);
  }
  const Frame frame = RequireFrame(command);
  if (command.kind == Kind::kRetry) {
    const Activation& activation = ActivationOf(frame.link);
    const Value procedure = Is<Global>(activation.procedure)
                                ? expander::ContentOf(activation.procedure)
                                : activation.procedure;
    if (!procedure.IsProcedure()) Refuse("the frame's name no longer stands for a procedure");
    std::vector<Value> arguments;
    for (Value rest = activation.arguments; rest.IsPair(); rest = Cdr(rest)) {
      machine_.Poll();
      if (arguments.size() > machine_.memory().quota() / sizeof(Pair)) {
        Refuse("the frame's list of arguments has been made circular");
      }
      arguments.push_back(Car(rest));
    }
    return Restart(machine_, frame, procedure, arguments);
  }
  const Value result = Evaluate(command.source, &frame, &intervention.recording);
  if (command.kind == Kind::kEvaluate) return result;
  // Objects may have moved, so the frame is found again.
  return Restart(machine_, RequireFrame(command),
                 machine_.compiler().shared_code().builtins.at("values"), {&result, 1});
}

Value Debugger::Evaluate(const std::string& source, const Frame* frame,
                         runtime::Recording* recording) {
  machine_.set_recording(recording);
  Value result;
  const std::optional<std::string> error =
      Attempt(machine_, [&] { result = EvaluateInFrame(machine_, source, frame); });
  machine_.console().Flush();
  machine_.set_recording(&recording_);
  if (error) Refuse(*error);
  return result;
}

}  // namespace tarry::debug
