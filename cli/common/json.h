// How the commands print the service's messages, with --json and without, and take JSON.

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
// The JSON that an argument gives, in UTF-8: the argument itself or, for @FILE, that file, in any
// encoding that a source may have. Throws std::invalid_argument if it is not JSON.
std::string ReadJsonArgument(const std::string& argument);

}  // namespace tarry::cli

#endif  // CLI_COMMON_JSON_H_
