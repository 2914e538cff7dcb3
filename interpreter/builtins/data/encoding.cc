#include "interpreter/builtins/data/encoding.h"

#include <utf8proc.h>

#include <algorithm>

#include "interpreter/builtins/data/sequence.h"
#include "interpreter/runtime/make.h"
#include "interpreter/runtime/utf8.h"

namespace tarry {
namespace {

char32_t TakeQuickly(std::string_view& text) {
  const char first = text.front();
  if (!IsAscii(first)) return TakeCharacter(text);
  text.remove_prefix(1);
  return static_cast<char32_t>(first);
}

}  // namespace

std::size_t EncodedSize(Context& context, std::span<const char32_t> characters) {
  std::size_t size = characters.size();
  ForEachChunk(context, characters.size(), [&](std::size_t start, std::size_t length) {
    for (const char32_t character : characters.subspan(start, length)) {
      if (character < kAsciiLimit) continue;
      size += 1 + (character >= 0x800 ? 1 : 0) + (character >= 0x10000 ? 1 : 0);
    }
  });
  return size;
}

char* Encode(Context& context, std::span<const char32_t> characters, char* to) {
  ForEachChunk(context, characters.size(), [&](std::size_t start, std::size_t length) {
    char* next = to;  // A local, which the stores below cannot alias.
    for (const char32_t character : characters.subspan(start, length)) {
      if (character < kAsciiLimit) {
        *next++ = static_cast<char>(character);
      } else {
        next += utf8proc_encode_char(static_cast<utf8proc_int32_t>(character),
                                     reinterpret_cast<utf8proc_uint8_t*>(next));
      }
    }
    to = next;
  });
  return to;
}

Value Decode(Context& context, std::string_view utf8) {
  if (utf8.size() <= kChunkElements && std::ranges::all_of(utf8, IsAscii)) {
    const Value string = Make<String>(context, utf8.size());
    std::ranges::copy(utf8, ElementsOf<String>(string).begin());
    return string;
  }
  std::size_t count = 0;
  for (std::string_view rest = utf8; !rest.empty(); TakeQuickly(rest)) {
    if (++count % kChunkElements == 0) context.Poll();
  }
  const Value string = Make<String>(context, count);
  ForEachChunk(context, count, [&](std::size_t start, std::size_t length) {
    for (char32_t& character : ElementsOf<String>(string).subspan(start, length)) {
      character = TakeQuickly(utf8);
    }
  });
  return string;
}

Value MakeBytevector(Context& context, std::string_view bytes) {
  const Value bytevector = Make<Bytevector>(context, bytes.size());
  Initialize(context, std::span(bytes),
             reinterpret_cast<char*>(ElementsOf<Bytevector>(bytevector).data()));
  return bytevector;
}

Utf8Copy::Utf8Copy(Context& context, Value string) : charged_(context.memory()) {
  const std::size_t size = EncodedSize(context, ElementsOf<String>(string));
  if (size > kChunkElements) charged_.Add(size);
  text_.resize(size);
  Encode(context, ElementsOf<String>(string), text_.data());
}

}  // namespace tarry
