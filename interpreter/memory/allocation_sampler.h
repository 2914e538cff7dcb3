// Picks objects at random as they are made, each with a chance that follows its size, and finds out
// which of them reach the heap. A profiler derives from it.
//
// The gaps between sampled bytes are exponentially distributed, so no pattern in the program can
// keep step with them. Each sample has a weight, in bytes, and the expected sum of the weights of
// any set of objects is their true size.

#ifndef INTERPRETER_MEMORY_ALLOCATION_SAMPLER_H_
#define INTERPRETER_MEMORY_ALLOCATION_SAMPLER_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "interpreter/value/value.h"

namespace tarry::memory {

// None of its functions throws, allocates in the session or moves an object.
class AllocationSampler {
 public:
  virtual ~AllocationSampler() = default;

  // Memory calls these.

  // An object of `bytes` is made after `total` bytes in all. `address` is its place on the
  // allocation stack, or zero in the heap. Returns how many more bytes may be made with no call.
  std::size_t Allocating(std::uint64_t total, std::size_t bytes, Word address);
  void PoppedTo(Word top);
  // The survivors have been copied, and their forwarding pointers are still on the stack.
  void Evicted();
  // The end of the youngest sampled object that is on the stack, or zero.
  Word sampled_top() const { return on_stack_.empty() ? 0 : on_stack_.back().end; }
  // These bracket each eviction and collection.
  virtual void BeginPause() = 0;
  virtual void EndPause() = 0;

 protected:
  // The program is making a sampled object. Returns a number for that place in it.
  virtual std::uint32_t OnSample(std::uint64_t weight) = 0;
  virtual void OnReachingHeap(std::uint32_t place, std::uint64_t weight) = 0;
  // The mean gap, in bytes, from now until the next sample.
  virtual std::uint64_t ChooseMeanGap() = 0;

 private:
  struct Sample {
    Word address;
    Word end;
    std::uint64_t weight;
    std::uint32_t place;
  };

  void DrawGap(std::uint64_t from);

  std::uint64_t mean_gap_ = 0;  // Zero until the first allocation.
  std::uint64_t next_byte_ = 0;
  std::uint64_t draws_ = 0;
  std::vector<Sample> on_stack_;  // Oldest first.
};

}  // namespace tarry::memory

#endif  // INTERPRETER_MEMORY_ALLOCATION_SAMPLER_H_
