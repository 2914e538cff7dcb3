// A file's bytes lie in pieces of one size, so that growing it copies no contents and needs no
// second copy's worth of memory. Only a file's single piece may be shorter, and that grows by
// doubling. The room after the last byte holds zeros.

#include "interpreter/runtime/session_file.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include "interpreter/memory/shared_slot.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/make.h"

namespace tarry::runtime {
namespace {

using Contents = memory::Memory::Contents;

// With its header, a piece is a quarter of a block of the heap.
constexpr std::size_t kPieceBytes = 8192 - sizeof(Header);

// The elements of a file's vector. kPieces is a vector of bytevectors, with #f in its spare slots.
enum FileField : std::uint8_t { kSize, kRoom, kPieces, kFileFields };
enum CursorField : std::uint8_t { kFile, kPosition, kCursorFields };

std::span<Value> Elements(Value vector) { return As<Vector>(vector).elements(); }

Value IndexValue(std::size_t index) { return Value::Fixnum(static_cast<std::int64_t>(index)); }

bool IsIndex(Value value) { return value.IsFixnum() && value.fixnum() >= 0; }

void RequireSound(bool holds) {
  if (!holds) throw Error("one of the session's files is damaged", {}, ErrorKind::kFile);
}

template <typename Object>
Value MakeInHeap(Context& context, std::size_t length, Contents contents) {
  Word* words = context.memory().AllocateInHeap(LayoutOf(Object::kType).Bytes(length), contents);
  words[0] = Header(Object::kType, length).bits();
  return Value::FromAddress(words, TagOf(Object::kType));
}

// A short piece will probably be replaced soon, so it starts on the allocation stack.
Value MakePiece(Context& context, std::size_t bytes) {
  const Value piece = bytes < kPieceBytes ? Make<Bytevector>(context, bytes)
                                          : MakeInHeap<Bytevector>(context, bytes, Contents::kRaw);
  std::ranges::fill(As<Bytevector>(piece).bytes(), 0);
  return piece;
}

}  // namespace

SessionFile SessionFile::MakeEmpty(Context& context) {
  const Value fields[] = {IndexValue(0), IndexValue(0), MakeVector(context, {})};
  return SessionFile(MakeVector(context, fields));
}

SessionFile::SessionFile(Value object) : object_(object) {
  RequireSound(Is<Vector>(object) && Elements(object).size() == kFileFields);
  const std::span<Value> fields = Elements(object);
  RequireSound(IsIndex(fields[kSize]) && IsIndex(fields[kRoom]) && Is<Vector>(fields[kPieces]) &&
               fields[kSize].index() <= fields[kRoom].index() &&
               fields[kRoom].index() <= Elements(fields[kPieces]).size() * kPieceBytes);
}

std::size_t SessionFile::size() const { return Elements(object_)[kSize].index(); }

std::span<char> SessionFile::RoomAt(std::size_t offset) const {
  const Value piece = Elements(Elements(object_)[kPieces])[offset / kPieceBytes];
  RequireSound(Is<Bytevector>(piece) && offset % kPieceBytes < HeaderOf(piece).length());
  const auto bytes = As<Bytevector>(piece).bytes().subspan(offset % kPieceBytes);
  return {reinterpret_cast<char*>(bytes.data()), std::min(bytes.size(), kPieceBytes)};
}

std::string_view SessionFile::BytesAt(std::size_t offset) const {
  if (offset >= size()) return {};
  const std::span<char> room = RoomAt(offset);
  return {room.data(), std::min(room.size(), size() - offset)};
}

void SessionFile::Reserve(Context& context, std::size_t end) const {
  const std::span<Value> fields = Elements(object_);
  const std::size_t old_room = fields[kRoom].index();
  if (end <= old_room) return;
  memory::Memory& memory = context.memory();
  if (end > memory.quota()) throw memory::MemoryExhausted{};
  const std::size_t count = (end + kPieceBytes - 1) / kPieceBytes;
  const std::size_t room =
      count == 1 ? std::clamp(2 * old_room, end, kPieceBytes) : count * kPieceBytes;

  // All is allocated before any of it joins the file, so a failure leaves only garbage.
  const std::size_t kept = old_room / kPieceBytes;
  std::vector<Value> added;
  while (kept + added.size() < count) {
    context.Poll();
    added.push_back(MakePiece(context, std::min(room, kPieceBytes)));
  }
  if (kept == 0) std::ranges::copy(BytesAt(0), As<Bytevector>(added.front()).bytes().data());
  Value pieces = fields[kPieces];
  if (const std::span<Value> old = Elements(pieces); count > old.size()) {
    pieces = Make<Vector>(context, std::max(count, 2 * old.size()));
    std::fill(std::ranges::copy(old, Elements(pieces).begin()).out, Elements(pieces).end(), kFalse);
  }
  memory.Copy(added, Elements(pieces).data() + kept);
  memory.Store(fields[kPieces], pieces);
  memory.Store(fields[kRoom], IndexValue(room));
}

void SessionFile::Write(Context& context, std::size_t offset, std::string_view bytes) const {
  if (bytes.empty()) return;
  Reserve(context, offset + bytes.size());
  while (true) {
    const std::span<char> room = RoomAt(offset);
    const std::size_t count = std::min(room.size(), bytes.size());
    context.memory().PrepareRawStore(room.data(), count);
    std::memcpy(room.data(), bytes.data(), count);
    bytes.remove_prefix(count);
    offset += count;
    if (offset > size()) context.memory().Store(Elements(object_)[kSize], IndexValue(offset));
    if (bytes.empty()) return;
    context.Poll();
  }
}

void SessionFile::Truncate(Context& context) const {
  context.memory().Copy(Elements(MakeEmpty(context).object()), Elements(object_).data());
}

FileCursor FileCursor::Make(Context& context, SessionFile file) {
  const Value cursor = MakeInHeap<Vector>(context, kCursorFields, Contents::kValues);
  Elements(cursor)[kFile] = file.object();
  Elements(cursor)[kPosition] = IndexValue(0);
  return FileCursor(cursor);
}

FileCursor::FileCursor(Value object) : object_(object) {
  RequireSound(Is<Vector>(object) && Elements(object).size() == kCursorFields &&
               IsIndex(Elements(object)[kPosition]));
}

SessionFile FileCursor::file() const { return SessionFile(Elements(object_)[kFile]); }

std::size_t FileCursor::position() const { return Elements(object_)[kPosition].index(); }

std::size_t FileCursor::Read(std::span<char> into) const {
  const SessionFile source = file();
  std::size_t count = 0;
  while (count < into.size() && position() + count < source.size()) {
    count += source.BytesAt(position() + count).copy(into.data() + count, into.size() - count);
  }
  SeekForReading(position() + count);
  return count;
}

// One fixnum replaces another, which only the undo log would want to hear of.
void FileCursor::SeekForReading(std::size_t position) const {
  memory::StoreShared(Elements(object_)[kPosition], IndexValue(position));
}

void FileCursor::Reserve(Context& context, std::size_t bytes) const {
  if (bytes != 0) file().Reserve(context, position() + bytes);
}

void FileCursor::Write(Context& context, std::string_view bytes) const {
  Reserve(context, bytes.size());
  // The position keeps up with the contents, since an interrupt may come between two pieces.
  while (!bytes.empty()) {
    const std::size_t count = std::min(bytes.size(), kPieceBytes - (position() % kPieceBytes));
    file().Write(context, position(), bytes.substr(0, count));
    SeekForWriting(context.memory(), position() + count);
    bytes.remove_prefix(count);
    if (!bytes.empty()) context.Poll();
  }
}

void FileCursor::SeekForWriting(memory::Memory& memory, std::size_t position) const {
  memory.Store(Elements(object_)[kPosition], IndexValue(position));
}

}  // namespace tarry::runtime
