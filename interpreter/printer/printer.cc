#include "interpreter/printer/printer.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <span>
#include <vector>

#include "interpreter/numbers/format.h"
#include "interpreter/numbers/packed.h"
#include "interpreter/printer/containers.h"
#include "interpreter/printer/sharing.h"
#include "interpreter/reader/notation.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/scratch.h"
#include "interpreter/value/layout.h"
#include "interpreter/value/record_details.h"
#include "interpreter/value/structural.h"
#include "interpreter/value/type_set.h"
#include "util/utf8.h"

namespace tarry::printer {
namespace {

using runtime::Context;

bool IsVisible(char32_t character) {
  if (character < 0x80) return character > ' ' && character != 0x7F;
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(character));
  return category != UTF8PROC_CATEGORY_CN && category < UTF8PROC_CATEGORY_ZS;
}

// Errs towards yes, so that other readers too take the name for a symbol.
bool ResemblesNumber(std::string_view name) {
  if (name[0] == '+' || name[0] == '-') {
    name.remove_prefix(1);
    std::string start(name.substr(0, 5));
    for (char& c : start) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    if (start == "i" || start == "inf.0" || start == "nan.0") return true;
  }
  if (name.starts_with('.')) name.remove_prefix(1);
  return !name.empty() && reader::IsDigit(name[0]);
}

bool NeedsBars(std::string_view name) {
  if (name.empty() || name == "." || name[0] == '#' || ResemblesNumber(name)) return true;
  while (!name.empty()) {
    const char32_t c = util::TakeCharacter(name);
    if (!IsVisible(c) || reader::IsDelimiter(static_cast<int>(c)) || c == '\'' || c == '`' ||
        c == ',' || c == '\\' || !reader::DescribeImpostor(c).empty()) {
      return true;
    }
  }
  return false;
}

std::string_view RecordTypeName(Value type) {
  const std::string_view name = As<Symbol>(As<RecordType>(type).name).name();
  const bool angled = name.size() > 2 && name.starts_with('<') && name.ends_with('>');
  return angled || IsStructuralType(type) ? name.substr(1, name.size() - 2) : name;
}

// How much of a value is printed.
struct Extent {
  std::size_t length = SIZE_MAX;  // The elements of one list, vector, table or record.
  std::size_t depth = SIZE_MAX;
  std::size_t characters = SIZE_MAX;  // Of one string or number.
};

class Printer {
 public:
  Printer(Context& context, PrintStyle style, TextSink& sink, Extent extent = {})
      : context_(context),
        style_(style),
        sink_(sink),
        extent_(extent),
        scratch_(&context.memory()) {}

  // The search for cycles takes at most `budget` steps.
  void Print(Value value, std::size_t budget) {
    if (!PrintedParts(value).empty() && style_ != PrintStyle::kWriteSimple) {
      const bool all_shared = style_ == PrintStyle::kWriteShared;
      if (all_shared || HasCycle(context_, value, budget)) {
        labels_ = FindLabels(context_, value, all_shared, scratch_);
      }
    }
    Begin(value);
    while (!frames_.empty()) {
      FlushIfFull();
      Continue();
    }
    if (!text_.empty()) sink_.Write(text_);
  }

 private:
  // An object whose first `next` parts are printed. For a list, it is the current pair, whose car
  // is the last of those.
  struct Frame {
    Value object;
    std::size_t next;
  };

  // One of those in containers.h, of which `taken` parts are printed.
  struct Container {
    Parts rest;
    std::size_t taken;
  };

  // In a frame's `next`: the object is the newest of containers_.
  static constexpr std::size_t kInContainer = SIZE_MAX;
  // Likewise: what follows the dot of a list is printed.
  static constexpr std::size_t kAfterTail = SIZE_MAX - 1;
  static constexpr std::size_t kPieceBytes = 4096;

  void FlushIfFull() {
    if (text_.size() < kPieceBytes) return;
    context_.Poll();
    sink_.Write(text_);
    text_.clear();
  }

  bool HasLabel(Value value) const { return !labels_.empty() && labels_.contains(value.bits()); }

