#include "interpreter/reader/lexer.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <optional>
#include <utility>

#include "interpreter/numbers/packed.h"
#include "interpreter/reader/dialects.h"
#include "interpreter/reader/notation.h"
#include "interpreter/runtime/error.h"
#include "util/utf8.h"

namespace tarry::reader {
namespace {

using util::AppendUtf8;
using util::TakeCharacter;

constexpr std::size_t kQuotedBytes = 40;

std::string Clipped(std::string_view text) {
  return std::string(util::TruncateUtf8(text, kQuotedBytes)) +
         (text.size() > kQuotedBytes ? "..." : "");
}

std::optional<char32_t> ParseScalar(std::string_view digits) {
  std::uint32_t code = 0;
  const char* end = digits.data() + digits.size();
  const auto [stop, fault] = std::from_chars(digits.data(), end, code, 16);
  if (fault != std::errc() || stop != end) return std::nullopt;
  if (!utf8proc_codepoint_valid(static_cast<utf8proc_int32_t>(code))) return std::nullopt;
  return code;
}

char LowerAscii(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

std::string LowerAscii(std::string text) {
  for (char& c : text) c = LowerAscii(c);
  return text;
}

// Whether the word is made of what decimal numbers are.
bool IsDecimal(std::string_view word) {
  const std::size_t first = word.find_first_not_of("+-.");
  return first != std::string_view::npos && IsDigit(word[first]) &&
         word.find_first_not_of("+-.0123456789esfdlESFDL@") == std::string_view::npos;
}

bool IsPlainAscii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; });
}

}  // namespace

void Lexer::Fail(std::uint32_t offset, std::string message) const {
  throw runtime::Error(std::move(message), {}, runtime::ErrorKind::kRead).At(At(offset));
}

void Lexer::FailAtEnd(std::uint32_t offset, std::string message) {
  ended_early_ = true;
  Fail(offset, std::move(message));
}

void Lexer::Release() {
  const auto bytes = static_cast<std::size_t>(next_ - begin_);
  if (bytes != 0) input_.Consume(bytes);
  released_ += bytes;
  begin_ = next_ = end_ = nullptr;
}

bool Lexer::Refill() {
  if (at_end_) return false;
  Release();
  if (context_ != nullptr) context_->Poll();
  scratch_.Cover(text_.capacity());
  const std::string_view piece = input_.Available();
  begin_ = next_ = piece.data();
  end_ = begin_ + piece.size();
  at_end_ = piece.empty();
  return !at_end_;
}

Token Lexer::Next() {
  while (true) {
    int byte = Peek();
    for (; IsSpace(byte); byte = Peek()) ++next_;
    const std::uint32_t start = offset();
    if (byte == kEndOfText) return {TokenKind::kEnd, start};
    if (!IsDelimiter(byte) && byte != '#' && byte != '\'' && byte != '`' && byte != ',') {
      return ReadWord(start);
    }
    ++next_;
    switch (byte) {
      case '(':
        return {TokenKind::kOpen, start, ')'};
      case '[':
        return {TokenKind::kOpen, start, ']'};
      case ')':
      case ']':
        return {TokenKind::kClose, start, static_cast<std::uint32_t>(byte)};
      case '"':
        ReadQuoted(start, '"');
        return {TokenKind::kString, start};
      case '|':
        ReadQuoted(start, '|');
        MendEncoding();
        return {TokenKind::kSymbol, start};
      case '\'':
        text_ = "quote";
        return {TokenKind::kPrefix, start};
      case '`':
        text_ = "quasiquote";
        return {TokenKind::kPrefix, start};
      case ',':
        text_ = Peek() == '@' && Take() == '@' ? "unquote-splicing" : "unquote";
        return {TokenKind::kPrefix, start};
      case ';':
        SkipLine();
        break;
      default:
        if (Peek() == '|') {
          SkipBlockComment(start);
        } else if (const Token token = Peek() == '!' ? ReadDirective(start) : ReadHashToken(start);
                   token.kind != TokenKind::kEnd) {
          return token;
        }
    }
  }
}

