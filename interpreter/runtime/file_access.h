// The one place where a path is checked against a session's Permissions, and where it is decided
// which file it names. With `system`, every path is the host's. Otherwise, the first that fits:
//
//  1. A relative path names the session's own file (file_tree.h), if there is one.
//  2. A path names the host's file if that lies in a directory that is permitted for the purpose,
//     once links and .. are resolved.
//  3. Any other relative path names a file that the session does not have yet, and may make.
//
// A refusal or a failure is an Error of the kind kFile, and a refusal does not tell what exists.

#ifndef INTERPRETER_RUNTIME_FILE_ACCESS_H_
#define INTERPRETER_RUNTIME_FILE_ACCESS_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "interpreter/runtime/context.h"
#include "interpreter/runtime/session_file.h"
#include "interpreter/runtime/source.h"

namespace tarry::runtime {

// Owns a file descriptor.
class File {
 public:
  File() = default;
  explicit File(int descriptor) : descriptor_(descriptor) {}
  File(File&& other) noexcept { *this = std::move(other); }
  File& operator=(File&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    std::swap(is_repeat_, other.is_repeat_);
    return *this;
  }
  ~File();

  bool is_open() const { return descriptor_ >= 0; }
  int descriptor() const { return descriptor_; }
  // A replay opened it (recording.h), and nothing may be written to it yet. Its position follows
  // the recorded reads and writes.
  bool is_repeat() const { return is_repeat_ != nullptr && *is_repeat_; }
  void set_is_repeat(std::shared_ptr<const bool> is_repeat) { is_repeat_ = std::move(is_repeat); }

 private:
  int descriptor_ = -1;
  std::shared_ptr<const bool> is_repeat_;
};

enum class FileMode : std::uint8_t { kRead, kWrite, kReadAndWrite };

// What opening a file for writing does. By default it creates or empties the file.
struct WriteOptions {
  bool may_create = true;
  bool may_exist = true;
  bool truncates = true;
};

// The host's file, or one of the session's own.
using OpenedFile = std::variant<File, FileCursor>;

OpenedFile OpenFile(Context& context, const std::string& path, FileMode mode,
                    WriteOptions options = {});
// Whether there is a file or a directory.
bool FileExists(Context& context, const std::string& path);
bool IsDirectory(Context& context, const std::string& path);
std::uint64_t FileSize(Context& context, const std::string& path);
void DeleteFile(Context& context, const std::string& path);
// The names in a directory, sorted: the session's own, and the host's if they may be read.
std::vector<std::string> ListDirectory(Context& context, const std::string& path);
// The path in the session's FileTree, if `path` names a file there.
std::optional<std::string> OwnFilePath(Context& context, const std::string& path);

// Reads and decodes a file of code. For this, the library path counts as readable too.
std::shared_ptr<const Source> ReadSourceFile(Context& context, const std::string& path);
// Whether ReadSourceFile is allowed to read `path`, and would find a file there.
bool SourceFileExists(Context& context, const std::string& path);

}  // namespace tarry::runtime

#endif  // INTERPRETER_RUNTIME_FILE_ACCESS_H_
