// What a Session is made of. session.cc is its public face, session_requests.cc runs requests,
// session_undo.cc goes back in their history, session_images.cc saves and loads, session_files.cc
// lets the host reach the session's own files, and session_debugging.cc debugs requests.

#ifndef INTERPRETER_DRIVER_SESSION_PARTS_H_
#define INTERPRETER_DRIVER_SESSION_PARTS_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "interpreter/driver/engine_parts.h"
#include "interpreter/driver/job_runner.h"
#include "interpreter/driver/last_failure.h"
#include "interpreter/driver/name_index.h"
#include "interpreter/image/image.h"
#include "interpreter/jit/native_machine.h"
#include "interpreter/memory/undo_log.h"
#include "interpreter/session.h"

namespace tarry {

namespace debug {
class Debugger;
class Inspector;
}  // namespace debug

class Session::Parts {
 public:
  Parts(Engine::Parts& engine, const SessionOptions& options);

  runtime::Machine& machine() { return machine_; }
  driver::JobRunner& runner() { return runner_; }
  const driver::NameIndex& name_index() const { return name_index_; }

  // As those of Session.
  void Start(Request request, Host& host);
  void StartCompile(Request request, Host& host, CompiledProgram& program);
  void StartCompiled(const Limits& limits, Host& host);
  void StartSave(SaveRequest request);
  void StartLoad(LoadRequest request);
  void StartInspect(const DebugCommand& command, DebugAnswer& answer);
  // Like a save, `look` is no request, and changes nothing.
  void StartLookingAtFiles(std::function<void()> look);

 private:
  using Action = std::function<Outcome(const Request&)>;

  void StartRequest(Request request, Host& host, Action action);
  // Gives the request its number, limits and checkpoint, and then does `action`.
  Outcome RunRequest(const Request& request, Host& host, const Action& action);
  Outcome Evaluate(const Request& request);
  Outcome List(const Request& request);
  Outcome ChangeFile(const FileChange& change);

  // Null if that request has left the history, or has yet to come.
  memory::Checkpoint* CheckpointBefore(std::uint64_t request);
  Outcome CannotUndo(std::uint64_t request) const;
  Outcome Undo(std::uint64_t request);
  void Restore(memory::Checkpoint& checkpoint);

  // `start` is the checkpoint before this request, and `console` is as it was then.
  Outcome Debug(const Request& request, memory::Checkpoint& start);
  Outcome DebugLastFailure(const DebugOptions& options, memory::Checkpoint& start,
                           const runtime::Console& console);
  // Runs the request from `start`, as often as the debugger goes back.
  Outcome RunUntilSettled(debug::Debugger& debugger, const Request& request,
                          memory::Checkpoint& start, const runtime::Console& console);
  Outcome ShowHeldFrames(debug::Debugger& debugger, DebugHost& host, const std::string& why);
  // While the failure's frames are still there. Never throws.
  void KeepFailure(const Request& request, const Outcome& outcome,
                   const runtime::Recording& recording);
  // Drops what is of no use once the failure has left the history.
  void TrimFailure();
  debug::Inspector& OwnInspector();

  void StartTransfer(std::function<image::Summary()> transfer);

  // The session's sizes, with every count zero.
  MemoryStatistics Sizes();

  Engine::Parts& engine_;
  jit::NativeMachine machine_;
  driver::NameIndex name_index_;
  driver::JobRunner runner_;
  std::uint64_t number_ = 0;         // Of the latest request.
  std::uint64_t loaded_number_ = 0;  // Of the latest in the image that it came from.
  // Of the latest, leaving out those that debugged a failure and left no trace.
  std::uint64_t last_change_ = 0;
  std::unique_ptr<driver::LastFailure> last_failure_;
  debug::Inspector* inspector_ = nullptr;  // Made at first use, and one of the machine's roots.
};

}  // namespace tarry

#endif  // INTERPRETER_DRIVER_SESSION_PARTS_H_
