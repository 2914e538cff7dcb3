// A profile as people read it: tables, and a flame graph.

#ifndef INTERPRETER_BUILTINS_PROFILE_REPORT_H_
#define INTERPRETER_BUILTINS_PROFILE_REPORT_H_

#include <cstdint>
#include <string>

#include "interpreter/profile/profile.h"
#include "interpreter/runtime/host.h"

namespace tarry::builtins {

// "12.3%", or "-" for nothing.
std::string FormatPart(std::uint64_t part, std::uint64_t whole);

// These never poll, so they work once a request has been interrupted. Their results are bounded.

// The totals, as lines of text.
std::string DescribeTotals(const profile::Profile& profile);
// The costliest procedures, then the costliest lines, by time and by allocation.
RichOutput DrawProfileTables(const profile::Profile& profile);
// SVG, with the totals, the calls by time and the calls by allocation.
std::string DrawFlameGraphs(const profile::Profile& profile);

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_PROFILE_REPORT_H_
