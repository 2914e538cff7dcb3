// All of a server's sessions, wherever they are: open here, saved in the state folder, or open on
// another server. Every protocol finds, makes and closes sessions through it.
//
// Without a state folder, it is little more than its SessionTable. With one:
//
// 1. Each open session that is not temporary has a claim (storage/state_folder.h), which its
//    SessionSaver holds.
// 2. Whatever gains or ends a claim runs on an I/O thread, under the session's key. So for any one
//    session, loads, commits, releases and deletions happen one at a time, in order.
// 3. Such a session is served only while this server's lease is sure to be valid.
//
// A session moves from server A to server B when a client calls B:
//
//   B  finds A's claim, and A's lease alive. It leaves a request in A's folder, and tells the
//      client to try again.
//   A  finds the request, and unloads the session: it saves it, and releases the claim.
//   B  finds the session free at the client's next try, takes it and loads it.
//
// If A's lease is dead, B takes the session at once, and reports a rollback to A's last save.
//
// registry.cc has the calls, and registry_claims.cc the work with the state folder.

#ifndef SERVER_SESSIONS_REGISTRY_H_
#define SERVER_SESSIONS_REGISTRY_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/sessions/loading.h"
#include "server/sessions/session_saver.h"
#include "server/sessions/session_table.h"
#include "server/sessions/submission.h"
#include "server/storage/io_executor.h"
#include "server/storage/lease_monitor.h"
#include "server/storage/state_folder.h"

namespace tarry::server {

// Thread-safe, and it never waits for the disk on its caller's thread. So a call that takes
// `refuse` may finish after it has returned. It does exactly one of these: it throws Refusal, it
// calls `refuse`, or it calls its other callback. If that callback throws Refusal, the refusal is
// thrown on or passed to `refuse`.
class SessionRegistry {
 public:
  using Refuse = std::function<void(const Refusal&)>;
  template <typename Argument>
  using Then = std::function<void(Argument)>;

  // Throws std::invalid_argument if the state folder cannot be used.
  explicit SessionRegistry(ServerContext& context);
  ~SessionRegistry();

  // "off" if there is no state folder.
  std::string server_id() { return folder_ ? folder_->lease().id() : "off"; }

  // `created` gets false if the name is taken.
  void Create(Account& account, const std::string& name, const RequestLimits& limits,
              const Then<bool>& created, const Refuse& refuse);
  // Finds the session, or loads it, and gives it to `use`.
  void Use(Account& account, const std::string& name, const Then<const OpenSession&>& use,
           const Refuse& refuse);
  // The same, but makes the session if there is none.
  void UseOrCreate(Account& account, const std::string& name, const Then<const OpenSession&>& use,
                   const Refuse& refuse);
  // Finds, loads or makes the session likewise, and queues the request there.
  void Evaluate(Account& account, const std::string& name, Submission submission,
                const std::shared_ptr<Subscriber>& subscriber, const Refuse& refuse);
  // Queues the request in a new session that is never saved, and that closes when the request ends.
  // `name` may be empty. Throws Refusal.
  void EvaluateInTemporarySession(Account& account, const std::string& name, Submission submission,
                                  Subscriber& subscriber);
  // `forked` is told what the copy lacks.
  void Fork(HostedSession& source, const std::string& new_name,
            const Then<const std::vector<std::string>&>& forked, const Refuse& refuse);
  void Close(Account& account, const std::string& name, const std::function<void()>& closed,
             const Refuse& refuse);
  // Up to `count` of the account's sessions whose names come after `after`, in order.
  void List(const Account& account, const std::string& after, std::size_t count,
            const Then<std::vector<SessionSummary>>& listed, const Refuse& refuse);

  // Refuses new sessions and requests, and unloads each saved session once it is idle.
  void Drain();
  // Interrupts what still runs, and closes every session. Returns how many could not be saved.
  std::size_t Stop();

 private:
  // registry.cc
  void Submit(HostedSession& session, Submission submission, Subscriber& subscriber);
  SessionMaker MakerFor(Account& account, const std::string& name);

  // registry_claims.cc
  void OpenStateFolder();
  void CheckLease() const;
  // Passes what `work` throws to `refuse`. `verb` is like "load session ", for a disk's error.
  void RunOnIoThread(const SessionKey& key, const char* verb, Refuse refuse,
                     std::function<void()> work);
  // The rest run on an I/O thread.
  OpenSession Load(Account& account, const SessionKey& key);
  // Adds a new session, with `image` as its first save. False if the name is taken.
  bool AddNew(const SessionKey& key, const std::shared_ptr<HostedSession>& session,
              std::string_view image);
  // Gives the session a saver, and adds it to the table.
  OpenSession AddClaimed(const SessionKey& key, const Claim& claim,
                         const std::shared_ptr<HostedSession>& session);
  void HandOver(const SessionKey& key);

  ServerContext& context_;
  std::optional<StateFolder> folder_;
  SessionTable table_{context_};
  std::optional<LeaseMonitor> lease_monitor_;  // Set if folder_ is.
  IoExecutor io_;  // Last, since its destructor waits for tasks that use the rest.
};

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_REGISTRY_H_
