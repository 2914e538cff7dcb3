// How a session starts a request, and what surrounds each one: limits, the console and a
// checkpoint.

#include <new>
#include <optional>
#include <utility>

#include "interpreter/builtins/profile/primitives.h"
#include "interpreter/debug/inspector.h"
#include "interpreter/driver/aot/ahead_of_time.h"
#include "interpreter/driver/aot/packing.h"
#include "interpreter/driver/evaluation.h"
#include "interpreter/driver/session_parts.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/profile/profiler.h"
#include "interpreter/runtime/source_text.h"

namespace tarry {
namespace {

using driver::FailedOutcome;
using expander::Loader;
using expander::TopLevel;

std::shared_ptr<const runtime::Source> SourceOf(const Request& request) {
  return runtime::DecodeSource(request.file_name, request.source);
}

Loader::Mode ModeOf(const Request& request) {
  return request.is_program ? Loader::Mode::kFile : Loader::Mode::kScript;
}

}  // namespace

void Session::Parts::Start(Request request, Host& host) {
  if (request.undo_to == 0) request.undo_to = number_;
  // An undo that is refused takes no number, so that the next one is not spent on it.
  if (request.undo_to && CheckpointBefore(*request.undo_to) == nullptr) {
    return runner_.Start([this, target = *request.undo_to] {
      Outcome outcome = CannotUndo(target);
      outcome.oldest_undoable = machine_.memory().undo_log().oldest();
      outcome.memory = Sizes();
      return outcome;
    });
  }
  StartRequest(std::move(request), host, [this](const Request& started) {
    if (started.undo_to) return Undo(*started.undo_to);
    if (started.file_change) return ChangeFile(*started.file_change);
    return started.lists_assembly ? List(started) : Evaluate(started);
  });
}

void Session::Parts::StartCompile(Request request, Host& host, CompiledProgram& program) {
  StartRequest(std::move(request), host, [this, &program](const Request& started) {
    return driver::RunGuarded(machine_, [&] {
      program = driver::PackProgram(machine_, TopLevel::Of(engine_.machine), SourceOf(started));
      return std::vector<std::string>();
    });
  });
}

void Session::Parts::StartCompiled(const Limits& limits, Host& host) {
  const image::Program& program = engine_.program;
  if (!program.source) {
    return StartRequest({.limits = limits}, host, [this](const Request&) {
      return driver::EvaluateThunks(machine_, engine_.program.forms);
    });
  }
  std::vector<std::string>& path = machine_.permissions().library_path;
  path.insert(path.begin(), program.library_path.begin(), program.library_path.end());
  Start({*program.source, program.file_name, true, limits}, host);
}

void Session::Parts::StartRequest(Request request, Host& host, Action action) {
  runner_.Start([this, request = std::move(request), &host, action = std::move(action)] {
    return RunRequest(request, host, action);
  });
}

Outcome Session::Parts::RunRequest(const Request& request, Host& host, const Action& action) {
  memory::Memory& memory = machine_.memory();
  machine_.limits() = request.limits;
  memory.set_quota(request.limits.memory_bytes);
  const MemoryStatistics before = memory.statistics();
  if (inspector_ != nullptr) inspector_->Clear();
  // Only a request that can be undone can be run again.
  const bool is_recorded = request.debug || request.limits.history_requests != 0;
  std::optional<runtime::Recording> recording(std::in_place, memory);
  runtime::RecordedHost recorded_host(machine_, host);
  if (is_recorded) machine_.set_recording(&*recording);
  machine_.console().Open(is_recorded ? recorded_host : host, request.limits.output_bytes,
                          machine_.setting_names().output_bytes);
  machine_.BeginRequest(runner_.fiber(), [this] {
    machine_.console().Flush();
    runner_.Suspend();
  });
  ++number_;
  memory::UndoLog& history = memory.undo_log();
  if (request.limits.history_requests == 0) history.Trim(0);
  memory::Checkpoint* start = nullptr;
  Outcome outcome;
  try {
    // Here and not in the constructor, so that a full heap fails only this request.
    engine_.MakeTopLevel(machine_);
    if (request.atomic || is_recorded) {
      start = &history.Take();
      history.Keep(number_, *start, request.atomic || request.debug);
    }
    if (request.take_profile) profile::StartRecording(machine_);
    outcome = request.debug ? Debug(request, *start) : action(request);
  } catch (const memory::MemoryExhausted& cause) {
    outcome = FailedOutcome(machine_.OutOfMemory(cause));
  } catch (const std::bad_alloc&) {
    outcome = FailedOutcome(machine_.OutOfMemory({.whole_heap = true}));
  }
  builtins::DeliverProfile(machine_, request.take_profile);
  machine_.console().Close();
  machine_.set_recording(nullptr);
  if (!request.debug || !request.debug->last_failure) {
    last_change_ = number_;
    const bool ran_code = !request.undo_to && !request.file_change && !request.lists_assembly;
    if (outcome.failure && ran_code) KeepFailure(request, outcome, *recording);
  }
  recording.reset();
  if (request.atomic && start != nullptr && outcome.status != Status::kOk) Restore(*start);
  history.Trim(request.limits.history_requests);
  TrimFailure();
  machine_.compiler().Unpin();
  machine_.EndRequest();
  outcome.number = number_;
  outcome.oldest_undoable = history.oldest();
  outcome.memory = driver::Since(before, memory.statistics());
  return outcome;
}

Outcome Session::Parts::Evaluate(const Request& request) {
  return driver::EvaluateRequest(machine_, request, name_index_);
}

Outcome Session::Parts::List(const Request& request) {
  return driver::RunGuarded(machine_, [&] {
    driver::AheadOfTime(machine_, driver::MakeLoader(machine_, SourceOf(request), ModeOf(request)))
        .List();
    return std::vector<std::string>();
  });
}

}  // namespace tarry
