// Makes the substitute of a function: the same code, from the same core expression, with each
// variable in a Link (scope.h), and with a call of the debugger before each line and after each
// call.
//
//   (lambda (x)                (lambda (x)
//     (+ (f x)                   (let* ((e (%debug-enter ...)) (x (%debug-bind e 'x x ...)))
//        1))                       (%debug-line x 2 1)
//                                  (%debug-keep x (+ (%debug-returned x (f (%debug-ref x))) 1))))
//
// A substitute takes the function's own closures, and makes ordinary closures of the lambda
// expressions inside it, laid out as the optimiser chose. So closures that exist already can be
// debugged, and none is left instrumented afterwards. A procedure to which the optimiser gave no
// closure is copied into each substitute that calls it.

#ifndef INTERPRETER_DEBUG_INSTRUMENT_H_
#define INTERPRETER_DEBUG_INSTRUMENT_H_

#include "interpreter/compiler/flow.h"
#include "interpreter/jit/native_machine.h"

namespace tarry::debug {

// At a safepoint. Null if the function has no closure, so that only frames from before call it.
const flow::Function* Instrument(jit::NativeMachine& machine, const flow::Function& function);

}  // namespace tarry::debug

#endif  // INTERPRETER_DEBUG_INSTRUMENT_H_
