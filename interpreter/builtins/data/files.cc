// Ports on files. Every path goes through file_access.h, which checks the session's permissions.

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <ranges>
#include <string>
#include <system_error>
#include <utility>
#include <variant>
#include <vector>

#include "interpreter/builtins/data/decoding_source.h"
#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/data/port.h"
#include "interpreter/builtins/data/primitives.h"
#include "interpreter/builtins/data/sequence.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/file_access.h"
#include "interpreter/runtime/recording.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;
using runtime::File;
using runtime::FileCursor;
using runtime::FileMode;
using runtime::OpenedFile;
using runtime::WriteOptions;

constexpr std::size_t kWriteBytes = std::size_t{32} << 10;
// Descriptors belong to the whole process. Charging a confined session this much for each keeps it
// from taking them all.
constexpr std::size_t kConfinedDescriptorBytes = std::size_t{1} << 20;

bool DescriptorsExhausted() {
  const File probe(open("/", O_PATH | O_CLOEXEC));
  return !probe.is_open();
}

OpenedFile OpenOrCollect(Context& context, const std::string& path, FileMode mode,
                         WriteOptions options) {
  try {
    return runtime::OpenFile(context, path, mode, options);
  } catch (const runtime::Error&) {
    if (!DescriptorsExhausted()) throw;
  }
  context.memory().Collect();  // Closes the ports that the program has dropped.
  return runtime::OpenFile(context, path, mode, options);
}

class FileDevice final : public ByteSource, public ByteSink {
 public:
  FileDevice(Context& context, std::string path, std::shared_ptr<File> file)
      : charged_(context.memory()), path_(std::move(path)), file_(std::move(file)) {
    if (!context.permissions().system) charged_.Add(kConfinedDescriptorBytes);
  }

  std::optional<std::uint64_t> Position() override {
    const off_t position = lseek(file_->descriptor(), 0, SEEK_CUR);
    return position < 0 ? std::nullopt : std::optional(static_cast<std::uint64_t>(position));
  }

  bool Seek(std::uint64_t position) override {
    return lseek(file_->descriptor(), static_cast<off_t>(position), SEEK_SET) >= 0;
  }

  std::size_t Read(Context& context, std::span<char> into) override {
    if (context.recording() == nullptr) return ReadSome(context, into);
    const std::string bytes = runtime::ObserveFile(
        context, [&] { return std::string(into.data(), ReadSome(context, into)); });
    if (bytes.size() > into.size()) runtime::Recording::Disagree();
    KeepUp(context, bytes.size());
    return bytes.copy(into.data(), into.size());
  }

  bool Ready(Context& context) override {
    return runtime::Observe(context, runtime::Observation::kFile,
                            [this] { return IsReady(POLLIN, 0); });
  }

  void Write(Context& context, std::string_view bytes) override {
    runtime::ObserveFile(context, [&] {
      for (std::string_view rest = bytes; !rest.empty();) {
        if (!WriteSome(rest)) FailUnlessPassing(context, "cannot write");
        if (!rest.empty()) context.Poll();
      }
      return std::string();
    });
    KeepUp(context, bytes.size());
  }

  void WriteAtEnd(std::string_view bytes) noexcept override {
    while (!bytes.empty() && !file_->is_repeat()) {
      if (!WriteSome(bytes) && errno != EINTR) return;
    }
  }

 private:
  std::size_t ReadSome(Context& context, std::span<char> into) {
    while (true) {
      if (file_->is_open()) Await(context, POLLIN);
      const ssize_t count = read(file_->descriptor(), into.data(), into.size());
      if (count >= 0) return static_cast<std::size_t>(count);
      FailUnlessPassing(context, "cannot read");
    }
  }

  // A replay passes over what the original read or wrote.
  void KeepUp(Context& context, std::size_t bytes) const {
    if (!runtime::IsReplaying(context) || !file_->is_repeat()) return;
    lseek(file_->descriptor(), static_cast<off_t>(bytes), SEEK_CUR);
  }

  bool IsReady(short event, int milliseconds) const {
    pollfd request = {.fd = file_->descriptor(), .events = event, .revents = 0};
    return poll(&request, 1, milliseconds) > 0;
  }

  // A pipe or a terminal may stay silent for ever, and the request's limits must still hold.
  void Await(Context& context, short event) const {
    constexpr int kWaitMilliseconds = 10;
    while (!IsReady(event, kWaitMilliseconds)) context.Poll();
  }

  bool WriteSome(std::string_view& bytes) const {
    const std::string_view piece = bytes.substr(0, kWriteBytes * 32);
    const ssize_t count = write(file_->descriptor(), piece.data(), piece.size());
    if (count >= 0) bytes.remove_prefix(static_cast<std::size_t>(count));
    return count >= 0;
  }

