// The embedded libraries that sessions and scripts see with no import.

#ifndef INTERPRETER_EXPANDER_DEFAULT_NAMES_H_
#define INTERPRETER_EXPANDER_DEFAULT_NAMES_H_

#include <array>
#include <string_view>

namespace tarry::expander {

// The names of the frozen base, among them all of R7RS-small, come before any of these. After that,
// the first library to export a name gives it, and is loaded whole when the name is first used. So
// this lists the parts of (tarry common), and not the library that gathers them.
inline constexpr auto kDefaultLibraries = std::to_array<std::string_view>({
    "(srfi 1)",
    "(srfi 69)",
    "(tarry match)",
    "(tarry format)",
    "(tarry common basics)",
    "(tarry common lists)",
    "(tarry common sorting)",
    "(tarry common random)",
    "(tarry common strings)",
    "(tarry common ports)",
    "(tarry common streams)",
    "(tarry common structures)",
    "(tarry common tables)",
    "(tarry common optionals)",
    "(tarry common system)",
    "(rnrs hashtables)",
    "(tarry json)",
    "(tarry csv)",
    "(tarry trace)",
});

}  // namespace tarry::expander

#endif  // INTERPRETER_EXPANDER_DEFAULT_NAMES_H_
