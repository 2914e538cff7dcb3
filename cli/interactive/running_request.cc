#include "cli/interactive/running_request.h"

#include <grpc/status.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <future>
#include <stdexcept>
#include <utility>

namespace tarry::cli {
namespace {

// Beyond this, events wait at the server, which holds the program back.
constexpr std::size_t kMostQueuedBytes = 256 << 10;
constexpr auto kRetryPause = std::chrono::milliseconds(50);
constexpr auto kSlowReplay = std::chrono::seconds(3);
constexpr int kMostTriesToSteer = 40;

bool IsOutput(const v1::Event& event) {
  return event.has_output() || event.has_error_output() || event.has_display();
}

// The server has no such request, or has it in another state.
bool IsOutOfStep(const CallError& error) {
  return error.code() == GRPC_STATUS_FAILED_PRECONDITION || error.code() == GRPC_STATUS_NOT_FOUND;
}

}  // namespace

RunningRequest::RunningRequest(Client& client, v1::EvaluateRequest request, bool has_user,
                               Attendant attendant)
    : client_(client),
      request_(std::move(request)),
      has_user_(has_user),
      attendant_(std::move(attendant)),
      wakeup_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)),
      controller_([this] { Control(); }),
      follower_([this] { Follow(); }) {}

RunningRequest::~RunningRequest() {
  Abandon();
  follower_.join();
  controller_.join();
  close(wakeup_);
}

std::optional<v1::Event> RunningRequest::Next() {
  while (std::optional<v1::Event> event = Take()) {
    if (event->has_paused()) {
      // An interrupt that is on its way will end this pause, and an Attach repeats the last one.
      const util::MutexLock lock(mutex_);
      if (interrupting_ || event->paused().number() <= last_pause_) continue;
      last_pause_ = event->paused().number();
      pause_ = event->paused();
    }
    if (event->has_outcome()) pause_.reset();
    if (!event->has_input_request()) return event;
    // After a reconnect, the program asks again. The user is asked only once.
    const std::uint64_t offset = event->input_request().offset();
    if (last_answer_.has_offset() && last_answer_.offset() == offset) {
      const util::MutexLock lock(mutex_);
      unsent_ = last_answer_;
      changed_.NotifyAll();
    } else if (std::exchange(asked_offset_, offset) != offset) {
      return event;
    }
  }
  return std::nullopt;
}

std::optional<v1::Event> RunningRequest::Take(bool only_output) {
  const util::MutexLock lock(mutex_);
  if (events_.empty() || (only_output && !IsOutput(events_.front()))) {
    if (fault_ && !only_output) std::rethrow_exception(fault_);
    eventfd_t wakeups = 0;
    eventfd_read(wakeup_, &wakeups);
    return std::nullopt;
  }
  v1::Event event = std::move(events_.front());
  events_.pop_front();
  if (events_.empty()) queued_bytes_ = 0;
  changed_.NotifyAll();
  return event;
}

void RunningRequest::Answer(std::string input) {
  last_answer_.set_session(request_.session());
  last_answer_.set_request_id(request_.request_id());
  last_answer_.set_offset(*std::exchange(asked_offset_, std::nullopt));
  last_answer_.set_end_of_file(input.empty());
  last_answer_.set_data(std::move(input));
  const util::MutexLock lock(mutex_);
  unsent_ = last_answer_;
  changed_.NotifyAll();
}

void RunningRequest::Interrupt() {
  pause_.reset();
  const util::MutexLock lock(mutex_);
  interrupting_ = true;
  changed_.NotifyAll();
}

bool RunningRequest::SkipReplayOrInterrupt() {
  util::MutexLock lock(mutex_);
  const bool skips = std::exchange(replaying_, false);
  lock.Unlock();
  if (skips) {
    v1::DebugRequest command;
    command.mutable_pause();
    try {
      Debug(command);
      return false;
    } catch (const CallError&) {
      // An interrupt is tried until it gets through.
    }
  }
  Interrupt();
  return true;
}

void RunningRequest::Abandon() {
  {
    const util::MutexLock lock(mutex_);
    abandoned_ = true;
  }
  Interrupt();
}

v1::DebugResponse RunningRequest::Debug(v1::DebugRequest command) {
  command.set_session(request_.session());
  command.set_request_id(request_.request_id());
  if (!pause_) {
    if (!command.has_set_stops() && !command.has_pause()) {
      throw std::runtime_error("the program is not paused");
    }
    SteerWhileRunning(command);
    return {};
  }
  const bool runs_code = command.has_evaluate() || command.has_return_value();
  v1::DebugResponse response;
  try {
    response = runs_code ? DebugWithAttendant(command) : client_.Debug(command);
  } catch (const CallError& error) {
    // Another client has ended the pause, and Next will tell how.
    if (IsOutOfStep(error)) pause_.reset();
    throw;
  }
  if (response.has_error()) throw std::runtime_error(response.error());
  if (command.has_resume() || command.has_retry() || command.has_return_value()) pause_.reset();
  return response;
}

v1::DebugResponse RunningRequest::DebugWithAttendant(const v1::DebugRequest& command) {
  std::packaged_task call([&] { return client_.Debug(command); });
  const std::shared_future<v1::DebugResponse> answer = call.get_future();
  const std::jthread caller([&] {
    call();
    eventfd_write(wakeup_, 1);
  });
  const auto is_answered = [&answer] {
    return answer.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  };
  try {
    while (true) {
      const std::optional<v1::Event> event = Take(/*only_output=*/true);
      if (event) {
        attendant_.show(*event);
        // So that the attendant looks at its user, and comes straight back.
        eventfd_write(wakeup_, 1);
      }
      if (is_answered() && HasTakenOutput(answer.get().last_event())) break;
      if (attendant_.wait()) continue;
      v1::DebugRequest cancel = command;
      cancel.mutable_cancel();
      client_.Debug(cancel);
    }
  } catch (...) {
    // Otherwise the call might never return, and its thread could not be joined.
    if (!is_answered()) Abandon();
    eventfd_write(wakeup_, 1);
    throw;
  }
  eventfd_write(wakeup_, 1);  // For any event that was left for Next.
  return answer.get();
}

