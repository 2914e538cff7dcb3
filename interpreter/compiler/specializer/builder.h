// Appends IR along one path through a function, and tracks what that path has established.

#ifndef INTERPRETER_COMPILER_SPECIALIZER_BUILDER_H_
#define INTERPRETER_COMPILER_SPECIALIZER_BUILDER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "interpreter/compiler/ir.h"
#include "interpreter/runtime/context.h"

namespace tarry::compiler {

// An abstract value: what is known of one variable of the flow graph on one path, and which IR
// variable or constant holds it there.
struct Fact {
  static Fact Of(Value constant) {
    return {.value = Operand::Of(constant), .type = TypeOf(constant)};
  }

  bool IsConstant() const { return value.IsConstant(); }
  bool Is(TypeSet set) const { return type.Within(set); }
  // Whether the two are held in the same place.
  bool SameAs(const Fact& other) const {
    return value.IsNone() ? unboxed != kNoVariable && unboxed == other.unboxed
                          : value == other.value;
  }
  // The cheapest way to have it.
  Operand Either() const { return unboxed == kNoVariable ? value : Operand::Of(unboxed); }

  Operand value;                   // None if it is held only unboxed, or is an awaited result.
  Variable unboxed = kNoVariable;  // Its raw double, if that is at hand.
  TypeSet type = types::kAny;
  Value record_type = kFalse;                  // If it is known to be a record of that type.
  const flow::Procedure* procedure = nullptr;  // If it is known to be a closure of that.
  bool is_fresh = false;                       // It was allocated in this iteration of the loop.
  bool is_mark = false;
  std::uint32_t epoch = 0;  // For a mark: the path's epoch when it was taken.
};

// The specialiser's state on one path.
struct Path {
  BlockId block = kNoBlock;  // The IR block that it is filling.
  std::vector<Fact> facts;
  bool has_polled = false;  // One poll before the first call is enough.
  // The allocation epoch, which changes whenever the path may have allocated. If a mark has the
  // same one, nothing lies above that mark. No path has epoch zero.
  std::uint32_t epoch = 0;
};

class Builder {
 public:
  explicit Builder(runtime::Context& context) : context_(context), scratch_(context.memory()) {}

  Path& path() { return path_; }
  ir::Routine& routine() { return routine_; }
  // Puts the blocks in the order in which they were begun.
  ir::Routine Finish() &&;
  std::size_t size() const { return size_; }

  // The stack of inlined calls, outermost first, which each new exit keeps for backtraces.
  std::vector<ir::Caller>& callers() { return callers_; }
  std::unique_ptr<ir::Exit> MakeExit(ir::Exit::Kind kind,
                                     std::vector<Operand> arguments = {}) const;

  Variable NewVariable(bool is_float);
  BlockId NewBlock();
  std::uint32_t NewEpoch() { return ++last_epoch_; }
  void NoteAllocation() { path_.epoch = NewEpoch(); }

  // In a listing, what holds `fact` goes by the name of `origin`, unless it has one already. The
  // name gets a prime for each inlined call that it is in.
  void Name(const Fact& fact, const core::Variable* origin);

  void Emit(ir::Instruction instruction);
  Fact Compute(ir::Instruction instruction, TypeSet type = types::kAny);
  Fact ComputeFloat(ir::Instruction instruction);
  // Ends the path's block with `branch`. The path goes on where the condition holds, and the one
  // that is returned goes on where it does not.
  Path Fork(ir::Instruction branch);

  Operand Boxed(const Fact& fact);
  // `fact` is a float, or else `exit` is where to go if it is not.
  Operand Unboxed(const Fact& fact, std::unique_ptr<ir::Exit> exit = nullptr);
  Fact Load(const Fact& object, Tag tag, std::size_t offset, TypeSet type = types::kAny);
  Fact Allocate(Tag tag, TypeSet type, std::vector<Operand> words);
  // With no `exit`, the runtime's own store is the slow path.
  void Store(const Fact& object, Tag tag, std::size_t offset, const Fact& value,
             std::unique_ptr<ir::Exit> exit = nullptr);
  // Exits unless `fact` has `type`, which is a single type, and remembers that it has.
  void CheckType(const Fact& fact, TypeSet type, std::unique_ptr<ir::Exit> exit);
  void Poll();

  // What `path` now knows of the variable that `fact` was about.
  Fact Refresh(const Fact& fact) const;
  static void Refine(Path& path, const Fact& fact, TypeSet type);
  static void RefineRecord(Path& path, const Fact& fact, Value record_type);

 private:
  runtime::Position PositionForListing() const;
  // The index in Routine::origins that stands for the present callers.
  std::uint32_t CurrentOrigin();

  runtime::Context& context_;
  memory::ScopedCharge scratch_;
  ir::Routine routine_;
  std::vector<BlockId> order_;
  Path path_;
  std::vector<ir::Caller> callers_;
  std::vector<std::uint32_t> last_origins_;  // For each of callers_, when it was last asked for.
  std::uint32_t last_epoch_ = 0;
  std::size_t size_ = 0;
  std::size_t uncharged_bytes_ = 0;
};

}  // namespace tarry::compiler

#endif  // INTERPRETER_COMPILER_SPECIALIZER_BUILDER_H_
