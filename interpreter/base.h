// What an engine's sessions share: the heap, the space for code, and the frozen base.

#ifndef INTERPRETER_BASE_H_
#define INTERPRETER_BASE_H_

#include "interpreter/codegen/compiler.h"
#include "interpreter/glossary.h"
#include "interpreter/memory/heap.h"
#include "interpreter/runtime/fiber.h"

namespace tarry {

struct Base {
  // Defines the primitives, loads the libraries that are written in Scheme, makes machine code for
  // all of them, and freezes the result.
  explicit Base(const HeapOptions& options);

  // Gives a session's machine its own top level, unless it has one. Called inside a request.
  void MakeTopLevel(Context& session);

  Heap heap;
  codegen::Platform platform;
  FiberPool fibers;
  codegen::NativeMachine machine;  // Built the frozen base, and never runs again.
  Glossary glossary{nullptr};
};

}  // namespace tarry

#endif  // INTERPRETER_BASE_H_
