// All that generated code knows of the memory system: the words with which it allocates, pops and
// stores in line. Memory::Allocate, Memory::Pop and Memory::Store do the same from C++.
//
// Objects are made on a stack that grows upwards. Code notes the top (a "mark") before an
// expression whose result can hold no new object, and pops back to it afterwards. That is safe as
// long as nothing older points to what is popped. A new object can point only down, to older ones,
// so only a store can break this, and the store barrier records the two ways in which it does:
//   - The heap or a root points into the stack. The `floor` then rises to the top, and no pop goes
//     below it until the next eviction.
//   - An object in the stack points up it. That is a "tie": a pop may free both of its ends, or
//     neither. `tie_low` and `tie_top` bound all ties together.
// `guard` is the higher of floor and tie_top, so the usual pop needs one comparison.
//
// Allocating n bytes: if top + n <= limit, take them at top. Otherwise stop at a safepoint, call
// Memory::Reserve(n) and try again. A pop lowers `limit` by as much as it frees, so limit - top is
// a budget that only allocation spends. That is how popped bytes are counted, and how a profiler
// stops the program at a chosen byte. Reserve renews the budget, and evicts only if the stack is
// full.
//
// Marking: a mark is top + bias. Each eviction, and each new stack, raises the bias so that every
// earlier mark, less the new bias, falls below base. A mark left in a frame or a continuation
// therefore never needs repair, and can never point into an object.
//
// Popping to m = mark - bias, compared as signed numbers: if m >= guard, take top - m from limit
// and set top = m. Otherwise, unless `slow_pops` is kAllPops, which asks for Memory::Pop:
//     floor = min(floor, top);  m = max(m, floor);
//     if (m <= tie_low) { tie_low = kNever; tie_top = 0; } else { m = max(m, tie_top); }
//     guard = max(floor, tie_top);  and pop to m.
// If `slow_pops` is kSampledPops, the guard also stays at or above `sampled_top`, and a pop that
// would go below that is left to Memory::Pop.
//
// Storing v in a slot: if the slot's card is not zero, call Memory::Store, unless the card is
// kWatchedCard and the slot's own bit in `watched` is clear. Otherwise, if v is a pointer with
// v - base < size, the store traps:
//   - slot in the stack and below v:  tie_low = min(tie_low, slot);  tie_top = top;
//   - slot outside the stack:  add it to the entry table, unless it holds a pointer into the stack
//     already (call Memory::Store if the table is full);  floor = max(floor, top);
//   - in both cases, guard = max(guard, top).

#ifndef INTERPRETER_MEMORY_STACK_STATE_H_
#define INTERPRETER_MEMORY_STACK_STATE_H_

#include <cstdint>
#include <limits>

#include "interpreter/value/value.h"

namespace tarry::memory {

// One byte of side metadata covers 2^kCardShift bytes of the heap or of an allocation stack. It is
// not zero where every store, even of a byte, needs attention: in the frozen base, under a running
// mark, and where the undo log has yet to see a change.
inline constexpr int kCardShift = 9;
// The card when the last of those is the only reason.
inline constexpr std::uint8_t kWatchedCard = 4;

struct StackState {
  // Above every address. As a floor it means "wherever the top is at the next pop".
  static constexpr Word kNever = std::numeric_limits<std::int64_t>::max();
  static constexpr Word kAllPops = 1;
  static constexpr Word kSampledPops = 2;

  Word top = 0;
  Word limit = 0;
  Word base = 0;
  Word size = 0;  // Zero while allocation goes straight to the heap, through top and limit.
  Word bias = 0;
  Word guard = 0;
  Word popped = 0;  // Bytes, as of the last time that C++ set the limit.
  Word cards = 0;   // The card of an address is the byte at cards + (address >> kCardShift).
  Word floor = 0;
  Word tie_low = kNever;  // The lowest slot in the stack that points up it.
  Word tie_top = 0;       // Above the highest object that such a slot points to.
  Value** entry_next = nullptr;
  Value** entry_end = nullptr;
  Word watched = 0;      // A bit for each word of the heap, and so a word for each card.
  Word slow_pops = 0;    // kAllPops under stress, and while allocation goes straight to the heap.
  Word sampled_top = 0;  // The end of the youngest object whose fate a profiler follows.
};

}  // namespace tarry::memory

#endif  // INTERPRETER_MEMORY_STACK_STATE_H_
