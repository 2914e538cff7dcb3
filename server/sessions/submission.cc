#include "server/sessions/submission.h"

#include <cstring>

#include "server/sessions/refusal.h"
#include "server/sessions/request_history.h"
#include "util/text.h"
#include "util/units.h"

namespace tarry::server {
namespace {

constexpr std::size_t kMaxFileNameBytes = 4096;
constexpr std::size_t kMaxVariableBytes = 4096;

// Like StableHash, its results are saved. But data may be large, so it takes a word at a time.
std::uint64_t ExtendHash(std::uint64_t hash, std::string_view text) {
  const auto mix = [&hash](std::uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 32;
  };
  mix(text.size());
  for (std::uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
    std::memcpy(&word, text.data(), sizeof word);
    mix(word);
  }
  mix(StableHash(text));
  return hash;
}

std::uint64_t ExtendHash(std::uint64_t hash, const Data& data) {
  return ExtendHash(hash + static_cast<std::uint64_t>(data.format), data.json);
}

void CheckVariable(const std::string& name, const char* what) {
  if (!name.empty() && name.size() <= kMaxVariableBytes) return;
  throw Refusal{Refusal::kInvalid, std::string(what) + " needs a name of 1 to 4096 bytes"};
}

}  // namespace

std::string DataLimitMessage(std::string_view subject, std::uint64_t most_bytes) {
  return std::string(subject) + " passed the limit of " +
         util::FormatQuantity(most_bytes, util::Unit::kBytes) + " (change it with --data)";
}

void CheckSourceSize(std::string_view source, std::uint64_t most_bytes) {
  if (source.size() <= most_bytes) return;
  throw Refusal{Refusal::kTooLarge, "the source passed the limit of " +
                                        util::FormatQuantity(most_bytes, util::Unit::kBytes) +
                                        " (change it with --source)"};
}

void Submission::Validate(std::uint64_t most_source_bytes) const {
  CheckSourceSize(source, most_source_bytes);
  if (file_name.size() > kMaxFileNameBytes) {
    throw Refusal{Refusal::kInvalid, "a file name is up to 4096 bytes"};
  }
  for (const DataBinding& binding : bindings) CheckVariable(binding.name, "a binding");
  if (call) CheckVariable(call->procedure, "the procedure");
  // The ids that a session makes up start with '#'.
  if (id.size() > util::kMaxNameBytes || !util::IsPrintableAscii(id) || id.starts_with('#')) {
    throw Refusal{Refusal::kInvalid,
                  "a request id is up to 128 printable ASCII characters, not starting with '#'"};
  }
}

std::uint64_t Submission::DataBytes() const {
  std::uint64_t total = 0;
  for (const DataBinding& binding : bindings) total += binding.value.json.size();
  if (call) {
    for (const Data& argument : call->arguments) total += argument.json.size();
  }
  return total;
}

std::uint64_t Submission::BufferBytes() const {
  std::uint64_t total = source.size() + DataBytes();
  for (const DataBinding& binding : bindings) total += sizeof binding + binding.name.size();
  if (call) total += call->arguments.size() * sizeof(Data);
  if (debug) {
    for (const Breakpoint& breakpoint : debug->stops.breakpoints) {
      total += sizeof breakpoint + breakpoint.file.size() + breakpoint.condition.size();
    }
  }
  if (file_change && file_change->pieces) {
    for (const std::string& piece : *file_change->pieces) total += piece.size();
  }
  return total;
}

std::uint64_t Submission::Hash() const {
  if (undo_to) return *undo_to;
  std::uint64_t total = StableHash(source);
  for (const DataBinding& binding : bindings) {
    total = ExtendHash(ExtendHash(total, binding.name), binding.value);
  }
  if (call) {
    total = ExtendHash(total, call->procedure);
    for (const Data& argument : call->arguments) total = ExtendHash(total, argument);
  }
  if (file_change) total = ExtendHash(total, file_change->path);
  if (file_change && file_change->pieces) {
    for (const std::string& piece : *file_change->pieces) total = ExtendHash(total, piece);
  }
  return total;
}

}  // namespace tarry::server
