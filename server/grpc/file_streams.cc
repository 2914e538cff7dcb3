// A call is in the hands of either gRPC or the handler, never both, so it needs no lock.

#include "server/grpc/file_streams.h"

#include <memory>
#include <string_view>
#include <utility>

#include "proto/tarry.pb.h"
#include "server/api/handlers.h"
#include "server/api/transfers.h"
#include "server/grpc/rpc.h"

namespace tarry::server {
namespace {

class FileReceiver final : public HandledRpc<UnaryCall> {
 public:
  static constexpr Type kType = Type::CLIENT_STREAMING;

  void Start(Handlers& handlers) {
    handlers_ = &handlers;
    ReadNext();
  }

 private:
  // gRPC reports a message that it cannot parse as it does the end of the stream. Only parsing
  // clears this id, which tells the two apart.
  static constexpr const char* kUnread = "#unread";

  void ReadNext() {
    message_.set_request_id(kUnread);
    reader_.Read(&message_, ThenCall(&FileReceiver::OnRead));
  }

  void OnRead(bool ok) {
    // A call that broke also looks like the end of the stream, but then nothing can be sent on it.
    if (!ok) return reader_.SendInitialMetadata(ThenCall(&FileReceiver::OnEnd));
    std::unique_ptr<Upload> upload = std::move(upload_);
    if (upload == nullptr) {
      upload =
          handlers_->Open(std::static_pointer_cast<FileReceiver>(shared_from_this()), message_);
    } else if (!upload->Add(message_.data())) {
      upload = nullptr;
    }
    upload_ = std::move(upload);
    if (upload_ != nullptr) ReadNext();
  }

  void OnEnd(bool intact) {
    const std::unique_ptr<Upload> upload = std::move(upload_);
    if (!intact) {
      EndWith(grpc::Status::CANCELLED);
    } else if (message_.request_id() != kUnread) {
      Refuse({Refusal::kInvalid, "a message of the file cannot be parsed"});
    } else if (upload == nullptr) {
      Refuse({Refusal::kInvalid, "PutFile needs a message that names the session and the path"});
    } else {
      upload->Commit(&response_);
    }
  }

  Responder& responder() override { return reader_; }
  void Finish() override { EndWith(grpc::Status::OK); }
  void EndWith(const grpc::Status& status) override {
    reader_.Finish(response_, status, KeepAlive());
  }

  Handlers* handlers_ = nullptr;
  v1::PutFileRequest message_;
  v1::PutFileResponse response_;
  // Only while an operation is in flight, since it refers to this call.
  std::unique_ptr<Upload> upload_;
  grpc::ServerAsyncReader<Message, Message> reader_{&context()};
};

class FileSender final : public HandledRpc<UnaryCall> {
 public:
  static constexpr Type kType = Type::SERVER_STREAMING;

  Download* download() { return &download_; }

 private:
  Responder& responder() override { return writer_; }
  // The handler has filled the download.
  void Finish() override { WriteNext(true); }
  void EndWith(const grpc::Status& status) override { writer_.Finish(status, KeepAlive()); }

  void WriteNext(bool ok) {
    const std::string_view piece = ok ? download_.Next() : std::string_view();
    if (piece.empty()) {
      download_ = {};
      return EndWith(ok ? grpc::Status::OK : grpc::Status::CANCELLED);
    }
    message_.mutable_data()->assign(piece);
    writer_.Write(message_, ThenCall(&FileSender::WriteNext));
  }

  Download download_;
  v1::GetFileResponse message_;
  grpc::ServerAsyncWriter<Message> writer_{&context()};
};

}  // namespace

void AddFileStreams(RpcService& service, Handlers& handlers) {
  service.Add<FileReceiver, v1::PutFileRequest>(
      "PutFile", [&handlers](const auto& receiver, const auto*) { receiver->Start(handlers); });
  service.Add<FileSender, v1::GetFileRequest>(
      "GetFile", [&handlers](const auto& sender, const auto* request) {
        handlers.Handle(sender, request, sender->download());
      });
}

}  // namespace tarry::server
