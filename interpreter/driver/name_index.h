// What the names of a top level mean, as text, so that an editor can ask while the session is busy.

#ifndef INTERPRETER_DRIVER_NAME_INDEX_H_
#define INTERPRETER_DRIVER_NAME_INDEX_H_

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "interpreter/expander/core.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/outcome.h"
#include "interpreter/runtime/context.h"
#include "interpreter/runtime/source.h"
#include "util/mutex.h"

namespace tarry::driver {

// Thread-safe.
class NameIndex {
 public:
  // `base` may be null. It outlives this, and answers for the names that this lacks.
  explicit NameIndex(const NameIndex* base) : base_(base) {}
  // For the index of the frozen base, before any session is made.
  void set_top_level(const expander::TopLevel& top_level) { top_level_ = &top_level; }

  // Looks each of `names` up in the context's interaction environment, and notes which libraries
  // that imports whole. Their names are not copied.
  void Update(runtime::Context& context, std::span<const std::string> names);
  // Notes where a top-level form, which is about to run, defines variables.
  void NoteDefinitions(const core::Program& form);

  std::vector<std::string> Complete(std::string_view prefix) const;
  // The first question about a built-in library that no session has used waits until it is loaded.
  std::optional<std::string> Describe(std::string_view name) const;
  std::optional<Location> FindDefinition(std::string_view name) const;

 private:
  // A place in a text, which it does not keep alive.
  struct Place {
    std::weak_ptr<const runtime::Source> source;
    std::uint32_t offset = 0;
  };

  struct Entry {
    std::string description;
    Place lambda;  // Of a procedure that bears the name. It holds after an undo or a load too.
    Location definition;  // Of the latest `define`. Its line is zero if that is not known.
  };

  Location LocateNext(runtime::Position position);

  const NameIndex* base_;
  mutable util::Mutex mutex_;
  std::map<std::string, Entry, std::less<>> entries_ TARRY_GUARDED_BY(mutex_);
  // Frozen, so that any thread may read them. The newest is last.
  std::vector<const expander::Environment*> imports_ TARRY_GUARDED_BY(mutex_);
  const expander::TopLevel* top_level_ = nullptr;
  // Only the running request uses the rest: the definitions that await the next Update, and where
  // LocateNext last was.
  std::map<std::string, Location> pending_;
  Place cursor_;
  std::uint32_t cursor_line_ = 1;
};

}  // namespace tarry::driver

#endif  // INTERPRETER_DRIVER_NAME_INDEX_H_
