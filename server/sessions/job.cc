#include "server/sessions/job.h"

#include <algorithm>
#include <utility>

#include "server/sessions/abridge.h"
#include "server/sessions/undo_list.h"
#include "util/utf8.h"

namespace tarry::server {
namespace {

using util::Clock;

// Even a full account may run a request this small, or it could never drop its data.
constexpr std::uint64_t kLeastMemoryBytes = 1 << 20;
constexpr std::size_t kOutputEventBytes = 512 << 10;
// Less data than this goes out even if the account's buffers are full.
constexpr std::uint64_t kSmallDataBytes = 64 << 10;
constexpr std::size_t kReplyErrorBytes = 64 << 10;
// More than a summary shows.
constexpr std::size_t kSummarizedBytes = 128;

void Fail(Outcome& outcome, Status status, const std::string& message) {
  outcome.status = status;
  outcome.values.clear();
  outcome.data.clear();
  outcome.exit_code.reset();
  outcome.failure = Failure{.message = message, .report = message + '\n'};
}

// Like `call total [1, 2] "tea"`, as `tarry call` would take it.
std::string SummaryOf(const ProcedureCall& call) {
  std::string line = "call " + call.procedure;
  for (const Data& argument : call.arguments) {
    if (line.size() > kSummarizedBytes) break;
    line += ' ';
    line += util::TruncateUtf8(argument.json, kSummarizedBytes);
  }
  return SummarizeSource(line);
}

std::string_view KindOf(const Submission& submission) {
  if (submission.call) return "call";
  if (submission.file_change) return "file";
  return submission.undo_to ? "undo" : "evaluate";
}

std::string SummaryOf(const Submission& submission) {
  if (submission.history_requests == 0) return "";
  if (submission.call) return SummaryOf(*submission.call);
  if (submission.debug && submission.debug->last_failure) return "debug the last failure";
  if (!submission.undo_to) return SummarizeSource(submission.source);
  return submission.undo_to == 0 ? "undo" : "undo --to " + std::to_string(*submission.undo_to);
}

}  // namespace

Job::Job(Session& session, Account& account, ServerContext& context, Submission submission,
         std::shared_ptr<EventLog> events)
    : session_(session),
      account_(account),
      slot_(account.requests, 1),
      source_bytes_(account.buffers, submission.BufferBytes()),
      counters_(&context.counters),
      events_(std::move(events)),
      source_hash_(submission.hash),
      kind_(KindOf(submission)),
      replies_(submission.replies),
      large_events_(submission.large_events),
      most_data_bytes_(submission.limits.data_bytes),
      is_debugged_(submission.debug.has_value()),
      seeks_failure_(submission.debug && submission.debug->last_failure),
      summary_(SummaryOf(submission)),
      timeout_(submission.limits.timeout_microseconds),
      request_{.source = std::move(submission.source),
               .limits = submission.limits.ForEngine(),
               .atomic = submission.atomic,
               .undo_to = submission.undo_to,
               .pretty_width = submission.pretty_width,
               .bindings = std::move(submission.bindings),
               .call = std::move(submission.call),
               .data_format = submission.data_format,
               .prints_values = submission.prints_values,
               .keeps_last_value = submission.keeps_last_value,
               .elides_values = submission.elides_values,
               .file_change = std::move(submission.file_change)},
      input_(account.buffers, context.settings.source_bytes) {
  request_.limits.history_requests = submission.history_requests;
  if (!submission.file_name.empty()) request_.file_name = std::move(submission.file_name);
  if (submission.debug) {
    submission.debug->host = this;
    request_.debug = std::make_shared<const DebugOptions>(*std::move(submission.debug));
  }
  input_.Add(submission.input, !submission.more_input, std::nullopt);
}

Job::Job(Session& session, Account& account, SaveStarter start_save, bool for_client)
    : session_(session),
      account_(account),
      slot_(account.requests, for_client ? 1 : 0),
      source_bytes_(account.buffers),
      start_save_(std::move(start_save)),
      for_client_(for_client),
      input_(account.buffers, 0) {}

void Job::StartClock() {
  const util::MutexLock lock(mutex_);
  if (events_ != nullptr) deadline_ = Clock::now() + timeout_;
}

std::optional<Outcome> Job::RunSlice(Reservation& memory) {
  if (start_save_ != nullptr) return RunSave();
  if (events_ == nullptr) {
    session_.Collect();
    Outcome outcome{.memory = session_.statistics()};
    memory.Set(outcome.memory.charged_bytes);
    return outcome;
  }
  if (!HasStarted() && !Start(memory)) return StoppedOutcome();
  std::optional<Outcome> outcome = session_.Resume();

  const std::uint64_t before = memory.amount();
  memory.Set((outcome ? outcome->memory : session_.statistics()).charged_bytes);
  const Quota& quota = account_.memory;
  if (!outcome) {
    // The account's other sessions may have grown since this request's limit was worked out.
    if (memory.amount() > std::max(before, kLeastMemoryBytes) && quota.used() > quota.limit()) {
      Stop(Status::kOutOfMemory, quota.ExhaustedMessage());
    }
  } else if (outcome->status == Status::kOutOfMemory && limited_by_account_) {
    Fail(*outcome, Status::kOutOfMemory, quota.ExhaustedMessage());
  }
  if (outcome) FitOutcome(*outcome);
  if (is_debugged_) SendResults(outcome.has_value());
  return outcome;
}

void Job::FitOutcome(Outcome& outcome) {
  if (!large_events_) Abridge(outcome);
  std::uint64_t bytes = 0;
  for (const std::string& value : outcome.data) bytes += value.size();
  const Quota& buffers = account_.buffers;
  if (bytes <= kSmallDataBytes || buffers.used() + bytes <= buffers.limit()) {
    if (bytes != 0) counters_->data_out_bytes += bytes;
    return;
  }
  // The request has had its effects, so its status must stand.
  outcome.data.assign(outcome.data.size(), R"({"$opaque":"#<too large for data: )" +
                                               buffers.ExhaustedMessage() + R"(>"})");
}

