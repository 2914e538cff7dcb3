#include "interpreter/profile/summary.h"

#include <cstddef>
#include <utility>

namespace tarry::profile {
namespace {

using Kind = Procedure::Kind;

class Rows {
 public:
  explicit Rows(std::size_t count) : rows_(count), last_counted_(count) {}

  Row& operator[](std::uint32_t index) { return rows_[index]; }

  // Counts a node's cost once, however often the row is on its path.
  void AddToTotal(std::uint32_t index, const Node& node) {
    if (std::exchange(last_counted_[index], &node) != &node) rows_[index].total += node.self;
  }

  // Those that were counted, less the first, which stands for none.
  std::vector<Row> Take() && {
    std::vector<Row> used;
    for (std::uint32_t index = 1; index < rows_.size(); ++index) {
      if (last_counted_[index] == nullptr) continue;
      used.emplace_back(std::move(rows_[index])).index = index;
    }
    return used;
  }

 private:
  std::vector<Row> rows_;
  std::vector<const Node*> last_counted_;
};

}  // namespace

Summary Summarize(const Profile& profile) {
  Summary summary;
  Rows procedures(profile.procedures.size());
  Rows lines(profile.lines.size());
  for (const Node& node : profile.nodes) {
    if (node.self.nanoseconds == 0 && node.self.allocated_bytes == 0) continue;
    summary.sampled += node.self;
    const Node* owner = nullptr;
    for (const Node* at = &node; at != profile.nodes.data(); at = &profile.nodes[at->parent]) {
      if (profile.ProcedureOf(*at).kind != Kind::kUser) continue;
      if (owner == nullptr) owner = at;
      procedures.AddToTotal(at->location.procedure, node);
      lines.AddToTotal(at->location.line, node);
    }
    const Kind kind = profile.ProcedureOf(node).kind;
    if (kind == Kind::kCollector || kind == Kind::kCompiler) {
      (kind == Kind::kCollector ? summary.collector : summary.compiler) += node.self;
    } else if (owner == nullptr) {
      procedures[node.location.procedure].self += node.self;
      procedures.AddToTotal(node.location.procedure, node);
    } else {
      for (Row* row : {&procedures[owner->location.procedure], &lines[owner->location.line]}) {
        row->self += node.self;
        if (owner == &node) continue;
        row->builtin_nanoseconds[node.location.procedure] += node.self.nanoseconds;
      }
    }
  }
  summary.procedures = std::move(procedures).Take();
  summary.lines = std::move(lines).Take();
  return summary;
}

}  // namespace tarry::profile
