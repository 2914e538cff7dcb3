#include "interpreter/runtime/file_access.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <optional>
#include <system_error>
#include <vector>

#include "interpreter/runtime/error.h"
#include "interpreter/runtime/file_tree.h"
#include "interpreter/runtime/limit_text.h"
#include "interpreter/runtime/make.h"
#include "interpreter/runtime/recording.h"
#include "interpreter/runtime/scratch.h"
#include "interpreter/runtime/source_text.h"

namespace tarry::runtime {
namespace {

constexpr std::size_t kLargestSourceBytes = UINT32_MAX / 3;  // Offsets must fit after decoding.

enum class Purpose : std::uint8_t { kData, kCode };

[[noreturn]] void Fail(Context& context, std::string message, const std::string& path) {
  throw Error(std::move(message), {MakeString(context, std::string_view(path))}, ErrorKind::kFile);
}

[[noreturn]] void FailWith(Context& context, int code, const char* verb, const std::string& path) {
  Fail(context,
       std::string("cannot ") + verb + " the file (" + std::generic_category().message(code) + "):",
       path);
}

std::optional<std::string> RealPath(const std::string& path) {
  const std::unique_ptr<char, decltype(&std::free)> real(realpath(path.c_str(), nullptr),
                                                         std::free);
  if (real == nullptr) return std::nullopt;
  return real.get();
}

bool IsWithinAny(const std::string& real_path, const std::vector<std::string>& directories) {
  return std::ranges::any_of(directories, [&](const std::string& directory) {
    const std::optional<std::string> root = RealPath(directory);
    return root && (real_path + '/').starts_with(root->ends_with('/') ? *root : *root + '/');
  });
}

// The path may have changed since it was judged, so what was really opened is judged too.
std::optional<std::string> RealPathOf(int descriptor) {
  return RealPath("/proc/self/fd/" + std::to_string(descriptor));
}

bool IsReadable(Context& context, const std::string& real_path, Purpose purpose) {
  const Permissions& permissions = context.permissions();
  return IsWithinAny(real_path, permissions.readable_directories) ||
         IsWithinAny(real_path, permissions.writable_directories) ||
         (purpose == Purpose::kCode && IsWithinAny(real_path, permissions.library_path));
}

// A missing file is judged by the nearest directory above it that exists.
bool MayRead(Context& context, std::string path, Purpose purpose) {
  const Permissions& permissions = context.permissions();
  if (permissions.system) return true;
  const bool has_none = permissions.readable_directories.empty() &&
                        permissions.writable_directories.empty() &&
                        permissions.library_path.empty();
  if (has_none || path.size() >= PATH_MAX) return false;
  if (!path.starts_with('/')) path.insert(0, "./");
  while (!path.empty()) {
    if (const auto real = RealPath(path)) return IsReadable(context, *real, purpose);
    // A dangling link, or a step back up from a missing place, would tell what exists elsewhere.
    struct stat status;
    if (lstat(path.c_str(), &status) == 0 || path.ends_with("/..")) return false;
    const std::size_t slash = path.rfind('/');
    path.resize(slash == std::string::npos ? 0 : slash);
  }
  return false;
}

void CheckName(Context& context, const std::string& path) {
  if (path.find('\0') != std::string::npos) {
    Fail(context, "a file name cannot hold a null character:", path);
  }
}

[[noreturn]] void RefuseReading(Context& context, const std::string& path) {
  Fail(context,
       "this session may not read the file" +
           SettingHint("", context.setting_names().readable_directories, " permits a directory") +
           ":",
       path);
}

[[noreturn]] void RefuseWriting(Context& context, const std::string& path) {
  Fail(context,
       "this session may not change files of the host" +
           SettingHint("", context.setting_names().writable_directories, " permits a directory") +
           ", and a relative path with no .. names one of its own:",
       path);
}

// Where the path leads in the session's tree, whether or not anything is there.
std::optional<std::string> PlaceInTree(Context& context, const std::string& path) {
  if (context.permissions().system || path.empty() || path.size() >= PATH_MAX) return std::nullopt;
  return NormalizePath(path);
}

std::optional<SessionFile> FindOwnFile(Context& context, const std::string& path) {
  const std::optional<std::string> place = OwnFilePath(context, path);
  return place ? FileTree(context).Find(*place) : std::nullopt;
}

bool IsOwnDirectory(Context& context, const std::string& path) {
  const std::optional<std::string> place = PlaceInTree(context, path);
  return place && FileTree(context).HasFolder(*place);
}

// Whether to look on the host for what the session lacks. Fails if the path can be neither's.
bool LooksOnHost(Context& context, const std::string& path, Purpose purpose) {
  if (MayRead(context, path, purpose)) return true;
  if (path.size() >= PATH_MAX) FailWith(context, ENAMETOOLONG, "open", path);
  if (!path.empty() && !PlaceInTree(context, path)) RefuseReading(context, path);
  return false;
}

// The user may well have meant a file of the host, so this says how to reach one.
[[noreturn]] void FailAbsent(Context& context, const char* verb, const std::string& path) {
  if (IsOwnDirectory(context, path)) FailWith(context, EISDIR, verb, path);
  const std::string_view setting = context.setting_names().readable_directories;
  Fail(context,
       std::string("cannot ") + verb + " the file (No such file among the session's own" +
           (setting.empty() ? ""
                            : "; " + std::string(setting) + " permits a directory of the host") +
           "):",
       path);
}

File OpenHostsForReading(Context& context, const std::string& path, Purpose purpose) {
  if (!LooksOnHost(context, path, purpose)) FailAbsent(context, "open", path);
  const bool confined = !context.permissions().system;
  // Opening a pipe would otherwise hold a server's thread.
  File file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOCTTY | (confined ? O_NONBLOCK : 0)));
  struct stat status;
  if (!file.is_open() || fstat(file.descriptor(), &status) != 0) {
    FailWith(context, errno, "open", path);
  }
  if (S_ISDIR(status.st_mode)) FailWith(context, EISDIR, "open", path);
  if (confined) {
    const auto opened = RealPathOf(file.descriptor());
    if (!S_ISREG(status.st_mode) || !opened || !IsReadable(context, *opened, purpose)) {
      RefuseReading(context, path);
    }
  }
  return file;
}