  void Begin(Value value) {
    // Only the outermost wrapping of a syntax object is shown.
    if (open_syntax_ != 0 && IsWrappedSyntax(value) && !HasLabel(value)) {
      value = PrintedParts(value)[0];
    }
    if (HasLabel(value)) {
      int& label = labels_[value.bits()];
      const bool is_first = label == kUnnumbered;
      if (is_first) label = label_count_++;
      text_ += '#';
      PutInteger(label);
      text_ += is_first ? '=' : '#';
      if (!is_first) return;
    }
    if (BeginContainer(value)) return;
    if (value.IsPair()) {
      text_ += '(';
    } else if (value.IsVector()) {
      text_ += "#(";
    } else if (IsWrappedSyntax(value)) {
      text_ += "#<syntax";
      ++open_syntax_;
    } else if (const auto vector = numbers::AsNumericVector(value)) {
      return PutNumericVector(*vector);
    } else if (Is<Record>(value)) {
      text_.append("#<").append(RecordTypeName(As<Record>(value).type));
    } else if (Is<Values>(value) || Is<Condition>(value)) {
      text_.append("#<").append(LayoutOf(HeaderOf(value).type()).name);
    } else {
      return PutAtom(value);
    }
    Push(frames_, {value, 0});
  }

  template <typename Item>
  void Push(std::vector<Item>& stack, Item item) {
    if (stack.size() == stack.capacity()) scratch_.Add(stack.size() * sizeof(Item));
    stack.push_back(item);
  }

  bool BeginContainer(Value value) {
    if (!value.IsPointer()) return false;
    const Parts parts(context_.memory(), value);
    if (parts.kind() == Parts::Kind::kPlain) return false;
    text_.append("#<").append(parts.type_name());
    Push(containers_, {parts, 0});
    Push(frames_, {value, kInContainer});
    return true;
  }

  void EndContainer(bool has_unforced_rest) {
    text_ += has_unforced_rest ? " ...>" : ">";
    containers_.pop_back();
    frames_.pop_back();
  }

  // #<hash-table (key . value) ...>, #<stream 1 ? 3 ...> or #<promise value>.
  void ContinueContainer() {
    Parts& rest = containers_.back().rest;
    const std::size_t index = containers_.back().taken++;
    const bool is_second = !rest.HasSingleParts() && index % 2 == 1;
    if (rest.IsTable() && index != 0 && !is_second) text_ += ')';
    if (rest.empty()) return EndContainer(rest.kind() == Parts::Kind::kUnforcedStream);
    if (!is_second && IsBeyondExtent(rest.HasSingleParts() ? index : index / 2)) {
      if (rest.IsStream()) return EndContainer(true);
      std::size_t count = 0;
      for (; !rest.empty(); rest.Take(), ++count) context_.Poll();
      text_ += ' ';
      PutLeftOut(rest.IsTable() ? count / 2 : count);
      return EndContainer(false);
    }
    const Value part = rest.Take();
    if (rest.IsStream() && is_second) {
      if (part == kNull || part == kUnforced) return EndContainer(part == kUnforced);
      if (const Parts tail(context_.memory(), part); tail.IsStream() && !HasLabel(part)) {
        rest = tail;
        return;
      }
    }
    if (rest.kind() == Parts::Kind::kSequence && part == kUnforced) {
      text_ += " ...";
      return;
    }
    text_ += is_second || rest.TookTail() ? " . " : " ";
    if (rest.IsTable() && !is_second) text_ += '(';
    if (part == kUnforced) return PutPlain('?');
    Begin(part);
  }

  bool IsBeyondExtent(std::size_t index) const {
    return index >= extent_.length || frames_.size() > extent_.depth;
  }

  void PutLeftOut(std::size_t count) { text_ += "#<" + std::to_string(count) + " more>"; }

  // Ends the newest object with a count in the place of its parts from `index` on.
  void LeaveOutRest(Value object, std::size_t index) {
    if (index != 0 || !(object.IsPair() || object.IsVector())) text_ += ' ';
    if (!object.IsPair()) {
      PutLeftOut(PrintedParts(object).size() - index);
    } else if (const auto count = CountElements(index == 0 ? object : Cdr(object))) {
      PutLeftOut(*count);
    } else {
      text_ += "#<endlessly more>";
    }
    End(object);
  }

  // Nothing for a circular list.
  std::optional<std::size_t> CountElements(Value list) {
    std::size_t count = 0;
    for (Value slow = list; list.IsPair();) {
      context_.Poll();
      list = Cdr(list);
      if (++count % 2 == 0) slow = Cdr(slow);
      if (list == slow) return std::nullopt;
    }
    return list == kNull ? count : count + 1;
  }

