#include "cli/debug/variable_tree.h"

#include <stdexcept>
#include <string_view>
#include <utility>

namespace tarry::cli {
namespace {

struct Container {
  std::string_view type;
  const char* getter;
  const char* setter;
};

constexpr Container kContainers[] = {
    {"list", "list-ref", "list-set!"},
    {"vector", "vector-ref", "vector-set!"},
    {"bytevector", "bytevector-u8-ref", "bytevector-u8-set!"},
    {"hash-table", "hash-table-ref", "hash-table-set!"},
};

bool IsIndex(const std::string& name) {
  return !name.empty() && name.find_first_not_of("0123456789") == std::string::npos;
}

// A table's child is named by its key as that is printed. Only an atom is sure to read back.
bool IsReadableKey(const std::string& name) {
  if (name.starts_with('"')) return name.size() > 1 && name.ends_with('"');
  return !name.empty() && name.find_first_of("()< ") == std::string::npos;
}

// The start of a call such as "(vector-ref v 3", without its last arguments.
std::optional<std::string> StartCall(const VariableTree::Node& node, const std::string& name,
                                     const char* Container::* procedure) {
  if (!node.code || !(node.indexed ? IsIndex(name) : IsReadableKey(name))) return std::nullopt;
  const bool is_literal = IsIndex(name) || name.starts_with('"');
  for (const Container& container : kContainers) {
    if (container.type != node.type) continue;
    return std::string("(") + container.*procedure + ' ' + *node.code + (is_literal ? " " : " '") +
           name;
  }
  return std::nullopt;
}

}  // namespace

std::string AsIdentifier(const std::string& name) {
  const bool is_plain = name.find_first_of(" \t\r\n()[]{}'`,\";|\\") == std::string::npos &&
                        !name.empty() && name != "." && !name.starts_with('#') && !IsIndex(name);
  if (is_plain) return name;
  std::string code = "|";
  for (const char letter : name) {
    if (letter == '|' || letter == '\\') code += '\\';
    code += letter;
  }
  return code + '|';
}

std::optional<std::string> VariableTree::Node::Access(const std::string& name) const {
  if (is_scope) return AsIdentifier(name);
  const std::optional<std::string> call = StartCall(*this, name, &Container::getter);
  return call ? std::optional(*call + ')') : std::nullopt;
}

std::string VariableTree::Node::Assignment(const std::string& name,
                                           const std::string& value) const {
  const std::optional<std::string> call =
      is_scope ? "(set! " + AsIdentifier(name) : StartCall(*this, name, &Container::setter);
  if (!call) {
    throw std::invalid_argument("this part of a " + type +
                                " cannot be set here; call its setter in the debug console");
  }
  return *call + ' ' + value + "\n)";  // The value may end in a comment.
}

std::uint64_t VariableTree::Add(Node node) {
  nodes_.push_back(std::move(node));
  return first_reference_ + nodes_.size() - 1;
}

std::uint64_t VariableTree::Add(const v1::Variable& variable, std::optional<std::uint64_t> frame,
                                std::optional<std::string> code) {
  if (variable.reference() == 0) return 0;
  return Add({.reference = variable.reference(),
              .frame = frame,
              .code = std::move(code),
              .type = variable.type(),
              .indexed = variable.indexed()});
}

VariableTree::Node VariableTree::Find(std::uint64_t reference) const {
  if (reference < first_reference_ || reference - first_reference_ >= nodes_.size()) {
    throw std::invalid_argument("the variablesReference " + std::to_string(reference) +
                                " is unknown; one lasts only until the program next runs");
  }
  return nodes_[reference - first_reference_];
}

void VariableTree::Clear() {
  first_reference_ += nodes_.size();
  nodes_.clear();
}

}  // namespace tarry::cli
