#include "interpreter/builtins/interchange/json_writer.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/interchange/collections.h"
#include "interpreter/builtins/interchange/json_text.h"
#include "interpreter/memory/hash.h"
#include "interpreter/numbers/exactness.h"
#include "interpreter/numbers/format.h"
#include "interpreter/numbers/packed.h"
#include "interpreter/printer/printer.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/limit_text.h"
#include "interpreter/runtime/scratch.h"
#include "util/utf8.h"

namespace tarry::builtins {
namespace {

using runtime::Context;
using runtime::Error;

// Up to here, every integer is exact in the numbers of JavaScript.
constexpr std::int64_t kLargestSafeInteger = (std::int64_t{1} << 53) - 1;
constexpr std::size_t kLongestOpaque = 200;
// Containers this near the top are searched for one by one, and deeper ones in a set.
constexpr std::size_t kShallowFrames = 16;
constexpr std::size_t kBytesPerSetEntry = 48;

bool IsNull(Value value) { return Is<Symbol>(value) && As<Symbol>(value).name() == "null"; }

struct ListShape {
  std::size_t pairs = 0;
  bool is_circular = false;
  Value tail = kNull;  // What follows the last pair, unless it is circular.
};

// By Brent's method.
ListShape MeasureList(Context& context, Value list) {
  std::size_t count = 0;
  std::size_t lap = 0;  // Steps since `mark` was set.
  Value mark = kFalse;
  Value rest = list;
  for (; rest.IsPair() && rest != mark; rest = Cdr(rest), ++lap) {
    context.Poll();
    if ((count & (count + 1)) == 0) {
      mark = rest;
      lap = 0;
    }
    ++count;
  }
  if (!rest.IsPair()) return {.pairs = count, .tail = rest};
  // Two walkers that are a lap apart meet where the cycle begins.
  Value ahead = list;
  for (std::size_t i = 0; i < lap; ++i) ahead = Cdr(ahead);
  for (; ahead != list; ahead = Cdr(ahead), list = Cdr(list)) ++lap;
  return {.pairs = lap, .is_circular = true};
}

class Writer {
 public:
  Writer(Context& context, const JsonOptions& options)
      : context_(context),
        options_(options),
        is_tagged_(options.format == DataFormat::kTaggedJson),
        text_(context, options.byte_limit, options.is_ascii),
        scratch_(&context.memory()) {}

  std::string Write(Value value) && {
    Begin(value);
    while (!frames_.empty()) Continue();
    return std::move(text_).Finish();
  }

 private:
  enum class Kind : std::uint8_t { kList, kVector, kPacked, kSequence, kObject, kMap };

  // A container that has not ended. For an object or a map, keys and values both count.
  struct Frame {
    Value container;
    Kind kind;
    std::size_t count;
    std::size_t next = 0;
    std::size_t first_item = 0;  // In items_, for the last three kinds.
    Value rest = kNull;          // Of a list.
    bool ends_in_cycle = false;  // Of a list: its last element is the mark of a cycle.
  };

  void Begin(Value value) {
    if (value.IsFixnum() && std::abs(value.fixnum()) <= kLargestSafeInteger) {
      text_.PutInteger(value.fixnum());
    } else if (Is<String>(value)) {
      text_.PutString(As<String>(value).view());
    } else if (IsFloat(value)) {
      PutFloat(value);
    } else if (value.IsBoolean()) {
      text_.Put(value.IsTrue() ? "true" : "false");
    } else if (value == kNull) {
      text_.Put("[]");
    } else if (value.IsPair() || value.IsVector() || Is<Record>(value)) {
      IsOpen(value) ? PutCycle() : BeginContainer(value);
    } else if (value == kUnspecified || IsNull(value)) {
      text_.Put("null");
    } else if (Is<Symbol>(value) || value.IsCharacter()) {
      PutKey(value);
    } else if (numbers::IsExactRational(value)) {
      PutRational(value);
    } else if (!Is<Bytevector>(value)) {
      PutOpaque(value);
    } else if (is_tagged_) {
      text_.Put(R"({"$bytes":)");
      text_.PutBase64(As<Bytevector>(value).bytes());
      text_.Put('}');
    } else {
      Open({value, Kind::kPacked, HeaderOf(value).length()});
    }
  }

  void BeginContainer(Value value) {
    if (value.IsPair()) {
      const ListShape shape = MeasureList(context_, value);
      const bool has_tail = shape.is_circular || shape.tail != kNull;
      Open({.container = value,
            .kind = Kind::kList,
            .count = shape.pairs + (has_tail ? 1 : 0),
            .rest = value,
            .ends_in_cycle = shape.is_circular});
    } else if (value.IsVector()) {
      Open({value, Kind::kVector, HeaderOf(value).length()});
    } else if (const auto packed = numbers::AsNumericVector(value)) {
      Open({value, Kind::kPacked, packed->size()});
    } else {
      BeginRecord(value);
    }
  }

