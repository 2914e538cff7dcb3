// The primitives that steer control, and those behind records and top-level forms. They run only on
// a NativeMachine.

#ifndef INTERPRETER_CONTROL_PRIMITIVES_H_
#define INTERPRETER_CONTROL_PRIMITIVES_H_

#include "interpreter/runtime/primitive.h"

namespace tarry {

void AddContinuationPrimitives(PrimitiveTable& table);
void AddErrorPrimitives(PrimitiveTable& table);
void AddFormPrimitives(PrimitiveTable& table);
void AddRecordPrimitives(PrimitiveTable& table);
void AddUndoPrimitives(PrimitiveTable& table);

}  // namespace tarry

#endif  // INTERPRETER_CONTROL_PRIMITIVES_H_
