// What an engine holds for its sessions.

#ifndef INTERPRETER_ENGINE_PARTS_H_
#define INTERPRETER_ENGINE_PARTS_H_

#include "interpreter/codegen/compiler.h"
#include "interpreter/engine.h"
#include "interpreter/glossary.h"
#include "interpreter/memory/heap.h"
#include "interpreter/runtime/fiber.h"

namespace tarry {

struct Engine::Parts {
  explicit Parts(const EngineOptions& options);

  Heap heap;
  codegen::Platform platform;
  FiberPool fibers;
  codegen::NativeMachine base;  // Built the frozen base, and never runs again.
  Glossary glossary{nullptr};
};

}  // namespace tarry

#endif  // INTERPRETER_ENGINE_PARTS_H_
