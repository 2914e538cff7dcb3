// `tarry load`: drives a server with many sessions, and reports what its memory system did.

#ifndef CLIENT_LOAD_LOAD_COMMAND_H_
#define CLIENT_LOAD_LOAD_COMMAND_H_

#include "client/flags.h"

namespace tarry {

// Returns the exit code.
int GenerateLoad(const Arguments& arguments);

}  // namespace tarry

#endif  // CLIENT_LOAD_LOAD_COMMAND_H_
