#include "interpreter/driver/evaluation.h"

#include <algorithm>
#include <exception>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <utility>

#include "interpreter/debug/debugger.h"
#include "interpreter/driver/last_values.h"
#include "interpreter/driver/report.h"
#include "interpreter/driver/request_data.h"
#include "interpreter/expander/environment.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/image/values.h"
#include "interpreter/memory/heap_allocation.h"
#include "interpreter/printer/line_breaker.h"
#include "interpreter/printer/printer.h"
#include "interpreter/runtime/condition.h"
#include "interpreter/runtime/limit_text.h"
#include "interpreter/runtime/scoped_root.h"
#include "interpreter/runtime/source_text.h"

namespace tarry::driver {
namespace {

using expander::Loader;
using runtime::Abort;

constexpr std::size_t kReadableBytes = 2000;  // About a screenful.
constexpr std::string_view kDroppedNote = "\nThe last values, *1 to *3, were dropped to make room.";
constexpr std::string_view kElidedNote = "\n; (pretty-print *1) shows all of it.";

// The value of a constant or of a global variable. kUnbound if it takes code to find out.
Value ValueAtHand(const core::Expression& expression) {
  if (expression.kind == core::Kind::kConstant) return expression.value;
  return expression.kind == core::Kind::kGlobal ? expander::ContentOf(expression.value) : kUnbound;
}

// For a form such as (score rows 10), the procedure and then its arguments. Empty for any other.
std::vector<Value> CallAtHand(const core::Expression& form) {
  if (form.kind != core::Kind::kCall) return {};
  std::vector<Value> call;
  call.reserve(form.operands.size());
  for (const core::Expression* operand : form.operands) {
    if (call.emplace_back(ValueAtHand(*operand)) == kUnbound) return {};
  }
  if (!call[0].IsProcedure()) return {};
  return call;
}

class Evaluation {
 public:
  explicit Evaluation(jit::NativeMachine& machine) : machine_(machine) {
    machine_.on_uncaught() = [this](Value object) { GiveUp(object); };
  }
  Evaluation(const Evaluation&) = delete;
  Evaluation& operator=(const Evaluation&) = delete;
  ~Evaluation() { machine_.on_uncaught() = nullptr; }

  Outcome Run(const std::function<std::vector<std::string>()>& body) {
    std::optional<runtime::Error> error;
    Attempt([&] {
      try {
        outcome_.values = body();
      } catch (runtime::Error& caught) {
        error = std::move(caught);
      }
    });
    // Printing may yield, which a fiber must not do from inside a catch block.
    if (error) Attempt([&] { GiveUp(runtime::MakeCondition(machine_, *error, {})); });
    if (machine_.root(runtime::Root::kFluids) != kNull) {
      machine_.RunToEnd(
          expander::TopLevel::Of(machine_).InternalValue(machine_, "%restore-fluids"));
    }
    return std::move(outcome_);
  }

  // For the body of Run. `name_index` is null unless the forms are a session's own.
  Value RunForms(Loader& loader, NameIndex* name_index) {
    while (true) {
      machine_.Safepoint();
      const std::vector<Value> call = NextCall(loader, name_index);
      const bool is_last = call.empty() || loader.IsLast();
      const Value result =
          call.empty() ? kUnspecified : machine_.Run(call[0], std::span(call).subspan(1));
      uncompiled_ = nullptr;
      const std::vector<std::string> changed = expander::TopLevel::Of(machine_).TakeChangedNames();
      if (name_index != nullptr) name_index->Update(machine_, changed);
      if (is_last) return result;
    }
  }

 private:
  // A procedure and its arguments, which evaluate the next form. Empty at the end. Many requests
  // only call a procedure on values that are at hand, and to compile that would take longer than
  // all the rest of such a request.
  std::vector<Value> NextCall(Loader& loader, NameIndex* name_index) {
    jit::Compiler& compiler = machine_.compiler();
    const jit::Compiler::Working working(compiler);
    const memory::HeapAllocation in_heap(machine_.memory());
    std::unique_ptr<core::Program> form = loader.Next(machine_);
    if (form == nullptr) return {};
    if (name_index != nullptr) name_index->NoteDefinitions(*form);
    // A debugger or a profiler must find the form's own frame.
    const bool is_watched = compiler.substituter() != nullptr || machine_.observer() != nullptr;
    if (name_index != nullptr && !is_watched) {
      if (std::vector<Value> call = CallAtHand(*form->body); !call.empty()) {
        uncompiled_ = std::move(form);
        return call;
      }
    }
    return {compiler.Load(std::move(form), /*keep_frame=*/true)};
  }

  runtime::Position UncompiledPosition() const {
    return uncompiled_ == nullptr ? runtime::Position() : uncompiled_->body->position;
  }

  template <typename Body>
  void Attempt(Body body) {
    try {
      body();
    } catch (Abort& reason) {
      Stop(std::move(reason));
    } catch (const memory::MemoryExhausted& cause) {
      Stop(machine_.OutOfMemory(cause));
    } catch (const std::bad_alloc&) {
      Stop(machine_.OutOfMemory({.whole_heap = true}));
    } catch (const std::exception& fault) {
      Stop({Status::kError, std::string("internal error: ") + fault.what()});
    }
  }

  void Stop(Abort reason) {
    outcome_.status = reason.status;
    outcome_.exit_code = reason.exit_code;
    if (reason.status == Status::kOk || outcome_.failure) return;
    outcome_.failure = ReportStopped(machine_, std::move(reason.message), UncompiledPosition());
  }

