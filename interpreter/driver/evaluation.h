// One request, from its text to its outcome. It runs on a fiber, between Machine::BeginRequest and
// Machine::EndRequest.

#ifndef INTERPRETER_DRIVER_EVALUATION_H_
#define INTERPRETER_DRIVER_EVALUATION_H_

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "interpreter/driver/name_index.h"
#include "interpreter/expander/loader.h"
#include "interpreter/jit/native_machine.h"
#include "interpreter/outcome.h"
#include "interpreter/runtime/source.h"
#include "interpreter/session.h"

namespace tarry::driver {

// Runs `body`, which may run Scheme code and gives the printed values. Sets all of the outcome but
// its figures, and never throws.
Outcome RunGuarded(jit::NativeMachine& machine,
                   const std::function<std::vector<std::string>()>& body);

// It lasts until the request ends.
expander::Loader& MakeLoader(runtime::Machine& machine,
                             const std::shared_ptr<const runtime::Source>& source,
                             expander::Loader::Mode mode);

// Only a script has values. `name_index` may be null, and otherwise learns what each form defines.
Outcome EvaluateSource(jit::NativeMachine& machine,
                       const std::shared_ptr<const runtime::Source>& source,
                       expander::Loader::Mode mode, NameIndex* name_index);

// The same for the request's source and bindings, or else for its call. The request says in which
// forms the values are given.
Outcome EvaluateRequest(jit::NativeMachine& machine, const Request& request, NameIndex& name_index);

// Calls each of the thunks in an image from image::SaveValues.
Outcome EvaluateThunks(jit::NativeMachine& machine, std::string_view image);

}  // namespace tarry::driver

#endif  // INTERPRETER_DRIVER_EVALUATION_H_
