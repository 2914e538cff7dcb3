#include "server/http/routes.h"

#include "server/api/caller.h"

namespace tarry::server::http {
namespace {

Fields operator+(Fields first, const Fields& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<Route> MakeRoutes() {
  const Field new_request = {"request_id",
                             "Makes the request safe to repeat: a session runs an id only once."};
  const Field past_request = {"request_id", "Which request. The default is the one in progress."};
  const Fields running =
      Fields{new_request,
             {"atomic", "Unless the request succeeds, undo all that it changed."},
             DataFormatField(),
             {"replies", "The client will answer each callback event. It needs a stream."}} +
      LimitFields();
  const Fields code = {{"code", "Scheme source: any number of forms.", true, "source"}};
  const Fields evaluating =
      Fields{{"bindings", "Variables that the code sees, and later requests do not."},
             {"input", "Standard input."},
             {"more_input", "The client will answer each input_request event. It needs a stream."},
             {"file_name", "What positions in errors call the code."},
             {"pretty_width", "Break printed values into lines of about this many columns."},
             {"omit_printed_values", "Leave `values` empty, which saves the time to print them."}} +
      running;
  const Fields paging = {{"page_size", "At most 1000, which is the default."},
                         {"page_token", "The next_page_token of the page before."}};
  const Fields at_cursor = {{"code", "A name, or code with a name at the cursor.", true, "source"},
                            {"cursor", "In code points. The default is the end of the code."}};
  const Field heap_map = {"heap_map", "Also draw the blocks of the heap."};
  const Field allow_existing = {"allow_existing", "Succeed if the session exists already."};
  const std::string session = "/v1/sessions/{session}";
  const auto call = [](const char* name) { return &FindMethod(name); };

  return {
      {"POST", "/v1/eval", "evaluate", "Evaluate code", Route::kEvents, call("Evaluate"),
       code + Fields{{"session", "Made at first use. The default is a throw-away one."}} +
           evaluating},
      {"POST", session + "/eval", "evaluateInSession",
       "Evaluate code in a session, which is made at first use", Route::kEvents, call("Evaluate"),
       code + evaluating},
      {"POST", session + "/call", "call", "Apply a procedure to data", Route::kEvents, call("Call"),
       Fields{{"procedure", "The name of a procedure that the session knows.", true},
              {"arguments", "One JSON value for each argument."}} +
           running},
      {"POST",
       session + "/undo",
       "undo",
       "Put a session back as it was before a request",
       Route::kEvents,
       call("Undo"),
       {{"to", "The number of that request. The default is the last one."}, new_request}},
      {"GET",
       session + "/events",
       "attach",
       "Follow a running or recent request",
       Route::kEvents,
       call("Attach"),
       {{"request_id", "The default is the request in progress, or else the last one."},
        {"after_event",
         "The number of the last event seen. A Last-Event-ID header overrides it."}}},
      {"POST",
       session + "/input",
       "sendInput",
       "Answer an input_request event",
       Route::kCall,
       call("SendInput"),
       {{"data", "More standard input."},
        {"end_of_file", "No more follows."},
        {"offset", "Where `data` starts in the input, in bytes. It makes this safe to repeat."},
        past_request}},
      {"POST",
       session + "/reply",
       "sendReply",
       "Answer a callback event",
       Route::kCall,
       call("SendReply"),
       {{"number", "The `number` of the callback event to answer.", true},
        {"value", "The function's value."},
        {"error", "In place of `value`: the message of an error for the program."},
        DataFormatField(),
        past_request}},
      {"POST",
       session + "/interrupt",
       "interrupt",
       "Stop a request, and answer once it has stopped",
       Route::kCall,
       call("Interrupt"),
       {past_request}},

      {"GET", "/v1/sessions", "listSessions", "List the caller's sessions", Route::kCall,
       call("ListSessions"), paging},
      {"POST", "/v1/sessions", "createSession", "Make a session, with defaults for its limits",
       Route::kCall, call("CreateSession"),
       Fields{{"session", "The new session's name.", true}, allow_existing} + LimitFields()},
      {"GET",
       session,
       "getSession",
       "A session's state, memory and history",
       Route::kCall,
       call("GetStats"),
       {heap_map, {"session_map", "Also draw the session's blocks."}}},
      {"DELETE", session, "closeSession", "Close a session, and delete what was saved",
       Route::kCall, call("CloseSession")},
      {"POST",
       session + "/fork",
       "fork",
       "Make an independent copy of a session",
       Route::kCall,
       call("ForkSession"),
       {{"new_session", "The copy's name.", true}}},
      {"POST", session + "/save", "save", "Save a session, and answer once that is on disk",
       Route::kCall, call("SaveSession")},
      {"POST", session + "/collect", "collect", "Collect a session's garbage", Route::kCall,
       call("Collect")},

      {"GET", session + "/files", "listFiles", "List a session's files", Route::kCall,
       call("ListFiles"), paging},
      {"PUT",
       session + "/files/{path}",
       "putFile",
       "Make or replace a file. The session is made at first use",
       Route::kUpload,
       call("PutFile"),
       {new_request}},
      {"GET", session + "/files/{path}", "getFile", "Read a file", Route::kDownload,
       call("GetFile")},
      {"DELETE",
       session + "/files/{path}",
       "deleteFile",
       "Delete a file",
       Route::kCall,
       call("DeleteFile"),
       {new_request}},

      {"POST", session + "/complete", "completeInSession", "Complete a name that a session knows",
       Route::kCall, call("Complete"), at_cursor},
      {"POST", session + "/describe", "describeInSession", "Describe a name that a session knows",
       Route::kCall, call("Describe"), at_cursor},
      {"POST", "/v1/complete", "complete", "Complete a default name", Route::kCall,
       call("Complete"), at_cursor},
      {"POST", "/v1/describe", "describe", "Describe a default name", Route::kCall,
       call("Describe"), at_cursor},
      {"POST", "/v1/check", "checkComplete", "Say whether code is complete, or needs more text",
       Route::kCall, call("CheckComplete"), code},

      {"GET",
       "/v1/stats",
       "getStats",
       "The server's figures",
       Route::kCall,
       call("GetStats"),
       {heap_map}},
      {"GET", "/v1/health", "health", "200 while it serves, and 503 once it is stopping",
       Route::kHealth},
      {"GET", "/v1/openapi.json", "openApi", "This description", Route::kOpenApi},
      {"POST", "/mcp", "mcp", "One message of the Model Context Protocol", Route::kMcp},
      {"DELETE", "/mcp", "endMcpSession", "End the MCP session that Mcp-Session-Id names",
       Route::kMcp},
  };
}

}  // namespace

const std::vector<Route>& Routes() {
  static const std::vector<Route> kRoutes = MakeRoutes();
  return kRoutes;
}

}  // namespace tarry::server::http
