// Turns text as people save it into UTF-8, a piece at a time.

#ifndef INTERPRETER_RUNTIME_TEXT_DECODER_H_
#define INTERPRETER_RUNTIME_TEXT_DECODER_H_

#include <cstddef>
#include <string>
#include <string_view>

namespace tarry::runtime {

// Detects UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and takes bytes that are not
// UTF-8 for Windows-1252.
class TextDecoder {
 public:
  // Whether `bytes` are only a part of some byte-order mark, so that more are needed to tell.
  static bool MayStartMark(std::string_view bytes);

  // `start` is the first piece of the text. This removes its byte-order mark.
  explicit TextDecoder(std::string_view& start);

  // Whether `bytes`, which begin with a whole character, would come out as they are.
  bool LeavesAlone(std::string_view bytes) const;
  // Moves the characters of `bytes` to the end of `text`. Unless this is the last piece, it leaves
  // an unfinished one in `bytes`.
  void Decode(std::string_view& bytes, bool is_last, std::string& text) const;

 private:
  bool StartsWithWholeCharacter(std::string_view bytes) const;
  char32_t TakeUnit(std::string_view& bytes) const;
  char32_t TakeWideCharacter(std::string_view& bytes) const;

  std::size_t unit_bytes_ = 1;
  bool big_endian_ = false;
};

// A whole text, in which every line ends in a line feed alone.
std::string DecodeLines(std::string_view bytes);

}  // namespace tarry::runtime

#endif  // INTERPRETER_RUNTIME_TEXT_DECODER_H_
