// Builds values straight from JSON (RFC 8259), by the mapping in docs/data.md. It does not recurse,
// takes linear time, polls, charges its memory to the session, and moves nothing.

#ifndef INTERPRETER_BUILTINS_INTERCHANGE_JSON_PARSER_H_
#define INTERPRETER_BUILTINS_INTERCHANGE_JSON_PARSER_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "interpreter/builtins/data/port.h"
#include "interpreter/builtins/interchange/table_builder.h"
#include "interpreter/runtime/context.h"
#include "interpreter/runtime/host.h"
#include "interpreter/runtime/scratch.h"
#include "interpreter/value/value.h"

namespace tarry::builtins {

// A fault is thrown as an Error of the kind kRead, which gives its line, its column and its cause.
class JsonParser {
 public:
  // `prototype` is as for ObjectBuilder. The text outlives this.
  JsonParser(runtime::Context& context, std::string_view text, DataFormat format,
             Value prototype = kFalse);
  // Reads plain JSON, and waits for no more of the port than it needs. It consumes nothing.
  JsonParser(runtime::Context& context, InputPort& port, Value prototype);

  // Passes over white space, and says whether that was all.
  bool AtEnd();
  Value Next();
  // The value that is all of the text.
  Value Whole();
  // How many bytes it has passed.
  std::size_t position() const { return position_; }

 private:
  // An array or an object that has not ended.
  struct Frame {
    bool is_object;
    std::size_t start;       // In the text.
    std::size_t first_item;  // In items_.
  };

  static constexpr int kEnd = -1;

  // Whether the text goes as far as this many more bytes. It may move the text.
  bool Has(std::size_t bytes) { return text_.size() - position_ >= bytes || Refill(bytes); }
  bool Refill(std::size_t bytes);
  template <typename Predicate>
  void SkipWhile(Predicate matches);
  // The next byte that is not white space, or kEnd.
  int Peek();

  // Each of these gives a finished value, or else kUnbound when the next must be read first.
  Value Begin();
  Value Open(bool is_object);
  Value Continue(Value element);
  Value Close();

  void ReadKey();
  Value ReadString();
  // The characters as UTF-8, which last until the next call, or until the text moves.
  std::string_view ScanString();
  void SkipPlainCharacters();
  void SkipCharacter();
  char32_t ReadEscape();
  char32_t ReadCodeUnit(std::size_t escape);
  Value ReadNumber();
  Value ReadWord();
  // Empty unless the innermost object has this many items, and its first key starts with $.
  std::string TagOf(std::size_t item_count) const;
  // For what it holds, and for what it is about to take.
  void Charge(std::size_t more = 0);

  [[noreturn]] void Fail(std::size_t position, const std::string& cause) const;
  [[noreturn]] void FailUnexpected(std::string_view expected);
  // Gives a position to the Error that `body` throws.
  template <typename Body>
  Value Blaming(std::size_t position, Body body);

  runtime::Context& context_;
  std::string_view text_;
  InputPort* port_ = nullptr;
  bool is_tagged_ = false;
  std::size_t position_ = 0;
  ObjectBuilder objects_;
  std::vector<Frame> frames_;
  std::vector<Value> items_;   // The elements, keys and values of the open frames.
  std::size_t open_keys_ = 0;  // How many of those are keys.
  std::string unescaped_;
  Value null_ = kFalse;  // The symbol, once it has been needed.
  runtime::Scratch scratch_;
};

}  // namespace tarry::builtins

#endif  // INTERPRETER_BUILTINS_INTERCHANGE_JSON_PARSER_H_
