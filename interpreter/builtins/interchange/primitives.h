// The primitives behind (tarry json), (tarry csv) and the functions of the host.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_PRIMITIVES_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_PRIMITIVES_H_

#include <string>

#include "interpreter/builtins/data/driver.h"
#include "interpreter/builtins/data/port.h"
#include "interpreter/runtime/context.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/primitive.h"

namespace tarry::builtins {

void AddCsvPrimitives(runtime::PrimitiveTable& table);
void AddHostPrimitives(runtime::PrimitiveTable& table);
void AddJsonPrimitives(runtime::PrimitiveTable& table);

// For a primitive whose first argument is the name under which it reports errors. If it reads a
// port, that is its second.
template <runtime::PrimitiveFunction kFunction>
Value InNameOfCaller(runtime::Context& context, runtime::Arguments arguments) {
  try {
    return kFunction(context, arguments);
  } catch (runtime::Error& error) {
    error.message = std::string(As<Symbol>(arguments[0]).name()) + ": " + error.message;
    throw;
  } catch (const NeedsDriver&) {
    // The rest may yield, which a fiber must not do inside a catch block.
  }
  return ReadThroughDriver(context, arguments, arguments[1]);
}

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_PRIMITIVES_H_
