// Edits a whole form at a time, on libedit. There may be one in a process.

#ifndef CLI_REPL_LINE_EDITOR_H_
#define CLI_REPL_LINE_EDITOR_H_

#include <exception>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/repl/input.h"

struct editline;
struct history;

namespace tarry::cli {

inline constexpr std::string_view kPrompt = "> ";

class LineEditor {
 public:
  struct Completions {
    std::string word;  // The end of the text, with which each match starts.
    std::vector<std::string> matches;
  };
  using Completer = std::function<Completions(const std::string& before_cursor)>;

  LineEditor(Input& input, Completer complete);
  LineEditor(const LineEditor&) = delete;
  LineEditor& operator=(const LineEditor&) = delete;
  ~LineEditor();

  // Empty after Ctrl-C, and nothing after Ctrl-D. Throws ExitRequest.
  std::optional<std::string> Read(std::string_view prompt);

 private:
  using Action = unsigned char;  // What libedit should do after a key.

  static LineEditor& Of(editline* editor);
  template <Action (LineEditor::*kHandler)()>
  void Bind(const wchar_t* name, std::initializer_list<const wchar_t*> keys);
  void Remember(const std::string& text);

  void AnswerSignals();
  // As libedit wants it: 1 for a key, and 0 for the end.
  int ReadKey(wchar_t& key);
  std::wstring_view BeforeCursor() const;
  std::wstring_view AfterCursor() const;
  void Insert(const std::wstring& text);
  void MoveBelowText();
  void List(const std::vector<std::string>& matches);

  Action Enter();
  Action BreakLine();
  Action Tab();
  Action Paste();
  Action Up();
  Action Down();

  Input& input_;
  const Completer complete_;
  const std::string history_file_;
  std::wstring prompt_;  // With its colour.
  std::size_t prompt_width_ = 0;
  struct history* history_;
  editline* editor_;
  bool cancelled_ = false;
  std::exception_ptr leaving_;  // It cannot pass through libedit.
};

}  // namespace tarry::cli

#endif  // CLI_REPL_LINE_EDITOR_H_
