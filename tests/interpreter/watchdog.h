// Ends a request that goes on too long, as a server would.

#ifndef TESTS_INTERPRETER_WATCHDOG_H_
#define TESTS_INTERPRETER_WATCHDOG_H_

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <stop_token>
#include <thread>
#include <utility>

#include "interpreter/session.h"

namespace tarry {

inline Outcome EvaluateWithin(std::chrono::milliseconds time, Session& session, Request request,
                              Host& host) {
  session.Start(std::move(request), host);
  const std::jthread watchdog([&session, time](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait_for(lock, stop, time, [] { return false; });
    if (!stop.stop_requested()) session.Interrupt(Status::kTimeout, "too long");
  });
  while (true) {
    if (std::optional<Outcome> outcome = session.Resume()) return *std::move(outcome);
  }
}

}  // namespace tarry

#endif  // TESTS_INTERPRETER_WATCHDOG_H_
