// What `tarry load --json` prints. docs/load-testing.md lists the fields.

#ifndef CLIENT_LOAD_JSON_H_
#define CLIENT_LOAD_JSON_H_

#include <span>
#include <string>

#include "client/load/results.h"

namespace tarry::load {

std::string RunToJson(const Results& results);
std::string SweepToJson(std::span<const Results> runs);

}  // namespace tarry::load

#endif  // CLIENT_LOAD_JSON_H_
