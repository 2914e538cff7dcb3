// Turns what becomes of a call into an HTTP response: JSON, server-sent events, a file or an error.

#ifndef SERVER_HTTP_RESPONSES_H_
#define SERVER_HTTP_RESPONSES_H_

#include <memory>
#include <string>

#include "server/api/caller.h"
#include "server/http/exchange.h"
#include "server/sessions/quota.h"

namespace tarry::server::http {

Error ToError(const Refusal& refusal);
void SendError(Exchange& exchange, const Error& error);
// Ends the body with a line feed, for terminals.
void SendJson(Exchange& exchange, unsigned status, std::string json);

// For a call with one response.
CallObserver AnswerWithMessage(const std::shared_ptr<Exchange>& exchange);
// The object of `tarry eval --json`. It counts against `buffers` until the client has read it.
CallObserver AnswerWithOutcome(const std::shared_ptr<Exchange>& exchange, Quota& buffers);
// Each event's id is REQUEST_ID/NUMBER.
CallObserver AnswerWithEvents(const std::shared_ptr<Exchange>& exchange,
                              const std::string& session);
CallObserver AnswerWithFile(const std::shared_ptr<Exchange>& exchange);

}  // namespace tarry::server::http

#endif  // SERVER_HTTP_RESPONSES_H_
