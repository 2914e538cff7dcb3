// Carries a request's events over one gRPC call. One that is too large for a client's default
// limit on messages goes in fragments.

#ifndef SERVER_GRPC_EVENT_STREAM_H_
#define SERVER_GRPC_EVENT_STREAM_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "proto/tarry.pb.h"
#include "server/api/call.h"
#include "server/grpc/rpc.h"
#include "server/sessions/event_log.h"
#include "util/mutex.h"

namespace tarry::server {

// Thread-safe. gRPC allows one write at a time, and one Finish, which must not overlap a write.
class EventStream final : public HandledRpc<StreamingCall>, public EventReader {
 public:
  static constexpr Type kType = Type::SERVER_STREAMING;

 private:
  // For the handlers.
  void Follow(std::shared_ptr<EventLog> events, std::uint64_t after) override;
  void EnableCancellation() override;

  // For the event log.
  void Deliver(Event event) override;
  void End(std::optional<Refusal> refusal) override;

  // For gRPC.
  Responder& responder() override { return writer_; }
  void OnWriteDone(bool ok);
  void OnCancel() override;

  // Puts the next piece of `whole_` in `message_`.
  void TakeFragment() TARRY_REQUIRES(mutex_);
  // Notes that `message_` is about to be written. True if it is the call's last.
  bool BeginWrite() TARRY_REQUIRES(mutex_);
  void Write(bool last) TARRY_EXCLUDES(mutex_);
  // Finishes the call, once no write is in flight. Only the first status counts.
  void EndWith(const grpc::Status& status) override;

  grpc::ServerAsyncWriter<Message> writer_{&context()};
  std::shared_ptr<EventLog> events_;  // Constant after Follow.
  v1::Event message_;                 // gRPC reads it while a write is in flight.

  util::Mutex mutex_;
  // The serialised event that is going out in fragments, if there is one, and how much has gone.
  std::string whole_ TARRY_GUARDED_BY(mutex_);
  std::optional<Reservation> whole_bytes_ TARRY_GUARDED_BY(mutex_);
  std::size_t sent_bytes_ TARRY_GUARDED_BY(mutex_) = 0;
  bool is_outcome_ TARRY_GUARDED_BY(mutex_) = false;  // Of the event that is going out.
  bool cancellable_ TARRY_GUARDED_BY(mutex_) = false;
  bool cancelled_ TARRY_GUARDED_BY(mutex_) = false;
  bool writing_ TARRY_GUARDED_BY(mutex_) = false;
  bool ending_ TARRY_GUARDED_BY(mutex_) = false;
  grpc::Status status_ TARRY_GUARDED_BY(mutex_);  // To finish with, after the write in flight.
};

}  // namespace tarry::server

#endif  // SERVER_GRPC_EVENT_STREAM_H_
