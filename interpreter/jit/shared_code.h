// The part of the JIT that all of an engine's sessions share.

#ifndef INTERPRETER_JIT_SHARED_CODE_H_
#define INTERPRETER_JIT_SHARED_CODE_H_

#include <atomic>
#include <cstdint>
#include <optional>

#include "interpreter/jit/backend.h"
#include "interpreter/jit/code_index.h"
#include "interpreter/jit/handlers.h"
#include "interpreter/jit/perf_map.h"
#include "interpreter/runtime/machine.h"
#include "interpreter/runtime/signature.h"

namespace tarry::jit {

// Once the base is frozen, only the back end's space, the index and the count change.
struct SharedCode {
  explicit SharedCode(bool with_perf_map = false)
      : backend(MakeHandlers(),
                with_perf_map ? CodeSpace::Backing::kAnonymous : CodeSpace::Backing::kFile) {
    if (with_perf_map) perf_map.emplace().Add(backend.stubs(), "(stubs)");
  }

  Backend backend;
  CodeIndex frozen_code;  // Of the base and the shared libraries.
  std::optional<PerfMap> perf_map;
  runtime::BuiltinTable builtins;
  runtime::Hooks hooks;
  std::atomic<std::uint32_t> private_function_count = 0;  // See shared_function.h.
};

}  // namespace tarry::jit

#endif  // INTERPRETER_JIT_SHARED_CODE_H_