  void BeginRecord(Value record) {
    const std::size_t first = items_.size();
    const Collection collection = GatherItems(context_, record, options_.table_type, items_);
    if (collection == Collection::kNone) return PutOpaque(record);
    if (collection == Collection::kSame) {
      const Value same = items_.back();
      items_.pop_back();
      return Begin(same);
    }
    const std::span<const Value> items = std::span(items_).subspan(first);
    Kind kind = Kind::kSequence;
    if (collection != Collection::kSequence) {
      kind = FitsObject(items, collection == Collection::kEqualMap) ? Kind::kObject : Kind::kMap;
    }
    Open({.container = record, .kind = kind, .count = items.size(), .first_item = first});
  }

  void Open(const Frame& frame) {
    const std::size_t deepest = context_.limits().data_depth;
    if (frames_.size() >= deepest) {
      throw Error("it is nested more deeply than the limit of " + std::to_string(deepest) +
                  runtime::SettingHint("change it with ", context_.setting_names().data_depth));
    }
    // Each element will take a byte at least. So long lists that share their tails are not measured
    // again and again while almost nothing is written.
    elements_ += frame.count;
    text_.CheckSize(elements_);
    if (frames_.size() >= kShallowFrames) deep_containers_.insert(frame.container.bits());
    frames_.push_back(frame);
    scratch_.Cover((frames_.capacity() * sizeof(Frame)) + (items_.capacity() * sizeof(Value)) +
                   (deep_containers_.size() * kBytesPerSetEntry));
    if (frame.kind == Kind::kMap) text_.Put(R"({"$map":)");
    text_.Put(frame.kind == Kind::kObject ? '{' : '[');
  }

  bool IsOpen(Value container) const {
    for (std::size_t i = 0; i < std::min(frames_.size(), kShallowFrames); ++i) {
      if (frames_[i].container == container) return true;
    }
    return frames_.size() > kShallowFrames && deep_containers_.contains(container.bits());
  }

  void Continue() {
    Frame& frame = frames_.back();
    if (frame.next == frame.count) return Close();
    const std::size_t index = frame.next++;
    const bool is_in_entry = frame.kind == Kind::kMap && index % 2 == 1;
    if (frame.kind == Kind::kMap && !is_in_entry && index != 0) text_.Put(']');
    if (index != 0) text_.Put(',');
    if (!is_in_entry) BreakLine();
    switch (frame.kind) {
      case Kind::kList:
        if (frame.ends_in_cycle && frame.next == frame.count) return PutCycle();
        if (!frame.rest.IsPair()) return Begin(frame.rest);
        return Begin(Car(std::exchange(frame.rest, Cdr(frame.rest))));
      case Kind::kVector:
        return Begin(As<Vector>(frame.container).elements()[index]);
      case Kind::kPacked:
        return Begin(PackedElement(frame.container, index));
      case Kind::kObject:
        PutKey(items_[frame.first_item + index]);
        text_.Put(':');
        if (options_.indent) text_.Put(' ');
        return Begin(items_[frame.first_item + frame.next++]);
      case Kind::kMap:
        if (!is_in_entry) text_.Put('[');
        [[fallthrough]];
      case Kind::kSequence:
        return Begin(items_[frame.first_item + index]);
    }
  }

  void Close() {
    const Frame frame = frames_.back();
    frames_.pop_back();
    if (frames_.size() >= kShallowFrames) deep_containers_.erase(frame.container.bits());
    if (frame.kind >= Kind::kSequence) items_.resize(frame.first_item);
    if (frame.kind == Kind::kMap) text_.Put(']');
    if (frame.count != 0) BreakLine();
    if (frame.kind != Kind::kObject) text_.Put(']');
    if (frame.kind == Kind::kObject || frame.kind == Kind::kMap) text_.Put('}');
  }

  void BreakLine() {
    if (!options_.indent) return;
    text_.Put('\n');
    for (std::size_t i = *options_.indent * frames_.size(); i != 0; --i) text_.Put(' ');
  }

  Value PackedElement(Value vector, std::size_t index) {
    if (Is<Bytevector>(vector)) return Value::Fixnum(As<Bytevector>(vector).bytes()[index]);
    const numbers::NumericVector packed = *numbers::AsNumericVector(vector);
    return numbers::Unpack(context_, packed.type, packed.At(index));
  }

