// Runs generated code for one session, and is the border at which that code meets C++: primitives,
// safepoints, errors and changes of control all cross here.

#ifndef INTERPRETER_RUNTIME_MACHINE_H_
#define INTERPRETER_RUNTIME_MACHINE_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "interpreter/runtime/context.h"
#include "interpreter/runtime/control_stack.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/fiber.h"
#include "interpreter/runtime/machine_state.h"
#include "interpreter/runtime/signature.h"
#include "util/mutex.h"

namespace tarry::runtime {

// The procedures of the frozen base that the runtime calls. They are #f while it is being built.
struct Hooks {
  Value raise = kFalse;         // (raise condition)
  Value travel = kFalse;        // (travel winders continuation value): runs dynamic-wind thunks.
  Value continuation = kFalse;  // The primitive whose code every continuation shares.
};

// Follows one request as it runs, on whichever thread that is. A profiler is one.
class RequestObserver {
 public:
  virtual ~RequestObserver() = default;
  virtual void AtSafepoint() = 0;
  // The request has left its thread, and is about to go on in one.
  virtual void OnSuspend() = 0;
  virtual void OnResume() = 0;
};

// A base class only so that the state is there before the Context that refers to it.
struct MachineStateHolder {
  MachineState state;
};

class Machine : public MachineStateHolder, public Context {
 public:
  // Every machine has room for a call with this many, so shared code may rely on it.
  static constexpr std::size_t kMinimumArguments = 32;

  Machine(memory::Heap& heap, const memory::Memory* frozen_base,
          const memory::MemoryOptions& options, const Trampolines& trampolines, const Hooks& hooks);

  // Primitives get a Context. Those that steer control know that it is a Machine.
  static Machine& Of(Context& context) { return static_cast<Machine&>(context); }

  static Machine& Of(MachineState& state) {
    return static_cast<Machine&>(reinterpret_cast<MachineStateHolder&>(state));
  }

  // These bracket a request, on the fiber that runs it. `yield` gives up the thread.
  void BeginRequest(Fiber& fiber, std::function<void()> yield);
  void EndRequest();
  // Calls a procedure with an empty continuation. Throws Abort, and then leaves the frames in
  // place, for a backtrace.
  Value Run(Value procedure, std::span<const Value> arguments = {});
  Value Call(Value procedure, std::span<const Value> arguments) override;
  // Whether C++ is waiting for Call to return.
  bool is_called_back() const { return callbacks_ != 0; }
  // As Run, once the request has been aborted: it neither yields nor heeds a limit or an interrupt.
  void RunToEnd(Value thunk);
  // At a safepoint: yields, aborts, evicts or collects, if any of those is due.
  void Safepoint();
  void SafepointIfAsked() {
    if (state.poll_limit.load(std::memory_order_relaxed) == MachineState::kTripped) Safepoint();
  }
  // The Abort that ends a request which has run out of memory.
  Abort OutOfMemory(memory::MemoryExhausted cause);

  // Thread-safe.
  void RequestYield() { Alert(kYield); }
  void Interrupt(Abort reason);
  bool IsInterrupted() const override { return (attention().load() & kInterrupt) != 0; }
  void ForgetAlerts() { attention().store(0); }
  void RequestSafepoint() override { state.poll_limit.store(MachineState::kTripped); }

  // For the trampolines. Each returns a value for the code that called it, or kTransfer.
  [[gnu::always_inline]] inline Value CallPrimitive(const PrimitiveInfo& primitive) noexcept;
  Value Underflow() noexcept;
  Value PassWatermark() noexcept;
  // Runs `body`, again after a collection if memory runs out, and turns its exceptions into
  // changes of control. `who` names it in errors.
  template <typename Body>
  Value Guard(std::string_view who, Body body, bool retried = false) noexcept;
  // Calls the primitive in state.closure on state.arguments, inside Guard.
  Value ApplyPrimitive(const PrimitiveInfo& primitive);

