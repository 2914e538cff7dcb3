// Debugs a request, and keeps what it takes to debug the last failure afterwards. The Debugger
// decides where to pause; this runs the request, and again each time that it wants to go back.

#include <new>
#include <string>
#include <utility>

#include "interpreter/debug/debugger.h"
#include "interpreter/debug/inspector.h"
#include "interpreter/driver/evaluation.h"
#include "interpreter/driver/last_failure.h"
#include "interpreter/driver/session_parts.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/runtime/limit_text.h"
#include "interpreter/runtime/scoped_root.h"

namespace tarry {
namespace {

using driver::FailedOutcome;
using driver::LastFailure;
using memory::Checkpoint;
using runtime::Root;

std::size_t BytesOf(const Request& request) {
  std::size_t bytes = request.source.size();
  for (const DataBinding& binding : request.bindings) bytes += binding.value.json.size();
  if (request.call) {
    for (const Data& argument : request.call->arguments) bytes += argument.json.size();
  }
  return bytes;
}

// Empty unless running it again is of no use.
std::string WhyNotReplayed(const Outcome& outcome, const runtime::Recording& recording) {
  if (outcome.exit_code) return "it called exit";
  if (outcome.status == Status::kInterrupted) return "it was interrupted";
  if (outcome.status != Status::kError) return "it was stopped by a limit";
  return std::string(recording.why_not_whole());
}

// As at the start of a request.
void ClearControl(runtime::Machine& machine) {
  machine.control_stack().Replace(kFalse);
  for (const Root root : {Root::kWinders, Root::kHandlers, Root::kParameters, Root::kFluids}) {
    machine.set_root(root, kNull);
  }
  for (const Root root : {Root::kInputPort, Root::kOutputPort, Root::kErrorPort}) {
    machine.set_root(root, kFalse);
  }
}

}  // namespace

void Session::Parts::KeepFailure(const Request& request, const Outcome& outcome,
                                 const runtime::Recording& recording) {
  last_failure_.reset();
  // Printing the frames' values would otherwise notice the interrupt again.
  machine_.ForgetAlerts();
  try {
    auto failure = std::make_unique<LastFailure>();
    failure->number = number_;
    failure->outcome = outcome;
    failure->frames = debug::TakeHeldFrames(machine_);
    failure->why_not_replayed = WhyNotReplayed(outcome, recording);
    last_failure_ = std::move(failure);
    if (!last_failure_->why_not_replayed.empty()) return;
    last_failure_->why_not_replayed = "there was no room to keep it";
    if (BytesOf(request) > runtime::Recording::Limit(machine_.memory())) return;
    auto replay = std::make_unique<driver::Replay>(machine_.memory());
    replay->charge.Add(BytesOf(request));
    replay->request = request;
    replay->request.take_profile = nullptr;
    replay->request.debug = nullptr;
    replay->recording.Append(recording.bytes());
    if (replay->recording.is_whole()) last_failure_->replay = std::move(replay);
  } catch (const memory::MemoryExhausted&) {
    return;
  } catch (const std::bad_alloc&) {
    return;
  }
}

void Session::Parts::TrimFailure() {
  if (!last_failure_ || !last_failure_->replay || CheckpointBefore(last_failure_->number)) return;
  last_failure_->replay.reset();
  last_failure_->why_not_replayed =
      "it has left the history, which keeps the last requests" +
      runtime::SettingHint("change how many with ", machine_.setting_names().history_requests);
}

debug::Inspector& Session::Parts::OwnInspector() {
  if (inspector_ == nullptr) {
    inspector_ = &machine_.memory().Adopt(std::make_unique<debug::Inspector>(machine_));
    machine_.AddRoot(*inspector_);
  }
  return *inspector_;
}

void Session::Parts::StartInspect(const DebugCommand& command, DebugAnswer& answer) {
  StartTransfer([this, command, &answer] {
    answer = OwnInspector().List(command);
    return image::Summary{.requests = number_};
  });
}

Outcome Session::Parts::RunUntilSettled(debug::Debugger& debugger, const Request& request,
                                        Checkpoint& start, const runtime::Console& console) {
  const runtime::ScopedRoot root(machine_, [&start](Tracer& tracer) { tracer.Visit(start); });
  Outcome outcome;
  do {
    ClearControl(machine_);
    Restore(start);
    machine_.console() = console;  // So that no output counts twice against the limit.
    debugger.BeginRun();
    outcome = Evaluate(request);
    machine_.console().Flush();
  } while (debugger.wants_another_run());
  if (!outcome.failure && machine_.recording()->is_replaying()) {
    return FailedOutcome({Status::kError, std::string(runtime::kDisagreementMessage)});
  }
  return outcome;
}

Outcome Session::Parts::Debug(const Request& request, Checkpoint& start) {
  const runtime::Console console = machine_.console();
  if (request.debug->last_failure) return DebugLastFailure(*request.debug, start, console);
  debug::Debugger debugger(machine_, *request.debug, *machine_.recording(), OwnInspector());
  Outcome outcome = RunUntilSettled(debugger, request, start, console);
  // An evaluation in a pause may have defined some.
  name_index_.Update(machine_, expander::TopLevel::Of(machine_).TakeChangedNames());
  return outcome;
}

Outcome Session::Parts::DebugLastFailure(const DebugOptions& options, Checkpoint& start,
                                         const runtime::Console& console) {
  if (!last_failure_) return FailedOutcome({Status::kError, "no request has failed"});
  TrimFailure();
  const LastFailure& failure = *last_failure_;
  // Unless it is made to succeed, the session goes back however this ends.
  struct Restorer {
    ~Restorer() {
      if (is_due) log.Undo(start);
    }
    memory::UndoLog& log;
    Checkpoint& start;
    bool is_due = true;
  };
  Outcome outcome;
  {
    Restorer restorer{machine_.memory().undo_log(), start};
    runtime::Recording& recording = *machine_.recording();
    debug::Debugger debugger(machine_, options, recording, OwnInspector());
    std::string why = failure.why_not_replayed;
    if (failure.replay) {
      // To keep what it does would drop what those requests did.
      const bool is_overtaken = last_change_ > failure.number;
      recording.Append(failure.replay->recording.bytes());
      debugger.SeekFailure(failure.outcome.failure->message,
                           is_overtaken ? "this is the session as it was then; other requests have "
                                          "come since, so nothing that is done here will be kept"
                                        : "");
      outcome = RunUntilSettled(debugger, failure.replay->request,
                                *CheckpointBefore(failure.number), console);
      restorer.is_due = outcome.failure || is_overtaken;
      if (outcome.failure) why = outcome.failure->message;
    }
    const bool was_found = failure.replay && debugger.has_found_failure();
    if (!was_found && outcome.status != Status::kInterrupted) {
      ClearControl(machine_);
      Restore(start);
      outcome = ShowHeldFrames(debugger, *options.host, why);
    }
    if (!restorer.is_due) last_change_ = number_;
  }
  name_index_.Update(machine_, expander::TopLevel::Of(machine_).TakeChangedNames());
  return outcome;
}

Outcome Session::Parts::ShowHeldFrames(debug::Debugger& debugger, DebugHost& host,
                                       const std::string& why) {
  // The replay may have run out of time, which does not end the request.
  machine_.ForgetAlerts();
  host.RepeatInterrupt();
  const LastFailure& failure = *last_failure_;
  const Outcome outcome = driver::RunGuarded(machine_, [&] {
    machine_.Poll();
    debugger.ShowHeldFrames(failure.frames, *failure.outcome.failure,
                            "request " + std::to_string(failure.number) +
                                " cannot be replayed, so these are only the values that its "
                                "frames still held: " +
                                why);
    return std::vector<std::string>();
  });
  return outcome.failure ? outcome : failure.outcome;
}

void Session::StartInspect(const DebugCommand& command, DebugAnswer& answer) {
  parts_->StartInspect(command, answer);
}

}  // namespace tarry
