#include "interpreter/glossary.h"

#include <algorithm>
#include <utility>

#include "interpreter/runtime/utf8.h"
#include "interpreter/syntax/top_level.h"
#include "interpreter/value/code_info.h"

namespace tarry {
namespace {

// Entries are not charged to the session, so each stays small beside the name that is.
constexpr std::size_t kLongestEntry = 2048;

// A line for each way to call it, and then its documentation.
std::string DescribeProcedure(const std::string& name, const ProcedureInfo& info) {
  std::string text;
  for (std::string_view rest = info.parameters;;) {
    const std::string_view clause = rest.substr(0, rest.find('\n'));
    text.append("(").append(name).append(clause.empty() ? "" : " ").append(clause).append(")\n");
    if (clause.size() == rest.size()) break;
    rest.remove_prefix(clause.size() + 1);
  }
  if (info.documentation.empty()) text.pop_back();
  return text.append(info.documentation);
}

// A variable's value may change at any time, so the entry gives none.
std::string Explain(const std::string& name, const TopLevel::Meaning& meaning) {
  if (meaning.is_macro) {
    return meaning.documentation.empty() ? name + " is a macro." : meaning.documentation;
  }
  return meaning.value.IsProcedure() ? DescribeProcedure(name, InfoOf(As<Closure>(meaning.value)))
                                     : name + " is a variable.";
}

}  // namespace

void Glossary::Update(Context& context, std::span<const std::string> names) {
  for (const std::string& name : names) {
    const std::optional<TopLevel::Meaning> meaning = TopLevel::Of(context).Find(context, name);
    if (!meaning) continue;
    std::string entry(TruncateUtf8(Explain(name, *meaning), kLongestEntry));
    const std::scoped_lock lock(mutex_);
    entries_[name] = std::move(entry);
  }
}

std::vector<std::string> Glossary::Complete(std::string_view prefix) const {
  std::vector<std::string> names;
  if (base_ != nullptr) names = base_->Complete(prefix);
  {
    const std::scoped_lock lock(mutex_);
    for (auto entry = entries_.lower_bound(prefix);
         entry != entries_.end() && entry->first.starts_with(prefix); ++entry) {
      names.push_back(entry->first);
    }
  }
  std::ranges::sort(names);
  names.erase(std::ranges::unique(names).begin(), names.end());
  return names;
}

std::optional<std::string> Glossary::Describe(std::string_view name) const {
  {
    const std::scoped_lock lock(mutex_);
    if (const auto found = entries_.find(name); found != entries_.end()) return found->second;
  }
  return base_ == nullptr ? std::nullopt : base_->Describe(name);
}

}  // namespace tarry
