#include "server/api/messages.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "server/config/limits_message.h"
#include "server/sessions/event_message.h"
#include "server/sessions/refusal.h"
#include "server/telemetry/process_usage.h"
#include "util/version.h"

namespace tarry::server {
namespace {

using util::Seconds;

v1::SessionInfo::State ToMessage(Activity activity) {
  switch (activity) {
    case Activity::kRunning:
      return v1::SessionInfo::STATE_RUNNING;
    case Activity::kWaitingForInput:
      return v1::SessionInfo::STATE_WAITING_FOR_INPUT;
    case Activity::kWaitingForReply:
      return v1::SessionInfo::STATE_WAITING_FOR_REPLY;
    case Activity::kPaused:
      return v1::SessionInfo::STATE_PAUSED;
    case Activity::kWaitingForReader:
      return v1::SessionInfo::STATE_WAITING_FOR_READER;
    case Activity::kSaved:
      return v1::SessionInfo::STATE_SAVED;
    case Activity::kElsewhere:
      return v1::SessionInfo::STATE_ELSEWHERE;
    case Activity::kIdle:
      break;
  }
  return v1::SessionInfo::STATE_IDLE;
}

Data ParseData(const v1::Data& message) {
  const std::string& text = message.has_json() ? message.json() : message.tagged_json();
  if (text.empty()) throw Refusal{Refusal::kInvalid, "data needs text, in json or tagged_json"};
  return {text, message.has_json() ? DataFormat::kJson : DataFormat::kTaggedJson};
}

std::optional<DataFormat> ParseFormat(v1::Data::Format format) {
  switch (format) {
    case v1::Data::FORMAT_UNSPECIFIED:
      return std::nullopt;
    case v1::Data::FORMAT_JSON:
      return DataFormat::kJson;
    case v1::Data::FORMAT_TAGGED_JSON:
      return DataFormat::kTaggedJson;
    default:
      throw Refusal{Refusal::kInvalid, "this server does not know that data_format"};
  }
}

// Nobody could reply to a session that has no name.
template <typename Request>
bool OffersReplies(const Request& message) {
  return message.replies() && !message.session().empty();
}

}  // namespace

RequestLimits ParseLimits(const v1::Limits& message) {
  if (!(message.timeout_seconds() >= 0)) {
    throw Refusal{Refusal::kInvalid, "timeout_seconds must be zero or more"};
  }
  return FromMessage(message);
}

Submission FromMessage(const v1::EvaluateRequest& message) {
  Submission submission{.id = message.request_id(),
                        .source = message.has_source() ? message.source() : message.file_contents(),
                        .file_name = message.file_name(),
                        .limits = ParseLimits(message.limits()),
                        .input = message.input(),
                        .more_input = message.more_input(),
                        .atomic = message.atomic(),
                        .pretty_width = message.pretty_width(),
                        .data_format = ParseFormat(message.data_format()),
                        .prints_values = !message.omit_printed_values(),
                        .keeps_last_value = message.keep_last_value(),
                        .elides_values = message.elide_values(),
                        .replies = OffersReplies(message),
                        .create_session = message.create_session()};
  submission.large_events =
      message.fragments() || message.replies() || submission.data_format.has_value();
  for (const auto& [name, value] : message.bindings()) {
    submission.bindings.push_back({name, ParseData(value)});
  }
  if (message.has_debug()) {
    if (message.session().empty()) {
      throw Refusal{Refusal::kInvalid, "a session needs a name to be debugged"};
    }
    if (message.debug().last_failure() && !submission.source.empty()) {
      throw Refusal{Refusal::kInvalid, "last_failure takes no code"};
    }
    submission.debug = FromMessage(message.debug());
  }
  std::ranges::sort(submission.bindings, {}, &DataBinding::name);
  return submission;
}

Submission FromMessage(const v1::CallRequest& message) {
  ProcedureCall call{.procedure = message.procedure()};
  call.arguments.reserve(message.arguments().size());
  for (const v1::Data& argument : message.arguments())
    call.arguments.push_back(ParseData(argument));
  return {.id = message.request_id(),
          .file_name = "<call>",
          .limits = ParseLimits(message.limits()),
          .atomic = message.atomic(),
          .call = std::move(call),
          .data_format = ParseFormat(message.data_format()).value_or(DataFormat::kTaggedJson),
          .prints_values = false,
          .replies = OffersReplies(message),
          .large_events = true,
          .create_session = message.create_session()};
}

CallbackReply FromMessage(const v1::SendReplyRequest& message) {
  if (message.has_error()) return {.error = message.error()};
  if (message.has_value()) return {.value = ParseData(message.value())};
  return {};
}

Submission FromMessage(const v1::UndoRequest& message) {
  return {.id = message.request_id(), .file_name = "<undo>", .undo_to = message.to()};
}

v1::CheckCompleteResponse::Completeness ToMessage(Completeness completeness) {
  switch (completeness) {
    case Completeness::kComplete:
      return v1::CheckCompleteResponse::COMPLETENESS_COMPLETE;
    case Completeness::kIncomplete:
      return v1::CheckCompleteResponse::COMPLETENESS_INCOMPLETE;
    case Completeness::kInvalid:
      break;
  }
  return v1::CheckCompleteResponse::COMPLETENESS_INVALID;
}

void ToMessage(const BlockMap& map, v1::BlockMap& message) {
  static_assert(static_cast<int>(BlockKind::kStack) + 1 == v1::BlockMap::KIND_STACK);
  message.set_name(map.name);
  message.set_block_bytes(map.block_bytes);
  message.set_blocks(map.blocks);
  message.set_blocks_per_cell(map.blocks_per_cell);
  for (const BlockMap::Cell cell : map.cells) {
    message.add_kinds(static_cast<v1::BlockMap::Kind>(static_cast<int>(cell.kind) + 1));
    message.add_percent_full(cell.percent_full);
  }
}

void ToMessage(const PastRequest& request, v1::PastRequest& message) {
  message.set_number(request.number);
  message.set_status(ToMessage(request.status));
  message.set_summary(request.summary);
}

void ToMessage(const SessionSummary& summary, v1::SessionInfo& message) {
  message.set_name(summary.name);
  message.set_state(ToMessage(summary.activity));
  message.set_request_id(summary.request_id);
  message.set_queued_requests(summary.queued_requests);
  message.set_finished_requests(summary.finished_requests);
  message.set_age_seconds(Seconds(summary.age));
  message.set_idle_seconds(Seconds(summary.idle));
  ToMessage(summary.memory, *message.mutable_memory());
  message.set_last_number(summary.last_number);
  message.set_oldest_undoable(summary.oldest_undoable);
  if (summary.saved_number) message.set_saved_number(*summary.saved_number);
  message.set_epoch(summary.epoch);
  message.set_rollbacks(summary.rollbacks);
}

void ToMessage(const ServerStatistics& server, v1::ServerStats& message) {
  message.set_version(std::string(util::kVersion));
  message.set_uptime_seconds(Seconds(server.uptime));
  message.set_sessions(server.sessions);
  message.set_active_requests(server.active_requests);
  for (const Counters::Count& count : server.counters.requests) {
    message.set_finished_requests(message.finished_requests() + count);
  }
  message.set_refused_calls(server.counters.refused_calls);
  message.set_resident_bytes(ResidentBytes());
  message.set_cpu_seconds(CpuSeconds());

  const SchedulerStatistics& tasks = server.scheduler;
  v1::SchedulerStats& scheduler = *message.mutable_scheduler();
  scheduler.set_workers(tasks.workers);
  scheduler.set_running(tasks.running);
  scheduler.set_runnable(tasks.runnable);
  scheduler.set_slices(tasks.slices);
  scheduler.set_overruns(tasks.overruns);
  scheduler.set_busy_seconds(Seconds(tasks.busy));

  const HeapStatistics& shared = server.heap;
  v1::HeapStats& heap = *message.mutable_heap();
  heap.set_limit_bytes(shared.limit_bytes);
  heap.set_used_bytes(shared.used_bytes);
  heap.set_evictions(shared.evictions);
  heap.set_collections(shared.collections);
  heap.set_parallel_marks(shared.parallel_marks);
  heap.set_lazily_swept_blocks(shared.lazily_swept_blocks);
  heap.set_lock_wait_seconds(shared.lock_wait_seconds);
  heap.set_lock_held_seconds(shared.lock_held_seconds);
  heap.set_lock_uses(shared.lock_uses);
  heap.set_lock_waits(shared.lock_waits);
  heap.set_markers(shared.markers);
  heap.set_parallel_mark_seconds(shared.parallel_mark_seconds);
  heap.set_parallel_mark_cpu_seconds(shared.parallel_mark_cpu_seconds);
  heap.set_pause_seconds(shared.pause_seconds);
  for (const PauseCount pauses : shared.pauses) {
    v1::PauseCount& entry = *heap.add_pauses();
    entry.set_up_to_seconds(pauses.up_to_seconds);
    entry.set_count(pauses.count);
  }
}

}  // namespace tarry::server
