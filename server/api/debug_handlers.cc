// The Debug call.

#include <memory>
#include <string>
#include <utility>
#include <variant>

#include "interpreter/session.h"
#include "server/api/handlers.h"
#include "server/api/messages.h"
#include "server/sessions/abridge.h"
#include "server/sessions/event_message.h"
#include "server/sessions/registry.h"
#include "util/text.h"

namespace tarry::server {
namespace {

using Kind = DebugCommand::Kind;

constexpr std::size_t kMostStopsBytes = 64 << 10;
// A page of these fits in one message.
constexpr std::size_t kLongestText = 1100;
constexpr std::size_t kLongestName = 400;

std::string TextOf(std::string text, std::size_t bytes) {
  Abridge(text, bytes);
  return util::ToValidUtf8(text);
}

Stops ParseStops(const v1::Stops& message) {
  if (message.ByteSizeLong() > kMostStopsBytes) {
    throw Refusal{Refusal::kExhausted, "the breakpoints passed the limit of 64 KB in all"};
  }
  Stops stops{.on_error = message.on_error()};
  for (const v1::Breakpoint& breakpoint : message.breakpoints()) {
    if (breakpoint.file().empty() || breakpoint.line() == 0) {
      throw Refusal{Refusal::kInvalid, "a breakpoint needs a file, and a line that counts from 1"};
    }
    stops.breakpoints.push_back({breakpoint.file(), breakpoint.line(), breakpoint.condition()});
  }
  return stops;
}

Kind ParseResume(v1::DebugRequest::Resume resume) {
  switch (resume) {
    case v1::DebugRequest::RESUME_CONTINUE:
      return Kind::kContinue;
    case v1::DebugRequest::RESUME_STEP_IN:
      return Kind::kStepIn;
    case v1::DebugRequest::RESUME_STEP_OVER:
      return Kind::kStepOver;
    case v1::DebugRequest::RESUME_STEP_OUT:
      return Kind::kStepOut;
    case v1::DebugRequest::RESUME_STEP_BACK:
      return Kind::kStepBack;
    case v1::DebugRequest::RESUME_REVERSE_CONTINUE:
      return Kind::kReverseContinue;
    default:
      throw Refusal{Refusal::kInvalid, "this server does not know that way to resume"};
  }
}

DebugCommand ParseCommand(const v1::DebugRequest& request) {
  switch (request.command_case()) {
    case v1::DebugRequest::kFrames:
      return {.start = request.frames().start(), .count = request.frames().count()};
    case v1::DebugRequest::kVariables:
      return {.kind = Kind::kVariables,
              .reference = request.variables().reference(),
              .start = request.variables().start(),
              .count = request.variables().count()};
    case v1::DebugRequest::kSource:
      return {.kind = Kind::kSource, .frame = request.source().frame()};
    case v1::DebugRequest::kEvaluate: {
      DebugCommand command{.kind = Kind::kEvaluate, .source = request.evaluate().source()};
      if (request.evaluate().has_frame()) command.frame = request.evaluate().frame();
      return command;
    }
    case v1::DebugRequest::kSetStops:
      return {.kind = Kind::kSetStops, .stops = ParseStops(request.set_stops())};
    case v1::DebugRequest::kPause:
      return {.kind = Kind::kPause};
    case v1::DebugRequest::kResume:
      return {.kind = ParseResume(request.resume())};
    case v1::DebugRequest::kRetry:
      return {.kind = Kind::kRetry,
              .frame = request.retry().frame(),
              .pauses = request.retry().pause()};
    case v1::DebugRequest::kReturnValue:
      return {.kind = Kind::kReturn,
              .frame = request.return_value().frame(),
              .source = request.return_value().source(),
              .pauses = request.return_value().pause()};
    default:
      throw Refusal{Refusal::kInvalid, "a Debug call needs a command"};
  }
}

void Fill(const Location& location, v1::Location& message) {
  ToMessage({TextOf(location.procedure, kLongestName), TextOf(location.file, kLongestText),
             location.line, location.column},
            message);
}

void Fill(const DebugReply& reply, v1::DebugResponse& response) {
  const DebugAnswer& answer = reply.answer;
  response.set_last_event(reply.last_event);
  if (answer.error) response.set_error(TextOf(*answer.error, kMessageTextBytes));
  for (const auto& [location, locals] : answer.frames) {
    v1::Frame& frame = *response.add_frames();
    Fill(location, *frame.mutable_location());
    frame.set_locals(locals);
  }
  for (const DebugVariable& variable : answer.variables) {
    v1::Variable& message = *response.add_variables();
    message.set_name(TextOf(variable.name, kLongestName));
    message.set_value(TextOf(variable.value, kLongestText));
    message.set_type(TextOf(variable.type, kLongestName));
    message.set_reference(variable.reference);
    message.set_children(variable.children);
    message.set_indexed(variable.is_indexed);
    if (variable.definition) Fill(*variable.definition, *message.mutable_definition());
  }
  response.set_total(answer.total);
  response.set_source(TextOf(answer.source, kMessageTextBytes));
}

}  // namespace

DebugOptions FromMessage(const v1::DebugOptions& message) {
  return {.stops = ParseStops(message.stops()),
          .stop_on_entry = message.stop_on_entry(),
          .last_failure = message.last_failure()};
}

void Handlers::Handle(const Unary& call, const v1::DebugRequest* request,
                      v1::DebugResponse* response) {
  WithSession(call, request->session(), [=, this](const OpenSession& open) {
    if (request->has_cancel()) {
      open.session->CancelCommand(request->request_id());
      return call->Finish();
    }
    DebugCommand command = ParseCommand(*request);
    CheckSourceSize(command.source, context_.settings.source_bytes);
    open.session->Debug(request->request_id(), std::move(command),
                        [=, this](const DebugResult& result) {
                          const auto* reply = std::get_if<DebugReply>(&result);
                          if (reply == nullptr) return Refuse(*call, std::get<Refusal>(result));
                          Fill(*reply, *response);
                          call->Finish();
                        });
  });
}

}  // namespace tarry::server
