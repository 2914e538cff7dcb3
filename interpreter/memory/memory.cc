// Allocation, symbols, charges and figures. barrier.cc and safepoint.cc have the rest of Memory.

#include "interpreter/memory/memory.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "interpreter/memory/hash.h"
#include "interpreter/memory/memory_parts.h"
#include "interpreter/memory/shared_symbols.h"
#include "interpreter/memory/statistics.h"
#include "interpreter/value/layout.h"

namespace tarry::memory {
namespace {

Value MakeSymbol(Memory& memory, std::string_view name, Word hash) {
  Word* words =
      memory.AllocateInHeap(LayoutOf(Type::kSymbol).Bytes(name.size()), Memory::Contents::kRaw);
  return FillSymbol(words, name, hash);
}

}  // namespace

Memory::Parts::Parts(Memory& memory, Heap& shared_heap, const Memory* base, StackState& stack_state,
                     Mutator& program, const MemoryOptions& chosen)
    : heap(shared_heap),
      frozen_base(base),
      state(stack_state),
      mutator(program),
      options(chosen),
      account(heap, options.quota_bytes),
      space(heap, account),
      stack(heap.blocks(), account, state, stressed()),
      entries(stack, state),
      collector(memory, heap, account, space, mutator, stressed()),
      straight_to_heap(options.allocate_in_heap) {}

Memory::Memory(Heap& heap, const Memory* frozen_base, StackState& stack, Mutator& mutator,
               const MemoryOptions& options)
    : stack_(stack),
      parts_(std::make_unique<Parts>(*this, heap, frozen_base, stack, mutator, options)) {
  static_assert(kLargeBytes == Space::kLargeBytes);
}

// The resources go first, because they refund what they were charged. Nothing needs marking.
Memory::~Memory() {
  parts_->collector.AbandonMark();
  parts_->collector.resources().Clear();
}

Word* Memory::AllocateSlowly(std::size_t bytes, Contents contents) {
  Parts& parts = *parts_;
  if (bytes > kLargeBytes) return AllocateInHeap(bytes, contents);
  parts.MaybeInjectFailure();
  if (bytes <= parts.stack.room()) {
    const Word address = parts.stack.Take(bytes);
    if (parts.sampler != nullptr) parts.Sample(address, bytes, true);
    return At(address);
  }
  if (parts.stack.is_open() && !std::exchange(parts.overflowed, true))
    parts.mutator.RequestSafepoint();
  return AllocateInHeap(bytes, contents);
}

Word* Memory::AllocateInHeap(std::size_t bytes, Contents contents) {
  Parts& parts = *parts_;
  parts.MaybeInjectFailure();
  const bool new_run = bytes > parts.space.current_run().bytes();
  const Word address = parts.space.Allocate(bytes, Space::Limit::kEnforce);
  if (contents == Contents::kValues && parts.stack.is_open()) {
    std::memset(At(address), 0, bytes);
    parts.entries.AddObject({address, address + bytes});
    stack_.floor = stack_.guard = StackState::kNever;
  }
  if (new_run && (parts.collector.IsDue() || parts.entries.IsFull()))
    parts.mutator.RequestSafepoint();
  if (parts.sampler != nullptr) parts.Sample(address, bytes, true);
  return At(address);
}

void Memory::Parts::Sample(Word address, std::size_t bytes, bool is_taken) {
  const bool is_on_stack = address - state.base < state.size;
  const std::size_t unseen = sampler->Allocating(AllocatedBytes() - (is_taken ? bytes : 0), bytes,
                                                 is_on_stack ? address : 0);
  stack.Ration((is_taken ? 0 : bytes) + unseen);
  stack.WatchPopsBelow(sampler->sampled_top());
}

void Memory::SetSampler(AllocationSampler* sampler) {
  parts_->sampler = sampler;
  parts_->stack.SetSampled(sampler != nullptr);
}

bool Memory::Free(Value object) {
  Parts& parts = *parts_;
  const Word address = object.bits() & ~kTagMask;
  const Extent extent{address, address + SizeOf(object)};
  if (extent.bytes() <= kLargeBytes || parts.collector.is_marking() || undo_log().IsOld(object) ||
      parts.entries.Meets(extent) || !parts.space.FreeLarge(address, parts.stressed())) {
    return false;
  }
  parts.collector.SubtractFreed(extent.bytes());
  return true;
}

Value Memory::Intern(std::string_view name) {
  Parts& parts = *parts_;
  const Word hash = HashText(name, parts.heap.hash_seed());
  if (parts.frozen_base != nullptr) {
    const Value shared = parts.frozen_base->parts_->collector.symbols().Find(name, hash);
    if (shared.IsPointer()) return shared;
  }
  SymbolTable& symbols = parts.collector.symbols();
  if (const Value known = symbols.Find(name, hash); known.IsPointer()) {
    KeepAlive(known);  // The table is weak.
    return known;
  }
  // The session's table lists a shared symbol too, so that the next search takes no lock.
  SharedSymbols& shared = parts.heap.symbols();
  const Value symbol = parts.frozen_base != nullptr && shared.InVocabulary(name)
                           ? shared.Intern(name, hash)
                           : MakeSymbol(*this, name, hash);
  const std::size_t table_bytes = symbols.bytes();
  symbols.Insert(symbol);
  if (symbols.bytes() != table_bytes) parts.account.Add(symbols.bytes() - table_bytes);
  return symbol;
}

Value Memory::MakeUninternedSymbol(std::string_view name) {
  return MakeSymbol(*this, name, HashWord(++parts_->uninterned_symbols, parts_->heap.hash_seed()));
}

bool Memory::IsInterned(Value symbol) const {
  return As<Symbol>(symbol).hash == HashText(As<Symbol>(symbol).name(), parts_->heap.hash_seed());
}

Word Memory::AddressHash(Value value) const {
  return HashWord(value.bits(), parts_->heap.hash_seed());
}

void Memory::AdoptResource(std::unique_ptr<Resource> resource) {
  parts_->collector.resources().Adopt(std::move(resource));
}

void Memory::Charge(std::size_t bytes) {
  Parts& parts = *parts_;
  parts.MaybeInjectFailure();
  parts.account.RequireRoom(bytes);
  parts.account.Add(bytes);
  parts.collector.AddExternal(bytes);
  if (parts.collector.IsDue()) parts.mutator.RequestSafepoint();
}

void Memory::Refund(std::size_t bytes) {
  if (bytes == 0) return;
  parts_->account.Subtract(bytes);
  parts_->collector.SubtractExternal(bytes);
}

bool Memory::IsFrozen(Value value) const {
  return value.IsPointer() && parts_->heap.blocks().CardOf(value.bits()) == Card::kFrozen;
}

bool Memory::SetPinned(bool pinned) { return std::exchange(parts_->collector.pinned(), pinned); }

UndoLog& Memory::undo_log() { return parts_->collector.undo_log(); }

void Memory::Pop(Word mark) {
  Parts& parts = *parts_;
  parts.stack.Pop(mark);
  if (parts.sampler == nullptr) return;
  parts.sampler->PoppedTo(stack_.top);
  parts.stack.WatchPopsBelow(parts.sampler->sampled_top());
}

void Memory::RaiseFloor() {
  stack_.floor = std::max(stack_.floor, stack_.top);
  stack_.guard = std::max(stack_.guard, stack_.top);
}

void Memory::set_quota(std::size_t bytes) {
  if (bytes == quota()) return;
  parts_->account.set_quota(bytes);
  parts_->collector.PlanNextCollection();
}

std::size_t Memory::quota() const { return parts_->account.quota(); }

std::uint64_t Memory::compactions() const { return parts_->collector.compactions(); }

std::size_t Memory::ExchangePeak(std::size_t bytes) {
  return std::max(std::exchange(parts_->peak_bytes, bytes), parts_->LiveBytes());
}

BlockMap Memory::Map() const { return parts_->heap.blocks().Map(parts_->account); }

MemoryStatistics Memory::statistics() const {
  using Seconds = std::chrono::duration<double>;
  const Parts& parts = *parts_;
  MemoryStatistics figures;
  figures.evicted_bytes = parts.EvictedBytes();
  figures.allocated_bytes = parts.AllocatedBytes();
  figures.popped_bytes = parts.stack.popped_bytes();
  figures.live_bytes = parts.LiveBytes();
  figures.max_live_bytes = std::max(parts.max_live_bytes, parts.LiveBytes());
  figures.charged_bytes = parts.account.charged();
  figures.evictions = parts.evictions;
  figures.lazily_swept_blocks = parts.space.swept_blocks();
  figures.gc_seconds = Seconds(parts.paused).count();
  figures.max_pause_seconds = Seconds(parts.longest_pause).count();
  parts.stack.Report(figures);
  parts.collector.Report(figures);
  return figures;
}

}  // namespace tarry::memory
