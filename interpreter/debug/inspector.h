// Describes values for a debugger's client, and gives it references by which to ask for their
// parts.

#ifndef INTERPRETER_DEBUG_INSPECTOR_H_
#define INTERPRETER_DEBUG_INSPECTOR_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "interpreter/debugging.h"
#include "interpreter/memory/memory.h"
#include "interpreter/runtime/context.h"
#include "interpreter/value/resource.h"

namespace tarry::debug {

// The part of a long list that a command asks for.
class Page {
 public:
  explicit Page(const DebugCommand& command);
  bool Has(std::size_t index) const { return index >= start_ && index - start_ < count_; }

 private:
  std::size_t start_;
  std::size_t count_;
};

// It is used only while the allocation stack is empty.
class Inspector : public Resource {
 public:
  explicit Inspector(runtime::Context& context) : context_(context), charge_(context.memory()) {}

  // A reference to the parts of `value` or, for a Link, to the variables that it can see.
  std::uint64_t Refer(Value value);
  DebugVariable Describe(std::string name, Value value);
  // For a command of the kind kVariables.
  DebugAnswer List(const DebugCommand& command);
  // Ends all references. Their numbers are not used again.
  void Clear();

  void Trace(Tracer& tracer) override;

 private:
  runtime::Context& context_;
  memory::ScopedCharge charge_;
  std::uint64_t first_ = DebugCommand::kGlobals + 1;  // The reference to held_[0].
  std::vector<Value> held_;
};

std::string TypeNameOf(const memory::Memory& memory, Value value);

}  // namespace tarry::debug

#endif  // INTERPRETER_DEBUG_INSPECTOR_H_
