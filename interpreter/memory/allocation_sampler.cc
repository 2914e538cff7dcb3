#include "interpreter/memory/allocation_sampler.h"

#include <algorithm>
#include <cmath>

#include "interpreter/memory/extent.h"
#include "interpreter/memory/hash.h"
#include "interpreter/value/object.h"

namespace tarry::memory {
namespace {

constexpr Word kSeed = 0x9E3779B97F4A7C15;
constexpr int kFractionBits = 53;

}  // namespace

void AllocationSampler::DrawGap(std::uint64_t from) {
  mean_gap_ = ChooseMeanGap();
  const Word bits = HashWord(++draws_, kSeed) >> (64 - kFractionBits);
  const double uniform = std::ldexp(static_cast<double>(bits + 1), -kFractionBits);
  next_byte_ =
      from + static_cast<std::uint64_t>(-std::log(uniform) * static_cast<double>(mean_gap_));
}

std::size_t AllocationSampler::Allocating(std::uint64_t total, std::size_t bytes, Word address) {
  if (mean_gap_ == 0) DrawGap(total);
  const std::uint64_t end = total + bytes;
  if (next_byte_ < end) {
    // The sampled byte stands for one gap. The rest of the object is counted exactly.
    const std::uint64_t weight = mean_gap_ + (end - std::max(next_byte_, total));
    const std::uint32_t place = OnSample(weight);
    if (address == 0) {
      OnReachingHeap(place, weight);
    } else {
      on_stack_.push_back({address, address + bytes, weight, place});
    }
    DrawGap(end);
  }
  return next_byte_ - end;
}

void AllocationSampler::PoppedTo(Word top) {
  while (sampled_top() > top) on_stack_.pop_back();
}

void AllocationSampler::Evicted() {
  for (const Sample& sample : on_stack_) {
    if ((*At(sample.address) & 0xFF) == kForwardByte) OnReachingHeap(sample.place, sample.weight);
  }
  on_stack_.clear();
}

}  // namespace tarry::memory
