#include "interpreter/jit/x64/entries.h"

#include "interpreter/jit/x64/assembly.h"
#include "interpreter/jit/x64/continuations.h"

namespace tarry::jit::x64 {
namespace {

// A primitive's entry starts with `cmp eax, 0` and a `je` to the next instruction, which together
// do nothing. PatchShortcut fills in the count and the target.
constexpr std::array<std::uint8_t, 3> kCompareCount = {0x83, 0xF8, 0x00};
constexpr std::size_t kJumpOpcodeBytes = 2;

// Returns the offset of the displacement that must lead to the clause.
std::uint32_t WriteClause(Assembly& out, const Stubs& stubs, const flow::Function& clause) {
  out.cmp(x86::eax, clause.required);
  if (!clause.has_rest) return out.JumpTo(CondCode::kEqual, nullptr);
  const Label too_few = out.newLabel();
  const Label ready = out.newLabel();
  out.short_().jb(too_few);
  if (clause.required < kArgumentRegisters.size()) {
    const Label several = out.newLabel();
    out.short_().ja(several);
    out.mov(x86::gpd(kArgumentRegisters[clause.required]), kNull.bits());
    out.short_().jmp(ready);
    out.bind(several);
  }
  out.mov(x86::edx, clause.required);
  out.CallTo(stubs.rest_list);
  out.bind(ready);
  const std::uint32_t jump = out.JumpTo(nullptr);
  out.bind(too_few);
  return jump;
}

}  // namespace

Entries WriteEntries(CodeSpace& space, const Stubs& stubs, flow::Unit& unit) {
  Assembly out;
  Entries entries{.functions = std::vector<Entries::OfFunction>(unit.functions.size())};
  std::vector<std::uint32_t> starts;
  for (const flow::Procedure& procedure : unit.procedures) {
    starts.push_back(out.BeginProcedure(procedure));
    // Only a debugger's substitutes call the closure of a procedure that does not escape.
    if (!procedure.escapes && procedure.slots.empty()) continue;
    for (const flow::Function* clause : procedure.clauses) {
      entries.functions[clause->index].link = WriteClause(out, stubs, *clause);
    }
    out.JumpTo(stubs.wrong_count);
  }
  for (const flow::Function& function : unit.functions) {
    entries.functions[function.index].stub = out.Here();
    out.mov(x86::r11, reinterpret_cast<Word>(&function));
    out.JumpTo(stubs.compile);
  }
  entries.block = out.Finish(space);
  for (std::size_t i = 0; i < starts.size(); ++i) {
    flow::Procedure& procedure = unit.procedures[i];
    procedure.code = entries.block.At(starts[i]);
    if (procedure.static_closure != kFalse) {
      As<Closure>(procedure.static_closure).code = procedure.code;
    }
  }
  for (const auto [stub, jump] : entries.functions) {
    if (jump != Entries::kNone) PatchDisplacement(entries.block, jump, entries.block.At(stub));
  }
  return entries;
}

PrimitiveEntries WriteEntries(CodeSpace& space, const Stubs& stubs,
                              const std::deque<runtime::PrimitiveInfo>& primitives) {
  PrimitiveEntries entries;
  Assembly out;
  const Label continuation = out.newLabel();
  for (const runtime::PrimitiveInfo& primitive : primitives) {
    entries.starts.push_back(out.BeginProcedure(primitive));
    if (primitive.name == "call-with-current-continuation") {
      WriteCapture(out, continuation);
    } else if (primitive.name == "%continuation") {
      out.bind(continuation);
      WriteContinue(out, stubs.trampolines.underflow);
    } else {
      out.embed(kCompareCount.data(), kCompareCount.size());
      out.JumpTo(CondCode::kEqual, nullptr);
    }
    out.mov(x86::r11, reinterpret_cast<Word>(&primitive));
    out.JumpTo(stubs.primitive.back());
  }
  entries.block = out.Finish(space);
  return entries;
}

EntryPoints WriteIndirectJumps(CodeSpace& space,
                               std::span<const std::atomic<runtime::CodeAddress>* const> words) {
  Assembly out;
  EntryPoints jumps;
  for (const auto* word : words) {
    jumps.starts.push_back(out.Here());
    out.mov(x86::r11, reinterpret_cast<Word>(word));
    out.jmp(WordAt(x86::r11, 0));
  }
  jumps.block = out.Finish(space);
  return jumps;
}

CodeBlock WritePrivateDispatch(CodeSpace& space, std::uint32_t number,
                               runtime::CodeAddress otherwise) {
  Assembly out;
  out.cmp(StateWord(offsetof(runtime::MachineState, private_entry_count)), number);
  out.JumpTo(CondCode::kUnsignedLE, otherwise);
  out.mov(x86::r11, StateWord(offsetof(runtime::MachineState, private_entries)));
  out.mov(x86::r11, WordAt(x86::r11, number));
  out.test(x86::r11, x86::r11);
  out.JumpTo(CondCode::kZero, otherwise);
  out.jmp(x86::r11);
  return out.Finish(space);
}

void PatchShortcut(CodeBlock& block, runtime::CodeAddress entry, std::uint8_t count,
                   runtime::CodeAddress target) {
  const std::size_t jump = entry - block.At(0) + kCompareCount.size();
  block.Write(jump - 1, &count, sizeof count);
  PatchDisplacement(block, jump + kJumpOpcodeBytes, target);
}

}  // namespace tarry::jit::x64
