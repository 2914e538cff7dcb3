// An event loop of the HTTP door. Asio is slow to compile, so only listener.cc includes this.

#ifndef SERVER_HTTP_LOOP_H_
#define SERVER_HTTP_LOOP_H_

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <chrono>
#include <ctime>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "server/api/caller.h"
#include "server/http/syntax.h"
#include "util/mutex.h"

namespace tarry::server::http {

// Runs actions and I/O on the one thread that calls Run. Calls in progress may outlive that thread,
// so they share ownership of this, and what they post after Run has returned is dropped.
class AsioLoop : public EventLoop {
 public:
  void Post(Action action) final {
    const util::MutexLock lock(mutex_);
    if (stopped_) return;
    posted_.push_back(std::move(action));
    if (!std::exchange(will_run_posted_, true)) boost::asio::post(io, [this] { RunPosted(); });
  }

  // For a handler of I/O. Calls `work`, and then at once the actions that it posted. Asio would
  // first ask the kernel about every socket, while the client waited for its answer.
  template <typename Work>
  void RunWithPosted(const Work& work) {
    util::MutexLock lock(mutex_);
    const bool is_arranged = std::exchange(will_run_posted_, true);
    lock.Unlock();
    work();
    if (!is_arranged) RunPosted();
  }

  void PostAfter(std::chrono::milliseconds delay, Action action) final {
    const util::MutexLock lock(mutex_);
    if (stopped_) return;
    const auto timer = std::make_shared<boost::asio::steady_timer>(io, delay);
    timer->async_wait([timer, action = std::move(action)](boost::system::error_code) { action(); });
  }

  // Returns once Release has been called, and all connections have closed.
  void Run() {
    io.run();
    {
      const util::MutexLock lock(mutex_);
      stopped_ = true;
    }
    // An action that was posted since then may own this loop, which would never be freed.
    io.restart();
    io.run();
  }

  void Release() { work_.reset(); }

  // The value of a Date header, which changes only once a second.
  std::string_view Date() {
    if (const std::time_t now = std::time(nullptr); std::exchange(date_time_, now) != now) {
      date_ = FormatDate(now);
    }
    return date_;
  }

  boost::asio::io_context io{1};

 private:
  // What these actions post waits for Asio's next round, so that I/O gets its turn.
  void RunPosted() {
    util::MutexLock lock(mutex_);
    running_.swap(posted_);
    lock.Unlock();
    for (Action& action : running_) std::exchange(action, nullptr)();
    running_.clear();
    lock.Lock();
    will_run_posted_ = !posted_.empty();
    if (will_run_posted_) boost::asio::post(io, [this] { RunPosted(); });
  }

  boost::asio::executor_work_guard<boost::asio::io_context::executor_type> work_{io.get_executor()};
  std::time_t date_time_ = 0;
  std::string date_;
  std::vector<Action> running_;
  util::Mutex mutex_;
  std::vector<Action> posted_ TARRY_GUARDED_BY(mutex_);
  bool will_run_posted_ TARRY_GUARDED_BY(mutex_) = false;
  bool stopped_ TARRY_GUARDED_BY(mutex_) = false;
};

}  // namespace tarry::server::http

#endif  // SERVER_HTTP_LOOP_H_
