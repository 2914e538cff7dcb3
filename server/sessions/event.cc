#include "server/sessions/event.h"

#include "interpreter/outcome.h"
#include "server/sessions/debug_call.h"

namespace tarry::server {
namespace {

// Counted for each event, so that many tiny ones are bounded too.
constexpr std::uint64_t kOverheadBytes = 96;

}  // namespace

bool Event::IsOutcome() const {
  if (const auto* recorded = std::get_if<Recorded>(&content)) return recorded->is_outcome;
  return std::holds_alternative<std::shared_ptr<const Outcome>>(content);
}

std::uint64_t Event::bytes() const {
  std::uint64_t total = kOverheadBytes;
  if (const auto* output = std::get_if<Event::Output>(&content)) {
    total += output->text.size();
  } else if (const auto* display = std::get_if<RichOutput>(&content)) {
    total += display->bytes();
  } else if (const auto* recorded = std::get_if<Event::Recorded>(&content)) {
    total += recorded->message.size();
  } else if (const auto* callback = std::get_if<std::shared_ptr<const Callback>>(&content)) {
    total += (*callback)->function.size() + (*callback)->arguments.size();
  } else if (const auto* paused = std::get_if<std::shared_ptr<const PausedEvent>>(&content)) {
    const Pause& pause = (*paused)->pause;
    total += sizeof pause + pause.message.size() + pause.notice.size() +
             pause.location.procedure.size() + pause.location.file.size();
  } else if (const auto* outcome = std::get_if<std::shared_ptr<const Outcome>>(&content)) {
    for (const std::string& value : (*outcome)->values) total += sizeof(std::string) + value.size();
    for (const std::string& value : (*outcome)->data) total += sizeof(std::string) + value.size();
    if (const auto& failure = (*outcome)->failure) {
      total += failure->message.size() + failure->report.size();
    }
  }
  return total;
}

}  // namespace tarry::server
