#include "interpreter/runtime/recording.h"

#include <algorithm>
#include <new>
#include <utility>

#include "interpreter/runtime/error.h"
#include "interpreter/runtime/make.h"
#include "util/utf8.h"

namespace tarry::runtime {
namespace {

constexpr std::size_t kLongestHeader = 11;
constexpr unsigned kDigitBits = 7;
constexpr unsigned kMoreDigits = 1U << kDigitBits;

// A reply is recorded as one of these, and then its text.
constexpr char kErrorReply = 'e';
constexpr char kJsonReply = 'j';
constexpr char kTaggedReply = 't';

}  // namespace

void Recording::GiveUp(std::string_view why) {
  if (is_replaying_) throw Abort{Status::kError, std::string(why)};
  why_not_whole_ = why;
  std::string().swap(bytes_);
  charge_.Clear();
}

bool Recording::Reserve(std::size_t bytes) {
  constexpr std::string_view kTooLarge = "the request observed too much input to keep";
  const std::size_t needed = bytes_.size() + bytes;
  if (!is_whole() || needed <= charge_.bytes()) return is_whole();
  const std::size_t limit = Limit(memory_);
  try {
    if (needed > limit) throw memory::MemoryExhausted{};
    const std::size_t room = std::clamp(2 * charge_.bytes(), needed, limit);
    charge_.Add(room - charge_.bytes());
    bytes_.reserve(room);
  } catch (const memory::MemoryExhausted&) {
    GiveUp(kTooLarge);
  } catch (const std::bad_alloc&) {
    GiveUp(kTooLarge);
  }
  return is_whole();
}

void Recording::Append(std::string_view entries) {
  if (Reserve(entries.size())) bytes_ += entries;
}

void Recording::Add(Observation kind, std::string_view data) {
  if (!Reserve(kLongestHeader + data.size())) return;
  bytes_ += static_cast<char>(kind);
  std::size_t size = data.size();
  for (; size >= kMoreDigits; size >>= kDigitBits) bytes_ += static_cast<char>(size | kMoreDigits);
  bytes_ += static_cast<char>(size);
  bytes_ += data;
}

void Recording::StartReplay() {
  next_ = 0;
  is_replaying_ = true;
  is_repeat_ = std::make_shared<bool>(true);
}

void Recording::AdoptReplay() {
  if (is_repeat_ != nullptr) *is_repeat_ = false;
}

void Recording::StopReplay() {
  if (std::exchange(is_replaying_, false)) bytes_.resize(next_);
}

std::string_view Recording::Replay(Observation kind) {
  if (IsAtEnd() || bytes_[next_++] != static_cast<char>(kind)) Disagree();
  std::size_t size = 0;
  for (unsigned shift = 0, digit = kMoreDigits; digit >= kMoreDigits; shift += kDigitBits) {
    if (IsAtEnd() || shift >= 64) Disagree();
    digit = static_cast<unsigned char>(bytes_[next_++]);
    size |= std::size_t{digit % kMoreDigits} << shift;
  }
  if (size > bytes_.size() - next_) Disagree();
  return std::string_view(bytes_).substr(std::exchange(next_, next_ + size), size);
}

void Recording::Disagree() { throw Abort{Status::kError, std::string(kDisagreementMessage)}; }

// It is recorded as two entries: an error's message and the path, or else nothing and the result.
std::string ObserveFile(Context& context, const std::function<std::string()>& operate) {
  Recording* const recording = context.recording();
  if (recording == nullptr) return operate();
  if (recording->is_replaying()) {
    const std::string_view message = recording->Replay(Observation::kFile);
    const std::string_view data = recording->Replay(Observation::kFile);
    if (message.empty()) return std::string(data);
    throw Error(std::string(message), {MakeString(context, data)}, ErrorKind::kFile);
  }
  try {
    std::string result = operate();
    recording->Add(Observation::kFile, "");
    recording->Add(Observation::kFile, result);
    return result;
  } catch (const Error& error) {
    recording->Add(Observation::kFile, error.message);
    recording->Add(Observation::kFile, util::ToUtf8(As<String>(error.irritants.at(0)).view()));
    throw;
  }
}

void RecordedHost::Write(Stream stream, std::string_view text) {
  if (!IsReplaying(context_)) host_.Write(stream, text);
}

void RecordedHost::Show(const RichOutput& output) {
  if (!IsReplaying(context_)) host_.Show(output);
}

std::string RecordedHost::Read() {
  return Observe(context_, Observation::kInput, [this] { return host_.Read(); });
}

bool RecordedHost::InputReady() {
  return Observe(context_, Observation::kInputReady, [this] { return host_.InputReady(); });
}

CallbackReply RecordedHost::CallBack(std::string_view name, std::string_view arguments) {
  std::string text = Observe(context_, Observation::kReply, [&] {
    const CallbackReply reply = host_.CallBack(name, arguments);
    if (reply.error) return kErrorReply + *reply.error;
    return (reply.value.format == DataFormat::kJson ? kJsonReply : kTaggedReply) + reply.value.json;
  });
  const char kind = text[0];
  text.erase(0, 1);
  if (kind == kErrorReply) return {.error = std::move(text)};
  return {{std::move(text), kind == kJsonReply ? DataFormat::kJson : DataFormat::kTaggedJson}};
}

}  // namespace tarry::runtime