  void End(Value object) {
    text_ += object.IsPair() || object.IsVector() ? ')' : '>';
    if (IsWrappedSyntax(object)) --open_syntax_;
    frames_.pop_back();
  }

  void Continue() {
    Frame& frame = frames_.back();
    if (frame.next == kInContainer) return ContinueContainer();
    const Value object = frame.object;
    const std::size_t index = frame.next++;
    const std::span<const Value> parts = PrintedParts(object);
    if (object.IsPair()
            ? index != 0 && (index == kAfterTail || parts[1] == kNull)
            : index == parts.size() || (index == 1 && Is<Condition>(object) && parts[1] == kNull)) {
      return End(object);
    }
    if (IsBeyondExtent(index)) return LeaveOutRest(object, index);
    Value part = parts[object.IsPair() && index != 0 ? 1 : index];
    if (index != 0 || !(object.IsPair() || object.IsVector())) text_ += ' ';
    if (object.IsPair() && index != 0) {
      if (part.IsPair() && !HasLabel(part) && !Parts(context_.memory(), part).IsStream()) {
        frame.object = part;
        part = Car(part);
      } else {
        frame.next = kAfterTail;
        text_ += ". ";
      }
    } else if (Is<Record>(object) && !IsWrappedSyntax(object)) {
      const auto names = FieldNamesOf(As<RecordType>(As<Record>(object).type));
      if (index < names.size()) text_.append(As<Symbol>(names[index]).name()).append(": ");
    }
    Begin(part);
  }

  void PutAtom(Value value) {
    if (value.IsFixnum()) {
      PutInteger(value.fixnum());
    } else if (Is<Symbol>(value)) {
      PutSymbol(As<Symbol>(value).name());
    } else if (Is<String>(value)) {
      const std::u32string_view characters = As<String>(value).view();
      PutString(characters.substr(0, extent_.characters));
      if (characters.size() > extent_.characters)
        PutLeftOut(characters.size() - extent_.characters);
    } else if (value.IsCharacter()) {
      PutCharacter(value.character());
    } else if (TypeOf(value).Within(types::kNumber)) {
      const std::string digits = numbers::FormatNumber(context_, value);
      text_.append(digits, 0, extent_.characters);
      if (digits.size() > extent_.characters) PutLeftOut(digits.size() - extent_.characters);
    } else if (value.IsBoolean()) {
      text_ += value.IsTrue() ? "#t" : "#f";
    } else if (value == kNull) {
      text_ += "()";
    } else if (value.IsProcedure()) {
      PutOpaque("procedure", InfoOf(As<Closure>(value)).name);
    } else if (Is<RecordType>(value)) {
      PutOpaque("record-type", RecordTypeName(value));
    } else if (Is<Foreign>(value)) {
      PutOpaque(As<Foreign>(value).resource->TypeName());
    } else if (value.IsPointer()) {
      PutOpaque(LayoutOf(HeaderOf(value).type()).name);
    } else {
      PutOpaque(value == kEof ? "eof" : "unspecified");
    }
  }

  void PutOpaque(std::string_view type, std::string_view name = {}) {
    text_.append("#<").append(type).append(name.empty() ? "" : " ").append(name).append(">");
  }

  void PutInteger(std::int64_t number, int radix = 10) {
    std::array<char, 24> digits;
    const char* end =
        std::to_chars(digits.data(), digits.data() + digits.size(), number, radix).ptr;
    text_.append(digits.data(), static_cast<std::size_t>(end - digits.data()));
  }

  void PutPlain(char32_t character) {
    if (character < 0x80) {
      text_ += static_cast<char>(character);
    } else {
      util::AppendUtf8(text_, character);
    }
    FlushIfFull();
  }

  void PutEscaped(char32_t character, char32_t quote) {
    if (character == quote || character == '\\') text_ += '\\';
    if (character == ' ' || IsVisible(character)) return PutPlain(character);
    text_ += '\\';
    const std::size_t index = character < ' '
                                  ? reader::kEscapedCharacters.find(static_cast<char>(character))
                                  : std::string_view::npos;
    if (index != std::string_view::npos) return PutPlain(reader::kEscapeLetters[index]);
    text_ += 'x';
    PutInteger(character, 16);
    PutPlain(';');
  }

