// What a back end produces. Positions are offsets into a CodeBlock, so that the rest of the JIT can
// ask the back end to patch them without knowing any instruction.

#ifndef INTERPRETER_JIT_MACHINE_CODE_H_
#define INTERPRETER_JIT_MACHINE_CODE_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "interpreter/compiler/flow.h"
#include "interpreter/compiler/ir.h"
#include "interpreter/jit/code_space.h"

namespace tarry::jit {

// One routine. Its code starts at the beginning of the block, and its frame maps follow it.
struct MachineCode {
  // A return address: that of a call, or of a call of the runtime through an exit.
  struct Site {
    std::unique_ptr<ir::Exit> exit;
    std::uint32_t return_offset;
  };
  // An object whose address is written in the code, and must be patched when the object moves.
  struct Constant {
    Value value;
    std::uint32_t offset;
  };
  // A direct call that has yet to be linked to its callee.
  struct Call {
    const flow::Function* callee;
    std::uint32_t link;  // For Backend::Link.
  };
  // A run of instructions, up to the next span. With these, a profiler can name any address and
  // find the frame's caller.
  struct Span {
    std::uint32_t offset;
    std::uint32_t origin : 30;  // An index into `origins`.
    bool frame_is_open : 1;
    bool is_jump_target : 1;
  };

  CodeBlock block;
  std::vector<Site> sites;  // By FrameMap::site.
  std::vector<Constant> constants;
  std::vector<Call> calls;
  std::vector<Span> spans;  // In order. The first is a jump target, at offset zero.
  std::vector<ir::Origin> origins;
  std::uint32_t slot_count = 0;  // Of an open frame.
};

// The entry points of one unit. Each procedure has the code that its closures point to, which
// checks the count of arguments, makes any rest list and jumps to a clause. Each function has a
// stub that stands in for it until it is compiled.
struct Entries {
  static constexpr std::uint32_t kNone = 0;

  struct OfFunction {
    std::uint32_t stub = 0;      // Has the function compiled, and then goes on in it.
    std::uint32_t link = kNone;  // The jump to it from its procedure's entry, for Backend::Link.
  };

  CodeBlock block;
  std::vector<OfFunction> functions;  // By flow::Function::index.
};

// Several pieces of code in one block.
struct EntryPoints {
  runtime::CodeAddress CodeOf(std::size_t index) const { return block.At(starts[index]); }

  CodeBlock block;
  std::vector<std::uint32_t> starts;
};

// The code that the closures of the primitives point to.
using PrimitiveEntries = EntryPoints;

// One line of a routine's assembly.
struct AssemblyLine {
  enum class Kind : std::uint8_t { kNote, kLabel, kInstruction };

  Kind kind;
  std::string text;
  std::uint32_t note = 0;  // For kNote: the lines that follow belong to this ir::Note.
};

}  // namespace tarry::jit

#endif  // INTERPRETER_JIT_MACHINE_CODE_H_
