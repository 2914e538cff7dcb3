// gRPC's standard health service. The library has one, but it brings threads that poll for ever,
// and those would slow every call (see pollers.h).

#ifndef SERVER_GRPC_HEALTH_H_
#define SERVER_GRPC_HEALTH_H_

#include <memory>
#include <string>
#include <unordered_set>

#include "server/grpc/rpc.h"
#include "util/mutex.h"

namespace tarry::server {

// Thread-safe. It speaks for the whole server, whose name is empty, and for `service`.
class HealthService final : public RpcService {
 public:
  explicit HealthService(std::string service);

  // From now on the answer is NOT_SERVING.
  void Fail();

 private:
  class Watcher;

  int StatusOf(const std::string& service) const TARRY_REQUIRES(mutex_);

  const std::string service_;
  util::Mutex mutex_;
  bool serving_ TARRY_GUARDED_BY(mutex_) = true;
  // Those that have been sent the present status.
  std::unordered_set<std::shared_ptr<Watcher>> waiting_ TARRY_GUARDED_BY(mutex_);
};

}  // namespace tarry::server

#endif  // SERVER_GRPC_HEALTH_H_
