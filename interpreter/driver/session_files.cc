// Lets the host put, delete, read and list a session's own files.

#include <cerrno>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "interpreter/driver/session_parts.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/file_tree.h"

namespace tarry {
namespace {

using runtime::FileTree;
using runtime::SessionFile;

// These throw std::invalid_argument with a message for the user.
std::string PlaceOf(const std::string& path) {
  Session::CheckFilePath(path);
  return runtime::NormalizePath(path).value_or("");
}

SessionFile Existing(const FileTree& tree, const std::string& path) {
  const std::optional<SessionFile> file = tree.Find(PlaceOf(path));
  if (!file) throw std::invalid_argument("the session has no file " + path);
  return *file;
}

// The file joins the tree last, so until then a failure leaves only garbage.
void Apply(runtime::Context& context, const FileChange& change) {
  FileTree tree(context);
  const std::string place = PlaceOf(change.path);
  if (!change.pieces) {
    Existing(tree, change.path);
    return tree.Remove(place);
  }
  if (const int conflict = tree.Conflict(place)) {
    throw std::invalid_argument("cannot put " + change.path +
                                (conflict == EISDIR ? ": the session has a folder by that name"
                                                    : ": a part of that path is a file"));
  }
  const SessionFile file = SessionFile::MakeEmpty(context);
  file.Reserve(context, std::transform_reduce(
                            change.pieces->begin(), change.pieces->end(), std::size_t{0},
                            std::plus(), [](const std::string& piece) { return piece.size(); }));
  for (const std::string& piece : *change.pieces) {
    context.Poll();
    file.Write(context, file.size(), piece);
  }
  tree.Put(place, file);
}

// As for a primitive, a collection and then the loss of history may make room.
void ApplyMakingRoom(runtime::Context& context, const FileChange& change) {
  for (bool has_collected = false;; has_collected = true) {
    memory::MemoryExhausted cause;
    try {
      return Apply(context, change);
    } catch (const memory::MemoryExhausted& caught) {
      cause = caught;
    }
    const bool has_hope = !has_collected || context.memory().undo_log().ShedHistory();
    context.memory().Collect();
    if (!has_hope) throw memory::MemoryExhausted(cause);
  }
}

}  // namespace

Outcome Session::Parts::ChangeFile(const FileChange& change) {
  try {
    ApplyMakingRoom(machine_, change);
    return {};
  } catch (const runtime::Abort& reason) {
    return driver::FailedOutcome(reason);
  } catch (const runtime::Error& error) {
    return driver::FailedOutcome({Status::kError, error.message});
  } catch (const std::invalid_argument& fault) {
    return driver::FailedOutcome({Status::kError, fault.what()});
  }
}

void Session::Parts::StartLookingAtFiles(std::function<void()> look) {
  StartTransfer([this, look = std::move(look)] {
    look();
    return image::Summary{.requests = number_};
  });
}

void Session::StartReadFile(std::string path, std::function<void(std::string_view)> write) {
  parts_->StartLookingAtFiles([this, path = std::move(path), write = std::move(write)] {
    const SessionFile file = Existing(FileTree(parts_->machine()), path);
    for (std::size_t offset = 0; offset < file.size(); offset += file.BytesAt(offset).size()) {
      parts_->machine().Poll();
      write(file.BytesAt(offset));
    }
  });
}

void Session::StartListFiles(std::string after, std::size_t count, std::vector<FileEntry>& files) {
  parts_->StartLookingAtFiles([this, after = std::move(after), count, &files] {
    const FileTree tree(parts_->machine());
    std::string_view last = after;
    for (std::size_t listed = 0; listed < count; ++listed) {
      parts_->machine().Poll();
      const auto next = tree.LowerBound(std::string(last) + '\0');
      if (!next) break;
      last = next->path;
      files.push_back({std::string(last), next->file.size()});
    }
  });
}

void Session::CheckFilePath(std::string_view path) {
  const std::string_view fault = runtime::PathFault(path);
  if (!fault.empty()) throw std::invalid_argument(std::string(fault));
}

}  // namespace tarry
