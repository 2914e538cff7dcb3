// A profile's costs, added up by procedure and by line.

#ifndef INTERPRETER_PROFILE_SUMMARY_H_
#define INTERPRETER_PROFILE_SUMMARY_H_

#include <cstdint>
#include <map>
#include <vector>

#include "interpreter/profile/profile.h"

namespace tarry::profile {

struct Row {
  std::uint32_t index = 0;  // Into the profile's procedures, or its lines.
  // Its own code, and the built-in procedures that it calls. The collector and the compiler work
  // for the whole program, so they are left out.
  Cost self;
  Cost total;  // All that happened while it was on the stack.
  std::map<std::uint32_t, std::uint64_t> builtin_nanoseconds;  // Parts of `self`, by procedure.
};

// A built-in procedure has a row only for what no procedure of the user's was there to take.
struct Summary {
  std::vector<Row> procedures;
  std::vector<Row> lines;
  Cost sampled;  // All of the nodes.
  Cost collector;
  Cost compiler;
};

// The rows are in no particular order.
Summary Summarize(const Profile& profile);

}  // namespace tarry::profile

#endif  // INTERPRETER_PROFILE_SUMMARY_H_