  void GiveUp(Value object) {
    Failure failure = ReportRaised(machine_, object, UncompiledPosition());
    debug::Debugger* const debugger = debug::Debugger::Of(machine_);
    if (debugger != nullptr && debugger->AtError(failure)) return;
    outcome_.failure = std::move(failure);
    throw Abort{Status::kError};
  }

  jit::NativeMachine& machine_;
  Outcome outcome_;
  // The form that is running, if it has no code. Its values are not roots: use only its position.
  std::unique_ptr<core::Program> uncompiled_;
};

std::vector<std::string> Print(runtime::Machine& machine, const Value& result,
                               const Request& request) {
  std::vector<std::string> texts;
  if (result == kUnspecified) return texts;
  // The values share one limit, or a million of them would have none.
  std::size_t room = machine.limits().printed_value_bytes;
  for (const Value value :
       Is<Values>(result) ? As<Values>(result).elements() : std::span<const Value>(&result, 1)) {
    const std::size_t limit = request.elides_values ? std::min(room, kReadableBytes) : room;
    std::string& text = texts.emplace_back(
        printer::PrintToString(machine, value, printer::PrintStyle::kWrite, limit));
    const bool is_elided = text.size() > limit && request.elides_values;
    if (is_elided) text = printer::PrintElided(machine, value, limit);
    if (text.size() > room) {
      text += runtime::SettingHint("change it with ", machine.setting_names().printed_value_bytes);
      break;
    }
    if (request.pretty_width != 0) {
      std::string lines = printer::BreakIntoLines(machine, text, request.pretty_width);
      // Indentation counts too, but is not worth cutting a value for.
      if (lines.size() <= room) text = std::move(lines);
    }
    room -= text.size();
    if (is_elided && request.keeps_last_value && texts.size() == 1) text += kElidedNote;
  }
  return texts;
}

Value RunSource(jit::NativeMachine& machine, Evaluation& evaluation, const Request& request,
                NameIndex& name_index) {
  Loader& loader = MakeLoader(machine, runtime::DecodeSource(request.file_name, request.source),
                              request.is_program ? Loader::Mode::kFile : Loader::Mode::kScript);
  BindData(machine, request.bindings, loader);
  const Value result = evaluation.RunForms(loader, request.is_program ? nullptr : &name_index);
  return request.is_program ? kUnspecified : result;
}

Value RunCall(jit::NativeMachine& machine, const Request& request, NameIndex& name_index) {
  if (!request.bindings.empty()) throw runtime::Error("a call takes arguments, and no bindings");
  expander::TopLevel& top_level = expander::TopLevel::Of(machine);
  top_level.set_program(nullptr);
  const Value result = ApplyToData(machine, *request.call);
  // The procedure may have defined names through `eval`.
  name_index.Update(machine, top_level.TakeChangedNames());
  return result;
}

}  // namespace

Outcome RunGuarded(jit::NativeMachine& machine,
                   const std::function<std::vector<std::string>()>& body) {
  return Evaluation(machine).Run(body);
}

Loader& MakeLoader(runtime::Machine& machine, const std::shared_ptr<const runtime::Source>& source,
                   Loader::Mode mode) {
  const memory::HeapAllocation in_heap(machine.memory());
  Loader& loader = machine.memory().Adopt(std::make_unique<Loader>(machine, source, mode));
  machine.set_request_root(loader);
  return loader;
}

Outcome EvaluateSource(jit::NativeMachine& machine,
                       const std::shared_ptr<const runtime::Source>& source, Loader::Mode mode,
                       NameIndex* name_index) {
  Evaluation evaluation(machine);
  return evaluation.Run([&] {
    const Value result = evaluation.RunForms(MakeLoader(machine, source, mode), name_index);
    return Print(machine, mode == Loader::Mode::kScript ? result : kUnspecified, {});
  });
}

Outcome EvaluateRequest(jit::NativeMachine& machine, const Request& request,
                        NameIndex& name_index) {
  std::vector<std::string> data;
  Evaluation evaluation(machine);
  Outcome outcome = evaluation.Run([&] {
    Value result = request.call ? RunCall(machine, request, name_index)
                                : RunSource(machine, evaluation, request, name_index);
    std::vector<std::string> values;
    if (request.prints_values) values = Print(machine, result, request);
    if (request.data_format) {
      data = ResultAsData(machine, result, *request.data_format, request.prints_values);
    }
    if (request.keeps_last_value) {
      KeepLastValue(machine, result);
      name_index.Update(machine, expander::TopLevel::Of(machine).TakeChangedNames());
    }
    return values;
  });
  if (outcome.status == Status::kOutOfMemory) {
    RunGuarded(machine, [&] {
      if (DropLastValues(machine)) outcome.failure->report += kDroppedNote;
      return std::vector<std::string>();
    });
  }
  outcome.data = std::move(data);
  return outcome;
}

Outcome EvaluateThunks(jit::NativeMachine& machine, std::string_view image) {
  return RunGuarded(machine, [&] {
    std::vector<Value> thunks = image::LoadValues(machine, image);
    const runtime::ScopedRoot root(machine, [&thunks](Tracer& tracer) {
      for (Value& thunk : thunks) tracer.Visit(thunk);
    });
    for (std::ranges::reverse(thunks); !thunks.empty();) {
      machine.Safepoint();
      const Value thunk = thunks.back();
      thunks.pop_back();
      machine.Run(thunk);
    }
    return std::vector<std::string>();
  });
}

}  // namespace tarry::driver
