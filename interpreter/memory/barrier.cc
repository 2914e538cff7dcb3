// The store barrier. It keeps the restraining order, guards the frozen base, and shows a running
// mark what is overwritten. Generated code does the common cases in line, by stack_state.h.

#include <algorithm>
#include <cstring>

#include "interpreter/memory/memory.h"
#include "interpreter/memory/memory_parts.h"
#include "interpreter/memory/shared_slot.h"

namespace tarry {
namespace {

// An object is frozen, or is in a running mark's snapshot, as a whole. So its first card speaks for
// any range within it.
Card CardOf(const StackState& stack, const void* address) {
  const Card card = *At<Card>(stack.cards + (reinterpret_cast<Word>(address) >> kCardShift));
  if (card == Card::kFrozen) throw FrozenStore{};
  return card;
}

bool IsInStack(const StackState& stack, const Value* slot) {
  return reinterpret_cast<Word>(slot) - stack.base < stack.size;
}

// `slot` is in the stack, and may now point up it.
void Tie(StackState& stack, const Value* slot) {
  stack.tie_low = std::min(stack.tie_low, reinterpret_cast<Word>(slot));
  stack.tie_top = stack.top;
  stack.guard = std::max(stack.guard, stack.top);
}

}  // namespace

void Memory::KeepOverwritten(std::span<const Value> slots) {
  Collector& collector = parts_->collector;
  for (const Value value : slots) {
    if (value.IsPointer()) collector.KeepAlive(value);
  }
  // A program that stores and never allocates would otherwise stay on this slow path for good.
  if (collector.MarkersAreDone()) parts_->mutator.RequestSafepoint();
}

void Memory::Trap(std::span<Value> slots, Value highest) {
  if (IsInStack(stack_, slots.data())) {
    if (reinterpret_cast<Word>(slots.data()) < highest.bits()) Tie(stack_, slots.data());
    return;
  }
  EntryTable& entries = parts_->entries;
  if (slots.size() > 1) {
    entries.AddSlots(slots);
  } else if (!OnStack(slots.front())) {
    entries.AddSlot(slots.front());
  }
  RaiseFloor();
  if (entries.IsFull()) parts_->mutator.RequestSafepoint();
}

void Memory::Store(Value& slot, Value value) {
  if (CardOf(stack_, &slot) == Card::kMarking) KeepOverwritten({&slot, 1});
  if (OnStack(value)) Trap({&slot, 1}, value);
  StoreShared(slot, value);
}

void Memory::Fill(std::span<Value> slots, Value value) {
  if (slots.empty()) return;
  const bool marking = CardOf(stack_, slots.data()) == Card::kMarking;
  if (OnStack(value)) Trap(slots, value);
  if (marking) {
    KeepOverwritten(slots);
    for (Value& slot : slots) StoreShared(slot, value);
  } else {
    std::ranges::fill(slots, value);
  }
}

void Memory::Copy(std::span<const Value> from, Value* to) {
  if (from.empty()) return;
  const std::span<Value> slots(to, from.size());
  const bool marking = CardOf(stack_, to) == Card::kMarking;
  Word highest = 0;
  for (const Value value : from) {
    if (OnStack(value)) highest = std::max(highest, value.bits());
  }
  if (highest != 0) Trap(slots, Value::FromBits(highest));
  if (!marking) {
    std::memmove(to, from.data(), from.size_bytes());
    return;
  }
  KeepOverwritten(slots);
  for (std::size_t step = 0; step < from.size(); ++step) {
    const std::size_t i = to < from.data() ? step : from.size() - 1 - step;
    StoreShared(slots[i], from[i]);
  }
}

void Memory::PrepareRawStore(void* address, std::size_t bytes) {
  if (bytes != 0 && CardOf(stack_, address) == Card::kMarking) KeepOverwritten({});
}

}  // namespace tarry
