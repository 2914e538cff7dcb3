// What clients ask of a HostedSession: admitting jobs, recognising retries, answers and interrupts.

#include <algorithm>
#include <iterator>
#include <utility>

#include "server/sessions/hosted_session.h"

namespace tarry::server {

using util::Clock;

void HostedSession::Evaluate(Submission submission, Subscriber& subscriber) {
  submission.limits = context_.limits.Grant(submission.limits.Or(options_.limits));
  const std::uint64_t data_bytes = submission.DataBytes();
  if (data_bytes > submission.limits.data_bytes) {
    throw Refusal{Refusal::kTooLarge,
                  DataLimitMessage(submission.call ? "the arguments" : "the bindings",
                                   submission.limits.data_bytes)};
  }
  if (!submission.id.empty()) submission.hash = submission.Hash();
  // A temporary session has no later request that could undo this one, but an atomic request needs
  // the history to undo itself.
  submission.history_requests = std::max<std::uint64_t>(
      options_.temporary ? 0 : context_.settings.history_requests, submission.atomic ? 1 : 0);
  util::MutexLock lock(mutex_);
  CheckOpen();
  std::shared_ptr<EventLog> events = FindRepeat(submission);
  if (events != nullptr) {
    lock.Unlock();
    return subscriber.Follow(events, 0);
  }
  CheckQueueHasRoom();
  const bool has_own_id = !submission.id.empty();
  events = MakeEventLog(has_own_id ? submission.id : '#' + std::to_string(admitted_requests_ + 1));
  const std::uint64_t bytes = submission.BufferBytes();
  const bool is_call = submission.call.has_value();
  jobs_.emplace_back(session_, account_, context_, std::move(submission), events);
  if (is_call) ++context_.counters.procedure_calls;
  if (data_bytes != 0) context_.counters.data_in_bytes += data_bytes;
  ++admitted_requests_;
  // A new log has nothing to deliver, so this cannot call back under the lock.
  subscriber.Follow(events, 0);
  if (jobs_.size() > 1) return;
  ActivateFirstJob();
  scheduled_ = true;
  const bool brief = LooksBrief(bytes);
  lock.Unlock();
  Schedule(brief);
}

std::shared_ptr<EventLog> HostedSession::FindRepeat(const Submission& submission) {
  const std::string& id = submission.id;
  if (id.empty()) return nullptr;
  RequestHistory::Entry earlier;
  if (const auto queued = FindJob(id); queued != jobs_.end()) {
    earlier = {queued->job.events(), queued->job.source_hash()};
  } else if (!history_.KnowsId(id)) {
    return nullptr;
  } else if (const RequestHistory::Entry* entry = history_.Find(id)) {
    earlier = *entry;
  } else {
    throw Refusal{Refusal::kAlreadyExists,
                  "request " + id + " has been evaluated, and its events are no longer kept"};
  }
  if (earlier.source_hash != submission.hash) {
    throw Refusal{Refusal::kAlreadyExists, "request " + id + " was made with other code or data"};
  }
  return earlier.events;
}

std::shared_ptr<EventLog> HostedSession::MakeEventLog(std::string id) {
  // The pointers are weak: a stalled reader may keep the log for long, and that must not keep a
  // closed session's memory.
  EventLog::Observers observers{.has_room = [weak = weak_from_this()] {
    if (const auto self = weak.lock()) {
      const util::MutexLock lock(self->mutex_);
      self->Wake();
    }
  }};
  if (options_.temporary) {
    observers.lost_reader = [weak = weak_from_this()] {
      if (const auto self = weak.lock()) self->Close("the client has gone");
    };
  }
  return std::make_shared<EventLog>(std::move(id), context_.settings.replay_bytes, account_.buffers,
                                    std::move(observers));
}

std::shared_ptr<EventLog> HostedSession::FindEvents(std::string_view id) {
  const util::MutexLock lock(mutex_);
  if (const auto queued = FindJob(id); queued != jobs_.end()) return queued->job.events();
  if (const RequestHistory::Entry* entry = history_.Find(id)) return entry->events;
  if (recent_rollback_ != nullptr && !history_.KnowsId(id)) {
    throw Refusal{Refusal::kDataLoss, "the request was lost: " + recent_rollback_->message};
  }
  if (history_.KnowsId(id)) throw EventsGone();
  throw Refusal{Refusal::kNotFound, "the session has no such request"};
}

void HostedSession::SendInput(std::string_view id, std::string_view data, bool end_of_file,
                              std::optional<std::uint64_t> offset) {
  const util::MutexLock lock(mutex_);
  const auto queued = FindJob(id);
  if (queued == jobs_.end()) throw Refusal{Refusal::kWrongState, "the request is not in progress"};
  queued->job.AddInput(data, end_of_file, offset);
  last_used_ = Clock::now();
  if (queued == jobs_.begin()) Wake();
}

void HostedSession::SendReply(std::string_view id, std::uint64_t number, CallbackReply reply) {
  util::MutexLock lock(mutex_);
  const auto queued = FindJob(id);
  if (queued == jobs_.end()) {
    // The reply that this one repeats may have let the request end.
    if (history_.KnowsId(id) || history_.Find(id) != nullptr) return;
    throw Refusal{Refusal::kWrongState, "the request is not in progress"};
  }
  const std::uint64_t bytes = reply.value.json.size();
  queued->job.AddReply(number, std::move(reply));
  last_used_ = Clock::now();
  woken_ = true;
  if (std::exchange(scheduled_, true)) return;
  const bool brief = LooksBrief(bytes);
  lock.Unlock();
  Schedule(brief);
}

void HostedSession::Interrupt(std::string_view id, Waiter stopped) {
  util::MutexLock lock(mutex_);
  const auto queued = FindJob(id);
  if (queued == jobs_.end()) {
    lock.Unlock();
    return stopped(nullptr);
  }
  queued->waiters.push_back(std::move(stopped));
  if (queued == jobs_.begin()) return StopFirstJob(Status::kInterrupted, "interrupted");
  Jobs ended;
  Cancel(queued, "interrupted", ended);
  lock.Unlock();
  NotifyEnded(std::move(ended));
}

void HostedSession::Debug(std::string_view id, DebugCommand command, const DebugWaiter& done) {
  util::MutexLock lock(mutex_);
  const auto queued = FindJob(id);
  last_used_ = Clock::now();
  if (queued != jobs_.end() && queued->job.is_debugged()) {
    if (queued->job.AddCommand(std::move(command), done)) return Wake();
    lock.Unlock();
    return done(DebugReply());
  }
  if (command.kind != DebugCommand::Kind::kVariables) {
    throw Refusal{Refusal::kWrongState, "no such request is being debugged"};
  }
  lock.Unlock();
  const auto answer = std::make_shared<DebugAnswer>();
  const auto start = [command = std::move(command), answer](Session& session) {
    session.StartInspect(command, *answer);
    return true;
  };
  QueueSave(start, /*for_client=*/true, [answer, done](const Outcome* outcome) {
    done(
        DebugReply{outcome->failure ? DebugAnswer{outcome->failure->message} : std::move(*answer)});
  });
}

void HostedSession::CancelCommand(std::string_view id) {
  const util::MutexLock lock(mutex_);
  const auto queued = FindJob(id);
  if (queued != jobs_.end() && queued->job.InterruptCommand(Status::kInterrupted, "interrupted")) {
    Wake();
  }
}

void HostedSession::Queue(SaveStarter start_save, bool for_client, Waiter done) {
  util::MutexLock lock(mutex_);
  if (for_client) {
    CheckOpen();
    CheckQueueHasRoom();
  }
  jobs_.emplace_back(session_, account_, std::move(start_save), for_client)
      .waiters.push_back(std::move(done));
  if (closed_) {
    Jobs ended;
    Cancel(std::prev(jobs_.end()), "the session was closed", ended);
    lock.Unlock();
    return NotifyEnded(std::move(ended));
  }
  if (jobs_.size() > 1) return;
  ActivateFirstJob();
  Wake();
}

void HostedSession::CheckOpen() const {
  if (!refusal_reason_.empty()) throw Refusal{Refusal::kMoving, refusal_reason_ + "; try again"};
  if (closed_) throw Refusal{Refusal::kNotFound, "session " + options_.name + " has been closed"};
}

void HostedSession::CheckQueueHasRoom() const {
  if (CountQueued() < context_.settings.session_queue) return;
  throw Refusal{Refusal::kExhausted, "the session's queue reached the limit of " +
                                         std::to_string(context_.settings.session_queue) +
                                         " (change it with --queue)"};
}

std::uint64_t HostedSession::CountQueued() const {
  if (jobs_.empty()) return 0;
  return std::count_if(std::next(jobs_.begin()), jobs_.end(),
                       [](const QueuedJob& queued) { return queued.job.is_for_client(); });
}

HostedSession::Jobs::iterator HostedSession::FindJob(std::string_view id) {
  return std::ranges::find_if(jobs_, [&](const QueuedJob& queued) {
    return queued.job.events() != nullptr && (id.empty() || queued.job.id() == id);
  });
}

}  // namespace tarry::server
