// The primitives on data other than numbers, by topic.

#ifndef INTERPRETER_BUILTINS_DATA_PRIMITIVES_H_
#define INTERPRETER_BUILTINS_DATA_PRIMITIVES_H_

#include "interpreter/runtime/primitive.h"

namespace tarry {

// Adds all the topics below.
void AddDataPrimitives(PrimitiveTable& table);

void AddEquivalencePrimitives(PrimitiveTable& table);
void AddHashPrimitives(PrimitiveTable& table);
void AddListPrimitives(PrimitiveTable& table);
void AddSymbolPrimitives(PrimitiveTable& table);
void AddCharacterPrimitives(PrimitiveTable& table);
void AddCharacterClassPrimitives(PrimitiveTable& table);
void AddStringPrimitives(PrimitiveTable& table);
void AddVectorPrimitives(PrimitiveTable& table);
void AddBytevectorPrimitives(PrimitiveTable& table);
void AddUnsafePrimitives(PrimitiveTable& table);
void AddPortPrimitives(PrimitiveTable& table);
void AddFilePrimitives(PrimitiveTable& table);
void AddInputPrimitives(PrimitiveTable& table);
void AddOutputPrimitives(PrimitiveTable& table);
void AddProcessPrimitives(PrimitiveTable& table);

}  // namespace tarry

#endif  // INTERPRETER_BUILTINS_DATA_PRIMITIVES_H_