void Lexer::SkipLine() {
  for (int byte = Peek(); byte != kEndOfText && byte != '\n' && byte != '\r'; byte = Peek()) {
    ++next_;
  }
}

void Lexer::SkipBlockComment(std::uint32_t start) {
  Take();
  for (std::size_t depth = 1; depth != 0;) {
    const int byte = Take();
    if (byte == kEndOfText) FailAtEnd(start, "this #| comment is never closed by |#");
    if (byte == '|' && Peek() == '#') {
      Take();
      --depth;
    } else if (byte == '#' && Peek() == '|') {
      Take();
      ++depth;
    }
  }
}

Token Lexer::ReadDirective(std::uint32_t start) {
  Take();
  if (Peek() == '/' || IsSpace(Peek())) {
    SkipScriptHeader(start);
    return {};
  }
  text_ = "#!";
  AppendWord();
  const std::string word = LowerAscii(text_);
  if (word == "#!eof") return {TokenKind::kEndOfFileObject, start};
  if (word == "#!default" || word == "#!optional" || word == "#!rest") {
    text_ = word;
    return {TokenKind::kSymbol, start};
  }
  if (word == "#!fold-case" || word == "#!no-fold-case") {
    input_.fold_case = word == "#!fold-case";
  } else if (word != "#!r7rs" && word != "#!r6rs") {
    Fail(start, "unknown directive " + Clipped(text_) + std::string(AdviceOnNotation(word)));
  }
  return {};
}

// The first line of a script, or one of Guile's comments, which go on to !#.
void Lexer::SkipScriptHeader(std::uint32_t start) {
  if (start == 0 && (source_ == nullptr || !HasGuileHeader(source_->text))) return SkipLine();
  for (int byte = Take(); byte != '!' || Peek() != '#'; byte = Take()) {
    if (byte == kEndOfText) FailAtEnd(start, "this #! comment is never closed by !#");
  }
  Take();
}

void Lexer::ReadLanguage(std::uint32_t start) {
  text_.clear();
  while (Peek() != kEndOfText && Peek() != ';' && Peek() != '\n' && Peek() != '\r' &&
         text_.size() <= kQuotedBytes) {
    const int byte = Take();
    if (!IsSpace(byte)) {
      text_ += static_cast<char>(byte);
    } else if (!text_.empty() && text_ != "planet") {
      break;
    } else if (!text_.empty()) {
      text_ += ' ';
    }
  }
  if (!IsPlainLanguage(text_)) {
    Fail(start,
         "#lang belongs to Racket; Tarry takes #lang sicp, r5rs, r6rs and r7rs, so remove "
         "this line, and write import for require");
  }
  if (text_ == "r5rs") input_.fold_case = true;
}

void Lexer::AppendWord() {
  do {
    const char* from = next_;
    while (next_ != end_ && !IsDelimiter(*next_)) ++next_;
    text_.append(from, static_cast<std::size_t>(next_ - from));
  } while (next_ == end_ && Refill());
}

void Lexer::RejectImpostors(std::uint32_t start) const {
  if (content_ != Content::kCode) return;
  for (std::string_view rest = text_; !rest.empty();) {
    const auto offset = static_cast<std::uint32_t>(start + text_.size() - rest.size());
    const char32_t character = TakeCharacter(rest);
    const std::string_view description = DescribeImpostor(character);
    if (description.empty()) continue;
    std::array<char, 16> code{};
    std::snprintf(code.data(), code.size(), "U+%04X", static_cast<unsigned>(character));
    Fail(offset, std::string(code.data()) + " is " + std::string(description));
  }
}

void Lexer::FoldCase() {
  std::string folded;
  for (std::string_view rest = text_; !rest.empty();) {
    std::array<utf8proc_int32_t, 4> parts{};
    const utf8proc_ssize_t count =
        utf8proc_decompose_char(static_cast<utf8proc_int32_t>(TakeCharacter(rest)), parts.data(),
                                parts.size(), UTF8PROC_CASEFOLD, nullptr);
    for (utf8proc_ssize_t i = 0; i < count; ++i) AppendUtf8(folded, parts.at(i));
  }
  text_ = std::move(folded);
}

