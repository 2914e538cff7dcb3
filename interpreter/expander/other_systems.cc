#include "interpreter/expander/other_systems.h"

#include <algorithm>
#include <array>
#include <utility>

#include "interpreter/expander/library.h"

namespace tarry::expander {
namespace {

using reader::Forms;
using reader::Syntax;

using Advice = std::pair<std::string_view, std::string_view>;

constexpr auto kOperators = std::to_array<Advice>({
    {"define-module",
     "define-module belongs to Guile; write (define-library (name) (export ...) (import ...) "
     "(begin ...)), or remove it to run the file as a script"},
    {"define-public",
     "define-public belongs to Guile; write define, and export the name from a define-library"},
    {"use-syntax", "use-syntax belongs to Guile; remove it, as macros need no declaration"},
    {"add-to-load-path",
     "add-to-load-path belongs to Guile; put the directory on the library path"},
    {"load-from-path", "load-from-path belongs to Guile; write (load \"file\") or (import (name))"},
    {"require", "require belongs to Racket; write (import (name)) or (load \"file\")"},
    {"provide",
     "provide belongs to Racket; write (export ...) in a define-library, or remove it to run the "
     "file as a script"},
    {"module+", "module+ belongs to Racket; write its forms at top level"},
    {"module*", "module* belongs to Racket; write its forms at top level"},
    {"module",
     "module belongs to Racket, Chicken and Chez Scheme; write (define-library (name) "
     "(export ...) (import ...) (begin ...))"},
    {"use", "use belongs to Chicken and Gauche; write an import, such as (import (srfi 1))"},
    {"require-extension",
     "require-extension belongs to Chicken; write an import, such as (import (srfi 1))"},
    {"require-library",
     "require-library belongs to Chicken; write an import, such as (import (srfi 1))"},
    {"import-for-syntax", "import-for-syntax belongs to Chicken; write import"},
    {"select-module", "select-module belongs to Gauche; write the forms in a define-library"},
    {"add-load-path", "add-load-path belongs to Gauche; put the directory on the library path"},
    {"declare", "declare belongs to MIT Scheme, Gambit and Chicken; remove it"},
    {"namespace", "namespace belongs to Gambit; write the forms in a define-library"},
    {"##namespace", "##namespace belongs to Gambit; write the forms in a define-library"},
    {"c-declare", "c-declare belongs to Gambit; remove it, as Tarry cannot call C"},
    {"load-option",
     "load-option belongs to MIT Scheme; remove it, or write an import such as (import (srfi 1))"},
    {"define-package", "define-package belongs to MIT Scheme; write a define-library"},
    {"library-directories",
     "library-directories belongs to Chez Scheme; put the directories on the library path"},
    {"load-shared-object",
     "load-shared-object belongs to Chez Scheme; remove it, as Tarry cannot call C"},
    {"top-level-program", "top-level-program belongs to Chez Scheme; write its forms at top level"},
});

// Syntax and procedures that files take for granted, and that no library here exports.
constexpr auto kNames = std::to_array<Advice>({
    {"check-equal?", "it belongs to Racket; write test-equal, from (srfi 64)"},
    {"check-expect", "it belongs to Racket's teaching languages; write test-equal, from (srfi 64)"},
    {"define-class", "it belongs to Guile and Gauche; write define-record-type"},
    {"define-datatype", "it belongs to Racket's #lang eopl; write define-record-type and match"},
    {"define-record", "it belongs to Chicken and Chez Scheme; write define-record-type"},
    {"dolist", "it belongs to Gauche; write for-each"},
    {"for", "it belongs to Racket; write do or for-each"},
    {"for*", "it belongs to Racket; write do or for-each"},
    {"for/fold", "it belongs to Racket; write fold"},
    {"for/list", "it belongs to Racket; write map"},
    {"make-array", "it belongs to Guile; write a vector of vectors"},
    {"make-hash", "it belongs to Racket; write make-hash-table"},
    {"let1", "it belongs to Gauche; write let"},
    {"local", "it belongs to Racket; write definitions at the start of a let"},
    {"make-condition-type", "it belongs to MIT Scheme; write define-condition-type, from (rnrs)"},
    {"struct", "it belongs to Racket; write define-record-type"},
    {"with-handlers", "it belongs to Racket; write guard"},
    {"with-working-directory-pathname",
     "it belongs to MIT Scheme; remove it, as load also looks beside the loading file"},
});

// By the first part of a library's name.
constexpr auto kOwners = std::to_array<Advice>({
    {"chez", "Chez Scheme"},
    {"chezscheme", "Chez Scheme"},
    {"chibi", "Chibi Scheme"},
    {"chicken", "Chicken"},
    {"cyclone", "Cyclone"},
    {"gambit", "Gambit"},
    {"gauche", "Gauche"},
    {"guile", "Guile"},
    {"ice-9", "Guile"},
    {"ikarus", "Ikarus"},
    {"ironscheme", "IronScheme"},
    {"kawa", "Kawa"},
    {"larceny", "Larceny"},
    {"mit", "MIT Scheme"},
    {"oop", "Guile"},
    {"racket", "Racket"},
    {"sagittarius", "Sagittarius"},
    {"vicare", "Vicare"},
});

template <std::size_t kSize>
std::string_view Lookup(const std::array<Advice, kSize>& table, std::string_view key) {
  const auto found = std::ranges::find(table, key, &Advice::first);
  return found == table.end() ? "" : found->second;
}

// Textbooks give `require` to their nondeterministic programs, where it takes a test.
bool IsModulePath(const Syntax& form) {
  constexpr auto kHeads = std::to_array<std::string_view>(
      {"except-in", "file", "for-syntax", "lib", "only-in", "planet", "prefix-in", "rename-in"});
  return !form.IsList() ||
         std::ranges::any_of(kHeads, [&](auto head) { return StartsWith(form, head); });
}

class ModuleUse {
 public:
  ModuleUse(Expander& expander, const Syntax& specification)
      : expander_(expander), specification_(specification) {}

