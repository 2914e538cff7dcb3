#include "server/sessions/accounts.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>
#include <strings.h>

#include <algorithm>
#include <sstream>
#include <stdexcept>

#include "interpreter/runtime/text_decoder.h"
#include "server/config/settings.h"
#include "server/sessions/refusal.h"
#include "util/files.h"
#include "util/names.h"
#include "util/text.h"

namespace tarry::server {
namespace {

using util::kUnlimited;
using util::ParseQuantity;
using util::Unit;

constexpr std::size_t kMaxFolderBytes = 64;

}  // namespace

struct Accounts::TokenOptions {
  // False if `word` is not a valid setting.
  bool Apply(std::string_view word) {
    const std::size_t equals = word.find('=');
    if (equals == std::string_view::npos) return false;
    const std::string_view key = word.substr(0, equals);
    const std::string_view value = word.substr(equals + 1);
    try {
      if (key == "name" && !value.empty()) {
        name = value;
      } else if (key == "folder" && util::IsSessionName(value) && value.size() <= kMaxFolderBytes) {
        folder = value;
      } else if (key == "sessions") {
        sessions = ParseQuantity(value, Unit::kCount);
      } else if (key == "requests") {
        requests = ParseQuantity(value, Unit::kCount);
      } else if (key == "memory") {
        memory_bytes = ParseQuantity(value, Unit::kBytes);
      } else {
        return false;
      }
    } catch (const std::invalid_argument&) {
      return false;
    }
    return true;
  }

  std::string name;
  std::string folder;
  std::uint64_t sessions = kUnlimited;
  std::uint64_t requests = kUnlimited;
  std::uint64_t memory_bytes = kUnlimited;
};

Accounts::Accounts(const ServerSettings& settings)
    : sessions_("the server's sessions", "--sessions", settings.sessions),
      requests_("the server's requests in progress", "--requests", settings.requests) {
  if (settings.tokens.empty()) {
    anonymous_ = Open({.name = "anonymous", .folder = "anonymous"}, settings);
    return;
  }
  std::istringstream lines(runtime::DecodeLines(util::ReadFile(settings.tokens)));
  int number = 0;
  for (std::string line; std::getline(lines, line);) AddLine(line, ++number, settings);
  if (entries_.empty()) throw std::invalid_argument(settings.tokens + " holds no tokens");
}

void Accounts::AddLine(const std::string& line, int number, const ServerSettings& settings) {
  const auto fault = [&](const std::string& message) {
    return std::invalid_argument(settings.tokens + ':' + std::to_string(number) + ": " + message);
  };
  std::istringstream words(line);
  std::string token;
  if (!(words >> token) || token.starts_with('#')) return;
  if (!util::IsPrintableAscii(token)) throw fault("a token must be printable ASCII");
  const Digest digest = DigestOf(token);
  if (std::ranges::count(entries_, digest, &Entry::digest) != 0) throw fault("a repeated token");
  TokenOptions options{.name = "token-" + std::to_string(number),
                       .folder = "token-" + util::Hexadecimal(std::span(digest).first(16)),
                       .sessions = settings.token_sessions,
                       .requests = settings.token_requests,
                       .memory_bytes = settings.token_memory_bytes};
  for (std::string word; words >> word && !word.starts_with('#');) {
    if (!options.Apply(word)) {
      throw fault(
          "expected TOKEN [name=NAME] [folder=NAME] [sessions=N] [requests=N] [memory=SIZE]");
    }
  }
  if (FindByFolder(options.folder) != nullptr) throw fault("a repeated folder");
  entries_.push_back({digest, Open(options, settings)});
}

std::unique_ptr<Account> Accounts::Open(const TokenOptions& options,
                                        const ServerSettings& settings) {
  // A stream may outlast its request, for as long as its client does not read.
  const std::uint64_t streams = 2 * std::min(options.requests, settings.requests);
  // NOLINTNEXTLINE(modernize-make-unique): an Account cannot be moved, and this names its fields.
  return std::unique_ptr<Account>(new Account{
      .name = options.name,
      .folder = options.folder,
      .sessions{"this token's sessions", "--token-sessions", options.sessions, Unit::kCount,
                &sessions_},
      .requests{"this token's requests in progress", "--token-requests", options.requests,
                Unit::kCount, &requests_},
      .streams{"open event streams", settings.tokens.empty() ? "--requests" : "--token-requests",
               streams},
      .memory{"this token's memory", "--token-memory", options.memory_bytes, Unit::kBytes},
      .buffers{"buffered source, input and events", "--buffers", settings.buffer_bytes,
               Unit::kBytes}});
}

Accounts::Digest Accounts::DigestOf(std::string_view token) {
  Digest digest;
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

Account& Accounts::Authenticate(std::string_view authorization) const {
  if (anonymous_ != nullptr) return *anonymous_;
  constexpr std::string_view kScheme = "Bearer ";
  if (authorization.size() <= kScheme.size() ||
      strncasecmp(authorization.data(), kScheme.data(), kScheme.size()) != 0) {
    throw Refusal{Refusal::kUnauthenticated,
                  "this server needs a bearer token (--token, or an Authorization header)"};
  }
  const Digest digest = DigestOf(authorization.substr(kScheme.size()));
  Account* found = nullptr;
  for (const Entry& entry : entries_) {
    if (CRYPTO_memcmp(entry.digest.data(), digest.data(), digest.size()) == 0) {
      found = entry.account.get();
    }
  }
  if (found == nullptr) throw Refusal{Refusal::kUnauthenticated, "the token is not valid"};
  return *found;
}

const Account* Accounts::FindByFolder(std::string_view folder) const {
  if (anonymous_ != nullptr && anonymous_->folder == folder) return anonymous_.get();
  for (const Entry& entry : entries_) {
    if (entry.account->folder == folder) return entry.account.get();
  }
  return nullptr;
}

}  // namespace tarry::server
