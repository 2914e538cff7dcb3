// The frames of the user's code, as they are read off the control stack.

#ifndef INTERPRETER_DEBUG_FRAMES_H_
#define INTERPRETER_DEBUG_FRAMES_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "interpreter/compiler/flow.h"
#include "interpreter/debugging.h"
#include "interpreter/jit/native_machine.h"
#include "interpreter/runtime/source.h"

namespace tarry::debug {

inline bool IsUsers(runtime::Position position) {
  return position.source != nullptr && !position.source->builtin;
}

// `position` has a source.
Location LocationIn(const flow::Procedure& procedure, runtime::Position position);

// One activation (scope.h), which may take several machine frames. It lasts until objects move.
struct Frame {
  Location location() const;

  Value link;  // The innermost.
  runtime::Position position;
  const flow::Function* function = nullptr;  // That of its oldest machine frame.
  const Word* oldest = nullptr;
};

// Shows `visit` each frame, innermost first, for as long as it returns true. Unless `innermost` is
// #f, it is the link of the youngest machine frame, which may have no more need of it.
void WalkFrames(runtime::Machine& machine, Value innermost,
                const std::function<bool(const Frame&)>& visit);
// Where the youngest machine frame is.
runtime::Position CurrentPosition(runtime::Machine& machine);

// Leaves `frame` and those inside it, as a continuation would, and calls `procedure` in its place.
// All frames are in the chain. Returns kTransfer.
Value Restart(jit::NativeMachine& machine, const Frame& frame, Value procedure,
              std::span<const Value> arguments);

// What a frame of ordinary code still had when its request failed.
struct HeldFrame {
  Location location;
  std::shared_ptr<const runtime::Source> source;  // Null if it was too large to keep.
  std::vector<DebugVariable> variables;
};

// The innermost few. They are small, and keep no object alive. It never throws.
std::vector<HeldFrame> TakeHeldFrames(runtime::Machine& machine);

}  // namespace tarry::debug

#endif  // INTERPRETER_DEBUG_FRAMES_H_
