// `tarry call`: applies a procedure of a session to data, and prints the result as JSON.

#ifndef CLI_EVAL_CALL_COMMAND_H_
#define CLI_EVAL_CALL_COMMAND_H_

#include "cli/common/flags.h"

namespace tarry::cli {

// Returns the code that the procedure gave to `exit`, or else an ExitCode.
int CallProcedure(const Arguments& arguments);

}  // namespace tarry::cli

#endif  // CLI_EVAL_CALL_COMMAND_H_
