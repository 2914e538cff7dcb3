#include "interpreter/builtins/interchange/tags.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "interpreter/builtins/data/encoding.h"
#include "interpreter/builtins/data/sequence.h"
#include "interpreter/builtins/interchange/decimal.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/numbers/rational.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/make.h"
#include "interpreter/runtime/scratch.h"

namespace tarry::builtins {
namespace {

using runtime::Context;
using runtime::Error;

constexpr auto kContents = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"$bytes", "a string in Base64"},
    {"$float", R"("nan", "inf" or "-inf")"},
    {"$function", "the function's name, as a string"},
    {"$integer", "a string of decimal digits"},
    {"$map", "an array of [key, value] pairs"},
    {"$ratio", R"(a string such as "1/3")"},
});

[[noreturn]] void FailTag(std::string_view tag) {
  const std::string name(tag);
  for (const auto& [known, content] : kContents) {
    if (tag == known) throw Error("the tag " + name + " takes " + std::string(content));
  }
  if (tag == "$opaque" || tag == "$cycle") {
    throw Error("the tag " + name + " marks what had no form as data, and cannot be sent back");
  }
  throw Error("there is no tag " + name +
              "; write an object whose only key starts with $ as a $map");
}

// The padding may be left out.
std::optional<Value> ParseBase64(Context& context, std::string_view text) {
  static constexpr auto kValues = [] {
    std::array<std::int8_t, 256> values{};
    values.fill(-1);
    for (std::size_t i = 0; i < kBase64Digits.size(); ++i) {
      values[static_cast<unsigned char>(kBase64Digits[i])] = static_cast<std::int8_t>(i);
    }
    return values;
  }();
  if (text.size() % 4 == 0 && text.ends_with('=')) text.remove_suffix(text.ends_with("==") ? 2 : 1);
  if (text.size() % 4 == 1) return std::nullopt;
  const Value bytevector = runtime::Make<Bytevector>(context, text.size() * 3 / 4);
  std::uint8_t* next = ElementsOf<Bytevector>(bytevector).data();
  std::uint32_t bits = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (i % kChunkElements == 0) context.Poll();
    const std::int8_t digit = kValues[static_cast<unsigned char>(text[i])];
    if (digit < 0) return std::nullopt;
    bits = (bits << 6) | static_cast<std::uint32_t>(digit);
    // Of four digits, each but the first completes a byte.
    if (i % 4 != 0) *next++ = static_cast<std::uint8_t>(bits >> (6 - (2 * (i % 4))));
  }
  return bytevector;
}

std::optional<Value> ParseInteger(Context& context, std::string_view text) {
  const std::optional<Decimal> decimal = Decimal::Scan(text, '.');
  return decimal && decimal->IsInteger() ? decimal->ToNumber(context) : std::nullopt;
}

std::optional<Value> ParseRatio(Context& context, std::string_view text) {
  const std::size_t slash = text.find('/');
  const std::optional<Value> numerator = ParseInteger(context, text.substr(0, slash));
  if (!numerator || slash == std::string_view::npos) return numerator;
  const std::optional<Value> denominator = ParseInteger(context, text.substr(slash + 1));
  if (!denominator) return std::nullopt;
  return numbers::DivideRationals(context, *numerator, *denominator);
}

std::optional<Value> ParseFloat(Context& context, std::string_view text) {
  using Limits = std::numeric_limits<double>;
  if (text == "nan") return runtime::MakeFloat(context, Limits::quiet_NaN());
  if (text == "inf") return runtime::MakeFloat(context, Limits::infinity());
  if (text == "-inf") return runtime::MakeFloat(context, -Limits::infinity());
  return std::nullopt;
}

// An ordinary closure, so that images keep it: the prototype's code, with another name captured.
Value MakeHostFunction(Context& context, std::string_view name) {
  const Value prototype =
      expander::TopLevel::Of(context).InternalValue(context, "%host-function-prototype");
  if (!prototype.IsProcedure() || As<Closure>(prototype).captured().size() != 1) {
    throw std::logic_error("a host function must capture only its name");
  }
  const Value captured = Decode(context, name);
  const Value closure = runtime::Make<Closure>(context, 1);
  As<Closure>(closure).code = As<Closure>(prototype).code;
  As<Closure>(closure).captured().front() = captured;
  return closure;
}

// An object or a function is equal only to itself, so such a key could never be looked up.
void CheckKey(Context& context, Value key) {
  std::vector<Value> rests;  // At most one for each level of nesting.
  for (Value part = key;;) {
    context.Poll();
    if (Is<Record>(part) || part.IsProcedure()) {
      throw Error("a key in a $map cannot be an object or a function, or have one inside");
    }
    if (part.IsPair()) {
      rests.push_back(Cdr(part));
      part = Car(part);
    } else if (rests.empty()) {
      return;
    } else {
      part = rests.back();
      rests.pop_back();
    }
  }
}

}  // namespace

Value FromTaggedText(Context& context, std::string_view tag, std::string_view text) {
  std::optional<Value> value;
  if (tag == "$bytes") value = ParseBase64(context, text);
  if (tag == "$float") value = ParseFloat(context, text);
  if (tag == "$function") value = MakeHostFunction(context, text);
  if (tag == "$integer") value = ParseInteger(context, text);
  if (tag == "$ratio") value = ParseRatio(context, text);
  if (!value) FailTag(tag);
  return *value;
}

Value FromTag(Context& context, std::string_view tag, Value content, ObjectBuilder& objects) {
  if (tag != "$map" || !(content.IsPair() || content == kNull)) FailTag(tag);
  runtime::Scratch scratch(&context.memory());
  std::vector<Value> items;
  for (; content != kNull; content = Cdr(content)) {
    context.Poll();
    const Value entry = Car(content);
    if (!entry.IsPair() || !Cdr(entry).IsPair() || Cdr(Cdr(entry)) != kNull) FailTag(tag);
    CheckKey(context, Car(entry));
    items.insert(items.end(), {Car(entry), Car(Cdr(entry))});
    scratch.Cover(items.capacity() * sizeof(Value));
  }
  return MakeTable(context, objects.prototype(), items);
}

}  // namespace tarry::builtins
