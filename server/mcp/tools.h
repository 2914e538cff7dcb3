// The table of tools: what each is called, what it tells the model, and which call it makes.

#ifndef SERVER_MCP_TOOLS_H_
#define SERVER_MCP_TOOLS_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "server/api/fields.h"

namespace tarry::server::mcp {

// For the model, about the server as a whole.
inline constexpr std::string_view kInstructions =
    "Tarry is a sandbox for Scheme, compiled to machine code. Use it to compute rather than guess: "
    "exact arithmetic, data analysis, text processing, searches and simulations. Start with "
    "`evaluate`. Definitions and files stay in a session between calls, so build up work in small "
    "steps. `undo` takes a step back, and `fork` copies a session to try something risky. Pass "
    "data "
    "as `bindings` or files rather than quoting it in code. `describe` documents any name.";

struct Tool {
  // What it does to a session, for the hints by which a client decides whether to ask its user.
  enum Effect : std::uint8_t { kReads, kChanges, kDestroys };

  std::string name;
  std::string title;
  std::string description;
  Effect effect;
  const Descriptor* request;
  Fields fields;
};

const std::vector<Tool>& Tools();
// The array that tools/list gives.
std::string DescribeTools();

}  // namespace tarry::server::mcp

#endif  // SERVER_MCP_TOOLS_H_
