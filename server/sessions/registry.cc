#include "server/sessions/registry.h"

#include <algorithm>
#include <future>
#include <map>
#include <stdexcept>
#include <utility>

#include "server/sessions/session_record.h"
#include "util/text.h"

namespace tarry::server {
namespace {

constexpr const char* kStopping = "the server is stopping";

void CheckSessionName(const std::string& name) {
  try {
    util::CheckSessionName(name);
  } catch (const std::invalid_argument& error) {
    throw Refusal{Refusal::kInvalid, error.what()};
  }
}

SessionKey KeyOf(const Account& account, const std::string& name) {
  CheckSessionName(name);
  return {account.folder, name};
}

// The image of a fork, which counts against its account's buffers.
struct ForkImage {
  explicit ForkImage(Account& account) : bytes(account.buffers) {}

  void Append(std::string_view piece) {
    try {
      bytes.Grow(piece.size());
    } catch (const Refusal& refusal) {
      throw std::runtime_error(refusal.message);
    }
    image += piece;
  }

  Reservation bytes;
  std::string image;
};

}  // namespace

SessionRegistry::SessionRegistry(ServerContext& context) : context_(context) {
  if (!context.settings.state_directory.empty()) OpenStateFolder();
}

SessionRegistry::~SessionRegistry() {
  if (lease_monitor_) lease_monitor_->Stop();
}

SessionMaker SessionRegistry::MakerFor(Account& account, const std::string& name) {
  return [this, &account, name](const RequestLimits& limits) {
    return table_.Make(account, {name, limits});
  };
}

void SessionRegistry::Create(Account& account, const std::string& name, const RequestLimits& limits,
                             const Then<bool>& created, const Refuse& refuse) {
  const SessionKey key = KeyOf(account, name);
  context_.limits.Grant(limits);
  table_.CheckAccepting();
  if (table_.Find(account, name)) return created(false);
  if (!folder_) return created(table_.Add({table_.Make(account, {name, limits})}));
  RunOnIoThread(key, "create session ", refuse, [=, this, &account] {
    if (folder_->Has(key)) return created(false);
    const auto session = table_.Make(account, {name, limits});
    std::string image;
    const Outcome outcome =
        session->unshared_session().Save({.write = [&](std::string_view piece) { image += piece; },
                                          .attachment = EncodeRecord(key, session->Record())});
    if (outcome.failure) throw Refusal{Refusal::kExhausted, outcome.failure->message};
    created(AddNew(key, session, image));
  });
}

void SessionRegistry::Use(Account& account, const std::string& name,
                          const Then<const OpenSession&>& use, const Refuse& refuse) {
  CheckSessionName(name);
  if (const std::optional<OpenSession> open = table_.Find(account, name)) {
    if (open->saver != nullptr) CheckLease();
    return use(*open);
  }
  if (!folder_) throw NoSuchSession(name);
  const SessionKey key = KeyOf(account, name);
  RunOnIoThread(key, "load session ", refuse, [=, this, &account] {
    CheckLease();
    const std::optional<OpenSession> open = table_.Find(account, name);
    use(open ? *open : Load(account, key));
  });
}

void SessionRegistry::UseOrCreate(Account& account, const std::string& name,
                                  const Then<const OpenSession&>& use, const Refuse& refuse) {
  if (table_.Find(account, name)) return Use(account, name, use, refuse);
  Create(account, name, {}, [=, this, &account](bool) { Use(account, name, use, refuse); }, refuse);
}

void SessionRegistry::Evaluate(Account& account, const std::string& name, Submission submission,
                               const std::shared_ptr<Subscriber>& subscriber,
                               const Refuse& refuse) {
  // The callback is copied if the session must be loaded, and the source may be large.
  const auto shared = std::make_shared<Submission>(std::move(submission));
  const auto submit = [this, shared, subscriber](const OpenSession& open) {
    Submit(*open.session, std::move(*shared), *subscriber);
  };
  if (!shared->create_session) return Use(account, name, submit, refuse);
  // A request that will be refused should not leave a new session behind.
  shared->Validate(context_.settings.source_bytes);
  context_.limits.Grant(shared->limits);
  UseOrCreate(account, name, submit, refuse);
}

void SessionRegistry::EvaluateInTemporarySession(Account& account, const std::string& name,
                                                 Submission submission, Subscriber& subscriber) {
  if (!name.empty()) CheckSessionName(name);
  const auto session = table_.Make(account, {.name = name, .temporary = true});
  if (!table_.Add({session})) throw NameTaken(name);
  try {
    Submit(*session, std::move(submission), subscriber);
  } catch (const Refusal&) {
    session->Close("its request was refused");
    throw;
  }
}

void SessionRegistry::Submit(HostedSession& session, Submission submission,
                             Subscriber& subscriber) {
  submission.Validate(context_.settings.source_bytes);
  table_.CheckAccepting();
  session.Evaluate(std::move(submission), subscriber);
  subscriber.EnableCancellation();
}

// A fork is a save into memory, in the source's queue, and then a load on an I/O thread.
void SessionRegistry::Fork(HostedSession& source, const std::string& new_name,
                           const Then<const std::vector<std::string>&>& forked,
                           const Refuse& refuse) {
  Account& account = source.account();
  const SessionKey key = KeyOf(account, new_name);
  table_.CheckAccepting();
  if (table_.Find(account, new_name)) throw NameTaken(new_name);
  const auto copy = std::make_shared<ForkImage>(account);
  const auto start = [=, &source](Session& engine_session) {
    // The copy starts with none of the source's request ids, events or rollbacks.
    const SessionRecord record = source.Record();
    engine_session.StartSave(
        {.write = [copy](std::string_view piece) { copy->Append(piece); },
         .attachment =
             EncodeRecord(key, {.limits = record.limits, .last_number = record.last_number})});
    return true;
  };
  source.QueueSave(start, /*for_client=*/true, [=, this, &account](const Outcome* outcome) {
    if (outcome->failure) {
      const bool closed = outcome->status == Status::kInterrupted;
      return refuse({closed ? Refusal::kSuperseded : Refusal::kExhausted,
                     "cannot copy the session: " + outcome->failure->message});
    }
    RunOnIoThread(key, "create session ", refuse,
                  [=, this, &account, not_kept = outcome->not_kept] {
                    const auto session =
                        LoadCopy(key, copy->image, context_.limits, MakerFor(account, key.name));
                    if (!AddNew(key, session, copy->image)) throw NameTaken(key.name);
                    copy->bytes.Set(0);
                    forked(not_kept);
                  });
  });
}

void SessionRegistry::Close(Account& account, const std::string& name,
                            const std::function<void()>& closed, const Refuse& refuse) {
  const SessionKey key = KeyOf(account, name);
  const auto close = [=, this, &account] {
    if (const std::optional<OpenSession> open = table_.Find(account, name)) {
      if (open->saver != nullptr) open->saver->Discard(*folder_);
      return open->session->Close("the session was closed", [closed](const Outcome*) { closed(); });
    }
    // It is not loaded, so this works for one that is damaged or too large.
    const std::optional<Claim> claim = folder_ ? folder_->Take(key) : std::nullopt;
    if (!claim) throw NoSuchSession(name);
    if (!folder_->Remove(*claim)) throw Moving(name);
    closed();
  };
  if (!folder_) return close();
  RunOnIoThread(key, "delete session ", refuse, close);
}

void SessionRegistry::List(const Account& account, const std::string& after, std::size_t count,
                           const Then<std::vector<SessionSummary>>& listed, const Refuse& refuse) {
  if (!folder_) return listed(table_.List(account, after, count));
  RunOnIoThread({account.folder, ""}, "list the sessions", refuse, [=, this, &account] {
    std::map<std::string, SessionSummary> all;
    for (const auto& [name, elsewhere] : folder_->List(account.folder, after, count)) {
      all[name] = {.name = name, .activity = elsewhere ? Activity::kElsewhere : Activity::kSaved};
    }
    for (const SessionSummary& open : table_.List(account, after, count)) all[open.name] = open;
    std::vector<SessionSummary> page;
    for (auto& [name, summary] : all) {
      if (page.size() < count) page.push_back(std::move(summary));
    }
    listed(std::move(page));
  });
}

void SessionRegistry::Drain() {
  table_.StopAccepting();
  for (const OpenSession& open : table_.All()) {
    if (open.saver != nullptr) open.saver->Unload(kStopping, context_.settings.grace);
  }
}

std::size_t SessionRegistry::Stop() {
  table_.StopAccepting();
  std::vector<std::future<bool>> departures;
  for (const OpenSession& open : table_.All()) {
    if (open.saver == nullptr) {
      open.session->Close(kStopping);
      continue;
    }
    const auto left = std::make_shared<std::promise<bool>>();
    departures.push_back(left->get_future());
    open.saver->Unload(kStopping, {}, [left](bool saved) { left->set_value(saved); });
  }
  const std::size_t unsaved =
      std::ranges::count_if(departures, [](auto& left) { return !left.get(); });
  if (lease_monitor_) lease_monitor_->Stop();
  for (const OpenSession& open : table_.All()) open.session->Close(kStopping);
  return unsaved;
}

}  // namespace tarry::server
