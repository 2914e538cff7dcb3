// The commands use the formats of figures everywhere, and so without a prefix.

#ifndef CLI_COMMON_FORMAT_H_
#define CLI_COMMON_FORMAT_H_

#include "util/format.h"

namespace tarry::cli {

using util::Counted;
using util::FormatBytes;
using util::FormatCount;
using util::FormatNumber;
using util::FormatSeconds;
using util::FormatShare;
using util::FormatSize;

}  // namespace tarry::cli

#endif  // CLI_COMMON_FORMAT_H_
