// The data that a request brings and the data that its outcome gives (docs/data.md). Each function
// runs at a safepoint, may move objects, and throws Error for data that is malformed or too large.

#ifndef INTERPRETER_DRIVER_REQUEST_DATA_H_
#define INTERPRETER_DRIVER_REQUEST_DATA_H_

#include <string>
#include <vector>

#include "interpreter/expander/loader.h"
#include "interpreter/runtime/machine.h"
#include "interpreter/session.h"
#include "interpreter/value/value.h"

namespace tarry::driver {

void BindData(runtime::Machine& machine, const std::vector<DataBinding>& bindings,
              expander::Loader& loader);

// Compiles nothing but what the procedure itself needs.
Value ApplyToData(runtime::Machine& machine, const ProcedureCall& call);

// A text for each value in `result`. With `is_optional`, a value that passes a limit is no error,
// and is given as opaque.
// A collection may move the result, which this then updates.
std::vector<std::string> ResultAsData(runtime::Machine& machine, Value& result, DataFormat format,
                                      bool is_optional);

}  // namespace tarry::driver

#endif  // INTERPRETER_DRIVER_REQUEST_DATA_H_
