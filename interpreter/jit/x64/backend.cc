// The back end for x86-64.

#include "interpreter/jit/backend.h"

#include <ucontext.h>

#include <cstddef>
#include <string>

#include "interpreter/jit/code_space.h"
#include "interpreter/jit/x64/assembly.h"
#include "interpreter/jit/x64/emit.h"
#include "interpreter/jit/x64/entries.h"
#include "interpreter/jit/x64/listing.h"
#include "interpreter/jit/x64/registers.h"
#include "interpreter/jit/x64/stubs.h"

namespace tarry::jit {
namespace {

// The reach of a 32-bit displacement.
constexpr std::size_t kCodeSpaceBytes = (std::size_t{2} << 30) - (std::size_t{1} << 20);

constexpr compiler::Target kTarget = {
    .value_registers = x64::kValueRegisters,
    .float_registers = x64::kFloatRegisters,
    .first_float = x64::kFirstFloat,
    .argument_registers = x64::kArgumentRegisters,
    .closure_register = x64::kClosureRegister,
    .result_register = x64::kResultRegister,
    .scratch = x64::kScratch,
    .float_scratch = x64::kFloatScratch,
    .register_name = x64::RegisterName,
    .slot_name = x64::SlotName,
};

}  // namespace

struct Backend::Parts {
  Parts(const Handlers& handlers, CodeSpace::Backing backing)
      : space(kCodeSpaceBytes, backing), stubs(space, handlers) {}

  CodeSpace space;
  x64::Stubs stubs;
};

Backend::Backend(const Handlers& handlers, CodeSpace::Backing backing)
    : parts_(std::make_unique<Parts>(handlers, backing)) {}

Backend::~Backend() = default;

const compiler::Target& Backend::target() { return kTarget; }

const runtime::Trampolines& Backend::trampolines() const { return parts_->stubs.trampolines; }

const CodeBlock& Backend::stubs() const { return parts_->stubs.block; }

Backend::Interruption Backend::InterruptionOf(const void* signal_context) {
  const auto& registers = static_cast<const ucontext_t*>(signal_context)->uc_mcontext.gregs;
  return {static_cast<Word>(registers[REG_RIP]), reinterpret_cast<const Word*>(registers[REG_RSP])};
}

MachineCode Backend::Emit(runtime::Context& context, ir::Routine& routine, Resource& owner) {
  return x64::Emit(context, parts_->space, parts_->stubs, routine, owner);
}

std::vector<AssemblyLine> Backend::List(runtime::Context& context, ir::Routine& routine,
                                        Resource& owner) {
  std::string log;
  x64::Emit(context, parts_->space, parts_->stubs, routine, owner, &log);
  return x64::ParseLog(context, parts_->stubs, routine, log);
}

Entries Backend::EmitEntries(flow::Unit& unit) {
  return x64::WriteEntries(parts_->space, parts_->stubs, unit);
}

PrimitiveEntries Backend::EmitEntries(const std::deque<runtime::PrimitiveInfo>& primitives) {
  return x64::WriteEntries(parts_->space, parts_->stubs, primitives);
}

EntryPoints Backend::EmitIndirectJumps(
    std::span<const std::atomic<runtime::CodeAddress>* const> words) {
  return x64::WriteIndirectJumps(parts_->space, words);
}

CodeBlock Backend::EmitPrivateDispatch(std::uint32_t number, runtime::CodeAddress otherwise) {
  return x64::WritePrivateDispatch(parts_->space, number, otherwise);
}

// The instruction cache of x86-64 sees every store, so a patch needs no flush.

void Backend::Link(CodeBlock& block, std::uint32_t link, runtime::CodeAddress target) {
  x64::PatchDisplacement(block, link, target);
}

void Backend::PatchConstant(CodeBlock& block, const MachineCode::Constant& constant) {
  // It is the immediate operand of a movabs.
  block.Write(constant.offset, &constant.value, sizeof constant.value);
}

void Backend::PatchReturn(CodeBlock& block, const MachineCode::Site& site) {
  x64::PatchReturn(block, site.return_offset);
}

void Backend::PatchShortcut(PrimitiveEntries& entries, Value closure, std::uint8_t count,
                            runtime::CodeAddress target) {
  x64::PatchShortcut(entries.block, As<Closure>(closure).code, count, target);
}

}  // namespace tarry::jit
