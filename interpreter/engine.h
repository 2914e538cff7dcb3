// The Scheme engine: one heap, its markers, and the frozen base that all sessions share.

#ifndef INTERPRETER_ENGINE_H_
#define INTERPRETER_ENGINE_H_

#include <cstddef>
#include <memory>
#include <string_view>
#include <vector>

#include "interpreter/memory/statistics.h"

namespace tarry {

struct EngineOptions {
  std::size_t heap_bytes = 0;  // For all sessions together. Zero means half the machine's memory.
  std::size_t markers = 0;     // Threads that share a large mark. Zero means one for each core.
  bool perf_map = false;       // List compiled procedures in /tmp/perf-PID.map, for Linux's perf.
};

// Thread-safe. It outlives its sessions.
class Engine {
 public:
  explicit Engine(const EngineOptions& options = {});
  // Has only the libraries that a program from Session::Compile holds, for Session::StartCompiled.
  // Throws std::runtime_error if that is damaged.
  Engine(const EngineOptions& options, std::string_view compiled_program);
  ~Engine();

  HeapStatistics statistics() const;
  std::vector<BlockMap> Map() const;  // One for each part of the heap.

 private:
  friend class Session;
  struct Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace tarry

#endif  // INTERPRETER_ENGINE_H_
