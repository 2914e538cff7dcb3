// Variables that only one text can see, as if a `let` stood around its top-level forms. They hide
// the environment's own names, and never change those. Each has a Global to itself, so code that
// refers to one keeps its value after the text has run.

#ifndef INTERPRETER_EXPANDER_REQUEST_VARIABLES_H_
#define INTERPRETER_EXPANDER_REQUEST_VARIABLES_H_

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "interpreter/expander/environment.h"
#include "interpreter/expander/macro.h"
#include "interpreter/reader/syntax.h"
#include "interpreter/runtime/context.h"

namespace tarry::expander {

class RequestVariables {
 public:
  explicit RequestVariables(runtime::Context& context);

  Environment& environment() const { return environment_; }
  // Allocation goes straight to the heap. Throws Error if the name has been added already.
  void Add(runtime::Context& context, Value symbol, Value value);
  // For a name that a macro introduced, only if the text's own macros mention it: an older macro
  // means the environment's variable.
  std::optional<Binding> Find(const reader::Name& name, bool is_from_macro) const;

  // The text has defined this macro.
  void NoteMacro(const Macro& macro);
  // The text has defined the name, which from now on, or from the next form on, has that meaning.
  void Remove(const reader::Name& name);
  void RemoveAfterForm(const reader::Name& name);
  void EndForm();

  void Trace(Tracer& tracer);

 private:
  Environment& environment_;
  std::vector<Value> leaving_;                    // Symbols.
  std::set<std::string, std::less<>> mentioned_;  // By the text's macros.
  bool all_are_mentioned_ = false;
};

}  // namespace tarry::expander

#endif  // INTERPRETER_EXPANDER_REQUEST_VARIABLES_H_
