#include "interpreter/runtime/machine.h"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <new>
#include <string>
#include <utility>

#include "interpreter/memory/undo_log.h"
#include "interpreter/runtime/condition.h"
#include "interpreter/runtime/limit_text.h"
#include "interpreter/runtime/scoped_root.h"

namespace tarry::runtime {
namespace {

using memory::MemoryExhausted;

constexpr std::size_t kSmallestStack = std::size_t{64} << 10;
constexpr std::size_t kLargestStack = std::size_t{8} << 20;
// Small enough that ordinary tests overflow, and large enough that they meet the watermark.
constexpr std::size_t kStressedStack = std::size_t{4} << 10;

// An arity error already names its procedure.
struct WrongCount {
  Error error;
};

[[noreturn]] void FailType(const Parameter& parameter, Value argument) {
  if (parameter.type.Within(types::kFixnum) && Is<Bignum>(argument)) {
    throw Error("argument out of range:", {argument});
  }
  throw Error("expected " + std::string(parameter.expected) + ", got", {argument});
}

}  // namespace

Machine::Machine(memory::Heap& heap, const memory::Memory* frozen_base,
                 const memory::MemoryOptions& options, const Trampolines& trampolines,
                 const Hooks& hooks)
    : Context(heap, frozen_base, state.stack, options),
      trampolines_(trampolines),
      hooks_(hooks),
      control_stack_(state, trampolines),
      stressed_(options.stress_period != 0),
      arguments_(kMinimumArguments),
      lasting_arguments_(kMinimumArguments) {
  state.deoptimize = trampolines.deoptimize;
  state.arguments = arguments_.data();
  state.dynamic_state = dynamic_state();
}

void Machine::BeginRequest(Fiber& fiber, std::function<void()> yield) {
  yield_ = std::move(yield);
  set_native_stack_floor(fiber.native_floor());
  const std::size_t bytes = std::clamp(memory().quota() / 32, kSmallestStack, kLargestStack);
  control_stack_.Open(fiber.control_stack(), stressed_ ? kStressedStack : bytes);
  RequestSafepoint();
  memory().BeginRequest();
}

void Machine::EndRequest() {
  observer_ = nullptr;
  control_stack_.Close();
  ResetRequestRoots();
  state.argument_count = 0;
  state.closure = Value();
  if (arguments_.size() > lasting_arguments_) {
    memory().Refund((arguments_.size() - lasting_arguments_) * sizeof(Value));
    arguments_.resize(lasting_arguments_);
    arguments_.shrink_to_fit();
    state.arguments = arguments_.data();
  }
  set_native_stack_floor(0);
  ForgetAlerts();
  yield_ = nullptr;
  request_root_ = nullptr;
  memory().EndRequest();
}

Value Machine::Run(Value procedure, std::span<const Value> arguments) {
  TailCall(procedure, arguments);
  return Enter();
}

// What must be put back however a call from C++ ends.
class Machine::Callback {
 public:
  explicit Callback(Machine& machine) : machine_(machine), native_sp_(machine.state.native_sp) {
    ++machine_.callbacks_;
    machine_.memory().SetPinned(true);
  }
  Callback(const Callback&) = delete;
  Callback& operator=(const Callback&) = delete;
  ~Callback() {
    machine_.state.native_sp = native_sp_;
    machine_.memory().SetPinned(--machine_.callbacks_ != 0);
    machine_.ForbidRetry();
  }

 private:
  Machine& machine_;
  Word native_sp_;
};

Value Machine::Call(Value procedure, std::span<const Value> arguments) {
  CheckDepth();
  std::vector<Value> waiting(state.arguments, state.arguments + state.argument_count);
  Value chain = control_stack_.Capture(*this);
  const ScopedRoot root(*this, [&](Tracer& tracer) {
    tracer.Visit(chain);
    for (Value& argument : waiting) tracer.Visit(argument);
  });
  const Callback callback(*this);
  TailCall(procedure, arguments);
  control_stack_.Replace(kFalse);
  const Value result = Enter();
  control_stack_.Replace(chain);
  state.argument_count = waiting.size();
  std::ranges::copy(waiting, state.arguments);
  return result;
}

void Machine::RunToEnd(Value thunk) {
  std::function<void()> yield = std::exchange(yield_, nullptr);
  control_stack_.Replace(kFalse);
  set_root(Root::kWinders, kNull);
  set_root(Root::kHandlers, kNull);
  const std::size_t quota = memory().quota();
  memory().set_quota(std::numeric_limits<std::size_t>::max());
  TailCall(thunk, 0);
  trampolines_.enter(&state);
  // Only a full heap can have stopped it, and the request has failed already.
  aborted_.reset();
  yield_ = std::move(yield);
  memory().set_quota(quota);
}

Value Machine::Enter() {
  trampolines_.enter(&state);
  state.argument_count = 0;
  state.closure = Value();
  if (aborted_) throw Abort(*std::exchange(aborted_, std::nullopt));
  return state.arguments[0];
}

void Machine::Safepoint() {
  // First, so that a request which arrives during the rest trips it again.
  state.poll_limit.store(control_stack_.limit());
  if (observer_ != nullptr) observer_->AtSafepoint();
  Poll();
  memory().Safepoint();
}

void Machine::Alert(std::uint32_t reason) {
  attention().fetch_or(reason);
  RequestSafepoint();
}

void Machine::Interrupt(Abort reason) {
  const util::MutexLock lock(interrupt_mutex_);
  if ((attention().load() & kInterrupt) != 0) return;
  interrupt_ = std::move(reason);
  Alert(kInterrupt);
}

void Machine::Attend() {
  if (!yield_) return;
  if (attention().fetch_and(~kYield) == kYield) yield_();
  if ((attention().load() & kInterrupt) != 0) {
    const util::MutexLock lock(interrupt_mutex_);
    throw Abort(interrupt_);
  }
}

Abort Machine::OutOfMemory(MemoryExhausted cause) {
  if (cause.whole_heap) {
    return {Status::kOutOfMemory,
            "out of memory: the heap that all sessions share is full" +
                SettingHint("change its size with ", setting_names().heap_bytes)};
  }
  return {Status::kOutOfMemory, "out of memory: the session passed its limit of " +
                                    LimitText(memory().quota(), setting_names().memory_bytes)};
}

void Machine::CheckArguments(const PrimitiveInfo& primitive) {
  const Arguments arguments(state.arguments, state.argument_count);
  const Signature& signature = primitive.signature;
  if (!signature.Accepts(arguments.size())) {
    throw WrongCount{ArityError(primitive, arguments.size())};
  }
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Parameter& parameter = signature.At(i);
    if (!TypeOf(arguments[i]).Meets(parameter.type)) FailType(parameter, arguments[i]);
  }
}