bool Job::HasStarted() const {
  const util::MutexLock lock(mutex_);
  return started_;
}

bool Job::Start(const Reservation& memory) {
  const Quota& quota = account_.memory;
  const std::uint64_t others = std::min(quota.used() - memory.amount(), quota.limit());
  const std::uint64_t left = std::max(quota.limit() - others, kLeastMemoryBytes);
  limited_by_account_ = left < request_.limits.memory_bytes;
  if (limited_by_account_) request_.limits.memory_bytes = left;
  // Under the lock, because the engine forgets an interrupt that comes before the start.
  const util::MutexLock lock(mutex_);
  if (stop_) return false;
  session_.Start(std::move(request_), *this);
  started_ = true;
  return true;
}

std::optional<Outcome> Job::RunSave() {
  if (!HasStarted()) {
    if (!start_save_(session_)) return Outcome();
    const util::MutexLock lock(mutex_);
    started_ = true;
    if (stop_) session_.Interrupt(stop_->status, stop_->message);
  }
  return session_.Resume();
}

Activity Job::activity() const {
  const util::MutexLock lock(mutex_);
  return activity_;
}

Clock::time_point Job::deadline() const {
  const util::MutexLock lock(mutex_);
  return stop_ || AwaitsAnswer(activity_) ? Clock::time_point::max() : deadline_;
}

void Job::Stop(Status status, std::string message) {
  const util::MutexLock lock(mutex_);
  if (stop_) return;
  stop_ = StopReason{status, std::move(message)};
  if (started_) session_.Interrupt(status, stop_->message);
}

Outcome Job::StoppedOutcome() const {
  const util::MutexLock lock(mutex_);
  Outcome outcome;
  Fail(outcome, stop_->status, stop_->message);
  return outcome;
}

void Job::Release() {
  const util::MutexLock lock(mutex_);
  slot_.Set(0);
  source_bytes_.Set(0);
  input_.Take();
  reply_bytes_.Set(0);
}

void Job::AddInput(std::string_view data, bool end_of_file, std::optional<std::uint64_t> offset) {
  const util::MutexLock lock(mutex_);
  input_.Add(data, end_of_file, offset);
  if (input_.ready()) NoteAnswer(Activity::kWaitingForInput);
}

