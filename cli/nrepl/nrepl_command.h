// `tarry nrepl`: a port for one person's editor, which leads to any server or to one of its own.

#ifndef CLI_NREPL_NREPL_COMMAND_H_
#define CLI_NREPL_NREPL_COMMAND_H_

#include "cli/common/flags.h"

namespace tarry::cli {

int ServeNrepl(const Arguments& arguments);

}  // namespace tarry::cli

#endif  // CLI_NREPL_NREPL_COMMAND_H_
