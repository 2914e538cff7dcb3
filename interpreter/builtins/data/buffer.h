// A port's bytes: a growable array that is charged to the session's quota.

#ifndef INTERPRETER_BUILTINS_DATA_BUFFER_H_
#define INTERPRETER_BUILTINS_DATA_BUFFER_H_

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <span>
#include <string_view>

#include "interpreter/memory/memory.h"

namespace tarry {

class Buffer {
 public:
  explicit Buffer(Memory& memory) : charged_(memory) {}
  ~Buffer() { std::free(data_); }

  std::string_view view() const { return {data_, size_}; }
  std::size_t size() const { return size_; }
  // The room after the contents. Whoever writes there then calls Commit.
  std::span<char> spare() { return {data_ + size_, capacity_ - size_}; }
  void Commit(std::size_t bytes) { size_ += bytes; }
  void Truncate(std::size_t size) { size_ = size; }

  // Makes spare() at least this long, or throws MemoryExhausted and changes nothing.
  void Reserve(std::size_t bytes) {
    if (bytes <= capacity_ - size_) return;
    const std::size_t capacity = std::max({size_ + bytes, capacity_ + (capacity_ / 2), kSmallest});
    charged_.Add(capacity - capacity_);
    // realloc remaps the pages of a big buffer, where a vector would hold two copies at once.
    void* const grown = std::realloc(data_, capacity);
    if (grown == nullptr) throw MemoryExhausted{.whole_heap = true};
    data_ = static_cast<char*>(grown);
    capacity_ = capacity;
  }

  void DropFront(std::size_t bytes) {
    if (bytes == 0) return;
    size_ -= bytes;
    std::memmove(data_, data_ + bytes, size_);
  }

  void Release() {
    std::free(data_);
    data_ = nullptr;
    size_ = capacity_ = 0;
    charged_.Clear();
  }

 private:
  static constexpr std::size_t kSmallest = 64;

  char* data_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
  Charged charged_;
};

}  // namespace tarry

#endif  // INTERPRETER_BUILTINS_DATA_BUFFER_H_
