// What an engine's sessions share: the heap, the space for code, the frozen base, and the other
// built-in libraries once they are loaded.

#ifndef INTERPRETER_DRIVER_FROZEN_BASE_H_
#define INTERPRETER_DRIVER_FROZEN_BASE_H_

#include <array>
#include <atomic>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include "interpreter/driver/library_loader.h"
#include "interpreter/driver/name_index.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/jit/native_machine.h"
#include "interpreter/memory/heap.h"
#include "interpreter/runtime/fiber.h"

namespace tarry::driver {

// The variables of the base that C++ looks up, whatever the program.
inline constexpr auto kRuntimeVariables =
    std::to_array<std::string_view>({"%raise", "%restore-fluids", "%shortcuts", "%travel"});

struct FrozenBase {
  // Defines the primitives, loads the libraries that are written in Scheme, makes machine code for
  // all of them, and freezes the result. `files` outlives it. If there is an image of `variables`,
  // those stand in for the libraries.
  FrozenBase(const memory::HeapOptions& options, std::span<const expander::EmbeddedFile> files,
             std::string_view variables = {}, bool verify_compiler = false,
             bool with_perf_map = false);

  // Gives a session's machine its own top level, unless it has one. Called inside a request.
  void MakeTopLevel(runtime::Context& session);

  // Runs `body` to its end as a request of a machine that is to be frozen. Throws what that throws.
  void RunOnFiber(runtime::Machine& builder, const std::function<void()>& body);

  memory::Heap heap;
  jit::SharedCode shared_code;
  runtime::FiberPool fibers;
  jit::NativeMachine machine;  // Built the frozen base, and never runs again.
  NameIndex name_index{nullptr};
  std::atomic<std::int64_t> session_count = 0;
  LibraryLoader libraries;  // Last, since its threads use all the rest.
};

}  // namespace tarry::driver

#endif  // INTERPRETER_DRIVER_FROZEN_BASE_H_
