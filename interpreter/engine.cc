#include "interpreter/engine.h"

#include "interpreter/engine_parts.h"

namespace tarry {

Engine::Engine(const EngineOptions& options)
    : parts_(std::make_unique<Parts>(
          HeapOptions{.limit_bytes = options.heap_bytes, .markers = options.markers})) {}

Engine::~Engine() = default;

HeapStatistics Engine::statistics() const { return parts_->heap.statistics(); }

std::vector<BlockMap> Engine::Map() const { return parts_->heap.Map(); }

}  // namespace tarry