void Job::AddReply(std::uint64_t number, CallbackReply reply) {
  const util::MutexLock lock(mutex_);
  if (number == 0 || number > callbacks_) {
    throw Refusal{Refusal::kInvalid, "there has been no callback " + std::to_string(number)};
  }
  if (number < callbacks_ || answered_ || activity_ != Activity::kWaitingForReply) return;
  // To refuse it would leave the program waiting for a reply that cannot come.
  if (reply.value.json.size() > most_data_bytes_) {
    reply = {.error = DataLimitMessage("the reply", most_data_bytes_)};
  }
  if (reply.error) Abridge(*reply.error, kReplyErrorBytes);
  reply_bytes_.Grow(reply.value.json.size());
  counters_->data_in_bytes += reply.value.json.size();
  reply_ = std::move(reply);
  NoteAnswer(Activity::kWaitingForReply);
}

void Job::Write(Stream stream, std::string_view text) {
  while (!text.empty()) {
    std::string_view piece = util::TruncateUtf8(text, kOutputEventBytes);
    if (piece.empty()) piece = text.substr(0, kOutputEventBytes);  // It is not UTF-8.
    events_->AddOutput(stream, piece);
    text.remove_prefix(piece.size());
    WaitForReader();
  }
}

void Job::Show(const RichOutput& output) {
  if (!large_events_ && output.bytes() > kMessageTextBytes) {
    return Write(Stream::kOutput, output.text);
  }
  events_->AddDisplay(output);
  WaitForReader();
}

void Job::WaitForReader() {
  const util::MutexLock lock(mutex_);
  while (!stop_ && !is_command_interrupted_ && events_->IsFull()) {
    Wait(Activity::kWaitingForReader);
  }
}

std::string Job::Read() {
  const util::MutexLock lock(mutex_);
  if (is_paused_) return "";  // The input is the program's, and not an evaluation's.
  if (!input_.ready()) {
    Ask({.content = Event::InputRequest{input_.received()}}, Activity::kWaitingForInput);
  }
  return input_.Take();
}

CallbackReply Job::CallBack(std::string_view name, std::string_view arguments) {
  if (!replies_) return Host::CallBack(name, arguments);
  const Quota& buffers = account_.buffers;
  if (arguments.size() > kSmallDataBytes && buffers.used() + arguments.size() > buffers.limit()) {
    return {.error = buffers.ExhaustedMessage()};
  }
  ++counters_->callbacks;
  counters_->data_out_bytes += arguments.size();
  auto callback = std::make_shared<Callback>(
      Callback{.function = std::string(name), .arguments = std::string(arguments)});
  // A client could answer without reading, and so must not get ahead of its events.
  WaitForReader();
  const util::MutexLock lock(mutex_);
  if (is_paused_) return {.error = "a function of the client cannot be called in a pause"};
  callback->number = ++callbacks_;
  Ask({.content = std::shared_ptr<const Callback>(std::move(callback))},
      Activity::kWaitingForReply);
  if (!reply_) return {.error = stop_->message};
  reply_bytes_.Set(0);
  return *std::exchange(reply_, std::nullopt);
}

void Job::Ask(Event question, Activity activity) {
  if (stop_) return;
  const Clock::duration time_left = deadline_ - Clock::now();
  // The session's timer would miss a program that runs only for moments between its questions.
  if (time_left <= Clock::duration::zero()) {
    stop_ = StopReason{Status::kTimeout, TimeoutMessage(timeout_)};
    return session_.Interrupt(stop_->status, stop_->message);
  }
  events_->AddQuestion(std::move(question));
  answered_ = false;
  while (!answered_ && !stop_) Wait(activity);
  deadline_ = Clock::now() + time_left;
}

void Job::NoteAnswer(Activity activity) {
  if (activity_ != activity) return;
  answered_ = true;
  events_->Answered();
}

bool Job::InputReady() {
  const util::MutexLock lock(mutex_);
  return input_.ready();
}

void Job::Wait(Activity activity) {
  activity_ = activity;
  {
    const util::MutexUnlock unlock(mutex_);
    session_.Suspend();
  }
  activity_ = Activity::kRunning;
}

}  // namespace tarry::server
