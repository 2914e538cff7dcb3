// How a HostedSession runs the first job in its queue, and how jobs end.

#include <algorithm>
#include <utility>

#include "server/sessions/hosted_session.h"

namespace tarry::server {
namespace {

using util::Clock;

// A slice within both of these is likely to be brief, even if it collects.
constexpr std::uint64_t kSmallRequestBytes = 1 << 10;
constexpr std::uint64_t kSmallSessionBytes = 16 << 20;

}  // namespace

bool HostedSession::RunSlice() {
  util::MutexLock lock(mutex_);
  Job& job = jobs_.front().job;
  woken_ = false;
  lock.Unlock();
  std::optional<Outcome> outcome = job.RunSlice(memory_);
  if (!outcome) {
    if (job.events() != nullptr) job.events()->Flush();
    lock.Lock();
    scheduled_ = woken_ || job.activity() == Activity::kRunning;
    if (!scheduled_) last_used_ = Clock::now();
    SetTimer();
    return scheduled_;
  }

  lock.Lock();
  Jobs ended;
  EndJob(jobs_.begin(), std::move(*outcome), ended);
  const bool more = scheduled_ = !jobs_.empty();
  if (more) {
    ActivateFirstJob();
    context_.scheduler.Prioritize(*this);
  } else {
    if (closed_) memory_.Set(0);  // Before whoever closed it is answered.
    SetTimer();
  }
  lock.Unlock();
  if (options_.temporary) Close("its request has ended");
  NotifyEnded(std::move(ended));
  return more;
}

void HostedSession::ActivateFirstJob() {
  jobs_.front().job.StartClock();
  if (!scheduled_) next_heartbeat_ = Clock::now() + context_.settings.heartbeat;
  SetTimer();
}

void HostedSession::Wake() {
  woken_ = true;
  if (jobs_.empty() || std::exchange(scheduled_, true)) return;
  context_.scheduler.Submit(shared_from_this());
}

bool HostedSession::LooksBrief(std::uint64_t bytes) const {
  return bytes <= kSmallRequestBytes && memory_.amount() <= kSmallSessionBytes;
}

void HostedSession::Schedule(bool brief) {
  if (brief) return context_.scheduler.RunOrSubmit(shared_from_this());
  context_.scheduler.Submit(shared_from_this());
}

void HostedSession::StopFirstJob(Status status, std::string message) {
  jobs_.front().job.Stop(status, std::move(message));
  if (scheduled_) context_.scheduler.Prioritize(*this);
  Wake();
}

void HostedSession::Cancel(Jobs::iterator queued, const std::string& message, Jobs& ended) {
  queued->job.Stop(Status::kInterrupted, message);
  EndJob(queued, queued->job.StoppedOutcome(), ended);
}

void HostedSession::EndJob(Jobs::iterator queued, Outcome outcome, Jobs& ended) {
  Job& job = queued->job;
  job.Release();
  queued->outcome = std::make_shared<const Outcome>(std::move(outcome));
  ended.splice(ended.end(), jobs_, queued);
  if (job.is_collection()) uncollected_bytes_ = 0;
  if (job.events() == nullptr) return;
  // The id is remembered only now. Otherwise a save that was ahead in the queue would record it,
  // and after a crash the request's retry would be refused, though it never ran.
  if (!job.id().starts_with('#')) history_.RememberId(job.id());
  last_used_ = Clock::now();
  ++finished_requests_;
  last_number_ = std::max(last_number_, queued->outcome->number);
  undoable_.Add(*queued->outcome, job.TakeSummary());
  uncollected_bytes_ += queued->outcome->memory.evicted_bytes;
  context_.counters.CountRequest(*queued->outcome, util::Seconds(last_used_ - job.arrival()));
  job.events()->AddOutcome(queued->outcome, rollbacks_);
  if (job.shows_outcome()) rollbacks_.unreported = nullptr;
  KeepEvents({job.events(), job.source_hash()});
}

void HostedSession::KeepEvents(RequestHistory::Entry entry) {
  if (options_.temporary) return;  // It is about to close.
  if (entry.events->large_outcome_bytes() != 0) account_.large_outcomes.Add(entry.events);
  // Large outcomes have a quarter of the account's buffers, and other events up to a half, so that
  // there is room for requests in progress.
  const std::uint64_t used = account_.buffers.used();
  const std::uint64_t half = account_.buffers.limit() / 2;
  if (used > half && used > half + account_.large_outcomes.bytes()) return history_.DropEvents();
  history_.Keep(std::move(entry), context_.settings.replay_bytes);
}

void HostedSession::NotifyEnded(Jobs ended) {
  Jobs jobs = std::move(ended);
  for (QueuedJob& queued : jobs) {
    const Status status = queued.outcome->status;
    if (queued.job.events() != nullptr) {
      queued.job.events()->Flush();
      if (const auto observer = observer_.lock()) observer->OnRequestEnded();
      const bool ordinary = status == Status::kOk || status == Status::kError;
      context_.log.Write(ordinary ? LogLevel::kDebug : LogLevel::kInfo, "request ended",
                         {{"account", account_.name},
                          {"session", options_.name},
                          {"kind", queued.job.kind()},
                          {"request", queued.job.id()},
                          {"status", StatusName(status)}});
    }
    for (const Waiter& waiter : queued.waiters) waiter(queued.outcome.get());
  }
}

}  // namespace tarry::server
