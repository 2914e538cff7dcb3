#include "interpreter/builtins/profile/primitives.h"

#include <optional>

#include "interpreter/builtins/profile/report.h"
#include "interpreter/profile/profiler.h"
#include "interpreter/runtime/error.h"

namespace tarry::builtins {
namespace {

using jit::NativeMachine;
using runtime::Arguments;
using runtime::Context;

// A terminal gets the totals where a notebook gets the flame graphs.
void Show(Context& context, const profile::Profile& profile) {
  context.console().Show({DescribeTotals(profile), "image/svg+xml", DrawFlameGraphs(profile)});
  const RichOutput tables = DrawProfileTables(profile);
  if (!tables.text.empty()) context.console().Show(tables);
}

Value StartRecording(Context& context, Arguments /*arguments*/) {
  profile::StartRecording(NativeMachine::Of(context));
  return kUnspecified;
}

Value StopRecording(Context& context, Arguments /*arguments*/) {
  profile::StopRecording(NativeMachine::Of(context));
  return kUnspecified;
}

Value ShowProfile(Context& context, Arguments /*arguments*/) {
  NativeMachine& machine = NativeMachine::Of(context);
  if (profile::IsRecording(machine)) return kUnspecified;
  context.ForbidRetry();
  if (const auto profile = profile::TakeProfile(machine)) Show(context, *profile);
  return kUnspecified;
}

}  // namespace

void DeliverProfile(Context& context, const std::function<void(const profile::Profile&)>& take) {
  const std::optional<profile::Profile> profile = profile::TakeProfile(NativeMachine::Of(context));
  if (!profile) return;
  if (take) return take(*profile);
  try {
    Show(context, *profile);
  } catch (const runtime::Abort&) {
    // The request's own outcome stands.
  }
}

void AddProfilePrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"profile-request -> unspecified", StartRecording,
           "Profiles the rest of this request or program, and shows the profile when that ends."},
          {"%stop-recording -> unspecified", StopRecording, "Takes back one profile-request."},
          {"%show-profile -> unspecified", ShowProfile,
           "Shows and drops what has been recorded, unless that is still going on."},
      });
}

}  // namespace tarry::builtins
