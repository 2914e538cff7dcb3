#include "interpreter/memory/marker_pool.h"

#include <algorithm>

namespace tarry {
namespace {

// After marking this much, a thread gives the other sessions' marks their turn.
constexpr std::size_t kTurnBytes = 64 * kMegabyte;

}  // namespace

MarkerPool::~MarkerPool() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void MarkerPool::Open(Marking& marking) {
  const std::scoped_lock lock(mutex_);
  while (threads_.size() < thread_count_) threads_.emplace_back([this] { Help(); });
  jobs_.push_back({&marking, 0});
}

void MarkerPool::Announce() {
  // Whoever saw no offer under the lock is waiting by the time that the lock is free.
  {
    const std::scoped_lock lock(mutex_);
  }
  changed_.notify_all();
}

void MarkerPool::Finish(Marking& marking, Marker& marker) {
  while (true) {
    marker.Work();
    std::unique_lock lock(mutex_);
    const auto job = std::ranges::find(jobs_, &marking, &Job::marking);
    changed_.wait(lock, [&] { return marking.HasOffers() || job->helpers == 0; });
    if (!marking.HasOffers() && job->helpers == 0) {
      jobs_.erase(job);
      return;
    }
  }
}

void MarkerPool::Help() {
  std::unique_lock lock(mutex_);
  while (!closing_) {
    const auto job =
        std::ranges::find_if(jobs_, [](const Job& open) { return open.marking->HasOffers(); });
    if (job == jobs_.end()) {
      changed_.wait(lock);
      continue;
    }
    jobs_.splice(jobs_.end(), jobs_, job);
    ++job->helpers;
    lock.unlock();
    Marker(*job->marking, this).Work(kTurnBytes);
    lock.lock();
    --job->helpers;
    changed_.notify_all();
  }
}

}  // namespace tarry
