#include "client/command_line.h"
#include "client/eval_command.h"
#include "client/run_command.h"
#include "client/serve_command.h"
#include "client/session_command.h"

int main(int argc, char** argv) {
  using tarry::Arguments;
  return tarry::Dispatch(
      {
          {"run", "Run a program or a script",
           [](const Arguments& words) -> int { return RunProgram(tarry::ParseRun(words)); }},
          {"eval", "Evaluate code, here or on a server",
           [](const Arguments& words) -> int { return Eval(tarry::ParseEval(words)); }},
          {"serve", "Serve sessions over gRPC",
           [](const Arguments& words) -> int { return Serve(tarry::ParseServe(words)); }},
          {"session", "List, inspect, interrupt or close a server's sessions",
           [](const Arguments& words) -> int { return ManageSession(tarry::ParseSession(words)); }},
      },
      Arguments(argv + 1, argv + argc));
}
