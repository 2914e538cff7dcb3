#include "interpreter/builtins/all.h"

#include "interpreter/builtins/control/primitives.h"
#include "interpreter/builtins/data/primitives.h"
#include "interpreter/builtins/display/primitives.h"
#include "interpreter/builtins/inspect/primitives.h"
#include "interpreter/builtins/interchange/primitives.h"
#include "interpreter/builtins/memory/primitives.h"
#include "interpreter/builtins/numbers/primitives.h"
#include "interpreter/builtins/profile/primitives.h"
#include "interpreter/builtins/regexp/primitives.h"
#include "interpreter/builtins/syntax/primitives.h"

namespace tarry::builtins {

runtime::PrimitiveTable AllPrimitives() {
  runtime::PrimitiveTable table;
  AddContinuationPrimitives(table);
  AddErrorPrimitives(table);
  AddFormPrimitives(table);
  AddRecordPrimitives(table);
  AddUndoPrimitives(table);
  AddDataPrimitives(table);
  AddDisplayPrimitives(table);
  AddMemoryPrimitives(table);
  AddEphemeronPrimitives(table);
  AddNumberPrimitives(table);
  AddRegexpMatcherPrimitives(table);
  AddRegexpTablePrimitives(table);
  AddSyntaxPrimitives(table);
  AddEnvironmentPrimitives(table);
  AddMacroPrimitives(table);
  AddSyntaxObjectPrimitives(table);
  AddInspectPrimitives(table);
  AddHostPrimitives(table);
  AddJsonPrimitives(table);
  AddCsvPrimitives(table);
  AddProfilePrimitives(table);
  return table;
}

}  // namespace tarry::builtins
