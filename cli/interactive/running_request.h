// A request in progress, for a front end that must also watch its user.

#ifndef CLI_INTERACTIVE_RUNNING_REQUEST_H_
#define CLI_INTERACTIVE_RUNNING_REQUEST_H_

#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <optional>
#include <string>
#include <thread>

#include "client/client.h"
#include "util/mutex.h"

namespace tarry::cli {

// The calls block on threads of its own. One other thread polls descriptor() and calls Next.
class RunningRequest {
 public:
  // What the front end does while Debug waits for code that it evaluates.
  struct Attendant {
    // Takes output, error output or a display.
    std::function<void(const v1::Event&)> show;
    // Waits until descriptor() is readable, or for less. False cancels the evaluation.
    std::function<bool()> wait;
  };

  // `request` has an id. If `has_user`, someone is there to interrupt it, so it tries to regain a
  // lost connection until they do, and tells them of a slow replay.
  RunningRequest(Client& client, v1::EvaluateRequest request, bool has_user, Attendant attendant);
  // Interrupts the request, unless it has ended.
  ~RunningRequest();

  // Readable while Next may have something to give.
  int descriptor() const { return wakeup_; }
  // Output, error output, a display, a request for input, a pause or the outcome, if one has come.
  // What the user should know of the connection is error output too. Throws CallError.
  std::optional<v1::Event> Next();

  bool wants_input() const { return asked_offset_.has_value(); }
  // Only while wants_input(). Empty means end of file.
  void Answer(std::string input);
  // Returns at once. The outcome follows.
  void Interrupt();
  // For Ctrl-C. If the request is still on its way to the last failure, this makes it pause on what
  // that failure's frames held. Otherwise, and the next time, it interrupts, and returns true.
  bool SkipReplayOrInterrupt();

  bool is_debugged() const { return request_.has_debug(); }
  // The pause that Next gave, until a command or an interrupt ends it.
  const std::optional<v1::Paused>& pause() const { return pause_; }
  // Does a command of the debugger, after all that it prints has gone to the attendant. It fills in
  // the session and the request. Throws std::runtime_error, with words for the user, if it fails.
  v1::DebugResponse Debug(v1::DebugRequest command);

 private:
  // These run on follower_, which reads the events.
  void Follow();
  v1::Outcome FollowAndReconnect();
  void Add(v1::Event event);
  void Notify(const std::string& message);

  // With `only_output`, any other kind of event stays for later.
  std::optional<v1::Event> Take(bool only_output = false);
  v1::DebugResponse DebugWithAttendant(const v1::DebugRequest& command);
  void SteerWhileRunning(const v1::DebugRequest& command);
  // Whether no output up to the event with this number is still to be taken.
  bool HasTakenOutput(std::uint64_t number);
  // Stops the request, and drops the rest of its events.
  void Abandon();
  // Sleeps for a moment, or until `flag` is set. Returns the flag.
  bool PauseUnless(const bool& flag) TARRY_REQUIRES(mutex_);

  // These run on controller_, which sends input and interrupts.
  void WarnIfReplayIsSlow();
  void Control();
  // False if it should be tried again.
  bool TryInterrupt();
  bool TrySend(const v1::SendInputRequest& input);

  Client& client_;
  const v1::EvaluateRequest request_;
  const bool has_user_;
  const Attendant attendant_;
  const int wakeup_;  // An eventfd.
  // Only for the polling thread.
  std::optional<std::uint64_t> asked_offset_;
  v1::SendInputRequest last_answer_;
  std::optional<v1::Paused> pause_;
  std::uint64_t last_pause_ = 0;

  util::Mutex mutex_;
  util::ConditionVariable changed_;
  std::deque<v1::Event> events_ TARRY_GUARDED_BY(mutex_);
  std::size_t queued_bytes_ TARRY_GUARDED_BY(mutex_) = 0;
  std::uint64_t last_event_ TARRY_GUARDED_BY(mutex_) = 0;  // The highest number that has come.
  std::exception_ptr fault_ TARRY_GUARDED_BY(mutex_);
  std::optional<v1::SendInputRequest> unsent_ TARRY_GUARDED_BY(mutex_);
  // It is to enter the last failure, and the user is still waiting for that.
  bool replaying_ TARRY_GUARDED_BY(mutex_) = request_.debug().last_failure();
  bool interrupting_ TARRY_GUARDED_BY(mutex_) = false;
  bool abandoned_ TARRY_GUARDED_BY(mutex_) = false;
  bool ended_ TARRY_GUARDED_BY(mutex_) = false;

  std::jthread controller_;
  std::jthread follower_;
};

}  // namespace tarry::cli

#endif  // CLI_INTERACTIVE_RUNNING_REQUEST_H_
