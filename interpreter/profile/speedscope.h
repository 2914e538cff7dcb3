// A profile in the file format of the viewer speedscope.

#ifndef INTERPRETER_PROFILE_SPEEDSCOPE_H_
#define INTERPRETER_PROFILE_SPEEDSCOPE_H_

#include <string>

#include "interpreter/profile/profile.h"

namespace tarry::profile {

// JSON, with a view for time, for allocation and for what reached the heap, each by procedure and
// by line. A view that would be empty is left out, except the first.
std::string ToSpeedscope(const Profile& profile);

}  // namespace tarry::profile

#endif  // INTERPRETER_PROFILE_SPEEDSCOPE_H_
