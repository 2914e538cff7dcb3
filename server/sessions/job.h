// One entry in a session's queue, from its admission to its outcome: a request, a collection or a
// save. For a request it is also the engine's Host, which turns output into events.
//
// A job holds no thread while it waits for input, a reply, a debugger's command or a slow reader.
// It suspends the engine's fiber, so RunSlice returns, and the session runs it again when something
// has changed.

#ifndef SERVER_SESSIONS_JOB_H_
#define SERVER_SESSIONS_JOB_H_

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "interpreter/session.h"
#include "server/sessions/accounts.h"
#include "server/sessions/debug_call.h"
#include "server/sessions/event_log.h"
#include "server/sessions/input_queue.h"
#include "server/sessions/server_context.h"
#include "server/sessions/session_summary.h"
#include "server/sessions/submission.h"
#include "util/mutex.h"

namespace tarry::server {

// Called on a worker when the job reaches the front of the queue. It calls Session::StartSave, or
// returns false if there is nothing to save.
using SaveStarter = std::function<bool(Session&)>;

// Thread-safe, but for RunSlice, which one worker calls at a time.
class Job final : private Host, private DebugHost {
 public:
  // A request, whose limits are all chosen. Throws Refusal if the account has no room for it.
  Job(Session& session, Account& account, ServerContext& context, Submission submission,
      std::shared_ptr<EventLog> events);
  // A save or, if `start_save` is empty, a collection. One that a client asked for counts against
  // its account like a request, and so may throw too.
  Job(Session& session, Account& account, SaveStarter start_save, bool for_client);

  bool is_for_client() const { return for_client_; }
  bool is_collection() const { return events_ == nullptr && start_save_ == nullptr; }
  // Null unless it is a request.
  const std::shared_ptr<EventLog>& events() const { return events_; }
  std::string_view id() const { return events_ ? events_->request_id() : std::string_view(); }
  std::uint64_t source_hash() const { return source_hash_; }
  // "evaluate", "call", "undo" or "file", for the log.
  std::string_view kind() const { return kind_; }
  // A client that puts or deletes a file is told only whether that worked.
  bool shows_outcome() const { return kind_ != "file"; }
  std::string TakeSummary() { return std::move(summary_); }
  util::Clock::time_point arrival() const { return arrival_; }

  // Starts the request's time limit, which does not count the time spent in the queue.
  void StartClock();
  // Runs until the end, which gives the outcome, or until a yield or a wait. `memory` is the
  // session's part of its account's, and is kept up to date.
  std::optional<Outcome> RunSlice(Reservation& memory);
  // What the last slice left it doing. If that is waiting, run it again after any change.
  Activity activity() const;
  // When it should be stopped for taking too long. Never, while it awaits an answer.
  util::Clock::time_point deadline() const;
  std::chrono::microseconds timeout() const { return timeout_; }

  // Makes it end at its next safepoint, or without starting. The first reason holds.
  void Stop(Status status, std::string message);
  // The outcome of a job that was stopped before it started.
  Outcome StoppedOutcome() const;
  // After its end: gives back what it took from its account, before its client can ask for more.
  void Release();
  // These two answer the program's questions, and throw Refusal. Both are safe to repeat.
  void AddInput(std::string_view data, bool end_of_file, std::optional<std::uint64_t> offset);
  void AddReply(std::uint64_t number, CallbackReply reply);

  bool is_debugged() const { return is_debugged_; }
  // Returns false if the command needs no answer, and then never calls `done`. Throws Refusal.
  bool AddCommand(DebugCommand command, DebugWaiter done);
  // As Stop, but ends only what the debugger is doing. False if the job is not in its hands.
  bool InterruptCommand(Status status, const std::string& message);

 private:
  struct WaitingCommand {
    DebugCommand command;
    DebugWaiter done;
    Reservation bytes;
  };
  struct StopReason {
    Status status;
    std::string message;
  };

  void Write(Stream stream, std::string_view text) override;
  void Show(const RichOutput& output) override;
  std::string Read() override;
  bool InputReady() override;
  CallbackReply CallBack(std::string_view name, std::string_view arguments) override;

