#include "server/nrepl/peer.h"

#include <algorithm>
#include <random>
#include <vector>

#include "util/text.h"

namespace tarry::server::nrepl {
namespace {

constexpr std::string_view kIdPattern = "xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx";
constexpr std::string_view kDigits = "0123456789abcdef";

}  // namespace

bool IsId(std::string_view text) {
  return std::ranges::equal(text, kIdPattern, [](char digit, char pattern) {
    return pattern == '-' ? digit == '-' : kDigits.find(digit) != std::string_view::npos;
  });
}

std::string NewId() {
  std::random_device random;
  std::string id(kIdPattern);
  for (char& digit : id) {
    if (digit == 'x') digit = kDigits[random() % 16];
  }
  return id;
}

void Peer::Await(const std::shared_ptr<Call>& call,
                 const std::shared_ptr<google::protobuf::Message>& answer, Completion then) {
  ++pending_calls_;
  call->Read(*answer,
             [this, self = shared_from_this(), call, answer, then = std::move(then)](bool filled) {
               --pending_calls_;
               if (filled) return Await(call, answer, then);
               then(call->failure());
               OnCallEnded();
             });
}

Reply::Reply(Peer& peer, const Message& request)
    : peer_(&peer),
      session_(util::ToValidUtf8(TextOf(request, "session").value_or(""))),
      joins_values_(request.contains("nrepl.middleware.print/stream?")) {
  if (!session_.empty()) address_["session"] = Text(session_);
  if (const auto id = TextOf(request, "id")) address_["id"] = Text(*id);
  if (IntegerOf(request, "id")) address_["id"] = request.at("id");
}

bool Reply::HasId(const Encoded& id) const {
  return address_.contains("id") && address_.at("id").bytes == id.bytes;
}

std::size_t Reply::held_bytes() const { return Dictionary(address_).bytes.size(); }

void Reply::Send(Message fields, Task sent) const {
  fields.insert(address_.begin(), address_.end());
  peer_->Send(Dictionary(fields).bytes, std::move(sent));
}

void Reply::SendStatus(std::initializer_list<std::string_view> status, Message fields) const {
  std::vector<Encoded> words;
  for (const std::string_view word : status) words.push_back(Text(word));
  fields["status"] = List(words);
  Send(std::move(fields));
}

void Reply::Fail(std::string_view status, const std::string& message) const {
  SendStatus({"error", status, "done"}, {{"err", Text(message + '\n')}});
}

void Reply::Fail(const CallFailure& failure) const {
  Fail(failure.kind == CallFailure::kNotFound ? "unknown-session" : "refused", failure.message);
}

}  // namespace tarry::server::nrepl
