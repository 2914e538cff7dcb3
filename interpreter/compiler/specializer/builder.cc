#include "interpreter/compiler/specializer/builder.h"

#include <bit>
#include <ranges>

namespace tarry::compiler {
namespace {

constexpr std::size_t kChargeStep = std::size_t{64} << 10;

std::int32_t Displacement(Tag tag, std::size_t offset) {
  return static_cast<std::int32_t>(offset) - static_cast<std::int32_t>(tag);
}

}  // namespace

ir::Routine Builder::Finish() && {
  std::vector<BlockId> renamed(routine_.blocks.size());
  std::vector<ir::Block> ordered;
  ordered.reserve(order_.size());
  for (const BlockId block : order_) {
    renamed[block] = static_cast<BlockId>(ordered.size());
    ordered.push_back(std::move(routine_.blocks[block]));
  }
  for (ir::Block& block : ordered) {
    for (BlockId& target : block.instructions.back().targets) {
      if (target != kNoBlock) target = renamed[target];
    }
  }
  routine_.blocks = std::move(ordered);
  return std::move(routine_);
}

std::unique_ptr<ir::Exit> Builder::MakeExit(ir::Exit::Kind kind,
                                            std::vector<Operand> arguments) const {
  return std::make_unique<ir::Exit>(ir::Exit{.kind = kind,
                                             .arguments = std::move(arguments),
                                             .callers = {callers_.rbegin(), callers_.rend()}});
}

Variable Builder::NewVariable(bool is_float) {
  routine_.is_float.push_back(is_float);
  routine_.is_variant.push_back(false);
  return static_cast<Variable>(routine_.is_float.size() - 1);
}

BlockId Builder::NewBlock() {
  routine_.blocks.emplace_back();
  return static_cast<BlockId>(routine_.blocks.size() - 1);
}

void Builder::Name(const Fact& fact, const core::Variable* origin) {
  if (!routine_.is_annotated() || origin == nullptr) return;
  const std::string name = origin->name + std::string(callers_.size() - 1, '\'');
  if (fact.value.IsVariable()) routine_.names.try_emplace(fact.value.variable(), name);
  if (fact.unboxed != kNoVariable) routine_.names.try_emplace(fact.unboxed, name);
}

// A standard procedure that was inlined is shown as the user's call of it.
runtime::Position Builder::PositionForListing() const {
  for (const ir::Caller& caller : std::views::reverse(callers_)) {
    if (caller.position.source != nullptr && !caller.position.source->builtin)
      return caller.position;
  }
  return callers_.empty() ? runtime::Position() : callers_.front().position;
}

std::uint32_t Builder::CurrentOrigin() {
  last_origins_.resize(callers_.size());
  std::uint32_t outer = 0;
  for (std::size_t i = 0; i < callers_.size(); ++i) {
    const ir::Origin& last = routine_.origins[last_origins_[i]];
    const auto& [function, position] = callers_[i];
    if (last.outer != outer || last.place.function != function ||
        last.place.position.offset != position.offset ||
        last.place.position.source != position.source) {
      last_origins_[i] = static_cast<std::uint32_t>(routine_.origins.size());
      routine_.origins.push_back({callers_[i], outer});
    }
    outer = last_origins_[i];
  }
  return outer;
}

void Builder::Emit(ir::Instruction instruction) {
  instruction.origin = CurrentOrigin();
  if (routine_.is_annotated()) instruction.note = routine_.Add({PositionForListing()});
  ++size_;
  uncharged_bytes_ += sizeof instruction + (instruction.exit == nullptr ? 0 : sizeof(ir::Exit));
  ir::ForEachUse(instruction, [this](Operand operand) { uncharged_bytes_ += sizeof operand; });
  if (uncharged_bytes_ > kChargeStep) {
    scratch_.Add(std::exchange(uncharged_bytes_, 0));
    context_.Poll();
  }
  std::vector<ir::Instruction>& instructions = routine_.blocks[path_.block].instructions;
  if (instructions.empty()) order_.push_back(path_.block);
  instructions.push_back(std::move(instruction));
}

Fact Builder::Compute(ir::Instruction instruction, TypeSet type) {
  const Operand result = instruction.result = Operand::Of(NewVariable(false));
  Emit(std::move(instruction));
  return {.value = result, .type = type};
}

Fact Builder::ComputeFloat(ir::Instruction instruction) {
  const Variable result = NewVariable(true);
  instruction.result = Operand::Of(result);
  Emit(std::move(instruction));
  return {.unboxed = result, .type = types::kFloat};
}

Path Builder::Fork(ir::Instruction branch) {
  const std::array<BlockId, 2> targets = branch.targets = {NewBlock(), NewBlock()};
  branch.op = ir::Op::kBranch;
  Emit(std::move(branch));
  Path otherwise = path_;
  path_.block = targets[0];
  otherwise.block = targets[1];
  return otherwise;
}

Operand Builder::Boxed(const Fact& fact) {
  if (!fact.value.IsNone()) return fact.value;
  const Operand raw = Operand::Of(fact.unboxed);
  return Compute(
             {.op = ir::Op::kBox, .operands = {raw}, .exit = MakeExit(ir::Exit::Kind::kBox, {raw})})
      .value;
}

Operand Builder::Unboxed(const Fact& fact, std::unique_ptr<ir::Exit> exit) {
  if (fact.IsConstant()) return Operand::Raw(std::bit_cast<Word>(FloatOf(fact.value.constant())));
  const Fact known = Refresh(fact);
  if (known.unboxed != kNoVariable) return Operand::Of(known.unboxed);
  if (known.Is(types::kFloat)) exit = nullptr;
  const Variable raw =
      ComputeFloat({.op = ir::Op::kUnbox, .operands = {fact.value}, .exit = std::move(exit)})
          .unboxed;
  for (Fact& other : path_.facts) {
    if (!other.SameAs(fact)) continue;
    other.unboxed = raw;
    other.type = types::kFloat;
  }
  return Operand::Of(raw);
}

Fact Builder::Load(const Fact& object, Tag tag, std::size_t offset, TypeSet type) {
  return Compute(
      {.op = ir::Op::kLoad, .offset = Displacement(tag, offset), .operands = {object.value}}, type);
}

Fact Builder::Allocate(Tag tag, TypeSet type, std::vector<Operand> words) {
  const Operand bytes = Operand::Of(
      Value::Fixnum(static_cast<std::int64_t>(RoundToGranule(words.size() * kWordBytes))));
  Fact object = Compute({.op = ir::Op::kAllocate,
                         .offset = static_cast<std::int32_t>(tag),
                         .operands = std::move(words),
                         .exit = MakeExit(ir::Exit::Kind::kReserve, {bytes})},
                        type);
  object.is_fresh = true;
  NoteAllocation();
  return object;
}

void Builder::Store(const Fact& object, Tag tag, std::size_t offset, const Fact& value,
                    std::unique_ptr<ir::Exit> exit) {
  const Operand boxed = Boxed(value);
  if (exit == nullptr) {
    const Operand where = Operand::Of(Value::Fixnum(static_cast<std::int64_t>(offset)));
    exit = MakeExit(ir::Exit::Kind::kStore, {object.value, where, boxed});
  }
  Emit({.op = ir::Op::kStore,
        .stores_pointer = !value.IsConstant() && !value.Is(types::kImmediate | types::kSymbol),
        .offset = Displacement(tag, offset),
        .operands = {object.value, boxed},
        .exit = std::move(exit)});
}

void Builder::CheckType(const Fact& fact, TypeSet type, std::unique_ptr<ir::Exit> exit) {
  if (Refresh(fact).Is(type)) return;
  Emit({.op = ir::Op::kCheck,
        .condition = ir::Test::kHasType,
        .type = type,
        .operands = {Boxed(fact)},
        .exit = std::move(exit)});
  Refine(path_, fact, type);
}

void Builder::Poll() {
  if (std::exchange(path_.has_polled, true)) return;
  Emit({.op = ir::Op::kPoll, .exit = MakeExit(ir::Exit::Kind::kPoll)});
}

Fact Builder::Refresh(const Fact& fact) const {
  if (fact.IsConstant()) return fact;
  for (const Fact& other : std::views::reverse(path_.facts)) {
    if (other.SameAs(fact)) return other;
  }
  return fact;
}

void Builder::Refine(Path& path, const Fact& fact, TypeSet type) {
  if (fact.IsConstant()) return;
  for (Fact& other : path.facts) {
    // An empty set would be within every other. The path is dead then, and may keep what it knew.
    if (other.SameAs(fact) && other.type.Meets(type)) other.type = other.type & type;
  }
}

void Builder::RefineRecord(Path& path, const Fact& fact, Value record_type) {
  Refine(path, fact, types::kRecord);
  for (Fact& other : path.facts) {
    if (other.SameAs(fact) && other.Is(types::kRecord)) other.record_type = record_type;
  }
}

}  // namespace tarry::compiler
