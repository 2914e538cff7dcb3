// Who may call, and how much each caller may hold. Only digests of tokens are kept.

#ifndef SERVER_SESSIONS_ACCOUNTS_H_
#define SERVER_SESSIONS_ACCOUNTS_H_

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "server/sessions/quota.h"
#include "server/sessions/request_history.h"

namespace tarry::server {

struct ServerSettings;

// What one token uses and may use. On a server without tokens, all callers share one account.
struct Account {
  std::string name;    // Safe to log.
  std::string folder;  // Of its saved sessions. No other account has the same.
  Quota sessions;
  Quota requests;
  Quota streams;
  Quota memory;   // Its sessions' Scheme memory.
  Quota buffers;  // Queued source, data and input, and events.
  LargeOutcomes large_outcomes{buffers.limit() / 4};
};

// Thread-safe.
class Accounts {
 public:
  // Reads the file of tokens, if there is one. Throws std::invalid_argument, which never quotes it.
  explicit Accounts(const ServerSettings& settings);

  // `authorization` is the header's value. Throws Refusal. The time taken does not depend on how
  // much of a token is right.
  Account& Authenticate(std::string_view authorization) const;

  // Null if there is none.
  const Account* FindByFolder(std::string_view folder) const;

  // Of all accounts together.
  std::uint64_t sessions() const { return sessions_.used(); }
  std::uint64_t requests() const { return requests_.used(); }

 private:
  using Digest = std::array<unsigned char, 32>;
  struct TokenOptions;
  struct Entry {
    Digest digest;
    std::unique_ptr<Account> account;
  };

  static Digest DigestOf(std::string_view token);
  void AddLine(const std::string& line, int number, const ServerSettings& settings);
  std::unique_ptr<Account> Open(const TokenOptions& options, const ServerSettings& settings);

  Quota sessions_;
  Quota requests_;
  std::unique_ptr<Account> anonymous_;
  std::vector<Entry> entries_;
};

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_ACCOUNTS_H_
