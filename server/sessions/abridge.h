// gRPC clients take messages of up to 4 MB, unless they are told otherwise. A client that joins
// fragments gets larger events in pieces. For any other, these make an event fit.

#ifndef SERVER_SESSIONS_ABRIDGE_H_
#define SERVER_SESSIONS_ABRIDGE_H_

#include <cstddef>
#include <string>

#include "interpreter/outcome.h"

namespace tarry::server {

// The text that one message may hold, which leaves room for its other fields.
inline constexpr std::size_t kMessageTextBytes = 3 << 20;

// Cuts longer text to about this size, with a visible mark.
void Abridge(std::string& text, std::size_t bytes);
// Cuts its values or its error, if they do not fit in one message.
void Abridge(Outcome& outcome);

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_ABRIDGE_H_
