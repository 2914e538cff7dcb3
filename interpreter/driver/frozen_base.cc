#include "interpreter/driver/frozen_base.h"

#include <algorithm>
#include <array>
#include <deque>
#include <exception>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "interpreter/builtins/all.h"
#include "interpreter/debug/primitives.h"
#include "interpreter/driver/evaluation.h"
#include "interpreter/expander/environment.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/image/values.h"
#include "interpreter/jit/backend.h"
#include "interpreter/memory/shared_symbols.h"
#include "interpreter/runtime/make.h"
#include "interpreter/runtime/source_text.h"

namespace tarry::driver {
namespace {

using expander::TopLevel;
using jit::NativeMachine;
using jit::SharedCode;
using runtime::Root;

// In the order in which they are loaded.
constexpr auto kBaseFiles = std::to_array<std::string_view>(
    {"base/control.scm", "base/lists.scm", "base/numbers.scm", "base/sequences.scm",
     "base/ports.scm", "base/lazy.scm", "base/eval.scm", "base/extensions.scm", "base/syntax.scm",
     "base/memory.scm", "base/inspect.scm", "base/shared.scm", "base/shortcuts.scm",
     "base/libraries.scm"});

// Owns what the closures of primitives point to.
struct PrimitiveCode : Resource {
  std::deque<runtime::PrimitiveInfo> infos;
  std::optional<jit::PrimitiveEntries> entries;
};

jit::PrimitiveEntries& DefinePrimitives(NativeMachine& machine, SharedCode& shared_code) {
  PrimitiveCode& code = machine.memory().Adopt(std::make_unique<PrimitiveCode>());
  runtime::PrimitiveTable table = builtins::AllPrimitives();
  debug::AddDebugPrimitives(table);
  for (const runtime::Primitive& row : table) code.infos.emplace_back(row, code);
  jit::PrimitiveEntries& entries =
      code.entries.emplace(shared_code.backend.EmitEntries(code.infos));
  if (shared_code.perf_map) shared_code.perf_map->Add(entries.block, "(entries)");
  for (std::size_t i = 0; i < code.infos.size(); ++i) {
    const Value closure = runtime::Make<Closure>(machine);
    As<Closure>(closure).code = entries.CodeOf(i);
    shared_code.builtins[code.infos[i].name] = closure;
    TopLevel::Of(machine).DefineInternal(machine, code.infos[i].name, closure);
  }
  return entries;
}

void TakeShortcuts(NativeMachine& machine, jit::PrimitiveEntries& entries) {
  const Value all = TopLevel::Of(machine).InternalValue(machine, "%shortcuts");
  for (Value rest = all; rest != kNull; rest = Cdr(rest)) {
    const flow::Function& function = *flow::ProcedureOf(Cdr(Car(rest)))->clauses.front();
    jit::Backend::PatchShortcut(entries, Car(Car(rest)),
                                static_cast<std::uint8_t>(function.required),
                                machine.compiler().Compile(function));
  }
}

// The shared code's own references to the base, which may move until it is frozen.
struct BuiltinRoots : Resource {
  explicit BuiltinRoots(SharedCode& shared) : shared_code(shared) {}

  void Trace(Tracer& tracer) override {
    for (auto& [name, closure] : shared_code.builtins) tracer.Visit(closure);
  }

  SharedCode& shared_code;
};

void LoadLibraries(NativeMachine& machine) {
  TopLevel& top_level = TopLevel::Of(machine);
  for (const std::string_view path : kBaseFiles) {
    const auto source =
        runtime::DecodeSource(std::string(path), *top_level.FindEmbedded(path), true);
    const Outcome outcome = EvaluateSource(machine, source, expander::Loader::Mode::kBase, nullptr);
    if (outcome.failure) {
      throw std::runtime_error("cannot load " + source->name + ": " + outcome.failure->message);
    }
  }
  top_level.ImportDefaults(machine);
}

void LoadVariables(NativeMachine& machine, std::string_view variables) {
  for (const Value global : image::LoadValues(machine, variables)) {
    TopLevel::Of(machine).internal().Bind({As<Global>(global).name},
                                          {.origin = global, .global = global});
  }
}

void LoadBase(NativeMachine& machine, SharedCode& shared_code,
              std::span<const expander::EmbeddedFile> files, std::string_view variables) {
  memory::Memory& memory = machine.memory();
  TopLevel& top_level = memory.Adopt(std::make_unique<TopLevel>(machine, files));
  machine.set_root(Root::kTopLevel, runtime::MakeForeign(machine, top_level));
  machine.AddRoot(memory.Adopt(std::make_unique<BuiltinRoots>(shared_code)));
  jit::PrimitiveEntries& entries = DefinePrimitives(machine, shared_code);
  if (variables.empty()) {
    LoadLibraries(machine);
  } else {
    LoadVariables(machine, variables);
  }
  memory.Collect();
  machine.compiler().CompileAll();
  TakeShortcuts(machine, entries);
}

}  // namespace

FrozenBase::FrozenBase(const memory::HeapOptions& options,
                       std::span<const expander::EmbeddedFile> files, std::string_view variables,
                       bool verify_compiler, bool with_perf_map)
    : heap(options),
      shared_code(with_perf_map),
      machine(heap, nullptr,
              {.quota_bytes = std::numeric_limits<std::size_t>::max(), .allocate_in_heap = true},
              shared_code, {.for_base = true, .verify = verify_compiler}),
      libraries(*this, files) {
  RunOnFiber(machine, [&] {
    LoadBase(machine, shared_code, files, variables);
    TopLevel::Of(machine).set_store(libraries);
    name_index.Update(machine, TopLevel::Of(machine).VisibleNames());
  });

  // Freezing moves nothing.
  const TopLevel& top_level = TopLevel::Of(machine);
  shared_code.hooks = {.raise = top_level.InternalValue(machine, "%raise"),
                       .travel = top_level.InternalValue(machine, "%travel"),
                       .continuation = shared_code.builtins.at("%continuation")};
  machine.memory().Freeze();
  name_index.set_top_level(top_level);
  heap.symbols().set_vocabulary(
      top_level.FindEmbedded(expander::EmbeddedFile::kVocabulary).value_or(""));
}

void FrozenBase::RunOnFiber(runtime::Machine& builder, const std::function<void()>& body) {
  std::unique_ptr<runtime::Fiber> fiber = fibers.Take();
  std::exception_ptr fault;
  fiber->Assign([&] {
    builder.BeginRequest(*fiber, nullptr);
    try {
      body();
    } catch (...) {
      fault = std::current_exception();
    }
    builder.EndRequest();
  });
  fiber->Resume();
  fibers.Return(std::move(fiber));
  if (fault) std::rethrow_exception(fault);
}

void FrozenBase::MakeTopLevel(runtime::Context& session) {
  if (session.root(Root::kTopLevel) != kFalse) return;
  // SRFI 27 starts from this seed too, so no two sessions may have the same.
  session.hashing().seed = session.memory().AddressHash(Value::Fixnum(++session_count));
  // Made before the first checkpoint, so that an undo takes back whatever is stored in it.
  session.set_root(Root::kLibraryStates, runtime::Cons(session, kFalse, kNull));
  auto top_level = std::make_unique<TopLevel>(session, TopLevel::Of(machine));
  session.set_root(Root::kTopLevel,
                   runtime::MakeForeign(session, session.memory().Adopt(std::move(top_level))));
}

}  // namespace tarry::driver
