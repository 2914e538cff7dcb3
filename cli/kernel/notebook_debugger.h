// The debug adapter as Jupyter uses it, with the commands that its protocol adds.
//
// A client knows a cell by a path that it makes from a hash of the cell's code. The session knows
// each run of a cell by a name such as In[3], which is what errors show. This keeps the two in step
// for every cell, so that one which ran before the debugger was switched on can have breakpoints.

#ifndef CLI_KERNEL_NOTEBOOK_DEBUGGER_H_
#define CLI_KERNEL_NOTEBOOK_DEBUGGER_H_

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/debug/adapter.h"
#include "cli/kernel/channels.h"

namespace tarry::cli {

class NotebookDebugger final : public DebugAdapter {
 public:
  // Tells the debugger of a request, for as long as this lives.
  class Following {
   public:
    Following(NotebookDebugger& debugger, RunningRequest& request) : debugger_(debugger) {
      debugger_.Follow(&request);
    }
    Following(const Following&) = delete;
    Following& operator=(const Following&) = delete;
    ~Following() { debugger_.Follow(nullptr); }

   private:
    NotebookDebugger& debugger_;
  };

  NotebookDebugger(InteractiveSession& session, Channels& channels);

  // The content of the reply to a debug_request.
  Json Reply(const Message& request);
  // Whether the user has switched the debugger on.
  bool is_attached() const { return is_attached_; }
  // The request has paused. It goes on at once if the debugger has been switched off meanwhile.
  void HandlePause() { is_attached_ ? ReportPause() : Detach(); }
  // The code is about to run under this file name.
  void NoteCell(const std::string& file, const std::string& code);

 private:
  struct Cell {
    std::string code;
    std::deque<std::string> files;  // Of its latest runs.
  };

  void Send(const Json& message) override;
  InteractiveSession& session() override { return session_; }
  std::optional<Json> Answer(const std::string& command, const DapFields& arguments) override;
  std::vector<std::string> FilesOf(const std::string& path) const override;
  std::optional<std::string> PathOf(const std::string& file) const override;
  std::optional<std::string> TextOf(const std::string& path) const override;
  // JupyterLab's tree of variables shows a type in place of the value, unless it is one of
  // Python's.
  bool SendsTypes() const override { return false; }

  // Gives its path.
  std::string KeepCell(const std::string& code);
  Json DescribeState() const;
  Json InspectGlobals();
  Json Render(const DapFields& arguments);

  InteractiveSession& session_;
  Channels& channels_;
  const std::string path_prefix_;
  std::map<std::string, Cell> cells_;         // By path.
  std::map<std::string, std::string> paths_;  // By file name.
  bool is_attached_ = false;
  Message cause_;  // The last debug_request.
  Json reply_;
  Json globals_ = Json::array();  // As they were last listed.
};

}  // namespace tarry::cli

#endif  // CLI_KERNEL_NOTEBOOK_DEBUGGER_H_
