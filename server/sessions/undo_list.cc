#include "server/sessions/undo_list.h"

#include <algorithm>
#include <utility>

#include "interpreter/outcome.h"
#include "util/text.h"
#include "util/utf8.h"

namespace tarry::server {
namespace {

constexpr std::size_t kSummaryBytes = 60;

bool IsBlank(unsigned char byte) { return byte <= ' ' || byte == 0x7F; }

}  // namespace

std::string SummarizeSource(std::string_view source) {
  const auto is_graphic = [](char byte) { return byte > ' ' && byte < 0x7F; };
  std::string line;
  line.reserve(std::min(source.size(), kSummaryBytes + 3));
  bool ascii = true;
  for (std::size_t at = 0; at < source.size(); ++at) {
    const unsigned char byte = source[at];
    // U+0080 to U+009F steer a terminal too.
    const bool control = byte == 0xC2 && at + 1 < source.size() && (source[at + 1] & 0xE0) == 0x80;
    if (control) ++at;
    if (control || IsBlank(byte)) {
      if (!line.empty() && line.back() != ' ') line += ' ';
    } else if (line.size() >= kSummaryBytes + (util::IsContinuation(source[at]) ? 3 : 0)) {
      line += "...";
      break;
    } else if (byte < 0x80) {
      const std::string_view rest = source.substr(at, kSummaryBytes - line.size());
      const std::string_view word(rest.begin(), std::ranges::find_if_not(rest, is_graphic));
      line += word;
      at += word.size() - 1;
    } else {
      line += static_cast<char>(byte);
      ascii = false;
    }
  }
  if (line.ends_with(' ')) line.pop_back();
  return ascii ? line : util::ToValidUtf8(line);
}

void UndoList::Add(const Outcome& outcome, std::string summary) {
  if (outcome.number == 0) return;
  if (outcome.oldest_undoable == 0) return requests_.clear();
  requests_.erase(requests_.begin(), std::ranges::lower_bound(requests_, outcome.oldest_undoable,
                                                              {}, &PastRequest::number));
  requests_.push_back({outcome.number, outcome.status, std::move(summary)});
}

}  // namespace tarry::server
