// Makes the MCP tools' calls through the C++ client, which resumes after a lost connection.

#ifndef CLI_MCP_CLIENT_CALLER_H_
#define CLI_MCP_CLIENT_CALLER_H_

#include <list>
#include <memory>
#include <thread>
#include <vector>

#include "client/client.h"
#include "server/api/caller.h"
#include "util/mutex.h"

namespace tarry::cli {

// For one thread. The client blocks, so each call gets a thread of its own, which leaves what it
// has to report in a queue. It does not wait for an observer's `next`.
class ClientCaller final : public server::Caller {
 public:
  // `client` outlives it.
  explicit ClientCaller(Client& client);
  // Waits for the calls in progress.
  ~ClientCaller() override;

  void Start(std::unique_ptr<server::Message> request, server::CallObserver observer) override;

  // Readable while there is something to report.
  int descriptor() const { return descriptor_; }
  // Calls the observers.
  void Report();
  bool is_idle() const { return threads_.empty(); }

 private:
  void Post(server::Action action);

  Client& client_;
  const int descriptor_;
  util::Mutex mutex_;
  std::vector<server::Action> reports_ TARRY_GUARDED_BY(mutex_);
  std::list<std::jthread> threads_;
};

}  // namespace tarry::cli

#endif  // CLI_MCP_CLIENT_CALLER_H_
