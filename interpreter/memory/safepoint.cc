// The calls of Memory that may move objects: when to evict, how big the stack is, when to collect.

#include <algorithm>
#include <bit>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include "interpreter/memory/eviction.h"
#include "interpreter/memory/hash.h"
#include "interpreter/memory/memory.h"
#include "interpreter/memory/memory_parts.h"
#include "interpreter/memory/verifier.h"

namespace tarry::memory {
namespace {

using Compaction = Collector::Compaction;

// A stack may grow to half the size of the session's heap, within these bounds.
constexpr std::size_t kModestStackBytes = 4 * kMegabyte;
constexpr std::size_t kLargestStackBytes = 16 * kMegabyte;
// Where marking no longer stops the program, an eviction must not become the long pause.
constexpr std::size_t kBriefStackBytes = kMegabyte;
// A stack grows when more than one part in this many survives, since a bigger one gives objects
// longer to die.
constexpr std::size_t kHeavyShare = 32;
// It shrinks back towards the cache after a row of evictions in which less than this part survived.
constexpr std::size_t kLightShare = 512;
constexpr std::size_t kLightRow = 8;
// With less than this part of it free, a stack counts as full. A loop that pops what it allocates
// would otherwise have its small budget renewed on every few turns.
constexpr std::size_t kLeastFreeShare = 16;

}  // namespace

// Adds the time for which it lives to the figures of pauses.
class Memory::Parts::Pause {
 public:
  explicit Pause(Parts& parts) : parts_(parts), start_(std::chrono::steady_clock::now()) {
    if (parts_.sampler != nullptr) parts_.sampler->BeginPause();
  }
  Pause(const Pause&) = delete;
  Pause& operator=(const Pause&) = delete;
  ~Pause() {
    const auto length = std::chrono::steady_clock::now() - start_;
    parts_.paused += length;
    parts_.heap.totals().pauses.Add(length);
    parts_.longest_pause = std::max(parts_.longest_pause, length);
    if (parts_.sampler != nullptr) parts_.sampler->EndPause();
  }

