// What one request has observed of the world outside its session: the clock, entropy, input,
// replies and the host's files. Run again from the same state with its recording, the request
// observes the same things in the same order, and so does the same, but has no effect outside.
//
// A recording is a string of entries, and refers to nothing in the session. Each entry is its
// kind's byte, the size of its data in LEB128, and the data.

#ifndef INTERPRETER_RUNTIME_RECORDING_H_
#define INTERPRETER_RUNTIME_RECORDING_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>

#include "interpreter/memory/memory.h"
#include "interpreter/runtime/context.h"
#include "interpreter/runtime/host.h"

namespace tarry::runtime {

enum class Observation : std::uint8_t {
  kClock = 1,
  kEntropy = 2,
  kInput = 3,
  kInputReady = 4,
  kReply = 5,
  kFile = 6,    // What an operation on one of the host's files gave, also one that changes it.
  kMemory = 7,  // The collector's figures.
};

inline constexpr std::string_view kDisagreementMessage =
    "the request did something else when it was run again";

class Recording {
 public:
  // It is charged to `memory`, and takes at most Limit of it.
  explicit Recording(memory::Memory& memory) : memory_(memory), charge_(memory) {}

  static std::size_t Limit(const memory::Memory& memory) { return memory.quota() / 16; }

  // Unless it is whole, it is empty, and the request cannot be replayed.
  bool is_whole() const { return why_not_whole_.empty(); }
  std::string_view why_not_whole() const { return why_not_whole_; }
  // The request is about to do what cannot be replayed. In a replay, this throws Abort instead.
  // `why` is static text.
  void GiveUp(std::string_view why);
  // If it is not zero, the ports that are older than this UndoLog::age are watched for.
  std::uint64_t& start_age() { return start_age_; }
  std::string_view bytes() const { return bytes_; }
  // Adds the entries of another recording's bytes.
  void Append(std::string_view entries);
  // Never throws.
  void Add(Observation kind, std::string_view data);

  bool is_replaying() const { return is_replaying_; }
  void StartReplay();
  // Drops the entries that have not been replayed, and goes back to adding them.
  void StopReplay();
  bool IsAtEnd() const { return next_ == bytes_.size(); }
  // The data of the next entry. Calls Disagree unless there is one of this kind.
  std::string_view Replay(Observation kind);
  // The request has done something else than it did before. Throws Abort.
  [[noreturn]] static void Disagree();
  // What the present replay leaves behind, such as an open file, holds this. It stays true unless
  // the replay goes on where the original stopped, and so takes its place.
  std::shared_ptr<const bool> is_repeat() const { return is_repeat_; }
  void AdoptReplay();

 private:
  // False if there is no room, and then it has given up.
  bool Reserve(std::size_t bytes);

  memory::Memory& memory_;
  memory::ScopedCharge charge_;
  std::string bytes_;
  std::size_t next_ = 0;
  std::uint64_t start_age_ = 0;
  std::string_view why_not_whole_;
  bool is_replaying_ = false;
  std::shared_ptr<bool> is_repeat_;
};

inline bool IsReplaying(const Context& context) {
  return context.recording() != nullptr && context.recording()->is_replaying();
}

// What `look` gives, which is a string or plain data. In a replay it is not called.
template <typename Look, typename Result = std::invoke_result_t<Look>>
Result Observe(Context& context, Observation kind, Look look) {
  Recording* const recording = context.recording();
  if (recording == nullptr) return look();
  if constexpr (std::is_same_v<Result, std::string>) {
    if (recording->is_replaying()) return std::string(recording->Replay(kind));
    std::string result = look();
    recording->Add(kind, result);
    return result;
  } else {
    static_assert(std::is_trivially_copyable_v<Result>);
    Result result{};
    if (recording->is_replaying()) {
      const std::string_view data = recording->Replay(kind);
      if (data.size() != sizeof result) Recording::Disagree();
      std::memcpy(static_cast<void*>(&result), data.data(), sizeof result);
    } else {
      result = look();
      recording->Add(kind, {reinterpret_cast<const char*>(&result), sizeof result});
    }
    return result;
  }
}

// The same for an operation on the host's files. It may throw an Error whose one irritant is a
// path, and a replay throws that too.
std::string ObserveFile(Context& context, const std::function<std::string()>& operate);

// Puts what a host gives in the context's recording. In a replay, nothing reaches the host.
class RecordedHost final : public Host {
 public:
  RecordedHost(Context& context, Host& host) : context_(context), host_(host) {}

  void Write(Stream stream, std::string_view text) override;
  void Show(const RichOutput& output) override;
  std::string Read() override;
  bool InputReady() override;
  bool WantsLines() override { return host_.WantsLines(); }
  CallbackReply CallBack(std::string_view name, std::string_view arguments) override;

 private:
  Context& context_;
  Host& host_;
};

}  // namespace tarry::runtime

#endif  // INTERPRETER_RUNTIME_RECORDING_H_
