// One session's memory: its allocation stack, and its share of the heap. One thread uses it at a
// time. Objects move only in the calls marked "at a safepoint", so other C++ needs no roots.

#ifndef INTERPRETER_MEMORY_MEMORY_H_
#define INTERPRETER_MEMORY_MEMORY_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "interpreter/memory/stack_state.h"
#include "interpreter/memory/statistics_fwd.h"
#include "interpreter/value/resource.h"
#include "interpreter/value/value.h"

namespace tarry::memory {

class AllocationSampler;
class Heap;
class UndoLog;

// Thrown when an allocation or a charge would pass a limit. Nothing was taken.
struct MemoryExhausted {
  bool whole_heap = false;  // The limit on all sessions together, not this session's quota.
};

// Thrown by a store into the frozen base. Nothing was changed.
struct FrozenStore {};

// The running program, as the memory system sees it.
class Mutator {
 public:
  virtual ~Mutator() = default;
  // Shows `tracer` each root once. For an eviction, it may leave out the frames that an earlier
  // eviction saw.
  virtual void TraceRoots(Tracer& tracer, bool for_eviction) = 0;
  // Asks for a call of Memory::Safepoint soon. Any thread may call it.
  virtual void RequestSafepoint() = 0;
  // Whether the request is about to end, so that a collection for its sake may be given up. Any
  // thread may call it.
  virtual bool IsInterrupted() const { return false; }
};

struct MemoryOptions {
  std::size_t quota_bytes = std::size_t{256} << 20;
  bool allocate_in_heap = false;
  // If not zero, one safepoint in this many, chosen by the seed, evicts, collects and verifies;
  // every allocation in generated code is a safepoint; and popped and freed memory is poisoned.
  std::uint32_t stress_period = 0;
  std::uint64_t stress_seed = 1;
  // Under stress, it is asked before each allocation and charge, and true makes that one fail.
  std::function<bool()> refuses;
};

class Memory {
 public:
  enum class Contents : std::uint8_t { kRaw, kValues };

  // `frozen_base` may be null. It and the other three outlive this.
  Memory(Heap& heap, const Memory* frozen_base, StackState& stack, Mutator& mutator,
         const MemoryOptions& options);
  Memory(const Memory&) = delete;
  Memory& operator=(const Memory&) = delete;
  ~Memory();

  // Takes an allocation stack from the pool. Without one, allocation goes to the heap.
  void BeginRequest();
  // At a safepoint: evicts, and gives the stack back. Never throws.
  void EndRequest();

  // Room for one object of `bytes`, a whole number of granules. It is on the stack if it fits, and
  // otherwise in the heap. Until the next safepoint or pop, the caller may fill it with any values
  // with no barrier, and it must have filled it by then, unless it leaves by an exception.
  Word* Allocate(std::size_t bytes, Contents contents) {
    const Word start = stack_.top;
    if (bytes > kLargeBytes || start + bytes > stack_.limit) return AllocateSlowly(bytes, contents);
    stack_.top = start + bytes;
    return reinterpret_cast<Word*>(start);
  }
  Word* AllocateInHeap(std::size_t bytes, Contents contents);
  // Frees on the fly a vector or a buffer that the caller knows nothing refers to. Returns false,
  // and leaves it to the collector, if it is small or if the entry table, the undo log or a running
  // mark still may.
  bool Free(Value object);

  // The one symbol with this UTF-8 name, in the frozen base or else in this session.
  Value Intern(std::string_view name);
  // A symbol that is not eq? to any other.
  Value MakeUninternedSymbol(std::string_view name);
  bool IsInterned(Value symbol) const;

  // Takes ownership of `resource`, which something must reach by the next safepoint.
  template <typename Kind>
  Kind& Adopt(std::unique_ptr<Kind> resource) {
    Kind& adopted = *resource;
    AdoptResource(std::move(resource));
    return adopted;
  }

