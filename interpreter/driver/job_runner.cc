#include "interpreter/driver/job_runner.h"

#include <new>
#include <utility>

namespace tarry::driver {

void JobRunner::Start(std::function<Outcome()> job) {
  job_ = std::move(job);
  running_ = {};
  machine_.ForgetAlerts();
}

std::optional<Outcome> JobRunner::Resume() {
  if (fiber_ == nullptr && !TakeFiber()) {
    return FailedOutcome(machine_.OutOfMemory({.whole_heap = true}));
  }
  const Clock::time_point start = Clock::now();
  if (machine_.observer() != nullptr) machine_.observer()->OnResume();
  const bool has_ended = fiber_->Resume();
  if (machine_.observer() != nullptr) machine_.observer()->OnSuspend();
  running_ += Clock::now() - start;
  PublishStatistics();
  if (!has_ended) return std::nullopt;
  fibers_.Return(std::move(fiber_));
  outcome_.run_seconds = std::chrono::duration<double>(running_).count();
  return std::exchange(outcome_, {});
}

Outcome JobRunner::RunToEnd() {
  while (true) {
    if (std::optional<Outcome> outcome = Resume()) return *std::move(outcome);
  }
}

bool JobRunner::TakeFiber() {
  try {
    fiber_ = fibers_.Take();
  } catch (const std::bad_alloc&) {
    return false;
  }
  fiber_->Assign([this] { outcome_ = std::exchange(job_, {})(); });
  return true;
}

void JobRunner::PublishStatistics() {
  const MemoryStatistics figures = machine_.memory().statistics();
  const util::MutexLock lock(mutex_);
  published_ = figures;
}

MemoryStatistics JobRunner::statistics() const {
  const util::MutexLock lock(mutex_);
  return published_;
}

Outcome FailedOutcome(const runtime::Abort& reason) {
  return {.status = reason.status,
          .failure = Failure{.message = reason.message, .report = "error: " + reason.message}};
}

MemoryStatistics Since(const MemoryStatistics& start, MemoryStatistics now) {
  for (const auto count : {&MemoryStatistics::allocated_bytes, &MemoryStatistics::popped_bytes,
                           &MemoryStatistics::evicted_bytes, &MemoryStatistics::evictions,
                           &MemoryStatistics::collections, &MemoryStatistics::parallel_marks,
                           &MemoryStatistics::concurrent_marks, &MemoryStatistics::compactions,
                           &MemoryStatistics::lazily_swept_blocks}) {
    now.*count -= start.*count;
  }
  now.gc_seconds -= start.gc_seconds;
  return now;
}

}  // namespace tarry::driver