  // Each of these returns kTransfer, which the caller must return in its turn.
  Value TailCall(Value procedure, std::span<const Value> arguments);
  Value TailCall(Value procedure, std::size_t count);  // On the arguments that are in the state.
  Value Jump(CodeAddress target);  // With the closure and arguments that are in the state.
  Value Return(Value value);       // To the frame at state.sp.
  Value Raise(Value condition);

  // Makes room for a call with `count` arguments, and keeps the present ones.
  void ReserveArguments(std::size_t count);
  // The same, for machine code that will rely on it after this request.
  void ReserveArgumentsForGood(std::size_t count);
  // Says which saved registers are roots, until the next call of Guard ends.
  void set_live_registers(std::uint32_t registers) { live_registers_ = registers; }
  // Is traced for as long as the session lives.
  void AddRoot(Resource& resource) { resources_.push_back(&resource); }
  // Is traced until the request ends, or until the next call.
  void set_request_root(Resource& resource) { request_root_ = &resource; }

  ControlStack& control_stack() { return control_stack_; }
  const Hooks& hooks() const { return hooks_; }
  // Usually null. It ends with the request, at the latest.
  std::unique_ptr<RequestObserver>& observer() { return observer_; }
  // Is shown a condition that nothing handles, while its frames are still there. It throws Abort,
  // unless a debugger has sent control elsewhere.
  std::function<void(Value)>& on_uncaught() { return on_uncaught_; }

  void TraceRoots(Tracer& tracer, bool for_eviction) override;

 private:
  static constexpr std::uint32_t kYield = 1;
  static constexpr std::uint32_t kInterrupt = 2;

  class Callback;

  Value Enter();
  void Attend() override;
  void Alert(std::uint32_t reason);
  // Deals with what the body of Guard threw. Returns nothing if the body should run again.
  std::optional<Value> Recover(const std::exception_ptr& thrown, std::string_view who,
                               bool retried) noexcept;
  Value Leave(Abort reason);
  void CheckArguments(const PrimitiveInfo& primitive);
  Value CallCarefully(const PrimitiveInfo& primitive, bool retried) noexcept;
  void KeepThrown() noexcept;
  Value RecoverCall(const PrimitiveInfo& primitive) noexcept;  // From thrown_.

  const Trampolines& trampolines_;
  const Hooks& hooks_;
  ControlStack control_stack_;
  bool stressed_;
  std::vector<Value> arguments_;
  std::size_t lasting_arguments_;
  std::uint32_t live_registers_ = 0;
  std::size_t callbacks_ = 0;
  std::vector<Resource*> resources_;
  Resource* request_root_ = nullptr;
  std::unique_ptr<RequestObserver> observer_;
  std::function<void()> yield_;
  std::function<void(Value)> on_uncaught_;
  std::optional<Abort> aborted_;
  std::exception_ptr thrown_;
  util::Mutex interrupt_mutex_;
  Abort interrupt_ TARRY_GUARDED_BY(interrupt_mutex_);
};

Value Machine::CallPrimitive(const PrimitiveInfo& primitive) noexcept {
  const Arguments arguments(state.arguments, state.argument_count);
  if (state.poll_limit.load(std::memory_order_relaxed) == MachineState::kTripped ||
      !primitive.Admits(arguments)) [[unlikely]] {
    return CallCarefully(primitive, false);
  }
  try {
    AllowRetry();
    return primitive.function(*this, arguments);
  } catch (...) {
    KeepThrown();
  }
  return RecoverCall(primitive);
}

template <typename Body>
Value Machine::Guard(std::string_view who, Body body, bool retried) noexcept {
  for (;; retried = true) {
    // A fiber must not move to another thread from inside a catch block, so Recover runs outside.
    std::exception_ptr thrown;
    try {
      AllowRetry();
      const Value result = body();
      live_registers_ = 0;
      return result;
    } catch (...) {
      thrown = std::current_exception();
    }
    if (const std::optional<Value> result = Recover(thrown, who, retried)) {
      live_registers_ = 0;
      return *result;
    }
  }
}

}  // namespace tarry::runtime

#endif  // INTERPRETER_RUNTIME_MACHINE_H_
