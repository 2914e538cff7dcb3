// All that the JIT needs of a machine. One folder below this one implements it for each machine
// (x64/backend.cc), and the build links exactly one of them, so no call here is virtual.
//
// The runtime relies on three more things, which every back end must keep:
//
//  1. At an exit, MachineState::sp points at the return address, and slot n is the word sp[1 + n].
//  2. The distance from a return address to its FrameMap stands FrameMap::kLinkOffset bytes after
//     it, and the word before a closure's code points to its ProcedureInfo (value/code_info.h).
//  3. Allocation, pops and the write barrier do what memory/stack_state.h says.

#ifndef INTERPRETER_JIT_BACKEND_H_
#define INTERPRETER_JIT_BACKEND_H_

#include <atomic>
#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "interpreter/compiler/flow.h"
#include "interpreter/compiler/ir.h"
#include "interpreter/compiler/target.h"
#include "interpreter/jit/machine_code.h"
#include "interpreter/runtime/context.h"
#include "interpreter/runtime/machine_state.h"
#include "interpreter/runtime/signature.h"

namespace tarry::jit {

// The C++ functions that generated code calls. The stub that calls one has saved the stack pointer
// and the top of the allocation stack in the state. Each returns a value for the generated code, or
// kTransfer, which makes the stub load the call that the state describes and jump to state.target.
struct Handlers {
  using Handler = Word (*)(runtime::MachineState* state, Word extra) noexcept;

  // These find the closure, the arguments and their count in the state.
  Handler primitive;  // `extra` is its PrimitiveInfo.
  Handler wrong_count;
  Handler compile;    // `extra` is the flow::Function. The count is not set.
  Handler rest_list;  // `extra` is the count of required arguments, and state.target is set.
  // These find the result of a return in the first argument.
  Handler underflow;
  Handler watermark;
  // These find every register in the state, and the registers are restored from there.
  Handler exit;
  Handler pop;  // `extra` is a mark less the bias. Nothing may move.
};

// An engine's code space, and the stubs that its sessions share. Thread-safe.
class Backend {
 public:
  // Throws std::system_error if it cannot map the code space.
  explicit Backend(const Handlers& handlers,
                   CodeSpace::Backing backing = CodeSpace::Backing::kFile);
  ~Backend();

  static const compiler::Target& target();
  const runtime::Trampolines& trampolines() const;
  const CodeBlock& stubs() const;

  // Where a signal has stopped a thread, from the third argument of its handler.
  struct Interruption {
    Word pc;
    const Word* sp;
  };
  static Interruption InterruptionOf(const void* signal_context);

  // Making code. Each of these throws MemoryExhausted if the code space is full.

  // Assembles a routine whose registers are allocated, and takes the exits out of it. Its frame
  // maps name `owner`.
  MachineCode Emit(runtime::Context& context, ir::Routine& routine, Resource& owner);
  // The same for an annotated routine, but it gives the text and discards the code.
  std::vector<AssemblyLine> List(runtime::Context& context, ir::Routine& routine, Resource& owner);
  // Also sets the code of the unit's procedures and static closures. Each function starts out
  // linked to its stub.
  Entries EmitEntries(flow::Unit& unit);
  PrimitiveEntries EmitEntries(const std::deque<runtime::PrimitiveInfo>& primitives);
  // For shared_function.h. Each of these jumps to the address that its word holds at the time,
  // which other threads may change.
  EntryPoints EmitIndirectJumps(std::span<const std::atomic<runtime::CodeAddress>* const> words);
  // Jumps to MachineState::private_entries[number], or to `otherwise` if that is missing or null.
  CodeBlock EmitPrivateDispatch(std::uint32_t number, runtime::CodeAddress otherwise);

  // Patching code. No thread is running the code meanwhile, and the change takes effect at once.

  // Makes the call or jump `link` lead to `target`.
  static void Link(CodeBlock& block, std::uint32_t link, runtime::CodeAddress target);
  // Writes the constant's present address into the code.
  static void PatchConstant(CodeBlock& block, const MachineCode::Constant& constant);
  // Makes a return to `site` go to Trampolines::deoptimize, which takes the site's exit.
  static void PatchReturn(CodeBlock& block, const MachineCode::Site& site);
  // Sends the calls of the primitive `closure` that have `count` arguments straight to `target`.
  static void PatchShortcut(PrimitiveEntries& entries, Value closure, std::uint8_t count,
                            runtime::CodeAddress target);

 private:
  struct Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace tarry::jit

#endif  // INTERPRETER_JIT_BACKEND_H_
