// What a session remembers of its finished requests, so that a client can retry or resume one.

#ifndef SERVER_SESSIONS_REQUEST_HISTORY_H_
#define SERVER_SESSIONS_REQUEST_HISTORY_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "server/sessions/event_log.h"
#include "util/mutex.h"

namespace tarry::server {

// The same in every release, since it is saved with a session.
std::uint64_t StableHash(std::string_view text);

// Bounds the large outcomes that all of an account's sessions keep for replay, so that they cannot
// fill its buffers. Thread-safe.
class LargeOutcomes {
 public:
  explicit LargeOutcomes(std::uint64_t limit_bytes) : limit_bytes_(limit_bytes) {}

  // Makes room by discarding the oldest. The newest stays, however large it is.
  void Add(const std::shared_ptr<EventLog>& events);
  // Of those that are still kept.
  std::uint64_t bytes() const;

 private:
  const std::uint64_t limit_bytes_;
  mutable util::Mutex mutex_;
  // Oldest first. Their sessions own them.
  std::vector<std::weak_ptr<EventLog>> logs_ TARRY_GUARDED_BY(mutex_);
};

// Not thread-safe.
class RequestHistory {
 public:
  struct Entry {
    std::shared_ptr<EventLog> events;
    std::uint64_t source_hash = 0;
    std::uint64_t bytes = 0;  // Of the events, as Keep found them.
  };

  // An id is remembered for much longer than its events, so that a late retry is refused, and is
  // not evaluated a second time.
  void RememberId(std::string_view id) { RememberHash(StableHash(id)); }
  void RememberHash(std::uint64_t id_hash);
  bool KnowsId(std::string_view id) const;

  // Makes room by dropping the events of older requests, down to `replay_bytes` for all.
  void Keep(Entry entry, std::uint64_t replay_bytes);
  // An empty id finds the latest. Null if the events are gone.
  const Entry* Find(std::string_view id) const;
  bool has_events() const { return !entries_.empty(); }
  void DropEvents() { entries_ = std::vector<Entry>(); }

  // Both oldest first.
  std::vector<std::uint64_t> IdHashes() const;
  const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::vector<Entry> entries_;            // Oldest first.
  std::vector<std::uint64_t> id_hashes_;  // A ring, once it is full.
  // A byte of each of those. Every new request looks for its id, and these are quick to search.
  std::string id_tags_;
  std::size_t ids_ = 0;
};

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_REQUEST_HISTORY_H_
