// A session as the server keeps it: the engine's session, a queue of jobs, and a timer. It knows no
// protocol.
//
// The engine runs one thing at a time, so requests, saves and collections all wait in one queue,
// and only the first job runs. The session itself is the scheduler's task. It is in one of three
// states:
//
//   idle        The queue is empty
//   scheduled   The scheduler has it, queued or on a worker, and calls RunSlice
//   waiting     The first job waits for an answer or its reader. It holds no thread, and Wake hands
//               it back to the scheduler
//
// 1. Every job that is admitted gets exactly one outcome, and no event after it.
// 2. Locks are taken in this order: the SessionTable's or the SessionSaver's; the session's; the
//    job's or the LargeOutcomes'; the event log's or the scheduler's.
// 3. Readers and waiters are called with no lock held. So a job ends in two steps: EndJob, under
//    the lock, moves it to a local list, and NotifyEnded then tells whoever waits for it.
//
// It is implemented in hosted_session.cc (opening, closing and reporting), and in the files that
// end in _requests.cc (what clients ask), _queue.cc (running and ending jobs) and _timer.cc.

#ifndef SERVER_SESSIONS_HOSTED_SESSION_H_
#define SERVER_SESSIONS_HOSTED_SESSION_H_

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
#include "server/scheduler/scheduler.h"
#include "server/scheduler/timer.h"
#include "server/sessions/job.h"
#include "server/sessions/request_history.h"
#include "server/sessions/server_context.h"
#include "server/sessions/session_record.h"
#include "server/sessions/session_summary.h"
#include "server/sessions/submission.h"
#include "server/sessions/undo_list.h"
#include "util/mutex.h"

namespace tarry::server {

// Thread-safe. Each call that a client can get wrong throws Refusal.
class HostedSession final : public Task, public std::enable_shared_from_this<HostedSession> {
 public:
  struct Options {
    std::string name;
    RequestLimits limits;    // The defaults of its requests.
    bool temporary = false;  // It closes when its request ends, or loses its reader.
  };
  // Gets the outcome, or null if there was no job to wait for.
  using Waiter = std::function<void(const Outcome*)>;

  // How a session that is kept in a state folder reaches its SessionSaver.
  class Observer {
   public:
    virtual ~Observer() = default;
    virtual void OnRequestEnded() = 0;
    // It has been idle for too long. A session with no observer closes instead.
    virtual void OnExpired(const std::string& reason) = 0;
  };

  // `on_close` is called once, when the session closes.
  HostedSession(ServerContext& context, Account& account, Options options,
                std::function<void()> on_close);

  // These two are for loading it, before Begin, when no other thread can reach it.
  Session& unshared_session() { return session_; }
  void Restore(SessionRecord record);
  // Starts its timer. No job may come before this. `observer` may be empty.
  void Begin(std::weak_ptr<Observer> observer);

  // Queues a request or, for a retry, finds the earlier one with its id. The subscriber follows a
  // new request before that has any event, and so misses none.
  void Evaluate(Submission submission, Subscriber& subscriber);
  // In these four, an empty id means the request in progress.
  std::shared_ptr<EventLog> FindEvents(std::string_view id);
  void SendInput(std::string_view id, std::string_view data, bool end_of_file,
                 std::optional<std::uint64_t> offset);
  void SendReply(std::string_view id, std::uint64_t number, CallbackReply reply);
  void Interrupt(std::string_view id, Waiter stopped);
  // With no request that is being debugged, a command to list variables is a job of its own.
  void Debug(std::string_view id, DebugCommand command, const DebugWaiter& done);
  void CancelCommand(std::string_view id);

  void QueueCollection(Waiter done) { Queue(nullptr, /*for_client=*/true, std::move(done)); }
  // One that is not for a client is never refused: if the session has closed, it ends as
  // interrupted.
  void QueueSave(SaveStarter start, bool for_client, Waiter done) {
    Queue(std::move(start), for_client, std::move(done));
  }

  // Until AcceptNewJobs, tells clients with new jobs to try again. Queued jobs go on.
  void RefuseNewJobs(const std::string& reason);
  void AcceptNewJobs();
  // If it is refusing new jobs, interrupts all its requests. Saves and collections go on.
  void InterruptIfRefusing(const std::string& reason);
  // Interrupts every job, with `reason` as the message. `stopped` is called once none runs.
  void Close(const std::string& reason, Waiter stopped = nullptr);

  Account& account() const { return account_; }
  const Options& options() const { return options_; }
  SessionSummary Summarize() const;
  std::vector<PastRequest> UndoableRequests() const;
  // It agrees with the engine's state only while no request runs: before Begin, or in a
  // SaveStarter.
  SessionRecord Record() const;
  // For the engine's thread-safe calls.
  const Session& engine_session() const { return session_; }

 private:
  struct QueuedJob {
    template <typename... Arguments>
    explicit QueuedJob(Arguments&&... arguments) : job(std::forward<Arguments>(arguments)...) {}

