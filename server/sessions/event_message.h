// Converts events to their messages in proto/tarry.proto, in which they are both sent and saved.

#ifndef SERVER_SESSIONS_EVENT_MESSAGE_H_
#define SERVER_SESSIONS_EVENT_MESSAGE_H_

#include "proto/tarry.pb.h"
#include "server/sessions/event.h"

namespace tarry {
struct Location;
struct MemoryStatistics;
}  // namespace tarry

namespace tarry::server {

v1::Outcome::Status ToMessage(Status status);
void ToMessage(const Location& location, v1::Location& message);
void ToMessage(const Rollback& rollback, v1::Rollback& message);
void ToMessage(const MemoryStatistics& memory, v1::MemoryStats& message);
void ToMessage(Event event, v1::Event& message);

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_EVENT_MESSAGE_H_