// A port may hold any bytes, but a symbol's name and a message are valid UTF-8.
void Lexer::MendEncoding() {
  const std::string bytes = std::exchange(text_, {});
  for (std::string_view rest = bytes; !rest.empty();) AppendUtf8(text_, TakeCharacter(rest));
}

Token Lexer::ReadWord(std::uint32_t start) {
  text_.clear();
  AppendWord();
  if (text_.size() == 1 && text_[0] == '.') return {TokenKind::kDot, start};
  if (Peek() == '|' && IsDecimal(text_)) AppendMantissaWidths(start);
  const bool has_escape = Peek() == ';' && ReadInlineEscapes();
  if (!IsPlainAscii(text_)) {
    if (!has_escape) RejectImpostors(start);
    MendEncoding();
  }
  if (input_.fold_case) FoldCase();
  return {has_escape ? TokenKind::kSymbol : TokenKind::kWord, start};
}

// R6RS lets a decimal name the bits of its mantissa, as in 1.1|53.
void Lexer::AppendMantissaWidths(std::uint32_t start) {
  while (Peek() == '|') {
    text_ += static_cast<char>(Take());
    if (!IsDigit(Peek())) Fail(start, "a number must be set apart from the | that follows it");
    AppendWord();
  }
}

// In R6RS, \x41; in an identifier stands for a character. The word so far ends at a semicolon.
bool Lexer::ReadInlineEscapes() {
  bool found = false;
  for (std::size_t done = 0; Peek() == ';'; found = true) {
    const std::size_t escape = std::string_view(text_).substr(done).rfind("\\x");
    if (escape == std::string_view::npos) break;
    const std::string digits = text_.substr(done + escape + 2);
    if (digits.empty() || digits.find_first_not_of("0123456789abcdefABCDEF") != std::string::npos) {
      break;
    }
    const auto code = ParseScalar(digits);
    if (!code) Fail(offset(), "no character has the code #x" + digits);
    Take();
    text_.resize(done + escape);
    AppendUtf8(text_, *code);
    done = text_.size();
    AppendWord();
  }
  return found;
}

Token Lexer::ReadHashToken(std::uint32_t start) {
  const int byte = Peek();
  if (byte == '(' || byte == ';') {
    Take();
    return {byte == '(' ? TokenKind::kOpenVector : TokenKind::kDatumComment, start, ')'};
  }
  if (byte == '\'' || byte == '`' || byte == ',') {
    Take();
    text_ = byte == '`' ? "quasisyntax" : "syntax";
    if (byte == ',') text_ = Peek() == '@' && Take() == '@' ? "unsyntax-splicing" : "unsyntax";
    return {TokenKind::kPrefix, start};
  }
  if (byte == '\\') return ReadCharacter(start);
  if (IsDigit(byte)) return ReadLabel(start);
  if (byte == kEndOfText) FailAtEnd(start, "the text ends after #");
  text_ = "#";
  AppendWord();
  RejectImpostors(start);
  const std::string word = LowerAscii(text_);
  if (word == "#t" || word == "#true") return {TokenKind::kBoolean, start, 1};
  if (word == "#f" || word == "#false") return {TokenKind::kBoolean, start, 0};
  if ((word == "#vu8" || numbers::FindPackedType(word.substr(1))) && Peek() == '(') {
    Take();
    text_ = word;
    return {TokenKind::kOpenBytevector, start, ')'};
  }
  if (word == "#lang") {
    ReadLanguage(start);
    return {};
  }
  // A keyword of Guile's. In code, it is a symbol that evaluates to itself.
  if (content_ == Content::kCode && word.size() > 2 && word[1] == ':' && IsPlainAscii(word)) {
    return {TokenKind::kSymbol, start};
  }
  if (word.size() > 1 && std::string_view("bodxei").find(word[1]) != std::string_view::npos) {
    if (Peek() == '|' && IsDigit(word.back())) AppendMantissaWidths(start);
    return {TokenKind::kNumeral, start};
  }
  Fail(start, "unknown syntax " + Clipped(text_) + std::string(AdviceOnNotation(word)));
}

