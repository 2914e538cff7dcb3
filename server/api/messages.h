// Between the server's own types and the messages of proto/tarry.proto. Events are converted by
// sessions/event_message.h, since they are saved in the same form.

#ifndef SERVER_API_MESSAGES_H_
#define SERVER_API_MESSAGES_H_

#include "interpreter/memory/block_map.h"
#include "interpreter/session.h"
#include "proto/tarry.pb.h"
#include "server/config/limits.h"
#include "server/sessions/session_summary.h"
#include "server/sessions/submission.h"
#include "server/sessions/undo_list.h"
#include "server/telemetry/server_statistics.h"

namespace tarry::server {

// These throw Refusal.
RequestLimits ParseLimits(const v1::Limits& message);
Submission FromMessage(const v1::EvaluateRequest& message);
DebugOptions FromMessage(const v1::DebugOptions& message);  // In debug_handlers.cc.
Submission FromMessage(const v1::CallRequest& message);
Submission FromMessage(const v1::UndoRequest& message);
CallbackReply FromMessage(const v1::SendReplyRequest& message);

v1::CheckCompleteResponse::Completeness ToMessage(Completeness completeness);
void ToMessage(const BlockMap& map, v1::BlockMap& message);
void ToMessage(const PastRequest& request, v1::PastRequest& message);
void ToMessage(const SessionSummary& summary, v1::SessionInfo& message);
void ToMessage(const ServerStatistics& server, v1::ServerStats& message);

}  // namespace tarry::server

#endif  // SERVER_API_MESSAGES_H_
