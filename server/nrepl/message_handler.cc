#include "server/nrepl/message_handler.h"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "proto/requests.h"
#include "server/config/limits_message.h"
#include "server/nrepl/editors.h"
#include "server/nrepl/evaluation_queue.h"
#include "util/text.h"
#include "util/version.h"

namespace tarry::server::nrepl {
namespace {

using util::ToValidUtf8;

constexpr std::size_t kMostPendingCalls = 64;
constexpr std::size_t kMostQueues = 256;
constexpr std::size_t kLongestToken = 4096;
constexpr std::int64_t kFurthestPosition = 100'000;

// Thrown by QueueOf.
struct TooManySessions {};

// White space that puts code where it stands in its editor, so that errors point there.
std::string Padding(const Message& request, std::string_view key, char filler) {
  const std::int64_t position = IntegerOf(request, key).value_or(1);
  return std::string(position >= 1 && position <= kFurthestPosition ? position - 1 : 0, filler);
}

// nREPL's own operations and those of CIDER's middleware name their field differently.
std::string NameIn(const Message& request, std::string_view key) {
  return ToValidUtf8(TextOf(request, key).value_or(TextOf(request, "symbol").value_or("")));
}

}  // namespace

std::span<const MessageHandler::Operation> MessageHandler::Operations() {
  static constexpr auto kOperations = std::to_array<Operation>({
      {"clone", &MessageHandler::Clone},
      {"close", &MessageHandler::Close},
      {"complete", &MessageHandler::Completions},
      {"completions", &MessageHandler::Completions},
      {"describe", &MessageHandler::Describe},
      {"eval", &MessageHandler::Eval},
      {"info", &MessageHandler::Info},
      {"interrupt", &MessageHandler::Interrupt},
      {"load-file", &MessageHandler::LoadFile},
      {"lookup", &MessageHandler::Lookup},
      {"ls-sessions", &MessageHandler::ListSessions},
      {"stdin", &MessageHandler::Stdin},
  });
  return kOperations;
}

bool MessageHandler::WantsMessage() const {
  return pending_calls() < (authenticated_ ? kMostPendingCalls : 1);
}

void MessageHandler::Handle(Message request) {
  if (!authenticated_) return Authenticate(std::move(request));
  const std::optional<std::string_view> given = TextOf(request, "token");
  if (given && !token().empty() && *given != token()) {
    return Reply(*this, request).Fail("unauthorized", "a connection keeps its first token");
  }
  Dispatch(request);
}

// The service checks the token at every call anyway. Trying it first, with a call that does
// nothing, keeps a client without one from making the listener buffer anything.
void MessageHandler::Authenticate(Message request) {
  const std::string_view given = TextOf(request, "token").value_or("");
  if (util::IsPrintableAscii(given) && given.size() <= kLongestToken) set_token(std::string(given));
  CallUnary<v1::CheckCompleteResponse>(
      "CheckComplete", v1::CheckCompleteRequest(),
      [this, request = std::move(request)](const auto&, const std::optional<CallFailure>& failure) {
        authenticated_ = !failure;
        if (authenticated_) return Dispatch(request);
        Reply(*this, request)
            .Fail("unauthorized",
                  token().empty()
                      ? "this server needs a token, in the field `token` of the first message"
                      : failure->message);
        CloseAfterSending();
      });
}

void MessageHandler::Dispatch(const Message& request) {
  if (!is_open()) return;
  std::erase_if(queues_, [](const auto& entry) { return entry.second->IsUnused(); });
  const Reply reply(*this, request);
  const std::string_view name = TextOf(request, "op").value_or("");
  const auto operation = std::ranges::find(Operations(), name, &Operation::name);
  if (operation == Operations().end()) {
    return reply.SendStatus({"error", "unknown-op", "done"}, {{"op", Text(name)}});
  }
  try {
    if (!reply.session().empty()) util::CheckSessionName(reply.session());
  } catch (const std::invalid_argument& error) {
    return reply.Fail("unknown-session", error.what());
  }
  try {
    (this->*operation->handle)(request, reply);
  } catch (const TooManySessions&) {
    reply.Fail("refused",
               "a connection may keep " + std::to_string(kMostQueues) + " sessions busy");
  }
}

void MessageHandler::OnDisconnect() {
  for (const auto& [session, queue] : queues_) queue->OnDisconnect();
}

void MessageHandler::Cancel() {
  for (const auto& [session, queue] : queues_) queue->Cancel();
}

const std::string& MessageHandler::SessionOf(const Reply& reply) const {
  return bridge_.session.empty() ? reply.session() : bridge_.session;
}

EvaluationQueue& MessageHandler::QueueOf(const std::string& session) {
  if (const auto found = queues_.find(session); found != queues_.end()) return *found->second;
  if (queues_.size() == kMostQueues) throw TooManySessions();
  return *(queues_[session] = std::make_shared<EvaluationQueue>(*this, held_bytes_));
}

void MessageHandler::Describe(const Message&, const Reply& reply) {
  Message operations;
  for (const Operation& operation : Operations()) {
    operations[std::string(operation.name)] = Dictionary({});
  }
  const Encoded version = Dictionary({{"version-string", Text(util::kVersion)}});
  reply.Done({{"aux", Dictionary({{"current-ns", Text("user")}})},
              {"ops", Dictionary(operations)},
              {"versions", Dictionary({{"tarry", version}})}});
}

void MessageHandler::Clone(const Message&, const Reply& reply) {
  const std::string name = NewId();
  const auto answer = [reply, name](const auto&, const std::optional<CallFailure>& failure) {
    failure ? reply.Fail(*failure) : reply.Done({{"new-session", Text(name)}});
  };
  if (reply.session().empty() || !bridge_.session.empty()) {
    auto create = For<v1::CreateSessionRequest>(bridge_.session.empty() ? name : bridge_.session);
    create.set_allow_existing(true);
    return CallUnary<v1::CreateSessionResponse>("CreateSession", create, answer);
  }
  auto fork = For<v1::ForkSessionRequest>(reply.session());
  fork.set_new_session(name);
  CallUnary<v1::ForkSessionResponse>("ForkSession", fork, answer);
}

void MessageHandler::Close(const Message&, const Reply& reply) {
  if (reply.session().empty()) return reply.Fail("unknown-session", "close needs a session");
  if (!bridge_.session.empty()) return reply.SendStatus({"session-closed", "done"});
  CallUnary<v1::CloseSessionResponse>(
      "CloseSession", For<v1::CloseSessionRequest>(reply.session()),
      [reply](const auto&, const std::optional<CallFailure>& failure) {
        failure ? reply.Fail(*failure) : reply.SendStatus({"session-closed", "done"});
      });
}

void MessageHandler::ListSessions(const Message&, const Reply& reply) {
  if (!bridge_.session.empty()) return reply.Done({{"sessions", List({})}});
  ListFrom("", {}, reply);
}

// An editor may adopt any of `sessions`, and takes each for a UUID. So the others are listed apart.
void MessageHandler::ListFrom(const std::string& page, std::vector<std::string> names,
                              const Reply& reply) {
  v1::ListSessionsRequest request;
  request.set_page_token(page);
  CallUnary<v1::ListSessionsResponse>(
      "ListSessions", request,
      [this, reply, names = std::move(names)](const auto& answer, const auto& failure) mutable {
        if (failure) return reply.Fail(*failure);
        for (const v1::SessionInfo& session : answer.sessions()) {
          if (!session.name().starts_with(kTemporaryPrefix)) names.push_back(session.name());
        }
        if (!answer.next_page_token().empty()) {
          return ListFrom(answer.next_page_token(), std::move(names), reply);
        }
        std::vector<Encoded> cloned;
        std::vector<Encoded> named;
        for (const std::string& name : names) (IsId(name) ? cloned : named).push_back(Text(name));
        Message lists = {{"sessions", List(cloned)}};
        if (!named.empty()) lists["named-sessions"] = List(named);
        reply.Done(std::move(lists));
      });
}

void MessageHandler::Eval(const Message& request, const Reply& reply) {
  const std::optional<std::string_view> code = TextOf(request, "code");
  if (!code) return reply.Fail("no-code", "eval needs code");
  if (const auto value = AnswerToProbe(*code, !reply.session().empty())) {
    reply.Send({{"ns", Text("user")}, {"value", Text(*value)}});
    return reply.Done();
  }
  Submit(reply,
         Padding(request, "line", '\n') + Padding(request, "column", ' ') + std::string(*code),
         TextOf(request, "file").value_or(""));
}

void MessageHandler::LoadFile(const Message& request, const Reply& reply) {
  const std::optional<std::string_view> contents = TextOf(request, "file");
  if (!contents) return reply.Fail("no-code", "load-file needs the contents of the file");
  Submit(reply, std::string(*contents),
         TextOf(request, "file-path").value_or(TextOf(request, "file-name").value_or("")));
}

void MessageHandler::Submit(const Reply& reply, std::string code, std::string_view file_name) {
  const bool lasts = !SessionOf(reply).empty();
  auto request =
      For<v1::EvaluateRequest>(lasts ? SessionOf(reply) : std::string(kTemporaryPrefix) + NewId());
  request.set_temporary_session(!lasts);
  request.set_more_input(!reply.session().empty());
  request.set_keep_last_value(lasts);
  request.set_create_session(!bridge_.session.empty());
  request.set_atomic(bridge_.atomic);
  ToMessage(bridge_.limits, *request.mutable_limits());
  request.set_request_id(NewId());
  request.set_file_contents(std::move(code));
  request.set_file_name(ToValidUtf8(file_name));
  EvaluationQueue& queue = QueueOf(request.session());
  if (queue.length() > most_queued_) {
    return reply.Fail("refused", "the session's queue is at its limit of " +
                                     std::to_string(most_queued_) + " (change it with --queue)");
  }
  queue.Evaluate(reply, std::move(request));
}

void MessageHandler::Stdin(const Message& request, const Reply& reply) {
  if (SessionOf(reply).empty()) return reply.Fail("unknown-session", "stdin needs a session");
  QueueOf(SessionOf(reply)).AddInput(TextOf(request, "stdin").value_or(""));
  reply.Done();
}

void MessageHandler::Interrupt(const Message& request, const Reply& reply) {
  if (SessionOf(reply).empty()) return reply.SendStatus({"error", "session-ephemeral", "done"});
  if (const auto queue = queues_.find(SessionOf(reply));
      queue != queues_.end() && queue->second->length() > 0) {
    const auto id = request.find("interrupt-id");
    return queue->second->Interrupt(reply, id == request.end() ? nullptr : &id->second);
  }
  // Another connection, or a gRPC client, may be using the session.
  CallUnary<v1::InterruptResponse>(
      "Interrupt", For<v1::InterruptRequest>(SessionOf(reply)),
      [reply](const auto& answer, const auto& failure) {
        if (failure) return reply.Fail(*failure);
        answer.interrupted() ? reply.Done() : reply.SendStatus({"session-idle", "done"});
      });
}

void MessageHandler::Completions(const Message& request, const Reply& reply) {
  auto question = For<v1::CompleteRequest>(SessionOf(reply));
  question.set_source(NameIn(request, "prefix"));
  CallUnary<v1::CompleteResponse>("Complete", question,
                                  [reply](const auto& answer, const auto& failure) {
                                    if (failure) return reply.Fail(*failure);
                                    std::vector<Encoded> candidates;
                                    for (const std::string& name : answer.matches()) {
                                      candidates.push_back(Dictionary({{"candidate", Text(name)}}));
                                    }
                                    reply.Done({{"completions", List(candidates)}});
                                  });
}

void MessageHandler::Lookup(const Message& request, const Reply& reply) {
  auto question = For<v1::DescribeRequest>(SessionOf(reply));
  question.set_source(NameIn(request, "sym"));
  CallUnary<v1::DescribeResponse>(
      "Describe", question, [reply](const auto& answer, const auto& failure) {
        if (failure) return reply.Fail(*failure);
        reply.Done({{"info", Dictionary(answer.has_description() ? InfoOf(answer) : Message())}});
      });
}

void MessageHandler::Info(const Message& request, const Reply& reply) {
  auto question = For<v1::DescribeRequest>(SessionOf(reply));
  question.set_source(NameIn(request, "sym"));
  CallUnary<v1::DescribeResponse>(
      "Describe", question, [reply](const auto& answer, const auto& failure) {
        if (failure) return reply.Fail(*failure);
        answer.has_description() ? reply.Done(InfoOf(answer))
                                 : reply.SendStatus({"no-info", "done"});
      });
}

}  // namespace tarry::server::nrepl
