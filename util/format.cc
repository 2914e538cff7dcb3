#include "util/format.h"

#include <array>
#include <charconv>
#include <cmath>

namespace tarry::util {

std::string FormatCount(std::uint64_t count) {
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

std::string Counted(std::uint64_t count, const std::string& noun) {
  return FormatCount(count) + ' ' + noun + (count == 1 ? "" : "s");
}

std::string FormatNumber(double number) {
  if (number >= 99.95) return FormatCount(static_cast<std::uint64_t>(std::llround(number)));
  if (!(number >= 1e-4)) return number > 0 ? "<0.0001" : "0";
  std::array<char, 16> text{};
  return {text.data(),
          std::to_chars(text.begin(), text.end(), number, std::chars_format::general, 3).ptr};
}

std::string FormatBytes(double bytes) {
  for (const char* unit : {" B", " KB", " MB", " GB"}) {
    if (bytes < 1024) return FormatNumber(bytes) + unit;
    bytes /= 1024;
  }
  return FormatNumber(bytes) + " TB";
}

std::string FormatSize(std::uint64_t bytes) { return FormatBytes(static_cast<double>(bytes)); }

std::string FormatSeconds(double seconds) {
  if (seconds >= 1 || seconds == 0) return FormatNumber(seconds) + " s";
  return seconds >= 1e-3 ? FormatNumber(seconds * 1e3) + " ms"
                         : FormatNumber(seconds * 1e6) + " µs";
}

std::string FormatShare(double share) { return FormatNumber(100 * share) + '%'; }

}  // namespace tarry::util
