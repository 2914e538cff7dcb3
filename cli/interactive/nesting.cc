#include "cli/interactive/nesting.h"

#include <algorithm>
#include <array>
#include <sstream>

#include "util/utf8.h"

namespace tarry::cli {
namespace {

constexpr std::string_view kSpaces = " \t\r\n\f";
constexpr std::size_t kBodyIndent = 2;

// A form whose name starts with one of these has a body.
constexpr auto kBodyForms = std::to_array<std::string_view>(
    {"begin", "call-with-", "case", "define", "dlet", "do", "fluid-let", "guard", "lambda", "let",
     "parameterize", "syntax-rules", "unless", "when", "with-"});

// Whether `line`, which follows `before`, starts an import or an export, and no other form.
bool IsDeclaration(const Nesting& before, std::string_view line) {
  const bool is_in_library =
      before.Operator() == "define-library" || before.Operator() == "library";
  const std::string_view word = line.substr(0, line.find_first_of(kSpaces));
  const bool imports = word == "(import" && (is_in_library || !before.IsOpen());
  const bool exports = word == "(export" && is_in_library;
  if (!imports && !exports) return false;
  int depth = 0;
  for (const char letter : line.substr(1, line.find(';') - 1)) {
    if (letter == '(' && depth++ < 0) return false;
    if (letter == ')') --depth;
  }
  return true;
}

}  // namespace

void Nesting::Add(std::string_view code) {
  while (!code.empty()) {
    const std::string_view taken = code.substr(0, Step(code));
    for (const char byte : taken) {
      if (byte == '\n') {
        ++line_;
        column_ = 0;
      } else if (!util::IsContinuation(byte)) {
        ++column_;
      }
    }
    code.remove_prefix(taken.size());
  }
}

std::size_t Nesting::Step(std::string_view code) {
  if (quote_ != 0) {
    if (code.front() == quote_) quote_ = 0;
    return code.front() == '\\' ? 2 : 1;
  }
  if (code.starts_with("#|")) {
    ++comments_;
    return 2;
  }
  if (comments_ == 0) return StepInCode(code);
  if (!code.starts_with("|#")) return 1;
  --comments_;
  return 2;
}

std::size_t Nesting::StepInCode(std::string_view code) {
  const char first = code.front();
  if (first == ';') return code.find('\n');
  if (first == ')' || first == ']' || kSpaces.find(first) != std::string_view::npos) {
    if ((first == ')' || first == ']') && !lists_.empty()) lists_.pop_back();
    mid_element_ = false;
    return 1;
  }
  if (!mid_element_) StartElement();
  mid_element_ = first != '(' && first != '[';
  if (!mid_element_) {
    lists_.push_back({.column = column_, .line = line_});
  } else if (first == '"' || first == '|') {
    quote_ = first;
  } else if (code.starts_with("#\\")) {
    return 3;
  } else if (code.starts_with("#;")) {
    return 2;
  } else if (!lists_.empty() && lists_.back().elements == 1) {
    lists_.back().head += first;
  }
  return 1;
}

void Nesting::StartElement() {
  if (lists_.empty()) return;
  List& list = lists_.back();
  if (++list.elements == 2 && list.line == line_) list.operand_column = column_;
}

std::size_t Nesting::Indent() const {
  if (quote_ != 0 || lists_.empty()) return 0;
  const List& list = lists_.back();
  const auto starts_head = [&](std::string_view start) { return list.head.starts_with(start); };
  if (std::ranges::any_of(kBodyForms, starts_head)) return list.column + kBodyIndent;
  return !list.head.empty() && list.operand_column != 0 ? list.operand_column : list.column + 1;
}

std::optional<std::uint32_t> FindLineOfCode(const std::string& text, std::uint64_t wanted) {
  std::istringstream lines(text);
  Nesting nesting;
  Nesting declaration;  // Open from the first line of an import or an export to its last.
  std::string line;
  for (std::uint32_t number = 1; std::getline(lines, line); ++number) {
    if (number == 1 && (line.starts_with("#!") || line.starts_with("#lang"))) continue;
    line += '\n';
    const std::string_view code = std::string_view(line).substr(line.find_first_not_of(" \t\r)]"));
    const bool was_in_text = nesting.IsInText();
    const bool declares = declaration.IsOpen() || IsDeclaration(nesting, code);
    nesting.Add(line);
    if (declares) declaration.Add(line);
    const bool is_comment =
        code.starts_with(';') ||
        (code.starts_with("#|") && (nesting.IsInText() || code.ends_with("|#\n")));
    if (number >= wanted && !declares && !was_in_text && !is_comment && code != "\n") return number;
  }
  return std::nullopt;
}

}  // namespace tarry::cli