  // job_debugging.cc
  void Paused(const Pause& pause) override;
  std::optional<DebugCommand> NextCommand() override;
  void Answer(DebugAnswer answer, bool resumes) override;
  void RepeatInterrupt() override;
  std::optional<DebugCommand> PollCommand() override;
  void EndPause() TARRY_REQUIRES(mutex_);
  // After a slice: tells the commands' clients, which must not be done on the engine's fiber.
  void SendResults(bool has_ended) TARRY_EXCLUDES(mutex_);

  bool HasStarted() const;
  // False if it has been stopped already.
  bool Start(const Reservation& memory);
  std::optional<Outcome> RunSave();
  // Makes the outcome fit in its account's buffers, and in what its client can take.
  void FitOutcome(Outcome& outcome);
  void WaitForReader();
  // Asks the client, and waits with the clock stopped until the answer comes or the job is stopped.
  void Ask(Event question, Activity activity) TARRY_REQUIRES(mutex_);
  // Ends that wait, if the job is in one of this kind.
  void NoteAnswer(Activity activity) TARRY_REQUIRES(mutex_);
  // Suspends the fiber, with the lock released, until the job is run again.
  void Wait(Activity activity) TARRY_REQUIRES(mutex_);

  Session& session_;
  Account& account_;
  Reservation slot_ TARRY_GUARDED_BY(mutex_);          // One of the account's requests.
  Reservation source_bytes_ TARRY_GUARDED_BY(mutex_);  // And its bindings or arguments.
  Counters* const counters_ = nullptr;                 // Null unless it is a request.
  const std::shared_ptr<EventLog> events_;
  const SaveStarter start_save_;
  const bool for_client_ = true;
  const std::uint64_t source_hash_ = 0;
  const std::string_view kind_;
  const bool replies_ = false;
  const bool large_events_ = false;
  const std::uint64_t most_data_bytes_ = 0;
  const bool is_debugged_ = false;
  const bool seeks_failure_ = false;
  std::string summary_;
  const std::chrono::microseconds timeout_{};
  const util::Clock::time_point arrival_ = util::Clock::now();

  // Only for the running worker.
  Request request_;
  bool limited_by_account_ = false;  // Its memory limit is what its account had left.

  mutable util::Mutex mutex_;
  InputQueue input_ TARRY_GUARDED_BY(mutex_);
  std::uint64_t callbacks_ TARRY_GUARDED_BY(mutex_) = 0;  // How many the program has made.
  // The answer to the last of them, until the program takes it.
  std::optional<CallbackReply> reply_ TARRY_GUARDED_BY(mutex_);
  Reservation reply_bytes_ TARRY_GUARDED_BY(mutex_){account_.buffers};
  bool answered_ TARRY_GUARDED_BY(mutex_) = true;  // No question is open.
  Activity activity_ TARRY_GUARDED_BY(mutex_) = Activity::kRunning;
  util::Clock::time_point deadline_ TARRY_GUARDED_BY(mutex_) = util::Clock::time_point::max();
  std::optional<StopReason> stop_ TARRY_GUARDED_BY(mutex_);
  bool started_ TARRY_GUARDED_BY(mutex_) = false;

  // The debugger's.
  std::uint64_t pauses_ TARRY_GUARDED_BY(mutex_) = 0;
  bool is_paused_ TARRY_GUARDED_BY(mutex_) = false;
  util::Clock::duration time_left_ TARRY_GUARDED_BY(mutex_){};  // When the pause began.
  std::list<WaitingCommand> commands_ TARRY_GUARDED_BY(mutex_);
  bool is_answering_ TARRY_GUARDED_BY(mutex_) = false;  // The engine has the first of them.
  bool is_command_interrupted_ TARRY_GUARDED_BY(mutex_) = false;
  std::vector<std::pair<DebugWaiter, DebugResult>> results_ TARRY_GUARDED_BY(mutex_);
  // What the running program has yet to notice. It looks only if `has_news_`.
  std::optional<Stops> new_stops_ TARRY_GUARDED_BY(mutex_);
  bool wants_pause_ TARRY_GUARDED_BY(mutex_) = false;
  std::atomic<bool> has_news_ = false;
};

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_JOB_H_