bool RunningRequest::HasTakenOutput(std::uint64_t number) {
  const util::MutexLock lock(mutex_);
  return events_.empty() ? ended_ || last_event_ >= number : !IsOutput(events_.front());
}

// The call may overtake the request, or come after its end.
void RunningRequest::SteerWhileRunning(const v1::DebugRequest& command) {
  for (int tries = 0; tries < kMostTriesToSteer; ++tries) {
    try {
      client_.Debug(command);
      return;
    } catch (const CallError& error) {
      if (!IsOutOfStep(error)) throw;
    }
    if (const util::MutexLock lock(mutex_); PauseUnless(ended_)) return;
  }
}

void RunningRequest::Follow() {
  std::exception_ptr fault;
  v1::Event last;
  try {
    *last.mutable_outcome() = FollowAndReconnect();
    if (last.outcome().has_rollback()) Notify(last.outcome().rollback().message());
  } catch (const std::exception&) {
    fault = std::current_exception();
  }
  const util::MutexLock lock(mutex_);
  if (!fault) events_.push_back(std::move(last));
  fault_ = std::move(fault);
  ended_ = true;
  eventfd_write(wakeup_, 1);
  changed_.NotifyAll();
}

v1::Outcome RunningRequest::FollowAndReconnect() {
  v1::AttachRequest position;
  position.set_session(request_.session());
  position.set_request_id(request_.request_id());
  bool warned = false;
  const auto handle = [&](const v1::Event& event) {
    warned = false;
    if (event.has_gap()) {
      position.set_after_event(event.gap().last_event());
      Notify("some output was lost while the connection was down");
    } else if (event.number() != 0) {
      position.set_after_event(event.number());
      Add(event);
    }
  };
  while (true) {
    try {
      // Repeating the id never evaluates twice.
      return position.after_event() == 0 ? client_.Evaluate(request_, handle)
                                         : client_.Attach(position, handle);
    } catch (const CallError& error) {
      if (!has_user_ || error.code() != GRPC_STATUS_UNAVAILABLE) throw;
      if (const util::MutexLock lock(mutex_); PauseUnless(interrupting_)) throw;
      if (!std::exchange(warned, true)) {
        Notify("the connection is lost; trying to regain it until you interrupt");
      }
    }
  }
}

bool RunningRequest::PauseUnless(const bool& flag) {
  const auto deadline = std::chrono::steady_clock::now() + kRetryPause;
  while (!flag && changed_.WaitUntil(mutex_, deadline)) {
  }
  return flag;
}

void RunningRequest::Notify(const std::string& message) {
  v1::Event event;
  event.set_error_output("tarry: " + message + '\n');
  Add(std::move(event));
}

void RunningRequest::Add(v1::Event event) {
  const util::MutexLock lock(mutex_);
  while (queued_bytes_ >= kMostQueuedBytes && !abandoned_) changed_.Wait(mutex_);
  if (abandoned_) return;
  if (event.has_paused()) {
    replaying_ = false;
    changed_.NotifyAll();
  }
  last_event_ = std::max(last_event_, event.number());
  queued_bytes_ += sizeof(event) + event.ByteSizeLong();
  if (event.has_output() && !events_.empty() && events_.back().has_output()) {
    *events_.back().mutable_output() += event.output();
  } else if (event.has_error_output() && !events_.empty() && events_.back().has_error_output()) {
    *events_.back().mutable_error_output() += event.error_output();
  } else {
    events_.push_back(std::move(event));
  }
  eventfd_write(wakeup_, 1);
}

void RunningRequest::WarnIfReplayIsSlow() {
  const auto deadline = std::chrono::steady_clock::now() + kSlowReplay;
  util::MutexLock lock(mutex_);
  do {
    if (!replaying_ || ended_ || interrupting_) return;
  } while (changed_.WaitUntil(mutex_, deadline));
  lock.Unlock();
  Notify(
      "replaying the failed request, which may take 100 times as long as it did; stop this to see "
      "only the values that its frames still held");
}

void RunningRequest::Control() {
  if (has_user_) WarnIfReplayIsSlow();
  util::MutexLock lock(mutex_);
  while (true) {
    while (!ended_ && !interrupting_ && !unsent_) changed_.Wait(mutex_);
    if (ended_) return;
    const bool interrupts = interrupting_;
    const auto input = std::exchange(unsent_, std::nullopt);
    lock.Unlock();
    const bool done = interrupts ? TryInterrupt() : TrySend(*input);
    lock.Lock();
    if (done && interrupts) return;
    if (done) continue;
    if (!unsent_) unsent_ = input;
    PauseUnless(ended_);
  }
}

// The call may overtake the request, or find the connection down.
bool RunningRequest::TryInterrupt() {
  try {
    return client_.Interrupt(request_.session(), request_.request_id());
  } catch (const CallError&) {
    return false;
  }
}

bool RunningRequest::TrySend(const v1::SendInputRequest& input) {
  try {
    client_.SendInput(input);
    return true;
  } catch (const CallError& error) {
    return !error.IsOverload() && error.code() != GRPC_STATUS_UNAVAILABLE;
  }
}

}  // namespace tarry::cli
