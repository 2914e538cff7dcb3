#include "server/http/syntax.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <utility>

#include "server/http/exchange.h"
#include "util/text.h"

namespace tarry::server::http {
namespace {

// Removes the start of `text` up to the separator, and the separator too.
std::string_view TakeUntil(std::string_view& text, char separator) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(taken.size() + 1, text.size()));
  return taken;
}

std::string Decode(std::string_view text, bool plus_is_space) {
  std::string decoded;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] != '%') {
      decoded += plus_is_space && text[at] == '+' ? ' ' : text[at];
      continue;
    }
    unsigned char byte = 0;
    const char* const digits = text.data() + at + 1;
    if (at + 2 >= text.size() || std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2) {
      throw Error{400, "invalid_argument", "in a URL, write % as %25"};
    }
    decoded += static_cast<char>(byte);
    at += 2;
  }
  if (util::ToValidUtf8(decoded) != decoded) {
    throw Error{400, "invalid_argument", "the URL is not UTF-8"};
  }
  return decoded;
}

// In an Accept header, the parameter q=0 rules a type out.
bool HasZeroWeight(std::string_view parameters) {
  while (!parameters.empty()) {
    const std::string_view each = TakeUntil(parameters, ';');
    if (each.starts_with("q=")) return each.find_first_not_of("0.", 2) == std::string_view::npos;
  }
  return false;
}

}  // namespace

std::string Lower(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lower;
}

std::optional<Parameters> MatchPath(std::string_view pattern, std::string_view path) {
  Parameters parameters;
  while (!pattern.empty()) {
    const std::string_view wanted = TakeUntil(pattern, '/');
    const std::string_view found =
        wanted == "{path}" ? std::exchange(path, {}) : TakeUntil(path, '/');
    if (wanted.starts_with('{') && !found.empty()) {
      parameters.emplace_back(wanted.substr(1, wanted.size() - 2), Decode(found, false));
    } else if (wanted != found) {
      return std::nullopt;
    }
  }
  return path.empty() ? std::optional(parameters) : std::nullopt;
}

Parameters ParseQuery(std::string_view query) {
  Parameters parameters;
  while (!query.empty()) {
    std::string_view pair = TakeUntil(query, '&');
    if (pair.empty()) continue;
    std::string name = Decode(TakeUntil(pair, '='), true);
    parameters.emplace_back(std::move(name), Decode(pair, true));
  }
  return parameters;
}

bool NamesMediaType(std::string_view header, std::string_view type) {
  std::string entries = Lower(header);
  std::erase_if(entries, [](char letter) { return letter == ' ' || letter == '\t'; });
  for (std::string_view rest = entries; !rest.empty();) {
    std::string_view entry = TakeUntil(rest, ',');
    if (TakeUntil(entry, ';') == type) return !HasZeroWeight(entry);
  }
  return false;
}

std::string FormatDate(std::time_t time) {
  // Not strftime, whose names follow the locale.
  constexpr const char* kDays = "SunMonTueWedThuFriSat";
  constexpr const char* kMonths = "JanFebMarAprMayJunJulAugSepOctNovDec";
  std::tm utc{};
  gmtime_r(&time, &utc);
  std::array<char, 80> text{};
  std::snprintf(text.data(), text.size(), "%.3s, %02d %.3s %d %02d:%02d:%02d GMT",
                &kDays[std::ptrdiff_t{3} * utc.tm_wday], utc.tm_mday,
                &kMonths[std::ptrdiff_t{3} * utc.tm_mon], 1900 + utc.tm_year, utc.tm_hour,
                utc.tm_min, utc.tm_sec);
  return text.data();
}

}  // namespace tarry::server::http
