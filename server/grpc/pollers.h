// The threads that take gRPC's events from a completion queue, and act on them.
//
// While two threads wait on a queue, gRPC wakes one from the other several times in each call,
// which costs more than a small request does. So one thread, the leader, normally reads a call,
// runs it and writes the answer. A monitor looks at the leader each millisecond. If one event is
// holding it up, or it has had no rest, helpers poll beside it for a while. When the server is idle
// the monitor sleeps, and they all poll.

#ifndef SERVER_GRPC_POLLERS_H_
#define SERVER_GRPC_POLLERS_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <ctime>
#include <functional>
#include <memory>
#include <thread>
#include <vector>

#include "util/mutex.h"
#include "util/units.h"

namespace grpc {
class ServerCompletionQueue;
}

namespace tarry::server {

// What to do when an operation has completed. `ok` is gRPC's word on whether it succeeded.
using Completion = std::function<void(bool ok)>;
// The tag to start an operation with: a new Completion, which a poller calls and then deletes.
Completion* Then(Completion completion);

// Whoever may yet start an operation holds one. Releasing the last shuts the queue down.
using SharedQueue = std::shared_ptr<grpc::ServerCompletionQueue>;

class Pollers {
 public:
  explicit Pollers(std::unique_ptr<grpc::ServerCompletionQueue> queue);
  // Waits until every SharedQueue has been released.
  ~Pollers();

  const SharedQueue& queue() const { return shared_queue_; }
  // The most events that are acted on at once.
  std::size_t size() const { return 1 + helpers_.size(); }

 private:
  void Lead();
  void Help();
  void Monitor(clockid_t leader_clock);

  const std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  SharedQueue shared_queue_;
  // The leader adds one before it acts on an event and one after, so it is odd meanwhile.
  std::atomic<std::uint64_t> steps_ = 0;
  std::atomic<bool> monitor_asleep_ = false;

  util::Mutex mutex_;
  util::Clock::time_point help_until_ TARRY_GUARDED_BY(mutex_);
  bool stopped_ TARRY_GUARDED_BY(mutex_) = false;
  util::ConditionVariable wake_helpers_;
  util::ConditionVariable wake_monitor_;

  std::thread leader_;
  std::thread monitor_;
  std::vector<std::thread> helpers_;
};

}  // namespace tarry::server

#endif  // SERVER_GRPC_POLLERS_H_
