// The small grammars of HTTP that Beast leaves to its user: URLs, media types and dates.

#ifndef SERVER_HTTP_SYNTAX_H_
#define SERVER_HTTP_SYNTAX_H_

#include <ctime>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace tarry::server::http {

// By name, with their escapes decoded.
using Parameters = std::vector<std::pair<std::string, std::string>>;

std::string Lower(std::string_view text);

// `pattern` is like /v1/sessions/{session}. {path} takes all that is left, slashes included. These
// two throw Error for a bad escape, or text that is not UTF-8.
std::optional<Parameters> MatchPath(std::string_view pattern, std::string_view path);
Parameters ParseQuery(std::string_view query);

// Whether a Content-Type, or one of the entries of an Accept, is `type`, whatever its parameters.
bool NamesMediaType(std::string_view header, std::string_view type);

std::string FormatDate(std::time_t time);

}  // namespace tarry::server::http

#endif  // SERVER_HTTP_SYNTAX_H_
