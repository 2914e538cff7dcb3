// Machine code as the collector and the linker see it.
//
//  1. A function has at most one current Code. Every direct call of it, and its procedure's entry,
//     leads there, or else to the stub that compiles it.
//  2. Code that is no longer current lives for as long as a frame will return to it. It is still
//     correct, or else its return addresses have been patched to deoptimise (dependencies.h).
//  3. Every function of the frozen base has its Code for good, so nothing there is linked again.
//     Nor is anything in a shared library, whose calls go through a SharedFunction.

#ifndef INTERPRETER_JIT_CODE_H_
#define INTERPRETER_JIT_CODE_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "interpreter/compiler/feedback.h"
#include "interpreter/compiler/flow.h"
#include "interpreter/jit/machine_code.h"
#include "interpreter/memory/memory.h"
#include "interpreter/value/resource.h"

namespace tarry::jit {

class SharedFunction;

// The machine code of one routine: a whole function, or the rest of one after a deoptimisation.
struct Code : Resource {
  Code(memory::Memory& memory, const flow::Function& outermost)
      : function(outermost), charge(memory) {}

  // The code that made the frame which `map` describes.
  static Code& Of(const FrameMap& map) { return static_cast<Code&>(*map.owner); }

  runtime::CodeAddress entry() const { return machine.block.At(0); }
  void Trace(Tracer& tracer) override;

  const flow::Function& function;
  std::vector<ir::ResumePoint> resumes;  // Empty if it starts at the function's entry.
  MachineCode machine;
  std::vector<Value> assumed;    // The Globals that it depends on.
  std::vector<Resource*> units;  // Keeps alive the units whose functions it inlines or calls.
  bool is_current = true;
  memory::ScopedCharge charge;
};

// What the JIT keeps for one function.
struct FunctionState {
  // A direct call of the function, which must be linked again whenever its code changes.
  struct Caller {
    Code* code;          // Weak.
    std::uint32_t link;  // For Backend::Link.
  };

  // Marks all its code as no longer current, and forgets that for deoptimisation.
  void OutdateCode();
  void Trace(Tracer& tracer) const;

  SharedFunction* shared = nullptr;  // If it is in a shared library. The rest is then unused.
  compiler::Feedback feedback;
  Code* code = nullptr;            // Null until it is called, and after its code is discarded.
  std::vector<Code*> resume_code;  // One for each place at which it has been deoptimised.
  std::vector<Caller> callers;
  const flow::Function* substitute = nullptr;  // Runs in its place while it is debugged.
};

// One top-level form: its flow graphs, and the code that has been made from them.
struct Unit : Resource {
  explicit Unit(memory::Memory& memory) : charge(memory) { flow.owner = this; }

  static Unit& Of(const flow::Function& function) {
    return static_cast<Unit&>(*function.procedure->owner);
  }

  // Where a direct call of `function` goes at present.
  runtime::CodeAddress EntryOf(const flow::Function& function) const;
  // Makes `code`, which may be null, the function's current one.
  void Install(const flow::Function& function, Code* code);
  // Makes the next call compile the function again. Frames that are running the old code go on.
  void DiscardCode(const flow::Function& function);

  void Trace(Tracer& tracer) override;
  void ForgetDead() override;

  flow::Unit flow;
  Entries entries;
  std::vector<FunctionState> functions;  // By flow::Function::index.
  std::vector<std::shared_ptr<memory::ScopedCharge>> source_charges;
  memory::ScopedCharge charge;
  bool is_substitute = false;  // A debugger made it, and it is not optimised.
};

inline FunctionState& StateOf(const flow::Function& function) {
  return Unit::Of(function).functions[function.index];
}

}  // namespace tarry::jit

#endif  // INTERPRETER_JIT_CODE_H_