 private:
  Parts& parts_;
  std::chrono::steady_clock::time_point start_;
};

void Memory::Parts::OpenStack() {
  if (!in_request || straight_to_heap || stack.is_open()) return;
  space.ReturnRun(stack.EndRun());
  stack.Open(AllocationStack::kSmallestBytes);
}

// Evicts. If allocation was going straight to the heap, it returns the unused part of the run that
// it had borrowed instead. Either way every object is then in the heap, ready for a collection.
void Memory::Parts::EmptyStack() {
  if (stack.is_open()) {
    if (stressed()) VerifyOrAbort("before an eviction", false);
    const std::uint64_t before = space.allocated_bytes();
    if (!stack.contents().empty()) {
      EvictSurvivors(mutator, entries, stack, space);
      ++evictions;
      heap.totals().evictions.fetch_add(1, std::memory_order_relaxed);
    }
    if (sampler != nullptr) sampler->Evicted();
    moved_bytes += space.allocated_bytes() - before;
    entries.ClearExtents();
    stack.Reset();
    overflowed = false;
  } else {
    space.ReturnRun(stack.EndRun());
  }
  peak_bytes = std::max(peak_bytes, LiveBytes());
  max_live_bytes = std::max(max_live_bytes, LiveBytes());
}

std::size_t Memory::Parts::LargestStack() const {
  const std::size_t useful = collector.PrefersConcurrentMark()
                                 ? kBriefStackBytes
                                 : std::clamp(std::max(LiveBytes() / 2, stack.size()),
                                              kModestStackBytes, kLargestStackBytes);
  return std::max(std::bit_floor(std::min(useful, account.quota() / 16)),
                  AllocationStack::kSmallestBytes);
}

void Memory::Parts::ResizeStack(std::size_t survived) {
  const std::size_t size = stack.size();
  light_evictions = survived < size / kLightShare ? light_evictions + 1 : 0;
  std::size_t wanted = size;
  // Grow only if the quota has room for the doubled stack, and for all of it to survive eviction.
  if (survived > size / kHeavyShare && account.HasRoom(4 * size)) wanted = 2 * size;
  if (light_evictions >= kLightRow || !account.HasRoom(size))
    wanted = std::max(size / 2, AllocationStack::kSmallestBytes);
  wanted = std::min(wanted, LargestStack());
  if (wanted == size) return;
  light_evictions = 0;
  stack.Open(wanted);
}

void Memory::Parts::CollectExactly(Compaction compaction) {
  collector.Collect(compaction, in_request ? BlockHeap::Release::kLater : BlockHeap::Release::kNow);
  if (stressed()) {
    VerifyOrAbort("after a collection",
                  !mutator.IsInterrupted() && !collector.undo_log().overestimated());
  }
}

// Collects, and if the session is still too full, lets go of its history until it is not.
void Memory::Parts::MakeRoom(Compaction compaction) {
  CollectExactly(compaction);
  while (!account.HasRoom(0) && collector.undo_log().ShedHistory()) CollectExactly(compaction);
}

// The work of a safepoint: evict, and then collect if the quota or the budget says so.
void Memory::Parts::DoWhatIsDue() {
  const Pause pause(*this);
  const std::uint64_t moved_before = moved_bytes;
  const bool filled = stack.is_open() && EvictionIsDue();
  EmptyStack();
  if (filled) ResizeStack(moved_bytes - moved_before);
  if (!account.HasRoom(0)) {
    MakeRoom(Compaction::kIfScattered);
    account.RequireRoom(0);
  } else if (collector.IsDue()) {
    collector.Advance();
  }
}

std::uint64_t Memory::Parts::RandomBelow(std::uint64_t bound) {
  return HashWord(++draws, options.stress_seed) % bound;
}

// Most rounds collect exactly, some of those compact, and a few leave a concurrent mark running.
void Memory::Parts::Stress() {
  mutator.RequestSafepoint();
  if (RandomBelow(options.stress_period) != 0) return;
  const Pause pause(*this);
  EmptyStack();
  if (collector.is_marking()) {
    if (RandomBelow(2) == 0) return;
    collector.FinishConcurrentMark();
    VerifyOrAbort("after a concurrent mark", false);
  } else if (RandomBelow(16) == 0) {
    collector.BeginConcurrentMark();
  } else {
    CollectExactly(RandomBelow(8) == 0 ? Compaction::kAlways : Compaction::kNever);
  }
}

void Memory::Parts::VerifyOrAbort(const char* when, bool just_marked) {
  VerifyResult result = VerifyMemory(heap.blocks(), space, state, entries, mutator);
  if (result.fault.empty() && just_marked && result.heap_bytes != LiveBytes()) {
    result.fault = "the markers and the verifier disagree on what is reachable";
  }
  if (result.fault.empty()) return;
  std::fputs(("memory is corrupt " + std::string(when) + ": " + result.fault + "\n").c_str(),
             stderr);
  std::abort();
}

std::string Memory::Verify() {
  Parts& parts = *parts_;
  return VerifyMemory(parts.heap.blocks(), parts.space, stack_, parts.entries, parts.mutator).fault;
}

void Memory::BeginRequest() {
  Parts& parts = *parts_;
  parts.in_request = true;
  parts.account.RenewGrace(parts.straight_to_heap ? 0 : AllocationStack::kSmallestBytes);
  parts.OpenStack();
  if (parts.stressed() || parts.collector.IsDue()) parts.mutator.RequestSafepoint();
}

void Memory::EndRequest() {
  Parts& parts = *parts_;
  const Parts::Pause pause(parts);
  parts.EmptyStack();
  parts.stack.Close();
  // The next request's grace must start from what is alive, and not from this one's garbage.
  if (parts.account.NeedsGrace()) {
    parts.CollectExactly(Compaction::kIfWorthwhile);
    while (parts.account.NeedsGrace() && undo_log().ShedHistory()) {
      parts.CollectExactly(Compaction::kIfWorthwhile);
    }
  } else if (parts.collector.IsMostlyExternalGrowth()) {
    parts.CollectExactly(Compaction::kNever);
  }
  parts.in_request = false;
  parts.straight_to_heap = parts.options.allocate_in_heap;
}

void Memory::Safepoint() {
  Parts& parts = *parts_;
  if (parts.stressed()) parts.Stress();
  if (parts.EvictionIsDue() || parts.CollectionIsDue()) parts.DoWhatIsDue();
}

void Memory::Reserve(std::size_t bytes) {
  Parts& parts = *parts_;
  parts.MaybeInjectFailure();
  const std::size_t least = std::max(bytes, parts.stack.size() / kLeastFreeShare);
  if (parts.stack.is_open() && parts.stack.room() < least && !parts.stressed())
    parts.overflowed = true;
  Safepoint();
  if (parts.stack.is_open() && parts.stack.room() < bytes) {
    parts.overflowed = true;
    parts.DoWhatIsDue();
  }
  if (parts.stack.room() < bytes) {
    parts.space.ReturnRun(parts.stack.EndRun());
    try {
      parts.stack.BeginRun(parts.space.BorrowRun(bytes));
    } catch (const MemoryExhausted&) {
      Collect();
      parts.stack.BeginRun(parts.space.BorrowRun(bytes));
    }
  }
  parts.stack.Allow(bytes);
  if (parts.sampler != nullptr) parts.Sample(stack_.top, bytes, false);
}

void Memory::Evict() { parts_->DoWhatIsDue(); }

void Memory::Collect() {
  Parts& parts = *parts_;
  const Parts::Pause pause(parts);
  parts.EmptyStack();
  if (parts.stack.size() > AllocationStack::kSmallestBytes)
    parts.stack.Open(AllocationStack::kSmallestBytes);
  parts.MakeRoom(Compaction::kIfWorthwhile);
  if (parts.in_request) parts.account.RequireRoom(0);
}

bool Memory::SetHeapAllocation(bool straight_to_heap) {
  Parts& parts = *parts_;
  if (straight_to_heap && parts.stack.is_open()) {
    Evict();
    parts.stack.Close();
  }
  const bool former = std::exchange(parts.straight_to_heap, straight_to_heap);
  parts.OpenStack();
  return former;
}

void Memory::Freeze() {
  Parts& parts = *parts_;
  parts.EmptyStack();
  parts.collector.Collect(Compaction::kNever);
  parts.space.Freeze();
  parts.collector.resources().Freeze();
}

}  // namespace tarry::memory
