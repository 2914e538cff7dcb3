// The variables that a debug adapter has told its client of, and the code that reaches each.
//
// The server names the children of a value by a reference. To assign to one takes Scheme code, so
// the adapter has references of its own, each of which also knows the way from a variable.

#ifndef CLI_DEBUG_VARIABLE_TREE_H_
#define CLI_DEBUG_VARIABLE_TREE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "client/client.h"

namespace tarry::cli {

// `name` as code: in bars, if it would not read as an identifier.
std::string AsIdentifier(const std::string& name);

class VariableTree {
 public:
  // A scope, or a value that has children.
  struct Node {
    // Code that gives the child with this name, or nothing if that cannot be written.
    std::optional<std::string> Access(const std::string& name) const;
    // Code that assigns to it. Throws std::invalid_argument if that cannot be written.
    std::string Assignment(const std::string& name, const std::string& value) const;

    std::uint64_t reference = 0;         // The server's.
    std::optional<std::uint64_t> frame;  // In which the code is evaluated.
    bool is_scope = false;
    std::optional<std::string> code;  // It gives the value.
    std::string type;
    bool indexed = false;
    std::uint64_t first_child = 0;  // Not zero in a node that stands for the rest of a long list.
  };

  std::uint64_t Add(Node node);
  // The reference for a variable's children, or zero if it has none.
  std::uint64_t Add(const v1::Variable& variable, std::optional<std::uint64_t> frame,
                    std::optional<std::string> code);
  // Throws std::invalid_argument if there is none.
  Node Find(std::uint64_t reference) const;
  // No reference is used twice, so a stale one is an error and never another variable.
  void Clear();

 private:
  std::uint64_t first_reference_ = 1;
  std::vector<Node> nodes_;
};

}  // namespace tarry::cli

#endif  // CLI_DEBUG_VARIABLE_TREE_H_
