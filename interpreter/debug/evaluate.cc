#include "interpreter/debug/evaluate.h"

#include <array>
#include <memory>
#include <new>
#include <set>
#include <utility>
#include <vector>

#include "interpreter/builtins/control/forms.h"
#include "interpreter/debug/scope.h"
#include "interpreter/expander/environment.h"
#include "interpreter/expander/loader.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/runtime/condition.h"
#include "interpreter/runtime/make.h"
#include "interpreter/runtime/scoped_root.h"
#include "interpreter/runtime/source_text.h"

namespace tarry::debug {
namespace {

using expander::Loader;
using runtime::Machine;
using runtime::Root;

// Keeps the paused program out of an evaluation's reach: its frames, its handlers, the exit thunks
// of its dynamic-winds, and the input that it has yet to read.
class SetAside {
 public:
  explicit SetAside(Machine& machine)
      : machine_(machine), chain_(machine.state.chain), root_(machine, [this](Tracer& tracer) {
          tracer.Visit(chain_);
          for (Value& value : saved_) tracer.Visit(value);
        }) {
    for (std::size_t i = 0; i < kRoots.size(); ++i) {
      saved_[i] = machine.root(kRoots[i]);
      if (kRoots[i] == Root::kParameters) continue;
      machine.set_root(kRoots[i], kRoots[i] == Root::kInputPort ? kFalse : kNull);
    }
  }
  ~SetAside() {
    machine_.control_stack().Replace(chain_);
    for (std::size_t i = 0; i < kRoots.size(); ++i) machine_.set_root(kRoots[i], saved_[i]);
  }

 private:
  static constexpr std::array kRoots = {Root::kWinders, Root::kHandlers, Root::kParameters,
                                        Root::kFluids, Root::kInputPort};

  Machine& machine_;
  Value chain_;
  std::array<Value, kRoots.size()> saved_;
  runtime::ScopedRoot root_;
};

// A variable of the frame, which the evaluation has as a global of its own.
struct Local {
  Value link;
  Value global;
  Value initial;
};

std::vector<Local> BindLocals(Machine& machine, Loader& loader, const Frame& frame) {
  std::vector<Local> locals;
  std::set<Word> bound;
  for (const Value link : VisibleLinks(machine, frame.link)) {
    const Value name = As<Link>(link).name;
    const Local local = {link, runtime::MakeGlobal(machine, name), As<Link>(link).place()};
    As<Global>(local.global).flags = Global::kAssigned;
    machine.memory().Store(As<Global>(local.global).content, local.initial);
    loader.Bind(name, local.global);
    bound.insert(name.bits());
    locals.push_back(local);
  }
  // Code in a library or a program has globals that the top level lacks.
  const expander::Environment& top_level = expander::TopLevel::Of(machine).interaction();
  for (const core::Expression& use : frame.function->procedure->unit->program->expressions) {
    if (use.kind != core::Kind::kGlobal && use.kind != core::Kind::kSetGlobal) continue;
    const Value name = As<Global>(use.value).name;
    if (machine.memory().IsFrozen(use.value) || !bound.insert(name.bits()).second) continue;
    const std::optional<expander::Binding> own = top_level.FindOwn({name});
    if (!own || own->global != use.value) loader.Bind(name, use.value);
  }
  return locals;
}

}  // namespace

std::optional<std::string> Attempt(Machine& machine, const std::function<void()>& body) {
  std::optional<runtime::Error> error;
  try {
    try {
      body();
    } catch (runtime::Error& caught) {
      error = std::move(caught);
    }
    // This may yield, which a fiber must not do from inside a catch block.
    if (error) machine.on_uncaught()(runtime::MakeCondition(machine, *error, {}));
    return std::nullopt;
  } catch (runtime::Abort& reason) {
    return std::move(reason.message);
  } catch (const memory::MemoryExhausted& cause) {
    return machine.OutOfMemory(cause).message;
  } catch (const std::bad_alloc&) {
    return machine.OutOfMemory({.whole_heap = true}).message;
  }
}

Value EvaluateInFrame(jit::NativeMachine& machine, const std::string& source, const Frame* frame) {
  const SetAside set_aside(machine);
  const auto text = runtime::DecodeSource("<debug>", source);
  Loader& loader = machine.memory().Adopt(std::make_unique<Loader>(
      machine, text, runtime::MakeForeign(machine, expander::TopLevel::Of(machine).interaction())));
  std::vector<Local> locals;
  if (frame != nullptr) locals = BindLocals(machine, loader, *frame);
  const runtime::ScopedRoot root(machine, [&](Tracer& tracer) {
    tracer.Visit(loader);
    for (Local& local : locals) {
      for (Value* value : {&local.link, &local.global, &local.initial}) tracer.Visit(*value);
    }
  });
  Value result;
  for (bool is_last = false; !is_last;) {
    const Value thunk = builtins::NextThunk(machine, loader, true);
    is_last = thunk == kFalse || loader.IsLast();
    result = thunk == kFalse ? kUnspecified : machine.Call(thunk, {});
  }
  for (const auto& [link, global, initial] : locals) {
    const Value content = As<Global>(global).content;
    if (content != initial) machine.memory().Store(As<Link>(link).place(), content);
  }
  return result;
}

}  // namespace tarry::debug
