#include "interpreter/expander/library_name.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "interpreter/expander/library.h"
#include "interpreter/expander/other_systems.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/reader/notation.h"
#include "interpreter/reader/syntax_reader.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/file_access.h"
#include "interpreter/runtime/limit_text.h"
#include "interpreter/runtime/source_text.h"
#include "util/utf8.h"

namespace tarry::expander {
namespace {

using reader::Forms;
using reader::Syntax;
using runtime::Context;
using runtime::DecodeSource;
using runtime::Source;

constexpr std::string_view kStandardExtension = ".sld";
constexpr auto kExtensions =
    std::to_array<std::string_view>({".tarry.sls", kStandardExtension, ".sls", ".ss", ".scm"});

// Programs and included parts have such names too.
bool MayHoldAnything(std::string_view path) {
  return path.ends_with(".ss") || path.ends_with(".scm");
}

std::string DirectoryOf(std::string_view path) {
  return std::string(path.substr(0, path.rfind('/') + 1));  // npos + 1 is 0.
}

std::optional<std::string_view> FindCarried(Context& context, const std::string& path) {
  return TopLevel::Of(context).FindEmbedded(std::string(EmbeddedFile::kCarried) + path);
}

bool HasFile(Context& context, const std::string& path) {
  return FindCarried(context, path) || runtime::SourceFileExists(context, path);
}

std::shared_ptr<const Source> ReadUsersFile(Context& context, const std::string& path) {
  if (const auto text = FindCarried(context, path)) return DecodeSource(path, *text);
  std::shared_ptr<const Source> source = runtime::ReadSourceFile(context, path);
  if (const auto& observe = TopLevel::Of(context).observer().file) observe(*source);
  return source;
}

LibraryName Join(const std::vector<std::string>& parts) {
  LibraryName name;
  for (const std::string& part : parts) {
    name.path += (name.text.empty() ? "" : "/") + part;
    name.text += (name.text.empty() ? "(" : " ") + part;
  }
  name.text += ')';
  name.path += kStandardExtension;
  return name;
}

// Removes `prefix` if only digits follow it.
bool StripFromNumber(std::string& part, std::string_view prefix) {
  const bool fits = part.size() > prefix.size() && part.starts_with(prefix) &&
                    std::ranges::all_of(part.substr(prefix.size()), reader::IsDigit);
  if (fits) part.erase(0, prefix.size());
  return fits;
}

// Whether the name is one such as (srfi 1 lists), with the title that SRFI 97 or the SRFI gives it.
// Any other third part names a library of its own, as in (srfi 1 test).
bool HasTitle(const std::vector<std::string>& parts) {
  constexpr std::string_view kTitles =
      "|0 cond-expand|1 lists|2 and-let*|6 basic-string-ports|8 receive|9 records|11 let-values"
      "|13 strings|14 char-sets|16 case-lambda|17 generalized-set!|19 time|23 error|26 cut"
      "|27 random-bits|28 basic-format-strings|29 localization|31 rec|37 args-fold"
      "|38 with-shared-structure|39 parameters|41 streams|42 eager-comprehensions|43 vectors|45 "
      "lazy"
      "|48 intermediate-format-strings|60 integer-bits|61 cond|64 testing|69 basic-hash-tables"
      "|78 lightweight-testing|87 case|95 sorting-and-merging|98 os-environment-variables"
      "|101 random-access-lists|115 regexp|";
  return parts.size() > 2 &&
         kTitles.find('|' + parts[1] + ' ' + parts[2] + '|') != std::string_view::npos;
}

// R6RS allows no number in a name, so SRFI 97 puts a colon before it, and may add a title after it.
LibraryName SrfiName(Context& context, std::vector<std::string> parts) {
  const TopLevel& top_level = TopLevel::Of(context);
  if (!StripFromNumber(parts[1], ":") && !StripFromNumber(parts[1], "srfi-") && !HasTitle(parts)) {
    return Join(parts);
  }
  LibraryName full = Join(parts);
  if (parts.size() == 2 || top_level.FindEmbedded(full.path)) return full;
  parts.erase(parts.begin() + 2);
  LibraryName untitled = Join(parts);
  return top_level.FindEmbedded(untitled.path) ? untitled : full;
}

// The paths under which people keep the library, without their extensions.
std::vector<std::string> StemsOf(const LibraryName& name) {
  constexpr std::string_view kSrfi = "srfi/";
  const std::string stem = name.path.substr(0, name.path.size() - kStandardExtension.size());
  std::vector<std::string> stems = {stem};
  if (!stem.starts_with(kSrfi)) return stems;
  for (const char* prefix : {":", "%3a", "srfi-"}) {
    stems.push_back(std::string(kSrfi) + prefix + stem.substr(kSrfi.size()));
  }
  return stems;
}

// The user's files that may hold the library, best first.
std::vector<std::string> FindFiles(Expander& expander, const LibraryName& name,
                                   const Syntax& name_form) {
  std::vector<std::string> directories = expander.context().permissions().library_path;
  directories.emplace_back(expander.home());
  directories.push_back(HomeOf(name_form.position().source));
  if (!expander.context().permissions().system) directories.emplace_back("./");  // Its own files.
  std::vector<std::string> files;
  for (const std::string& directory : directories) {
    if (directory.empty()) continue;
    for (const std::string& stem : StemsOf(name)) {
      expander.context().Poll();
      for (const std::string_view extension : kExtensions) {
        std::string path = directory;
        path.append(directory.ends_with('/') ? "" : "/").append(stem).append(extension);
        if (std::ranges::count(files, path) == 0 && HasFile(expander.context(), path)) {
          files.push_back(std::move(path));
        }
      }
    }
  }
  return files;
}

const Syntax* FindDefinition(Expander& expander, const std::shared_ptr<const Source>& source,
                             const LibraryName& name) {
  if (MayHoldAnything(source->name) && source->text.find("library") == std::string::npos) {
    return nullptr;
  }
  Context& context = expander.context();
  for (const Syntax* form : reader::SyntaxReader(source).Rest(context, expander.arena())) {
    const Forms items = form->items();
    const bool defines = IsR6rsLibrary(*form) || (form->IsProperList() && items.size() > 1 &&
                                                  items[0]->Spells("define-library"));
    if (defines && ParseLibraryName(context, *items[1]).text == name.text) return form;
  }
  return nullptr;
}

}  // namespace

LibraryName ParseLibraryName(Context& context, const Syntax& form) {
  const auto fail = [&] {
    Fail(context, form,
         "expected a library's name, such as (scheme base) or (srfi 1)" +
             (form.IsIdentifier() ? AdviceOnBareModule(form.name().text()) : ""));
  };
  if (!form.IsProperList() || form.items().empty()) fail();
  Forms items = form.items();
  if (items.size() > 1 && items.back()->IsProperList()) items = items.first(items.size() - 1);
  std::vector<std::string> parts;
  for (const Syntax* item : items) {
    context.Poll();
    const bool is_number = item->value().IsFixnum() && item->value().fixnum() >= 0;
    if (!is_number && !item->IsIdentifier()) fail();
    parts.push_back(is_number ? std::to_string(item->value().fixnum())
                              : std::string(item->name().text()));
  }
  return parts.size() > 1 && parts[0] == "srfi" ? SrfiName(context, std::move(parts)) : Join(parts);
}

bool IsR6rsLibrary(const Syntax& form) {
  const Forms items = form.items();
  return form.IsProperList() && items.size() > 2 && items[0]->Spells("library") &&
         items[1]->IsList() && StartsWith(*items[2], "export");
}

const Syntax& ReadLibrary(Expander& expander, const Syntax& name_form) {
  Context& context = expander.context();
  const LibraryName name = ParseLibraryName(context, name_form);
  std::string wrong_file;
  const auto search = [&](const std::shared_ptr<const Source>& source) {
    if (wrong_file.empty()) wrong_file = source->name;
    return FindDefinition(expander, source, name);
  };
  if (const auto text = TopLevel::Of(context).FindEmbedded(name.path)) {
    if (const Syntax* form = search(DecodeSource(name.path, *text, true))) return *form;
  }
  for (const std::string& path : FindFiles(expander, name, name_form)) {
    const std::shared_ptr<const Source> source = ReadUsersFile(context, path);
    if (const Syntax* form = search(source)) return *form;
    if (source->text.find("(define-module") != std::string::npos) {
      Fail(context, name_form, path + ": " + std::string(AdviceOnOperator("define-module")));
    }
  }
  const std::string advice = AdviceOnLibrary(name.text);
  if (!advice.empty()) Fail(context, name_form, "unknown library " + name.text + ": " + advice);
  if (!wrong_file.empty()) {
    Fail(context, name_form, wrong_file + " does not define the library " + name.text);
  }
  Fail(context, name_form,
       "unknown library " + name.text + ": there is no " + name.path + " (or .sls, .ss or .scm) " +
           (context.permissions().system ? "" : "among the session's files or ") +
           "on the library path" +
           runtime::SettingHint("", context.setting_names().library_path, " adds to it"));
}

bool LibraryExists(Expander& expander, const Syntax& name_form) {
  Context& context = expander.context();
  const LibraryName name = ParseLibraryName(context, name_form);
  const TopLevel& top_level = TopLevel::Of(context);
  if (top_level.FindLibrary(name.text) != nullptr || top_level.FindEmbedded(name.path)) return true;
  return std::ranges::any_of(FindFiles(expander, name, name_form), [&](const std::string& path) {
    // Reading it also lets a compiled program carry it, and so make the same choice.
    const std::shared_ptr<const Source> source = ReadUsersFile(context, path);
    return !MayHoldAnything(path) || FindDefinition(expander, source, name) != nullptr;
  });
}

std::shared_ptr<const Source> ReadIncludedFile(Context& context, const Syntax& file_name) {
  const std::string name = util::ToUtf8(As<String>(file_name.value()).view());
  const Source* includer = file_name.position().source;
  const std::string beside =
      includer == nullptr || name.starts_with('/') ? name : DirectoryOf(includer->name) + name;
  if (includer != nullptr && includer->builtin) {
    if (const auto text = TopLevel::Of(context).FindEmbedded(beside)) {
      return DecodeSource(beside, *text, true);
    }
  }
  try {
    const bool is_elsewhere = !HasFile(context, beside) && HasFile(context, name);
    return ReadUsersFile(context, is_elsewhere ? name : beside);
  } catch (runtime::Error& error) {
    throw std::move(error).At(file_name.position());
  }
}

std::string FindFileToLoad(Context& context, const std::string& name, std::string_view loading) {
  std::vector<std::string> directories = {""};
  if (!name.starts_with('/')) {
    directories.push_back(DirectoryOf(loading));
    for (const std::string& directory : context.permissions().library_path) {
      directories.push_back(directory + '/');
    }
  }
  for (const char* extension : {"", ".scm"}) {
    for (std::string path : directories) {
      if (runtime::SourceFileExists(context, path.append(name).append(extension))) return path;
    }
  }
  return name;
}

std::string HomeOf(const Source* source) {
  // A name such as <eval> is no file's.
  if (source == nullptr || source->builtin || source->name.starts_with('<')) return "";
  const std::string directory = DirectoryOf(source->name);
  return directory.empty() ? "./" : directory;
}

}  // namespace tarry::expander
