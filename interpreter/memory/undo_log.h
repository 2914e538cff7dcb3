// The states that one session can go back to, and what it takes to get there.
//
// A checkpoint copies nothing. Taking one puts a write watch on every word of the session's heap
// (write_watch.h). The first store to a watched word goes through the barrier, which logs the
// word's address and old content in the newest checkpoint, the "open" one, and stops watching it.
//
// Each older checkpoint holds the words in which its state differs from that of the next:
//
//     A -> B -> C (open) -> the present
//
// To undo to A, the log puts back C's old contents, then B's, then A's. It swaps B's and A's with
// what the heap holds, so those entries now say how to go the other way, and it reverses the links:
//
//     C -> B -> A (open) -> the present
//
// So C can still be returned to, and a checkpoint taken now starts a second branch. Checkpoints
// form a tree whose root is the present, as the versions of a persistent array do under Baker's
// rerooting. An undo costs what changed along its path. A checkpoint is an ordinary resource, so
// the collector frees a branch that nothing refers to.
//
//  1. A checkpoint is taken with the allocation stack empty, so nothing here points into it.
//  2. Objects made since the latest checkpoint are in no state, and are neither logged nor undone.
//  3. An entry keeps its old content alive, but not the object that it was stored in. When that
//     object dies, the entry is dropped.

#ifndef INTERPRETER_MEMORY_UNDO_LOG_H_
#define INTERPRETER_MEMORY_UNDO_LOG_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "interpreter/memory/memory.h"
#include "interpreter/value/resource.h"

namespace tarry::memory {

class MemoryAccount;
class BlockHeap;
class Collector;
class Space;
class WriteWatch;
struct Extent;

// A change to something that the barrier does not see, such as a table of bindings in C++.
class UndoRecord {
 public:
  virtual ~UndoRecord() = default;
  // Exchanges what this holds with what the session has now.
  virtual void Swap() = 0;
  virtual void Trace(Tracer& tracer) = 0;
};

class Checkpoint : public Resource {
 public:
  explicit Checkpoint(Memory& memory) : memory_(memory) {}
  ~Checkpoint() override { memory_.Refund(charged_); }

  void Trace(Tracer& tracer) override;
  std::string_view TypeName() const override { return "checkpoint"; }
  // For the latest one: whether anything has been stored in an object that is older than it.
  bool has_stores() const { return !entries_.empty(); }

 private:
  friend class UndoLog;

  struct Entry {
    // Set in `place` if the word holds bytes and not a value, so that it is not traced.
    static constexpr Word kRaw = 1;

    bool is_raw() const { return (place & kRaw) != 0; }
    Word address() const { return place & ~kRaw; }
    Value& slot() const { return *reinterpret_cast<Value*>(address()); }

    Word place;
    Value content;
  };

  Memory& memory_;
  Checkpoint* next_ = nullptr;  // One step nearer to the present. Null in the open one.
  std::vector<Entry> entries_;
  std::vector<std::unique_ptr<UndoRecord>> changes_;
  std::size_t charged_ = 0;
};

class UndoLog {
 public:
  UndoLog(Memory& memory, const BlockHeap& blocks, MemoryAccount& account, Space& space,
          Collector& collector, Mutator& mutator);
  UndoLog(const UndoLog&) = delete;
  UndoLog& operator=(const UndoLog&) = delete;
  ~UndoLog();

  // At a safepoint. It lasts for as long as something reaches it.
  Checkpoint& Take();
  // Puts the session back in that state. Nothing moves, and no memory is needed.
  void Undo(Checkpoint& target);
  // The slots that hold `value` and that Undo(target) would change.
  std::vector<Value*> SlotsHolding(Value value, const Checkpoint& target) const;

  // The history is the checkpoints before the latest requests. The oldest are dropped when memory
  // is short. One that is `pinned`, as an atomic request's must be, stays until the next Trim.
  void Keep(std::uint64_t request, Checkpoint& checkpoint, bool pinned);
  // Keeps only the newest `count`.
  void Trim(std::size_t count);
  // Null unless it is in the history.
  Checkpoint* Before(std::uint64_t request) const;
  std::uint64_t oldest() const { return history_.empty() ? 0 : history_.front().request; }
  // After a collection has left too little room: drops the older half of the history, unless all
  // that it may hold is too little to matter. Returns whether to collect again.
  bool ShedHistory();

  bool is_open() const { return open_ != nullptr; }
  // How many checkpoints have been taken.
  std::uint64_t age() const { return age_; }
  // Whether a thing is older than the latest checkpoint, so that a change to it must be recorded.
  // The thing is an object other than a pair, or a C++ object that noted age() when it was made.
  bool IsOld(Value object) const;
  bool IsOld(std::uint64_t age) const { return is_open() && age != age_; }
  // Only while is_open().
  void Record(std::unique_ptr<UndoRecord> change);
  // For the barrier, before words of the heap change. If they are many, it may throw
  // MemoryExhausted.
  void Record(Extent range, Memory::Contents contents);

  // For the collector.
  void Trace(Tracer& tracer);
  void ForgetDead();
  // Whether the last mark kept old contents alive for entries that it then dropped. If so, another
  // mark would free more.
  bool overestimated() const { return overestimated_; }
  // Entries hold addresses, so compaction reports each object that it is about to slide. It calls
  // Move in order of address, between BeginMoves and EndMoves.
  void BeginMoves();
  void Move(Extent from, Word to);
  void EndMoves();

 private:
  using Entry = Checkpoint::Entry;

  struct Kept {
    std::uint64_t request;
    Checkpoint* checkpoint;
  };

  void UpdateCharge(Checkpoint& checkpoint);
  void Swap(Checkpoint& checkpoint);

  Memory& memory_;
  MemoryAccount& account_;
  Space& space_;
  Collector& collector_;
  Mutator& mutator_;
  std::unique_ptr<WriteWatch> watch_;
  std::vector<Kept> history_;
  bool newest_is_pinned_ = false;
  std::uint64_t age_ = 0;
  std::size_t old_bytes_ = 0;  // Of objects older than the latest checkpoint, at the last mark.
  bool overestimated_ = false;
  // The last bulk store failed because the log itself had no room to grow. Dropping history then
  // helps, however little that seems to hold.
  bool was_refused_ = false;
  // These keep no checkpoint alive. ForgetDead removes those that have died.
  Checkpoint* open_ = nullptr;
  std::vector<Checkpoint*> checkpoints_;
  std::vector<Entry*> unmoved_;  // During a compaction: those yet to move, lowest address last.
};

}  // namespace tarry::memory

#endif  // INTERPRETER_MEMORY_UNDO_LOG_H_
