#include "interpreter/program_listing.h"

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "interpreter/codegen/listing.h"
#include "interpreter/memory/heap_allocation.h"
#include "interpreter/runtime/scoped_root.h"
#include "interpreter/runtime/signature.h"

namespace tarry {
namespace {

using core::Kind;

bool OnlyDefines(const core::Expression& expression) {
  if (expression.kind == Kind::kCall) {
    const core::Expression& callee = *expression.operands[0];
    const PrimitiveInfo* primitive =
        callee.kind == Kind::kGlobal ? PrimitiveOf(As<Global>(callee.value).content) : nullptr;
    return primitive != nullptr && primitive->name == "%make-record-type";
  }
  if (expression.kind == Kind::kDefineGlobal) return OnlyDefines(*expression.operands[0]);
  if (expression.kind != Kind::kSequence) {
    return expression.kind == Kind::kConstant || expression.kind == Kind::kLambda;
  }
  // A record type gives its name the value of a hidden variable that it has just defined.
  Value previous = kFalse;
  return std::ranges::all_of(expression.operands, [&](const core::Expression* part) {
    if (part->kind != Kind::kDefineGlobal) return false;
    const core::Expression& value = *part->operands[0];
    const Value defined = std::exchange(previous, part->value);
    return (value.kind == Kind::kGlobal && value.value == defined) || OnlyDefines(*part);
  });
}

bool IsBuiltin(const core::Program& program) {
  return !program.sources.empty() &&
         std::ranges::all_of(program.sources, [](const auto& source) { return source->builtin; });
}

}  // namespace

void ListProgram(codegen::NativeMachine& machine, Loader& loader) {
  struct Form {
    codegen::Unit* unit;
    bool has_run;
  };
  std::vector<Form> forms;
  const HeapAllocation in_heap(machine.memory());
  const ScopedRoot root(machine, [&forms](Tracer& tracer) {
    for (const Form& form : forms) tracer.Visit(*form.unit);
  });
  while (std::unique_ptr<core::Program> program = loader.Next(machine)) {
    const bool is_builtin = IsBuiltin(*program);
    const bool runs = is_builtin || OnlyDefines(*program->body);
    const Value thunk = machine.compiler().Load(std::move(program), true);
    if (codegen::Unit* unit = machine.compiler().latest(); unit != nullptr && !is_builtin) {
      forms.push_back({unit, runs});
    }
    if (runs) machine.Run(thunk);
    machine.Safepoint();
  }
  for (const auto [unit, has_run] : forms) {
    const auto list = [&machine](const flow::Procedure& procedure) {
      machine.console().Write(Stream::kOutput, codegen::List(machine, procedure));
    };
    if (!has_run) {
      list(unit->flow.procedures.front());
      continue;
    }
    // What is left of a definition is the procedures that it names.
    const core::Expression* body = unit->flow.program->body;
    for (const core::Expression* definition :
         body->kind == Kind::kSequence ? body->operands : std::vector{body}) {
      for (const flow::Procedure& procedure : unit->flow.procedures) {
        if (definition->kind == Kind::kDefineGlobal &&
            procedure.source == definition->operands[0]) {
          list(procedure);
        }
      }
    }
  }
}

}  // namespace tarry
