#include "interpreter/jit/code.h"

#include <utility>

#include "interpreter/jit/backend.h"
#include "interpreter/jit/shared_function.h"

namespace tarry::jit {

void Code::Trace(Tracer& tracer) {
  for (Resource* unit : units) tracer.Visit(*unit);
  for (Value& global : assumed) tracer.Visit(global);
  for (MachineCode::Constant& constant : machine.constants) {
    const Value before = constant.value;
    tracer.Visit(constant.value);
    if (constant.value != before) Backend::PatchConstant(machine.block, constant);
  }
  for (const MachineCode::Site& site : machine.sites) {
    tracer.Visit(site.exit->procedure);
    for (compiler::Operand& operand : site.exit->arguments) operand.Trace(tracer);
    for (compiler::Operand& operand : site.exit->state) operand.Trace(tracer);
  }
}

void FunctionState::OutdateCode() {
  for (Code* resumed : std::exchange(resume_code, {})) resumed->is_current = false;
  if (code != nullptr) code->is_current = false;
}

void FunctionState::Trace(Tracer& tracer) const {
  if (code != nullptr) tracer.Visit(*code);
  for (Code* resumed : resume_code) tracer.Visit(*resumed);
  if (substitute != nullptr) tracer.Visit(Unit::Of(*substitute));
}

runtime::CodeAddress Unit::EntryOf(const flow::Function& function) const {
  if (const SharedFunction* shared = functions[function.index].shared) return shared->entry();
  const Code* code = functions[function.index].code;
  return code == nullptr ? entries.block.At(entries.functions[function.index].stub) : code->entry();
}

void Unit::Install(const flow::Function& function, Code* code) {
  FunctionState& state = functions[function.index];
  state.code = code;
  const runtime::CodeAddress entry = EntryOf(function);
  const std::uint32_t jump = entries.functions[function.index].link;
  if (jump != Entries::kNone) Backend::Link(entries.block, jump, entry);
  for (const auto [caller, link] : state.callers) {
    Backend::Link(caller->machine.block, link, entry);
  }
}

void Unit::DiscardCode(const flow::Function& function) {
  FunctionState& state = functions[function.index];
  state.OutdateCode();
  if (state.code != nullptr) Install(function, nullptr);
}

void Unit::Trace(Tracer& tracer) {
  flow.Trace(tracer);
  for (const FunctionState& state : functions) state.Trace(tracer);
}

void Unit::ForgetDead() {
  for (FunctionState& state : functions) {
    std::erase_if(state.callers,
                  [](const FunctionState::Caller& caller) { return caller.code->IsDead(); });
  }
}

}  // namespace tarry::jit
