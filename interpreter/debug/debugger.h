// Pauses one request, and does what its host then asks. While a Debugger lives, the session's own
// functions run as substitutes (instrument.h), which call it.
//
// Each line that starts, each call that returns and each uncaught error is one step. To go back,
// the debugger ends the run, and its owner undoes the request and runs it again. The recording
// makes that run take the same steps, so it can pause at an earlier count. What the user did in
// earlier pauses is done again at the same steps.
//
// debugger.cc decides where to pause, and debugger_commands.cc answers commands.

#ifndef INTERPRETER_DEBUG_DEBUGGER_H_
#define INTERPRETER_DEBUG_DEBUGGER_H_

#include <cstddef>
#include <cstdint>
#include <list>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "interpreter/debug/frames.h"
#include "interpreter/debug/inspector.h"
#include "interpreter/debug/scope.h"
#include "interpreter/debugging.h"
#include "interpreter/jit/native_machine.h"
#include "interpreter/memory/undo_log.h"
#include "interpreter/runtime/recording.h"
#include "interpreter/runtime/scoped_root.h"

namespace tarry::debug {

class Debugger final : public jit::Substituter {
 public:
  // `recording` is the machine's. All of them outlive this.
  Debugger(jit::NativeMachine& machine, const DebugOptions& options, runtime::Recording& recording,
           Inspector& inspector);
  ~Debugger() override;

  // Null unless the running request is being debugged.
  static Debugger* Of(runtime::Context& context) {
    return static_cast<Debugger*>(jit::NativeMachine::Of(context).compiler().substituter());
  }

  // For its owner.

  // The recording is of a run that failed with this message, which is where to pause first,
  // with the notice.
  void SeekFailure(std::string message, std::string notice);
  bool has_found_failure() const { return !failure_; }
  // Before each run of the request, with the session as it was before the first.
  void BeginRun();
  // Whether the last run was ended so that another could go back.
  bool wants_another_run() const { return wants_another_run_; }
  // In place of a run: pauses on what a failure left. `notice` says why there is no more.
  void ShowHeldFrames(std::span<const HeldFrame> frames, const Failure& failure,
                      std::string notice);

  // For the running code. The first two return what its primitive must.

  Value AtLine(Value link, std::uint32_t line, std::uint32_t heading);
  Value AtReturn(Value link, Value result);
  void AtEntry(Activation& activation);
  // Returns whether control has been sent elsewhere. If not, the request ends with the failure.
  bool AtError(const Failure& failure);

  const flow::Function* SubstituteFor(const flow::Function& function) override;

 private:
  using Reason = Pause::Reason;

  // Where to pause next, apart from breakpoints and errors.
  struct Goal {
    enum class Kind : std::uint8_t {
      kNone,
      kLine,
      kOver,  // The next line of the activation `serial`, or else as kOut.
      kOut,   // The next step of an older activation.
      kStep,  // The step `step`, and nowhere before it.
      kScan,  // Notes the breakpoints before `step`, and then goes back to the last of them.
    };

    Kind kind = Kind::kNone;
    Reason reason = Reason::kStep;
    std::uint64_t step = 0;
    std::int64_t serial = 0;
    Value lambda = Activation::kForm;  // As in Activation.
  };

  // A step that needs more than counting.
  struct Point {
    Value link = kFalse;  // The youngest machine frame's, unless this is an error.
    Value result = kUnspecified;
    std::optional<Reason> reason;
    std::vector<std::string> conditions;  // Of the breakpoints that are here.
    const Failure* failure = nullptr;
    std::string message;
    std::optional<std::uint64_t> previous_line;  // If this is a line: where a step back leads.
  };

  // A command that ran code in a pause, and so must be part of each replay.
  struct Intervention {
    Intervention(memory::Memory& memory, std::uint64_t at, DebugCommand given);

    std::uint64_t step;
    DebugCommand command;
    runtime::Recording recording;
    memory::ScopedCharge charge;
  };

  // debugger.cc
  bool IsMuted() const { return is_evaluating_ || machine_.is_called_back(); }
  bool IsSeeking() const { return goal_.kind >= Goal::Kind::kStep; }
  bool HasWorkAtStep() const;
  void SetStops(Stops stops);
  void PollHost(bool is_at_error);
  bool HasReachedGoal(Value link, bool is_first_line);
  std::vector<std::string> ConditionsAt(std::uint32_t line, std::uint32_t heading);
  // Deals with the point, and returns whether control has been sent elsewhere.
  bool Visit(Point point);
  Value VisitAndGoOn(Point point);
  bool HitsBreakpoint();
  // Does again what was done at this step. The second returns whether it has sent control
  // elsewhere.
  void ReplayEvaluations();
  bool ReplayRestart();
  void ReplayIntervention();
  // From here on the request acts on the world, and what it did after this step is forgotten.
  void GoLive();
  // Empty if it can.
  std::string WhyNotBack() const;
  [[noreturn]] void GoBack();

  // debugger_commands.cc
  // Answers commands until one ends the pause, and returns whether that has sent control elsewhere.
  bool Serve();
  DebugAnswer Answer(const DebugCommand& command);
  DebugAnswer AnswerFromHeldFrames(const DebugCommand& command);
  DebugAnswer ListFrames(const DebugCommand& command);
  std::optional<Frame> FindFrame(std::size_t number);
  Frame RequireFrame(const DebugCommand& command);
  void SetGoal(const DebugCommand& command);
  DebugAnswer Intervene(const DebugCommand& command);
  Value Perform(Intervention& intervention);
  Value Evaluate(const std::string& source, const Frame* frame, runtime::Recording* recording);

  jit::NativeMachine& machine_;
  DebugHost& host_;
  runtime::Recording& recording_;
  Inspector& inspector_;
  Stops stops_;  // Its breakpoints are sorted by line.
  Goal goal_;
  std::optional<std::string> failure_;  // The message of the one that is being sought.
  std::string notice_;                  // For the next pause.

  // Of the present run.
  std::uint64_t step_ = 0;
  std::uint64_t last_line_ = 0;       // The step of the latest line,
  std::uint64_t last_form_line_ = 0;  // and of the latest at top level.
  std::uint64_t last_hit_ = 0;        // For Goal::Kind::kScan.
  std::int64_t activations_ = 0;
  bool wants_another_run_ = false;

  // Of all runs.
  std::uint64_t furthest_step_ = 0;  // Until a run has come this far, it is a replay.
  std::list<Intervention> interventions_;
  std::list<Intervention>::iterator next_intervention_;

  // Of the point that is being visited.
  Point point_;
  std::span<const HeldFrame> held_frames_;
  std::optional<std::uint64_t> first_held_reference_;  // Set if the pause is on those.
  memory::Checkpoint* before_evaluation_ = nullptr;
  bool is_evaluating_ = false;
  runtime::ScopedRoot root_;
};

}  // namespace tarry::debug

#endif  // INTERPRETER_DEBUG_DEBUGGER_H_
