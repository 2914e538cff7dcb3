#include "server/nrepl/evaluation_queue.h"

#include <utility>

namespace tarry::server::nrepl {
namespace {

constexpr std::size_t kOverheadBytes = 1024;  // Counted for each evaluation.
constexpr std::size_t kMostInterrupters = 16;

std::string_view ExceptionName(v1::Outcome::Status status) {
  if (status == v1::Outcome::STATUS_TIMEOUT) return "timeout";
  if (status == v1::Outcome::STATUS_OUT_OF_MEMORY) return "out_of_memory";
  return status == v1::Outcome::STATUS_OUTPUT_LIMIT ? "output_limit" : "error";
}

template <typename Request>
Request About(const v1::EvaluateRequest& evaluation) {
  Request request;
  request.set_session(evaluation.session());
  request.set_request_id(evaluation.request_id());
  return request;
}

}  // namespace

void EvaluationQueue::Evaluate(Reply reply, v1::EvaluateRequest request) {
  const std::size_t bytes = kOverheadBytes + reply.held_bytes() + request.ByteSizeLong();
  total_held_ += bytes;
  queue_.push_back({std::move(reply), std::move(request), bytes});
  if (queue_.size() == 1) Start();
}

void EvaluationQueue::Start() {
  call_ = peer_.Start("Evaluate", queue_.front().request);
  Read();
}

// The next event is asked for once the last has left, so a slow client holds its program back.
void EvaluationQueue::Read() {
  call_->Read(event_,
              [this, self = shared_from_this(), peer = peer_.shared_from_this()](bool filled) {
                if (!filled) return End();
                Forward(event_);
                peer_.Send("", [self] { self->Read(); });
              });
}

void EvaluationQueue::Forward(const v1::Event& event) {
  const Reply& reply = queue_.front().reply;
  if (event.has_output()) reply.Send({{"out", Text(event.output())}});
  if (event.has_error_output()) reply.Send({{"err", Text(event.error_output())}});
  if (event.has_display()) reply.Send({{"out", Text(event.display().text())}});
  if (event.has_outcome()) ForwardOutcome(event.outcome());
  if (event.has_input_request()) {
    asked_offset_ = event.input_request().offset();
    if (input_.empty() && !input_ended_) reply.SendStatus({"need-input"});
    OfferInput();
  }
}

void EvaluationQueue::ForwardOutcome(const v1::Outcome& outcome) {
  const Reply& reply = queue_.front().reply;
  status_ = outcome.status();
  if (outcome.has_rollback()) reply.Send({{"err", Text(outcome.rollback().message() + '\n')}});
  for (const std::string& value : outcome.values()) {
    const bool is_joined = reply.joins_values() && &value != &*outcome.values().rbegin();
    reply.Send({{"ns", Text("user")}, {"value", Text(is_joined ? value + '\n' : value)}});
  }
  if (status_ == v1::Outcome::STATUS_OK || status_ == v1::Outcome::STATUS_INTERRUPTED) return;
  const std::string& report = outcome.error().report();
  reply.Send({{"err", Text(report.ends_with('\n') ? report : report + '\n')}});
  const Encoded name = Text(ExceptionName(*status_));
  reply.SendStatus({"eval-error"}, {{"ex", name}, {"root-ex", name}});
}

void EvaluationQueue::End() {
  const Evaluation& evaluation = queue_.front();
  const bool interrupted = status_ == v1::Outcome::STATUS_INTERRUPTED;
  if (interrupted) {
    evaluation.reply.SendStatus({"interrupted", "done"});
  } else if (!status_ && call_->failure()) {
    evaluation.reply.Fail(*call_->failure());
  } else {
    evaluation.reply.Done();
  }
  for (const Reply& reply : std::exchange(interrupters_, {})) {
    interrupted ? reply.Done() : reply.SendStatus({"session-idle", "done"});
  }
  total_held_ -= evaluation.bytes;
  queue_.pop_front();
  call_.reset();
  event_.Clear();
  asked_offset_.reset();
  status_.reset();
  if (!queue_.empty()) Start();
}

void EvaluationQueue::AddInput(std::string_view input) {
  input_ += input;
  total_held_ += input.size();
  input_ended_ |= input.empty();
  OfferInput();
}

// A line at a time, so that what one evaluation leaves is there for the next.
void EvaluationQueue::OfferInput() {
  if (!asked_offset_ || (input_.empty() && !input_ended_)) return;
  auto input = About<v1::SendInputRequest>(queue_.front().request);
  input.set_offset(*std::exchange(asked_offset_, std::nullopt));
  input.set_data(input_.substr(0, std::min(input_.find('\n'), input_.size()) + 1));
  input.set_end_of_file(input_.empty());
  if (input_.empty() && peer_.is_open()) input_ended_ = false;
  input_.erase(0, input.data().size());
  total_held_ -= input.data().size();
  SendInput(input);
}

void EvaluationQueue::SendInput(const v1::SendInputRequest& input) {
  peer_.CallUnary<v1::SendInputResponse>(
      "SendInput", input,
      [this, self = shared_from_this(), input](const auto&, const auto& failure) {
        if (!failure || failure->kind != CallFailure::kOverload || !IsRunning(input.request_id()))
          return;
        queue_.front().reply.Send({{"err", Text(failure->message + '\n')}});
        asked_offset_ = input.offset();
        queue_.front().reply.SendStatus({"need-input"});
      });
}

void EvaluationQueue::Interrupt(const Reply& reply, const Encoded* id) {
  if (id != nullptr && !queue_.front().reply.HasId(*id)) {
    return reply.SendStatus({"error", "interrupt-id-mismatch", "done"});
  }
  if (interrupters_.size() == kMostInterrupters) return reply.Fail("refused", "it is stopping");
  interrupters_.push_back(reply);
  if (interrupters_.size() == 1) SendInterrupt(queue_.front().request.request_id());
}

// The call may overtake the evaluation, so it is repeated until that has ended.
void EvaluationQueue::SendInterrupt(const std::string& request_id) {
  if (!IsRunning(request_id)) return;
  peer_.CallUnary<v1::InterruptResponse>(
      "Interrupt", About<v1::InterruptRequest>(queue_.front().request),
      [self = shared_from_this(), request_id](const v1::InterruptResponse& answer, const auto&) {
        if (answer.interrupted()) return;
        self->peer_.Later([self, request_id] { self->SendInterrupt(request_id); });
      });
}

bool EvaluationQueue::IsRunning(const std::string& request_id) const {
  return !queue_.empty() && queue_.front().request.request_id() == request_id;
}

void EvaluationQueue::OnDisconnect() {
  if (!queue_.empty() && queue_.front().request.temporary_session()) return Cancel();
  AddInput("");
}

void EvaluationQueue::Cancel() {
  if (queue_.empty()) return;
  queue_.erase(queue_.begin() + 1, queue_.end());
  call_->Cancel();
}

}  // namespace tarry::server::nrepl
