#include "interpreter/printer/line_breaker.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "interpreter/runtime/scratch.h"
#include "util/utf8.h"

namespace tarry::printer {
namespace {

using runtime::Context;
using util::CountCharacters;

// What is nested more deeply stays on its line, which also bounds the recursion.
constexpr std::size_t kDeepest = 64;
// Operands line up under the first only after an operator that is no longer than this.
constexpr std::size_t kLongestOperator = 12;

// The forms with a body, and how many operands come before it.
constexpr auto kBodies = std::to_array<std::pair<std::string_view, std::size_t>>({
    {"begin", 0},         {"case", 1},           {"case-lambda", 0},  {"catch", 1},
    {"define", 1},        {"define-library", 1}, {"define-macro", 1}, {"define-record-type", 1},
    {"define-syntax", 1}, {"define-values", 1},  {"do", 1},           {"fluid-let", 1},
    {"guard", 1},         {"lambda", 1},         {"let", 1},          {"let*", 1},
    {"let*-values", 1},   {"let-values", 1},     {"letrec", 1},       {"letrec*", 1},
    {"parameterize", 1},  {"syntax-rules", 1},   {"unless", 1},       {"when", 1},
});

// The length of the datum at the start of `text`. A record's field name counts as part of its
// value.
std::size_t LengthOfItem(std::string_view text, bool in_record) {
  std::string closers;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char byte = text[at];
    if (byte == '"' || byte == '|') {
      while (++at < text.size() && text[at] != byte) at += text[at] == '\\' ? 1 : 0;
    } else if (byte == '\\') {
      ++at;
    } else if (byte == '(' || text.substr(at).starts_with("#<")) {
      closers += byte == '(' ? ')' : '>';
    } else if (closers.ends_with(byte)) {
      // A name such as list->vector does not end the record that it is in.
      if (byte == ')' || at + 1 == text.size() ||
          std::string_view(" )>").find(text[at + 1]) != std::string_view::npos) {
        closers.pop_back();
      }
    } else if (byte == ' ' && closers.empty() && !(in_record && at != 0 && text[at - 1] == ':')) {
      return at;
    }
  }
  return text.size();
}

class LineBreaker {
 public:
  LineBreaker(Context& context, std::size_t width)
      : context_(context), width_(width), scratch_(&context.memory()) {}

  std::string Run(std::string_view text) && {
    Place(text, 0, 0);
    return std::move(text_);
  }

 private:
  void Put(std::string_view text) {
    text_ += text;
    column_ += CountCharacters(text);
  }

  void NewLine(std::size_t indent) {
    scratch_.Cover(text_.size());
    text_.append("\n").append(indent, ' ');
    column_ = indent;
  }

  // `closers` will follow it on its last line.
  bool Fits(std::string_view item, std::size_t closers) const {
    return item.size() <= 4 * width_ && column_ + CountCharacters(item) + closers <= width_;
  }

  // What PrintElided puts for the parts that it leaves out.
  static bool IsCount(std::string_view item) {
    return item.ends_with(" more>") && item.rfind("#<") == 0;
  }
  static bool IsGroup(std::string_view item) {
    return item.ends_with(')') || (item.ends_with('>') && !IsCount(item));
  }

  // The length of what opens `item`, such as "(", "#0=#(" or "#<point ". Zero if it is an atom.
  static std::size_t LengthOfOpener(std::string_view item) {
    const std::size_t start = item.find_first_not_of("#0123456789=u");
    if (start == std::string_view::npos) return 0;
    if (item[start] == '(' && item.ends_with(')')) return start + 1;
    const bool is_record =
        start != 0 && item.substr(start - 1).starts_with("#<") && item.ends_with('>');
    return is_record ? item.find(' ') + 1 : 0;
  }

  void Place(std::string_view item, std::size_t closers, std::size_t depth) {
    if (const std::size_t colon = item.find(": ");
        item[0] != '#' && colon < item.find_first_of("(\"|")) {
      Put(item.substr(0, colon + 2));
      item.remove_prefix(colon + 2);
    }
    const std::size_t opener = IsCount(item) ? 0 : LengthOfOpener(item);
    if (opener == 0 || Fits(item, closers) || depth == kDeepest || column_ > width_ * 3 / 4) {
      return Put(item);
    }
    const std::size_t start = column_;
    Put(item.substr(0, opener));
    std::vector<std::string_view> parts;
    for (std::string_view rest = item.substr(opener, item.size() - opener - 1); !rest.empty();) {
      context_.Poll();
      parts.push_back(rest.substr(0, LengthOfItem(rest, item.ends_with('>'))));
      rest.remove_prefix(std::min(rest.size(), parts.back().size() + 1));
    }
    PlaceParts(parts, Arrange(parts, item[0] == '(', start), closers + 1, depth + 1);
    Put(item.substr(item.size() - 1));
  }

  struct Arrangement {
    std::size_t first_line;  // How many parts stand on it.
    std::size_t indent;
    bool fills;  // Each line takes as many parts as fit.
  };

  Arrangement Arrange(const std::vector<std::string_view>& parts, bool is_list,
                      std::size_t start) const {
    const bool is_flat = std::ranges::none_of(parts, IsGroup);
    const bool has_operator = is_list && parts.size() > 1 && !IsGroup(parts[0]) &&
                              parts[0].find_first_of("0123456789\"#") != 0;
    if (!has_operator || is_flat) return {1, column_, is_flat};
    const auto* form =
        std::ranges::find(kBodies, parts[0], &std::pair<std::string_view, std::size_t>::first);
    if (form != kBodies.end()) {
      const bool is_named_let = parts[0] == "let" && !IsGroup(parts[1]);
      return {1 + form->second + (is_named_let ? 1 : 0), start + 2, false};
    }
    const std::size_t width = CountCharacters(parts[0]);
    return width <= kLongestOperator ? Arrangement{2, column_ + width + 1, false}
                                     : Arrangement{1, column_, false};
  }

  void PlaceParts(const std::vector<std::string_view>& parts, Arrangement arrangement,
                  std::size_t closers, std::size_t depth) {
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const std::size_t after = i + 1 == parts.size() ? closers : 0;
      if (i != 0) {
        const bool stays = i < arrangement.first_line || parts[i - 1] == "." ||
                           (arrangement.fills && Fits(parts[i], after + 1));
        stays ? Put(" ") : NewLine(arrangement.indent);
      }
      if (!parts[i].empty()) Place(parts[i], after, depth);
    }
  }

  Context& context_;
  std::size_t width_;
  runtime::Scratch scratch_;
  std::string text_;
  std::size_t column_ = 0;
};

}  // namespace

std::string BreakIntoLines(Context& context, std::string_view text, std::size_t width) {
  return text.empty() ? std::string() : LineBreaker(context, width).Run(text);
}

}  // namespace tarry::printer
