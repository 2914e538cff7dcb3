// Tells people why a request failed, and where.

#ifndef INTERPRETER_DRIVER_REPORT_H_
#define INTERPRETER_DRIVER_REPORT_H_

#include <string>

#include "interpreter/outcome.h"
#include "interpreter/runtime/machine.h"
#include "interpreter/runtime/source.h"
#include "interpreter/value/value.h"

namespace tarry::driver {

// In both of these, `outermost` is where a call stands that was made from C++, and so has no frame.
// It has no source if there is no such call.

// For an object that was raised and not handled. The frames that raised it are still in place.
Failure ReportRaised(runtime::Machine& machine, Value object, runtime::Position outermost);

// For a request that was ended from outside or by a limit. It allocates nothing, and never polls.
Failure ReportStopped(runtime::Machine& machine, std::string message, runtime::Position outermost);

}  // namespace tarry::driver

#endif  // INTERPRETER_DRIVER_REPORT_H_