// Nothing if the host has nothing there that the session may know of.
std::optional<struct stat> StatusOnHost(Context& context, const std::string& path) {
  if (!LooksOnHost(context, path, Purpose::kData)) return std::nullopt;
  return Observe(context, Observation::kFile, [&path] {
    struct stat status;
    return stat(path.c_str(), &status) == 0 ? std::optional(status) : std::nullopt;
  });
}

// Whether a confined session means the host's file by a path that it changes. It does if the path
// passes through a writable directory, so a link that leads out of one is an error, and does not
// quietly make a file in the session.
bool ChangesHost(Context& context, const std::string& path) {
  const std::vector<std::string>& writable = context.permissions().writable_directories;
  if (writable.empty() || path.size() >= PATH_MAX || OwnFilePath(context, path)) return false;
  const std::string whole = path.starts_with('/') ? path : "./" + path;
  for (std::size_t end = whole.find('/'); end != std::string::npos;
       end = whole.find('/', end + 1)) {
    const std::optional<std::string> real = RealPath(whole.substr(0, end + 1));
    if (!real) break;
    if (IsWithinAny(*real, writable)) return true;
  }
  return false;
}

// An entry of a writable directory. Whoever uses it must not follow a link there.
struct WritableEntry {
  File directory;
  std::string name;
};

