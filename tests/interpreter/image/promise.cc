#include "tests/interpreter/image/promise.h"

#include <sstream>
#include <string_view>
#include <utility>

#include "interpreter/compiler/flow.h"
#include "interpreter/driver/frozen_base.h"
#include "interpreter/expander/environment.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/runtime/signature.h"
#include "interpreter/scheme/embedded.h"
#include "interpreter/value/record_details.h"

namespace tarry {
namespace {

constexpr std::string_view kSeparator = ": ";
constexpr std::size_t kMostArguments = 8;

bool Accepts(Value procedure, std::size_t count) {
  const runtime::PrimitiveInfo* primitive = runtime::PrimitiveOf(procedure);
  return primitive != nullptr ? primitive->signature.Accepts(count)
                              : flow::ProcedureOf(procedure)->ClauseFor(count) != nullptr;
}

std::string FieldsOf(Value type) {
  std::string text;
  for (const Value field : FieldNamesOf(As<RecordType>(type))) {
    text.append(text.empty() ? "" : ",").append(As<Symbol>(field).name());
  }
  return "fields(" + text + ")";
}

class Collector {
 public:
  explicit Collector(bool with_exports) : with_exports_(with_exports) {}

  Promises Run() && {
    const expander::TopLevel& top_level = expander::TopLevel::Of(base_.machine);
    for (const auto& [name, exports] : top_level.libraries()) Add(name, "library");
    for (const auto& [symbol, binding] : top_level.internal().Bindings()) {
      // Only the debugger's substitutes call these, and no image holds one.
      if (As<Symbol>(symbol).name().starts_with("%debug-")) continue;
      const Value value = binding.IsVariable() ? As<Global>(binding.global).content : kUnbound;
      if (Is<RecordType>(value)) {
        Add(As<Symbol>(symbol).name(), FieldsOf(value));
      } else {
        AddBinding(As<Symbol>(symbol).name(), binding);
      }
    }
    for (const std::string& name : base_.libraries.index().Libraries()) {
      AddLibrary(*base_.libraries.Load(nullptr, name));
    }
    return std::move(promises_);
  }

 private:
  void Add(std::string_view subject, const std::string& term) {
    promises_.insert(std::string(subject).append(kSeparator) + term);
  }

  void AddBinding(std::string_view name, const expander::Binding& binding) {
    if (!binding.IsVariable()) return Add(name, "syntax");
    const Value value = As<Global>(binding.global).content;
    if (!value.IsProcedure()) return Add(name, "variable");
    for (std::size_t count = 0; count <= kMostArguments; ++count) {
      if (Accepts(value, count)) Add(name, std::to_string(count));
    }
  }

  void AddLibrary(const expander::SharedLibrary& library) {
    const std::string prefix = library.name() + " ";
    Add(library.name(), "library");
    for (const auto& [name, binding] : library.definitions()) AddBinding(prefix + name, binding);
    for (const auto& [name, type] : library.record_types()) {
      const std::string subject =
          std::string(prefix).append(expander::SharedLibrary::kRecordTypeMark).append(name);
      Add(subject, "type");
      int index = 0;
      for (const Value field : FieldNamesOf(As<RecordType>(type))) {
        Add(subject, std::to_string(index++).append("=").append(As<Symbol>(field).name()));
      }
    }
    if (!with_exports_) return;
    for (const auto& [symbol, binding] : library.exports().Bindings()) {
      AddBinding(std::string(prefix).append(As<Symbol>(symbol).name()), binding);
    }
  }

  bool with_exports_;
  driver::FrozenBase base_{{}, scheme::EmbeddedFiles()};
  Promises promises_;
};

}  // namespace

Promises PromisesOfThisRelease() { return Collector(false).Run(); }

Promises PromisesKeptByThisRelease() { return Collector(true).Run(); }

Promises ParsePromises(const std::string& text) {
  Promises promises;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    const std::size_t end = line.find(kSeparator) + kSeparator.size();
    std::istringstream terms(line.substr(end));
    for (std::string term; terms >> term;) promises.insert(line.substr(0, end) + term);
  }
  return promises;
}

std::string FormatPromises(const Promises& promises) {
  std::string text;
  std::string subject;
  for (const std::string& promise : promises) {
    if (subject.empty() || !promise.starts_with(subject)) {
      subject = promise.substr(0, promise.find(kSeparator) + kSeparator.size());
      text += (text.empty() ? "" : "\n") + promise;
    } else {
      text += " " + promise.substr(subject.size());
    }
  }
  return text + "\n";
}

}  // namespace tarry
