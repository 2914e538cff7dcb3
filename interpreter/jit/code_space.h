// The memory that holds all of an engine's machine code. It is one range, so that every call and
// jump is relative, and it is mapped twice, so that no address is both writable and executable.

#ifndef INTERPRETER_JIT_CODE_SPACE_H_
#define INTERPRETER_JIT_CODE_SPACE_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <utility>

#include "interpreter/runtime/machine_state.h"
#include "util/mutex.h"

namespace tarry::jit {

// Thread-safe.
class CodeSpace {
 public:
  // perf looks up the names of code only if its memory is anonymous.
  enum class Backing : std::uint8_t { kFile, kAnonymous };

  // `bytes` is as far as a relative call can reach. Throws std::system_error if the system forbids
  // such mappings.
  explicit CodeSpace(std::size_t bytes, Backing backing = Backing::kFile);
  CodeSpace(const CodeSpace&) = delete;
  CodeSpace& operator=(const CodeSpace&) = delete;
  ~CodeSpace();

 private:
  friend class CodeBlock;

  // Takes the smallest hole that fits, and returns its offset. Throws MemoryExhausted.
  std::size_t Allocate(std::size_t bytes) TARRY_EXCLUDES(mutex_);
  void Free(std::size_t offset, std::size_t bytes) TARRY_EXCLUDES(mutex_);
  void AddHole(std::size_t offset, std::size_t bytes) TARRY_REQUIRES(mutex_);
  void RemoveHole(std::size_t offset, std::size_t bytes) TARRY_REQUIRES(mutex_);
  // Gives the pages of the larger holes back to the system.
  void ReleaseHoles() TARRY_REQUIRES(mutex_);

  const std::size_t bytes_;
  std::byte* executable_ = nullptr;
  std::byte* writable_ = nullptr;
  util::Mutex mutex_;
  // The free ranges, as (offset, size) and as (size, offset).
  std::map<std::size_t, std::size_t> holes_ TARRY_GUARDED_BY(mutex_);
  std::set<std::pair<std::size_t, std::size_t>> holes_by_size_ TARRY_GUARDED_BY(mutex_);
  std::size_t used_bytes_ TARRY_GUARDED_BY(mutex_) = 0;
  std::size_t peak_bytes_ TARRY_GUARDED_BY(mutex_) = 0;  // Since the last ReleaseHoles.
};

// A piece of a CodeSpace, which outlives it.
class CodeBlock {
 public:
  CodeBlock() = default;
  CodeBlock(CodeSpace& space, std::size_t bytes);
  CodeBlock(CodeBlock&& other) noexcept { *this = std::move(other); }
  CodeBlock& operator=(CodeBlock&& other) noexcept;
  ~CodeBlock();

  std::size_t size() const { return size_; }
  runtime::CodeAddress At(std::size_t offset) const {
    return space_->executable_ + start_ + offset;
  }

  void Write(std::size_t offset, const void* bytes, std::size_t count);

 private:
  CodeSpace* space_ = nullptr;
  std::size_t start_ = 0;
  std::size_t size_ = 0;
};

}  // namespace tarry::jit

#endif  // INTERPRETER_JIT_CODE_SPACE_H_
