// The results as one HTML page, which has no script and fetches nothing.

#ifndef CLIENT_LOAD_PAGE_H_
#define CLIENT_LOAD_PAGE_H_

#include <span>
#include <string>

#include "client/load/results.h"

namespace tarry::load {

std::string RunToHtml(const Results& results);
std::string SweepToHtml(std::span<const Results> runs);

}  // namespace tarry::load

#endif  // CLIENT_LOAD_PAGE_H_
