// Finds out which calls a program was in at some moment, whatever instruction it had reached.
//
// A signal handler may only copy words, so this takes two steps. A Snapshot copies both ends of the
// control stack. Later, a StackReader looks up each address in it. The stack may have been half way
// through a change, so no word is trusted until the index of code has vouched for it. The cost of
// both steps is bounded however deep the stack is.

#ifndef INTERPRETER_PROFILE_STACK_READER_H_
#define INTERPRETER_PROFILE_STACK_READER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "interpreter/jit/native_machine.h"
#include "interpreter/profile/call_tree.h"

namespace tarry::profile {

// It must be read before the next eviction, which would move its chain.
struct Snapshot {
  static constexpr std::size_t kYoungestWords = 384;
  static constexpr std::size_t kOldestWords = 128;

  // `signal_context` is null if C++ is running, and not in a signal handler.
  void Take(jit::NativeMachine& machine, const void* signal_context);
  // Whether both were taken in what may well be one call of C++.
  bool IsInSameCall(const Snapshot& other) const;

  Word pc = 0;    // Zero if C++ was running.
  Value closure;  // Only a hint: the primitive, if one was running.
  bool is_compiling = false;
  Value chain;
  Word watermark_address = 0;
  std::size_t depth = 0;  // Of the stack, in words. If they do not fit, its middle is left out.
  std::array<Word, kYoungestWords + kOldestWords> words;
};

class StackReader {
 public:
  StackReader(jit::NativeMachine& machine, CallTree& tree) : machine_(machine), tree_(tree) {}

  // Whether the snapshot caught a stub as it was moving frames to or from a continuation.
  bool IsTorn(const Snapshot& snapshot);
  // Returns the node of the snapshot's stack, with `activity` on top if there is one.
  std::uint32_t Read(const Snapshot& snapshot, std::optional<Location> activity = std::nullopt);
  // What the last Read cost, in units of one frame that differs from the one before.
  std::size_t effort() const;
  // After each pause, in which objects may have moved and code may have gone.
  void ForgetAddresses();

 private:
  struct Frame {
    std::vector<Location> calls;  // Innermost first.
    std::size_t slot_count = 0;
    bool is_return_address = false;
    std::optional<Location> primitive;  // What the runtime calls here, on a slow path.
  };

  const Frame* FrameAt(Word address);
  std::optional<Location> PrimitiveOf(Value closure);
  // Each of these adds to frames_.
  void ReadFrames(std::span<const Word> words);
  void ReadOldestFrames(std::span<const Word> words);
  void ReadChain(Value segment);
  void ReadEndOfChain(Value segment);
  void ForgetChains();

  jit::NativeMachine& machine_;
  CallTree& tree_;
  std::vector<const Frame*> frames_;  // Youngest first.
  const Frame gap_ = {.calls = {CallTree::kGap}};
  Word watermark_address_ = 0;
  std::size_t words_read_ = 0;
  std::uint64_t collections_ = 0;
  std::unordered_map<Word, Frame> known_frames_;
  std::unordered_map<Word, std::optional<Location>> known_closures_;
  std::uint64_t segments_followed_ = 0;
  // The oldest frames of long chains, each joined into one, and which some segments lead to.
  Frame latest_chain_end_;
  std::vector<Frame> chain_ends_;
  std::unordered_map<Word, std::size_t> ends_from_heap_;
  std::unordered_map<Word, std::size_t> ends_from_stack_;
};

}  // namespace tarry::profile

#endif  // INTERPRETER_PROFILE_STACK_READER_H_
