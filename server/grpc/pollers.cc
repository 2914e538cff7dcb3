#include "server/grpc/pollers.h"

#include <grpcpp/completion_queue.h>
#include <pthread.h>

#include <algorithm>
#include <chrono>
#include <utility>

namespace tarry::server {
namespace {

using util::Clock;

constexpr Clock::duration kTick = std::chrono::milliseconds(1);
// How long helpers stay. While the leader is held up, each look renews their stay. But their help
// ends its saturation, and does not end the load.
constexpr Clock::duration kHelpWhenHeldUp = 2 * kTick;
constexpr Clock::duration kHelpWhenSaturated = 20 * kTick;
// The monitor keeps looking this long after the last event, so that steady calls need not wake it.
constexpr Clock::duration kMonitorLinger = std::chrono::milliseconds(100);
// A leader that has used this share of a processor since the last look has had no rest.
constexpr double kSaturation = 0.95;

void Complete(void* tag, bool ok) {
  const std::unique_ptr<Completion> completion(static_cast<Completion*>(tag));
  (*completion)(ok);
}

Clock::duration ProcessorTime(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

}  // namespace

Completion* Then(Completion completion) { return new Completion(std::move(completion)); }

Pollers::Pollers(std::unique_ptr<grpc::ServerCompletionQueue> queue)
    : queue_(std::move(queue)),
      shared_queue_(queue_.get(), [](grpc::ServerCompletionQueue* last) { last->Shutdown(); }) {
  leader_ = std::thread(&Pollers::Lead, this);
  clockid_t leader_clock{};
  pthread_getcpuclockid(leader_.native_handle(), &leader_clock);
  monitor_ = std::thread(&Pollers::Monitor, this, leader_clock);
  // As many threads as gRPC's callback API has.
  const unsigned threads = std::clamp(std::thread::hardware_concurrency() / 2, 2U, 16U);
  while (size() < threads) helpers_.emplace_back(&Pollers::Help, this);
}

Pollers::~Pollers() {
  shared_queue_.reset();
  leader_.join();
  {
    const util::MutexLock lock(mutex_);
    stopped_ = true;
  }
  wake_monitor_.NotifyOne();
  wake_helpers_.NotifyAll();
  monitor_.join();
  for (std::thread& helper : helpers_) helper.join();
}

void Pollers::Lead() {
  void* tag = nullptr;
  for (bool ok = false; queue_->Next(&tag, &ok); ++steps_) {
    ++steps_;
    if (monitor_asleep_) {
      const util::MutexLock lock(mutex_);
      wake_monitor_.NotifyOne();
    }
    Complete(tag, ok);
  }
}

void Pollers::Help() {
  const util::MutexLock lock(mutex_);
  while (!stopped_) {
    const Clock::duration left = help_until_ - Clock::now();
    if (left <= Clock::duration()) {
      wake_helpers_.Wait(mutex_);
      continue;
    }
    const util::MutexUnlock unlock(mutex_);
    const gpr_timespec timeout =
        gpr_time_from_nanos(std::chrono::nanoseconds(left).count(), GPR_TIMESPAN);
    void* tag = nullptr;
    bool ok = false;
    const grpc::CompletionQueue::NextStatus status = queue_->AsyncNext(&tag, &ok, timeout);
    if (status == grpc::CompletionQueue::SHUTDOWN) return;
    if (status == grpc::CompletionQueue::GOT_EVENT) Complete(tag, ok);
  }
}

void Pollers::Monitor(clockid_t leader_clock) {
  const util::MutexLock lock(mutex_);
  Clock::time_point last_busy;
  while (!stopped_) {
    const std::uint64_t steps = steps_;
    const Clock::time_point start = Clock::now();
    const Clock::duration used = ProcessorTime(leader_clock);
    wake_monitor_.WaitUntil(mutex_, start + kTick);
    const Clock::time_point now = Clock::now();
    const bool held_up = steps % 2 == 1 && steps_ == steps;
    const bool saturated = ProcessorTime(leader_clock) - used > kSaturation * (now - start);
    if (held_up || saturated) {
      help_until_ = std::max(help_until_, now + (saturated ? kHelpWhenSaturated : kHelpWhenHeldUp));
      wake_helpers_.NotifyAll();
    }
    if (held_up || saturated || steps_ != steps) last_busy = now;
    if (now - last_busy < kMonitorLinger) continue;
    // Nobody will be looking, so the helpers stand by.
    help_until_ = Clock::time_point::max();
    wake_helpers_.NotifyAll();
    // The leader steps and then reads this flag, so either it sees the flag or this sees the step.
    monitor_asleep_ = true;
    while (!stopped_ && steps_ == steps) wake_monitor_.Wait(mutex_);
    monitor_asleep_ = false;
    help_until_ = last_busy = Clock::now();
  }
}

}  // namespace tarry::server
