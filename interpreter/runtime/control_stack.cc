#include "interpreter/runtime/control_stack.h"

#include <algorithm>

#include "interpreter/runtime/make.h"
#include "interpreter/value/layout.h"

namespace tarry::runtime {
namespace {

// A Frames object is copied back whole, so the youngest are small, for programs that capture often,
// and the older ones grow, for deep recursion.
constexpr std::size_t kFirstSegmentWords = 4;
constexpr std::size_t kLargestSegmentWords = 512;
constexpr int kFramesBelowWatermark = 64;

Word* NextFrame(Word* frame) { return frame + FrameMap::At(*frame).frame_words(); }

}  // namespace

void ControlStack::Open(std::span<Word> area, std::size_t bytes) {
  state_.bottom = &area.back();
  *state_.bottom = reinterpret_cast<Word>(trampolines_.underflow);
  limit_ = reinterpret_cast<Word>(state_.bottom) - bytes;
  Replace(kFalse);
}

void ControlStack::Close() {
  state_.bottom = nullptr;
  Replace(kFalse);
}

Value ControlStack::MoveToChain(Context& context, Word* youngest) {
  LiftWatermark();
  Value chain = state_.chain;
  Value* link = &chain;
  std::size_t wanted = kFirstSegmentWords;
  for (Word* start = youngest; start != state_.bottom;) {
    Word* end = NextFrame(start);
    while (end != state_.bottom && end < start + wanted) end = NextFrame(end);
    const std::size_t count = end - start;
    const Value segment = Make<Frames>(context, count);
    As<Frames>(segment).older = state_.chain;
    std::copy(start, end, As<Frames>(segment).words().begin());
    *link = segment;
    link = &As<Frames>(segment).older;
    wanted = std::min(wanted * 4, kLargestSegmentWords);
    start = end;
  }
  // The frames' marks lie below these objects, and must not pop them.
  context.memory().RaiseFloor();
  return chain;
}

Value ControlStack::Capture(Context& context) {
  Replace(MoveToChain(context, state_.sp));
  return state_.chain;
}

void ControlStack::Overflow(Context& context) {
  LiftWatermark();
  Word* const youngest = state_.sp;
  if (youngest == state_.bottom) return;
  Word* const older = NextFrame(youngest);
  if (older == state_.bottom) return;
  state_.chain = MoveToChain(context, older);
  state_.sp = std::copy_backward(youngest, older, state_.bottom);
}

void ControlStack::Replace(Value chain) {
  state_.watermark = nullptr;
  state_.chain = chain;
  state_.sp = state_.bottom;
}

bool ControlStack::Underflow() {
  state_.sp = state_.bottom;
  if (state_.chain == kFalse) return false;
  const std::span<Word> words = As<Frames>(state_.chain).words();
  state_.sp = std::copy_backward(words.begin(), words.end(), state_.bottom);
  state_.chain = As<Frames>(state_.chain).older;
  return true;
}

void ControlStack::PassWatermark() {
  state_.sp = state_.watermark;
  LiftWatermark();
  SetWatermarkAbove(state_.sp);
}

void ControlStack::LiftWatermark() {
  if (state_.watermark != nullptr) *state_.watermark = watermark_address_;
  state_.watermark = nullptr;
}

void ControlStack::SetWatermarkAbove(Word* frame) {
  for (int i = 0; i < kFramesBelowWatermark && frame != state_.bottom; ++i)
    frame = NextFrame(frame);
  if (frame == state_.bottom) return;
  state_.watermark = frame;
  watermark_address_ = *frame;
  *frame = reinterpret_cast<Word>(trampolines_.watermark);
}

void ControlStack::Trace(Tracer& tracer, bool for_eviction) {
  tracer.Visit(state_.chain);
  Word* const seen = state_.watermark;
  LiftWatermark();
  const Word* const end = for_eviction && seen != nullptr ? seen : state_.bottom;
  for (Word* frame = state_.sp; frame != end;) frame = TraceFrame(frame, tracer);
  if (for_eviction) {
    SetWatermarkAbove(state_.sp);
  } else if (seen != nullptr) {
    SetWatermarkAbove(seen);
  }
}

void ControlStack::Walk(const std::function<bool(const FrameMap&)>& visit) {
  WalkFrames([&visit](const Word* frame) { return visit(FrameMap::At(*frame)); });
}

void ControlStack::WalkFrames(const std::function<bool(const Word*)>& visit) {
  LiftWatermark();
  const auto walk = [&visit](Word* frame, const Word* end) {
    for (; frame != end; frame = NextFrame(frame)) {
      if (!visit(frame)) return false;
    }
    return true;
  };
  if (!walk(state_.sp, state_.bottom)) return;
  for (Value segment = state_.chain; segment != kFalse; segment = As<Frames>(segment).older) {
    const std::span<Word> words = As<Frames>(segment).words();
    if (!walk(words.data(), words.data() + words.size())) return;
  }
}

}  // namespace tarry::runtime
