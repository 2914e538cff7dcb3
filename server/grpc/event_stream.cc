#include "server/grpc/event_stream.h"

#include <utility>

#include "server/sessions/event_message.h"

namespace tarry::server {
namespace {

// Under 4 MB, whichever kind of megabyte a client counts in.
constexpr std::size_t kMaxMessageBytes = 4'000'000;
constexpr std::size_t kFragmentBytes = 1 << 20;

}  // namespace

void EventStream::Follow(std::shared_ptr<EventLog> events, std::uint64_t after) {
  events_ = std::move(events);
  message_.set_request_id(events_->request_id());
  events_->Attach(std::static_pointer_cast<EventStream>(shared_from_this()), after);
}

void EventStream::EnableCancellation() {
  util::MutexLock lock(mutex_);
  cancellable_ = true;
  if (!cancelled_) return;
  lock.Unlock();
  OnCancel();
}

void EventStream::Deliver(Event event) {
  util::MutexLock lock(mutex_);
  if (ending_) return;
  is_outcome_ = event.IsOutcome();
  ToMessage(std::move(event), message_);
  if (message_.ByteSizeLong() > kMaxMessageBytes) {
    whole_ = message_.SerializeAsString();
    whole_bytes_.emplace(events_->buffers()).Set(whole_.size());
    sent_bytes_ = 0;
    TakeFragment();
  }
  const bool last = BeginWrite();
  lock.Unlock();
  Write(last);
}

void EventStream::TakeFragment() {
  message_.set_number(0);
  v1::Fragment& fragment = *message_.mutable_fragment();
  fragment.mutable_data()->assign(whole_, sent_bytes_, kFragmentBytes);
  sent_bytes_ += fragment.data().size();
  fragment.set_last(sent_bytes_ == whole_.size());
  if (!fragment.last()) return;
  std::string().swap(whole_);
  whole_bytes_.reset();
}

bool EventStream::BeginWrite() {
  writing_ = true;
  ending_ = is_outcome_ && whole_.empty();
  return ending_;
}

void EventStream::Write(bool last) {
  if (last) {
    writer_.WriteAndFinish(message_, {}, grpc::Status::OK, KeepAlive());
  } else {
    writer_.Write(message_, ThenCall(&EventStream::OnWriteDone));
  }
}

void EventStream::OnWriteDone(bool ok) {
  util::MutexLock lock(mutex_);
  writing_ = false;
  if (ending_) {
    const grpc::Status status = status_;
    lock.Unlock();
    return writer_.Finish(status, KeepAlive());
  }
  if (ok && !whole_.empty()) {
    TakeFragment();
    const bool last = BeginWrite();
    lock.Unlock();
    return Write(last);
  }
  lock.Unlock();
  if (!ok) return OnCancel();
  events_->Delivered(*this);
}

void EventStream::OnCancel() {
  util::MutexLock lock(mutex_);
  cancelled_ = true;
  if (!cancellable_) return;
  lock.Unlock();
  events_->Detach(*this);
  EndWith(grpc::Status::CANCELLED);
}

void EventStream::End(std::optional<Refusal> refusal) {
  EndWith(refusal ? ToStatus(*refusal) : grpc::Status::OK);
}

void EventStream::EndWith(const grpc::Status& status) {
  util::MutexLock lock(mutex_);
  if (std::exchange(ending_, true)) return;
  if (writing_) {
    status_ = status;
    return;
  }
  lock.Unlock();
  writer_.Finish(status, KeepAlive());
}

}  // namespace tarry::server
