// Tells the user about a failure.

#ifndef CLIENT_REPORT_H_
#define CLIENT_REPORT_H_

#include <unistd.h>

#include <string>

#include "server/files.h"

namespace tarry {

inline void PrintReport(const std::string& report) {
  WriteAll(STDERR_FILENO, report.ends_with('\n') ? report : report + '\n');
}

}  // namespace tarry

#endif  // CLIENT_REPORT_H_
