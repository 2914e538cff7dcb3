#include "server/sessions/event_message.h"

#include <string>
#include <utility>
#include <variant>

#include "interpreter/outcome.h"
#include "server/sessions/debug_call.h"
#include "util/text.h"

namespace tarry::server {
namespace {

// A client cannot parse a message in which a string is not UTF-8, and a path may be any bytes.
using util::ToValidUtf8;

v1::Paused::Reason ToMessage(Pause::Reason reason) {
  switch (reason) {
    case Pause::Reason::kEntry:
      return v1::Paused::REASON_ENTRY;
    case Pause::Reason::kBreakpoint:
      return v1::Paused::REASON_BREAKPOINT;
    case Pause::Reason::kStep:
      return v1::Paused::REASON_STEP;
    case Pause::Reason::kPause:
      return v1::Paused::REASON_PAUSE;
    case Pause::Reason::kError:
      break;
  }
  return v1::Paused::REASON_ERROR;
}

void ToMessage(const PausedEvent& event, v1::Paused& message) {
  const Pause& pause = event.pause;
  message.set_number(event.number);
  message.set_reason(ToMessage(pause.reason));
  server::ToMessage(pause.location, *message.mutable_location());
  message.set_message(ToValidUtf8(pause.message));
  message.set_notice(ToValidUtf8(pause.notice));
  message.set_step(pause.step);
  message.set_can_step_back(pause.can_step_back);
  message.set_live(pause.is_live);
}

void ToMessage(const Outcome& outcome, v1::Outcome& message) {
  message.set_status(server::ToMessage(outcome.status));
  for (const std::string& value : outcome.values) message.add_values(ToValidUtf8(value));
  for (const std::string& value : outcome.data) message.add_data(value);
  if (outcome.failure) {
    v1::Error& error = *message.mutable_error();
    error.set_message(ToValidUtf8(outcome.failure->message));
    error.set_report(ToValidUtf8(outcome.failure->report));
    server::ToMessage(outcome.failure->location, *error.mutable_location());
    for (const Location& frame : outcome.failure->backtrace) {
      server::ToMessage(frame, *error.add_backtrace());
    }
  }
  if (outcome.exit_code) message.set_exit_code(*outcome.exit_code);
  server::ToMessage(outcome.memory, *message.mutable_memory());
  message.set_run_seconds(outcome.run_seconds);
  message.set_number(outcome.number);
  message.set_oldest_undoable(outcome.oldest_undoable);
}

struct EventWriter {
  void operator()(Event::Heartbeat) const { message.mutable_heartbeat(); }
  void operator()(Event::Gap gap) const {
    message.mutable_gap()->set_first_event(gap.first);
    message.mutable_gap()->set_last_event(gap.last);
  }
  void operator()(const Event::Output& output) const {
    *(output.stream == Stream::kOutput ? message.mutable_output()
                                       : message.mutable_error_output()) = ToValidUtf8(output.text);
  }
  void operator()(const RichOutput& output) const {
    v1::Display& display = *message.mutable_display();
    display.set_text(ToValidUtf8(output.text));
    display.set_media_type(output.media_type);
    display.set_data(ToValidUtf8(output.data));
  }
  void operator()(Event::InputRequest request) const {
    message.mutable_input_request()->set_offset(request.offset);
  }
  void operator()(const std::shared_ptr<const Callback>& callback) const {
    v1::Callback& question = *message.mutable_callback();
    question.set_number(callback->number);
    question.set_function(ToValidUtf8(callback->function));
    question.set_arguments(callback->arguments);
  }
  void operator()(const std::shared_ptr<const PausedEvent>& paused) const {
    ToMessage(*paused, *message.mutable_paused());
  }
  void operator()(const std::shared_ptr<const Outcome>& outcome) const {
    ToMessage(*outcome, *message.mutable_outcome());
  }
  void operator()(const Event::Recorded& recorded) const {
    message.ParseFromString(recorded.message);
  }

  v1::Event& message;
};

}  // namespace

v1::Outcome::Status ToMessage(Status status) {
  switch (status) {
    case Status::kOk:
      return v1::Outcome::STATUS_OK;
    case Status::kTimeout:
      return v1::Outcome::STATUS_TIMEOUT;
    case Status::kOutOfMemory:
      return v1::Outcome::STATUS_OUT_OF_MEMORY;
    case Status::kOutputLimit:
      return v1::Outcome::STATUS_OUTPUT_LIMIT;
    case Status::kInterrupted:
      return v1::Outcome::STATUS_INTERRUPTED;
    case Status::kError:
      break;
  }
  return v1::Outcome::STATUS_ERROR;
}

void ToMessage(const Location& location, v1::Location& message) {
  message.set_procedure(ToValidUtf8(location.procedure));
  message.set_file(ToValidUtf8(location.file));
  message.set_line(location.line);
  message.set_column(location.column);
}

void ToMessage(const Rollback& rollback, v1::Rollback& message) {
  message.set_number(rollback.number);
  message.set_saved_at(rollback.saved_at);
  message.set_message(rollback.message);
}

void ToMessage(Event event, v1::Event& message) {
  message.set_number(event.number);
  std::visit(EventWriter{message}, std::move(event.content));
  if (event.rollbacks.count != 0) message.mutable_outcome()->set_rollbacks(event.rollbacks.count);
  if (event.rollbacks.unreported != nullptr) {
    ToMessage(*event.rollbacks.unreported, *message.mutable_outcome()->mutable_rollback());
  }
}

void ToMessage(const MemoryStatistics& memory, v1::MemoryStats& message) {
  message.set_allocated_bytes(memory.allocated_bytes);
  message.set_popped_bytes(memory.popped_bytes);
  message.set_evicted_bytes(memory.evicted_bytes);
  message.set_live_bytes(memory.live_bytes);
  message.set_max_live_bytes(memory.max_live_bytes);
  message.set_charged_bytes(memory.charged_bytes);
  message.set_evictions(memory.evictions);
  message.set_collections(memory.collections);
  message.set_parallel_marks(memory.parallel_marks);
  message.set_lazily_swept_blocks(memory.lazily_swept_blocks);
  message.set_gc_seconds(memory.gc_seconds);
  message.set_max_pause_seconds(memory.max_pause_seconds);
  message.set_stack_bytes(memory.stack_bytes);
  message.set_stack_used_bytes(memory.stack_used_bytes);
  message.set_stack_floor_bytes(memory.stack_floor_bytes);
}

}  // namespace tarry::server
