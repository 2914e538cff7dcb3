// `tarry mcp`

#ifndef CLI_MCP_MCP_COMMAND_H_
#define CLI_MCP_MCP_COMMAND_H_

#include "cli/common/flags.h"

namespace tarry::cli {

int ServeMcp(const Arguments& arguments);

}  // namespace tarry::cli

#endif  // CLI_MCP_MCP_COMMAND_H_
