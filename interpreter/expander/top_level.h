// A session's libraries and its interaction environment. What it lacks, it finds in the top level
// of the frozen base, which it never changes, or in the libraries that all sessions share.
//
// The base is built in this order: construct, DefineInternal for each primitive, load each file
// with Loader::Mode::kBase, ImportDefaults, freeze.

#ifndef INTERPRETER_EXPANDER_TOP_LEVEL_H_
#define INTERPRETER_EXPANDER_TOP_LEVEL_H_

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "interpreter/expander/export_index.h"
#include "interpreter/runtime/context.h"
#include "interpreter/runtime/source.h"
#include "interpreter/value/resource.h"
#include "interpreter/value/value.h"

namespace tarry::expander {

class Environment;
class LibraryStore;
struct Binding;

class TopLevel : public Resource {
 public:
  // What a name stands for in the interaction environment.
  struct Meaning {
    bool is_macro = false;
    Value value;  // If it is not a macro.
    // For a macro: its shape, then a line about it. For a variable: what define-documentation
    // says. May be empty.
    std::string documentation;
    std::string library;        // The shared library that gives it, if one does.
    bool needs_import = false;  // The name has no meaning until that library is imported.
  };

  // The base. `embedded` outlives it.
  TopLevel(runtime::Context& context, std::span<const EmbeddedFile> embedded);
  // A session's, in constant time.
  TopLevel(runtime::Context& context, const TopLevel& base);

  // The one in Root::kTopLevel, which must be set before a Loader is made, also for the base.
  static TopLevel& Of(runtime::Context& context);

  // For the base: defines a name in (tarry internal), and returns its Global.
  Value DefineInternal(runtime::Context& context, std::string_view name, Value value);
  // For the base: gives every session each (scheme ...) and (tarry ...) library defined so far,
  // except (scheme r5rs), (tarry unsafe) and (tarry internal).
  void ImportDefaults(runtime::Context& context);
  // For the base: without a store, each session loads embedded libraries as it does its own files.
  void set_store(LibraryStore& store) { store_ = &store; }
  // The value of a name in (tarry internal), or kUnbound.
  Value InternalValue(runtime::Context& context, std::string_view name) const;

  // The names that have a meaning in the interaction environment, sorted.
  std::vector<std::string> VisibleNames() const;
  // The names that were defined, assigned or imported there by forms expanded since the last call.
  std::vector<std::string> TakeChangedNames();
  // The second leaves out default names and libraries that were imported whole, and so never waits.
  enum class Search : std::uint8_t { kAll, kOwn };
  std::optional<Meaning> Find(runtime::Context& context, std::string_view name,
                              Search search = Search::kAll) const;
  // These three may be called on the base from any thread. The first looks in the exports of a
  // frozen library. The second loads the library that gives the name, by default or on import.
  std::optional<Meaning> FindExported(const Environment& exports, std::string_view name) const;
  std::optional<Meaning> FindInLibraries(runtime::Context* waiter, std::string_view name) const;
  // The names that the shared libraries give with no import, sorted.
  std::vector<std::string> DefaultNames(std::string_view prefix = {}) const;
  // Advice on an unbound name, or nothing: "did you mean length?", "(import (srfi 1)) provides it".
  std::string HintForUnbound(runtime::Context& context, std::string_view name) const;

  // The rest is for the expander. A library is named as `write` prints it: "(scheme base)".
  Environment& interaction() const { return *interaction_; }
  Environment& internal() const { return *internal_; }
  // An environment that holds the library's exports, or null if it is not loaded.
  Environment* FindLibrary(const std::string& name) const;
  // The same for an embedded library, which is loaded now unless some session has done so. Null if
  // there is none. This and the next poll, and move nothing.
  Environment* LoadShared(runtime::Context& context, const std::string& name) const;
  // What a symbol means by default, if a shared library gives it.
  std::optional<Binding> FindDefault(runtime::Context& context, Value symbol) const;
  LibraryStore* store() const { return store_; }  // May be null.
  void AddLibrary(runtime::Context& context, const std::string& name, Environment& exports);
  // Those that were loaded here, and not in the base.
  const auto& libraries() const { return libraries_; }
  std::optional<std::string_view> FindEmbedded(std::string_view path) const;
  std::span<const EmbeddedFile> embedded() const { return embedded_; }
  // For `tarry compile`. Each that is set is shown what expanding a program depends on.
  struct ExpansionObserver {
    std::function<void(const runtime::Source&)>
        file;  // One of the user's, for a library or an `include`.
    std::function<void(Value procedure)> transformer;  // It is about to be called.
    // Is called in place of making a cell forward to `source`, or hold a copy of its value.
    std::function<void(Value cell, Value source, bool forwards)> redirection;
    // For the loader of shared libraries: a library's body has run in this environment.
    std::function<void(const std::string& name, Environment& body)> library;
  };
  ExpansionObserver& observer() { return observer_; }
  // Hints name what is bound in this program or, with null, in the interaction environment.
  void set_program(Environment* program) { program_ = program; }
  Environment& scope() const { return program_ != nullptr ? *program_ : *interaction_; }
  // A number that no other renamed identifier in this session, or in the base, has.
  std::uint64_t NewSerial() { return ++serial_; }
  std::uint64_t& last_serial() { return serial_; }

  void Trace(Tracer& tracer) override;

 private:
  class Registration;

  Meaning MeaningOf(const Binding& binding, bool may_be_shared) const;
  // Among those that were loaded here. Empty if none does.
  std::string LibraryExporting(std::string_view name) const;

  const TopLevel* base_ = nullptr;
  std::span<const EmbeddedFile> embedded_;
  LibraryStore* store_ = nullptr;
  Environment* internal_;
  Environment* interaction_;
  Environment* program_ = nullptr;
  std::map<std::string, Environment*, std::less<>> libraries_;
  std::uint64_t serial_ = 0;
  ExpansionObserver observer_;
};

}  // namespace tarry::expander

#endif  // INTERPRETER_EXPANDER_TOP_LEVEL_H_
