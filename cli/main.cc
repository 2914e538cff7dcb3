#include "cli/common/command_line.h"
#include "cli/compile/compile_command.h"
#include "cli/debug/debug_command.h"
#include "cli/eval/call_command.h"
#include "cli/eval/eval_command.h"
#include "cli/kernel/kernel_command.h"
#include "cli/load/load_command.h"
#include "cli/mcp/mcp_command.h"
#include "cli/nrepl/nrepl_command.h"
#include "cli/repl/repl_command.h"
#include "cli/run/run_command.h"
#include "cli/serve/serve_command.h"
#include "cli/session/session_command.h"

int main(int argc, char** argv) {
  return tarry::cli::Dispatch(
      {
          {"run", "Run a program or a script", tarry::cli::RunProgram},
          {"eval", "Evaluate code, here or on a server", tarry::cli::Eval},
          {"call", "Apply a procedure to JSON data", tarry::cli::CallProcedure},
          {"repl", "Evaluate code interactively", tarry::cli::RunRepl},
          {"kernel", "Install or run the Jupyter kernel", tarry::cli::RunKernel},
          {"debug", "Serve the Debug Adapter Protocol to an editor", tarry::cli::RunDebugAdapter},
          {"nrepl", "Serve your editor, here or as a bridge to a server", tarry::cli::ServeNrepl},
          {"serve", "Serve sessions over gRPC and HTTP", tarry::cli::Serve},
          {"mcp", "Give an AI assistant a sandbox, by MCP", tarry::cli::ServeMcp},
          {"session", "List, inspect, undo, save, fork or close sessions",
           tarry::cli::ManageSession},
          {"load", "Load-test a server, and chart what its memory does", tarry::cli::GenerateLoad},
          {"compile", "Print a program's assembly, or make it an executable", tarry::cli::Compile},
      },
      tarry::cli::Arguments(argv + 1, argv + argc));
}
