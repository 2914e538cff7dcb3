#include "server/mcp/tools.h"

#include <algorithm>

namespace tarry::server::mcp {
namespace {

using util::JsonObject;

constexpr const char* kEvaluate =
    "Evaluates Scheme, and returns what it printed and the values of its last form. Definitions "
    "stay in the session for later calls, even after an error.\n"
    "The language is R7RS with integers of any size, exact ratios, floats and Unicode. With no "
    "import you also have SRFI 1 lists, SRFI 69 hash tables, `match`, `sort`, `format`, "
    "`string-split`, `read-json`, `write-json`, `read-csv` and `write-csv`. Import other SRFIs, as "
    "in (import (srfi 115)) for regular expressions.\n"
    "Data in `bindings` arrives thus: an array as a list, an object as a hash table with string "
    "keys, null as the symbol null. Example: code (apply + (map (lambda (row) (hash-table-ref row "
    "\"n\")) rows)) with bindings {\"rows\": [{\"n\": 1}, {\"n\": 2}]} gives 3.\n"
    "The code has no network and cannot run programs. It sees the session's own files, and only "
    "such folders of the user's as they have allowed. Time and memory are limited. Long output is "
    "cut, so summarise large results in code. An error comes with its line, column and backtrace.";

std::vector<Tool> MakeTools() {
  const Field session = {"session",
                         "A session's name: letters, digits, _, - and '.'. Leave it out for the "
                         "default one. Each name has state of its own, and is made at first use."};
  const Field path = {"path", "A relative path, such as data/sales.csv.", true};
  const Field atomic = {"atomic", "If it fails, undo all that it changed."};
  const Fields limits = LimitFields();
  const Field timeout = *std::ranges::find(limits, std::string("timeout"), &Field::name);
  return {
      {"evaluate",
       "Evaluate Scheme",
       kEvaluate,
       Tool::kChanges,
       v1::EvaluateRequest::descriptor(),
       {{"code", "Scheme source: any number of forms.", true, "source"},
        {"bindings", "JSON values by name, which the code sees as variables in this call only."},
        {"input", "Standard input."},
        session,
        timeout,
        atomic}},
      {"call",
       "Call a procedure",
       "Applies a procedure of the session to JSON arguments, and returns its value as JSON. Use "
       "it to run what you have defined on data, with no quoting.",
       Tool::kChanges,
       v1::CallRequest::descriptor(),
       {{"procedure", "The procedure's name.", true},
        {"arguments", "One JSON value for each argument."},
        session,
        timeout,
        atomic}},
      {"describe",
       "Describe a name",
       "Documents a procedure, macro or variable, built in or your own. For the start of a name, "
       "such as string-, it lists the names that start so.",
       Tool::kReads,
       v1::DescribeRequest::descriptor(),
       {{"name", "A name, or the start of one.", true, "source"}, session}},
      {"undo",
       "Undo a request",
       "Puts a session back as it was before its last request: definitions, changes to data, and "
       "its own files. An undo is itself a request, so a second one takes back the first. To go "
       "further back, give `to`.",
       Tool::kChanges,
       v1::UndoRequest::descriptor(),
       {{"to", "Go back to before the request with this `number`, as its result gave it."},
        session}},
      {"fork",
       "Fork a session",
       "Copies a session, with its definitions, data and files. The two are then independent. To "
       "use the copy, give its name as `session`.",
       Tool::kChanges,
       v1::ForkSessionRequest::descriptor(),
       {{"new_session", "The copy's name.", true}, session}},
      {"reset",
       "Reset a session",
       "Discards a session with its definitions, files and history. "
       "Its next use starts afresh. This cannot be undone.",
       Tool::kDestroys,
       v1::CloseSessionRequest::descriptor(),
       {session}},
      {"list_sessions",
       "List sessions",
       "Lists the sessions, and what each is doing.",
       Tool::kReads,
       v1::ListSessionsRequest::descriptor(),
       {{"page_token", "To go on from an earlier result."}}},
      {"write_file",
       "Write a file",
       "Makes or replaces a text file of the session's own, which code can then open, `load` or "
       "pass to `read-csv`. It is not on the user's disk.",
       Tool::kChanges,
       v1::PutFileRequest::descriptor(),
       {path, {"content", "The file's text.", true, "data"}, session}},
      {"read_file",
       "Read a file",
       "Reads a text file of the session's own, such as one that code has written. A long one is "
       "cut.",
       Tool::kReads,
       v1::GetFileRequest::descriptor(),
       {path, session}},
      {"list_files",
       "List files",
       "Lists the session's own files, with their sizes.",
       Tool::kReads,
       v1::ListFilesRequest::descriptor(),
       {{"page_token", "To go on from an earlier result."}, session}},
      {"delete_file",
       "Delete a file",
       "Deletes a file of the session's own. It can be undone.",
       Tool::kChanges,
       v1::DeleteFileRequest::descriptor(),
       {path, session}},
  };
}

}  // namespace

const std::vector<Tool>& Tools() {
  static const std::vector<Tool> kTools = MakeTools();
  return kTools;
}

std::string DescribeTools() {
  std::vector<std::string> tools;
  for (const Tool& tool : Tools()) {
    JsonObject hints;
    hints.Add("readOnlyHint", tool.effect == Tool::kReads ? "true" : "false");
    hints.Add("destructiveHint", tool.effect == Tool::kDestroys ? "true" : "false");
    hints.Add("openWorldHint", "false");
    JsonObject json;
    json.AddString("name", tool.name).AddString("title", tool.title);
    json.AddString("description", tool.description);
    json.Add("inputSchema", SchemaOf(tool.fields, *tool.request)).Add("annotations", hints);
    tools.push_back(json.Text());
  }
  return util::JsonArray(tools);
}

}  // namespace tarry::server::mcp
