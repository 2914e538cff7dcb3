// The service's messages as JSON, for the commands' --json and for HTTP. Fields have the names of
// the proto, and numbers are numbers: protobuf's own JSON quotes large ones.

#ifndef PROTO_JSON_H_
#define PROTO_JSON_H_

#include <string>
#include <string_view>

#include "proto/tarry.pb.h"

namespace tarry::proto {

// The object of `tarry eval --json`. The outcome's data goes into it as it is, so no number is
// rounded on the way.
std::string OutcomeToJson(const v1::Outcome& outcome, std::string_view output,
                          std::string_view error_output);
std::string MessageToJson(const google::protobuf::Message& message);

// "waiting_for_input"
std::string StateName(v1::SessionInfo::State state);
std::string StatusName(v1::Outcome::Status status);

}  // namespace tarry::proto

#endif  // PROTO_JSON_H_
