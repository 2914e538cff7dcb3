#include "interpreter/profile/call_tree.h"

#include <algorithm>
#include <utility>

#include "interpreter/runtime/source_text.h"
#include "util/utf8.h"

namespace tarry::profile {
namespace {

using Kind = Procedure::Kind;

constexpr std::size_t kMostBytes = std::size_t{8} << 20;
constexpr std::size_t kChargeForEntry = 64;  // About what a map spends on one.
constexpr std::size_t kLongestText = 200;
// So the numbers of a node, a procedure and a line fit in one word.
constexpr int kIndexBits = 21;
static_assert(kMostBytes / kChargeForEntry < (1U << kIndexBits));

// A terminal would obey a control character, and XML forbids most.
std::string Printable(std::string_view text) {
  std::string printable;
  for (text = util::TruncateUtf8(text, kLongestText); !text.empty();) {
    const char32_t character = util::TakeCharacter(text);
    const bool is_control = character < ' ' || (character >= 0x7F && character < 0xA0) ||
                            character == 0xFFFE || character == 0xFFFF;
    util::AppendUtf8(printable, is_control ? U' ' : character);
  }
  return printable;
}

std::string_view TextOfLine(runtime::Position position) {
  std::string_view text = position.source->text;
  text.remove_prefix(text.substr(0, position.offset).rfind('\n') + 1);  // npos + 1 is 0.
  text = text.substr(0, text.find('\n'));
  return text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
}

// The procedures inside a built-in one go by its name.
std::string_view NameOfBuiltin(const flow::Procedure& procedure) {
  const flow::Unit& unit = *procedure.unit;
  const core::Expression& form = *unit.program->body;
  const bool is_inside = form.kind == core::Kind::kDefineGlobal && unit.procedures.size() > 1 &&
                         form.operands[0]->kind == core::Kind::kLambda;
  const std::string_view name = is_inside ? unit.procedures[1].name : procedure.name;
  return name.empty() ? "(library)" : name;
}

}  // namespace

CallTree::CallTree(memory::Memory& memory) : charge_(memory) {
  profile_.lines.emplace_back();
  profile_.nodes.emplace_back();
  profile_.procedures = {{},
                         {Kind::kOther, "(other)"},
                         {Kind::kOther, "(more calls)"},
                         {Kind::kCollector, "(collector)"},
                         {Kind::kCompiler, "(compiler)"}};
  first_on_path_.resize(profile_.procedures.size());
}

bool CallTree::MakeRoom(std::size_t bytes) {
  bytes += kChargeForEntry;
  if (charge_.bytes() + bytes <= kMostBytes) {
    try {
      charge_.Add(bytes);
      return true;
    } catch (const memory::MemoryExhausted&) {
      // A collection may have made room by the next time.
    }
  }
  profile_.is_full = true;
  return false;
}

std::uint32_t CallTree::LineOf(runtime::Position position) {
  if (position.source == nullptr || position.source->builtin) return 0;
  const auto found = sources_.find(position.source);
  if (found != sources_.end() && !found->second.source.expired()) {
    const auto line = found->second.lines.find(position.offset);
    if (line != found->second.lines.end()) return line->second;
  }
  if (!MakeRoom(sizeof(KnownSource))) return 0;
  KnownSource& known = sources_[position.source];
  if (known.source.expired()) known = {position.source->weak_from_this()};

  SourceLine line{Printable(position.source->name), runtime::Locate(position).line,
                  Printable(TextOfLine(position))};
  // Requests may share a file's name, so the text is part of the key.
  auto key = std::tuple(line.number, line.file, line.text);
  auto entry = lines_.find(key);
  if (entry == lines_.end()) {
    if (!MakeRoom(2 * (sizeof line + line.file.size() + line.text.size()))) return 0;
    entry = lines_.emplace(std::move(key), profile_.lines.size()).first;
    profile_.lines.push_back(std::move(line));
  }
  return known.lines[position.offset] = entry->second;
}

std::uint32_t CallTree::ProcedureOf(Kind kind, std::string_view name, std::uint32_t line) {
  auto key = std::tuple(line, kind, std::string(util::TruncateUtf8(name, kLongestText)));
  if (const auto found = procedures_.find(key); found != procedures_.end()) return found->second;
  Procedure procedure{kind, Printable(name), line};
  if (!MakeRoom(2 * (sizeof procedure + procedure.name.size()))) return kUnknown.procedure;
  const auto index = static_cast<std::uint32_t>(profile_.procedures.size());
  profile_.procedures.push_back(std::move(procedure));
  first_on_path_.push_back(0);
  procedures_.emplace(std::move(key), index);
  return index;
}

Location CallTree::LocateBuiltin(std::string_view name) {
  if (name.starts_with('%')) name.remove_prefix(1);
  return {.procedure = ProcedureOf(Kind::kBuiltin, name, 0)};
}

Location CallTree::Locate(const ir::Caller& caller) {
  const flow::Procedure& procedure = *caller.function->procedure;
  const core::Expression& form = *procedure.unit->program->body;
  const runtime::Position definition = (procedure.source ? *procedure.source : form).position;
  const auto is_users = [](runtime::Position position) {
    return position.source != nullptr && !position.source->builtin;
  };
  // What `eval` was given has no position at all, and is the user's too.
  const bool is_builtin =
      procedure.owner->IsFrozen() || (definition.source != nullptr && !is_users(definition) &&
                                      !is_users(caller.position) && !is_users(form.position));
  if (is_builtin) return LocateBuiltin(NameOfBuiltin(procedure));

  const std::uint32_t defined_at = LineOf(is_users(definition) ? definition : form.position);
  const std::uint32_t line = is_users(caller.position) ? LineOf(caller.position) : defined_at;
  if (procedure.source == nullptr) return {ProcedureOf(Kind::kUser, "(top level)", 0), line};
  const std::string_view name = procedure.name.empty() ? "lambda" : procedure.name;
  return {ProcedureOf(Kind::kUser, name, defined_at), line};
}

bool CallTree::IsOnPath(std::uint32_t procedure) const {
  const std::size_t first = first_on_path_[procedure];
  return first < path_.size() && path_[first].procedure == procedure;
}

// Cuts the path back to just before the last call of `procedure`, unless some other procedure would
// then be missing from it. So totals stay right.
void CallTree::FoldRecursion(std::uint32_t procedure) {
  if (!IsOnPath(procedure)) return;
  std::size_t at = path_.size() - 1;
  std::size_t needed = 0;
  for (; path_[at].procedure != procedure; --at) {
    needed = std::max(needed, first_on_path_[path_[at].procedure] + 1);
  }
  if (needed <= at) path_.resize(at);
}

void CallTree::Append(Location location) {
  if (!IsOnPath(location.procedure)) first_on_path_[location.procedure] = path_.size();
  path_.push_back(location);
}

void CallTree::Push(Location location) {
  if (location.procedure == kGap.procedure) {
    has_gap_ = true;
    return;
  }
  // A gap in the middle of a recursion is not worth showing.
  if (std::exchange(has_gap_, false) && !IsOnPath(location.procedure)) Append(kGap);
  const auto kind_of = [this](Location call) { return profile_.procedures[call.procedure].kind; };
  if (kind_of(location) == Kind::kUser) {
    FoldRecursion(location.procedure);
  } else if (kind_of(location) == Kind::kBuiltin && !path_.empty() &&
             kind_of(path_.back()) == Kind::kBuiltin) {
    return;
  }
  Append(location);
}

std::uint32_t CallTree::EndPath() {
  if (path_.empty()) Append(kUnknown);
  std::uint32_t node = 0;
  for (const Location location : path_) {
    const std::uint64_t key =
        (((std::uint64_t{node} << kIndexBits) | location.procedure) << kIndexBits) | location.line;
    auto child = children_.find(key);
    if (child == children_.end()) {
      // The root takes no cost, so it can always have one child more for those that are left over.
      if (!MakeRoom(2 * sizeof(Node)) && (node != 0 || location.procedure != kUnknown.procedure)) {
        break;
      }
      child = children_.emplace(key, profile_.nodes.size()).first;
      profile_.nodes.push_back({.parent = node, .location = location});
    }
    node = child->second;
  }
  path_.clear();
  has_gap_ = false;
  return node == 0 ? EndPath() : node;
}

}  // namespace tarry::profile
