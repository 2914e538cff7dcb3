#include "interpreter/jit/compiler.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "interpreter/compiler/summary.h"
#include "interpreter/jit/backend.h"
#include "interpreter/jit/publication.h"
#include "interpreter/memory/undo_log.h"

namespace tarry::jit {
namespace {

using memory::ScopedCharge;

// What a unit costs however small it is: mostly the first nodes of its deques.
constexpr std::size_t kUnitBytes = 4096;

bool IsAssigned(Value global) { return (As<Global>(global).flags & Global::kAssigned) != 0; }

template <typename Element, typename Key = std::identity>
void RemoveDuplicates(std::vector<Element>& elements, Key key = {}) {
  std::ranges::sort(elements, {}, key);
  elements.erase(std::ranges::unique(elements).begin(), elements.end());
}

std::size_t BytesOf(const Code& code) {
  std::size_t bytes = sizeof code + code.machine.block.size() +
                      (code.machine.spans.size() * sizeof(MachineCode::Span)) +
                      (code.machine.origins.size() * sizeof(ir::Origin));
  for (const MachineCode::Site& site : code.machine.sites) {
    const ir::Exit& exit = *site.exit;
    bytes += sizeof site + sizeof exit + (exit.callers.size() * sizeof(ir::Caller)) +
             ((exit.arguments.size() + exit.state.size()) * sizeof(compiler::Operand));
  }
  return bytes;
}

// The most arguments that the routine takes or passes.
std::size_t MostArguments(const ir::Routine& routine) {
  std::size_t most = routine.blocks[0].parameters.size();
  for (const ir::Block& block : routine.blocks) {
    for (const ir::Instruction& instruction : block.instructions) {
      if (instruction.IsCall()) most = std::max(most, instruction.operands.size());
    }
  }
  return most;
}

// Finds out whether all that it is shown is frozen.
struct FrozenCheck : Tracer {
  explicit FrozenCheck(const memory::Memory& session) : memory(session) {}

  void Visit(Value& slot) override { passed &= !slot.IsPointer() || memory.IsFrozen(slot); }
  void Visit(Resource& resource) override { passed &= resource.IsFrozen(); }

  const memory::Memory& memory;
  bool passed = true;
};

}  // namespace

Value Compiler::Load(std::unique_ptr<core::Program> program, bool keep_frame) {
  latest_ = nullptr;
  const core::Expression& form = *program->body;
  const core::Expression* defined =
      form.kind == core::Kind::kDefineGlobal ? form.operands[0] : nullptr;
  if (defined != nullptr && defined->kind == core::Kind::kConstant && substituter_ == nullptr) {
    Define(form.value, defined->value);
    return shared_code_.builtins.at("%nothing");
  }
  latest_ = &MakeUnit(std::move(program), keep_frame);
  const Unit& unit = *latest_;
  if (defined == nullptr || defined->kind != core::Kind::kLambda) {
    return unit.flow.procedures[0].static_closure;
  }
  Define(form.value, unit.flow.procedures[1].static_closure);
  return shared_code_.builtins.at("%nothing");
}

Unit& Compiler::MakeUnit(std::unique_ptr<core::Program> program, bool keep_frame) {
  // From now on, a global that this form assigns is no constant to any code.
  for (const core::Expression& expression : program->expressions) {
    if (expression.kind == core::Kind::kSetGlobal) MarkAssigned(expression.value);
  }
  auto unit = std::make_unique<Unit>(machine_.memory());
  unit->flow.program = std::move(program);
  ChargeForProgram(*unit);
  MakePipeline(*unit).BuildFlowGraphs(unit->flow, keep_frame, unit->charge);
  unit->entries = shared_code_.backend.EmitEntries(unit->flow);
  if (shared_code_.perf_map) shared_code_.perf_map->Add(unit->entries.block, "(entries)");
  unit->functions.resize(unit->flow.functions.size());
  unit->charge.Add(unit->entries.block.size() + (unit->functions.size() * sizeof(FunctionState)));
  for (const flow::Function& function : unit->flow.functions) {
    machine_.ReserveArgumentsForGood(function.blocks[0].parameters.size());
    if (options_.for_base || !options_.optimize) {
      unit->functions[function.index].feedback.tier = compiler::Tier::kGeneral;
    }
  }
  Unit& adopted = machine_.memory().Adopt(std::move(unit));
  units_.push_back(&adopted);
  return adopted;
}

Unit& Compiler::MakeSubstitute(std::unique_ptr<core::Program> program) {
  Unit& unit = MakeUnit(std::move(program), false);
  unit.is_substitute = true;
  for (FunctionState& state : unit.functions) state.feedback.tier = compiler::Tier::kGeneral;
  return unit;
}

void Compiler::SetSubstituter(Substituter* substituter) {
  substituter_ = substituter;
  for (Unit* unit : units_) {
    for (const flow::Function& function : unit->flow.functions) {
      StateOf(function).substitute = nullptr;
      if (substituter != nullptr) unit->DiscardCode(function);
    }
  }
}

void Compiler::ChargeForProgram(Unit& unit) {
  const core::Program& program = *unit.flow.program;
  unit.charge.Add(kUnitBytes +
                  (program.variables.size() * (sizeof(core::Variable) + sizeof(flow::Home))) +
                  (program.expressions.size() * (sizeof(core::Expression) + (2 * kWordBytes))));
  for (const std::shared_ptr<const runtime::Source>& source : program.sources) {
    std::weak_ptr<ScopedCharge>& shared = source_charges_[source.get()];
    std::shared_ptr<ScopedCharge> charge = shared.lock();
    if (charge == nullptr) {
      charge = std::make_shared<ScopedCharge>(machine_.memory());
      charge->Add(source->text.size());
      shared = charge;
    }
    unit.source_charges.push_back(std::move(charge));
  }
}

// Undoing a definition. The undo log itself restores the Global's content, and this record
// invalidates the code that assumed the newer one.
class Compiler::Definition : public memory::UndoRecord {
 public:
  Definition(Compiler& compiler, Value global) : compiler_(compiler), global_(global) {}

