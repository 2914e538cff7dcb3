// Follows the parentheses of code as it is typed, for indenting and for help. Only the reader can
// say whether the code is complete, but it need not be asked while a list is open.

#ifndef CLI_INTERACTIVE_NESTING_H_
#define CLI_INTERACTIVE_NESTING_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tarry::cli {

class Nesting {
 public:
  // The first line of the code is shown from this column.
  explicit Nesting(std::string_view code = "", std::size_t column = 0) : column_(column) {
    Add(code);
  }

  // Any piece but the last ends with a line.
  void Add(std::string_view code);

  // Inside a list, a string, a |symbol| or a block comment.
  bool IsOpen() const { return !lists_.empty() || IsInText(); }
  // Inside any of those but a list.
  bool IsInText() const { return quote_ != 0 || comments_ > 0; }
  // For the next line. Zero inside a string, where spaces would count.
  std::size_t Indent() const;
  // The word that starts the innermost open list, if any does.
  std::string Operator() const { return lists_.empty() ? "" : lists_.back().head; }

 private:
  struct List {
    std::size_t column;
    std::size_t elements = 0;
    std::string head;
    std::size_t operand_column = 0;  // If the first operand is on the line of the parenthesis.
    std::size_t line;
  };

  // Each of these gives how many bytes of `code` it has dealt with.
  std::size_t Step(std::string_view code);
  std::size_t StepInCode(std::string_view code);
  void StartElement();

  std::vector<List> lists_;
  std::size_t column_;
  std::size_t line_ = 0;
  std::size_t comments_ = 0;
  char quote_ = 0;
  bool mid_element_ = false;  // After a word, or a prefix such as ' or #.
};

// Where a breakpoint belongs: the first line of `text`, from `wanted` on, that holds more than
// comments, the rest of a string, closing parentheses, imports and exports. Lines count from 1.
std::optional<std::uint32_t> FindLineOfCode(const std::string& text, std::uint64_t wanted);

}  // namespace tarry::cli

#endif  // CLI_INTERACTIVE_NESTING_H_
