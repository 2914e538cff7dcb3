#include "cli/common/file_transfer.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <iomanip>
#include <sstream>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "cli/common/format.h"
#include "util/files.h"
#include "util/text.h"
#include "util/utf8.h"

namespace tarry::cli {
namespace {

namespace fs = std::filesystem;

std::string NameOf(const std::string& path) { return path.substr(path.rfind('/') + 1); }

[[noreturn]] void FailWriting(const std::string& file, int code) {
  throw std::invalid_argument("cannot write " + PrintablePath(file) + ": " +
                              std::generic_category().message(code));
}

// Zero, or the errno of a failure.
int WriteAndClose(int descriptor, std::string_view contents) {
  if (descriptor < 0) return errno;
  const int code = util::WriteAll(descriptor, contents) ? 0 : errno;
  return close(descriptor) != 0 && code == 0 ? errno : code;
}

// Writes a new file beside the old, and renames it. A device or a pipe is simply written to.
void ReplaceFile(const std::string& file, std::string_view contents) {
  constexpr mode_t kAnyone = 0666;
  struct stat old;
  const bool exists = stat(file.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {
    const int code = WriteAndClose(open(file.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY), contents);
    if (code != 0) FailWriting(file, code);
    return;
  }
  std::error_code error;
  const fs::path target = exists ? fs::canonical(file, error) : fs::path(file);
  if (error) FailWriting(file, error.value());
  if (exists && access(target.c_str(), W_OK) != 0) FailWriting(file, errno);
  const fs::path draft = target.parent_path() / (".tarry-" + UniqueName());
  const int descriptor = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, kAnyone);
  if (descriptor >= 0 && exists) fchmod(descriptor, old.st_mode & ACCESSPERMS);
  int code = WriteAndClose(descriptor, contents);
  if (code == 0 && std::rename(draft.c_str(), target.c_str()) != 0) code = errno;
  if (code == 0) return;
  unlink(draft.c_str());
  FailWriting(file, code);
}

// Control characters, and those that change the direction of text.
bool SteersTerminal(char32_t character) {
  return character < U' ' || (character >= 0x7F && character < 0xA0) ||
         (character >= 0x2028 && character <= 0x202E) ||
         (character >= 0x2066 && character <= 0x2069);
}

}  // namespace

std::string Transfer::Describe() const {
  return PrintablePath(from) + " -> " + PrintablePath(to) + ", " + FormatSize(bytes) + '\n';
}

Transfer PutLocalFile(Client& client, const std::string& session, const std::string& file,
                      std::string path, const std::stop_token& stop) {
  if (path.empty() || path.ends_with('/')) {
    if (file == "-") throw std::invalid_argument("give a PATH for what comes from standard input");
    path += util::ToValidUtf8(NameOf(file));
  }
  const v1::PutFileResponse put =
      client.PutFile(session, path, util::ReadFile(file), /*create_session=*/true, stop);
  return {file, std::move(path), put.bytes(), put.number()};
}

Transfer GetLocalFile(Client& client, const std::string& session, const std::string& path,
                      std::string file, const std::stop_token& stop) {
  const std::string contents = client.GetFile(session, path, stop);
  std::error_code ignored;
  if (file == "-") {
    if (!util::WriteAll(STDOUT_FILENO, contents)) FailWriting("the output", errno);
  } else {
    if (file.empty() || fs::is_directory(file, ignored)) file = fs::path(file) / NameOf(path);
    ReplaceFile(file, contents);
  }
  return {path, std::move(file), contents.size()};
}

std::string FileTable(const std::vector<v1::FileInfo>& files) {
  constexpr int kSizeWidth = 13;
  std::ostringstream out;
  out << std::setw(kSizeWidth) << "BYTES" << "  PATH\n";
  for (const v1::FileInfo& file : files) {
    out << std::setw(kSizeWidth) << FormatCount(file.bytes()) << "  " << PrintablePath(file.path())
        << '\n';
  }
  return out.str();
}

std::string PrintablePath(std::string_view path) {
  std::string text;
  while (!path.empty()) {
    const char32_t character = util::TakeCharacter(path);
    if (SteersTerminal(character)) {
      std::ostringstream escape;
      escape << "\\x" << std::hex << static_cast<std::uint32_t>(character) << ';';
      text += escape.str();
    } else {
      util::AppendUtf8(text, character);
    }
  }
  return text;
}

}  // namespace tarry::cli