  void Swap() override { compiler_.dependencies_.Invalidate(global_); }
  void Trace(Tracer& tracer) override { tracer.Visit(global_); }

 private:
  Compiler& compiler_;
  Value global_;
};

void Compiler::Define(Value global, Value value) {
  Value& content = As<Global>(global).content;
  if (content == value) return;
  // Even code that reads it each time has followed it to where it forwards.
  const bool forwards = Is<Global>(content) || Is<Global>(value);
  machine_.memory().Store(content, value);
  if (forwards || !IsAssigned(global)) dependencies_.Invalidate(global);
  if (IsAssigned(global)) MarkAssigned(value);
  memory::UndoLog& log = machine_.memory().undo_log();
  if (log.IsOld(global)) log.Record(std::make_unique<Definition>(*this, global));
}

void Compiler::MarkAssigned(Value global) {
  for (; Is<Global>(global) && !machine_.memory().IsFrozen(global) && !IsAssigned(global);
       global = As<Global>(global).content) {
    dependencies_.Invalidate(global);
    As<Global>(global).flags |= Global::kAssigned;
  }
}

compiler::PipelineOptions Compiler::pipeline_options() const {
  return {.optimize = options_.optimize,
          .starve_registers = options_.starve_registers,
          .verify = options_.verify};
}

compiler::Pipeline Compiler::MakePipeline(const Unit& unit) const {
  compiler::PipelineOptions options = pipeline_options();
  options.optimize &= !unit.is_substitute;
  return {machine_, shared_code_.builtins, Backend::target(), options};
}

FunctionState& Compiler::OwnStateOf(const flow::Function& function) {
  return StateOf(function).shared == nullptr ? StateOf(function) : private_functions_.Of(function);
}

void Compiler::DiscardCode(const flow::Function& function) {
  if (StateOf(function).shared == nullptr) return Unit::Of(function).DiscardCode(function);
  private_functions_.Of(function).OutdateCode();
  private_functions_.Install(function, nullptr);
}

ir::Routine Compiler::Specialized(const flow::Function& function) {
  return MakePipeline(Unit::Of(function)).BuildRoutine(function, OwnStateOf(function).feedback);
}

runtime::CodeAddress Compiler::Compile(const flow::Function& function) {
  const Working working(*this);
  Unit& unit = Unit::Of(function);
  if (substituter_ != nullptr && !unit.IsFrozen() && !unit.is_substitute) {
    // The function itself gets no code, so each call comes here, and nothing need be unlinked
    // later.
    const flow::Function*& substitute = StateOf(function).substitute;
    if (substitute == nullptr) substitute = substituter_->SubstituteFor(function);
    if (substitute != nullptr) return Compile(*substitute);
  }
  if (const SharedFunction* shared = StateOf(function).shared) {
    if (shared->IsNew()) GenerateShared(function);
    if (shared->IsPrivate() && private_functions_.Of(function).code == nullptr) {
      private_functions_.Install(function, &Generate(function, Specialized(function)));
    }
  } else if (StateOf(function).code == nullptr) {
    unit.Install(function, &Generate(function, Specialized(function)));
  }
  return unit.EntryOf(function);
}

// No lock is held meanwhile, so this may yield or be interrupted like any other compilation.
void Compiler::GenerateShared(const flow::Function& function) {
  SharedFunction& shared = *StateOf(function).shared;
  const compiler::Pipeline pipeline(machine_, shared_code_.builtins, Backend::target(),
                                    {.verify = options_.verify});
  auto feedback = std::make_unique<compiler::Feedback>();
  ir::Routine routine = pipeline.BuildRoutine(function, *feedback);
  const bool fits = MostArguments(routine) <= runtime::Machine::kMinimumArguments;
  pipeline.AllocateRegisters(routine);
  auto code = std::make_unique<Code>(shared.library(), function);
  code->machine = shared_code_.backend.Emit(machine_, routine, *code);
  code->assumed = std::move(routine.assumed);
  // Folding constants may have made a number in this session's memory.
  FrozenCheck check(machine_.memory());
  code->Trace(check);
  if (fits && check.passed) {
    Link(*code);
    AnnotatePublishing(shared_code_);
    if (const Code* published = shared.Publish(std::move(code), std::move(feedback))) {
      Announce(*published, shared_code_.frozen_code);
    }
  } else {
    shared.MakePrivate(shared_code_);
  }
}

runtime::CodeAddress Compiler::Resume(const flow::Function& function,
                                      std::span<const ir::ResumePoint> frames) {
  FunctionState& state = OwnStateOf(function);
  std::vector<Code*>& resume_code = state.resume_code;
  for (const Code* code : resume_code) {
    if (std::ranges::equal(code->resumes, frames)) return code->entry();
  }
  const Working working(*this);
  Code& code =
      Generate(function, MakePipeline(Unit::Of(function)).BuildRoutine(frames, state.feedback));
  code.resumes.assign(frames.begin(), frames.end());
  resume_code.push_back(&code);
  return code.entry();
}

Code& Compiler::Generate(const flow::Function& function, ir::Routine routine) {
  if (Unit::Of(function).IsFrozen() && StateOf(function).shared == nullptr) {
    throw std::logic_error("the base needs no more code");
  }
  machine_.ReserveArgumentsForGood(MostArguments(routine));
  MakePipeline(Unit::Of(function)).AllocateRegisters(routine);
  auto code = std::make_unique<Code>(machine_.memory(), function);
  code->machine = shared_code_.backend.Emit(machine_, routine, *code);
  code->assumed = std::move(routine.assumed);
  code->units = std::move(routine.inlined);
  code->units.push_back(&Unit::Of(function));
  code->charge.Add(BytesOf(*code));
  Code& adopted = machine_.memory().Adopt(std::move(code));
  Link(adopted);
  Announce(adopted, own_index());
  return adopted;
}

void Compiler::Announce(const Code& code, CodeIndex& index) const {
  index.Add(code);
  if (shared_code_.perf_map) shared_code_.perf_map->Add(code.machine.block, code.function);
}

std::optional<CodePlace> Compiler::FindPlace(Word address) const {
  if (std::optional<CodePlace> place = code_index_.Find(address)) return place;
  return shared_code_.frozen_code.Find(address);
}

void Compiler::Link(Code& code) {
  for (const auto [callee, link] : std::exchange(code.machine.calls, {})) {
    Unit& unit = Unit::Of(*callee);
    Backend::Link(code.machine.block, link, unit.EntryOf(*callee));
    if (unit.IsFrozen()) continue;
    code.units.push_back(&unit);
    StateOf(*callee).callers.push_back({&code, link});
  }
  RemoveDuplicates(code.units);
  RemoveDuplicates(code.assumed, &Value::bits);
  dependencies_.Add(code);
}

// A summary is kept in its function, so all must be made before that is frozen. One that was made
// while loading may have met globals that were not yet defined.
void Compiler::SummarizeAll() {
  for (const Unit* unit : units_) {
    for (const flow::Function& function : unit->flow.functions) function.summary.reset();
  }
  for (const Unit* unit : units_) {
    for (const flow::Function& function : unit->flow.functions) compiler::Summarize(function);
  }
}

void Compiler::CompileAll() {
  SummarizeAll();
  for (const Unit* unit : units_) {
    for (const flow::Function& function : unit->flow.functions) {
      if (function.procedure->source != nullptr) Compile(function);
    }
  }
}

void Compiler::PrepareToShare() {
  SummarizeAll();
  shared_functions_.emplace(machine_.memory(), shared_code_.backend, units_);
}

void Compiler::Trace(Tracer& tracer) {
  if (pinned_ != nullptr) tracer.Visit(*pinned_);
  private_functions_.Trace(tracer);
}

void Compiler::ForgetDead() {
  std::erase_if(units_, [](const Unit* unit) { return unit->IsDead(); });
  dependencies_.ForgetDead();
  own_index().ForgetDead();
  std::erase_if(source_charges_, [](const auto& entry) { return entry.second.expired(); });
}

}  // namespace tarry::jit
