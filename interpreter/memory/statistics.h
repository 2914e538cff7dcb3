// What the memory system counts.

#ifndef INTERPRETER_MEMORY_STATISTICS_H_
#define INTERPRETER_MEMORY_STATISTICS_H_

#include <cstdint>
#include <vector>

namespace tarry {

struct BlockMap;  // In block_map.h.

// One session's figures, since it was made.
struct MemoryStatistics {
  std::uint64_t allocated_bytes = 0;
  std::uint64_t popped_bytes = 0;
  std::uint64_t evicted_bytes = 0;   // Put in the heap, by any route.
  std::uint64_t live_bytes = 0;      // Found by the last mark, plus all put in the heap since.
  std::uint64_t max_live_bytes = 0;  // The most that live_bytes has been.
  std::uint64_t charged_bytes = 0;   // What counts against the quota now.
  std::uint64_t evictions = 0;
  std::uint64_t collections = 0;
  std::uint64_t parallel_marks = 0;
  std::uint64_t concurrent_marks = 0;  // Those of the parallel marks that ran beside the program.
  std::uint64_t compactions = 0;
  std::uint64_t lazily_swept_blocks = 0;
  double gc_seconds = 0;  // Evicting and collecting.
  double max_pause_seconds = 0;
  // The allocation stack now or, between requests, as the last one left it.
  std::uint64_t stack_bytes = 0;
  std::uint64_t stack_used_bytes = 0;
  std::uint64_t stack_floor_bytes = 0;  // The part of that which no pop may free.
};

// How many pauses were this long, to within an eighth.
struct PauseCount {
  double up_to_seconds = 0;
  std::uint64_t count = 0;
};

// The figures of the heap that all sessions share. Counts include sessions that have closed.
struct HeapStatistics {
  std::uint64_t limit_bytes = 0;
  std::uint64_t used_bytes = 0;
  std::uint64_t evictions = 0;
  std::uint64_t collections = 0;
  std::uint64_t parallel_marks = 0;
  std::uint64_t lazily_swept_blocks = 0;
  double lock_wait_seconds = 0;
  double lock_held_seconds = 0;
  std::uint64_t lock_uses = 0;
  std::uint64_t lock_waits = 0;  // The uses that found it taken.
  std::uint64_t markers = 0;
  // Of the parallel marks that stopped their program: by the clock, and on all their threads.
  double parallel_mark_seconds = 0;
  double parallel_mark_cpu_seconds = 0;
  double pause_seconds = 0;        // Each pause stops one session, to evict or to collect.
  std::vector<PauseCount> pauses;  // Shortest first.
};

}  // namespace tarry

#endif  // INTERPRETER_MEMORY_STATISTICS_H_
