// Figures as people read them: three significant digits, and a unit.

#ifndef CLIENT_LOAD_FORMAT_H_
#define CLIENT_LOAD_FORMAT_H_

#include <cstdint>
#include <string>

namespace tarry::load {

std::string FormatCount(std::uint64_t count);  // "12,345", in full.
std::string FormatNumber(double number);       // "0.0123", "12.3", "12,345"
std::string FormatBytes(double bytes);         // "12.3 MB", in powers of 1024.
std::string FormatSeconds(double seconds);     // "12.3 ms"
std::string FormatShare(double share);         // "12.3%"

}  // namespace tarry::load

#endif  // CLIENT_LOAD_FORMAT_H_
