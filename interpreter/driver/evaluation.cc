#include "interpreter/driver/evaluation.h"

#include <algorithm>
#include <exception>
#include <new>
#include <optional>
#include <span>
#include <utility>

#include "interpreter/builtins/control/forms.h"
#include "interpreter/debug/debugger.h"
#include "interpreter/driver/last_values.h"
#include "interpreter/driver/report.h"
#include "interpreter/driver/request_data.h"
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

 private:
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
    outcome_.failure = ReportStopped(machine_, std::move(reason.message));
  }

  void GiveUp(Value object) {
    Failure failure = ReportRaised(machine_, object);
    debug::Debugger* const debugger = debug::Debugger::Of(machine_);
    if (debugger != nullptr && debugger->AtError(failure)) return;
    outcome_.failure = std::move(failure);
    throw Abort{Status::kError};
  }

  jit::NativeMachine& machine_;
  Outcome outcome_;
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

Value RunForms(jit::NativeMachine& machine, Loader& loader, NameIndex* name_index) {
  while (true) {
    machine.Safepoint();
    const Value thunk =
        builtins::NextThunk(machine, loader, true, [name_index](const core::Program& form) {
          if (name_index != nullptr) name_index->NoteDefinitions(form);
        });
    const bool is_last = thunk == kFalse || loader.IsLast();
    const Value result = thunk == kFalse ? kUnspecified : machine.Run(thunk);
    const std::vector<std::string> changed = expander::TopLevel::Of(machine).TakeChangedNames();
    if (name_index != nullptr) name_index->Update(machine, changed);
    if (is_last) return result;
  }
}

Value RunSource(jit::NativeMachine& machine, const Request& request, NameIndex& name_index) {
  Loader& loader = MakeLoader(machine, runtime::DecodeSource(request.file_name, request.source),
                              request.is_program ? Loader::Mode::kFile : Loader::Mode::kScript);
  BindData(machine, request.bindings, loader);
  const Value result = RunForms(machine, loader, request.is_program ? nullptr : &name_index);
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
  return RunGuarded(machine, [&] {
    const Value result = RunForms(machine, MakeLoader(machine, source, mode), name_index);
    return Print(machine, mode == Loader::Mode::kScript ? result : kUnspecified, {});
  });
}

Outcome EvaluateRequest(jit::NativeMachine& machine, const Request& request,
                        NameIndex& name_index) {
  std::vector<std::string> data;
  Outcome outcome = RunGuarded(machine, [&] {
    Value result = request.call ? RunCall(machine, request, name_index)
                                : RunSource(machine, request, name_index);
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
