#include "server/sessions/event_log.h"

#include <algorithm>
#include <utility>

namespace tarry::server {
namespace {

// The writer waits when this much is unread, and goes on when half as much is.
constexpr std::uint64_t kWindowBytes = 256 << 10;
// Output is merged into events of up to this size.
constexpr std::size_t kMergedBytes = 64 << 10;
constexpr std::uint64_t kLargeOutcomeBytes = 256 << 10;

}  // namespace

EventLog::EventLog(std::string request_id, std::uint64_t replay_bytes, Quota& buffers,
                   Observers observers)
    : request_id_(std::move(request_id)),
      replay_bytes_(replay_bytes),
      buffers_(buffers),
      observers_(std::move(observers)),
      kept_bytes_(buffers),
      unread_(events_.end()) {}

std::uint64_t EventLog::last_number() const {
  const util::MutexLock lock(mutex_);
  return last_number_;
}

std::uint64_t EventLog::bytes() const {
  const util::MutexLock lock(mutex_);
  return kept_bytes_.amount() - large_outcome_bytes_;
}

std::uint64_t EventLog::large_outcome_bytes() const {
  const util::MutexLock lock(mutex_);
  return large_outcome_bytes_;
}

void EventLog::AddOutput(Stream stream, std::string_view text) {
  const util::MutexLock lock(mutex_);
  auto* last = last_number_ > last_delivered_ ? std::get_if<Event::Output>(&events_.back().content)
                                              : nullptr;
  if (last != nullptr && last->stream == stream &&
      last->text.size() + text.size() <= kMergedBytes) {
    last->text += text;
    Grow(text.size());
  } else {
    Add({.content = Event::Output{stream, std::string(text)}});
  }
}

void EventLog::AddDisplay(const RichOutput& output) {
  const util::MutexLock lock(mutex_);
  Add({.content = output});
}

void EventLog::AddQuestion(Event question) {
  const util::MutexLock lock(mutex_);
  open_question_ = question;
  Add(std::move(question));
}

void EventLog::Answered() {
  const util::MutexLock lock(mutex_);
  open_question_.reset();
}

void EventLog::AddOutcome(std::shared_ptr<const Outcome> outcome, Rollbacks rollbacks) {
  const util::MutexLock lock(mutex_);
  open_question_.reset();
  ended_ = true;
  Add({.content = std::move(outcome), .rollbacks = std::move(rollbacks)});
}

std::vector<Event> EventLog::Copy() const {
  const util::MutexLock lock(mutex_);
  return {events_.begin(), events_.end()};
}

void EventLog::Restore(std::vector<Event> events) {
  const util::MutexLock lock(mutex_);
  for (Event& event : events) {
    last_number_ = event.number - 1;
    Add(std::move(event));
  }
  last_delivered_ = last_number_;
  ended_ = true;
}

bool EventLog::Discard() {
  const util::MutexLock lock(mutex_);
  if (reader_ != nullptr) return false;
  events_.clear();
  unread_ = events_.end();
  kept_bytes_.Set(0);
  large_outcome_bytes_ = 0;
  return true;
}

bool EventLog::is_discarded() const {
  const util::MutexLock lock(mutex_);
  return ended_ && events_.empty();
}

void EventLog::Add(Event event) {
  event.number = ++last_number_;
  const auto added = events_.insert(events_.end(), std::move(event));
  if (reader_ != nullptr && unread_ == events_.end()) unread_ = added;
  const std::uint64_t bytes = added->bytes();
  if (added->IsOutcome() && bytes >= kLargeOutcomeBytes) large_outcome_bytes_ = bytes;
  Grow(bytes);
}

void EventLog::Grow(std::uint64_t bytes) {
  kept_bytes_.Set(kept_bytes_.amount() + bytes);
  if (reader_ != nullptr) unread_bytes_ += bytes;
  Trim();
}

void EventLog::Trim() {
  while (kept_bytes_.amount() - large_outcome_bytes_ > replay_bytes_ && events_.size() > 1 &&
         events_.begin() != unread_) {
    kept_bytes_.Set(kept_bytes_.amount() - events_.front().bytes());
    events_.pop_front();
  }
}

bool EventLog::IsFull() {
  const util::MutexLock lock(mutex_);
  writer_waits_ = unread_bytes_ >= kWindowBytes;
  return writer_waits_;
}

void EventLog::Flush() {
  util::MutexLock lock(mutex_);
  Notifications due = TakeNotifications();
  lock.Unlock();
  Notify(std::move(due));
}

void EventLog::SendHeartbeat() {
  util::MutexLock lock(mutex_);
  if (reader_ == nullptr || delivering_ || ended_ || unread_ != events_.end()) return;
  notice_ = Event{.content = Event::Heartbeat{}};
  Notifications due = TakeNotifications();
  lock.Unlock();
  Notify(std::move(due));
}

void EventLog::Attach(std::shared_ptr<EventReader> reader, std::uint64_t after) {
  util::MutexLock lock(mutex_);
  if (after > last_delivered_) {
    throw Refusal{Refusal::kInvalid, "event " + std::to_string(after) + " has not been sent"};
  }
  if (ended_ && events_.empty()) throw EventsGone();
  if (ended_ && after == last_number_) {
    lock.Unlock();
    return reader->End(std::nullopt);
  }
  const std::shared_ptr<EventReader> former = std::exchange(reader_, std::move(reader));
  delivering_ = false;
  unread_ = std::ranges::find_if(events_, [&](const Event& event) { return event.number > after; });
  unread_bytes_ = 0;
  for (auto event = unread_; event != events_.end(); ++event) unread_bytes_ += event->bytes();
  notice_.reset();
  if (unread_ != events_.end() && unread_->number > after + 1) {
    notice_ = Event{.content = Event::Gap{after + 1, unread_->number - 1}};
    // A reader that has seen the gap may attach again after its last event, which was never sent.
    last_delivered_ = std::max(last_delivered_, unread_->number - 1);
  }
  if (open_question_ && unread_ == events_.end()) Add(*open_question_);
  Notifications due = TakeNotifications();
  lock.Unlock();
  Notify(std::move(due));
  if (former != nullptr) {
    former->End(Refusal{Refusal::kSuperseded, "another call has attached to this request"});
  }
}

void EventLog::Delivered(const EventReader& reader) {
  util::MutexLock lock(mutex_);
  if (reader_.get() != &reader) return;
  delivering_ = false;
  Notifications due = TakeNotifications();
  lock.Unlock();
  Notify(std::move(due));
}

void EventLog::Detach(const EventReader& reader) {
  util::MutexLock lock(mutex_);
  if (reader_.get() != &reader) return;
  const std::shared_ptr<EventReader> former = std::move(reader_);
  unread_ = events_.end();
  unread_bytes_ = 0;
  Trim();
  Notifications due = TakeNotifications();
  lock.Unlock();
  Notify(std::move(due));
  if (observers_.lost_reader) observers_.lost_reader();
}

std::optional<Event> EventLog::TakeNext() {
  if (reader_ == nullptr || delivering_) return std::nullopt;
  if (notice_) return std::exchange(notice_, std::nullopt);
  if (unread_ == events_.end()) return std::nullopt;
  Event event = *unread_++;
  unread_bytes_ -= event.bytes();
  last_delivered_ = std::max(last_delivered_, event.number);
  Trim();
  return event;
}

EventLog::Notifications EventLog::TakeNotifications() {
  Notifications due{.event = TakeNext()};
  if (due.event) {
    delivering_ = true;
    due.reader = reader_;
    if (ended_ && due.event->number == last_number_) reader_.reset();
  }
  due.has_room = writer_waits_ && unread_bytes_ <= kWindowBytes / 2;
  if (due.has_room) writer_waits_ = false;
  return due;
}

void EventLog::Notify(Notifications due) {
  if (due.event) due.reader->Deliver(std::move(*due.event));
  if (due.has_room && observers_.has_room) observers_.has_room();
}

}  // namespace tarry::server