// `target` is `path`, or what that leads to.
WritableEntry FindWritableEntry(Context& context, const std::string& target, const char* verb,
                                const std::string& path) {
  const std::size_t name = target.rfind('/') + 1;  // npos + 1 is 0.
  const std::string parent = name == 0 ? "." : target.substr(0, name);
  File directory(open(parent.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC));
  if (!directory.is_open()) {
    const int code = errno;
    if (MayRead(context, parent, Purpose::kData)) FailWith(context, code, verb, path);
    RefuseWriting(context, path);
  }
  const auto real = RealPathOf(directory.descriptor());
  if (!real || !IsWithinAny(*real, context.permissions().writable_directories)) {
    RefuseWriting(context, path);
  }
  return {std::move(directory), target.substr(name)};
}

const char* VerbFor(WriteOptions options) { return options.may_create ? "create" : "open"; }

File OpenHostsForWriting(Context& context, const std::string& path, FileMode mode,
                         WriteOptions options) {
  constexpr mode_t kAnyone = 0666;
  int flags = (mode == FileMode::kWrite ? O_WRONLY : O_RDWR) | O_CLOEXEC | O_NOCTTY;
  if (options.may_create) flags |= options.may_exist ? O_CREAT : O_CREAT | O_EXCL;
  if (options.truncates) flags |= O_TRUNC;
  if (context.permissions().system) {
    File file(open(path.c_str(), flags, kAnyone));
    if (!file.is_open()) FailWith(context, errno, VerbFor(options), path);
    return file;
  }
  const auto [directory, name] =
      FindWritableEntry(context, RealPath(path).value_or(path), VerbFor(options), path);
  File file(openat(directory.descriptor(), name.c_str(), flags | O_NOFOLLOW | O_NONBLOCK, kAnyone));
  if (!file.is_open() && errno != ELOOP) FailWith(context, errno, VerbFor(options), path);
  struct stat status;
  if (!file.is_open() || fstat(file.descriptor(), &status) != 0 || !S_ISREG(status.st_mode)) {
    RefuseWriting(context, path);
  }
  return file;
}

// A replay opens the file too, but does not change it, so that it could go on from where it ends.
File OpenHosts(Context& context, const std::string& path, FileMode mode, WriteOptions options) {
  File file;
  const auto open_it = [&] {
    file = mode == FileMode::kRead ? OpenHostsForReading(context, path, Purpose::kData)
                                   : OpenHostsForWriting(context, path, mode, options);
    return std::string();
  };
  ObserveFile(context, open_it);
  if (!IsReplaying(context)) return file;
  options = {.may_create = false, .truncates = false};
  try {
    // To open a pipe again would wait for its other end.
    if (struct stat status; stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode)) open_it();
  } catch (const Error&) {
    file = File();  // The recording has all that the replay needs of it.
  }
  file.set_is_repeat(context.recording()->is_repeat());
  return file;
}

