// `tarry debug`: the debug adapter on standard input and output, for editors.

#ifndef CLI_DEBUG_DEBUG_COMMAND_H_
#define CLI_DEBUG_DEBUG_COMMAND_H_

#include "cli/common/flags.h"

namespace tarry::cli {

int RunDebugAdapter(const Arguments& arguments);

}  // namespace tarry::cli

#endif  // CLI_DEBUG_DEBUG_COMMAND_H_
