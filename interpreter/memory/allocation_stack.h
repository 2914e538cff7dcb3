// Keeps a StackState: pointing it at an allocation stack, at a run of the heap, or at nothing, and
// popping. stack_state.h gives the rules.
//
// A stack comes from the heap's pool in one run with its entry table and eviction's worklist.

#ifndef INTERPRETER_MEMORY_ALLOCATION_STACK_H_
#define INTERPRETER_MEMORY_ALLOCATION_STACK_H_

#include <cstddef>
#include <cstdint>
#include <span>

#include "interpreter/memory/account.h"
#include "interpreter/memory/block_heap.h"
#include "interpreter/memory/extent.h"
#include "interpreter/memory/stack_state.h"
#include "interpreter/memory/statistics_fwd.h"

namespace tarry::memory {

class AllocationStack {
 public:
  // Half of a second-level cache, and twice the most that generated code asks for at once.
  static constexpr std::size_t kSmallestBytes = 512 * kKilobyte;

  // Under `stress`, each allocation and each pop in generated code calls out.
  AllocationStack(BlockHeap& blocks, MemoryAccount& account, StackState& state, bool stress);
  AllocationStack(const AllocationStack&) = delete;
  AllocationStack& operator=(const AllocationStack&) = delete;
  ~AllocationStack();

  bool is_open() const { return !storage_.empty(); }
  std::size_t size() const { return storage_.empty() ? 0 : state_.size; }
  // Changes a stack that holds nothing alive for one of `bytes`, if there is room for that.
  void Open(std::size_t bytes);
  void Close();
  // After an eviction: the stack and the entry table are empty, and no earlier mark counts.
  void Reset();

  // While no stack is open, allocation may bump through a run of the heap.
  void BeginRun(Extent run);
  Extent EndRun();  // Gives what is left.

  std::size_t room() const { return end_ - state_.top; }
  // `bytes` is at most room(). Allow leaves it to the caller to take them.
  void Allow(std::size_t bytes) { SetLimit(stress_ || is_sampled_ ? state_.top + bytes : end_); }
  Word Take(std::size_t bytes);

  // While it is sampled, only what Allow or Ration has granted is allocated without a call.
  void SetSampled(bool is_sampled);
  void Ration(std::size_t bytes);
  // Makes any pop below `top` call Memory::Pop. Zero ends that.
  void WatchPopsBelow(Word top);

  void Pop(Word mark);

  Extent contents() const { return is_open() ? Extent{state_.base, state_.top} : Extent{}; }
  std::span<Value*> entry_storage() const;
  // Has room for the address of every word on the stack.
  Value** worklist() const { return At<Value*>(end_); }
  std::uint64_t popped_bytes() const { return state_.popped + (granted_limit_ - state_.limit); }
  // All that was ever allocated on a stack.
  std::uint64_t allocated_bytes() const {
    return retired_bytes_ + contents().bytes() + popped_bytes();
  }
  void Report(MemoryStatistics& statistics) const;

 private:
  struct Shape {
    std::size_t bytes = 0;
    std::size_t used = 0;
    std::size_t floor = 0;
  };

  Shape CurrentShape() const;
  void PointAt(Extent region, bool is_stack);
  void SetLimit(Word limit) {
    state_.popped = popped_bytes();
    state_.limit = granted_limit_ = limit;
  }

  BlockHeap& blocks_;
  MemoryAccount& account_;
  StackState& state_;
  bool stress_;
  bool is_sampled_ = false;
  Word granted_limit_ = 0;  // What the limit was before generated code's pops lowered it.
  Extent storage_;
  std::size_t charged_bytes_ = 0;
  Word end_ = 0;        // The true limit.
  Word next_mark_ = 0;  // Above every mark that the present region can give.
  std::uint64_t retired_bytes_ = 0;
  Shape last_shape_;  // Just before the last Reset.
};

}  // namespace tarry::memory

#endif  // INTERPRETER_MEMORY_ALLOCATION_STACK_H_
