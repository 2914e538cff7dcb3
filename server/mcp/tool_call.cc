// MakeToolCall: from a tool's arguments to calls of the service, and from those to its result.

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "proto/json.h"
#include "server/config/limits_message.h"
#include "server/mcp/protocol.h"
#include "server/mcp/results.h"
#include "server/mcp/tools.h"
#include "util/names.h"
#include "util/text.h"

namespace tarry::server::mcp {
namespace {

using google::protobuf::DynamicCastToGenerated;
using util::JsonObject;
using util::RawJson;

// A page of names then fits in a result.
constexpr std::uint32_t kPageSize = 100;

// Gives the request the default limits. Its own timeout may only be shorter than theirs.
template <typename Request>
void SetUpEvaluation(Request& request, const RequestLimits& limits) {
  RequestLimits chosen = FromMessage(request.limits()).Or(limits);
  if (limits.timeout_microseconds != 0) {
    chosen.timeout_microseconds =
        std::min(chosen.timeout_microseconds, limits.timeout_microseconds);
  }
  ToMessage(chosen, *request.mutable_limits());
  request.set_create_session(true);
}

std::string NextPage(const std::string& token) {
  return token.empty() ? "" : "There are more: give page_token " + util::QuoteJson(token) + ".\n";
}

class ServiceToolCall final : public ToolCall,
                              public std::enable_shared_from_this<ServiceToolCall> {
 public:
  ServiceToolCall(const Request& request, const Tool& tool, const ToolDefaults& defaults)
      : envelope_{.id = request.id, .version = request.version},
        request_(NewMessage(*tool.request)) {
    try {
      ReadArguments(request, tool, defaults);
    } catch (const Refusal& refusal) {
      mistake_ = refusal.message;
    } catch (const std::invalid_argument& error) {
      mistake_ = error.what();
    }
  }

  const std::vector<std::string>& sessions() const override { return sessions_; }

  void Start(std::shared_ptr<Caller> caller, std::function<void(std::string)> respond) override {
    caller_ = std::move(caller);
    respond_ = std::move(respond);
    if (cancelled_) return Finish(ErrorResult("The call was interrupted before it began."));
    if (!mistake_.empty()) return Finish(ErrorResult(mistake_));
    Make(std::move(request_));
  }

  void Cancel() override {
    if (!std::exchange(cancelled_, true)) Interrupt();
  }

 private:
  void ReadArguments(const Request& request, const Tool& tool, const ToolDefaults& defaults) {
    const std::optional<RawJson> given = util::FindMember(request.params, "arguments");
    const bool has_any = given && given->kind() != RawJson::kNull;
    if (has_any && given->kind() != RawJson::kObject) {
      throw Error{kInvalidParams, "a tool's arguments must be an object"};
    }
    ReadFields(tool.fields, has_any ? given->Members() : util::JsonMembers(), *request_);
    session_ = GetString(*request_, "session");
    if (session_.empty()) session_ = defaults.session;
    util::CheckSessionName(session_);
    SetString(*request_, "session", session_);
    SetString(*request_, "request_id", request_id_);
    sessions_ = {session_};
    path_ = GetString(*request_, "path");
    Message* const message = request_.get();
    if (auto* evaluate = DynamicCastToGenerated<v1::EvaluateRequest>(message)) {
      SetUpEvaluation(*evaluate, defaults.limits);
    } else if (auto* call = DynamicCastToGenerated<v1::CallRequest>(message)) {
      SetUpEvaluation(*call, defaults.limits);
    } else if (auto* put = DynamicCastToGenerated<v1::PutFileRequest>(message)) {
      put->set_create_session(true);
    } else if (auto* fork = DynamicCastToGenerated<v1::ForkSessionRequest>(message)) {
      sessions_.push_back(fork->new_session());
    } else if (auto* sessions = DynamicCastToGenerated<v1::ListSessionsRequest>(message)) {
      sessions->set_page_size(kPageSize);
    } else if (auto* files = DynamicCastToGenerated<v1::ListFilesRequest>(message)) {
      files->set_page_size(kPageSize);
    } else if (auto* describe = DynamicCastToGenerated<v1::DescribeRequest>(message)) {
      name_ = describe->source();
      names_from_ = session_;
    }
  }

  // Makes one call of the service. A tool may need several, one after another.
  void Make(std::unique_ptr<Message> request) {
    const auto self = shared_from_this();
    making_ = request->GetDescriptor();
    caller_->Start(std::move(request), {.response =
                                            [self](Message& response, const Action& next) {
                                              self->Take(response);
                                              next();
                                            },
                                        .ended =
                                            [self](const std::optional<Refusal>& refusal) {
                                              refusal ? self->OnRefused(*refusal)
                                                      : self->OnSucceeded();
                                            }});
  }

  template <typename Request>
  bool IsMaking() const {
    return making_ == Request::descriptor();
  }

  template <typename Request>
  void LookUpName() {
    auto request = std::make_unique<Request>();
    request->set_session(names_from_);
    request->set_source(name_);
    Make(std::move(request));
  }

  void Take(Message& response) {
    if (auto* event = DynamicCastToGenerated<v1::Event>(&response)) {
      output_.Add(event->has_display() ? event->display().text() : event->output());
      error_output_.Add(event->error_output());
      if (event->has_outcome()) outcome_ = std::move(*event->mutable_outcome());
    } else if (const auto* piece = DynamicCastToGenerated<v1::GetFileResponse>(&response)) {
      output_.Add(piece->data());
    } else {
      text_ = Describe(response);
    }
  }

  // A unary call's response, for the model.
  std::string Describe(const Message& response) const {
    std::string text;
    if (const auto* found = DynamicCastToGenerated<v1::DescribeResponse>(&response)) {
      return found->description();
    }
    if (const auto* names = DynamicCastToGenerated<v1::CompleteResponse>(&response)) {
      for (const std::string& name : names->matches()) text += ' ' + name;
      return name_ + " is not defined." + (text.empty() ? "" : " These start so:" + text);
    }
    if (const auto* fork = DynamicCastToGenerated<v1::ForkSessionResponse>(&response)) {
      for (const std::string& lost : fork->not_kept()) text += "\nThe copy lacks " + lost;
      return "Session " + sessions_[1] + " is now a copy of " + session_ + '.' + text;
    }
    if (const auto* page = DynamicCastToGenerated<v1::ListSessionsResponse>(&response)) {
      for (const v1::SessionInfo& each : page->sessions()) {
        text += each.name() + (each.name() == session_ ? " (the default): " : ": ") +
                proto::StateName(each.state()) + '\n';
      }
      return text.empty() ? "There are no sessions yet." : text + NextPage(page->next_page_token());
    }
    if (const auto* page = DynamicCastToGenerated<v1::ListFilesResponse>(&response)) {
      for (const v1::FileInfo& file : page->files()) {
        text += file.path() + ": " + std::to_string(file.bytes()) + " bytes\n";
      }
      return text.empty() ? kNoFiles : text + NextPage(page->next_page_token());
    }
    if (const auto* put = DynamicCastToGenerated<v1::PutFileResponse>(&response)) {
      return "Wrote " + std::to_string(put->bytes()) + " bytes to " + path_ + '.';
    }
    if (IsMaking<v1::CreateSessionRequest>()) return Describe(v1::ForkSessionResponse());
    if (IsMaking<v1::DeleteFileRequest>()) return "Deleted " + path_ + '.';
    return "Session " + session_ + " is reset.";
  }

  void OnSucceeded() {
    if (IsMaking<v1::UndoRequest>() && !outcome_->has_error()) {
      return Finish(
          TextResult(outcome_->rollback().message() + (outcome_->has_rollback() ? "\n" : "") +
                     "Undone. This undo is request " + std::to_string(outcome_->number()) +
                     ", so another would take it back. To go further back, give `to`."));
    }
    if (outcome_) return Finish(OutcomeResult(session_, *outcome_, output_, error_output_));
    if (IsMaking<v1::DescribeRequest>() && text_.empty()) return LookUpName<v1::CompleteRequest>();
    if (!IsMaking<v1::GetFileRequest>()) return Finish(TextResult(text_));
    const std::string contents = output_.Text();
    if (util::ToValidUtf8(contents) == contents) return Finish(TextResult(output_));
    Finish(ErrorResult(path_ + " is not UTF-8 text. Read it in code, as with read-bytevector."));
  }

  // A session is made at first use, so one that does not exist is just an empty one.
  void OnRefused(const Refusal& refusal) {
    if (refusal.reason == Refusal::kNotFound) {
      if (IsMaking<v1::ListFilesRequest>()) return Finish(TextResult(kNoFiles));
      if (IsMaking<v1::UndoRequest>()) return Finish(ErrorResult("There is nothing to undo."));
      if (IsMaking<v1::GetFileRequest>() || IsMaking<v1::DeleteFileRequest>()) {
        return Finish(ErrorResult("The session has no file " + path_ + '.'));
      }
      if (IsMaking<v1::ForkSessionRequest>()) {
        auto create = std::make_unique<v1::CreateSessionRequest>();
        create->set_session(sessions_[1]);
        return Make(std::move(create));
      }
      if (IsMaking<v1::CloseSessionRequest>()) {
        return Finish(TextResult(Describe(v1::CloseSessionResponse())));
      }
      if (IsMaking<v1::DescribeRequest>() && !std::exchange(names_from_, {}).empty()) {
        return LookUpName<v1::DescribeRequest>();
      }
    }
    Finish(ErrorResult(refusal.message));
  }

  // An interrupt can overtake the request, and find nothing to stop. So it is sent until the
  // request has ended.
  void Interrupt() {
    if (respond_ == nullptr || !(IsMaking<v1::EvaluateRequest>() || IsMaking<v1::CallRequest>())) {
      return;
    }
    auto request = std::make_unique<v1::InterruptRequest>();
    request->set_session(session_);
    request->set_request_id(request_id_);
    caller_->Start(std::move(request),
                   {.response = [](Message&, const Action& next) { next(); },
                    .ended =
                        [self = shared_from_this()](const std::optional<Refusal>& refusal) {
                          if (!refusal || refusal->reason == Refusal::kNotFound) self->Interrupt();
                        }});
  }

  void Finish(JsonObject result) {
    std::exchange(respond_, nullptr)(envelope_.Response(std::move(result)));
  }

  static constexpr const char* kNoFiles = "The session has no files.";

  const Request envelope_;
  const std::string request_id_ = util::RandomName(16);
  std::unique_ptr<Message> request_;
  std::string mistake_;  // In the arguments.
  std::string session_;
  std::vector<std::string> sessions_;
  std::string path_;
  std::string name_;        // To describe.
  std::string names_from_;  // The session in which to look it up. Empty for a blank one.

  std::shared_ptr<Caller> caller_;
  std::function<void(std::string)> respond_;  // Set from Start until it has been called.
  const Descriptor* making_ = nullptr;        // The type of the request in progress.
  bool cancelled_ = false;
  Excerpt output_;
  Excerpt error_output_;
  std::optional<v1::Outcome> outcome_;
  std::string text_;
};

}  // namespace

std::shared_ptr<ToolCall> MakeToolCall(const Request& request, const ToolDefaults& defaults) {
  if (request.is_stateless()) CheckVersion(request.version);
  const std::string name = request.ToolName();
  const auto tool = std::ranges::find(Tools(), name, &Tool::name);
  if (tool == Tools().end()) throw Error{kInvalidParams, "there is no tool " + name};
  return std::make_shared<ServiceToolCall>(request, *tool, defaults);
}

}  // namespace tarry::server::mcp
