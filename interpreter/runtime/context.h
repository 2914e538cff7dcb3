// What a primitive, the reader or the expander may ask of the session that it runs in.

#ifndef INTERPRETER_RUNTIME_CONTEXT_H_
#define INTERPRETER_RUNTIME_CONTEXT_H_

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "interpreter/memory/memory.h"
#include "interpreter/runtime/console.h"
#include "interpreter/runtime/host.h"
#include "interpreter/value/resource.h"
#include "interpreter/value/value.h"

namespace tarry::core {
struct Program;
}  // namespace tarry::core

namespace tarry::runtime {

class Recording;
class ScopedRoot;

// Values that a session keeps outside any object. Each starts as #f, or as () if it is a list.
enum class Root : std::uint8_t {
  // The dynamic state, which a continuation captures. A request starts with it empty.
  kWinders,     // A list of (before . after) for dynamic-wind, innermost first.
  kHandlers,    // A list of exception handlers, innermost first.
  kParameters,  // An association list from the keys of parameters to their values.
  // The standard ports: #f at the start of each request, and made at first use. Their parameters
  // have the keys 0, 1 and 2.
  kInputPort,
  kOutputPort,
  kErrorPort,
  kFluids,  // A list of thunks that put back what active fluid-lets have set, innermost first.
  // These last as long as the session.
  kLibraryStates,  // A pair whose cdr lists what base/shared.scm keeps for built-in libraries.
  kTopLevel,       // A Foreign for the session's libraries and interaction environment.
};
inline constexpr std::size_t kRootCount = static_cast<std::size_t>(Root::kTopLevel) + 1;

// What the hashes that a program can see depend on. An image keeps it, so tables stay right.
struct Hashing {
  Word seed = 0;                    // Of contents.
  std::uint64_t earlier_moves = 0;  // Compactions and loads, before this session's memory was made.
};

// By itself this runs no Scheme code, which is enough to test C++ against. Machine adds that.
class Context : public memory::Mutator {
 public:
  // `stack` and `heap` outlive this, and so does `frozen_base`, which may be null.
  Context(memory::Heap& heap, const memory::Memory* frozen_base, memory::StackState& stack,
          const memory::MemoryOptions& options);

  memory::Memory& memory() { return memory_; }
  Console& console() { return console_; }
  Limits& limits() { return limits_; }
  Permissions& permissions() { return permissions_; }
  Hashing& hashing() { return hashing_; }
  // What the request has observed of the world outside. Null unless that is being kept.
  Recording* recording() const { return recording_; }
  void set_recording(Recording* recording) { recording_ = recording; }
  const SettingNames& setting_names() const { return *setting_names_; }
  void set_setting_names(const SettingNames& names) { setting_names_ = &names; }

  Value root(Root which) const { return roots_[static_cast<std::size_t>(which)]; }
  void set_root(Root which, Value value) {
    if (memory_.OnStack(value)) memory_.RaiseFloor();
    roots_[static_cast<std::size_t>(which)] = value;
  }

  // Every loop whose length the user decides calls this, at least every few thousand steps. It may
  // give the thread to another session, and throws Abort if the request must end. Nothing moves.
  void Poll() {
    if (attention_.load(std::memory_order_relaxed) != 0) Attend();
  }

  // Every function whose depth of recursion the user decides calls this. It polls, and throws Error
  // when little of the native stack is left.
  void CheckDepth() {
    if (reinterpret_cast<Word>(__builtin_frame_address(0)) < native_stack_floor_) FailTooDeep();
    Poll();
  }

  // The running primitive is about to have an effect, and so cannot be run again.
  void ForbidRetry() { may_retry_ = false; }

  // Sets a Global to `value`, which refers to nothing on the allocation stack.
  virtual void Define(Value global, Value value) {
    memory_.Store(As<Global>(global).content, value);
  }
  // For macro transformers, while allocation goes straight to the heap. The first gives a procedure
  // of no arguments. The second runs Scheme code, during which nothing moves, but what no root
  // reaches may be collected.
  virtual Value MakeThunk(std::unique_ptr<core::Program>& program);
  virtual Value Call(Value procedure, std::span<const Value> arguments);

  void TraceRoots(Tracer& tracer, bool for_eviction) override;
  void RequestSafepoint() override {}

 protected:
  // Called by Poll while attention() is not zero.
  virtual void Attend() {}

  std::atomic<std::uint32_t>& attention() { return attention_; }
  const std::atomic<std::uint32_t>& attention() const { return attention_; }
  void set_native_stack_floor(Word address) { native_stack_floor_ = address; }
  void AllowRetry() { may_retry_ = true; }
  bool may_retry() const { return may_retry_; }
  void ResetRequestRoots();
  const Value* dynamic_state() const { return roots_.data(); }

 private:
  friend class ScopedRoot;

  static constexpr SettingNames kNoSettingNames{};

  [[noreturn]] static void FailTooDeep();

  std::atomic<std::uint32_t> attention_ = 0;
  bool may_retry_ = false;
  Word native_stack_floor_ = 0;
  std::array<Value, kRootCount> roots_;
  ScopedRoot* scoped_roots_ = nullptr;  // The innermost.
  Limits limits_;
  Permissions permissions_;
  const SettingNames* setting_names_ = &kNoSettingNames;
  Hashing hashing_;
  Recording* recording_ = nullptr;
  Console console_;
  memory::Memory memory_;
};

}  // namespace tarry::runtime

#endif  // INTERPRETER_RUNTIME_CONTEXT_H_
