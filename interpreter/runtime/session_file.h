// The contents of one of a session's own files. It is made of ordinary objects in the session's
// heap, so the quota, undo and images treat it as they do any other data.
//
// These classes are views of those objects, and like any Value they last until the next safepoint.

#ifndef INTERPRETER_RUNTIME_SESSION_FILE_H_
#define INTERPRETER_RUNTIME_SESSION_FILE_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "interpreter/runtime/context.h"
#include "interpreter/value/value.h"

namespace tarry::runtime {

class SessionFile {
 public:
  static SessionFile MakeEmpty(Context& context);
  // Throws Error if `object` is no file, which only a damaged image can bring about.
  explicit SessionFile(Value object);

  Value object() const { return object_; }
  std::size_t size() const;
  // Some of the bytes from `offset` on. Empty only at the end of the file.
  std::string_view BytesAt(std::size_t offset) const;

  // Makes room for a size of `end`, or throws and changes nothing. The size stays.
  void Reserve(Context& context, std::size_t end) const;
  // A gap between the end of the file and `offset` reads as zeros.
  void Write(Context& context, std::size_t offset, std::string_view bytes) const;
  void Truncate(Context& context) const;

 private:
  std::span<char> RoomAt(std::size_t offset) const;

  Value object_;
};

// An open file and a position in it. It is always in the heap, so a port may hold it.
class FileCursor {
 public:
  static FileCursor Make(Context& context, SessionFile file);
  // Throws as SessionFile does.
  explicit FileCursor(Value object);

  Value object() const { return object_; }
  std::size_t position() const;

  // Undo does not take these two back, since an input port keeps what it has read ahead.
  std::size_t Read(std::span<char> into) const;
  void SeekForReading(std::size_t position) const;

  // Undo takes the position back together with the contents, so the next write leaves no gap.
  void Reserve(Context& context, std::size_t bytes) const;
  void Write(Context& context, std::string_view bytes) const;
  void SeekForWriting(memory::Memory& memory, std::size_t position) const;

 private:
  SessionFile file() const;

  Value object_;
};

}  // namespace tarry::runtime

#endif  // INTERPRETER_RUNTIME_SESSION_FILE_H_
