// A session's own files, by path. Like their contents, the tree is data in the session's heap. It
// hangs from the car of Root::kLibraryStates, which is #f until the first file is made.
//
// A folder is only a part of paths: it exists for as long as some file lies in it. No path is both
// a file and a folder.

#ifndef INTERPRETER_RUNTIME_FILE_TREE_H_
#define INTERPRETER_RUNTIME_FILE_TREE_H_

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "interpreter/runtime/context.h"
#include "interpreter/runtime/session_file.h"

namespace tarry::runtime {

// Why no file of a session can have this path, or an empty text if one can.
std::string_view PathFault(std::string_view path);
// The one spelling of a path, which FileTree takes: "./a//b" and "a/c/../b" are "a/b", and "." is
// empty. Nothing if it is absolute, or climbs out of the tree.
std::optional<std::string> NormalizePath(std::string_view path);

// A view, which lasts until the next safepoint. Each change is whole, or throws and is not made.
class FileTree {
 public:
  struct Entry {
    std::string_view path;
    SessionFile file;
  };

  explicit FileTree(Context& context) : context_(context) {}

  std::optional<SessionFile> Find(std::string_view path) const;
  // The file with the least path that is not less than `path`.
  std::optional<Entry> LowerBound(std::string_view path) const;
  bool HasFolder(std::string_view path) const;
  // EISDIR or ENOTDIR if a folder or a file is in the way of a file at `path`, and otherwise zero.
  int Conflict(std::string_view path) const;

  // Adds or replaces a file. There is no conflict.
  void Put(std::string_view path, SessionFile file);
  void Remove(std::string_view path);

  // Remembers what these files hold now, as the source of a library that has just been loaded.
  void NoteLibrary(std::string_view name, std::span<const std::string> paths);
  std::vector<std::string> FilesOfLibrary(std::string_view name) const;
  // Whether all of those are still there, and one of them holds something else.
  bool HasLibraryChanged(std::string_view name) const;

  // For images. Restore returns false if `saved` is malformed.
  Value Save() const;
  bool Restore(Value saved);

 private:
  // The two maps: from a path to its file, and from a library's name to its note.
  Value files() const;
  Value libraries() const;
  void Replace(Value files, Value libraries);
  // Of the contents of the files. Nothing if one is missing.
  std::optional<std::string> Digest(std::span<const std::string> paths) const;

  Context& context_;
};

}  // namespace tarry::runtime

#endif  // INTERPRETER_RUNTIME_FILE_TREE_H_
