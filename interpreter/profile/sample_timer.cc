#include "interpreter/profile/sample_timer.h"

#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <utility>

namespace tarry::profile {
namespace {

// In nanoseconds.
constexpr std::uint64_t kSecond = 1'000'000'000;
constexpr std::uint64_t kPeriod = 1'000'000;
constexpr std::uint64_t kFirstPeriod = 250'000;

// The early timer slows to kPeriod after the first of these, and stops after the second. Each of
// its ticks is an interrupt of its own, which can cost a virtual machine 100 microseconds.
constexpr std::uint64_t kFastTicks = 20;
constexpr std::uint64_t kEarlyTicks = 60;

// A signal handler has no other way to its state. The first is never kept across a yield.
thread_local std::atomic<SampleTimer*> running_timer = nullptr;
struct sigaction former_action;

std::uint64_t ThreadClock() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (static_cast<std::uint64_t>(now.tv_sec) * kSecond) + now.tv_nsec;
}

// Both are under a second. Zeros disarm it.
void Arm(timer_t timer, std::uint64_t first, std::uint64_t period) {
  const itimerspec times = {.it_interval = {.tv_nsec = static_cast<long>(period)},
                            .it_value = {.tv_nsec = static_cast<long>(first)}};
  timer_settime(timer, 0, &times, nullptr);
}

std::uint64_t EarlyPeriod(std::uint64_t ticks) {
  if (ticks >= kEarlyTicks) return 0;
  return ticks < kFastTicks ? kFirstPeriod : kPeriod;
}

}  // namespace

void SampleTimer::HandleSignal(int number, siginfo_t* info, void* context) {
  const int saved_errno = errno;
  SampleTimer* const timer = running_timer.load();
  if (timer != nullptr && info->si_code == SI_TIMER && info->si_value.sival_ptr == timer) {
    timer->Tick(context);
  } else if ((former_action.sa_flags & SA_SIGINFO) != 0) {
    // The program that embeds the engine has a profiler of its own.
    former_action.sa_sigaction(number, info, context);
  } else if (former_action.sa_handler != SIG_DFL && former_action.sa_handler != SIG_IGN) {
    former_action.sa_handler(number);
  }
  errno = saved_errno;
}

void SampleTimer::Tick(const void* signal_context) {
  ++ticks_;
  const std::uint64_t period = EarlyPeriod(ticks_);
  if (early_timer_ && period != EarlyPeriod(ticks_ - 1)) Arm(*early_timer_, period, period);
  listener_.OnTick(signal_context);
}

std::optional<timer_t> SampleTimer::Create(clockid_t clock) {
  sigevent event{};
  event.sigev_notify = SIGEV_THREAD_ID;
  event.sigev_signo = SIGPROF;
  event.sigev_value.sival_ptr = this;
  event._sigev_un._tid = gettid();  // Not every C library names it sigev_notify_thread_id.
  timer_t timer{};
  if (timer_create(clock, &event, &timer) != 0) return std::nullopt;
  return timer;
}

bool SampleTimer::Start() {
  // The handler stays for good, since a signal may be on its way to another thread.
  static const bool kIsHandled = [] {
    struct sigaction action = {};
    action.sa_sigaction = HandleSignal;
    action.sa_flags = SA_SIGINFO | SA_RESTART | SA_ONSTACK;
    return sigaction(SIGPROF, &action, &former_action) == 0;
  }();
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGPROF);
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);

  const std::uint64_t early_period = EarlyPeriod(ticks_);
  if (kIsHandled) processor_timer_ = Create(CLOCK_THREAD_CPUTIME_ID);
  if (kIsHandled && early_period != 0) early_timer_ = Create(CLOCK_MONOTONIC);
  // What earlier slices left unsampled counts, or a request that often waits would have no samples.
  const std::uint64_t first = kPeriod - std::min(carried_nanoseconds_, kPeriod - 1);
  is_running_ = true;
  clock_when_taken_ = ThreadClock();
  outer_ = running_timer.exchange(this);
  if (early_timer_) Arm(*early_timer_, early_period, early_period);
  if (processor_timer_) Arm(*processor_timer_, first, kPeriod);
  return processor_timer_.has_value();
}

void SampleTimer::Stop() {
  if (!is_running_) return;
  running_timer.store(outer_);
  for (std::optional<timer_t>* timer : {&processor_timer_, &early_timer_}) {
    if (*timer) timer_delete(*std::exchange(*timer, std::nullopt));
  }
  carried_nanoseconds_ = TakeNanoseconds();
  is_running_ = false;
}

std::uint64_t SampleTimer::TakeNanoseconds() {
  const std::uint64_t now = is_running_ ? ThreadClock() : clock_when_taken_;
  return std::exchange(carried_nanoseconds_, 0) + now - std::exchange(clock_when_taken_, now);
}

}  // namespace tarry::profile
