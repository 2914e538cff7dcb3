// The primitives under eval, load and environments.

#ifndef INTERPRETER_BUILTINS_SYNTAX_PRIMITIVES_H_
#define INTERPRETER_BUILTINS_SYNTAX_PRIMITIVES_H_

#include "interpreter/runtime/primitive.h"

namespace tarry {

void AddSyntaxPrimitives(PrimitiveTable& table);
void AddEnvironmentPrimitives(PrimitiveTable& table);
void AddMacroPrimitives(PrimitiveTable& table);

}  // namespace tarry

#endif  // INTERPRETER_BUILTINS_SYNTAX_PRIMITIVES_H_
