#include "server/grpc/health.h"

#include <google/protobuf/wrappers.pb.h>

#include <atomic>
#include <utility>

namespace tarry::server {
namespace {

// Each message of grpc.health.v1 has one field, and is encoded just as these are.
using HealthRequest = google::protobuf::StringValue;
using HealthResponse = google::protobuf::Int32Value;
constexpr int kServing = 1;
constexpr int kNotServing = 2;
constexpr int kServiceUnknown = 3;

}  // namespace

// A call of Watch. It sends the status and each change to it, until it is cancelled.
class HealthService::Watcher final : public Rpc {
 public:
  static constexpr Type kType = Type::SERVER_STREAMING;

  void Start(HealthService& health, const HealthRequest& request) {
    asked_about_ = request.value();
    health_ = &health;
    Update(true);
  }

  // Sends the status if it is news, and otherwise waits for a change. No write is in flight.
  void Update(bool ok) {
    HealthService& health = *health_;
    util::MutexLock lock(health.mutex_);
    if (!ok || context().IsCancelled()) return;
    const int status = health.StatusOf(asked_about_);
    if (status == sent_.value()) {
      health.waiting_.insert(self());
      return;
    }
    sent_.set_value(status);
    lock.Unlock();
    writer_.Write(sent_, ThenCall(&Watcher::Update));
  }

 private:
  std::shared_ptr<Watcher> self() { return std::static_pointer_cast<Watcher>(shared_from_this()); }
  Responder& responder() override { return writer_; }

  void OnCancel() override {
    HealthService* health = health_;
    if (health == nullptr) return;  // Update will notice.
    const util::MutexLock lock(health->mutex_);
    health->waiting_.erase(self());
  }

  std::atomic<HealthService*> health_ = nullptr;
  std::string asked_about_;
  HealthResponse sent_;
  grpc::ServerAsyncWriter<Message> writer_{&context()};
};

HealthService::HealthService(std::string service)
    : RpcService("grpc.health.v1.Health"), service_(std::move(service)) {
  Add<UnaryRpc, HealthRequest>("Check", [this](const auto& call, const HealthRequest* request) {
    util::MutexLock lock(mutex_);
    const int status = StatusOf(request->value());
    lock.Unlock();
    if (status == kServiceUnknown) return call->Refuse({Refusal::kNotFound, "no such service"});
    call->template MakeResponse<HealthResponse>()->set_value(status);
    call->Finish();
  });
  Add<Watcher, HealthRequest>("Watch", [this](const auto& watcher, const HealthRequest* request) {
    watcher->Start(*this, *request);
  });
}

void HealthService::Fail() {
  util::MutexLock lock(mutex_);
  serving_ = false;
  const auto waiting = std::exchange(waiting_, {});
  lock.Unlock();
  for (const std::shared_ptr<Watcher>& watcher : waiting) watcher->Update(true);
}

int HealthService::StatusOf(const std::string& service) const {
  if (!service.empty() && service != service_) return kServiceUnknown;
  return serving_ ? kServing : kNotServing;
}

}  // namespace tarry::server
