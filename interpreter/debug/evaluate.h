// Evaluation while a request is paused.

#ifndef INTERPRETER_DEBUG_EVALUATE_H_
#define INTERPRETER_DEBUG_EVALUATE_H_

#include <functional>
#include <optional>
#include <string>

#include "interpreter/debug/frames.h"
#include "interpreter/jit/native_machine.h"

namespace tarry::debug {

// Runs `body`, and gives the message of whatever stopped it. An error must reach the machine's
// on_uncaught, which throws Abort with that message.
std::optional<std::string> Attempt(runtime::Machine& machine, const std::function<void()>& body);

// Allocation goes straight to the heap, and all frames are in the chain. However this ends, they
// and the dynamic state are as they were. `frame` may be null. Throws as Attempt expects.
Value EvaluateInFrame(jit::NativeMachine& machine, const std::string& source, const Frame* frame);

}  // namespace tarry::debug

#endif  // INTERPRETER_DEBUG_EVALUATE_H_
