#include "interpreter/reader/dialects.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

#include "interpreter/reader/notation.h"

namespace tarry::reader {
namespace {

// By the start of the word. The first that fits is taken.
constexpr auto kAdvice = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"#!chezscheme", "; it belongs to Chez Scheme, so write #!r6rs and import (rnrs)"},
    {"#!key", "; it belongs to Gambit and Chicken, so write #!optional or a rest parameter"},
    {"#!racket", "; it belongs to Racket, so remove this line, and write import for require"},
    {"#!unspecific", "; it belongs to MIT Scheme, so write (if #f #f)"},
    {"#!void", "; it belongs to Gambit, so write (if #f #f)"},
    {"#!", "; Tarry reads R7RS and R6RS Scheme"},
    {"##", "; it belongs to Gambit or Chicken, so write the standard name"},
    {"#%require", "; it belongs to Racket, so write (import (name)) or (load \"file\")"},
    {"#%", "; it belongs to Racket or Chez Scheme, so write the standard name"},
    {"#/", "; it belongs to Gauche, so write the regular expression with (srfi 115)"},
    {"#?=", "; it belongs to Gauche, so remove it"},
    {"#hash", "; it belongs to Racket, so write alist->hash-table"},
    {"#px", "; it belongs to Racket, so write the regular expression with (srfi 115)"},
    {"#reader", "; it belongs to Racket's teaching languages, so remove this line"},
    {"#rx", "; it belongs to Racket, so write the regular expression with (srfi 115)"},
});

}  // namespace

bool IsPlainLanguage(std::string_view name) {
  return name == "sicp" || name == "r5rs" || name == "r6rs" || name == "r7rs" ||
         name.starts_with("planet neil/sicp");
}

bool HasGuileHeader(std::string_view text) {
  const std::string_view header = text.substr(0, text.find("\n("));
  const std::size_t end = header.find("!#", 2);
  return end != std::string_view::npos && IsSpace(header[end - 1]) &&
         (end + 2 == header.size() || IsSpace(header[end + 2]));
}

std::string_view AdviceOnNotation(std::string_view word) {
  const auto found = std::ranges::find_if(
      kAdvice, [word](const auto& advice) { return word.starts_with(advice.first); });
  return found == kAdvice.end() ? "" : found->second;
}

}  // namespace tarry::reader
