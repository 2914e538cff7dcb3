#include "interpreter/memory/allocation_stack.h"

#include <algorithm>
#include <utility>

#include "interpreter/memory/statistics.h"

namespace tarry::memory {
namespace {

constexpr std::size_t EntryBytes(std::size_t stack_bytes) { return stack_bytes / 4; }

constexpr std::int64_t Signed(Word word) { return static_cast<std::int64_t>(word); }

}  // namespace

AllocationStack::AllocationStack(BlockHeap& blocks, MemoryAccount& account, StackState& state,
                                 bool stress)
    : blocks_(blocks), account_(account), state_(state), stress_(stress) {
  state_ = {.cards = blocks.cards(),
            .watched = reinterpret_cast<Word>(&blocks.watched().WordOf(0))};
  PointAt({}, false);
}

// The StackState may have gone already.
AllocationStack::~AllocationStack() {
  if (is_open()) blocks_.Give(storage_);
}

void AllocationStack::Open(std::size_t bytes) {
  if (bytes > size() && !account_.HasRoom(bytes - size())) return;
  const std::size_t total = EntryBytes(bytes) + (2 * bytes);
  const auto pages = bytes > kSmallestBytes ? BlockHeap::Pages::kHuge : BlockHeap::Pages::kSmall;
  Close();
  storage_ = blocks_.Take(BlockHeap::Use::kStack, pages, total, total);
  if (storage_.empty()) return;
  blocks_.labels().Set(storage_, BlockKind::kStack);
  charged_bytes_ = bytes;
  account_.Add(bytes);
  const Word base = storage_.begin + EntryBytes(bytes);
  PointAt({base, base + bytes}, true);
}

void AllocationStack::Close() {
  if (!is_open()) return;
  retired_bytes_ += contents().bytes();
  account_.Subtract(charged_bytes_);
  blocks_.Give(std::exchange(storage_, {}));
  PointAt({}, false);
}

void AllocationStack::Reset() {
  last_shape_ = CurrentShape();
  retired_bytes_ += contents().bytes();
  if (stress_) contents().Poison();
  PointAt({state_.base, end_}, true);
}

AllocationStack::Shape AllocationStack::CurrentShape() const {
  return {size(), contents().bytes(), std::min(state_.floor, state_.top) - state_.base};
}

void AllocationStack::Report(MemoryStatistics& statistics) const {
  const Shape shape = is_open() ? CurrentShape() : last_shape_;
  statistics.stack_bytes = shape.bytes;
  statistics.stack_used_bytes = shape.used;
  statistics.stack_floor_bytes = shape.floor;
}

void AllocationStack::BeginRun(Extent run) { PointAt(run, false); }

Extent AllocationStack::EndRun() {
  const Extent rest{state_.top, end_};
  PointAt({}, false);
  return rest;
}

void AllocationStack::PointAt(Extent region, bool is_stack) {
  // Marks count on from one region to the next, so an earlier one falls below this region's start.
  state_.bias = next_mark_ - region.begin;
  next_mark_ += region.bytes() + kGranuleBytes;
  state_.top = region.begin;
  end_ = region.end;
  Allow(0);
  state_.base = is_stack ? region.begin : 0;
  state_.size = is_stack ? region.bytes() : 0;
  state_.floor = state_.guard = is_stack ? region.begin : StackState::kNever;
  if (stress_) state_.guard = StackState::kNever;
  state_.tie_low = StackState::kNever;
  state_.tie_top = 0;
  state_.slow_pops = stress_ || !is_stack ? StackState::kAllPops : 0;
  state_.sampled_top = 0;
  state_.entry_next = is_stack ? At<Value*>(storage_.begin) : nullptr;
  state_.entry_end = is_stack ? At<Value*>(region.begin) : nullptr;
}

std::span<Value*> AllocationStack::entry_storage() const {
  return {At<Value*>(storage_.begin), state_.entry_end};
}

Word AllocationStack::Take(std::size_t bytes) {
  state_.top += bytes;
  Allow(0);
  return state_.top - bytes;
}

void AllocationStack::SetSampled(bool is_sampled) {
  is_sampled_ = is_sampled;
  Allow(0);
  WatchPopsBelow(0);
}

void AllocationStack::Ration(std::size_t bytes) {
  if (!stress_) SetLimit(state_.top + std::min(bytes, room()));
}

void AllocationStack::WatchPopsBelow(Word top) {
  state_.sampled_top = top;
  state_.guard = std::max(state_.guard, top);
  if (state_.slow_pops != StackState::kAllPops) {
    state_.slow_pops = top == 0 ? 0 : StackState::kSampledPops;
  }
}

void AllocationStack::Pop(Word mark) {
  if (!is_open()) return;
  Word target = mark - state_.bias;
  // Signed, because a mark from before the last eviction may fall below zero.
  if (Signed(target) < Signed(state_.guard)) {
    state_.floor = std::min(state_.floor, state_.top);
    if (Signed(target) < Signed(state_.floor)) target = state_.floor;
    // Either the pop frees every slot that points up the stack, or it must keep their targets.
    if (target <= state_.tie_low) {
      state_.tie_low = StackState::kNever;
      state_.tie_top = 0;
    } else {
      target = std::max(target, state_.tie_top);
    }
    // Under stress the guard stays up, so that every pop comes here to be poisoned.
    if (!stress_) state_.guard = std::max(state_.floor, state_.tie_top);
  }
  if (stress_) Extent{target, state_.top}.Poison();
  state_.popped += state_.top - target;
  state_.top = target;
  Allow(0);
}

}  // namespace tarry::memory
