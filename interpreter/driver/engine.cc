#include "interpreter/engine.h"

#include "interpreter/driver/engine_parts.h"

namespace tarry {
namespace {

memory::HeapOptions ForHeap(const EngineOptions& options) {
  return {.limit_bytes = options.heap_bytes, .markers = options.markers};
}

CarriedProgram Unpack(std::string_view compiled_program) {
  CarriedProgram carried{image::Program::Decode(compiled_program)};
  for (const auto& [path, text] : carried.program.files) carried.files.push_back({path, text});
  return carried;
}

}  // namespace

Engine::Parts::Parts(const EngineOptions& options,
                     std::span<const expander::EmbeddedFile> libraries)
    : driver::FrozenBase(ForHeap(options), libraries, {}, false, options.perf_map) {}

Engine::Parts::Parts(const EngineOptions& options, std::string_view compiled_program)
    : CarriedProgram(Unpack(compiled_program)),
      driver::FrozenBase(ForHeap(options), files, program.base, false, options.perf_map) {}

Engine::Engine(const EngineOptions& options, std::string_view compiled_program)
    : parts_(std::make_unique<Parts>(options, compiled_program)) {}

Engine::~Engine() = default;

HeapStatistics Engine::statistics() const { return parts_->heap.statistics(); }

std::vector<BlockMap> Engine::Map() const { return parts_->heap.Map(); }

}  // namespace tarry
