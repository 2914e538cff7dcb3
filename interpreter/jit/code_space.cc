#include "interpreter/jit/code_space.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <system_error>

#include "interpreter/memory/memory.h"

namespace tarry::jit {
namespace {

// A cache line, so that writing new code never disturbs a core that runs its neighbour.
constexpr std::size_t kAlignment = 64;
// Free pages go back to the system when use falls this far below half of its peak.
constexpr std::size_t kSlackBytes = std::size_t{16} << 20;

constexpr std::size_t RoundUp(std::size_t bytes, std::size_t unit) {
  return (bytes + unit - 1) / unit * unit;
}

std::byte* Map(int file, std::size_t bytes, int protection) {
  const int flags = MAP_SHARED | MAP_NORESERVE | (file < 0 ? MAP_ANONYMOUS : 0);
  void* address = mmap(nullptr, bytes, protection, flags, file, 0);
  return address == MAP_FAILED ? nullptr : static_cast<std::byte*>(address);
}

// A second, executable view of a shared mapping that has no file.
std::byte* MapAgain(std::byte* first, std::size_t bytes) {
  void* address = mremap(first, 0, bytes, MREMAP_MAYMOVE);
  if (address == MAP_FAILED) return nullptr;
  if (mprotect(address, bytes, PROT_READ | PROT_EXEC) == 0) return static_cast<std::byte*>(address);
  munmap(address, bytes);
  return nullptr;
}

}  // namespace

CodeSpace::CodeSpace(std::size_t bytes, Backing backing) : bytes_(bytes) {
  const int file = backing == Backing::kFile ? memfd_create("tarry-code", MFD_CLOEXEC) : -1;
  if (backing == Backing::kAnonymous) {
    writable_ = Map(file, bytes, PROT_READ | PROT_WRITE);
    if (writable_ != nullptr) executable_ = MapAgain(writable_, bytes);
  } else if (file >= 0 && ftruncate(file, static_cast<off_t>(bytes)) == 0) {
    writable_ = Map(file, bytes, PROT_READ | PROT_WRITE);
    if (writable_ != nullptr) executable_ = Map(file, bytes, PROT_READ | PROT_EXEC);
  }
  const int cause = errno;
  if (file >= 0) close(file);
  if (executable_ == nullptr) {
    if (writable_ != nullptr) munmap(writable_, bytes_);
    throw std::system_error(cause, std::generic_category(), "cannot map memory for machine code");
  }
  const util::MutexLock lock(mutex_);
  AddHole(0, bytes);
}

CodeSpace::~CodeSpace() {
  munmap(executable_, bytes_);
  munmap(writable_, bytes_);
}

void CodeSpace::AddHole(std::size_t offset, std::size_t bytes) {
  holes_.emplace(offset, bytes);
  holes_by_size_.emplace(bytes, offset);
}

void CodeSpace::RemoveHole(std::size_t offset, std::size_t bytes) {
  holes_.erase(offset);
  holes_by_size_.erase({bytes, offset});
}

std::size_t CodeSpace::Allocate(std::size_t bytes) {
  const util::MutexLock lock(mutex_);
  const auto best = holes_by_size_.lower_bound({bytes, 0});
  if (best == holes_by_size_.end()) throw memory::MemoryExhausted{.whole_heap = true};
  const auto [size, offset] = *best;
  RemoveHole(offset, size);
  if (size > bytes) AddHole(offset + bytes, size - bytes);
  used_bytes_ += bytes;
  peak_bytes_ = std::max(peak_bytes_, used_bytes_);
  return offset;
}

void CodeSpace::Free(std::size_t offset, std::size_t bytes) {
  const util::MutexLock lock(mutex_);
  used_bytes_ -= bytes;
  if (const auto after = holes_.find(offset + bytes); after != holes_.end()) {
    bytes += after->second;
    RemoveHole(after->first, after->second);
  }
  if (auto before = holes_.lower_bound(offset); before != holes_.begin()) {
    const auto [start, size] = *--before;
    if (start + size == offset) {
      RemoveHole(start, size);
      offset = start;
      bytes += size;
    }
  }
  AddHole(offset, bytes);
  if (peak_bytes_ > (2 * used_bytes_) + kSlackBytes) ReleaseHoles();
}

void CodeSpace::ReleaseHoles() {
  peak_bytes_ = used_bytes_;
  const auto page_bytes = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  for (auto hole = holes_by_size_.lower_bound({4 * page_bytes, 0}); hole != holes_by_size_.end();
       ++hole) {
    const std::size_t first = RoundUp(hole->second, page_bytes);
    const std::size_t end = (hole->second + hole->first) / page_bytes * page_bytes;
    madvise(writable_ + first, end - first, MADV_REMOVE);
  }
}

CodeBlock::CodeBlock(CodeSpace& space, std::size_t bytes)
    : space_(&space),
      start_(space.Allocate(RoundUp(bytes, kAlignment))),
      size_(RoundUp(bytes, kAlignment)) {}

CodeBlock& CodeBlock::operator=(CodeBlock&& other) noexcept {
  std::swap(space_, other.space_);
  std::swap(start_, other.start_);
  std::swap(size_, other.size_);
  return *this;
}

CodeBlock::~CodeBlock() {
  if (space_ != nullptr) space_->Free(start_, size_);
}

void CodeBlock::Write(std::size_t offset, const void* bytes, std::size_t count) {
  std::memcpy(space_->writable_ + start_ + offset, bytes, count);
}

}  // namespace tarry::jit
