#include "server/sessions/hosted_session.h"

#include <iterator>
#include <utility>

namespace tarry::server {

using util::Clock;

HostedSession::HostedSession(ServerContext& context, Account& account, Options options,
                             std::function<void()> on_close)
    : context_(context),
      account_(account),
      options_(std::move(options)),
      on_close_(std::move(on_close)),
      slot_(account.sessions, 1),
      session_(context.engine, context.settings.session),
      memory_(account.memory),
      timer_(context.scheduler.timers()) {}

void HostedSession::Restore(SessionRecord record) {
  memory_.Set(session_.statistics().charged_bytes);
  const util::MutexLock lock(mutex_);
  admitted_requests_ = record.admitted_requests;
  finished_requests_ = record.finished_requests;
  last_number_ = record.last_number;
  rollbacks_ = record.rollbacks;
  recent_rollback_ = record.rollbacks.unreported;
  for (const std::uint64_t hash : record.id_hashes) history_.RememberHash(hash);
  for (SessionRecord::Request& request : record.recent_requests) {
    const std::shared_ptr<EventLog> events = MakeEventLog(std::move(request.id));
    events->Restore(std::move(request.events));
    KeepEvents({events, request.hash});
  }
}

SessionRecord HostedSession::Record() const {
  const util::MutexLock lock(mutex_);
  SessionRecord record{.limits = options_.limits,
                       .admitted_requests = admitted_requests_,
                       .finished_requests = finished_requests_,
                       .last_number = last_number_,
                       .id_hashes = history_.IdHashes(),
                       .rollbacks = rollbacks_};
  for (const auto& [events, hash, bytes] : history_.entries()) {
    // A large outcome is saved only while it is the latest, or every save would write it again.
    const bool is_latest = events == history_.entries().back().events;
    if (events->large_outcome_bytes() != 0 && !is_latest) continue;
    std::vector<Event> kept = events->Copy();
    if (kept.empty()) continue;  // They have been discarded.
    record.recent_requests.push_back({events->request_id(), hash, std::move(kept)});
  }
  return record;
}

void HostedSession::Begin(std::weak_ptr<Observer> observer) {
  const util::MutexLock lock(mutex_);
  observer_ = std::move(observer);
  last_used_ = Clock::now();
  SetTimer();
}

void HostedSession::RefuseNewJobs(const std::string& reason) {
  const util::MutexLock lock(mutex_);
  refusal_reason_ = reason;
}

void HostedSession::AcceptNewJobs() { RefuseNewJobs(""); }

void HostedSession::InterruptIfRefusing(const std::string& reason) {
  util::MutexLock lock(mutex_);
  if (refusal_reason_.empty() || jobs_.empty()) return;
  Jobs ended;
  for (auto next = std::next(jobs_.begin()); next != jobs_.end();) {
    if (const auto queued = next++; queued->job.events() != nullptr) Cancel(queued, reason, ended);
  }
  if (jobs_.front().job.events() != nullptr) StopFirstJob(Status::kInterrupted, reason);
  lock.Unlock();
  NotifyEnded(std::move(ended));
}

void HostedSession::Close(const std::string& reason, Waiter stopped) {
  util::MutexLock lock(mutex_);
  const bool was_open = !std::exchange(closed_, true);
  const bool is_unloading = !refusal_reason_.empty();
  slot_.Set(0);
  lock.Unlock();
  // Leave the table first, so that whoever learns of the close finds the name free.
  if (was_open) on_close_();

  lock.Lock();
  Jobs ended;
  while (jobs_.size() > 1) Cancel(std::next(jobs_.begin()), reason, ended);
  if (!jobs_.empty()) {
    if (stopped) jobs_.front().waiters.push_back(std::exchange(stopped, nullptr));
    StopFirstJob(Status::kInterrupted, reason);
  } else {
    // Now, since a call that is ending may keep this object a little longer.
    memory_.Set(0);
  }
  lock.Unlock();
  NotifyEnded(std::move(ended));
  if (was_open) {
    context_.log.Write(options_.temporary ? LogLevel::kDebug : LogLevel::kInfo,
                       is_unloading ? "session released" : "session closed",
                       {{"account", account_.name}, {"session", options_.name}, {"why", reason}});
  }
  if (stopped) stopped(nullptr);
}

SessionSummary HostedSession::Summarize() const {
  const util::MutexLock lock(mutex_);
  const Clock::time_point now = Clock::now();
  SessionSummary summary{.name = options_.name,
                         .finished_requests = finished_requests_,
                         .age = now - created_,
                         .idle = IsIdle() ? now - last_used_ : Clock::duration(),
                         .memory = session_.statistics(),
                         .last_number = last_number_,
                         .rollbacks = rollbacks_.count};
  if (!undoable_.requests().empty()) summary.oldest_undoable = undoable_.requests().front().number;
  if (!jobs_.empty()) {
    summary.activity = scheduled_ ? Activity::kRunning : jobs_.front().job.activity();
    summary.request_id = jobs_.front().job.id();
    summary.queued_requests = CountQueued();
  }
  return summary;
}

std::vector<PastRequest> HostedSession::UndoableRequests() const {
  const util::MutexLock lock(mutex_);
  return undoable_.requests();
}

}  // namespace tarry::server
