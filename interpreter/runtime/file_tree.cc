#include "interpreter/runtime/file_tree.h"

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdlib>

#include "interpreter/memory/hash.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/make.h"
#include "util/utf8.h"

namespace tarry::runtime {
namespace {

constexpr std::size_t kLongestPath = 1024;

// Removes the text up to the first `separator`, and that too.
std::string_view TakePart(std::string_view& text, char separator) {
  const std::string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(part.size() + 1, text.size()));
  return part;
}

std::string_view TextOf(Value bytevector) {
  const auto bytes = As<Bytevector>(bytevector).bytes();
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

Value MakeText(Context& context, std::string_view text) {
  const Value bytevector = Make<Bytevector>(context, text.size());
  std::ranges::copy(text, As<Bytevector>(bytevector).bytes().data());
  return bytevector;
}

// A map is a persistent AVL tree: #f, or a vector of these. A change copies one path from the root,
// so nothing has happened until the new root is stored. Keys are bytevectors.
enum Field : std::uint8_t { kKey, kValue, kLeft, kRight, kHeight, kFields };

Value Get(Value node, Field field) { return As<Vector>(node).elements()[field]; }
std::string_view KeyOf(Value node) { return TextOf(Get(node, kKey)); }
std::int64_t HeightOf(Value node) { return node == kFalse ? 0 : Get(node, kHeight).fixnum(); }
Field Opposite(Field side) { return side == kLeft ? kRight : kLeft; }

// A node with the key and the value of `entry`, which has `near` on `side` and `far` on the other.
Value Join(Context& context, Value entry, Field side, Value near, Value far) {
  Value fields[kFields] = {Get(entry, kKey), Get(entry, kValue), far, far,
                           Value::Fixnum(1 + std::max(HeightOf(near), HeightOf(far)))};
  fields[side] = near;
  return MakeVector(context, fields);
}

// The same, where the two heights may differ by two.
Value Balance(Context& context, Value entry, Field side, Value near, Value far) {
  const Field other = Opposite(side);
  if (HeightOf(far) > HeightOf(near) + 1) return Balance(context, entry, other, far, near);
  if (HeightOf(near) <= HeightOf(far) + 1) return Join(context, entry, side, near, far);
  const Value outer = Get(near, side);
  const Value inner = Get(near, other);
  if (HeightOf(outer) >= HeightOf(inner)) {
    return Join(context, near, side, outer, Join(context, entry, side, inner, far));
  }
  return Join(context, inner, side, Join(context, near, side, outer, Get(inner, side)),
              Join(context, entry, side, Get(inner, other), far));
}

Value LowerBoundNode(Value node, std::string_view key) {
  Value least = kFalse;
  while (node != kFalse) {
    const bool is_less = KeyOf(node) < key;
    if (!is_less) least = node;
    node = Get(node, is_less ? kRight : kLeft);
  }
  return least;
}

// #f if there is none.
Value Lookup(Value map, std::string_view key) {
  const Value node = LowerBoundNode(map, key);
  return node != kFalse && KeyOf(node) == key ? Get(node, kValue) : kFalse;
}

// A map like `node` in which `key` has `value`, or is absent if that is #f.
Value With(Context& context, Value node, std::string_view key, Value value) {
  if (node != kFalse && key != KeyOf(node)) {
    const Field side = key < KeyOf(node) ? kLeft : kRight;
    return Balance(context, node, side, With(context, Get(node, side), key, value),
                   Get(node, Opposite(side)));
  }
  const Value left = node == kFalse ? kFalse : Get(node, kLeft);
  const Value right = node == kFalse ? kFalse : Get(node, kRight);
  if (value != kFalse) {
    const Value fields[kFields] = {MakeText(context, key), value, left, right,
                                   Value::Fixnum(std::max<std::int64_t>(HeightOf(node), 1))};
    return MakeVector(context, fields);
  }
  if (right == kFalse) return left;
  const Value next = LowerBoundNode(right, "");
  return Balance(context, next, kLeft, left, With(context, right, KeyOf(next), kFalse));
}

// Walks the map in order. Each key must come after `last`, so no node is passed twice.
bool IsMap(Context& context, Value node, int depth_left, std::string_view& last,
           bool (*is_entry)(Value node)) {
  if (node == kFalse) return true;
  context.Poll();
  if (depth_left == 0 || !Is<Vector>(node) || HeaderOf(node).length() != kFields ||
      !Is<Bytevector>(Get(node, kKey)) || !is_entry(node) ||
      !IsMap(context, Get(node, kLeft), depth_left - 1, last, is_entry) || KeyOf(node) <= last) {
    return false;
  }
  last = KeyOf(node);
  if (!IsMap(context, Get(node, kRight), depth_left - 1, last, is_entry)) return false;
  const std::int64_t left = HeightOf(Get(node, kLeft));
  const std::int64_t right = HeightOf(Get(node, kRight));
  return std::abs(left - right) <= 1 &&
         Get(node, kHeight) == Value::Fixnum(1 + std::max(left, right));
}

bool IsMap(Context& context, Value map, bool (*is_entry)(Value node)) {
  constexpr int kDeepest = 64;
  std::string_view last;
  return IsMap(context, map, kDeepest, last, is_entry);
}

bool IsFileEntry(Value node) {
  return PathFault(KeyOf(node)).empty() && Is<Vector>(Get(node, kValue));
}

// A library's note is the digest of its files, and then their paths, each ended by a null.
bool IsLibraryEntry(Value node) { return Is<Bytevector>(Get(node, kValue)); }

}  // namespace

std::string_view PathFault(std::string_view path) {
  if (path.size() > kLongestPath) return "a path is at most 1024 bytes long";
  if (path.find('\0') != std::string_view::npos) return "a path cannot hold a null character";
  if (path.starts_with('/')) return "the path of a session's file is relative, with no / in front";
  std::string_view name;
  for (std::string_view rest = path; !rest.empty();) {
    name = TakePart(rest, '/');
    if (name == "..") return "the path of a session's file cannot hold ..";
  }
  if (name.empty() || name == "." || path.ends_with('/')) return "a path ends with a file's name";
  std::string valid;
  for (std::string_view rest = path; !rest.empty();) {
    util::AppendUtf8(valid, util::TakeCharacter(rest));
  }
  return valid == path ? "" : "a path is text in UTF-8";
}

std::optional<std::string> NormalizePath(std::string_view path) {
  if (path.starts_with('/')) return std::nullopt;
  std::string normal;
  while (!path.empty()) {
    const std::string_view name = TakePart(path, '/');
    if (name == "..") {
      if (normal.empty()) return std::nullopt;
      const std::size_t slash = normal.rfind('/');
      normal.resize(slash == std::string::npos ? 0 : slash);
    } else if (!name.empty() && name != ".") {
      normal.append(normal.empty() ? "" : "/").append(name);
    }
  }
  return normal;
}

Value FileTree::Save() const {
  const Value holder = context_.root(Root::kLibraryStates);
  return holder.IsPair() ? Car(holder) : kFalse;
}

bool FileTree::Restore(Value saved) {
  if (saved == kFalse) return true;
  if (!saved.IsPair() || !IsMap(context_, Car(saved), IsFileEntry) ||
      !IsMap(context_, Cdr(saved), IsLibraryEntry)) {
    return false;
  }
  Replace(Car(saved), Cdr(saved));
  return true;
}

Value FileTree::files() const { return Save() == kFalse ? kFalse : Car(Save()); }

Value FileTree::libraries() const { return Save() == kFalse ? kFalse : Cdr(Save()); }

void FileTree::Replace(Value files, Value libraries) {
  const Value holder = context_.root(Root::kLibraryStates);
  if (!holder.IsPair()) throw Error("there is no session here to keep a file");
  context_.memory().Store(As<Pair>(holder).car, Cons(context_, files, libraries));
}

std::optional<SessionFile> FileTree::Find(std::string_view path) const {
  const Value file = Lookup(files(), path);
  return file == kFalse ? std::nullopt : std::optional(SessionFile(file));
}

std::optional<FileTree::Entry> FileTree::LowerBound(std::string_view path) const {
  const Value node = LowerBoundNode(files(), path);
  if (node == kFalse) return std::nullopt;
  return Entry{KeyOf(node), SessionFile(Get(node, kValue))};
}

bool FileTree::HasFolder(std::string_view path) const {
  if (path.empty()) return true;
  const std::string prefix = std::string(path) + '/';
  const std::optional<Entry> first = LowerBound(prefix);
  return first && first->path.starts_with(prefix);
}

int FileTree::Conflict(std::string_view path) const {
  for (std::size_t end = 0; end < path.size(); ++end) {
    if (path[end] == '/' && Find(path.substr(0, end))) return ENOTDIR;
  }
  return HasFolder(path) ? EISDIR : 0;
}

void FileTree::Put(std::string_view path, SessionFile file) {
  Replace(With(context_, files(), path, file.object()), libraries());
}

void FileTree::Remove(std::string_view path) {
  Replace(With(context_, files(), path, kFalse), libraries());
}

std::optional<std::string> FileTree::Digest(std::span<const std::string> paths) const {
  std::uint64_t hash = 0;
  for (const std::string& path : paths) {
    const std::optional<SessionFile> file = Find(path);
    if (!file) return std::nullopt;
    hash = memory::HashWord(file->size(), hash);
    for (std::size_t offset = 0; offset < file->size(); offset += file->BytesAt(offset).size()) {
      context_.Poll();
      hash = memory::HashText(file->BytesAt(offset), hash);
    }
  }
  return std::to_string(hash);
}

void FileTree::NoteLibrary(std::string_view name, std::span<const std::string> paths) {
  const std::optional<std::string> digest = Digest(paths);
  Value note = kFalse;
  if (digest && !paths.empty()) {
    std::string text = *digest + '\0';
    for (const std::string& path : paths) text += path + '\0';
    note = MakeText(context_, text);
  }
  if (note != Lookup(libraries(), name)) Replace(files(), With(context_, libraries(), name, note));
}

std::vector<std::string> FileTree::FilesOfLibrary(std::string_view name) const {
  const Value note = Lookup(libraries(), name);
  if (note == kFalse) return {};
  std::string_view text = TextOf(note);
  TakePart(text, '\0');
  std::vector<std::string> paths;
  while (!text.empty()) paths.emplace_back(TakePart(text, '\0'));
  return paths;
}

bool FileTree::HasLibraryChanged(std::string_view name) const {
  const Value note = Lookup(libraries(), name);
  if (note == kFalse) return false;
  const std::optional<std::string> digest = Digest(FilesOfLibrary(name));
  return digest && !TextOf(note).starts_with(*digest + '\0');
}

}  // namespace tarry::runtime
