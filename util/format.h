// Figures as people read them: three significant digits, and a unit.

#ifndef UTIL_FORMAT_H_
#define UTIL_FORMAT_H_

#include <cstdint>
#include <string>

namespace tarry::util {

std::string FormatCount(std::uint64_t count);                       // "12,345", in full.
std::string Counted(std::uint64_t count, const std::string& noun);  // "1 block", "2 blocks"
std::string FormatNumber(double number);                            // "0.0123", "12.3", "12,345"
std::string FormatBytes(double bytes);                              // "12.3 MB", in powers of 1024.
std::string FormatSize(std::uint64_t bytes);                        // The same.
std::string FormatSeconds(double seconds);                          // "12.3 ms"
std::string FormatShare(double share);                              // "12.3%"

}  // namespace tarry::util

#endif  // UTIL_FORMAT_H_
