// The inside of Emit. emit.cc has blocks, calls, moves and exits; emit_objects.cc has tests,
// allocation, popping and the barrier; emit_ports.cc has ports; and emit_numbers.cc has arithmetic.
//
// An instruction keeps every register that its exit needs until it can no longer exit.

#ifndef INTERPRETER_JIT_X64_EMITTER_H_
#define INTERPRETER_JIT_X64_EMITTER_H_

#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include "interpreter/jit/x64/assembly.h"
#include "interpreter/jit/x64/emit.h"

namespace tarry::jit::x64 {

inline bool FitsImmediate(Word bits) {
  return static_cast<std::int64_t>(bits) == static_cast<std::int32_t>(bits);
}

class Emitter : private Assembly {
 public:
  Emitter(runtime::Context& context, const Stubs& stubs, ir::Routine& routine)
      : context_(context), stubs_(stubs), routine_(routine) {}

  MachineCode Run(CodeSpace& space, Resource& owner, asmjit::Logger* log) &&;

 private:
  using Instruction = ir::Instruction;

  struct ColdPath {
    Label label;
    std::function<void()> write;
    std::uint32_t origin;
    bool frame_is_open;
  };

  static x86::Gp Gp(compiler::Operand operand) { return x86::gpq(operand.number()); }
  static x86::Xmm Xmm(compiler::Operand operand) {
    return x86::xmm(operand.number() - kFirstFloat);
  }
  static bool IsRegister(compiler::Operand operand) {
    return operand.kind() == compiler::Operand::Kind::kRegister;
  }
  // Whether it is a constant that an instruction can hold.
  static bool IsImmediate(compiler::Operand operand);
  static std::int32_t ImmediateOf(compiler::Operand operand) {
    return static_cast<std::int32_t>(operand.bits());
  }

  // Tells the log, if there is one, which note what follows belongs to.
  void Log(std::uint32_t note);
  // Records that origin_ and frame_is_open_ hold from here on.
  void BeginSpan(bool is_jump_target);
  void EmitBlock(compiler::BlockId id);
  void EmitInstruction(Instruction& instruction);
  void EmitMove(compiler::Operand to, compiler::Operand from);
  void EmitCall(Instruction& call);
  void EmitBranch(Instruction& branch);
  void EmitFrameMaps(Resource& owner);
  // The block at which control really goes on, past those that only jump.
  compiler::BlockId Destination(compiler::BlockId block) const;
  void JumpToBlock(compiler::BlockId block);

  void Load(const x86::Gp& to, compiler::Operand from);
  // A register that holds `operand`: its own, or else `scratch`.
  x86::Gp InRegister(compiler::Operand operand, const x86::Gp& scratch);
  // An immediate if it can be, and otherwise as InRegister.
  asmjit::Operand Source(compiler::Operand operand, const x86::Gp& scratch);
  void Store(const x86::Mem& to, compiler::Operand from, const x86::Gp& scratch);
  void Compare(compiler::Operand left, compiler::Operand right);
  // A word of read-only data.
  x86::Mem Literal(Word bits);

  // An out-of-line path: `write` is called after the routine's blocks have been written. Returns
  // the label of what it writes.
  Label Cold(std::function<void()> write);
  // Follows a call with the no-op that leads from its return address to its frame map and its exit.
  void EmitReturnSite(Instruction& instruction);
  void CallExit(Instruction& instruction);
  // A cold path through the exit, which puts any result in its place and goes to `next`.
  Label ExitTo(Instruction& instruction, const Label& next);
  // The same, for an exit that does not come back.
  Label ExitFor(Instruction& instruction) { return ExitTo(instruction, Label()); }

  // Afterwards the instruction's condition holds if the flag that is returned does, unless control
  // has gone to `yes` or `no` already.
  CondCode EmitTest(const Instruction& instruction, const Label& yes, const Label& no);
  CondCode TestType(compiler::Operand operand, TypeSet type, const Label& yes, const Label& no);
  void TestTag(const x86::Gp& value, Tag tag, Word mask = kTagMask);
  CondCode TestObject(const x86::Gp& value, Type type, const Label& no);
  x86::Mem Element(const Instruction& instruction);
  void EmitLoadElement(const Instruction& instruction);
  void EmitStore(Instruction& instruction);
  void EmitStoreDynamic(const Instruction& instruction);
  void EmitAllocate(Instruction& instruction);
  CondCode TestName(const Instruction& instruction, const Label& no);
  void EmitCopyName(const Instruction& instruction);
  void EmitPop(const Instruction& instruction);

  // Leaves it in rax.
  void LoadResource(const x86::Gp& foreign);
  CondCode TestPort(const Instruction& instruction, const Label& no);
  void EmitPortOperation(const Instruction& instruction);

  // Goes to `slow` unless the operands in `unchecked` are fixnums.
  void RequireFixnums(const Instruction& instruction, const Label& slow);
  // Tries the stub for floats, if that is worth it, and goes to `done` with its answer in rax.
  void TryFloatArithmetic(const Instruction& instruction, const Label& done);
  Label SlowArithmetic(Instruction& instruction, const Label& next);
  void EmitFixnumOperation(Instruction& instruction);
  void EmitSum(Instruction& instruction, const Label& slow);
  void EmitProduct(const Instruction& instruction, const Label& slow);
  void EmitDivision(const Instruction& instruction, const Label& slow);
  void DivideByConstant(const x86::Gp& dividend, std::int64_t divisor);
  void EmitFloatOperation(Instruction& instruction);
  void EmitUnbox(Instruction& instruction);
  void EmitToFloat(Instruction& instruction);
  asmjit::Operand FloatSource(compiler::Operand operand);
  CondCode CompareFloats(const Instruction& instruction, const Label& no);

  runtime::Context& context_;
  const Stubs& stubs_;
  ir::Routine& routine_;
  MachineCode code_;
  std::vector<Label> blocks_;
  std::map<compiler::BlockId, Label> past_poll_;  // By loop header: just after its poll.
  // The block that will be written after the current one.
  compiler::BlockId next_block_ = compiler::kNoBlock;
  std::vector<ColdPath> cold_;
  std::uint32_t origin_ = 0;
  bool frame_is_open_ = false;
  std::vector<bool> starts_with_frame_;  // By block, once a jump to it has been written.
  std::map<Word, Label> literals_;
  std::uint32_t note_ = 0;
};

}  // namespace tarry::jit::x64

#endif  // INTERPRETER_JIT_X64_EMITTER_H_
