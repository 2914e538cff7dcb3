// How a Job hosts the engine's debugger. A pause is a wait like that for input, but many commands
// may come before it ends, and each runs on a worker with a time limit of its own.

#include <utility>

#include "server/sessions/job.h"

namespace tarry::server {
namespace {

using util::Clock;
using Kind = DebugCommand::Kind;

constexpr std::size_t kMostWaitingCommands = 64;

Refusal NotPaused() { return {Refusal::kWrongState, "the request is not paused"}; }

}  // namespace

bool Job::AddCommand(DebugCommand command, DebugWaiter done) {
  const util::MutexLock lock(mutex_);
  if (!is_debugged_) throw Refusal{Refusal::kWrongState, "the request is not being debugged"};
  if (command.kind == Kind::kSetStops) {
    new_stops_ = std::move(command.stops);
  } else if (command.kind == Kind::kPause) {
    wants_pause_ = !is_paused_;
  } else if (!is_paused_) {
    throw NotPaused();
  } else if (commands_.size() == kMostWaitingCommands) {
    throw Refusal{Refusal::kExhausted, "too many commands are waiting for the debugger"};
  } else {
    Reservation bytes(account_.buffers, command.source.size());
    commands_.push_back({std::move(command), std::move(done), std::move(bytes)});
    return true;
  }
  has_news_ = true;
  return false;
}

bool Job::InterruptCommand(Status status, const std::string& message) {
  const util::MutexLock lock(mutex_);
  const bool is_timeout = status == Status::kTimeout;
  const bool is_seeking = seeks_failure_ && pauses_ == 0 && is_timeout && started_;
  if (stop_ || (!is_paused_ && !is_seeking)) return false;
  if (is_timeout) deadline_ = Clock::time_point::max();
  if (is_seeking || is_answering_) session_.Interrupt(status, message);
  is_command_interrupted_ = is_answering_;
  return true;
}

void Job::Paused(const Pause& pause) {
  // A client could step without reading, and so must not get ahead of its events.
  WaitForReader();
  const util::MutexLock lock(mutex_);
  is_paused_ = true;
  wants_pause_ = false;
  // The replay of a failure has had its time.
  time_left_ = seeks_failure_ && pauses_ == 0 ? timeout_ : deadline_ - Clock::now();
  events_->AddQuestion(
      {.content = std::make_shared<const PausedEvent>(PausedEvent{++pauses_, pause})});
}

std::optional<DebugCommand> Job::NextCommand() {
  const util::MutexLock lock(mutex_);
  while (commands_.empty() && !stop_) Wait(Activity::kPaused);
  if (stop_) return std::nullopt;
  deadline_ = Clock::now() + timeout_;
  is_answering_ = true;
  return commands_.front().command;
}

void Job::Answer(DebugAnswer answer, bool resumes) {
  const util::MutexLock lock(mutex_);
  const Kind kind = commands_.front().command.kind;
  results_.emplace_back(std::move(commands_.front().done),
                        DebugReply{std::move(answer), events_->last_number()});
  commands_.pop_front();
  is_answering_ = is_command_interrupted_ = false;
  if (!resumes) return;
  EndPause();
  // To go back is to start again.
  const bool goes_back = kind == Kind::kStepBack || kind == Kind::kReverseContinue;
  deadline_ = Clock::now() + (goes_back ? timeout_ : time_left_);
}

void Job::EndPause() {
  is_paused_ = is_answering_ = false;
  events_->Answered();
  for (WaitingCommand& waiting : commands_) {
    results_.emplace_back(std::move(waiting.done), NotPaused());
  }
  commands_.clear();
}

void Job::RepeatInterrupt() {
  const util::MutexLock lock(mutex_);
  if (stop_) session_.Interrupt(stop_->status, stop_->message);
}

std::optional<DebugCommand> Job::PollCommand() {
  if (!has_news_.load(std::memory_order_relaxed)) return std::nullopt;
  const util::MutexLock lock(mutex_);
  if (new_stops_) {
    return DebugCommand{.kind = Kind::kSetStops, .stops = *std::exchange(new_stops_, std::nullopt)};
  }
  has_news_ = false;
  if (!std::exchange(wants_pause_, false)) return std::nullopt;
  return DebugCommand{.kind = Kind::kPause};
}

void Job::SendResults(bool has_ended) {
  util::MutexLock lock(mutex_);
  if (has_ended) EndPause();
  const auto results = std::exchange(results_, {});
  lock.Unlock();
  for (const auto& [done, result] : results) done(result);
}

}  // namespace tarry::server
