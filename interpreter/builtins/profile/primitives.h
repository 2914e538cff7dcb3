// (tarry profile). Its primitives run only on a NativeMachine.

#ifndef INTERPRETER_BUILTINS_PROFILE_PRIMITIVES_H_
#define INTERPRETER_BUILTINS_PROFILE_PRIMITIVES_H_

#include <functional>

#include "interpreter/profile/profile.h"
#include "interpreter/runtime/primitive.h"

namespace tarry::builtins {

void AddProfilePrimitives(runtime::PrimitiveTable& table);

// At the end of a request, however it has ended: gives any profile that is left to `take`, or else
// shows it, if the limit on output leaves room.
void DeliverProfile(runtime::Context& context,
                    const std::function<void(const profile::Profile&)>& take);

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_PROFILE_PRIMITIVES_H_
