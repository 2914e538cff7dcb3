// Stands where generated code does: it allocates, pops and stores by the rules of stack_state.h,
// and keeps its values in a vector of roots.

#ifndef TESTS_INTERPRETER_MEMORY_PROGRAM_H_
#define TESTS_INTERPRETER_MEMORY_PROGRAM_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "interpreter/memory/heap.h"
#include "interpreter/memory/memory.h"
#include "interpreter/memory/statistics.h"
#include "interpreter/value/layout.h"

namespace tarry::memory {

class Program final : public Mutator {
 public:
  explicit Program(Heap& heap, const MemoryOptions& options = {}, const Memory* base = nullptr)
      : memory_(heap, base, state_, *this, options) {}

  Memory& memory() { return memory_; }
  const StackState& state() const { return state_; }
  std::vector<Value>& roots() { return roots_; }
  bool safepoint_requested() const { return safepoint_requested_; }

  void TraceRoots(Tracer& tracer, bool /*for_eviction*/) override {
    for (Value& root : roots_) tracer.Visit(root);
  }
  void RequestSafepoint() override { safepoint_requested_ = true; }
  bool IsInterrupted() const override { return interrupted_; }
  void set_interrupted(bool interrupted) { interrupted_ = interrupted; }

  void Poll() {
    if (std::exchange(safepoint_requested_, false)) memory_.Safepoint();
  }

  // May move any object.
  Word* Bump(std::size_t bytes) {
    while (state_.top + bytes > state_.limit) memory_.Reserve(bytes);
    state_.top += bytes;
    return reinterpret_cast<Word*>(state_.top - bytes);
  }

  void Pop(Word mark) {
    auto target = static_cast<std::int64_t>(mark - state_.bias);
    if (target < static_cast<std::int64_t>(state_.guard)) {
      if (state_.slow_pops != 0) {
        memory_.Pop(mark);
        return;
      }
      state_.floor = std::min(state_.floor, state_.top);
      target = std::max(target, static_cast<std::int64_t>(state_.floor));
      if (static_cast<Word>(target) <= state_.tie_low) {
        state_.tie_low = StackState::kNever;
        state_.tie_top = 0;
      } else {
        target = std::max(target, static_cast<std::int64_t>(state_.tie_top));
      }
      state_.guard = std::max(state_.floor, state_.tie_top);
    }
    state_.limit -= state_.top - static_cast<Word>(target);
    state_.top = static_cast<Word>(target);
  }

  void Store(Value& slot, Value value) {
    const auto place = reinterpret_cast<Word>(&slot);
    if (*reinterpret_cast<const std::uint8_t*>(state_.cards + (place >> kCardShift)) != 0 ||
        (state_.entry_next == state_.entry_end && state_.size != 0)) {
      memory_.Store(slot, value);
      return;
    }
    if (memory_.OnStack(value) && place - state_.base >= state_.size) {
      if (!memory_.OnStack(slot)) *state_.entry_next++ = &slot;
      state_.floor = std::max(state_.floor, state_.top);
      state_.guard = std::max(state_.guard, state_.top);
    } else if (memory_.OnStack(value) && place < value.bits()) {
      state_.tie_low = std::min(state_.tie_low, place);
      state_.tie_top = state_.top;
      state_.guard = std::max(state_.guard, state_.top);
    }
    slot = value;
  }

  // These treat the roots as a stack of operands.
  void Push(Value value) { roots_.push_back(value); }
  Value Top() const { return roots_.back(); }
  Value Take() {
    const Value value = Top();
    roots_.pop_back();
    return value;
  }
  // The cdr is on top.
  void PushPair() {
    Word* words = Bump(sizeof(Pair));
    words[1] = Take().bits();
    words[0] = Take().bits();
    Push(Value::FromAddress(words, Tag::kPair));
  }
  // The list (0 1 ... length-1).
  void PushList(std::int64_t length) {
    Push(kNull);
    while (length > 0) {
      Word* words = Bump(sizeof(Pair));
      words[0] = Value::Fixnum(--length).bits();
      words[1] = Top().bits();
      roots_.back() = Value::FromAddress(words, Tag::kPair);
    }
  }
  // A full tree of 2^depth - 1 pairs.
  void PushTree(int depth) {
    if (depth == 0) {
      Push(kNull);
      return;
    }
    PushTree(depth - 1);
    PushTree(depth - 1);
    PushPair();
  }

  // These allocate as a primitive does, and move nothing.
  Value Cons(Value car, Value cdr) {
    Word* words = memory_.Allocate(sizeof(Pair), Memory::Contents::kValues);
    words[0] = car.bits();
    words[1] = cdr.bits();
    return Value::FromAddress(words, Tag::kPair);
  }
  template <typename Object>
  Value Make(std::size_t length = 0) {
    constexpr Layout kLayout = LayoutOf(Object::kType);
    Word* words =
        memory_.Allocate(kLayout.Bytes(length), kLayout.HoldsValues() ? Memory::Contents::kValues
                                                                      : Memory::Contents::kRaw);
    words[0] = Header(Object::kType, length).bits();
    return Value::FromAddress(words, TagOf(Object::kType));
  }
  Value MakeVector(std::size_t length, Value fill) {
    const Value vector = Make<Vector>(length);
    std::ranges::fill(As<Vector>(vector).elements(), fill);
    return vector;
  }
  Value MakeForeign(Resource& resource) {
    const Value foreign = Make<Foreign>();
    As<Foreign>(foreign).resource = &resource;
    return foreign;
  }

 private:
  StackState state_;
  std::vector<Value> roots_;
  bool safepoint_requested_ = false;
  bool interrupted_ = false;
  Memory memory_;
};

// Whether `list` is (0 1 ... length-1).
inline bool IsCountingList(Value list, std::int64_t length) {
  for (std::int64_t i = 0; i < length; ++i, list = Cdr(list)) {
    if (!list.IsPair() || Car(list) != Value::Fixnum(i)) return false;
  }
  return list == kNull;
}

// A resource that holds one value, and counts how many of its kind there are.
class Holder final : public Resource {
 public:
  Holder(Value value, int& population) : value_(value), population_(population) { ++population_; }
  ~Holder() override { --population_; }

  Value& value() { return value_; }
  void Trace(Tracer& tracer) override { tracer.Visit(value_); }

 private:
  Value value_;
  int& population_;
};

}  // namespace tarry::memory

#endif  // TESTS_INTERPRETER_MEMORY_PROGRAM_H_
