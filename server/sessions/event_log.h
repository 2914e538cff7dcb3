// One request's events: numbered, delivered in order to one reader, and kept for a while after, so
// that a client that loses its connection can attach again and go on from the last event it saw.
//
//        dropped   |  kept for replay  |  unread
//     1  2  3  4   |  5  6  7  8       |  9  10  11      <- the request adds events here
//                                         ^ the reader's next event
//
// 1. An unread event is never dropped. If too much is unread, the writer waits (see IsFull), so a
//    slow client slows its own program down and costs a bounded amount of memory.
// 2. Other events are dropped, oldest first, beyond `replay_bytes`. The last event is never
//    dropped, so the outcome is always kept. A reader that asks for dropped events gets a Gap.
// 3. Output is merged into the last event until some reader has had that event. From then on it
//    never changes, so its number means the same to every reader.
// 4. A large outcome does not count towards `replay_bytes`, so it pushes no other event out. Its
//    account's LargeOutcomes bounds those.

#ifndef SERVER_SESSIONS_EVENT_LOG_H_
#define SERVER_SESSIONS_EVENT_LOG_H_

#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/sessions/event.h"
#include "server/sessions/quota.h"
#include "server/sessions/refusal.h"
#include "util/mutex.h"

namespace tarry::server {

// Takes the events of a log, one at a time. Its functions are called with no lock held.
class EventReader {
 public:
  virtual ~EventReader() = default;
  // Starts to deliver an event. No other comes until the reader calls EventLog::Delivered.
  virtual void Deliver(Event event) = 0;
  // No more will come: because of the refusal, or else because the reader has seen the outcome.
  virtual void End(std::optional<Refusal> refusal) = 0;
};

// Thread-safe. Adding an event does not deliver it; Flush does, so writes merge until then.
class EventLog {
 public:
  // Each may be empty, and is called with no lock held.
  struct Observers {
    std::function<void()> has_room;  // After IsFull was true, the reader has caught up.
    std::function<void()> lost_reader;
  };

  EventLog(std::string request_id, std::uint64_t replay_bytes, Quota& buffers, Observers observers);

  const std::string& request_id() const { return request_id_; }
  // For a reader that keeps a large copy of an event while it sends that.
  Quota& buffers() const { return buffers_; }
  std::uint64_t last_number() const;
  // What counts towards `replay_bytes`, and what does not.
  std::uint64_t bytes() const;
  std::uint64_t large_outcome_bytes() const;

  // For the writer.
  void AddOutput(Stream stream, std::string_view text);
  void AddDisplay(const RichOutput& output);
  // A request for input, or a callback. Until Answered, it is repeated to each new reader that has
  // read past it.
  void AddQuestion(Event question);
  void Answered();
  void AddOutcome(std::shared_ptr<const Outcome> outcome, Rollbacks rollbacks = {});
  // If true, the writer should wait for `has_room`.
  bool IsFull();
  void Flush();
  // Does nothing unless the reader is waiting for an event.
  void SendHeartbeat();

  // For saving: the events that are kept.
  std::vector<Event> Copy() const;
  // For loading: fills a new log with the events of a request that has ended.
  void Restore(std::vector<Event> events);
  // Frees the events of a request that has ended. False, with no effect, if they are being read.
  bool Discard();
  bool is_discarded() const;

  // For the reader. Attach replaces any other reader, and starts with the event after `after`. It
  // throws Refusal if that one has not been sent, or the events have been discarded.
  void Attach(std::shared_ptr<EventReader> reader, std::uint64_t after);
  void Delivered(const EventReader& reader);
  void Detach(const EventReader& reader);

 private:
  // The callbacks that a change has made due. They are chosen under the lock, and made without it.
  struct Notifications {
    std::shared_ptr<EventReader> reader;
    std::optional<Event> event;
    bool has_room = false;
  };

  void Add(Event event) TARRY_REQUIRES(mutex_);
  void Grow(std::uint64_t bytes) TARRY_REQUIRES(mutex_);
  void Trim() TARRY_REQUIRES(mutex_);
  std::optional<Event> TakeNext() TARRY_REQUIRES(mutex_);
  Notifications TakeNotifications() TARRY_REQUIRES(mutex_);
  void Notify(Notifications due) TARRY_EXCLUDES(mutex_);

  const std::string request_id_;
  const std::uint64_t replay_bytes_;
  Quota& buffers_;
  const Observers observers_;

  mutable util::Mutex mutex_;
  std::list<Event> events_ TARRY_GUARDED_BY(mutex_);
  Reservation kept_bytes_ TARRY_GUARDED_BY(mutex_);
  std::uint64_t last_number_ TARRY_GUARDED_BY(mutex_) = 0;
  std::uint64_t last_delivered_ TARRY_GUARDED_BY(mutex_) = 0;       // To any reader.
  std::uint64_t large_outcome_bytes_ TARRY_GUARDED_BY(mutex_) = 0;  // A part of kept_bytes_.
  std::optional<Event> open_question_ TARRY_GUARDED_BY(mutex_);
  bool ended_ TARRY_GUARDED_BY(mutex_) = false;
  bool writer_waits_ TARRY_GUARDED_BY(mutex_) = false;

  std::shared_ptr<EventReader> reader_ TARRY_GUARDED_BY(mutex_);
  // The reader's next event, or the end if it has none or there is no reader.
  std::list<Event>::iterator unread_ TARRY_GUARDED_BY(mutex_);
  std::uint64_t unread_bytes_ TARRY_GUARDED_BY(mutex_) = 0;
  // A gap or a heartbeat. It has no number, is not kept, and goes before the unread events.
  std::optional<Event> notice_ TARRY_GUARDED_BY(mutex_);
  bool delivering_ TARRY_GUARDED_BY(mutex_) = false;  // Between Deliver and Delivered.
};

// A client's call that wants a request's events.
class Subscriber {
 public:
  virtual ~Subscriber() = default;
  // Attaches a reader to the log. Called once, perhaps under the session's lock. Throws Refusal.
  virtual void Follow(std::shared_ptr<EventLog> events, std::uint64_t after) = 0;
  // Called after Follow, with no lock held. A client's cancellation takes effect only from now on.
  // So the call stays alive while its session is loaded, and never detaches under the lock.
  virtual void EnableCancellation() = 0;
};

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_EVENT_LOG_H_
