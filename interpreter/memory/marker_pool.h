// The threads that help with large marks, for any session. They start when first needed, and sleep
// unless some mark has work on offer. Thread-safe.

#ifndef INTERPRETER_MEMORY_MARKER_POOL_H_
#define INTERPRETER_MEMORY_MARKER_POOL_H_

#include <condition_variable>
#include <cstddef>
#include <list>
#include <mutex>
#include <thread>
#include <vector>

#include "interpreter/memory/marker.h"
#include "interpreter/memory/marking.h"

namespace tarry {

class MarkerPool {
 public:
  explicit MarkerPool(std::size_t threads) : thread_count_(threads) {}
  MarkerPool(const MarkerPool&) = delete;
  MarkerPool& operator=(const MarkerPool&) = delete;
  ~MarkerPool();

  // Lets the threads steal from `marking`, until Finish.
  void Open(Marking& marking);
  // Says that work has been put on offer.
  void Announce();
  // Works with `marker` until none is left. No thread of the pool touches `marking` afterwards.
  void Finish(Marking& marking, Marker& marker);

 private:
  struct Job {
    Marking* marking;
    std::size_t helpers;
  };

  void Help();

  std::size_t thread_count_;
  std::mutex mutex_;  // Guards all that follows.
  std::condition_variable changed_;
  std::list<Job> jobs_;
  std::vector<std::thread> threads_;
  bool closing_ = false;
};

}  // namespace tarry

#endif  // INTERPRETER_MEMORY_MARKER_POOL_H_
