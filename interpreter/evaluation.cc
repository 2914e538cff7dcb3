#include "interpreter/evaluation.h"

#include <exception>
#include <new>
#include <optional>
#include <span>
#include <utility>

#include "interpreter/builtins/control/forms.h"
#include "interpreter/memory/heap_allocation.h"
#include "interpreter/program_listing.h"
#include "interpreter/report.h"
#include "interpreter/runtime/condition.h"
#include "interpreter/syntax/line_breaker.h"
#include "interpreter/syntax/printer.h"
#include "interpreter/syntax/top_level.h"

namespace tarry {
namespace {

class Evaluation {
 public:
  Evaluation(codegen::NativeMachine& machine, Glossary* glossary, Presentation presentation)
      : machine_(machine), glossary_(glossary), presentation_(presentation) {
    machine_.on_uncaught() = [this](Value object) { GiveUp(object); };
  }
  Evaluation(const Evaluation&) = delete;
  Evaluation& operator=(const Evaluation&) = delete;
  ~Evaluation() { machine_.on_uncaught() = nullptr; }

  Outcome Run(const std::shared_ptr<const Source>& source, Loader::Mode mode) {
    std::optional<Error> error;
    Attempt([&] {
      try {
        RunForms(source, mode);
      } catch (Error& caught) {
        error = std::move(caught);
      }
    });
    // Printing may yield, which a fiber must not do from inside a catch block.
    if (error) Attempt([&] { GiveUp(MakeCondition(machine_, *error, {})); });
    if (machine_.root(Root::kFluids) != kNull) {
      machine_.RunToEnd(TopLevel::Of(machine_).InternalValue(machine_, "%restore-fluids"));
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
    } catch (const MemoryExhausted& cause) {
      Stop(machine_.OutOfMemory(cause));
    } catch (const std::bad_alloc&) {
      Stop(machine_.OutOfMemory({.whole_heap = true}));
    } catch (const std::exception& fault) {
      Stop({Status::kError, std::string("internal error: ") + fault.what()});
    }
  }

  void Stop(Abort reason) {
    outcome_.values.clear();
    outcome_.status = reason.status;
    outcome_.exit_code = reason.exit_code;
    if (reason.status == Status::kOk || outcome_.failure) return;
    outcome_.failure = ReportStopped(machine_, std::move(reason.message));
  }

  [[noreturn]] void GiveUp(Value object) {
    outcome_.failure = ReportRaised(machine_, object);
    throw Abort{Status::kError};
  }

  Loader& MakeLoader(const std::shared_ptr<const Source>& source, Loader::Mode mode) {
    const HeapAllocation in_heap(machine_.memory());
    Loader& loader = machine_.memory().Adopt(std::make_unique<Loader>(machine_, source, mode));
    machine_.set_request_root(loader);
    return loader;
  }

  void RunForms(const std::shared_ptr<const Source>& source, Loader::Mode mode) {
    Loader& loader = MakeLoader(source, mode);
    if (presentation_.lists_assembly) return ListProgram(machine_, loader);
    while (true) {
      machine_.Safepoint();
      const Value thunk = NextThunk(machine_, loader, true);
      const bool is_last = thunk == kFalse || loader.IsLast();
      const Value result = thunk == kFalse ? kUnspecified : machine_.Run(thunk);
      const std::vector<std::string> changed = TopLevel::Of(machine_).TakeChangedNames();
      if (glossary_ != nullptr) glossary_->Update(machine_, changed);
      if (!is_last) continue;
      if (mode == Loader::Mode::kScript) Print(result);
      return;
    }
  }

  void Print(const Value& result) {
    if (result == kUnspecified) return;
    // The values share one limit, or a million of them would have none.
    std::size_t room = machine_.limits().printed_value_bytes;
    for (const Value value :
         Is<Values>(result) ? As<Values>(result).elements() : std::span<const Value>(&result, 1)) {
      std::string& text =
          outcome_.values.emplace_back(PrintToString(machine_, value, PrintStyle::kWrite, room));
      if (text.size() > room) {
        text += " (change it with --printed-value)";
        return;
      }
      room -= text.size();
      if (presentation_.pretty_width == 0) continue;
      std::string lines = BreakIntoLines(machine_, text, presentation_.pretty_width);
      // Indentation counts too, but is not worth cutting a value for.
      if (lines.size() - text.size() > room) continue;
      room -= lines.size() - text.size();
      text = std::move(lines);
    }
  }

  codegen::NativeMachine& machine_;
  Glossary* glossary_;
  Presentation presentation_;
  Outcome outcome_;
};

}  // namespace

Outcome EvaluateSource(codegen::NativeMachine& machine, const std::shared_ptr<const Source>& source,
                       Loader::Mode mode, Glossary* glossary, Presentation presentation) {
  return Evaluation(machine, glossary, presentation).Run(source, mode);
}

}  // namespace tarry