  void FailUnlessPassing(Context& context, const std::string& what) const {
    if (errno == EINTR || errno == EAGAIN) return;
    const std::string reason = std::generic_category().message(errno);
    throw runtime::Error(what + " the file (" + reason + "):",
                         {runtime::MakeString(context, path_)}, runtime::ErrorKind::kFile);
  }

  memory::ScopedCharge charged_;
  std::string path_;
  std::shared_ptr<File> file_;
};

// One of the session's own files. Its output port holds nothing back, so the file is always whole:
// for undo, for a save, and for a client that asks for it.
class OwnFileDevice : public ByteSource, public ByteSink {
 public:
  explicit OwnFileDevice(OwnFile file) : file_(file) {}

  OwnFile* own_file() override { return &file_; }
  std::optional<std::uint64_t> Position() override { return cursor().position(); }
  std::size_t Read(Context& /*context*/, std::span<char> into) override {
    return cursor().Read(into);
  }
  bool Ready(Context& /*context*/) override { return true; }
  void Write(Context& context, std::string_view bytes) override { cursor().Write(context, bytes); }

 protected:
  FileCursor cursor() const { return FileCursor(file_.cursor); }

 private:
  OwnFile file_;
};

class OwnFileSource final : public OwnFileDevice {
 public:
  using OwnFileDevice::OwnFileDevice;

  bool Seek(std::uint64_t position) override {
    cursor().SeekForReading(position);
    return true;
  }
};

class OwnFileSink final : public OwnFileDevice {
 public:
  OwnFileSink(memory::Memory& memory, OwnFile file) : OwnFileDevice(file), memory_(memory) {}

  bool Seek(std::uint64_t position) override {
    cursor().SeekForWriting(memory_, position);
    return true;
  }

 private:
  memory::Memory& memory_;
};

// The decoded text of one. An image keeps only how much of it the port has had, so after a load it
// is decoded again from the start, up to there.
class OwnTextSource final : public ByteSource {
 public:
  explicit OwnTextSource(OwnFile file) {
    auto bytes = std::make_unique<OwnFileSource>(file);
    file_ = bytes->own_file();
    text_ = DecodeText(std::move(bytes));
  }

  OwnFile* own_file() override { return file_; }
  bool Ready(Context& /*context*/) override { return true; }

  std::size_t Read(Context& context, std::span<char> into) override {
    if (!std::exchange(has_started_, true)) FileCursor(file_->cursor).SeekForReading(0);
    while (true) {
      const std::size_t count = text_->Read(context, into);
      const std::size_t old = std::min<std::uint64_t>(count, file_->text_bytes - decoded_bytes_);
      decoded_bytes_ += count;
      if (old < count || count == 0) {
        if (old != 0) std::copy(into.data() + old, into.data() + count, into.data());
        file_->text_bytes += count - old;
        return count - old;
      }
      context.Poll();
    }
  }

 private:
  std::unique_ptr<ByteSource> text_;
  OwnFile* file_;  // It belongs to the source of text_.
  std::uint64_t decoded_bytes_ = 0;
  bool has_started_ = false;
};

// Opens a file, and makes ports on it, which share its position.
class Opening {
 public:
  Opening(Context& context, Value path, FileMode mode, WriteOptions options = {})
      : context_(context), path_(Utf8Copy(context, path).text()) {
    const bool must_be_new = mode != FileMode::kRead && !options.may_exist;
    if (must_be_new) {
      // Such a file cannot be opened a second time, so first see that there is room for its ports.
      memory::ScopedCharge room(context.memory());
      room.Add(kWriteBytes + (context.permissions().writable_directories.empty()
                                  ? 0
                                  : 2 * kConfinedDescriptorBytes));
    }
    OpenedFile opened = OpenOrCollect(context, path_, mode, options);
    if (must_be_new) context.ForbidRetry();
    if (File* const file = std::get_if<File>(&opened)) {
      file_ = std::make_shared<File>(std::move(*file));
    } else {
      own_.cursor = std::get<FileCursor>(opened).object();
    }
  }

  Value Input(PortKind kind) const {
    if (!file_) return MakePort(context_, OwnFileInput(context_.memory(), kind, own_));
    std::unique_ptr<ByteSource> source = std::make_unique<FileDevice>(context_, path_, file_);
    if (kind == PortKind::kTextual) source = DecodeText(std::move(source));
    return MakePort(context_,
                    std::make_unique<InputPort>(context_.memory(), kind, std::move(source)));
  }

  Value Output(PortKind kind, std::size_t buffer_bytes) const {
    if (!file_) return MakePort(context_, OwnFileOutput(context_.memory(), kind, own_));
    auto sink = std::make_unique<FileDevice>(context_, path_, file_);
    return MakePort(context_, std::make_unique<OutputPort>(context_.memory(), kind, std::move(sink),
                                                           buffer_bytes));
  }

 private:
  Context& context_;
  std::string path_;
  std::shared_ptr<File> file_;  // Null if it is the session's own.
  OwnFile own_;
};

