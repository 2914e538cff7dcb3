// A HostedSession has five deadlines, and one timer, which is set for the earliest.
//
//   --timeout        The first job has run for too long, and is stopped
//   --heartbeat      Readers that have had nothing to read get a heartbeat
//   --idle-collect   An idle session is collected
//   --replay-time    The events of its finished requests are dropped
//   --idle           It is closed, or saved and unloaded
//
// SetTimer only ever moves the timer earlier. When a deadline moves later, as it does with each
// request, the timer fires early, finds nothing due, and is set again. So a steady stream of
// requests never touches it.

#include <algorithm>
#include <vector>

#include "server/sessions/hosted_session.h"

namespace tarry::server {
namespace {

using util::Clock;

// Less than this is not worth waking an idle session for.
constexpr std::uint64_t kIdleCollectionBytes = 256 << 10;

}  // namespace

bool HostedSession::IsIdle() const {
  return jobs_.empty() || (!scheduled_ && AwaitsAnswer(jobs_.front().job.activity()));
}

bool HostedSession::WantsIdleCollection() const {
  return jobs_.empty() && uncollected_bytes_ >= kIdleCollectionBytes;
}

void HostedSession::SetTimer() {
  const ServerSettings& settings = context_.settings;
  Clock::time_point due = Clock::time_point::max();
  if (IsIdle() && !closed_) due = last_used_ + settings.idle;
  if (WantsIdleCollection()) due = std::min(due, last_used_ + settings.idle_collect);
  if (!jobs_.empty()) {
    due = std::min({due, jobs_.front().job.deadline(), next_heartbeat_});
  } else if (history_.has_events()) {
    due = std::min(due, last_used_ + settings.replay_time);
  }
  if (due >= timer_due_) return;
  timer_due_ = due;
  timer_.Set(due, [weak = weak_from_this()] {
    if (const auto self = weak.lock()) self->OnTimer();
  });
}

void HostedSession::OnTimer() {
  const ServerSettings& settings = context_.settings;
  util::MutexLock lock(mutex_);
  const Clock::time_point now = Clock::now();
  timer_due_ = Clock::time_point::max();
  if (closed_) return;
  if (IsIdle() && now >= last_used_ + settings.idle) {
    // Start a new idle period, since the session stays open if it cannot be saved.
    last_used_ = now;
    SetTimer();
    lock.Unlock();
    ++context_.counters.expired_sessions;
    const std::string reason =
        "the session was idle for the limit of " +
        util::FormatQuantity(settings.idle.count(), util::Unit::kMicroseconds) +
        " (change it with --idle)";
    if (const auto observer = observer_.lock()) return observer->OnExpired(reason);
    return Close(reason);
  }
  if (jobs_.empty() && now >= last_used_ + settings.replay_time) history_.DropEvents();
  if (WantsIdleCollection() && now >= last_used_ + settings.idle_collect) {
    uncollected_bytes_ = 0;
    jobs_.emplace_back(session_, account_, nullptr, /*for_client=*/false);
    ActivateFirstJob();
    Wake();
  }
  if (!jobs_.empty() && now >= jobs_.front().job.deadline()) {
    const std::string message = TimeoutMessage(jobs_.front().job.timeout());
    if (jobs_.front().job.InterruptCommand(Status::kTimeout, message)) {
      Wake();
    } else {
      StopFirstJob(Status::kTimeout, message);
    }
  }
  std::vector<std::shared_ptr<EventLog>> quiet;
  if (now >= next_heartbeat_) {
    next_heartbeat_ = now + settings.heartbeat;
    for (const QueuedJob& queued : jobs_) {
      if (queued.job.events() != nullptr) quiet.push_back(queued.job.events());
    }
  }
  SetTimer();
  lock.Unlock();
  for (const auto& events : quiet) events->SendHeartbeat();
}

}  // namespace tarry::server
