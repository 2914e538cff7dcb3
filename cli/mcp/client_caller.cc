#include "cli/mcp/client_caller.h"

#include <grpcpp/support/status_code_enum.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <cerrno>
#include <functional>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace tarry::cli {
namespace {

using google::protobuf::DynamicCastToGenerated;
using server::Message;
using server::Refusal;

// The client fetches a whole listing, so this cuts from it the page that was asked for.
template <typename Request, typename Response, typename Item>
Response PageOf(const Request& request, const std::vector<Item>& all,
                const std::string& (Item::*key)() const, Item* (Response::*add)()) {
  Response page;
  const Item* last = nullptr;
  std::size_t count = 0;
  for (const Item& item : all) {
    if ((item.*key)() <= request.page_token()) continue;
    if (last != nullptr && count == request.page_size()) {
      page.set_next_page_token((last->*key)());
      break;
    }
    *(page.*add)() = item;
    last = &item;
    ++count;
  }
  return page;
}

// Makes the call, and gives each of its responses to `respond`.
void Perform(Client& client, const Message& request,
             const std::function<void(const Message&)>& respond) {
  const auto conclude = [&](v1::Outcome outcome) {
    v1::Event event;
    *event.mutable_outcome() = std::move(outcome);
    respond(event);
  };
  if (const auto* evaluate = DynamicCastToGenerated<v1::EvaluateRequest>(&request)) {
    conclude(client.Evaluate(*evaluate, respond));
  } else if (const auto* call = DynamicCastToGenerated<v1::CallRequest>(&request)) {
    conclude(client.Call(*call, respond));
  } else if (const auto* undo = DynamicCastToGenerated<v1::UndoRequest>(&request)) {
    conclude(client.Undo(undo->session(), undo->to()));
  } else if (const auto* interrupt = DynamicCastToGenerated<v1::InterruptRequest>(&request)) {
    client.Interrupt(interrupt->session(), interrupt->request_id());
  } else if (const auto* fork = DynamicCastToGenerated<v1::ForkSessionRequest>(&request)) {
    respond(client.ForkSession(fork->session(), fork->new_session()));
  } else if (const auto* create = DynamicCastToGenerated<v1::CreateSessionRequest>(&request)) {
    if (!client.CreateSession(create->session())) {
      throw std::invalid_argument("there is already a session named " + create->session());
    }
    respond(v1::CreateSessionResponse());
  } else if (const auto* close = DynamicCastToGenerated<v1::CloseSessionRequest>(&request)) {
    client.CloseSession(close->session());
    respond(v1::CloseSessionResponse());
  } else if (const auto* sessions = DynamicCastToGenerated<v1::ListSessionsRequest>(&request)) {
    respond(PageOf(*sessions, client.ListSessions(), &v1::SessionInfo::name,
                   &v1::ListSessionsResponse::add_sessions));
  } else if (const auto* describe = DynamicCastToGenerated<v1::DescribeRequest>(&request)) {
    respond(client.Describe(*describe));
  } else if (const auto* complete = DynamicCastToGenerated<v1::CompleteRequest>(&request)) {
    respond(client.Complete(*complete));
  } else if (const auto* put = DynamicCastToGenerated<v1::PutFileRequest>(&request)) {
    respond(client.PutFile(put->session(), put->path(), put->data(), put->create_session()));
  } else if (const auto* get = DynamicCastToGenerated<v1::GetFileRequest>(&request)) {
    v1::GetFileResponse whole;
    whole.set_data(client.GetFile(get->session(), get->path()));
    respond(whole);
  } else if (const auto* files = DynamicCastToGenerated<v1::ListFilesRequest>(&request)) {
    respond(PageOf(*files, client.ListFiles(files->session()), &v1::FileInfo::path,
                   &v1::ListFilesResponse::add_files));
  } else if (const auto* remove = DynamicCastToGenerated<v1::DeleteFileRequest>(&request)) {
    respond(client.DeleteFile(remove->session(), remove->path()));
  } else {
    throw std::invalid_argument("the client has no call for " + request.GetTypeName());
  }
}

}  // namespace

ClientCaller::ClientCaller(Client& client) : client_(client), descriptor_(eventfd(0, EFD_CLOEXEC)) {
  if (descriptor_ < 0) throw std::system_error(errno, std::generic_category(), "eventfd");
}

ClientCaller::~ClientCaller() {
  threads_.clear();
  close(descriptor_);
}

void ClientCaller::Start(std::unique_ptr<Message> request, server::CallObserver observer) {
  const auto thread = threads_.emplace(threads_.end());
  auto shared = std::make_shared<server::CallObserver>(std::move(observer));
  *thread = std::jthread([this, thread, shared, request = std::move(request)]() mutable {
    std::optional<Refusal> refusal;
    try {
      Perform(client_, *request, [&](const Message& response) {
        const std::shared_ptr<Message> copy(response.New());
        copy->CopyFrom(response);
        Post([shared, copy] { shared->response(*copy, [] {}); });
      });
    } catch (const CallError& error) {
      // The tools treat every reason but kNotFound alike.
      refusal = {error.code() == grpc::NOT_FOUND ? Refusal::kNotFound : Refusal::kInternal,
                 error.what()};
    } catch (const std::invalid_argument& error) {
      refusal = {Refusal::kInvalid, error.what()};
    }
    Post([this, thread, shared = std::move(shared), refusal] {
      threads_.erase(thread);
      shared->ended(refusal);
    });
  });
}

void ClientCaller::Post(server::Action action) {
  const util::MutexLock lock(mutex_);
  reports_.push_back(std::move(action));
  eventfd_write(descriptor_, 1);
}

void ClientCaller::Report() {
  eventfd_t ignored = 0;
  eventfd_read(descriptor_, &ignored);
  util::MutexLock lock(mutex_);
  const std::vector<server::Action> due = std::exchange(reports_, {});
  lock.Unlock();
  for (const server::Action& action : due) action();
}

}  // namespace tarry::cli
