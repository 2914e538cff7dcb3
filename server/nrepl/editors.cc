#include "server/nrepl/editors.h"

#include <algorithm>
#include <array>
#include <string>

namespace tarry::server::nrepl {
namespace {

// How each starts.
constexpr auto kSetUpCode = std::to_array<std::string_view>({
    "(when-let [requires (resolve 'clojure.main/repl-requires)]",  // CIDER and Calva.
    "(clojure.core/",
    "(in-ns 'user)",
    "(ns user)",
    "(create-ns 'conjure.internal)",
    // Conjure turns to `info` for documentation when these two have printed nothing.
    "(require 'clojure.repl)",
    "(clojure.repl/",
});

// Calva needs a URI. Conjure does not decode one, so as little as possible is encoded.
std::string UriOf(const std::string& file) {
  if (!file.starts_with('/')) return file;
  std::string uri = "file:";
  for (const char byte : file) {
    if (byte == '%' || byte == '#' || byte == '?') {
      uri += byte == '%' ? "%25" : byte == '#' ? "%23" : "%3F";
    } else {
      uri += byte;
    }
  }
  return uri;
}

}  // namespace

std::optional<std::string_view> AnswerToProbe(std::string_view code, bool has_session) {
  if (code.starts_with("#?(:clj ")) return "unknown";  // Conjure asks which Clojure this is.
  if (code == "*ns*" && !has_session) return "user";   // Calva's first message.
  const auto starts = [code](std::string_view start) { return code.starts_with(start); };
  return std::ranges::any_of(kSetUpCode, starts) ? std::optional("nil") : std::nullopt;
}

// A description has a line for each way to call the name, and then prose.
Message InfoOf(const v1::DescribeResponse& answer) {
  const std::string& name = answer.name();
  std::string_view description = answer.description();
  std::string calls;
  while (description.starts_with('(' + name + ' ') || description.starts_with('(' + name + ')')) {
    const std::string_view line = description.substr(0, description.find('\n'));
    calls.append(calls.empty() ? "" : " ").append(line);
    description.remove_prefix(std::min(line.size() + 1, description.size()));
  }
  Message info = {{"name", Text(name)}, {"ns", Text("user")}, {"doc", Text(description)}};
  if (!calls.empty()) info["arglists-str"] = Text(calls);
  // Names such as <eval> and *cider-repl* are not those of files.
  const v1::Location& place = answer.definition();
  if (place.line() != 0 && !place.file().starts_with('<') && !place.file().starts_with('*')) {
    info["file"] = Text(UriOf(place.file()));
    info["line"] = Integer(place.line());
    info["column"] = Integer(std::max(place.column(), 1U));
  }
  return info;
}

}  // namespace tarry::server::nrepl
