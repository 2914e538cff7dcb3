// A file on its way to a session or from one. It is held whole, so that a broken upload changes
// nothing, and a slow download does not keep the session waiting. Meanwhile it counts against its
// account's buffers, and as one of its streams. Nothing here is thread-safe.

#ifndef SERVER_API_TRANSFERS_H_
#define SERVER_API_TRANSFERS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "proto/tarry.pb.h"
#include "server/sessions/quota.h"
#include "server/sessions/refusal.h"

namespace tarry::server {

struct Account;

struct FileInTransit {
  // These two throw Refusal if the account has no room.
  explicit FileInTransit(Account& account);
  void Append(std::string_view bytes);

  Reservation stream;
  Reservation buffer;
  // All but the last have one size, however the bytes arrived. Each fits in a message.
  std::vector<std::string> pieces;
  std::uint64_t size = 0;
};

// Handlers::Open makes one. If it is destroyed before Commit, its owner ends the call.
class Upload {
 public:
  using Submit = std::function<void(const std::shared_ptr<FileInTransit>&, v1::PutFileResponse*)>;
  using Refuse = std::function<void(const Refusal&)>;

  Upload(Account& account, Submit submit, Refuse refuse)
      : file_(std::make_shared<FileInTransit>(account)),
        submit_(std::move(submit)),
        refuse_(std::move(refuse)) {}

  // False if it has refused the call. Nothing more may then be asked of it.
  bool Add(std::string_view bytes);
  // Queues the file in its session, and sees to it that the call ends. This need not outlive that.
  void Commit(v1::PutFileResponse* response);

 private:
  std::shared_ptr<FileInTransit> file_;
  Submit submit_;
  Refuse refuse_;
};

// The handler of GetFile fills it before it finishes the call.
class Download {
 public:
  void Fill(std::shared_ptr<FileInTransit> file) { file_ = std::move(file); }

  std::uint64_t size() const { return file_->size; }
  // The next piece, which lasts until the next call. Empty at the end.
  std::string_view Next();

 private:
  std::shared_ptr<FileInTransit> file_;
  std::size_t next_ = 0;
};

}  // namespace tarry::server

#endif  // SERVER_API_TRANSFERS_H_
