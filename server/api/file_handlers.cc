// The calls about a session's own files. A put or a delete is a request like any other, so it has a
// number, can be undone, and is done once however often its id is sent. A get or a listing waits in
// the same queue, as a save does.

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <utility>

#include "interpreter/session.h"
#include "server/api/handlers.h"
#include "server/api/transfers.h"
#include "server/sessions/event_message.h"
#include "server/sessions/registry.h"

namespace tarry::server {
namespace {

constexpr std::size_t kPieceBytes = 256 << 10;
constexpr std::size_t kMaxPageSize = 1000;

void CheckPath(const std::string& path) {
  try {
    Session::CheckFilePath(path);
  } catch (const std::invalid_argument& fault) {
    throw Refusal{Refusal::kInvalid, fault.what()};
  }
}

// `on_error` is what a mere error means for this call.
Refusal RefusalFor(v1::Outcome::Status status, const std::string& message,
                   Refusal::Reason on_error) {
  if (status == v1::Outcome::STATUS_ERROR) return {on_error, message};
  return {status == v1::Outcome::STATUS_INTERRUPTED ? Refusal::kSuperseded : Refusal::kExhausted,
          message};
}

// Follows the events of a put or a delete, for a call that wants only the outcome.
class OutcomeWaiter final : public Subscriber,
                            public EventReader,
                            public std::enable_shared_from_this<OutcomeWaiter> {
 public:
  // `done` gets the request's number.
  OutcomeWaiter(Refusal::Reason on_error, std::function<void(std::uint64_t)> done,
                SessionRegistry::Refuse refuse)
      : on_error_(on_error), done_(std::move(done)), refuse_(std::move(refuse)) {}

  void Follow(std::shared_ptr<EventLog> events, std::uint64_t after) override {
    events_ = events;
    events->Attach(shared_from_this(), after);
  }
  // The change is made even if its client has gone.
  void EnableCancellation() override {}

  void Deliver(Event event) override {
    if (!event.IsOutcome()) {
      if (const auto events = events_.lock()) events->Delivered(*this);
      return;
    }
    v1::Event message;
    ToMessage(std::move(event), message);
    const v1::Outcome& outcome = message.outcome();
    if (outcome.status() == v1::Outcome::STATUS_OK) return done_(outcome.number());
    refuse_(RefusalFor(outcome.status(), outcome.error().message(), on_error_));
  }

  void End(std::optional<Refusal> refusal) override {
    refuse_(refusal.value_or(Refusal{Refusal::kInternal, "the request ended with no outcome"}));
  }

 private:
  const Refusal::Reason on_error_;
  const std::function<void(std::uint64_t)> done_;
  const SessionRegistry::Refuse refuse_;
  std::weak_ptr<EventLog> events_;  // The log owns its reader.
};

}  // namespace

FileInTransit::FileInTransit(Account& account)
    : stream(account.streams, 1), buffer(account.buffers) {}

void FileInTransit::Append(std::string_view bytes) {
  buffer.Grow(bytes.size());
  size += bytes.size();
  while (!bytes.empty()) {
    if (pieces.empty()) pieces.emplace_back();
    if (pieces.back().size() == kPieceBytes) pieces.emplace_back().reserve(kPieceBytes);
    const std::string_view part = bytes.substr(0, kPieceBytes - pieces.back().size());
    pieces.back() += part;
    bytes.remove_prefix(part.size());
  }
}

// In these two, ending the call may destroy the upload, so they work on local variables.
bool Upload::Add(std::string_view bytes) {
  try {
    file_->Append(bytes);
    return true;
  } catch (const Refusal& refusal) {
    file_.reset();
    std::exchange(refuse_, nullptr)(refusal);
    return false;
  }
}

void Upload::Commit(v1::PutFileResponse* response) {
  const Submit submit = std::exchange(submit_, nullptr);
  const Refuse refuse = std::exchange(refuse_, nullptr);
  try {
    submit(std::exchange(file_, nullptr), response);
  } catch (const Refusal& refusal) {
    refuse(refusal);
  }
}

std::string_view Download::Next() {
  if (next_ != 0) {
    const std::string sent = std::move(file_->pieces[next_ - 1]);
    file_->pieces[next_ - 1].clear();
    file_->buffer.Set(file_->buffer.amount() - sent.size());
  }
  return next_ == file_->pieces.size() ? std::string_view() : file_->pieces[next_++];
}

std::unique_ptr<Upload> Handlers::Open(const Unary& call, const v1::PutFileRequest& first) {
  std::unique_ptr<Upload> upload;
  try {
    Account& account = Authenticate(*call, first.session());
    CheckPath(first.path());
    const auto submit = [this, call, &account, session = first.session(), path = first.path(),
                         id = first.request_id(), create = first.create_session()](
                            const std::shared_ptr<FileInTransit>& file,
                            v1::PutFileResponse* response) {
      response->set_bytes(file->size);
      const auto queue = [=, this, &account](const OpenSession&) {
        // From here on, the request's job is charged for it.
        file->buffer.Set(0);
        file->stream.Set(0);
        const auto done = [call, response](std::uint64_t number) {
          response->set_number(number);
          call->Finish();
        };
        sessions_.Evaluate(
            account, session,
            {.id = id,
             .source = "put " + path,
             .file_change = FileChange{path, std::move(file->pieces)}},
            std::make_shared<OutcomeWaiter>(Refusal::kWrongState, done, Refuser(call)),
            Refuser(call));
      };
      if (create) return sessions_.UseOrCreate(account, session, queue, Refuser(call));
      sessions_.Use(account, session, queue, Refuser(call));
    };
    upload = std::make_unique<Upload>(account, submit, Refuser(call));
  } catch (const Refusal& refusal) {
    Refuse(*call, refusal);
    return nullptr;
  }
  if (!upload->Add(first.data())) return nullptr;
  return upload;
}

void Handlers::Handle(const Unary& call, const v1::DeleteFileRequest* request,
                      v1::DeleteFileResponse* response) {
  WithSession(call, request->session(), [=, this](const OpenSession& open) {
    CheckPath(request->path());
    const auto done = [=](std::uint64_t number) {
      response->set_number(number);
      call->Finish();
    };
    sessions_.Evaluate(open.session->account(), open.session->options().name,
                       {.id = request->request_id(),
                        .source = "delete " + request->path(),
                        .file_change = FileChange{.path = request->path()}},
                       std::make_shared<OutcomeWaiter>(Refusal::kNotFound, done, Refuser(call)),
                       Refuser(call));
  });
}

void Handlers::Handle(const Unary& call, const v1::GetFileRequest* request, Download* download) {
  WithSession(call, request->session(), [=, this](const OpenSession& open) {
    CheckPath(request->path());
    struct Copy {
      std::shared_ptr<FileInTransit> file;
      Refusal::Reason on_error = Refusal::kNotFound;
    };
    const auto copy =
        std::make_shared<Copy>(Copy{std::make_shared<FileInTransit>(open.session->account())});
    const auto append = [copy](std::string_view bytes) {
      try {
        copy->file->Append(bytes);
      } catch (const Refusal& refusal) {
        copy->on_error = refusal.reason;
        throw std::runtime_error(refusal.message);
      }
    };
    const auto start = [=](Session& session) {
      session.StartReadFile(request->path(), append);
      return true;
    };
    open.session->QueueSave(start, /*for_client=*/true, [=, this](const Outcome* outcome) {
      if (outcome->failure) {
        copy->file.reset();
        return Refuse(*call, RefusalFor(ToMessage(outcome->status), outcome->failure->message,
                                        copy->on_error));
      }
      download->Fill(std::move(copy->file));
      call->Finish();
    });
  });
}

void Handlers::Handle(const Unary& call, const v1::ListFilesRequest* request,
                      v1::ListFilesResponse* response) {
  WithSession(call, request->session(), [=, this](const OpenSession& open) {
    const std::size_t wanted = request->page_size();
    const std::size_t size = wanted == 0 ? kMaxPageSize : std::min(wanted, kMaxPageSize);
    const auto page = std::make_shared<std::vector<FileEntry>>();
    const auto start = [=](Session& session) {
      // One more than fits shows whether there is another page.
      session.StartListFiles(request->page_token(), size + 1, *page);
      return true;
    };
    open.session->QueueSave(start, /*for_client=*/true, [=, this](const Outcome* outcome) {
      if (outcome->failure) {
        return Refuse(*call, RefusalFor(ToMessage(outcome->status), outcome->failure->message,
                                        Refusal::kDataLoss));
      }
      if (page->size() > size) {
        page->pop_back();
        response->set_next_page_token(page->back().path);
      }
      for (const FileEntry& entry : *page) {
        v1::FileInfo& file = *response->add_files();
        file.set_path(entry.path);
        file.set_bytes(entry.bytes);
      }
      call->Finish();
    });
  });
}

}  // namespace tarry::server
