// `tarry repl`

#ifndef CLIENT_REPL_REPL_COMMAND_H_
#define CLIENT_REPL_REPL_COMMAND_H_

#include "client/flags.h"

namespace tarry {

int RunRepl(const Arguments& arguments);

}  // namespace tarry

#endif  // CLIENT_REPL_REPL_COMMAND_H_