Token Lexer::ReadLabel(std::uint32_t start) {
  constexpr std::uint32_t kLargestLabel = 99'999'999;
  std::uint32_t number = 0;
  while (IsDigit(Peek())) {
    if (number > kLargestLabel) Fail(start, "this datum label is too large");
    number = (number * 10) + static_cast<std::uint32_t>(Take() - '0');
  }
  const int mark = Take();
  if (mark != '=' && mark != '#') Fail(start, "a datum label ends in = or #");
  return {mark == '=' ? TokenKind::kLabel : TokenKind::kReference, start, number};
}

Token Lexer::ReadCharacter(std::uint32_t start) {
  Take();
  const int first = Take();
  if (first == kEndOfText) FailAtEnd(start, "the text ends after #\\");
  text_.assign(1, static_cast<char>(first));
  if (!IsDelimiter(first)) AppendWord();
  std::string_view rest = text_;
  const char32_t character = TakeCharacter(rest);
  if (rest.empty()) return {TokenKind::kCharacter, start, character};
  const std::string name = LowerAscii(text_);
  for (const CharacterName& known : kCharacterNames) {
    if (known.name == name) return {TokenKind::kCharacter, start, known.character};
  }
  if (const auto code = ParseScalar(rest); code && (name[0] == 'x' || name[0] == 'u')) {
    return {TokenKind::kCharacter, start, *code};
  }
  RejectImpostors(start + 2);
  Fail(start, "unknown character #\\" + Clipped(text_));
}

void Lexer::ReadQuoted(std::uint32_t start, char quote) {
  text_.clear();
  while (true) {
    const char* from = next_;
    while (next_ != end_ && *next_ != quote && *next_ != '\\' && *next_ != '\r') ++next_;
    text_.append(from, static_cast<std::size_t>(next_ - from));
    const int byte = Take();
    if (byte == quote) return;
    if (byte == kEndOfText) break;
    if (byte == '\\') {
      ReadEscape();
    } else if (byte == '\r') {
      if (Peek() == '\n') Take();
      text_ += '\n';
    } else {
      text_ += static_cast<char>(byte);
    }
  }
  if (quote == '|') FailAtEnd(start, "this | is never closed");
  const bool curly = text_.find("\u201D") != std::string::npos;
  FailAtEnd(start, std::string("this string is never closed") +
                       (curly ? "; a curly quote does not close it" : ""));
}

// At the end of the text this does nothing, which leaves the complaint to the caller.
void Lexer::ReadEscape() {
  const std::uint32_t start = offset() - 1;
  int byte = Take();
  if (byte == kEndOfText) return;
  if (const std::size_t index = kEscapeLetters.find(static_cast<char>(byte));
      index != std::string_view::npos) {
    text_ += kEscapedCharacters[index];
  } else if (byte == 'v' || byte == 'f') {
    text_ += byte == 'v' ? '\v' : '\f';  // R6RS has these, but R7RS does not, so none is written.
  } else if (byte == '"' || byte == '\\' || byte == '|') {
    text_ += static_cast<char>(byte);
  } else if (byte == 'x' || byte == 'X') {
    std::string digits;
    while (Peek() != kEndOfText && !IsDelimiter(Peek()) && digits.size() < kQuotedBytes) {
      digits += static_cast<char>(Take());
    }
    if (Peek() == kEndOfText) return;
    const std::optional<char32_t> code = ParseScalar(digits);
    if (!code || Take() != ';') Fail(start, "\\x takes a character's hexadecimal code, then ;");
    AppendUtf8(text_, *code);
  } else {
    const bool blank = IsSpace(byte);
    while (byte == ' ' || byte == '\t') byte = Take();
    if (byte == kEndOfText) return;
    if (byte != '\n' && byte != '\r') {
      const std::string shown =
          blank || byte > '~' ? "" : std::string(" \\") + static_cast<char>(byte);
      Fail(start, "unknown escape" + shown + "; a backslash itself is written \\\\");
    }
    if (byte == '\r' && Peek() == '\n') Take();
    while (Peek() == ' ' || Peek() == '\t') Take();
  }
}

}  // namespace tarry::reader
