#include "server/api/handlers.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <variant>
#include <vector>

#include "interpreter/session.h"
#include "server/api/messages.h"
#include "server/sessions/abridge.h"
#include "server/sessions/event_message.h"
#include "server/sessions/registry.h"
#include "util/text.h"

namespace tarry::server {
namespace {

constexpr std::size_t kMaxPageSize = 1000;
constexpr std::size_t kQuickScanBytes = 16 << 10;
// With their summaries, this many fit in one message.
constexpr std::size_t kMaxPastRequests = 10'000;

// Adds as many of the texts, from the first, as fit in one message.
void AddWhatFits(const std::vector<std::string>& texts,
                 google::protobuf::RepeatedPtrField<std::string>& field) {
  constexpr std::size_t kOverheadBytes = 5;
  std::size_t bytes = 0;
  for (const std::string& text : texts) {
    bytes += text.size() + kOverheadBytes;
    if (bytes > kMessageTextBytes) break;
    *field.Add() = text;
  }
}

template <typename Request>
util::WordAtCursor WordOf(const Request& request) {
  return util::FindWord(request.source(), request.has_cursor()
                                              ? request.cursor()
                                              : std::numeric_limits<std::size_t>::max());
}

}  // namespace

Handlers::Handlers(ServerContext& context, SessionRegistry& sessions)
    : context_(context), sessions_(sessions), blank_(std::make_unique<Session>(context.engine)) {}

Handlers::~Handlers() = default;

Account& Handlers::Authenticate(const Call& call, std::string_view session) {
  Account& account = context_.accounts.Authenticate(call.Header("authorization"));
  // A proxy routes by this header, so a wrong one would pull the session to the wrong server.
  const std::string_view routed = call.Header("tarry-session");
  if (!routed.empty() && !session.empty() && routed != session) {
    throw Refusal{Refusal::kInvalid, "the tarry-session header names another session"};
  }
  return account;
}

template <typename Handler>
void Handlers::WithAccount(const std::shared_ptr<Call>& call, std::string_view session,
                           const Handler& handle) {
  try {
    handle(Authenticate(*call, session));
  } catch (const Refusal& refusal) {
    Refuse(*call, refusal);
  }
}

void Handlers::WithSession(const Unary& call, const std::string& session,
                           const std::function<void(const OpenSession&)>& handle) {
  WithAccount(call, session,
              [&](Account& account) { sessions_.Use(account, session, handle, Refuser(call)); });
}

template <typename Request, typename Look>
void Handlers::LookUpNames(const Unary& call, const Request& request, const Look& look) {
  if (request.session().empty()) {
    return WithAccount(call, "", [&](Account& account) {
      Scan(call, account, request.source(), [this, look] { look(*blank_); });
    });
  }
  WithSession(call, request.session(), [this, call, &request, look](const OpenSession& open) {
    Scan(call, open.session->account(), request.source(),
         [look, session = open.session] { look(session->engine_session()); });
  });
}

// The network has few threads, so a long source goes to a worker, and counts as a request
// meanwhile.
void Handlers::Scan(const Unary& call, Account& account, const std::string& source,
                    std::function<void()> scan) {
  CheckSourceSize(source, context_.settings.source_bytes);
  if (source.size() <= kQuickScanBytes) {
    scan();
    return call->Finish();
  }
  context_.scheduler.Submit(
      [scan = std::move(scan), call, slot = std::make_shared<Reservation>(account.requests, 1),
       bytes = std::make_shared<Reservation>(account.buffers, source.size())] {
        scan();
        slot->Set(0);
        bytes->Set(0);
        call->Finish();
      });
}

void Handlers::Refuse(Call& call, const Refusal& refusal) {
  ++context_.counters.refused_calls;
  const bool notable = refusal.reason == Refusal::kUnauthenticated ||
                       refusal.reason == Refusal::kExhausted ||
                       refusal.reason == Refusal::kTooLarge ||
                       refusal.reason == Refusal::kDataLoss || refusal.reason == Refusal::kInternal;
  context_.log.Write(notable ? LogLevel::kWarning : LogLevel::kDebug, "call refused",
                     {{"peer", call.Peer()}, {"why", refusal.message}});
  call.Refuse(refusal);
}

SessionRegistry::Refuse Handlers::Refuser(std::shared_ptr<Call> call) {
  return [this, call = std::move(call)](const Refusal& refusal) { Refuse(*call, refusal); };
}

template <typename Request>
void Handlers::Run(const Streaming& call, const Request& request, bool temporary) {
  WithAccount(call, request.session(), [&](Account& account) {
    call->Reserve(account.streams);
    if (temporary) {
      sessions_.EvaluateInTemporarySession(account, request.session(), FromMessage(request), *call);
    } else {
      sessions_.Evaluate(account, request.session(), FromMessage(request), call, Refuser(call));
    }
  });
}

void Handlers::Handle(const Streaming& call, const v1::EvaluateRequest* request) {
  Run(call, *request, request->temporary_session() || request->session().empty());
}

void Handlers::Handle(const Streaming& call, const v1::CallRequest* request) {
  Run(call, *request, request->session().empty());
}

void Handlers::Handle(const Streaming& call, const v1::UndoRequest* request) {
  WithAccount(call, request->session(), [&](Account& account) {
    call->Reserve(account.streams);
    sessions_.Evaluate(account, request->session(), FromMessage(*request), call, Refuser(call));
  });
}

void Handlers::Handle(const Streaming& call, const v1::AttachRequest* request) {
  WithAccount(call, request->session(), [&](Account& account) {
    call->Reserve(account.streams);
    const auto follow = [=](const OpenSession& open) {
      call->Follow(open.session->FindEvents(request->request_id()), request->after_event());
      call->EnableCancellation();
    };
    sessions_.Use(account, request->session(), follow, Refuser(call));
  });
}

void Handlers::Handle(const Unary& call, const v1::CreateSessionRequest* request,
                      v1::CreateSessionResponse* response) {
  WithAccount(call, request->session(), [&](Account& account) {
    const auto answer = [=](bool created) {
      if (!created && !request->allow_existing()) throw NameTaken(request->session());
      response->set_created(created);
      call->Finish();
    };
    sessions_.Create(account, request->session(), ParseLimits(request->limits()), answer,
                     Refuser(call));
  });
}

void Handlers::Handle(const Unary& call, const v1::CloseSessionRequest* request,
                      v1::CloseSessionResponse*) {
  WithAccount(call, request->session(), [&](Account& account) {
    sessions_.Close(account, request->session(), [call] { call->Finish(); }, Refuser(call));
  });
}

void Handlers::Handle(const Unary& call, const v1::ListSessionsRequest* request,
                      v1::ListSessionsResponse* response) {
  WithAccount(call, "", [&](Account& account) {
    const std::size_t wanted = request->page_size();
    const std::size_t size = wanted == 0 ? kMaxPageSize : std::min(wanted, kMaxPageSize);
    const auto answer = [=](std::vector<SessionSummary> page) {
      if (page.size() > size) {
        page.pop_back();
        response->set_next_page_token(page.back().name);
      }
      for (const SessionSummary& summary : page) ToMessage(summary, *response->add_sessions());
      call->Finish();
    };
    // One more than fits shows whether there is another page.
    sessions_.List(account, request->page_token(), size + 1, answer, Refuser(call));
  });
}

void Handlers::Handle(const Unary& call, const v1::ForkSessionRequest* request,
                      v1::ForkSessionResponse* response) {
  WithSession(call, request->session(), [=, this](const OpenSession& open) {
    const auto answer = [=](const std::vector<std::string>& not_kept) {
      AddWhatFits(not_kept, *response->mutable_not_kept());
      call->Finish();
    };
    sessions_.Fork(*open.session, request->new_session(), answer, Refuser(call));
  });
}

void Handlers::Handle(const Unary& call, const v1::SaveSessionRequest* request,
                      v1::SaveSessionResponse* response) {
  WithSession(call, request->session(), [=, this](const OpenSession& open) {
    if (open.saver == nullptr) {
      throw Refusal{Refusal::kWrongState, open.session->options().temporary
                                              ? "a temporary session cannot be saved"
                                              : "the server was started without --state-dir"};
    }
    open.saver->Save([=, this](const SessionSaver::Result& result) {
      const auto* report = std::get_if<SaveReport>(&result);
      if (report == nullptr) return Refuse(*call, std::get<Refusal>(result));
      response->set_number(report->number);
      response->set_image_bytes(report->image_bytes);
      AddWhatFits(report->not_kept, *response->mutable_not_kept());
      call->Finish();
    });
  });
}

void Handlers::Handle(const Unary& call, const v1::SendInputRequest* request,
                      v1::SendInputResponse*) {
  WithSession(call, request->session(), [=](const OpenSession& open) {
    open.session->SendInput(
        request->request_id(), request->data(), request->end_of_file(),
        request->has_offset() ? std::optional(request->offset()) : std::nullopt);
    call->Finish();
  });
}

void Handlers::Handle(const Unary& call, const v1::SendReplyRequest* request,
                      v1::SendReplyResponse*) {
  WithSession(call, request->session(), [=](const OpenSession& open) {
    open.session->SendReply(request->request_id(), request->number(), FromMessage(*request));
    call->Finish();
  });
}

void Handlers::Handle(const Unary& call, const v1::InterruptRequest* request,
                      v1::InterruptResponse* response) {
  WithSession(call, request->session(), [=](const OpenSession& open) {
    open.session->Interrupt(request->request_id(), [=](const Outcome* outcome) {
      response->set_interrupted(outcome && outcome->status == Status::kInterrupted);
      call->Finish();
    });
  });
}

void Handlers::Handle(const Unary& call, const v1::CompleteRequest* request,
                      v1::CompleteResponse* response) {
  LookUpNames(call, *request, [=](const Session& session) {
    const util::WordAtCursor word = WordOf(*request);
    AddWhatFits(session.Complete(word.before_cursor), *response->mutable_matches());
    response->set_start(word.start);
    response->set_end(word.cursor);
  });
}

void Handlers::Handle(const Unary& call, const v1::DescribeRequest* request,
                      v1::DescribeResponse* response) {
  LookUpNames(call, *request, [=](const Session& session) {
    response->set_name(std::string(WordOf(*request).whole));
    if (auto description = session.Describe(response->name())) {
      Abridge(*description, kMessageTextBytes / 2);
      response->set_description(std::move(*description));
    }
    if (const auto definition = session.FindDefinition(response->name())) {
      ToMessage(*definition, *response->mutable_definition());
    }
    Abridge(*response->mutable_name(), kMessageTextBytes / 2);
  });
}

void Handlers::Handle(const Unary& call, const v1::CheckCompleteRequest* request,
                      v1::CheckCompleteResponse* response) {
  WithAccount(call, "", [&](Account& account) {
    Scan(call, account, request->source(),
         [=] { response->set_completeness(ToMessage(Session::CheckComplete(request->source()))); });
  });
}

void Handlers::Handle(const Unary& call, const v1::GetStatsRequest* request,
                      v1::GetStatsResponse* response) {
  const auto finish = [=, this] {
    if (request->heap_map()) {
      for (const BlockMap& map : context_.engine.Map()) ToMessage(map, *response->add_heap_map());
    }
    ToMessage(context_.Statistics(), *response->mutable_server());
    call->Finish();
  };
  if (request->session().empty()) {
    return WithAccount(call, "", [&](Account&) {
      if (request->session_map()) throw Refusal{Refusal::kInvalid, "session_map needs a session"};
      finish();
    });
  }
  WithSession(call, request->session(), [=](const OpenSession& open) {
    ToMessage(open.Summarize(), *response->mutable_session());
    const std::vector<PastRequest> history = open.session->UndoableRequests();
    for (const PastRequest& past :
         std::span(history).last(std::min(history.size(), kMaxPastRequests))) {
      ToMessage(past, *response->add_history());
    }
    if (request->session_map()) {
      ToMessage(open.session->engine_session().Map(), *response->mutable_session_map());
    }
    finish();
  });
}

void Handlers::Handle(const Unary& call, const v1::CollectRequest* request,
                      v1::CollectResponse* response) {
  WithSession(call, request->session(), [=](const OpenSession& open) {
    open.session->QueueCollection([=](const Outcome* outcome) {
      // It fails only if the session closes first.
      if (outcome->failure) return call->Refuse({Refusal::kSuperseded, outcome->failure->message});
      ToMessage(outcome->memory, *response->mutable_memory());
      call->Finish();
    });
  });
}

}  // namespace tarry::server
