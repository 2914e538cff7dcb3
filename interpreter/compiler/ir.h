// The machine-independent form of one routine, specialised to what is known of globals and types.
// It is SSA with block parameters in place of phi functions. The verifier checks all of this:
//
//  1. Each variable is defined once, and holds either a value or a raw double. Each instruction
//     takes and gives the representations that its comment implies (verifier/signatures.cc).
//  2. Each block ends with its only terminator.
//  3. A merge is reached only by jumps, and gets all its live variables as parameters. Any other
//     block but the first has one predecessor, a branch, and no parameters. So no variable lives
//     across a merge, and no edge is critical.
//  4. A variable is used only where its definition dominates the use.
//  5. Every block but the first comes after one of its predecessors.
//  6. A block that is reached by a backward jump starts with kPoll, so every loop can be stopped.
//  7. An exit has all that its kind needs, and a value for each input of each frame it may resume.

#ifndef INTERPRETER_COMPILER_IR_H_
#define INTERPRETER_COMPILER_IR_H_

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "interpreter/compiler/feedback.h"
#include "interpreter/compiler/flow.h"
#include "interpreter/compiler/operand.h"
#include "interpreter/runtime/signature.h"
#include "interpreter/value/type_set.h"

namespace tarry::ir {

// Below, a, b and c are the operands in order. "Exits" means through the instruction's Exit.
enum class Op : std::uint8_t {
  kCheck,   // Exits unless `condition` holds.
  kLoad,    // result = the word at a + offset.
  kLength,  // result = the length in the header at a + offset.
  // In a bytevector, the `offset` of these two is the numbers::PackedType of the element.
  kLoadElement,   // result = element b of a, which is of `type`.
  kStore,         // The word at a + offset = b, through the barrier, which may exit.
  kStoreElement,  // Element b of a, which is of `type`, = c, likewise.
  kAllocate,      // result = an object of the operands' words, with the tag `offset`. May exit.
  kCopyName,      // result = a new string of the symbol a. It follows kCanCopyName.
  kLoadDynamic,   // result = word `offset` of the dynamic state.
  kStoreDynamic,  // Sets it to a, and raises the floor above that.
  kPeekByte,      // result = the next byte of the port a, as a fixnum. It follows kHasByte,
  kSkipByte,      // as does this, which takes that byte.
  kPutByte,       // Puts the fixnum b in the port a. It follows kHasRoom.
  kMark,          // result = the mark of the allocation stack's top.
  kPop,           // Pops to the mark a, unless another operand lies above it.
  kPoll,          // Exits if the control stack is full, or anything needs attention.
  kSlow,          // Always exits, and gets its result that way.
  kAdd,           // These exit if an operand in `unchecked` is no fixnum, or the result is none.
  kSubtract,      //
  kMultiply,      //
  kQuotient,      // These three also exit unless b is positive.
  kRemainder,     //
  kModulo,        //
  kAnd,           //
  kOr,            //
  kXor,           //
  kMinimum,
  kMaximum,
  kShiftRight,     // result = the fixnum a shifted right by `offset` bits.
  kCharToFixnum,   // result = the code point of a.
  kFixnumToChar,   // result = the character with the code point a.
  kFixnumToFloat,  // result = a as a double. With an Exit, it exits if that might round.
  kUnbox,          // result = the double in a. With an Exit, it exits if a is no float.
  kBox,            // result = the double a as a value. Exits if it cannot be self-tagged.
  kFloatAdd,
  kFloatSubtract,
  kFloatMultiply,
  kFloatDivide,
  kFloatNegate,
  kFloatAbsolute,
  kFloatRoot,  // Exits if a is negative.
  // A call's result is in `result`. With `is_tail`, it ends the block instead.
  kCall,           // Calls the procedure that is the last operand on the others.
  kCallPrimitive,  // The same, for a constant primitive.
  kCallKnown,      // Calls `callee`, with the operands as the parameters of its first block.
  // These end a block.
  kReturn,       // Returns a.
  kJump,         // To targets[0], with the operands as its parameters.
  kBranch,       // To targets[0] if `condition` holds, and otherwise to targets[1].
  kUnreachable,  // The instruction before it never goes on.
  // Register allocation adds these.
  kMove,        // result = a.
  kOpenFrame,   // Makes room for the slots.
  kCloseFrame,  // Gives it back.
};

// The conditions of kCheck and kBranch. A branch that compares numbers takes its exit if an operand
// in `unchecked` is no fixnum.
enum class Test : std::uint8_t {
  kSame,         // a and b are the same word.
  kDifferent,    //
  kLess,         // As fixnums, or as characters.
  kLessOrEqual,  //
  kEven,         // The fixnum a is even.
  kBelow,        // The fixnum a is at least 0 and less than b.
  kInBounds,     // The fixnum b is an index of a, which is of `type`.
  kHasType,      // a is in `type`, which is a single type.
  kIsPointer,    // a is an object.
  kIsBoxed,      // a is an object, and not a pair, a vector or a procedure.
  kIsRecord,     // a is a record of the type b.
  kIsValues,     // a stands for b values, where b is a constant.
  kCanCopyName,  // The symbol a has a short ASCII name, and the allocation stack has room for it.
  kHasByte,      // a is a port with the PortMode `offset` and a byte at hand, ASCII if it is text.
  kHasRoom,      // a is such a port with room for the fixnum b, which is such a byte.
  kFloatEqual,
  kFloatLess,
  kFloatLessOrEqual,
};

// Where a deoptimised frame goes on: the start of a block of a flow graph. Its state is the value
// of each of the block's inputs.
struct ResumePoint {
  const flow::Function* function;
  compiler::BlockId block;

