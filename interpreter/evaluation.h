// One request, from its text to its outcome. It runs on a fiber, between Machine::BeginRequest and
// Machine::EndRequest.

#ifndef INTERPRETER_EVALUATION_H_
#define INTERPRETER_EVALUATION_H_

#include <cstddef>
#include <memory>

#include "interpreter/codegen/compiler.h"
#include "interpreter/glossary.h"
#include "interpreter/outcome.h"
#include "interpreter/runtime/source.h"
#include "interpreter/syntax/loader.h"

namespace tarry {

// As in Request.
struct Presentation {
  std::size_t pretty_width = 0;
  bool lists_assembly = false;
};

// Sets all of the outcome but its figures, and has values only for a script. Never throws.
// `glossary` may be null, and otherwise learns what each form defines.
Outcome EvaluateSource(codegen::NativeMachine& machine, const std::shared_ptr<const Source>& source,
                       Loader::Mode mode, Glossary* glossary, Presentation presentation = {});

}  // namespace tarry

#endif  // INTERPRETER_EVALUATION_H_
