#include "server/sessions/abridge.h"

#include <algorithm>
#include <vector>

#include "util/utf8.h"

namespace tarry::server {
namespace {

// At least what a message spends on the tag and length of a value, or the numbers of a frame.
constexpr std::size_t kValueOverheadBytes = 5;
constexpr std::size_t kFrameOverheadBytes = 32;

constexpr std::size_t kNameBytes = 4 << 10;
constexpr std::size_t kFrames = 64;

std::size_t BytesOf(const Location& place) {
  return kFrameOverheadBytes + place.procedure.size() + place.file.size();
}

void AbridgeNames(Location& place) {
  Abridge(place.procedure, kNameBytes);
  Abridge(place.file, kNameBytes);
}

void AbridgeFailure(Failure& failure) {
  std::size_t bytes = failure.message.size() + failure.report.size() + BytesOf(failure.location);
  for (const Location& frame : failure.backtrace) bytes += BytesOf(frame);
  if (bytes <= kMessageTextBytes) return;
  Abridge(failure.message, kMessageTextBytes / 4);
  Abridge(failure.report, kMessageTextBytes / 4);
  if (!failure.report.ends_with('\n')) failure.report += '\n';
  AbridgeNames(failure.location);
  if (failure.backtrace.size() > kFrames) failure.backtrace.resize(kFrames);
  for (Location& frame : failure.backtrace) AbridgeNames(frame);
}

// As with the limit on printed values, the one that passes it is cut, and is the last.
void AbridgeValues(std::vector<std::string>& values) {
  std::size_t room = kMessageTextBytes;
  for (std::size_t index = 0; index < values.size(); ++index) {
    room -= std::min(room, kValueOverheadBytes);
    if (values[index].size() > room) {
      Abridge(values[index], room);
      return values.resize(index + 1);
    }
    room -= values[index].size();
  }
}

}  // namespace

void Abridge(std::string& text, std::size_t bytes) {
  if (text.size() <= bytes) return;
  text = std::string(util::TruncateUtf8(text, bytes)) + "... [cut to fit in one message]";
}

void Abridge(Outcome& outcome) {
  AbridgeValues(outcome.values);
  if (outcome.failure) AbridgeFailure(*outcome.failure);
}

}  // namespace tarry::server
