#include "server/session_table.h"

#include "server/text.h"

namespace tarry {

std::shared_ptr<HostedSession> SessionTable::Create(Account& account, HostedSession::Terms terms) {
  if (terms.temporary && terms.name.empty()) {
    // No client can choose this name.
    terms.name = '#' + std::to_string(++unnamed_sessions_);
  } else {
    CheckSessionName(terms.name);
  }
  facilities_.limits.Grant(terms.limits);
  const Key key(&account, terms.name);
  const LogLevel level = terms.temporary ? LogLevel::kDebug : LogLevel::kInfo;

  const std::lock_guard lock(mutex_);
  CheckAccepting();
  if (sessions_.contains(key)) return nullptr;
  if (account.memory.used() >= account.memory.limit()) {
    throw Refusal{Refusal::kExhausted, account.memory.ExhaustedMessage()};
  }
  // Whoever closes a session holds it, so it is never destroyed under the lock.
  auto session = HostedSession::Make(facilities_, account, std::move(terms), [this, key] {
    const std::lock_guard forget_lock(mutex_);
    sessions_.erase(key);
  });
  sessions_.emplace(key, session);
  facilities_.log.Write(level, "session created",
                        {{"account", account.name}, {"session", key.second}});
  return session;
}

std::shared_ptr<HostedSession> SessionTable::Find(const Account& account,
                                                  const std::string& name) const {
  CheckSessionName(name);
  const std::lock_guard lock(mutex_);
  const auto found = sessions_.find({&account, name});
  if (found == sessions_.end()) throw Refusal{Refusal::kNotFound, "no session is named " + name};
  return found->second;
}

std::vector<SessionSummary> SessionTable::List(const Account& account, const std::string& after,
                                               std::size_t count) const {
  std::vector<std::shared_ptr<HostedSession>> page;
  {
    const std::lock_guard lock(mutex_);
    for (auto entry = sessions_.upper_bound({&account, after});
         entry != sessions_.end() && entry->first.first == &account && page.size() < count;
         ++entry) {
      page.push_back(entry->second);
    }
  }
  std::vector<SessionSummary> summaries;
  summaries.reserve(page.size());
  for (const auto& session : page) summaries.push_back(session->Summarize());
  return summaries;
}

void SessionTable::StopAccepting() {
  const std::lock_guard lock(mutex_);
  accepting_ = false;
}

void SessionTable::CheckAccepting() const {
  if (!accepting_) throw Refusal{Refusal::kStopping, "the server is stopping"};
}

void SessionTable::CloseAll(const std::string& reason) {
  std::unique_lock lock(mutex_);
  const auto sessions = sessions_;
  lock.unlock();
  for (const auto& [key, session] : sessions) session->Close(reason);
}

}  // namespace tarry
