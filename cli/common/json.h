// How the commands print the service's messages, with --json and without.

#ifndef CLI_COMMON_JSON_H_
#define CLI_COMMON_JSON_H_

#include <string>

#include "proto/json.h"
#include "proto/tarry.pb.h"

namespace tarry::cli {

using proto::MessageToJson;
using proto::OutcomeToJson;
using proto::StateName;
using proto::StatusName;

// The fields of MessageToJson for people, one to a line.
std::string MessageToText(const google::protobuf::Message& message);

}  // namespace tarry::cli

#endif  // CLI_COMMON_JSON_H_
