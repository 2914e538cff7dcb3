// What a Memory is made of. Only its own source files include this.

#ifndef INTERPRETER_MEMORY_MEMORY_PARTS_H_
#define INTERPRETER_MEMORY_MEMORY_PARTS_H_

#include <chrono>
#include <cstddef>
#include <cstdint>

#include "interpreter/memory/account.h"
#include "interpreter/memory/allocation_sampler.h"
#include "interpreter/memory/allocation_stack.h"
#include "interpreter/memory/collector.h"
#include "interpreter/memory/entry_table.h"
#include "interpreter/memory/heap.h"
#include "interpreter/memory/memory.h"
#include "interpreter/memory/space.h"

namespace tarry::memory {

struct Memory::Parts {
  Parts(Memory& memory, Heap& shared_heap, const Memory* base, StackState& stack_state,
        Mutator& program, const MemoryOptions& chosen);

  bool stressed() const { return options.stress_period != 0; }
  void MaybeInjectFailure() const {
    if (stressed() && options.refuses && options.refuses()) throw MemoryExhausted{};
  }
  // The part of a borrowed run that has yet to be allocated.
  std::size_t UnusedRun() const { return stack.is_open() ? 0 : stack.room(); }
  std::size_t LiveBytes() const { return collector.live_bytes() - UnusedRun(); }
  std::uint64_t EvictedBytes() const { return space.allocated_bytes() - UnusedRun(); }
  std::uint64_t AllocatedBytes() const {
    return stack.allocated_bytes() + EvictedBytes() - moved_bytes;
  }
  // Shows the sampler the object at `address`, which the caller has taken or is about to take.
  void Sample(Word address, std::size_t bytes, bool is_taken);
  bool EvictionIsDue() const { return overflowed || entries.IsFull(); }
  bool CollectionIsDue() const { return collector.IsDue() || !account.HasRoom(0); }

  // These are defined in safepoint.cc.
  class Pause;
  void OpenStack();
  void EmptyStack();
  std::size_t LargestStack() const;
  void ResizeStack(std::size_t survived);
  void DoWhatIsDue();
  void CollectExactly(Collector::Compaction compaction);
  void MakeRoom(Collector::Compaction compaction);
  void Stress();
  void VerifyOrAbort(const char* when, bool just_marked);
  std::uint64_t RandomBelow(std::uint64_t bound);

  Heap& heap;
  const Memory* frozen_base;
  StackState& state;
  Mutator& mutator;
  MemoryOptions options;

  MemoryAccount account;
  Space space;
  AllocationStack stack;
  EntryTable entries;
  Collector collector;
  AllocationSampler* sampler = nullptr;

  bool in_request = false;
  bool straight_to_heap;
  bool overflowed = false;          // C++ found the stack full.
  std::size_t light_evictions = 0;  // In a row, each with next to nothing alive.
  std::uint64_t draws = 0;
  std::uint64_t uninterned_symbols = 0;

  std::uint64_t evictions = 0;
  std::uint64_t moved_bytes = 0;  // From the stack to the heap.
  std::size_t max_live_bytes = 0;
  std::size_t peak_bytes = 0;  // The same, since ExchangePeak.
  std::chrono::steady_clock::duration paused{};
  std::chrono::steady_clock::duration longest_pause{};
};

}  // namespace tarry::memory

#endif  // INTERPRETER_MEMORY_MEMORY_PARTS_H_
