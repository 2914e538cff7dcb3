#include "server/http/responses.h"

#include <utility>

#include "proto/json.h"
#include "util/raw_json.h"

namespace tarry::server::http {
namespace {

using util::JsonObject;

std::string ToJson(const Error& error) {
  return JsonObject()
      .Add("error", JsonObject().AddString("code", error.code).AddString("message", error.message))
      .Text();
}

std::string EventData(const v1::Event& event, const google::protobuf::FieldDescriptor& kind) {
  if (event.has_outcome()) return proto::OutcomeToJson(event.outcome(), "", "");
  if (event.has_callback()) {
    const v1::Callback& callback = event.callback();
    return JsonObject()
        .Add("number", std::to_string(callback.number()))
        .AddString("function", callback.function())
        .Add("arguments", callback.arguments())
        .Text();
  }
  const google::protobuf::Reflection& reader = *v1::Event::GetReflection();
  if (kind.message_type() != nullptr) return proto::MessageToJson(reader.GetMessage(event, &kind));
  return JsonObject().AddString("text", reader.GetString(event, &kind)).Text();
}

// An event is named after its field of v1::Event. Its data is JSON, which has no line break.
std::string FormatEvent(const v1::Event& event) {
  if (event.has_heartbeat()) return ": heartbeat\n\n";
  const auto& kind = *v1::Event::descriptor()->FindFieldByNumber(event.kind_case());
  const std::uint64_t number = event.has_gap() ? event.gap().last_event() : event.number();
  return "id: " + event.request_id() + '/' + std::to_string(number) + "\nevent: " + kind.name() +
         "\ndata: " + EventData(event, kind) + "\n\n";
}

// What has been gathered for a response that is sent whole.
struct Gathered {
  explicit Gathered(Quota& buffers) : charge(buffers) {}

  std::string output;
  std::string error_output;
  Reservation charge;
  std::string json;
};

}  // namespace

Error ToError(const Refusal& refusal) {
  const auto error = [&](unsigned status, const char* code) {
    return Error{status, code, refusal.message};
  };
  switch (refusal.reason) {
    case Refusal::kUnauthenticated:
      return error(401, "unauthenticated");
    case Refusal::kNotFound:
      return error(404, "not_found");
    case Refusal::kAlreadyExists:
      return error(409, "already_exists");
    case Refusal::kWrongState:
      return error(409, "failed_precondition");
    case Refusal::kSuperseded:
      return error(409, "aborted");
    case Refusal::kExhausted:
      return error(429, "resource_exhausted");
    case Refusal::kTooLarge:
      return error(413, "too_large");
    case Refusal::kStopping:
    case Refusal::kMoving:
      return error(503, "unavailable");
    case Refusal::kDataLoss:
      return error(500, "data_loss");
    case Refusal::kInternal:
      return error(500, "internal");
    case Refusal::kInvalid:
      break;
  }
  return error(400, "invalid_argument");
}

void SendError(Exchange& exchange, const Error& error) {
  if (error.status == 401) exchange.AddHeader("WWW-Authenticate", "Bearer");
  if (error.status == 503) exchange.AddHeader("Retry-After", "1");
  SendJson(exchange, error.status, ToJson(error));
}

void SendJson(Exchange& exchange, unsigned status, std::string json) {
  json += '\n';
  exchange.Respond(status, kJson, json);
}

CallObserver AnswerWithMessage(const std::shared_ptr<Exchange>& exchange) {
  return {.response =
              [exchange](Message& response, const Action& next) {
                SendJson(*exchange, 200, proto::MessageToJson(response));
                next();
              },
          .ended =
              [exchange](const std::optional<Refusal>& refusal) {
                if (refusal) SendError(*exchange, ToError(*refusal));
              }};
}

CallObserver AnswerWithOutcome(const std::shared_ptr<Exchange>& exchange, Quota& buffers) {
  const auto all = std::make_shared<Gathered>(buffers);
  const auto gather = [all](Message& response, const Action& next) {
    const auto& event = static_cast<const v1::Event&>(response);
    all->output += event.has_display() ? event.display().text() : event.output();
    all->error_output += event.error_output();
    if (event.has_gap()) all->error_output += "tarry: some output is no longer kept\n";
    all->charge.Set(all->output.size() + all->error_output.size());
    if (event.has_outcome()) {
      all->json = proto::OutcomeToJson(event.outcome(), std::exchange(all->output, {}),
                                       std::exchange(all->error_output, {}));
      all->charge.Set(all->json.size());
    }
    next();
  };
  const auto answer = [all, exchange](const std::optional<Refusal>& refusal) {
    if (refusal) return SendError(*exchange, ToError(*refusal));
    // A client that resumes after the last event has had the outcome already.
    if (all->json.empty()) return exchange->Respond(204, "", "");
    exchange->OnWritten([all] { all->charge.Set(0); });
    SendJson(*exchange, 200, std::move(all->json));
  };
  return {.response = gather, .ended = answer};
}

CallObserver AnswerWithEvents(const std::shared_ptr<Exchange>& exchange,
                              const std::string& session) {
  const auto started = std::make_shared<bool>(false);
  const auto start = [=](const std::string& request_id) {
    *started = true;
    exchange->AddHeader("Tarry-Session", session);
    exchange->AddHeader("Tarry-Request-Id", request_id);
    exchange->AddHeader("X-Accel-Buffering", "no");  // Or nginx would hold the events back.
    exchange->StartStream(kEventStream);
  };
  const auto send = [exchange](Message& event, Action next) {
    exchange->Write(FormatEvent(static_cast<const v1::Event&>(event)), std::move(next));
  };
  const auto end = [=](const std::optional<Refusal>& refusal) {
    // If the client has had the outcome, 204 tells a browser's EventSource to stop reconnecting.
    if (!*started) {
      return refusal ? SendError(*exchange, ToError(*refusal)) : exchange->Respond(204, "", "");
    }
    if (refusal) {
      exchange->Write("event: refusal\ndata: " + ToJson(ToError(*refusal)) + "\n\n", [] {});
    }
    exchange->EndStream();
  };
  return {.accepted = start, .response = send, .ended = end};
}

// A file is refused, if at all, before its first piece. Starting a stream twice does nothing.
CallObserver AnswerWithFile(const std::shared_ptr<Exchange>& exchange) {
  return {.response =
              [exchange](Message& piece, Action next) {
                exchange->StartStream(kBytes);
                exchange->Write(static_cast<const v1::GetFileResponse&>(piece).data(),
                                std::move(next));
              },
          .ended =
              [exchange](const std::optional<Refusal>& refusal) {
                if (refusal) return SendError(*exchange, ToError(*refusal));
                exchange->StartStream(kBytes);
                exchange->EndStream();
              }};
}

}  // namespace tarry::server::http