  // Whether each key has a text, and none could be taken for another key or for a tag.
  bool FitsObject(std::span<const Value> items, bool are_unequal) {
    std::size_t strings = 0;
    std::size_t symbols = 0;
    for (std::size_t i = 0; i < items.size(); i += 2) {
      const Value key = items[i];
      if (Is<String>(key)) {
        ++strings;
      } else if (Is<Symbol>(key) && !(is_tagged_ && IsNull(key))) {
        symbols += are_unequal && context_.memory().IsInterned(key) ? 1 : 0;
      } else if (!key.IsCharacter() && (is_tagged_ || !numbers::IsNumber(key))) {
        return false;
      }
    }
    const std::size_t count = items.size() / 2;
    if (count == 1) return !is_tagged_ || !TextOf(items.front()).starts_with('$');
    return (are_unequal && (strings == count || symbols == count)) || !HasCollision(items);
  }

  bool HasCollision(std::span<const Value> items) {
    // The fields of a record are a few symbols, which are quicker to compare than to hash.
    constexpr std::size_t kFewItems = 64;
    bool are_few_symbols = items.size() <= kFewItems;
    for (std::size_t i = 0; are_few_symbols && i < items.size(); i += 2) {
      are_few_symbols = Is<Symbol>(items[i]);
      for (std::size_t j = 0; are_few_symbols && j < i; j += 2) {
        if (As<Symbol>(items[i]).name() == As<Symbol>(items[j]).name()) return true;
      }
    }
    if (are_few_symbols) return false;
    runtime::Scratch scratch(&context_.memory());
    const auto hash = [this](const std::string& text) {
      return memory::HashText(text, context_.hashing().seed);
    };
    std::unordered_set<std::string, decltype(hash)> texts(items.size(), hash);
    for (std::size_t i = 0; i < items.size(); i += 2) {
      context_.Poll();
      std::string text = TextOf(items[i]);
      scratch.Add(text.size() + (2 * kBytesPerSetEntry));
      if (!texts.insert(std::move(text)).second) return true;
    }
    return false;
  }

  std::string TextOf(Value key) {
    if (Is<String>(key)) return Utf8Copy(context_, key).text();
    if (Is<Symbol>(key)) return std::string(As<Symbol>(key).name());
    if (!key.IsCharacter()) return numbers::FormatNumber(context_, key);
    std::string text;
    util::AppendUtf8(text, key.character());
    return text;
  }

  void PutKey(Value key) {
    if (Is<String>(key)) return text_.PutString(As<String>(key).view());
    if (Is<Symbol>(key)) return text_.PutString(As<Symbol>(key).name());
    text_.PutString(std::string_view(TextOf(key)));
  }

  void PutTagged(std::string_view tag, std::string_view content) {
    text_.Put('{');
    text_.PutString(tag);
    text_.Put(':');
    text_.PutString(content);
    text_.Put('}');
  }

  void PutFloat(Value real) {
    const double number = numbers::ToDouble(context_, real);
    if (std::isfinite(number)) return text_.PutFloat(number);
    if (options_.is_strict) throw Error("JSON has no form for the number", {real});
    if (std::isnan(number)) return PutTagged("$float", "nan");
    PutTagged("$float", number < 0 ? "-inf" : "inf");
  }

  void PutRational(Value number) {
    if (Is<Ratio>(number) && !is_tagged_) return PutFloat(number);
    const std::string digits = numbers::FormatNumber(context_, number);
    if (!is_tagged_) return text_.PutLong(digits);
    PutTagged(Is<Ratio>(number) ? "$ratio" : "$integer", digits);
  }

  void PutCycle() {
    if (options_.is_strict) throw Error("JSON has no form for data that contains itself");
    text_.Put(R"({"$cycle":true})");
  }

  void PutOpaque(Value value) {
    if (options_.is_strict) throw Error("JSON has no form for", {value});
    PutTagged("$opaque",
              printer::PrintToString(context_, value, printer::PrintStyle::kWrite, kLongestOpaque));
  }

  Context& context_;
  const JsonOptions& options_;
  bool is_tagged_;
  JsonText text_;
  runtime::Scratch scratch_;
  std::vector<Frame> frames_;
  std::vector<Value> items_;  // Those of the open records.
  std::unordered_set<Word> deep_containers_;
  std::size_t elements_ = 0;  // Of all the containers that have been opened.
};

}  // namespace

std::string WriteJson(Context& context, Value value, const JsonOptions& options) {
  return Writer(context, options).Write(value);
}

}  // namespace tarry::builtins
