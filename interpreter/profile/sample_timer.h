// Stops the thread that runs a request at regular moments, with the signal SIGPROF, and measures
// that request's processor time. It follows the request from thread to thread by Stop and Start.

#ifndef INTERPRETER_PROFILE_SAMPLE_TIMER_H_
#define INTERPRETER_PROFILE_SAMPLE_TIMER_H_

#include <csignal>
#include <cstdint>
#include <ctime>
#include <optional>

namespace tarry::profile {

class SampleTimer {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    // Runs in the signal handler, whose third argument this is.
    virtual void OnTick(const void* signal_context) = 0;
  };

  explicit SampleTimer(Listener& listener) : listener_(listener) {}
  SampleTimer(const SampleTimer&) = delete;
  SampleTimer& operator=(const SampleTimer&) = delete;
  ~SampleTimer() { Stop(); }

  // On the calling thread, until Stop is called there. Returns false if the system has no timer to
  // spare. Time is measured even so.
  bool Start();
  void Stop();
  // The time since the last call. It is for OnTick, or for when the timer is stopped.
  std::uint64_t TakeNanoseconds();

 private:
  static void HandleSignal(int number, siginfo_t* info, void* context);

  std::optional<timer_t> Create(clockid_t clock);
  void Tick(const void* signal_context);

  Listener& listener_;
  bool is_running_ = false;
  SampleTimer* outer_ = nullptr;  // Of a request that is waiting for this one, on its thread.
  // The kernel looks at a timer of processor time only at its own tick, every 1 to 10 ms. So a
  // timer of real time adds samples at first, for the sake of short programs.
  std::optional<timer_t> processor_timer_;
  std::optional<timer_t> early_timer_;
  std::uint64_t ticks_ = 0;
  std::uint64_t clock_when_taken_ = 0;
  std::uint64_t carried_nanoseconds_ = 0;  // From before the last Stop.
};

}  // namespace tarry::profile

#endif  // INTERPRETER_PROFILE_SAMPLE_TIMER_H_
