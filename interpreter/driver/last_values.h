// The variables *1, *2 and *3, which hold the values of a person's latest requests.
//
// Each is imported from a variable that nothing else can name. So a program that defines or assigns
// one of the names takes it over, as it would any import, and undo and images need nothing more.

#ifndef INTERPRETER_DRIVER_LAST_VALUES_H_
#define INTERPRETER_DRIVER_LAST_VALUES_H_

#include "interpreter/runtime/machine.h"
#include "interpreter/value/value.h"

namespace tarry::driver {

// Makes the first of the result's values *1, if it has any. Objects may move.
void KeepLastValue(runtime::Machine& machine, Value result);
// Lets go of the values. False if none of them took any memory.
bool DropLastValues(runtime::Machine& machine);

}  // namespace tarry::driver

#endif  // INTERPRETER_DRIVER_LAST_VALUES_H_
