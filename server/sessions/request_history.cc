#include "server/sessions/request_history.h"

#include <algorithm>
#include <utility>

namespace tarry::server {
namespace {

constexpr std::size_t kRememberedIds = 1024;
constexpr std::size_t kKeptRequests = 32;

char TagOf(std::uint64_t hash) { return static_cast<char>(hash); }

}  // namespace

// FNV-1a.
std::uint64_t StableHash(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001B3;
  return hash;
}

void LargeOutcomes::Add(const std::shared_ptr<EventLog>& events) {
  const util::MutexLock lock(mutex_);
  std::uint64_t total = events->large_outcome_bytes();
  for (std::size_t i = logs_.size(); i-- > 0;) {
    const std::shared_ptr<EventLog> log = logs_[i].lock();
    if (log == nullptr) continue;
    total += log->large_outcome_bytes();
    if (total > limit_bytes_ && log->Discard()) logs_[i].reset();
  }
  std::erase_if(logs_, [](const std::weak_ptr<EventLog>& log) { return log.expired(); });
  logs_.push_back(events);
}

std::uint64_t LargeOutcomes::bytes() const {
  const util::MutexLock lock(mutex_);
  std::uint64_t total = 0;
  for (const std::weak_ptr<EventLog>& kept : logs_) {
    if (const auto log = kept.lock()) total += log->large_outcome_bytes();
  }
  return total;
}

void RequestHistory::RememberHash(std::uint64_t id_hash) {
  if (id_hashes_.size() < kRememberedIds) {
    id_hashes_.emplace_back();
    id_tags_.push_back(0);
  }
  id_tags_[ids_ % kRememberedIds] = TagOf(id_hash);
  id_hashes_[ids_++ % kRememberedIds] = id_hash;
}

bool RequestHistory::KnowsId(std::string_view id) const {
  const std::uint64_t hash = StableHash(id);
  for (std::size_t at = id_tags_.find(TagOf(hash)); at != std::string::npos;
       at = id_tags_.find(TagOf(hash), at + 1)) {
    if (id_hashes_[at] == hash) return true;
  }
  return false;
}

std::vector<std::uint64_t> RequestHistory::IdHashes() const {
  std::vector<std::uint64_t> hashes = id_hashes_;
  std::ranges::rotate(hashes, hashes.begin() + ids_ % kRememberedIds);
  return hashes;
}

void RequestHistory::Keep(Entry entry, std::uint64_t replay_bytes) {
  entry.bytes = entry.events->bytes();
  entries_.push_back(std::move(entry));
  auto oldest = entries_.end() - 1;
  std::uint64_t bytes = oldest->bytes;
  while (oldest != entries_.begin() && std::cmp_less(entries_.end() - oldest, kKeptRequests)) {
    bytes += oldest[-1].bytes;
    if (bytes > replay_bytes) break;
    --oldest;
  }
  entries_.erase(entries_.begin(), oldest);
}

const RequestHistory::Entry* RequestHistory::Find(std::string_view id) const {
  const auto found = std::find_if(entries_.rbegin(), entries_.rend(), [&](const Entry& entry) {
    return id.empty() || entry.events->request_id() == id;
  });
  return found == entries_.rend() || found->events->is_discarded() ? nullptr : &*found;
}

}  // namespace tarry::server
