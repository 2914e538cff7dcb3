#include "server/grpc/file_streams.h"

#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "server/api/handlers.h"
#include "server/api/transfers.h"
#include "server/grpc/call_context.h"

namespace tarry::server {
namespace {

// The call is in the hands of either gRPC or the handler, never both, so it needs no lock.
template <typename Reactor>
class FileStream : public Reactor, public UnaryCall {
 public:
  explicit FileStream(grpc::CallbackServerContext& context) : context_(context) {}

  std::string_view Header(const char* name) const override { return FindHeader(context_, name); }
  std::string Peer() const override { return context_.peer(); }
  void Refuse(const Refusal& refusal) override {
    AddRetryTrailer(context_, refusal);
    EndWith(ToStatus(refusal));
  }

 protected:
  void EndWith(grpc::Status status) { Reactor::Finish(std::move(status)); }
  bool IsCancelled() const { return context_.IsCancelled(); }
  std::shared_ptr<UnaryCall>& self() { return self_; }

 private:
  void OnDone() override { self_.reset(); }

  grpc::CallbackServerContext& context_;
  std::shared_ptr<UnaryCall> self_;
};

class FileReceiver final : public FileStream<grpc::ServerReadReactor<v1::PutFileRequest>> {
 public:
  FileReceiver(Handlers& handlers, grpc::CallbackServerContext& context,
               v1::PutFileResponse* response)
      : FileStream(context), handlers_(handlers), response_(response) {}

  void Start(std::shared_ptr<FileReceiver> owner) {
    self() = std::move(owner);
    ReadNext();
  }

 private:
  // gRPC reports a message that it cannot parse as it does the end of the stream. Only parsing
  // clears this id, which tells the two apart.
  static constexpr const char* kUnread = "#unread";

  void ReadNext() {
    message_.set_request_id(kUnread);
    StartRead(&message_);
  }

  void OnReadDone(bool ok) override {
    // Ending the call may release every other reference.
    const std::shared_ptr<UnaryCall> call = self();
    std::unique_ptr<Upload> upload = std::move(upload_);
    if (ok) {
      if (upload == nullptr) {
        upload = handlers_.Open(call, message_);
      } else if (!upload->Add(message_.data())) {
        upload = nullptr;
      }
      upload_ = std::move(upload);
      if (upload_ != nullptr) ReadNext();
    } else if (IsCancelled()) {
      EndWith(grpc::Status::CANCELLED);
    } else if (message_.request_id() != kUnread) {
      Refuse({Refusal::kInvalid, "a message of the file cannot be parsed"});
    } else if (upload == nullptr) {
      Refuse({Refusal::kInvalid, "PutFile needs a message that names the session and the path"});
    } else {
      upload->Commit(response_);
    }
  }

  void Finish() override { EndWith(grpc::Status::OK); }

  Handlers& handlers_;
  v1::PutFileResponse* const response_;
  v1::PutFileRequest message_;
  std::unique_ptr<Upload> upload_;  // Only while a read is in flight, since it refers to this call.
};

class FileSender final : public FileStream<grpc::ServerWriteReactor<v1::GetFileResponse>> {
 public:
  using FileStream::FileStream;

  void Start(const std::shared_ptr<FileSender>& owner, Handlers& handlers,
             const v1::GetFileRequest* request) {
    self() = owner;
    handlers.Handle(owner, request, &download_);
  }

 private:
  // The handler has filled the download.
  void Finish() override { OnWriteDone(true); }

  void OnWriteDone(bool ok) override {
    const std::string_view piece = ok ? download_.Next() : std::string_view();
    if (piece.empty()) {
      download_ = {};
      return EndWith(ok ? grpc::Status::OK : grpc::Status::CANCELLED);
    }
    message_.mutable_data()->assign(piece);
    StartWrite(&message_);
  }

  Download download_;
  v1::GetFileResponse message_;
};

}  // namespace

grpc::ServerReadReactor<v1::PutFileRequest>* ReceiveFile(Handlers& handlers,
                                                         grpc::CallbackServerContext& context,
                                                         v1::PutFileResponse* response) {
  const auto receiver = std::make_shared<FileReceiver>(handlers, context, response);
  receiver->Start(receiver);
  return receiver.get();
}

grpc::ServerWriteReactor<v1::GetFileResponse>* SendFile(Handlers& handlers,
                                                        grpc::CallbackServerContext& context,
                                                        const v1::GetFileRequest* request) {
  const auto sender = std::make_shared<FileSender>(context);
  sender->Start(sender, handlers, request);
  return sender.get();
}

}  // namespace tarry::server