  void PutSymbol(std::string_view name) {
    if (style_ == PrintStyle::kDisplay || !NeedsBars(name)) {
      text_ += name;
      return;
    }
    text_ += '|';
    while (!name.empty()) PutEscaped(util::TakeCharacter(name), '|');
    text_ += '|';
  }

  void PutString(std::u32string_view characters) {
    if (style_ == PrintStyle::kDisplay) {
      for (const char32_t character : characters) PutPlain(character);
      return;
    }
    text_ += '"';
    for (const char32_t character : characters) PutEscaped(character, '"');
    text_ += '"';
  }

  void PutCharacter(char32_t character) {
    if (style_ == PrintStyle::kDisplay) return PutPlain(character);
    text_ += "#\\";
    if (IsVisible(character)) return PutPlain(character);
    const auto names = std::span(reader::kCharacterNames).first(reader::kStandardCharacterNames);
    if (const auto named = std::ranges::find(names, character, &reader::CharacterName::character);
        named != names.end()) {
      text_ += named->name;
    } else {
      text_ += 'x';
      PutInteger(character, 16);
    }
  }

  void PutNumericVector(const numbers::NumericVector& vector) {
    text_.append("#").append(numbers::FormatOf(vector.type).tag).append("(");
    for (std::size_t i = 0; i < vector.size(); ++i) {
      if (i != 0) PutPlain(' ');
      if (i == extent_.length) {
        PutLeftOut(vector.size() - i);
        break;
      }
      PutAtom(numbers::Unpack(context_, vector.type, vector.At(i)));
    }
    text_ += ')';
  }

  Context& context_;
  PrintStyle style_;
  TextSink& sink_;
  Extent extent_;
  runtime::Scratch scratch_;
  std::string text_;
  std::vector<Frame> frames_;
  std::vector<Container> containers_;
  Labels labels_;
  std::size_t open_syntax_ = 0;
  int label_count_ = 0;
};

class BoundedSink : public TextSink {
 public:
  struct Full {};

  explicit BoundedSink(std::size_t byte_limit) : byte_limit_(byte_limit) {}

  void Write(std::string_view text) override {
    const std::size_t room = byte_limit_ - text_.size();
    text_ += util::TruncateUtf8(text, room);
    if (text.size() > room) throw Full{};
  }
  std::size_t byte_limit() const { return byte_limit_; }
  std::string& text() { return text_; }

 private:
  std::size_t byte_limit_;
  std::string text_;
};

// False if the text does not fit in the sink.
bool PrintBounded(Context& context, Value value, PrintStyle style, BoundedSink& sink,
                  Extent extent = {}) {
  // Enough steps to find any cycle that closes before the cut.
  constexpr std::size_t kStepsPerByte = 8;
  try {
    Printer(context, style, sink, extent)
        .Print(value, std::min(sink.byte_limit(), SIZE_MAX / kStepsPerByte) * kStepsPerByte);
  } catch (const BoundedSink::Full&) {
    return false;
  }
  return true;
}

}  // namespace

void Print(Context& context, Value value, PrintStyle style, TextSink& sink) {
  Printer(context, style, sink).Print(value, SIZE_MAX);
}

std::string PrintToString(Context& context, Value value, PrintStyle style, std::size_t byte_limit) {
  BoundedSink sink(byte_limit);
  if (!PrintBounded(context, value, style, sink)) {
    sink.text() += "... [cut at " + std::to_string(byte_limit) + " bytes]";
  }
  return std::move(sink.text());
}

std::string PrintElided(Context& context, Value value, std::size_t byte_limit) {
  static constexpr auto kExtents = std::to_array<Extent>({{},
                                                          {100, 20, 1000},
                                                          {40, 12, 400},
                                                          {20, 8, 200},
                                                          {10, 6, 100},
                                                          {10, 3, 60},
                                                          {5, 4, 60},
                                                          {3, 3, 40},
                                                          {3, 1, 40}});
  for (const Extent& extent : kExtents) {
    BoundedSink sink(byte_limit);
    if (PrintBounded(context, value, PrintStyle::kWrite, sink, extent))
      return std::move(sink.text());
  }
  return PrintToString(context, value, PrintStyle::kWrite, byte_limit);
}

}  // namespace tarry::printer
