#include "interpreter/profile/stack_reader.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include "interpreter/jit/backend.h"
#include "interpreter/memory/statistics.h"

namespace tarry::profile {
namespace {

// A stub may have this many words of its own above the return address of its caller.
constexpr std::size_t kStubWords = 1;
// How far generated code may go past the stack's limit before it polls.
constexpr std::size_t kOvershootBytes = 2 * runtime::ControlStack::kMaxFrameSlots * kWordBytes;

constexpr std::size_t kChainWords = 128;  // Read from each end of a chain.
constexpr std::size_t kMostKnown = 2048;  // Entries in each cache.
constexpr std::size_t kMostChainEnds = 64;
constexpr std::size_t kLeastStride = 32;  // Segments between two whose end is remembered.
constexpr std::size_t kWordsPerEffort = 32;
// How many segments it may follow: this many, and one more for each such period of the profile.
constexpr std::uint64_t kFreeSegments = 100'000;
constexpr std::uint64_t kNanosecondsPerSegment = 1000;

}  // namespace

void Snapshot::Take(jit::NativeMachine& machine, const void* signal_context) {
  const runtime::MachineState& state = machine.state;
  const auto is_on_stack = [&](const Word* place) {
    return reinterpret_cast<Word>(place) >= machine.control_stack().limit() - kOvershootBytes &&
           place <= state.bottom + 1;
  };
  const Word* sp = state.sp;
  pc = 0;
  if (signal_context != nullptr) {
    // C++ runs on another stack than generated code.
    const auto stop = jit::Backend::InterruptionOf(signal_context);
    if (is_on_stack(stop.sp)) {
      pc = stop.pc;
      sp = stop.sp;
    }
  }
  closure = state.closure;
  is_compiling = machine.compiler().is_working();
  chain = state.chain;
  watermark_address = machine.control_stack().watermark_address();
  depth = sp < state.bottom ? state.bottom - sp : 0;
  if (depth <= words.size()) {
    std::copy_n(sp, depth, words.begin());
  } else {
    std::copy_n(sp, kYoungestWords, words.begin());
    std::copy_n(state.bottom - kOldestWords, kOldestWords, words.begin() + kYoungestWords);
  }
}

bool Snapshot::IsInSameCall(const Snapshot& other) const {
  return pc == 0 && other.pc == 0 && closure == other.closure && depth == other.depth &&
         is_compiling == other.is_compiling && (depth == 0 || words[0] == other.words[0]);
}

const StackReader::Frame* StackReader::FrameAt(Word address) {
  if (const auto known = known_frames_.find(address); known != known_frames_.end()) {
    return &known->second;
  }
  const auto* watermark = machine_.compiler().shared_code().backend.trampolines().watermark;
  if (address == reinterpret_cast<Word>(watermark) && address != watermark_address_) {
    return FrameAt(watermark_address_);
  }
  const std::optional<jit::CodePlace> place = machine_.compiler().FindPlace(address);
  if (!place) return nullptr;
  Frame frame{.slot_count = place->slot_count, .is_return_address = place->exit != nullptr};
  for (const ir::Caller& caller : place->callers) frame.calls.push_back(tree_.Locate(caller));
  if (place->exit != nullptr) frame.primitive = PrimitiveOf(place->exit->procedure);
  return &known_frames_.emplace(address, std::move(frame)).first->second;
}

// `closure` may be stale, so it is compared and never followed.
std::optional<Location> StackReader::PrimitiveOf(Value closure) {
  if (!closure.IsProcedure()) return std::nullopt;
  const auto [known, is_new] = known_closures_.try_emplace(closure.bits());
  if (!is_new) return known->second;
  for (const auto& [name, primitive] : machine_.compiler().shared_code().builtins) {
    if (primitive == closure) known->second = tree_.LocateBuiltin(name);
  }
  return known->second;
}

void StackReader::ReadFrames(std::span<const Word> words) {
  words_read_ += words.size();
  const Frame* frame = nullptr;
  Word address = 0;
  for (std::size_t at = 0; at < words.size(); at += 1 + frame->slot_count) {
    // A run of the same call would only be folded.
    if (frame != nullptr && words[at] == address) continue;
    address = words[at];
    frame = FrameAt(address);
    if (frame == nullptr) return;
    frames_.push_back(frame);
  }
}

// `words` start in the middle of some frame. The first whole one is that from which return
// addresses lead exactly to the end.
void StackReader::ReadOldestFrames(std::span<const Word> words) {
  frames_.push_back(&gap_);
  for (std::size_t first = 0; first < words.size(); ++first) {
    std::size_t at = first;
    while (at < words.size()) {
      const Frame* frame = FrameAt(words[at]);
      if (frame == nullptr || !frame->is_return_address) break;
      at += 1 + frame->slot_count;
    }
    if (at == words.size()) return ReadFrames(words.subspan(first));
  }
}

void StackReader::ReadChain(Value segment) {
  for (const std::size_t end = words_read_ + kChainWords; segment != kFalse;
       segment = As<Frames>(segment).older) {
    if (words_read_ >= end) return ReadEndOfChain(segment);
    ReadFrames(As<Frames>(segment).words());
  }
}

// A chain may be millions of segments long, so the way to its end is remembered at intervals. If
// segments are made too fast even for that, the chain is taken to end as it did when last followed.
void StackReader::ReadEndOfChain(Value segment) {
  const bool is_in_debt = segments_followed_ > kFreeSegments + (tree_.profile().total.nanoseconds /
                                                                kNanosecondsPerSegment);
  const auto ends_from = [this](Value start) -> auto& {
    return machine_.memory().OnStack(start) ? ends_from_stack_ : ends_from_heap_;
  };
  std::array<Value, kLeastStride> last;  // A ring.
  std::vector<Value> milestones;
  std::size_t steps = 0;
  std::size_t end = chain_ends_.size();
  for (std::size_t next_milestone = kLeastStride; segment != kFalse;
       segment = As<Frames>(segment).older) {
    const auto& ends = ends_from(segment);
    if (const auto known = ends.find(segment.bits()); known != ends.end()) {
      end = known->second;
      break;
    }
    last[steps++ % last.size()] = segment;
    if (steps < next_milestone) continue;
    if (is_in_debt && !milestones.empty()) return frames_.push_back(&latest_chain_end_);
    milestones.push_back(last[steps % last.size()]);
    next_milestone += std::max(kLeastStride, steps / kLeastStride);
  }

  if (segment == kFalse) {
    std::size_t first = steps;
    for (std::size_t words = 0; words < kChainWords && first > 0 && steps - first < last.size();) {
      words += As<Frames>(last[--first % last.size()]).words().size();
    }
    const std::size_t start = frames_.size();
    if (first > 0) frames_.push_back(&gap_);
    for (; first < steps; ++first) ReadFrames(As<Frames>(last[first % last.size()]).words());
    if (milestones.empty()) return;
    std::vector<Location>& calls = chain_ends_.emplace_back().calls;
    for (const Frame* frame : std::span(frames_).subspan(start)) {
      calls.insert(calls.end(), frame->calls.begin(), frame->calls.end());
    }
    frames_.resize(start);
  }
  latest_chain_end_ = chain_ends_[end];
  frames_.push_back(&latest_chain_end_);
  if (!milestones.empty()) segments_followed_ += steps;
  for (const Value milestone : milestones) ends_from(milestone).emplace(milestone.bits(), end);
}

bool StackReader::IsTorn(const Snapshot& snapshot) {
  watermark_address_ = snapshot.watermark_address;
  const std::span first(snapshot.words.data(), std::min(snapshot.depth, kStubWords + 1));
  const auto is_code = [this](Word word) { return FrameAt(word) != nullptr; };
  return snapshot.pc != 0 && !is_code(snapshot.pc) && std::ranges::none_of(first, is_code);
}

std::uint32_t StackReader::Read(const Snapshot& snapshot, std::optional<Location> activity) {
  if (known_closures_.size() > kMostKnown) known_closures_.clear();
  if (known_frames_.size() > kMostKnown) known_frames_.clear();
  if (chain_ends_.size() > kMostChainEnds ||
      ends_from_heap_.size() + ends_from_stack_.size() > kMostKnown) {
    ForgetChains();
  }
  frames_.clear();
  words_read_ = 0;
  watermark_address_ = snapshot.watermark_address;

  const bool is_cut = snapshot.depth > snapshot.words.size();
  const std::span youngest(snapshot.words.data(),
                           is_cut ? Snapshot::kYoungestWords : snapshot.depth);
  std::size_t first = 0;
  if (const Frame* running = snapshot.pc == 0 ? nullptr : FrameAt(snapshot.pc)) {
    frames_.push_back(running);
    first = std::min(running->slot_count, youngest.size());
  } else if (youngest.size() > kStubWords && FrameAt(youngest[0]) == nullptr) {
    first = kStubWords;
  }
  ReadFrames(youngest.subspan(first));
  if (!activity && snapshot.pc == 0) {
    activity = PrimitiveOf(snapshot.closure);
    if (!activity && !frames_.empty()) activity = frames_.front()->primitive;
  }
  if (is_cut) ReadOldestFrames(std::span(snapshot.words).last(Snapshot::kOldestWords));
  ReadChain(snapshot.chain);

  for (const Frame* frame : std::views::reverse(frames_)) {
    for (const Location call : std::views::reverse(frame->calls)) tree_.Push(call);
  }
  if (activity) tree_.Push(*activity);
  return tree_.EndPath();
}

std::size_t StackReader::effort() const { return frames_.size() + (words_read_ / kWordsPerEffort); }

void StackReader::ForgetChains() {
  chain_ends_.clear();
  ends_from_heap_.clear();
  ends_from_stack_.clear();
}

void StackReader::ForgetAddresses() {
  ends_from_stack_.clear();
  const std::uint64_t collections = machine_.memory().statistics().collections;
  if (std::exchange(collections_, collections) == collections) return;
  known_frames_.clear();
  ForgetChains();
}

}  // namespace tarry::profile
