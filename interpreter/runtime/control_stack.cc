#include "interpreter/runtime/control_stack.h"

#include <algorithm>

#include "interpreter/runtime/make.h"
#include "interpreter/value/layout.h"

namespace tarry {
namespace {

// A Frames object is copied back whole, so the youngest are small, for programs that capture often,
// and the older ones grow, for deep recursion.
constexpr std::size_t kFirstSegmentWords = 4;
constexpr std::size_t kLargestSegmentWords = 512;
constexpr int kFramesBelowWatermark = 64;

Word* NextFrame(Word* frame) { return frame + FrameMap::At(*frame).frame_words(); }

}  // namespace

void ControlStack::Open(std::span<Word> area, std::size_t bytes) {
  bottom_ = &area.back();
  *bottom_ = reinterpret_cast<Word>(gates_.underflow);
  limit_ = reinterpret_cast<Word>(bottom_) - bytes;
  Replace(kFalse);
}

void ControlStack::Close() {
  bottom_ = nullptr;
  Replace(kFalse);
}

Value ControlStack::MoveToChain(Context& context, Word* youngest) {
  LiftWatermark();
  Value chain = chain_;
  Value* link = &chain;
  std::size_t wanted = kFirstSegmentWords;
  for (Word* start = youngest; start != bottom_;) {
    Word* end = NextFrame(start);
    while (end != bottom_ && end < start + wanted) end = NextFrame(end);
    const std::size_t count = end - start;
    const Value segment = Make<Frames>(context, count);
    As<Frames>(segment).older = chain_;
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
  return chain_;
}

void ControlStack::Overflow(Context& context) {
  LiftWatermark();
  Word* const youngest = state_.sp;
  if (youngest == bottom_) return;
  Word* const older = NextFrame(youngest);
  if (older == bottom_) return;
  chain_ = MoveToChain(context, older);
  state_.sp = std::copy_backward(youngest, older, bottom_);
}

void ControlStack::Replace(Value chain) {
  watermark_ = nullptr;
  chain_ = chain;
  state_.sp = bottom_;
}

bool ControlStack::Underflow() {
  state_.sp = bottom_;
  if (chain_ == kFalse) return false;
  const std::span<Word> words = As<Frames>(chain_).words();
  state_.sp = std::copy_backward(words.begin(), words.end(), bottom_);
  chain_ = As<Frames>(chain_).older;
  return true;
}

void ControlStack::PassWatermark() {
  state_.sp = watermark_;
  LiftWatermark();
  SetWatermarkAbove(state_.sp);
}

void ControlStack::LiftWatermark() {
  if (watermark_ != nullptr) *watermark_ = watermark_address_;
  watermark_ = nullptr;
}

void ControlStack::SetWatermarkAbove(Word* frame) {
  for (int i = 0; i < kFramesBelowWatermark && frame != bottom_; ++i) frame = NextFrame(frame);
  if (frame == bottom_) return;
  watermark_ = frame;
  watermark_address_ = *frame;
  *frame = reinterpret_cast<Word>(gates_.watermark);
}

void ControlStack::Trace(Tracer& tracer, bool for_eviction) {
  tracer.Visit(chain_);
  Word* const seen = watermark_;
  LiftWatermark();
  const Word* const end = for_eviction && seen != nullptr ? seen : bottom_;
  for (Word* frame = state_.sp; frame != end;) frame = TraceFrame(frame, tracer);
  if (for_eviction) {
    SetWatermarkAbove(state_.sp);
  } else if (seen != nullptr) {
    SetWatermarkAbove(seen);
  }
}

void ControlStack::Walk(const std::function<bool(const FrameMap&)>& visit) {
  LiftWatermark();
  const auto walk = [&visit](Word* frame, const Word* end) {
    for (; frame != end; frame = NextFrame(frame)) {
      if (!visit(FrameMap::At(*frame))) return false;
    }
    return true;
  };
  if (!walk(state_.sp, bottom_)) return;
  for (Value segment = chain_; segment != kFalse; segment = As<Frames>(segment).older) {
    const std::span<Word> words = As<Frames>(segment).words();
    if (!walk(words.data(), words.data() + words.size())) return;
  }
}

}  // namespace tarry