  // Guile selects before it adds the prefix, in whichever order the options stand.
  const Syntax* Translate() {
    const Forms items = specification_.items();
    if (!specification_.IsProperList() || items.empty()) Fail(specification_);
    if (!items[0]->IsList()) return &specification_;
    if (items.size() % 2 == 0) Fail(specification_);
    const Syntax* set = items[0];
    const Syntax* prefix = nullptr;
    for (std::size_t i = 1; i < items.size(); i += 2) {
      const Syntax& value = *items[i + 1];
      const auto is = [&](const std::string& option) {
        return items[i]->Spells("#:" + option) || items[i]->Spells(":" + option);
      };
      if (is("select")) {
        set = Select(set, value);
      } else if (is("hide") && value.IsProperList()) {
        set = Modifier("except", set, value.items());
      } else if (is("prefix")) {
        prefix = &value;
      } else if (is("renamer") && StartsWith(value, "symbol-prefix-proc") &&
                 StartsWith(*value.items().back(), "quote")) {
        prefix = value.items().back()->items().back();
      } else if (!is("version")) {
        Fail(*items[i]);
      }
    }
    return prefix == nullptr ? set : Modifier("prefix", set, {&prefix, 1});
  }

 private:
  [[noreturn]] void Fail(const Syntax& part) const {
    expander_.Fail(part,
                   "of Guile's use-modules, Tarry takes (name ...) and ((name ...) option ...), "
                   "with #:select, #:hide and #:prefix");
  }

  const Syntax* Modifier(std::string_view head, const Syntax* set, Forms operands) {
    reader::Arena& arena = expander_.arena();
    std::vector<const Syntax*> items = {
        arena.Identifier({expander_.context().memory().Intern(head)}, specification_.position()),
        set};
    items.insert(items.end(), operands.begin(), operands.end());
    return arena.List(items, nullptr, specification_.position());
  }

  // Each choice is a name, or (name . new-name).
  const Syntax* Select(const Syntax* set, const Syntax& choices) {
    if (!choices.IsProperList()) Fail(choices);
    std::vector<const Syntax*> names;
    std::vector<const Syntax*> renamings;
    for (const Syntax* choice : choices.items()) {
      const bool renames = choice->items().size() == 1 && choice->tail() != nullptr;
      names.push_back(renames ? choice->items()[0] : choice);
      if (!renames) continue;
      renamings.push_back(expander_.arena().List(std::array{names.back(), choice->tail()}, nullptr,
                                                 choice->position()));
    }
    return Modifier("rename", Modifier("only", set, names), renamings);
  }

  Expander& expander_;
  const Syntax& specification_;
};

}  // namespace

std::vector<const Syntax*> TranslateUseModules(Expander& expander, const Syntax& form) {
  std::vector<const Syntax*> sets;
  for (const Syntax* specification : expander.Operands(form, 0)) {
    sets.push_back(ModuleUse(expander, *specification).Translate());
  }
  return sets;
}

std::string_view AdviceOnForm(const Syntax& form) {
  const Forms items = form.items();
  const std::string_view name = items[0]->name().text();
  if (items.size() < 2) return "";
  if (name == "require" && StartsWith(*items[1], "quote")) {
    return "this require belongs to SLIB; write an import, such as (import (srfi 1))";
  }
  if (name == "require" && !IsModulePath(*items[1])) return "";
  if (name == "define-module" && !items[1]->IsList()) {
    return "this define-module belongs to Gauche; write (define-library (name) (export ...) "
           "(import ...) (begin ...))";
  }
  return AdviceOnOperator(name);
}

std::string_view AdviceOnOperator(std::string_view name) { return Lookup(kOperators, name); }

std::string_view AdviceOnUnbound(std::string_view name) {
  // Inside an expression, these are more likely the program's own.
  if (name == "require" || name == "use" || name == "module") return "";
  const std::string_view advice = Lookup(kNames, name);
  return advice.empty() ? AdviceOnOperator(name) : advice;
}

std::string AdviceOnLibrary(std::string_view name) {
  const std::string_view first = name.substr(1, name.find_first_of(" )") - 1);
  const std::string owner(Lookup(kOwners, name == "(scheme)" ? "chez" : first));
  if (owner.empty()) return "";
  return "it belongs to " + owner + "; import " +
         (owner == "Chez Scheme" ? "(rnrs)" : "(scheme base)") +
         ", (tarry common) or a SRFI instead, or put a portable copy on the library path";
}

std::string AdviceOnBareModule(std::string_view name) {
  constexpr std::string_view kSrfi = "srfi-";
  if (name.starts_with(kSrfi)) {
    return "; " + std::string(name) + " is Chicken's spelling of (srfi " +
           std::string(name.substr(kSrfi.size())) + ")";
  }
  return "; a name without parentheses belongs to Chicken, Gauche or Chez Scheme";
}

}  // namespace tarry::expander
