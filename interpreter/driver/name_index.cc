#include "interpreter/driver/name_index.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include "interpreter/compiler/flow.h"
#include "interpreter/expander/environment.h"
#include "interpreter/expander/explanation.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/source_text.h"
#include "util/utf8.h"

namespace tarry::driver {
namespace {

// Entries are not charged to the session, so each stays small beside the name that is.
constexpr std::size_t kLongestEntry = 2048;
constexpr std::size_t kLongestFileName = 512;

bool IsUsers(runtime::Position position) {
  return position.source != nullptr && !position.source->builtin;
}

}  // namespace

void NameIndex::Update(runtime::Context& context, std::span<const std::string> names) {
  for (const std::string& name : names) {
    const std::optional<expander::TopLevel::Meaning> meaning =
        expander::TopLevel::Of(context).Find(context, name, expander::TopLevel::Search::kOwn);
    if (!meaning) {
      const util::MutexLock lock(mutex_);
      entries_.erase(name);
      continue;
    }
    std::string description(util::TruncateUtf8(expander::Explain(name, *meaning), kLongestEntry));
    Place lambda;
    const flow::Procedure* procedure =
        meaning->is_macro ? nullptr : flow::ProcedureOf(meaning->value);
    if (procedure != nullptr && procedure->name == name && IsUsers(procedure->source->position)) {
      const auto [source, offset] = procedure->source->position;
      lambda = {source->weak_from_this(), offset};
    }
    const util::MutexLock lock(mutex_);
    Entry& entry = entries_[name];
    // What scheme/tarry/trace.sld puts around a procedure has nothing to say about it.
    if (procedure != nullptr && procedure->name == "traced" &&
        !IsUsers(procedure->source->position) && !entry.description.empty()) {
      continue;
    }
    entry.description = std::move(description);
    entry.lambda = std::move(lambda);
    if (const auto found = pending_.find(name); found != pending_.end()) {
      entry.definition = std::move(found->second);
    } else if (meaning->is_macro || !meaning->library.empty()) {
      entry.definition = {};
    }
  }
  pending_.clear();
  if (base_ == nullptr) return;
  // The first holds the names of the base.
  const auto imports = expander::TopLevel::Of(context).interaction().imports();
  const util::MutexLock lock(mutex_);
  imports_.assign(imports.begin() + 1, imports.end());
  std::erase_if(imports_, [](const auto* exports) { return !exports->IsFrozen(); });
}

void NameIndex::NoteDefinitions(const core::Program& form) {
  pending_.clear();
  for (const core::Expression& expression : form.expressions) {
    if (expression.kind != core::Kind::kDefineGlobal || !IsUsers(expression.position)) continue;
    pending_[std::string(As<Symbol>(As<Global>(expression.value).name).name())] =
        LocateNext(expression.position);
  }
}

// A text's definitions come in order, so its lines are counted once. The column is left unknown.
Location NameIndex::LocateNext(runtime::Position position) {
  if (cursor_.source.lock().get() != position.source) {
    cursor_ = {position.source->weak_from_this(), 0};
    cursor_line_ = 1;
  }
  const auto [from, to] = std::minmax(cursor_.offset, position.offset);
  const auto lines = static_cast<std::uint32_t>(
      std::ranges::count(std::string_view(position.source->text).substr(from, to - from), '\n'));
  cursor_line_ = position.offset >= cursor_.offset ? cursor_line_ + lines : cursor_line_ - lines;
  cursor_.offset = position.offset;
  return {.file = std::string(util::TruncateUtf8(position.source->name, kLongestFileName)),
          .line = cursor_line_};
}

std::optional<Location> NameIndex::FindDefinition(std::string_view name) const {
  Entry entry;
  {
    const util::MutexLock lock(mutex_);
    if (const auto found = entries_.find(name); found != entries_.end()) entry = found->second;
  }
  if (const auto source = entry.lambda.source.lock()) {
    const auto [line, column] = runtime::Locate({source.get(), entry.lambda.offset});
    return Location{.file = source->name, .line = line, .column = column};
  }
  return entry.definition.line == 0 ? std::nullopt : std::optional(entry.definition);
}

std::vector<std::string> NameIndex::Complete(std::string_view prefix) const {
  std::vector<std::string> names;
  if (base_ != nullptr) names = base_->Complete(prefix);
  if (top_level_ != nullptr) names = top_level_->DefaultNames(prefix);
  {
    const util::MutexLock lock(mutex_);
    for (auto entry = entries_.lower_bound(prefix);
         entry != entries_.end() && entry->first.starts_with(prefix); ++entry) {
      names.push_back(entry->first);
    }
    for (const expander::Environment* exports : imports_) {
      for (std::string& name : exports->DefinedNames()) {
        if (name.starts_with(prefix)) names.push_back(std::move(name));
      }
    }
  }
  std::ranges::sort(names);
  names.erase(std::ranges::unique(names).begin(), names.end());
  return names;
}

std::optional<std::string> NameIndex::Describe(std::string_view name) const {
  {
    const util::MutexLock lock(mutex_);
    if (const auto found = entries_.find(name); found != entries_.end())
      return found->second.description;
    for (const expander::Environment* exports : std::views::reverse(imports_)) {
      const auto meaning = base_->top_level_->FindExported(*exports, name);
      if (meaning) return expander::Explain(std::string(name), *meaning);
    }
  }
  if (base_ != nullptr) return base_->Describe(name);
  try {
    const auto meaning = top_level_->FindInLibraries(nullptr, name);
    if (meaning) return expander::Explain(std::string(name), *meaning);
  } catch (const runtime::Error& error) {
    return error.message;
  } catch (const memory::MemoryExhausted&) {
    return std::string(name) + " is in a library that the heap has no room to load.";
  }
  return std::nullopt;
}

}  // namespace tarry::driver
