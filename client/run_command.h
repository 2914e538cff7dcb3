// `tarry run`: one program, in this process, with the user's files and standard streams.

#ifndef CLIENT_RUN_COMMAND_H_
#define CLIENT_RUN_COMMAND_H_

#include "client/flags.h"

namespace tarry {

// Returns the code that the program gave to `exit`, or else an ExitCode.
int RunProgram(const Arguments& arguments);

}  // namespace tarry

#endif  // CLIENT_RUN_COMMAND_H_