  // Count memory outside the heap (code, buffers, scratch) against the quota, and towards the next
  // collection. Charge may throw MemoryExhausted.
  void Charge(std::size_t bytes);
  void Refund(std::size_t bytes);

  // The store barrier. Each may throw FrozenStore.
  void Store(Value& slot, Value value);
  void Fill(std::span<Value> slots, Value value);
  void Copy(std::span<const Value> from, Value* to);  // The two may overlap.
  void PrepareRawStore(void* address, std::size_t bytes);
  // The read barrier of weak references. A running mark may have no other way to reach `value`.
  void KeepAlive(Value value);

  bool OnStack(Value value) const {
    return value.IsPointer() && value.bits() - stack_.base < stack_.size;
  }
  bool IsFrozen(Value value) const;

  Word Mark() const { return stack_.top + stack_.bias; }
  void Pop(Word mark);
  // Nothing that is on the stack now will be popped.
  void RaiseFloor();

  // At a safepoint. Each may throw MemoryExhausted, once a collection has failed to bring the
  // session under its quota; memory is then consistent.
  void Safepoint();                 // Does whatever is due.
  void Reserve(std::size_t bytes);  // Also makes top + bytes <= limit.
  void Evict();
  void Collect();  // Outside a request it never throws, and returns free pages to the system.
  // At a safepoint: evicts if need be, and sends allocation straight to the heap, or ends that.
  // Returns the former setting.
  bool SetHeapAllocation(bool straight_to_heap);

  // While this is set, objects in the heap stay where they are. Returns the former setting.
  bool SetPinned(bool pinned);

  UndoLog& undo_log();
  // Inside a request: shows `sampler` all allocation from now on. Null ends that.
  void SetSampler(AllocationSampler* sampler);

  // Makes all that is reachable read-only and shareable by every session. Called once, outside a
  // request, on the memory that built the base.
  void Freeze();

  void set_quota(std::size_t bytes);
  std::size_t quota() const;
  // Changes whenever objects in the heap have moved.
  std::uint64_t compactions() const;
  // A seeded hash of the value's bits. That of an object lasts until the object moves.
  Word AddressHash(Value value) const;
  MemoryStatistics statistics() const;
  BlockMap Map() const;  // Any thread may call it.
  // The most that live_bytes has been since the last call. The next answer is at least `bytes`.
  std::size_t ExchangePeak(std::size_t bytes);
  // At a safepoint: the first fault that the verifier finds, or nothing.
  std::string Verify();

 private:
  struct Parts;

  static constexpr std::size_t kLargeBytes = std::size_t{64} << 10;

  Word* AllocateSlowly(std::size_t bytes, Contents contents);
  void AdoptResource(std::unique_ptr<Resource> resource);
  // Shows the undo log and a running mark what `slots` hold. Returns whether a mark runs.
  bool PrepareStore(std::span<Value> slots);
  void KeepOverwritten(std::span<const Value> slots);
  // Before `slots` are given values, of which `highest` is the highest on the stack.
  void Trap(std::span<Value> slots, Value highest);

  StackState& stack_;
  std::unique_ptr<Parts> parts_;
};

// Memory outside the heap that is charged to a session for as long as this lives.
class ScopedCharge {
 public:
  explicit ScopedCharge(Memory& memory) : memory_(memory) {}
  ScopedCharge(const ScopedCharge&) = delete;
  ScopedCharge& operator=(const ScopedCharge&) = delete;
  ~ScopedCharge() { Clear(); }

  void Add(std::size_t bytes) {
    memory_.Charge(bytes);
    bytes_ += bytes;
  }
  void Clear() {
    memory_.Refund(bytes_);
    bytes_ = 0;
  }
  std::size_t bytes() const { return bytes_; }

 private:
  Memory& memory_;
  std::size_t bytes_ = 0;
};

}  // namespace tarry::memory

#endif  // INTERPRETER_MEMORY_MEMORY_H_
