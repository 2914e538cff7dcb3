// Samples the time and the allocation of one request (docs/profiling.md).
//
// A timer's signal stops the program at any instruction, so time is not biased towards safepoints.
// The handler only takes a snapshot, which is read at the next safepoint. Allocation is sampled by
// the memory system. Nothing of this is in the session's heap, and no code is compiled differently,
// so undo, saving and continuations need know nothing of it.

#ifndef INTERPRETER_PROFILE_PROFILER_H_
#define INTERPRETER_PROFILE_PROFILER_H_

#include <optional>

#include "interpreter/jit/native_machine.h"
#include "interpreter/profile/profile.h"

namespace tarry::profile {

// These are called inside a request.

// Calls of these two nest, and costs are recorded while there have been more of the first. The
// first may throw MemoryExhausted.
void StartRecording(jit::NativeMachine& machine);
void StopRecording(jit::NativeMachine& machine);
bool IsRecording(jit::NativeMachine& machine);
// Ends profiling, and gives all that has been recorded. Nothing if it had not begun.
std::optional<Profile> TakeProfile(jit::NativeMachine& machine);

}  // namespace tarry::profile

#endif  // INTERPRETER_PROFILE_PROFILER_H_
