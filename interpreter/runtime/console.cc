#include "interpreter/runtime/console.h"

#include "interpreter/runtime/error.h"
#include "interpreter/runtime/limit_text.h"
#include "util/utf8.h"

namespace tarry::runtime {
namespace {

constexpr std::size_t kFlushBytes = std::size_t{32} << 10;

}  // namespace

void Console::Open(Host& host, std::size_t output_limit, std::string_view limit_name) {
  limit_name_ = limit_name;
  host_ = &host;
  by_lines_ = host.WantsLines();
  written_ = 0;
  limit_ = output_limit;
}

void Console::Close() {
  Flush();
  pending_.shrink_to_fit();
  host_ = nullptr;
}

void Console::Write(Stream stream, std::string_view text) {
  if (host_ == nullptr) return;
  if (stream != stream_) Flush();
  stream_ = stream;
  const std::string_view fitting = util::TruncateUtf8(text, limit_ - written_);
  written_ += fitting.size();
  for (std::string_view rest = fitting; !rest.empty();) {
    const std::string_view piece = util::TruncateUtf8(rest, kFlushBytes);
    rest.remove_prefix(piece.size());
    pending_ += piece;
    if (pending_.size() >= kFlushBytes) Flush();
  }
  if (fitting.size() < text.size()) FailAtLimit();
  if (by_lines_ && text.find('\n') != std::string_view::npos) Flush();
}

void Console::Show(const RichOutput& output) {
  if (host_ == nullptr) return;
  if (output.bytes() > limit_ - written_) FailAtLimit();
  written_ += output.bytes();
  Flush();
  host_->Show(output);
}

void Console::FailAtLimit() const {
  throw Abort{Status::kOutputLimit, "output passed the limit of " + LimitText(limit_, limit_name_)};
}

void Console::Flush() {
  if (pending_.empty()) return;
  host_->Write(stream_, pending_);
  pending_.clear();
}

std::string Console::Read() {
  Flush();
  return host_ == nullptr ? std::string() : host_->Read();
}

bool Console::InputReady() { return host_ == nullptr || host_->InputReady(); }

CallbackReply Console::CallBack(std::string_view name, std::string_view arguments) {
  if (host_ == nullptr) return {.error = "there is no client to call"};
  Flush();
  return host_->CallBack(name, arguments);
}

}  // namespace tarry::runtime
