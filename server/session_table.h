// The open sessions. Each account has its own names, so none can learn of another's.

#ifndef SERVER_SESSION_TABLE_H_
#define SERVER_SESSION_TABLE_H_

#include <atomic>
#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "server/facilities.h"
#include "server/hosted_session.h"

namespace tarry {

// Thread-safe. Each call that a client can get wrong throws Refusal.
class SessionTable {
 public:
  explicit SessionTable(Facilities& facilities) : facilities_(facilities) {}

  // Null if the name is taken. A temporary session with no name is given one.
  std::shared_ptr<HostedSession> Create(Account& account, HostedSession::Terms terms);
  std::shared_ptr<HostedSession> Find(const Account& account, const std::string& name) const;
  // Up to `count` of the account's sessions whose names come after `after`, in order.
  std::vector<SessionSummary> List(const Account& account, const std::string& after,
                                   std::size_t count) const;

  // From now on, Create and CheckAccepting refuse.
  void StopAccepting();
  void CheckAccepting() const;
  void CloseAll(const std::string& reason);

 private:
  using Key = std::pair<const Account*, std::string>;

  Facilities& facilities_;
  std::atomic<bool> accepting_ = true;
  std::atomic<std::uint64_t> unnamed_sessions_ = 0;
  mutable std::mutex mutex_;
  std::map<Key, std::shared_ptr<HostedSession>> sessions_;
};

}  // namespace tarry

#endif  // SERVER_SESSION_TABLE_H_