    Job job;
    std::vector<Waiter> waiters;
    std::shared_ptr<const Outcome> outcome;
  };
  // A list, so that the running job stays where it is while others come and go.
  using Jobs = std::list<QueuedJob>;

  // hosted_session_requests.cc
  void Queue(SaveStarter start_save, bool for_client, Waiter done);
  void CheckOpen() const TARRY_REQUIRES(mutex_);
  void CheckQueueHasRoom() const TARRY_REQUIRES(mutex_);
  std::uint64_t CountQueued() const TARRY_REQUIRES(mutex_);
  Jobs::iterator FindJob(std::string_view id) TARRY_REQUIRES(mutex_);
  // The events of the earlier request with this one's id, or null if the id is new.
  std::shared_ptr<EventLog> FindRepeat(const Submission& submission) TARRY_REQUIRES(mutex_);
  std::shared_ptr<EventLog> MakeEventLog(std::string id);

  // hosted_session_queue.cc
  bool RunSlice() override;
  void RequestYield() override { session_.RequestYield(); }
  // Starts the clock and the heartbeats of a job that has just become the first.
  void ActivateFirstJob() TARRY_REQUIRES(mutex_);
  // Has the first job run again, since what it waits for may have come.
  void Wake() TARRY_REQUIRES(mutex_);
  // Whether a slice that takes in this much source or data is likely to be brief. Only while no
  // worker has the session.
  bool LooksBrief(std::uint64_t bytes) const;
  // Hands the session, just marked as scheduled, to the scheduler. If `brief`, its next slice may
  // run on this thread.
  void Schedule(bool brief) TARRY_EXCLUDES(mutex_);
  // The first job may be on a worker, so it is only told to stop, and ends in RunSlice.
  void StopFirstJob(Status status, std::string message) TARRY_REQUIRES(mutex_);
  // Any other job has not started, and ends at once.
  void Cancel(Jobs::iterator queued, const std::string& message, Jobs& ended)
      TARRY_REQUIRES(mutex_);
  // Records the outcome, and moves the job to `ended`.
  void EndJob(Jobs::iterator queued, Outcome outcome, Jobs& ended) TARRY_REQUIRES(mutex_);
  void KeepEvents(RequestHistory::Entry entry) TARRY_REQUIRES(mutex_);
  void NotifyEnded(Jobs ended) TARRY_EXCLUDES(mutex_);

  // hosted_session_timer.cc
  // Whether --idle is counting: the queue is empty, or the first job awaits an answer.
  bool IsIdle() const TARRY_REQUIRES(mutex_);
  bool WantsIdleCollection() const TARRY_REQUIRES(mutex_);
  void SetTimer() TARRY_REQUIRES(mutex_);
  void OnTimer() TARRY_EXCLUDES(mutex_);

  ServerContext& context_;
  Account& account_;
  const Options options_;
  const std::function<void()> on_close_;
  std::weak_ptr<Observer> observer_;  // Constant after Begin.
  const util::Clock::time_point created_ = util::Clock::now();
  Reservation slot_ TARRY_GUARDED_BY(mutex_);  // One of the account's sessions.
  Session session_;
  Reservation memory_;  // While the session is scheduled, only its worker uses this.

  mutable util::Mutex mutex_;
  Jobs jobs_ TARRY_GUARDED_BY(mutex_);
  bool scheduled_ TARRY_GUARDED_BY(mutex_) = false;
  // Wake was called during the running slice, so the job must run again even if it began to wait.
  bool woken_ TARRY_GUARDED_BY(mutex_) = false;
  bool closed_ TARRY_GUARDED_BY(mutex_) = false;
  std::string refusal_reason_ TARRY_GUARDED_BY(mutex_);  // Empty while it accepts new jobs.

  Rollbacks rollbacks_ TARRY_GUARDED_BY(mutex_);
  // The rollback that no client had been told of when the session was loaded. It explains why a
  // request that a client asks for is unknown.
  std::shared_ptr<const Rollback> recent_rollback_ TARRY_GUARDED_BY(mutex_);
  RequestHistory history_ TARRY_GUARDED_BY(mutex_);
  UndoList undoable_ TARRY_GUARDED_BY(mutex_);
  std::uint64_t last_number_ TARRY_GUARDED_BY(mutex_) = 0;
  std::uint64_t admitted_requests_ TARRY_GUARDED_BY(mutex_) = 0;
  std::uint64_t finished_requests_ TARRY_GUARDED_BY(mutex_) = 0;
  // Put in the heap since the last collection that was a job of its own.
  std::uint64_t uncollected_bytes_ TARRY_GUARDED_BY(mutex_) = 0;

  util::Clock::time_point last_used_ TARRY_GUARDED_BY(mutex_) = created_;
  util::Clock::time_point next_heartbeat_ TARRY_GUARDED_BY(mutex_);
  util::Clock::time_point timer_due_ TARRY_GUARDED_BY(mutex_) = util::Clock::time_point::max();
  Timer timer_ TARRY_GUARDED_BY(mutex_);
};

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_HOSTED_SESSION_H_
