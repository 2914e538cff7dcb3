// From a loader to something that can be called.

#ifndef INTERPRETER_CONTROL_FORMS_H_
#define INTERPRETER_CONTROL_FORMS_H_

#include "interpreter/expander/loader.h"
#include "interpreter/jit/native_machine.h"
#include "interpreter/value/value.h"

namespace tarry::builtins {

// At a safepoint: the loader's next form as a procedure of no arguments, or #f at the end. With
// `keep_frame`, the form makes no tail call.
Value NextThunk(jit::NativeMachine& machine, expander::Loader& loader, bool keep_frame);

}  // namespace tarry::builtins

#endif  // INTERPRETER_CONTROL_FORMS_H_
