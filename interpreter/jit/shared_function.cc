#include "interpreter/jit/shared_function.h"

#include <utility>

#include "interpreter/jit/backend.h"
#include "interpreter/jit/shared_code.h"

namespace tarry::jit {
namespace {

runtime::CodeAddress StubOf(const flow::Function& function) {
  const Entries& entries = Unit::Of(function).entries;
  return entries.block.At(entries.functions[function.index].stub);
}

}  // namespace

SharedFunction::SharedFunction(memory::Memory& library, const flow::Function& function)
    : library_(library), function_(function), target_(StubOf(function)) {}

bool SharedFunction::IsNew() const {
  const util::MutexLock lock(mutex_);
  return code_ == nullptr && !number_;
}

const Code* SharedFunction::Publish(std::unique_ptr<Code> code,
                                    std::unique_ptr<compiler::Feedback> feedback) {
  const util::MutexLock lock(mutex_);
  if (code_ != nullptr || number_) return nullptr;
  code->state().store(Resource::State::kFrozen);
  code_ = std::move(code);
  feedback_ = std::move(feedback);
  target_.store(code_->entry());
  return code_.get();
}

std::uint32_t SharedFunction::MakePrivate(SharedCode& shared_code) {
  const util::MutexLock lock(mutex_);
  if (!number_) {
    const std::uint32_t number = shared_code.private_function_count++;
    dispatch_ = shared_code.backend.EmitPrivateDispatch(number, StubOf(function_));
    number_ = number;
    target_.store(dispatch_.At(0));
  }
  return *number_;
}

bool SharedFunction::IsPrivate() const {
  const util::MutexLock lock(mutex_);
  return number_.has_value();
}

SharedFunctions::SharedFunctions(memory::Memory& library, Backend& backend,
                                 const std::vector<Unit*>& units) {
  std::vector<const std::atomic<runtime::CodeAddress>*> targets;
  for (Unit* unit : units) {
    for (const flow::Function& function : unit->flow.functions) {
      // What the library's body has run was compiled for the machine that loaded it.
      unit->DiscardCode(function);
      StateOf(function) = {.shared = &functions_.emplace_back(library, function)};
      targets.push_back(&functions_.back().target());
    }
  }
  if (targets.empty()) return;
  jumps_ = backend.EmitIndirectJumps(targets);
  std::size_t index = 0;
  for (Unit* unit : units) {
    for (const flow::Function& function : unit->flow.functions) {
      StateOf(function).shared->set_entry(jumps_.CodeOf(index++));
      unit->Install(function, nullptr);
    }
  }
}

FunctionState& PrivateFunctions::Of(const flow::Function& function) {
  const std::uint32_t number = StateOf(function).shared->MakePrivate(shared_code_);
  if (number >= entries_.size()) {
    entries_.resize(number + 1);
    state_.private_entries = entries_.data();
    state_.private_entry_count = entries_.size();
  }
  return functions_[&function];
}

void PrivateFunctions::Install(const flow::Function& function, Code* code) {
  Of(function).code = code;
  entries_[StateOf(function).shared->MakePrivate(shared_code_)] =
      code == nullptr ? nullptr : code->entry();
}

void PrivateFunctions::Trace(Tracer& tracer) {
  for (const auto& [function, state] : functions_) state.Trace(tracer);
}

}  // namespace tarry::jit
