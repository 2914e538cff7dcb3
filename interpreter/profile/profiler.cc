#include "interpreter/profile/profiler.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "interpreter/memory/allocation_sampler.h"
#include "interpreter/memory/statistics.h"
#include "interpreter/profile/call_tree.h"
#include "interpreter/profile/sample_timer.h"
#include "interpreter/profile/stack_reader.h"

namespace tarry::profile {
namespace {

// For the snapshots, and the caches of the StackReader.
constexpr std::size_t kWorkingBytes = std::size_t{256} << 10;
constexpr std::size_t kMostUnread = 8;

// The mean gap between samples of allocation is a share of all that has been allocated. That share
// shrinks as the program runs, since a longer program can afford more samples.
constexpr std::uint64_t kLeastGapBytes = 256;
constexpr std::uint64_t kFirstDivisor = 512;
constexpr std::uint64_t kLastDivisor = 8192;
constexpr std::uint64_t kNanosecondsForEach = 125'000;
// This much effort to read a stack costs as much as the rest of a sample, and so doubles the gap.
constexpr std::uint64_t kEffortOfSample = 24;

class Profiler final : public runtime::RequestObserver,
                       private memory::AllocationSampler,
                       private SampleTimer::Listener {
 public:
  explicit Profiler(jit::NativeMachine& machine)
      : machine_(machine),
        charge_(machine.memory()),
        tree_(machine.memory()),
        reader_(machine, tree_),
        timer_(*this) {
    charge_.Add(kWorkingBytes);
    machine_.memory().SetSampler(this);
    OnResume();
  }

  ~Profiler() override {
    timer_.Stop();
    machine_.memory().SetSampler(nullptr);
  }

  static Profiler* Of(jit::NativeMachine& machine) {
    return dynamic_cast<Profiler*>(machine.observer().get());
  }

  bool is_recording() const { return nesting_ != 0; }

  void StartRecording() {
    const Exclusive exclusive(*this);
    if (nesting_++ != 0) return;
    timer_.TakeNanoseconds();
    when_started_ = machine_.memory().statistics();
  }

  void StopRecording() {
    const Exclusive exclusive(*this);
    if (nesting_ == 0 || --nesting_ != 0) return;
    const MemoryStatistics now = machine_.memory().statistics();
    profile().total +=
        {timer_.TakeNanoseconds(), now.allocated_bytes - when_started_.allocated_bytes,
         now.evicted_bytes - when_started_.evicted_bytes};
  }

  Profile Finish() {
    while (is_recording()) StopRecording();
    ReadSnapshots();
    return std::move(profile());
  }

  void AtSafepoint() override { ReadSnapshots(); }
  void OnSuspend() override { timer_.Stop(); }
  void OnResume() override { profile().lacks_timer |= !timer_.Start(); }

 private:
  // While one lives, the signal handler does nothing. The time goes to the next sample.
  class Exclusive {
   public:
    explicit Exclusive(Profiler& profiler) : flag_(profiler.is_busy_) { Set(true); }
    Exclusive(const Exclusive&) = delete;
    Exclusive& operator=(const Exclusive&) = delete;
    ~Exclusive() { Set(false); }

   private:
    void Set(bool value) {
      std::atomic_signal_fence(std::memory_order_seq_cst);
      flag_.store(value, std::memory_order_relaxed);
      std::atomic_signal_fence(std::memory_order_seq_cst);
    }

    std::atomic<bool>& flag_;
  };

  struct TimeSample {
    Snapshot snapshot;
    std::uint64_t nanoseconds = 0;
  };

  Profile& profile() { return tree_.profile(); }

  void OnTick(const void* signal_context) override {
    if (is_busy_.load(std::memory_order_relaxed) || !is_recording()) return;
    const std::uint64_t nanoseconds = timer_.TakeNanoseconds();
    profile().total.nanoseconds += nanoseconds;
    ++profile().time_samples;
    if (pauses_ != 0) {
      paused_nanoseconds_ += nanoseconds;
      return;
    }
    // A long primitive reaches no safepoint, so its samples are merged.
    if (unread_count_ < unread_.size()) {
      TimeSample& next = unread_[unread_count_];
      next.snapshot.Take(machine_, signal_context);
      next.nanoseconds = 0;
      const bool repeats =
          unread_count_ != 0 && next.snapshot.IsInSameCall(unread_[unread_count_ - 1].snapshot);
      if (!repeats) ++unread_count_;
    }
    unread_[unread_count_ - 1].nanoseconds += nanoseconds;
    machine_.RequestSafepoint();
  }

  std::uint32_t Read(const Snapshot& snapshot) {
    return reader_.Read(snapshot,
                        snapshot.is_compiling ? std::optional(CallTree::kCompiler) : std::nullopt);
  }

  void ReadUnread() {
    for (TimeSample& sample : std::span(unread_).first(std::exchange(unread_count_, 0))) {
      // The stack as it is now, a few instructions later, is the next best thing.
      if (reader_.IsTorn(sample.snapshot)) sample.snapshot.Take(machine_, nullptr);
      const std::uint32_t node = Read(sample.snapshot);
      profile().nodes[node].self.nanoseconds += sample.nanoseconds;
    }
  }

  void ReadSnapshots() {
    const Exclusive exclusive(*this);
    ReadUnread();
  }

  void BeginPause() override {
    const Exclusive exclusive(*this);
    if (pauses_++ == 0) ReadUnread();
  }

  void EndPause() override {
    const Exclusive exclusive(*this);
    if (--pauses_ != 0) return;
    reader_.ForgetAddresses();
    if (paused_nanoseconds_ == 0) return;
    present_.Take(machine_, nullptr);
    const std::uint32_t node = reader_.Read(present_, CallTree::kCollector);
    profile().nodes[node].self.nanoseconds += std::exchange(paused_nanoseconds_, 0);
  }

  std::uint32_t OnSample(std::uint64_t weight) override {
    const Exclusive exclusive(*this);
    sampled_bytes_ += weight;
    if (!is_recording() || pauses_ != 0) return 0;
    present_.Take(machine_, nullptr);
    const std::uint32_t node = Read(present_);
    profile().nodes[node].self.allocated_bytes += weight;
    return node;
  }

  void OnReachingHeap(std::uint32_t node, std::uint64_t weight) override {
    if (node != 0) profile().nodes[node].self.heap_bytes += weight;
  }

  std::uint64_t ChooseMeanGap() override {
    const Exclusive exclusive(*this);
    const std::uint64_t divisor =
        std::min(kFirstDivisor + (profile().total.nanoseconds / kNanosecondsForEach), kLastDivisor);
    return std::max(sampled_bytes_ / divisor, kLeastGapBytes) *
           (kEffortOfSample + reader_.effort()) / kEffortOfSample;
  }

  jit::NativeMachine& machine_;
  memory::ScopedCharge charge_;
  CallTree tree_;
  StackReader reader_;
  Snapshot present_;
  MemoryStatistics when_started_;
  std::uint64_t sampled_bytes_ = 0;

  // The signal handler uses the rest, and the profile's time. Other code needs an Exclusive.
  std::atomic<bool> is_busy_ = false;
  std::size_t nesting_ = 0;
  std::size_t pauses_ = 0;
  std::uint64_t paused_nanoseconds_ = 0;
  std::array<TimeSample, kMostUnread> unread_;
  std::size_t unread_count_ = 0;
  SampleTimer timer_;
};

}  // namespace

void StartRecording(jit::NativeMachine& machine) {
  if (Profiler::Of(machine) == nullptr) machine.observer() = std::make_unique<Profiler>(machine);
  Profiler::Of(machine)->StartRecording();
}

void StopRecording(jit::NativeMachine& machine) {
  if (Profiler* profiler = Profiler::Of(machine)) profiler->StopRecording();
}

bool IsRecording(jit::NativeMachine& machine) {
  const Profiler* profiler = Profiler::Of(machine);
  return profiler != nullptr && profiler->is_recording();
}

std::optional<Profile> TakeProfile(jit::NativeMachine& machine) {
  if (Profiler::Of(machine) == nullptr) return std::nullopt;
  Profile profile = Profiler::Of(machine)->Finish();
  machine.observer() = nullptr;
  return profile;
}

}  // namespace tarry::profile
