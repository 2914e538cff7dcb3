// The frames of the running program: the youngest on a machine stack, and the rest in a chain of
// Frames objects. Overflow and call/cc move frames to the chain, and a return from the oldest frame
// on the stack copies a few back. So recursion is bounded only by memory, and a frame is moved once
// however often it is captured.
//
//  1. state.sp points at a return address, and frames lie end to end from there up to state.bottom.
//  2. The word at state.bottom is the underflow trampoline.
//  3. The frames from state.watermark up have not run since an eviction saw them, so they hold no
//     pointer into the allocation stack. The watermark trampoline stands in for their return
//     address.

#ifndef INTERPRETER_RUNTIME_CONTROL_STACK_H_
#define INTERPRETER_RUNTIME_CONTROL_STACK_H_

#include <cstddef>
#include <functional>
#include <span>

#include "interpreter/runtime/context.h"
#include "interpreter/runtime/machine_state.h"
#include "interpreter/value/code_info.h"

namespace tarry::runtime {

class ControlStack {
 public:
  // No frame has more slots, so that one always fits below the limit.
  static constexpr std::size_t kMaxFrameSlots = 50'000;

  ControlStack(MachineState& state, const Trampolines& trampolines)
      : state_(state), trampolines_(trampolines) {}

  // Makes an empty stack at the top of `area`, which overflows after `bytes`.
  void Open(std::span<Word> area, std::size_t bytes);
  void Close();
  Word limit() const { return limit_; }
  // The return address for which the watermark trampoline stands in.
  Word watermark_address() const { return watermark_address_; }

  // Moves every frame to the chain, and returns the chain: a Frames, or #f.
  Value Capture(Context& context);
  // Moves every frame but the youngest to the chain.
  void Overflow(Context& context);
  // Drops every frame, and makes `chain` the rest of the computation.
  void Replace(Value chain);
  // The stack is empty. Brings frames back from the chain, or returns false if there are none.
  bool Underflow();
  // A return has reached the watermark trampoline. Puts its real address back at state.sp.
  void PassWatermark();

  void Trace(Tracer& tracer, bool for_eviction);
  // Shows `visit` each frame, youngest first, for as long as it returns true.
  void Walk(const std::function<bool(const FrameMap&)>& visit);
  // The same, with the address of each frame: its return address, which its slots follow.
  void WalkFrames(const std::function<bool(const Word*)>& visit);

 private:
  // Returns a chain of the frames from `youngest` up, followed by the present chain.
  Value MoveToChain(Context& context, Word* youngest);
  void LiftWatermark();
  // Puts the watermark some way above `frame`, so that short returns do not meet it.
  void SetWatermarkAbove(Word* frame);

  MachineState& state_;
  const Trampolines& trampolines_;
  Word limit_ = 0;
  Word watermark_address_ = 0;
};

}  // namespace tarry::runtime

#endif  // INTERPRETER_RUNTIME_CONTROL_STACK_H_
