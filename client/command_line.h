// The flags and the help of every command. This is the only file that includes CLI11, which is slow
// to compile.

#ifndef CLIENT_COMMAND_LINE_H_
#define CLIENT_COMMAND_LINE_H_

#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "client/options.h"
#include "server/settings.h"

namespace tarry {

using Arguments = std::vector<std::string>;

struct Command {
  std::string_view name;
  std::string_view summary;
  int (*run)(const Arguments& arguments);
};

// Runs the command that the first argument names, and turns its exceptions into exit codes.
int Dispatch(std::initializer_list<Command> commands, const Arguments& arguments);

// For commands under Dispatch. Each leaves by an exception after --help, or for wrong usage.
RunOptions ParseRun(const Arguments& arguments);
EvalOptions ParseEval(const Arguments& arguments);
ServerSettings ParseServe(const Arguments& arguments);
SessionCommandOptions ParseSession(const Arguments& arguments);

}  // namespace tarry

#endif  // CLIENT_COMMAND_LINE_H_