std::string ReadHostsSource(Context& context, const std::string& path, Scratch& scratch) {
  constexpr std::size_t kPieceBytes = 65536;
  const File file = OpenHostsForReading(context, path, Purpose::kCode);
  std::string bytes;
  for (ssize_t count = -1; count != 0;) {
    context.Poll();
    const std::size_t size = bytes.size();
    if (size > kLargestSourceBytes) FailWith(context, EFBIG, "read", path);
    scratch.Cover(2 * size);
    bytes.resize(size + kPieceBytes);
    count = read(file.descriptor(), bytes.data() + size, kPieceBytes);
    if (count < 0 && errno != EINTR) FailWith(context, errno, "read", path);
    bytes.resize(size + static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
  return bytes;
}

void DeleteHosts(Context& context, const std::string& path) {
  if (context.permissions().system) {
    if (unlink(path.c_str()) != 0) FailWith(context, errno, "delete", path);
    return;
  }
  const auto [directory, name] = FindWritableEntry(context, path, "delete", path);
  if (unlinkat(directory.descriptor(), name.c_str(), 0) != 0) {
    FailWith(context, errno, "delete", path);
  }
}

// The path in the session's tree of a file that is to be changed.
std::string PlaceToChange(Context& context, const std::string& path) {
  const std::optional<std::string> place = NormalizePath(path);
  if (!place) RefuseWriting(context, path);
  if (const std::string_view fault = PathFault(path); !fault.empty()) {
    Fail(context, std::string(fault) + ':', path);
  }
  return *place;
}

// A new file may hide one that the host lets the session read, but that one cannot be changed.
FileCursor OpenOwnForWriting(Context& context, const std::string& path, WriteOptions options) {
  const std::string place = PlaceToChange(context, path);
  FileTree tree(context);
  const std::optional<SessionFile> old = tree.Find(place);
  const bool is_on_host = !old && StatusOnHost(context, path);
  if ((old || is_on_host) && options.may_create && !options.may_exist) {
    FailWith(context, EEXIST, "create", path);
  }
  if (is_on_host && !options.truncates) RefuseWriting(context, path);
  if (!old) {
    if (const int code = tree.Conflict(place)) FailWith(context, code, VerbFor(options), path);
    if (!options.may_create && !is_on_host) FailAbsent(context, "open", path);
  }
  const SessionFile file = old ? *old : SessionFile::MakeEmpty(context);
  const FileCursor cursor = FileCursor::Make(context, file);
  if (!old) tree.Put(place, file);
  if (old && options.truncates) file.Truncate(context);
  return cursor;
}

// What a name costs while it is in a list.
std::size_t BytesOfName(std::string_view name) { return (2 * sizeof(std::string)) + name.size(); }

void ListOwnDirectory(Context& context, const std::string& place, Scratch& scratch,
                      std::vector<std::string>& names) {
  const FileTree tree(context);
  const std::string prefix = place.empty() ? "" : place + '/';
  for (auto entry = tree.LowerBound(prefix); entry && entry->path.starts_with(prefix);) {
    context.Poll();
    const std::size_t slash = entry->path.find('/', prefix.size());
    const std::string path(entry->path.substr(0, slash));
    scratch.Add(BytesOfName(names.emplace_back(path, prefix.size())));
    // The least path after this file, or after all that lies in this folder.
    entry = tree.LowerBound(path +
                            (slash == std::string_view::npos ? '\0' : static_cast<char>('/' + 1)));
  }
}

// The errno of a failure, or 0, and then each name. A slash follows each of them.
std::string ReadHostsDirectory(Context& context, const std::string& path, Scratch& scratch) {
  struct Closer {
    void operator()(DIR* directory) const { closedir(directory); }
  };
  const std::unique_ptr<DIR, Closer> directory(opendir(path.c_str()));
  if (directory == nullptr) return std::to_string(errno) + '/';
  if (!context.permissions().system) {
    const auto opened = RealPathOf(dirfd(directory.get()));
    if (!opened || !IsReadable(context, *opened, Purpose::kData)) RefuseReading(context, path);
  }
  std::string listing = "0/";
  while (const dirent* const entry = readdir(directory.get())) {
    const std::string_view name = entry->d_name;
    scratch.Add(BytesOfName(name) + name.size());
    if (name != "." && name != "..") (listing += name) += '/';
    context.Poll();
  }
  return listing;
}

// Zero, or the errno of a failure.
int ListHostsDirectory(Context& context, const std::string& path, Scratch& scratch,
                       std::vector<std::string>& names) {
  const std::string listing =
      ObserveFile(context, [&] { return ReadHostsDirectory(context, path, scratch); });
  for (std::size_t start = listing.find('/') + 1; start < listing.size();) {
    const std::size_t end = listing.find('/', start);
    names.push_back(listing.substr(start, end - start));
    start = end + 1;
  }
  return std::stoi(listing);
}

}  // namespace

File::~File() {
  if (is_open()) close(descriptor_);
}

std::optional<std::string> OwnFilePath(Context& context, const std::string& path) {
  std::optional<std::string> place = PlaceInTree(context, path);
  if (!place || path.ends_with('/') || !FileTree(context).Find(*place)) return std::nullopt;
  return place;
}

OpenedFile OpenFile(Context& context, const std::string& path, FileMode mode,
                    WriteOptions options) {
  CheckName(context, path);
  if (mode == FileMode::kRead) {
    if (const auto file = FindOwnFile(context, path)) return FileCursor::Make(context, *file);
    return OpenHosts(context, path, mode, options);
  }
  if (context.permissions().system || ChangesHost(context, path)) {
    return OpenHosts(context, path, mode, options);
  }
  return OpenOwnForWriting(context, path, options);
}

bool FileExists(Context& context, const std::string& path) {
  CheckName(context, path);
  return FindOwnFile(context, path) || IsOwnDirectory(context, path) || StatusOnHost(context, path);
}

bool IsDirectory(Context& context, const std::string& path) {
  CheckName(context, path);
  if (FindOwnFile(context, path)) return false;
  if (IsOwnDirectory(context, path)) return true;
  const std::optional<struct stat> status = StatusOnHost(context, path);
  return status && S_ISDIR(status->st_mode);
}

std::uint64_t FileSize(Context& context, const std::string& path) {
  CheckName(context, path);
  if (const auto file = FindOwnFile(context, path)) return file->size();
  if (!LooksOnHost(context, path, Purpose::kData)) FailAbsent(context, "measure", path);
  return std::stoull(ObserveFile(context, [&] {
    struct stat status;
    if (stat(path.c_str(), &status) != 0) FailWith(context, errno, "measure", path);
    if (S_ISDIR(status.st_mode)) FailWith(context, EISDIR, "measure", path);
    return std::to_string(status.st_size);
  }));
}

void DeleteFile(Context& context, const std::string& path) {
  CheckName(context, path);
  if (context.permissions().system || ChangesHost(context, path)) {
    ObserveFile(context, [&] {
      DeleteHosts(context, path);
      return std::string();
    });
  } else if (const std::string place = PlaceToChange(context, path);
             FileTree(context).Find(place)) {
    FileTree(context).Remove(place);
  } else if (StatusOnHost(context, path)) {
    RefuseWriting(context, path);
  } else {
    FailWith(context, IsOwnDirectory(context, path) ? EISDIR : ENOENT, "delete", path);
  }
}

std::vector<std::string> ListDirectory(Context& context, const std::string& path) {
  CheckName(context, path);
  if (FindOwnFile(context, path)) FailWith(context, ENOTDIR, "list", path);
  Scratch scratch(&context.memory());
  std::vector<std::string> names;
  const int code = LooksOnHost(context, path, Purpose::kData)
                       ? ListHostsDirectory(context, path, scratch, names)
                       : ENOENT;
  if (IsOwnDirectory(context, path)) {
    ListOwnDirectory(context, NormalizePath(path).value_or(""), scratch, names);
  } else if (code != 0) {
    FailWith(context, code, "list", path);
  }
  std::ranges::sort(names, [&context](const std::string& a, const std::string& b) {
    context.Poll();
    return a < b;
  });
  names.erase(std::ranges::unique(names).begin(), names.end());
  return names;
}

std::shared_ptr<const Source> ReadSourceFile(Context& context, const std::string& path) {
  CheckName(context, path);
  Scratch scratch(&context.memory());
  std::string bytes;
  if (const auto own = FindOwnFile(context, path)) {
    if (own->size() > kLargestSourceBytes) FailWith(context, EFBIG, "read", path);
    scratch.Cover(2 * own->size());
    bytes.reserve(own->size());
    while (bytes.size() < own->size()) {
      context.Poll();
      bytes += own->BytesAt(bytes.size());
    }
    return DecodeSource(path, bytes);
  }
  bytes = ObserveFile(context, [&] { return ReadHostsSource(context, path, scratch); });
  return DecodeSource(path, bytes);
}

bool SourceFileExists(Context& context, const std::string& path) {
  if (FindOwnFile(context, path)) return true;
  return Observe(context, Observation::kFile, [&] {
    struct stat status;
    return path.find('\0') == std::string::npos && MayRead(context, path, Purpose::kCode) &&
           stat(path.c_str(), &status) == 0 && !S_ISDIR(status.st_mode);
  });
}

}  // namespace tarry::runtime
