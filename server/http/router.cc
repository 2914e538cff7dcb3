#include "server/http/router.h"

#include <algorithm>
#include <charconv>
#include <stdexcept>
#include <utility>

#include "server/http/responses.h"
#include "server/http/routes.h"
#include "server/sessions/server_context.h"
#include "util/names.h"
#include "util/text.h"

namespace tarry::server::http {
namespace {

using google::protobuf::DynamicCastToGenerated;
using util::RawJson;

Error Invalid(std::string message) { return {400, "invalid_argument", std::move(message)}; }

// A request to a proxy has the whole URL as its target, and servers must accept that too.
std::string_view WithoutAuthority(std::string_view target) {
  if (!target.starts_with("http://") && !target.starts_with("https://")) return target;
  const std::size_t path = target.find('/', target.find("//") + 2);
  return path == std::string_view::npos ? "/" : target.substr(path);
}

util::JsonMembers MembersOf(std::string_view body) {
  if (body.empty()) return {};
  try {
    const RawJson json = RawJson::Parse(body);
    if (json.kind() == RawJson::kObject) return json.Members();
    throw Invalid("the body must be a JSON object, not " + std::string(json.KindName()));
  } catch (const std::invalid_argument& error) {
    throw Invalid(std::string("the body is not valid JSON: ") + error.what());
  }
}

bool IsSet(const Message& request, const char* name) {
  const auto* field = request.GetDescriptor()->FindFieldByName(name);
  return field != nullptr && request.GetReflection()->GetBool(request, field);
}

// Over HTTP, a named session is made at first use, and no name means a throw-away session.
void ChooseSession(Message& request, bool streams) {
  if (auto* evaluate = DynamicCastToGenerated<v1::EvaluateRequest>(&request)) {
    const bool temporary = evaluate->session().empty();
    evaluate->set_temporary_session(temporary);
    evaluate->set_create_session(!temporary);
    // A stream's client may want to send it input, replies or an interrupt.
    if (temporary && streams) evaluate->set_session("eval-" + util::RandomName(16));
  } else if (auto* call = DynamicCastToGenerated<v1::CallRequest>(&request)) {
    call->set_create_session(true);
  } else if (auto* put = DynamicCastToGenerated<v1::PutFileRequest>(&request)) {
    put->set_create_session(true);
  }
}

// A client that has lost a stream repeats its request, and adds the id of the last event it saw.
// This makes the Attach that stands for that request.
std::unique_ptr<Message> Resumption(const Message& request, std::string_view last_event) {
  auto attach = std::make_unique<v1::AttachRequest>();
  attach->set_session(GetString(request, "session"));
  if (attach->session().empty()) throw Invalid("only a request in a named session can be resumed");
  const std::size_t slash = last_event.rfind('/');
  attach->set_request_id(slash == std::string_view::npos
                             ? GetString(request, "request_id")
                             : std::string(last_event.substr(0, slash)));
  const std::string_view digits = last_event.substr(slash + 1);
  std::uint64_t number = 0;
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (parsed.ec != std::errc() || parsed.ptr != digits.data() + digits.size() ||
      !util::IsPrintableAscii(last_event)) {
    throw Invalid("Last-Event-ID must be the id of an event, as the stream gave it");
  }
  attach->set_after_event(number);
  return attach;
}

}  // namespace

Router::Router(ServerContext& context, Handlers& handlers)
    : context_(context), handlers_(handlers), sites_(context.settings), mcp_(handlers) {}

void Router::Reject(Exchange& exchange, const Error& error) {
  ++context_.counters.refused_calls;
  const bool notable = error.status == 401 || error.status == 403 || error.status == 413 ||
                       error.status == 429 || error.status == 503;
  context_.log.Write(notable ? LogLevel::kWarning : LogLevel::kDebug, "call refused",
                     {{"peer", exchange.peer()}, {"why", error.message}});
  SendError(exchange, error);
}

template <typename Step>
void Router::Try(Exchange& exchange, const Step& step) {
  try {
    step();
  } catch (const Error& error) {
    Reject(exchange, error);
  } catch (const Refusal& refusal) {
    Reject(exchange, ToError(refusal));
  }
}

void Router::Serve(const std::shared_ptr<Exchange>& exchange) {
  // A session's file must never pass for a page or a script, and no answer is worth keeping.
  exchange->AddHeader("X-Content-Type-Options", "nosniff");
  exchange->AddHeader("Cache-Control", "no-store");
  Try(*exchange, [&] {
    const RequestHead& head = exchange->head();
    sites_.Check(*exchange);
    Request request{exchange};
    if (!FindRoute(request)) return;
    if (request.route->NeedsToken()) {
      request.account = &context_.accounts.Authenticate(head.Header("authorization"));
    }
    const std::string encoding = Lower(head.Header("content-encoding"));
    if (!encoding.empty() && encoding != "identity") {
      throw Error{415, "unsupported_media_type",
                  "send the body as it is, with no Content-Encoding"};
    }
    if (request.route->kind == Route::kUpload &&
        NamesMediaType(head.Header("content-type"), "multipart/form-data")) {
      throw Error{415, "unsupported_media_type",
                  "the body must be the file's own bytes, not a form (with curl, use -T FILE)"};
    }
    if (request.route->TakesJson()) return ReadJsonBody(std::move(request));
    Dispatch(request, "");
  });
}

bool Router::FindRoute(Request& request) {
  const RequestHead& head = request.exchange->head();
  const std::string_view target = WithoutAuthority(head.target);
  const std::string_view path = target.substr(0, target.find('?'));
  std::string methods;
  for (const Route& route : Routes()) {
    std::optional<Parameters> in_path = MatchPath(route.path, path);
    if (!in_path) continue;
    // To follow a request takes it from its reader, which a HEAD should not do.
    const bool takes_head = route.method == "GET" && route.kind != Route::kEvents;
    if (head.method == route.method || (head.method == "HEAD" && takes_head)) {
      request.route = &route;
      request.in_path = std::move(*in_path);
      request.in_query = ParseQuery(target.substr(std::min(path.size() + 1, target.size())));
      return true;
    }
    methods += route.method + (takes_head ? ", HEAD, " : ", ");
  }
  if (methods.empty()) {
    throw Error{404, "not_found",
                "there is no route " + std::string(path) +
                    ": try POST /v1/eval, or see GET /v1/openapi.json"};
  }
  methods += "OPTIONS";
  if (head.method == "OPTIONS") {
    AnswerPreflight(*request.exchange, methods);
    return false;
  }
  request.exchange->AddHeader("Allow", methods);
  throw Error{405, "method_not_allowed",
              std::string(path) + " takes " + methods + ", but not " + head.method};
}

void Router::ReadJsonBody(Request request) {
  Exchange& exchange = *request.exchange;
  const RequestHead& head = exchange.head();
  // A browser lets any page post a form or plain text, but asks the server before it posts JSON.
  const std::string_view type = head.Header("content-type");
  if ((head.has_body || !type.empty()) && !NamesMediaType(type.substr(0, type.find(';')), kJson)) {
    throw Error{415, "unsupported_media_type",
                "the body must be JSON, sent with the header Content-Type: application/json "
                "(with curl, use --json in place of -d)"};
  }
  const auto check_size = [limit = context_.settings.http_body_bytes](std::uint64_t bytes) {
    if (bytes <= limit) return;
    throw Error{413, "too_large",
                "the body is over the limit of " + util::FormatQuantity(limit, util::Unit::kBytes) +
                    " (change it with --http-body)"};
  };
  check_size(head.content_length);
  const auto charge = std::make_shared<Reservation>(request.account->buffers);
  exchange.ReadBody([this, check_size, charge, request = std::move(request), body = std::string()](
                        std::string_view piece, bool last) mutable {
    Try(*request.exchange, [&] {
      check_size(body.size() + piece.size());
      charge->Grow(piece.size());
      body += piece;
      if (!last) return;
      charge->Set(0);  // From here on, the session charges for what it keeps.
      Dispatch(request, body);
    });
  });
}

void Router::Dispatch(const Request& request, std::string_view body) {
  Exchange& exchange = *request.exchange;
  switch (request.route->kind) {
    case Route::kHealth:
      if (stopping_) return SendError(exchange, {503, "unavailable", "the server is stopping"});
      return SendJson(exchange, 200, R"({"status":"serving"})");
    case Route::kOpenApi:
      return SendJson(exchange, 200, DescribeRoutes());
    case Route::kMcp:
      return mcp_.Serve(request.exchange, *request.account, body);
    default:
      return StartCall(request, body);
  }
}

void Router::StartCall(const Request& request, std::string_view body) {
  const std::shared_ptr<Exchange>& exchange = request.exchange;
  const RequestHead& head = exchange->head();
  const Route& route = *request.route;
  std::unique_ptr<Message> message = NewMessage(*route.call->input_type());
  if (!route.TakesJson()) {
    ReadParameters(route.fields, request.in_query, *message);
  } else if (request.in_query.empty()) {
    ReadFields(route.fields, MembersOf(body), *message);
  } else {
    throw Invalid("put " + request.in_query[0].first + " in the JSON body, not in the URL");
  }
  for (const auto& [name, value] : request.in_path) SetString(*message, name, value);

  CallObserver observer;
  const bool streams = NamesMediaType(head.Header("accept"), kEventStream);
  const std::string_view last_event = head.Header("last-event-id");
  if (route.kind == Route::kEvents && !last_event.empty()) {
    message = Resumption(*message, last_event);
  }
  ChooseSession(*message, streams);
  if (route.kind == Route::kDownload) {
    observer = AnswerWithFile(exchange);
  } else if (route.kind != Route::kEvents) {
    observer = AnswerWithMessage(exchange);
  } else if (streams) {
    observer = AnswerWithEvents(exchange, GetString(*message, "session"));
  } else if (IsSet(*message, "more_input") || IsSet(*message, "replies")) {
    throw Invalid("more_input and replies need the header Accept: text/event-stream");
  } else {
    observer = AnswerWithOutcome(exchange, request.account->buffers);
  }

  const auto call = LocalCall::Make(handlers_, exchange->loop(),
                                    {std::string(head.Header("authorization")),
                                     std::string(head.Header("tarry-session")), exchange->peer()},
                                    std::move(message), std::move(observer));
  exchange->OnDisconnect([call] { call->Cancel(); });
  if (route.kind != Route::kUpload) return call->Start();
  exchange->ReadBody([call](std::string_view piece, bool last) { call->Upload(piece, last); });
}

}  // namespace tarry::server::http