  friend bool operator==(ResumePoint, ResumePoint) = default;
};

// A call that was inlined, for backtraces.
struct Caller {
  const flow::Function* function;
  runtime::Position position;
};

// The place in the program that an instruction comes from, for the profiler.
struct Origin {
  Caller place;
  std::uint32_t outer;  // The origin of the call that was inlined to get here, or zero.
};

// A place where generated code hands over to the runtime, or to another procedure. The emitter
// turns it into a return address, and keeps this record to tell the runtime what to do there
// (jit/exits.h).
struct Exit {
  enum class Kind : std::uint8_t {
    kCall,         // A call. It resumes from `frames` if a global that was assumed has changed.
    kFail,         // Calls the primitive `procedure` on `arguments`, and that raises an error.
    kPrimitive,    // Calls it, and goes on with the result.
    kDeoptimize,   // A speculation has failed: resumes from `frames`.
    kUnbound,      // Raises an error about the variable, or Global, arguments[0].
    kNotCallable,  // Raises an error about arguments[0].
    kWrongValues,  // Raises an error because arguments[0] is not arguments[1] values.
    kStore,        // Stores arguments[2] at the offset arguments[1] in arguments[0].
    kBox,          // Gives the boxed arguments[0].
    kReserve,      // Makes room for arguments[0] bytes, after which the instruction starts again.
    kPoll,         // A safepoint.
  };

  // Whether control may come back to the instruction.
  bool Returns() const {
    return kind == Kind::kCall || kind == Kind::kPrimitive || kind >= Kind::kStore;
  }

  Kind kind;
  Value procedure = kFalse;
  std::vector<compiler::Operand> arguments;
  // Outermost first: each inlined call adds one. All but the last wait for a result.
  std::vector<ResumePoint> frames;
  // Those frames' states, end to end. A result that is awaited is Operand().
  std::vector<compiler::Operand> state;
  compiler::Observation* observation = nullptr;  // Where to record `arguments`, which are numbers.
  std::vector<Caller> callers;  // Innermost first, starting with this place itself.
  // Register allocation fills these in. They become the FrameMap.
  bool frame_is_open = false;
  std::uint32_t live_registers = 0;
  std::vector<std::uint32_t> live_slots;
};

struct Instruction {
  bool IsCall() const { return op >= Op::kCall && op <= Op::kCallKnown; }

  Op op;
  Test condition = Test::kSame;
  std::uint8_t unchecked = 0;  // A bit for each operand that may not be a fixnum.
  bool is_tail = false;
  bool stores_pointer = false;  // What is stored may be on the allocation stack.
  bool expects_floats = false;  // A fast path for two floats is worth its size.
  std::uint32_t note = 0;       // An index into Routine::notes.
  std::uint32_t origin = 0;     // An index into Routine::origins.
  std::int32_t offset = 0;
  TypeSet type;
  compiler::Operand result;
  std::vector<compiler::Operand> operands;
  std::array<compiler::BlockId, 2> targets = {compiler::kNoBlock, compiler::kNoBlock};
  const flow::Function* callee = nullptr;
  const runtime::PrimitiveInfo* primitive = nullptr;  // For kCallPrimitive.
  std::unique_ptr<Exit> exit;
};

struct Block {
  std::vector<compiler::Variable> parameters;
  std::vector<Instruction> instructions;
  std::uint32_t note = 0;
  bool is_merge = false;
  bool is_tight_loop = false;  // It starts a loop that makes no call. Set by register allocation.
};

// A comment for a listing.
struct Note {
  runtime::Position position;
  std::string text;
  bool stands_alone = false;  // It is about what follows, and not one instruction.
  std::string callee;         // The name of the function that the instruction calls directly.
};

struct Routine {
  bool is_annotated() const { return !notes.empty(); }
  std::uint32_t Add(Note note) {
    notes.push_back(std::move(note));
    return static_cast<std::uint32_t>(notes.size() - 1);
  }
  std::string NameOf(compiler::Variable variable) const;

  // The first block's parameters arrive as the arguments of a call, and then its closure.
  bool takes_closure = false;
  std::vector<Block> blocks;
  std::vector<bool> is_float;          // By variable.
  std::vector<bool> is_variant;        // By variable: a parameter that its loop changes.
  std::vector<Value> assumed;          // The Globals whose contents it depends on.
  std::vector<Resource*> inlined;      // The owners of the functions that were copied into it.
  std::uint32_t slot_count = 0;        // Set by register allocation.
  std::vector<Origin> origins = {{}};  // The first stands for none.
  // These are empty unless it is made for a listing. The first note stands for none.
  std::vector<Note> notes;
  std::map<compiler::Variable, std::string> names;
};

// Shows `visit` each operand that `instruction` reads, those of its exit too.
template <typename InstructionType, typename Visit>
void ForEachUse(InstructionType& instruction, Visit visit) {
  for (auto& operand : instruction.operands) visit(operand);
  if (instruction.exit == nullptr) return;
  for (auto& operand : instruction.exit->arguments) visit(operand);
  for (auto& operand : instruction.exit->state) visit(operand);
}

enum class Detail : std::uint8_t { kPlain, kWithExits };

// The routine as text, with a line for each instruction.
std::string Print(const Routine& routine, Detail detail = Detail::kPlain);
// One instruction, without its targets.
std::string Print(const Instruction& instruction,
                  const std::function<std::string(compiler::Operand)>& spell);

}  // namespace tarry::ir

#endif  // INTERPRETER_COMPILER_IR_H_
