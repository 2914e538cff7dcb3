#include "cli/repl/line_editor.h"

#include <fcntl.h>
#include <histedit.h>
#include <langinfo.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <clocale>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include "cli/interactive/nesting.h"
#include "cli/repl/screen.h"
#include "util/files.h"
#include "util/utf8.h"

namespace tarry::cli {
namespace {

using util::WriteAll;

constexpr int kHistoryEntries = 1000;
constexpr std::size_t kMostListed = 120;
constexpr wchar_t kInvisible = 1;  // Stands on each side of an escape sequence in the prompt.
// The terminal puts pasted text between two marks, so that its tabs and line feeds stay text.
constexpr std::string_view kMarkPastes = "\033[?2004h";
constexpr std::string_view kStopMarkingPastes = "\033[?2004l";
constexpr const wchar_t* kPasteStart = L"\033[200~";
constexpr std::wstring_view kPasteEnd = L"\033[201~";
// No terminal sends these. Pushing one runs the command of libedit's that is bound to it.
constexpr const wchar_t* kPreviousEntry = L"\033[901~";
constexpr const wchar_t* kNextEntry = L"\033[902~";
constexpr const wchar_t* kPreviousLine = L"\033[903~";
constexpr const wchar_t* kNextLine = L"\033[904~";
constexpr const wchar_t* kEndOfText = L"\033[905~";
constexpr const wchar_t* kAccept = L"\033[906~";

// libedit's own handlers fire once, and only the reader that ReadKey replaces sets them again.
std::atomic<bool> resized = false;
std::atomic<bool> suspended = false;

std::string Narrow(std::wstring_view text) {
  std::string narrow;
  for (const wchar_t character : text) util::AppendUtf8(narrow, character);
  return narrow;
}

std::wstring Widen(std::string_view text) {
  std::wstring wide;
  while (!text.empty()) wide += static_cast<wchar_t>(util::TakeCharacter(text));
  return wide;
}

// Empty for none.
std::string HistoryFile() {
  if (const char* const chosen = std::getenv("TARRY_HISTORY")) return chosen;
  const char* const state = std::getenv("XDG_STATE_HOME");
  if (state != nullptr && *state == '/') return std::string(state) + "/tarry/history";
  const char* const home = std::getenv("HOME");
  return home == nullptr ? "" : std::string(home) + "/.local/state/tarry/history";
}

std::string CommonStart(const std::vector<std::string>& words) {
  std::string_view common = words.front();
  for (const std::string& word : words) {
    common = util::TruncateUtf8(common, std::ranges::mismatch(common, word).in1 - common.begin());
  }
  return std::string(common);
}

}  // namespace

LineEditor::LineEditor(Input& input, Completer complete)
    : input_(input),
      complete_(std::move(complete)),
      history_file_(HistoryFile()),
      history_(history_init()) {
  // Code is UTF-8 whatever the locale, and libedit would drop what the locale cannot hold.
  if (std::setlocale(LC_CTYPE, "") == nullptr || std::string(nl_langinfo(CODESET)) != "UTF-8") {
    std::setlocale(LC_CTYPE, "C.UTF-8");
  }
  HistEvent event;
  history(history_, &event, H_SETSIZE, kHistoryEntries);
  history(history_, &event, H_SETUNIQUE, 1);
  history(history_, &event, H_LOAD, history_file_.c_str());

  editor_ = el_init("tarry", stdin, stdout, stderr);
  el_set(editor_, EL_CLIENTDATA, this);
  el_set(editor_, EL_EDITOR, "emacs");
  el_set(editor_, EL_HIST, history, history_);
  el_wset(
      editor_, EL_PROMPT_ESC, +[](EditLine* editor) { return Of(editor).prompt_.data(); },
      kInvisible);
  el_wset(
      editor_, EL_GETCFN, +[](EditLine* editor, wchar_t* key) { return Of(editor).ReadKey(*key); });
  for (const auto& [key, command] :
       std::initializer_list<std::pair<const wchar_t*, const wchar_t*>>{
           {kPreviousEntry, L"ed-prev-history"},
           {kNextEntry, L"ed-next-history"},
           {kPreviousLine, L"ed-prev-line"},
           {kNextLine, L"ed-next-line"},
           {kEndOfText, L"ed-move-to-end"},
           {kAccept, L"ed-newline"},
           {L"^R", L"em-inc-search-prev"},
           {L"^W", L"ed-delete-prev-word"},
           {L"\033[3~", L"ed-delete-next-char"},
           {L"\033[1;5C", L"em-next-word"},
           {L"\033[1;5D", L"ed-prev-word"}}) {
    el_wset(editor_, EL_BIND, key, command, nullptr);
  }
  Bind<&LineEditor::Enter>(L"tarry-enter", {L"\r", L"\n"});
  Bind<&LineEditor::BreakLine>(L"tarry-break-line", {L"\033\r", L"\033\n"});
  Bind<&LineEditor::Tab>(L"tarry-complete", {L"\t"});
  Bind<&LineEditor::Paste>(L"tarry-paste", {kPasteStart});
  Bind<&LineEditor::Up>(L"tarry-up", {L"\033[A", L"\033OA"});
  Bind<&LineEditor::Down>(L"tarry-down", {L"\033[B", L"\033OB"});
  el_source(editor_, nullptr);
}

LineEditor::~LineEditor() {
  el_end(editor_);
  history_end(history_);
}

LineEditor& LineEditor::Of(editline* editor) {
  void* self = nullptr;
  el_get(editor, EL_CLIENTDATA, &self);
  return *static_cast<LineEditor*>(self);
}

template <LineEditor::Action (LineEditor::*kHandler)()>
void LineEditor::Bind(const wchar_t* name, std::initializer_list<const wchar_t*> keys) {
  el_wset(
      editor_, EL_ADDFN, name, name,
      +[](EditLine* editor, wint_t) { return (Of(editor).*kHandler)(); });
  for (const wchar_t* const key : keys) el_wset(editor_, EL_BIND, key, name, nullptr);
}

std::optional<std::string> LineEditor::Read(std::string_view prompt) {
  prompt_ = Widen(prompt);
  prompt_width_ = prompt_.size();
  if (WantsColour(STDOUT_FILENO)) {
    // libedit drops an escape sequence that ends the prompt, so the last space is not coloured.
    prompt_ = L"\1\033[1;32m\1" + prompt_.substr(0, prompt_width_ - 1) + L"\1\033[0m\1 ";
  }
  cancelled_ = false;
  el_resize(editor_);
  // Before the prompt shows, or the terminal would echo what is typed at once.
  el_set(editor_, EL_PREP_TERM, 1);
  WriteAll(STDOUT_FILENO, kMarkPastes);
  int count = 0;
  const auto on_resize = std::signal(SIGWINCH, [](int) { resized = true; });
  const auto on_suspend = std::signal(SIGTSTP, [](int) { suspended = true; });
  const wchar_t* const line = el_wgets(editor_, &count);
  std::signal(SIGWINCH, on_resize);
  std::signal(SIGTSTP, on_suspend);
  if (line == nullptr) MoveBelowText();
  WriteAll(STDOUT_FILENO, kStopMarkingPastes);
  if (leaving_) std::rethrow_exception(leaving_);
  if (cancelled_) return "";
  if (line == nullptr) return std::nullopt;
  std::string text = Narrow({line, static_cast<std::size_t>(count)});
  Remember(text.substr(0, text.find_last_not_of(" \t\n") + 1));
  return text;
}

// The file is read again under a lock, so that several REPLs add to it and none overwrites it.
void LineEditor::Remember(const std::string& text) {
  if (text.empty()) return;
  HistEvent event;
  history(history_, &event, H_ENTER, text.c_str());
  std::error_code ignored;
  std::filesystem::create_directories(std::filesystem::path(history_file_).parent_path(), ignored);
  if (std::filesystem::is_other(history_file_, ignored)) return;  // Such as /dev/null.
  const int file = open(history_file_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (file < 0) return;
  flock(file, LOCK_EX);
  History* const saved = history_init();
  history(saved, &event, H_SETSIZE, kHistoryEntries);
  history(saved, &event, H_SETUNIQUE, 1);
  // A file that holds something else is left alone.
  if (history(saved, &event, H_LOAD, history_file_.c_str()) >= 0 || lseek(file, 0, SEEK_END) == 0) {
    history(saved, &event, H_ENTER, text.c_str());
    history(saved, &event, H_SAVE, history_file_.c_str());
  }
  history_end(saved);
  close(file);
}

void LineEditor::AnswerSignals() {
  if (resized.exchange(false)) el_resize(editor_);
  if (!suspended.exchange(false)) return;
  WriteAll(STDOUT_FILENO, kStopMarkingPastes);
  el_set(editor_, EL_PREP_TERM, 0);
  const auto handler = std::signal(SIGTSTP, SIG_DFL);
  std::raise(SIGTSTP);
  std::signal(SIGTSTP, handler);
  el_set(editor_, EL_PREP_TERM, 1);
  WriteAll(STDOUT_FILENO, kMarkPastes);
  el_resize(editor_);
  el_set(editor_, EL_REFRESH);
}

int LineEditor::ReadKey(wchar_t& key) {
  const auto has_character = [&] {
    const std::string_view bytes = input_.unread();
    return !bytes.empty() &&
           std::ssize(bytes) >= std::min(4, std::countl_one<unsigned char>(bytes[0]));
  };
  try {
    while (!has_character() && !cancelled_ && !leaving_) {
      AnswerSignals();
      cancelled_ = !input_.Fill([this] { AnswerSignals(); });
      if (input_.ended()) return 0;
    }
  } catch (const ExitRequest&) {
    leaving_ = std::current_exception();
  }
  if (cancelled_ || leaving_) return 0;
  std::string_view rest = input_.unread();
  key = static_cast<wchar_t>(util::TakeCharacter(rest));
  input_.Take(input_.unread().size() - rest.size());
  return 1;
}

std::wstring_view LineEditor::BeforeCursor() const {
  return {el_wline(editor_)->buffer, el_wline(editor_)->cursor};
}

std::wstring_view LineEditor::AfterCursor() const {
  return {el_wline(editor_)->cursor, el_wline(editor_)->lastchar};
}

void LineEditor::Insert(const std::wstring& text) { el_winsertstr(editor_, text.c_str()); }

void LineEditor::MoveBelowText() {
  std::fflush(stdout);
  WriteAll(STDOUT_FILENO, std::string(1 + std::ranges::count(AfterCursor(), L'\n'), '\n'));
}

LineEditor::Action LineEditor::Enter() {
  if (!IsReady(Narrow(BeforeCursor()) + Narrow(AfterCursor()) + '\n')) return BreakLine();
  el_wpush(editor_, (std::wstring(kEndOfText) + kAccept).c_str());
  return CC_NORM;
}

LineEditor::Action LineEditor::BreakLine() {
  // Pasted code brings its own indentation.
  const std::size_t indent =
      input_.HasMore() ? 0 : Nesting(Narrow(BeforeCursor()), prompt_width_).Indent();
  Insert(L'\n' + std::wstring(indent, L' '));
  return CC_REFRESH;
}

LineEditor::Action LineEditor::Tab() {
  if (input_.HasMore()) {
    Insert(L"\t");
    return CC_REFRESH;
  }
  const auto [word, matches] = complete_(Narrow(BeforeCursor()));
  if (word.empty()) {
    Insert(L"  ");
    return CC_REFRESH;
  }
  if (matches.empty()) return CC_REFRESH_BEEP;
  const std::string common = CommonStart(matches);
  if (matches.size() == 1 || common.size() > word.size()) {
    Insert(Widen(std::string_view(common).substr(std::min(word.size(), common.size()))));
    return CC_REFRESH;
  }
  List(matches);
  el_set(editor_, EL_REFRESH);
  return CC_NORM;
}

void LineEditor::List(const std::vector<std::string>& matches) {
  const std::size_t shown = std::min(matches.size(), kMostListed);
  std::size_t width = 0;
  for (std::size_t i = 0; i < shown; ++i) width = std::max(width, Widen(matches[i]).size() + 2);
  const std::size_t columns = std::max<std::size_t>(TerminalWidth() / width, 1);
  std::string table;
  for (std::size_t i = 0; i < shown; ++i) {
    const bool ends_row = (i + 1) % columns == 0 || i + 1 == shown;
    table += matches[i] + (ends_row ? "\n" : std::string(width - Widen(matches[i]).size(), ' '));
  }
  if (shown < matches.size()) table += "and " + std::to_string(matches.size() - shown) + " more\n";
  MoveBelowText();
  WriteAll(STDOUT_FILENO, table);
}

LineEditor::Action LineEditor::Paste() {
  std::wstring text;
  for (wchar_t key = 0, last = 0; !text.ends_with(kPasteEnd); last = key) {
    if (ReadKey(key) == 0) return CC_NORM;
    if (key != 0 && (key != L'\n' || last != L'\r')) text += key == L'\r' ? L'\n' : key;
  }
  text.resize(text.size() - kPasteEnd.size());
  Insert(text);
  return CC_REFRESH;
}

LineEditor::Action LineEditor::Up() {
  const bool has_line = BeforeCursor().find(L'\n') != std::wstring_view::npos;
  el_wpush(editor_, has_line ? kPreviousLine : kPreviousEntry);
  return CC_NORM;
}

LineEditor::Action LineEditor::Down() {
  const bool has_line = AfterCursor().find(L'\n') != std::wstring_view::npos;
  el_wpush(editor_, has_line ? kNextLine : kNextEntry);
  return CC_NORM;
}

}  // namespace tarry::cli
