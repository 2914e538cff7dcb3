// What a profiler has found: a tree of calls, with the costs that fell on each. It is plain data,
// and refers to nothing in a session. All its text is UTF-8 with no control characters.

#ifndef INTERPRETER_PROFILE_PROFILE_H_
#define INTERPRETER_PROFILE_PROFILE_H_

#include <cstdint>
#include <string>
#include <vector>

namespace tarry::profile {

struct Cost {
  Cost& operator+=(const Cost& other) {
    nanoseconds += other.nanoseconds;
    allocated_bytes += other.allocated_bytes;
    heap_bytes += other.heap_bytes;
    return *this;
  }

  std::uint64_t nanoseconds = 0;
  std::uint64_t allocated_bytes = 0;
  std::uint64_t heap_bytes = 0;  // The part that was evicted, or went straight to the heap.
};

// One of a Cost's fields.
using Measure = std::uint64_t Cost::*;

struct SourceLine {
  std::string file;
  std::uint32_t number = 0;  // Zero if there is no such line.
  std::string text;

  std::string Place() const { return number == 0 ? "" : file + ':' + std::to_string(number); }
};

struct Procedure {
  enum class Kind : std::uint8_t {
    kUser,
    kBuiltin,  // One that the user's code called. What that calls within Tarry is not shown.
    kCollector,
    kCompiler,  // With the reader and the expander.
    kOther,     // Stands for calls that were not recorded.
  };

  Kind kind = Kind::kOther;
  std::string name;
  std::uint32_t line = 0;  // Of its definition: an index into Profile::lines.
};

struct Location {
  std::uint32_t procedure = 0;
  std::uint32_t line = 0;
};

// One path of calls from the root. Recursion is folded, so paths are short.
struct Node {
  std::uint32_t parent = 0;  // Comes before it.
  Location location;
  Cost self;
};

struct Profile {
  const Procedure& ProcedureOf(const Node& node) const {
    return procedures[node.location.procedure];
  }

  std::vector<SourceLine> lines;  // The first stands for none.
  std::vector<Procedure> procedures;
  std::vector<Node> nodes;  // The first is the root, which has no location and no cost.
  Cost total;               // Measured. The costs in the nodes are estimates from samples.
  std::uint64_t time_samples = 0;
  bool is_full = false;      // It ran out of room, and gave some costs to their callers.
  bool lacks_timer = false;  // The system refused one, so some time was not sampled.
};

}  // namespace tarry::profile

#endif  // INTERPRETER_PROFILE_PROFILE_H_
