// Builds a Profile: gives procedures and lines their numbers, and stacks their nodes.
//
// Its memory is charged to the session and has a bound. When either runs out it throws nothing, but
// gives each further cost to the nearest caller that it knows.

#ifndef INTERPRETER_PROFILE_CALL_TREE_H_
#define INTERPRETER_PROFILE_CALL_TREE_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <tuple>
#include <unordered_map>
#include <vector>

#include "interpreter/compiler/ir.h"
#include "interpreter/memory/memory.h"
#include "interpreter/profile/profile.h"

namespace tarry::profile {

class CallTree {
 public:
  // The constructor makes these.
  static constexpr Location kUnknown = {.procedure = 1};
  static constexpr Location kGap = {.procedure = 2};  // The middle of a deep stack.
  static constexpr Location kCollector = {.procedure = 3};
  static constexpr Location kCompiler = {.procedure = 4};

  explicit CallTree(memory::Memory& memory);

  Location Locate(const ir::Caller& caller);
  Location LocateBuiltin(std::string_view name);

  // A stack is pushed from its oldest call on. EndPath returns its node, and starts the next.
  void Push(Location location);
  std::uint32_t EndPath();

  Profile& profile() { return profile_; }

 private:
  struct KnownSource {
    std::weak_ptr<const runtime::Source> source;  // Another may come to have its address.
    std::unordered_map<std::uint32_t, std::uint32_t> lines;  // By offset.
  };

  bool MakeRoom(std::size_t bytes);
  // Zero unless the position is in the user's own text.
  std::uint32_t LineOf(runtime::Position position);
  std::uint32_t ProcedureOf(Procedure::Kind kind, std::string_view name, std::uint32_t line);
  void FoldRecursion(std::uint32_t procedure);
  bool IsOnPath(std::uint32_t procedure) const;
  void Append(Location location);

  memory::ScopedCharge charge_;
  Profile profile_;
  std::unordered_map<const runtime::Source*, KnownSource> sources_;
  std::map<std::tuple<std::uint32_t, std::string, std::string>, std::uint32_t> lines_;
  std::map<std::tuple<std::uint32_t, Procedure::Kind, std::string>, std::uint32_t> procedures_;
  std::unordered_map<std::uint64_t, std::uint32_t> children_;  // By parent and location.
  std::vector<Location> path_;
  std::vector<std::size_t> first_on_path_;  // By procedure. Stale unless it is on the path.
  bool has_gap_ = false;                    // Just before the next call.
};

}  // namespace tarry::profile

#endif  // INTERPRETER_PROFILE_CALL_TREE_H_