Value Machine::ApplyPrimitive(const PrimitiveInfo& primitive) {
  CheckArguments(primitive);
  return primitive.function(*this, {state.arguments, state.argument_count});
}

Value Machine::CallCarefully(const PrimitiveInfo& primitive, bool retried) noexcept {
  const auto call = [&] {
    // Code that only returns and calls primitives has no other poll.
    SafepointIfAsked();
    return ApplyPrimitive(primitive);
  };
  return Guard(primitive.name, call, retried);
}

void Machine::KeepThrown() noexcept { thrown_ = std::current_exception(); }

Value Machine::RecoverCall(const PrimitiveInfo& primitive) noexcept {
  const std::optional<Value> result = Recover(std::exchange(thrown_, {}), primitive.name, false);
  return result ? *result : CallCarefully(primitive, true);
}

std::optional<Value> Machine::Recover(const std::exception_ptr& thrown, std::string_view who,
                                      bool retried) noexcept {
  std::optional<Error> error;
  MemoryExhausted exhausted;
  try {
    std::rethrow_exception(thrown);
  } catch (Error& caught) {
    error = std::move(caught);
  } catch (WrongCount& caught) {
    error = std::move(caught.error);
    who = {};
  } catch (const memory::FrozenStore&) {
    error = Error("cannot change a constant of the standard libraries");
  } catch (Abort& reason) {
    return Leave(std::move(reason));
  } catch (const MemoryExhausted& caught) {
    exhausted = caught;
  } catch (const std::bad_alloc&) {
    exhausted.whole_heap = true;
  } catch (const std::exception& caught) {
    return Leave({Status::kError, std::string("internal error: ") + caught.what()});
  }
  try {
    if (error) return Raise(MakeCondition(*this, *error, who));
    // What cannot be run again still makes history give way, so that it may fit when it is resent.
    const bool has_no_hope = (retried || !may_retry()) && !memory().undo_log().ShedHistory();
    if (has_no_hope || !may_retry()) return Leave(OutOfMemory(exhausted));
    memory().Collect();
    return std::nullopt;
  } catch (const MemoryExhausted& caught) {
    return Leave(OutOfMemory(caught));
  } catch (const std::bad_alloc&) {
    return Leave(OutOfMemory({.whole_heap = true}));
  } catch (Abort& reason) {
    return Leave(std::move(reason));
  }
}

Value Machine::Leave(Abort reason) {
  aborted_ = std::move(reason);
  return Jump(trampolines_.leave);
}

Value Machine::Underflow() noexcept {
  return control_stack_.Underflow() ? Return(state.arguments[0]) : Jump(trampolines_.leave);
}

Value Machine::PassWatermark() noexcept {
  control_stack_.PassWatermark();
  return Return(state.arguments[0]);
}

Value Machine::TailCall(Value procedure, std::span<const Value> arguments) {
  ReserveArguments(arguments.size());
  std::ranges::copy(arguments, state.arguments);
  return TailCall(procedure, arguments.size());
}

Value Machine::TailCall(Value procedure, std::size_t count) {
  state.argument_count = count;
  state.closure = procedure;
  return Jump(As<Closure>(procedure).code);
}

Value Machine::Jump(CodeAddress target) {
  state.target = target;
  return kTransfer;
}

Value Machine::Return(Value value) {
  state.arguments[0] = value;
  return Jump(reinterpret_cast<CodeAddress>(*state.sp++));
}

Value Machine::Raise(Value condition) {
  if (hooks_.raise == kFalse) on_uncaught_(condition);
  return TailCall(hooks_.raise, std::array{condition});
}

void Machine::ReserveArguments(std::size_t count) {
  if (count <= arguments_.size()) return;
  memory().Charge((count - arguments_.size()) * sizeof(Value));
  arguments_.resize(count);
  state.arguments = arguments_.data();
}

void Machine::ReserveArgumentsForGood(std::size_t count) {
  ReserveArguments(count);
  lasting_arguments_ = std::max(lasting_arguments_, count);
}

void Machine::TraceRoots(Tracer& tracer, bool for_eviction) {
  Context::TraceRoots(tracer, for_eviction);
  for (Resource* resource : resources_) tracer.Visit(*resource);
  if (request_root_ != nullptr) tracer.Visit(*request_root_);
  tracer.Visit(state.closure);
  for (Value& argument : std::span(state.arguments, state.argument_count)) tracer.Visit(argument);
  for (std::uint32_t live = live_registers_; live != 0; live &= live - 1) {
    tracer.Visit(reinterpret_cast<Value&>(state.registers[std::countr_zero(live)]));
  }
  control_stack_.Trace(tracer, for_eviction);
}

}  // namespace tarry::runtime