template <PortKind kKind>
Value OpenInputFile(Context& context, Arguments arguments) {
  return Opening(context, arguments[0], FileMode::kRead).Input(kKind);
}

Value OpenForOutput(Context& context, Value path, PortKind kind, WriteOptions options,
                    std::size_t buffer_bytes) {
  return Opening(context, path, FileMode::kWrite, options).Output(kind, buffer_bytes);
}

template <PortKind kKind>
Value OpenOutputFile(Context& context, Arguments arguments) {
  return OpenForOutput(context, arguments[0], kKind, {}, kWriteBytes);
}

Value CreateTextFile(Context& context, Arguments arguments) {
  return OpenForOutput(context, arguments[0], PortKind::kTextual, {.may_exist = false},
                       kWriteBytes);
}

// Of the arguments `path create? exist? truncate? buffer?`.
WriteOptions OptionsOf(Arguments arguments) {
  return {.may_create = arguments[1] != kFalse,
          .may_exist = arguments[2] != kFalse,
          .truncates = arguments[3] != kFalse};
}

std::size_t BufferBytesOf(Arguments arguments) { return arguments[4] == kFalse ? 0 : kWriteBytes; }

Value OpenWithOptions(Context& context, Arguments arguments) {
  return OpenForOutput(context, arguments[0], PortKind::kBinary, OptionsOf(arguments),
                       BufferBytesOf(arguments));
}

Value OpenBothWays(Context& context, Arguments arguments) {
  const Opening opening(context, arguments[0], FileMode::kReadAndWrite, OptionsOf(arguments));
  return runtime::Cons(context, opening.Input(PortKind::kBinary),
                       opening.Output(PortKind::kBinary, BufferBytesOf(arguments)));
}

Value Exists(Context& context, Arguments arguments) {
  return Value::Boolean(runtime::FileExists(context, Utf8Copy(context, arguments[0]).text()));
}

Value Delete(Context& context, Arguments arguments) {
  runtime::DeleteFile(context, Utf8Copy(context, arguments[0]).text());
  return kUnspecified;
}

Value IsDirectory(Context& context, Arguments arguments) {
  return Value::Boolean(runtime::IsDirectory(context, Utf8Copy(context, arguments[0]).text()));
}

Value FileSize(Context& context, Arguments arguments) {
  return SizeValue(runtime::FileSize(context, Utf8Copy(context, arguments[0]).text()));
}

Value DirectoryFiles(Context& context, Arguments arguments) {
  const std::vector<std::string> names = runtime::ListDirectory(
      context, arguments.empty() ? "." : Utf8Copy(context, arguments[0]).text());
  Value list = kNull;
  for (const std::string& name : std::views::reverse(names)) {
    context.Poll();
    list = runtime::Cons(context, Decode(context, name), list);
  }
  return list;
}

}  // namespace

std::unique_ptr<InputPort> OwnFileInput(memory::Memory& memory, PortKind kind, OwnFile file) {
  std::unique_ptr<ByteSource> source;
  if (kind == PortKind::kTextual) {
    source = std::make_unique<OwnTextSource>(file);
  } else {
    source = std::make_unique<OwnFileSource>(file);
  }
  return std::make_unique<InputPort>(memory, kind, std::move(source));
}

std::unique_ptr<OutputPort> OwnFileOutput(memory::Memory& memory, PortKind kind, OwnFile file) {
  return std::make_unique<OutputPort>(memory, kind, std::make_unique<OwnFileSink>(memory, file));
}

void AddFilePrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"open-input-file path:string", OpenInputFile<PortKind::kTextual>,
           "A textual port that reads the file, in UTF-8, UTF-16, UTF-32 or Windows-1252."},
          {"open-binary-input-file path:string", OpenInputFile<PortKind::kBinary>,
           "A binary port that reads the file."},
          {"open-output-file path:string", OpenOutputFile<PortKind::kTextual>,
           "A textual port that writes UTF-8 to the file, which is created or emptied."},
          {"open-binary-output-file path:string", OpenOutputFile<PortKind::kBinary>,
           "A binary port that writes to the file, which is created or emptied."},
          {"%create-text-file path:string", CreateTextFile,
           "As open-output-file, for a file that must not exist."},
          {"%open-file-for-output path:string create? exist? truncate? buffer?", OpenWithOptions,
           "A binary port that writes to the file."},
          {"%open-file-both-ways path:string create? exist? truncate? buffer? -> pair",
           OpenBothWays,
           "A binary input port and a binary output port, which share the file's position."},
          {"file-exists? path:string -> boolean", Exists, "Whether there is a file at the path."},
          {"delete-file path:string", Delete, "Removes the file."},
          {"directory-files [path:string]", DirectoryFiles,
           "The sorted names of the files and directories in the directory, by default \".\"."},
          {"file-directory? path:string -> boolean", IsDirectory,
           "Whether there is a directory at the path."},
          {"file-size path:string -> index", FileSize, "The number of bytes in the file."},
      });
}

}  // namespace tarry::builtins
