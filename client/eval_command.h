// `tarry eval`: one request through the service, on a server or inside this process.

#ifndef CLIENT_EVAL_COMMAND_H_
#define CLIENT_EVAL_COMMAND_H_

#include "client/flags.h"

namespace tarry {

// Returns the code that the program gave to `exit`, or else an ExitCode.
int Eval(const Arguments& arguments);

}  // namespace tarry

#endif  // CLIENT_EVAL_COMMAND_H_
