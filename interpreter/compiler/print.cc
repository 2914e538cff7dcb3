#include <array>
#include <string>
#include <string_view>

#include "interpreter/compiler/ir.h"

namespace tarry::ir {
namespace {

constexpr auto kOpNames = std::to_array<std::string_view>({"check",
                                                           "load",
                                                           "length",
                                                           "load-element",
                                                           "store",
                                                           "store-element",
                                                           "allocate",
                                                           "load-dynamic",
                                                           "store-dynamic",
                                                           "mark",
                                                           "pop",
                                                           "poll",
                                                           "slow",
                                                           "add",
                                                           "subtract",
                                                           "multiply",
                                                           "quotient",
                                                           "remainder",
                                                           "modulo",
                                                           "and",
                                                           "or",
                                                           "xor",
                                                           "minimum",
                                                           "maximum",
                                                           "shift-right",
                                                           "char->fixnum",
                                                           "fixnum->char",
                                                           "fixnum->float",
                                                           "unbox",
                                                           "box",
                                                           "float-add",
                                                           "float-subtract",
                                                           "float-multiply",
                                                           "float-divide",
                                                           "float-negate",
                                                           "float-absolute",
                                                           "float-root",
                                                           "call",
                                                           "call-primitive",
                                                           "call-known",
                                                           "return",
                                                           "jump",
                                                           "branch",
                                                           "unreachable",
                                                           "move",
                                                           "open-frame",
                                                           "close-frame"});
static_assert(kOpNames.size() == static_cast<std::size_t>(Op::kCloseFrame) + 1);

constexpr auto kConditionNames = std::to_array<std::string_view>(
    {"same", "different", "less", "less-or-equal", "even", "below", "in-bounds", "has-type",
     "is-pointer", "is-boxed", "is-record", "is-values", "float-equal", "float-less",
     "float-less-or-equal"});
static_assert(kConditionNames.size() == static_cast<std::size_t>(Test::kFloatLessOrEqual) + 1);

std::string Print(Operand operand) {
  constexpr auto kPrefixes =
      std::to_array<std::string_view>({"_", "v", "", "", "r", "f", "s", "fs", "a"});
  if (operand.kind() == Operand::Kind::kRaw) return "raw";
  if (!operand.IsConstant()) {
    return std::string(kPrefixes[static_cast<std::size_t>(operand.kind())]) +
           (operand.IsNone() ? "" : std::to_string(operand.number()));
  }
  const Value value = operand.constant();
  if (value.IsFixnum()) return std::to_string(value.fixnum());
  if (value.IsBoolean()) return value.IsTrue() ? "#t" : "#f";
  if (value.IsProcedure()) return std::string(InfoOf(As<Closure>(value)).name);
  return value == kNull ? "()" : "constant";
}

std::string Print(const Instruction& instruction) {
  std::string line = instruction.result.IsNone() ? "  " : "  " + Print(instruction.result) + " = ";
  if (instruction.is_tail) line += "tail-";
  line += kOpNames[static_cast<std::size_t>(instruction.op)];
  if (instruction.op == Op::kCheck || instruction.op == Op::kBranch) {
    line.append(" ").append(kConditionNames[static_cast<std::size_t>(instruction.condition)]);
  }
  if (instruction.callee != nullptr) line.append(" ").append(instruction.callee->procedure->name);
  for (const Operand operand : instruction.operands) line += " " + Print(operand);
  for (const BlockId target : instruction.targets) {
    if (target != kNoBlock) line += " -> b" + std::to_string(target);
  }
  return line + "\n";
}

}  // namespace

std::string Print(const Routine& routine) {
  std::string text;
  for (std::size_t i = 0; i < routine.blocks.size(); ++i) {
    text += "b" + std::to_string(i);
    for (const Variable parameter : routine.blocks[i].parameters) {
      text += " " + Print(Operand::Of(parameter));
    }
    text += ":\n";
    for (const Instruction& instruction : routine.blocks[i].instructions)
      text += Print(instruction);
  }
  return text;
}

}  // namespace tarry::ir
