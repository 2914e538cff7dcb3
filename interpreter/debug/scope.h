// Where debugged code keeps its variables. Each is a Link in a chain, which leads outwards through
// all the variables in scope. The code keeps the innermost link alive across every call, so the
// control stack itself says which frames there are, and what each of them can see.
//
// These are vectors whose first element is one that no program can make.

#ifndef INTERPRETER_DEBUG_SCOPE_H_
#define INTERPRETER_DEBUG_SCOPE_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "interpreter/runtime/context.h"
#include "interpreter/value/object.h"
#include "interpreter/value/value.h"

namespace tarry::debug {

// One call of a procedure, or one run of a top-level form.
struct Activation {
  static constexpr Value kForm = Value::Fixnum(-1);

  Header header;
  Value serial;     // Later activations have higher ones.
  Value lambda;     // A fixnum that tells its lambda expression from most others, or kForm.
  Value has_begun;  // Whether it has reached a line.
  Value last_line;  // The step at which it last did. Until then, that of the line before it.
  // What it takes to start it again.
  Value procedure;  // Or the Global that it was defined as.
  Value arguments;  // A list.
  std::array<Value, 3> dynamic_state;
};

struct Link {
  // In `flags`.
  static constexpr std::int64_t kHidden = 1;
  static constexpr std::int64_t kMakesCell = 2;
  static constexpr std::int64_t kCaptured = 4;  // The procedure has it from the code around it.
  // The rest of them, unless it is zero: `value` is a vector, and this is one more than an index.
  static constexpr int kElementShift = 3;

  // Where the variable's value is, which may be kUnbound.
  Value& place() {
    const std::int64_t element = flags.fixnum() >> kElementShift;
    if (element != 0) return As<Vector>(value).elements()[element - 1];
    return Is<Cell>(value) ? As<Cell>(value).content : value;
  }

  Header header;
  Value tag;    // kTransfer.
  Value outer;  // A Link, or #f.
  Value depth;  // How many links are outside it.
  Value activation;
  Value name;   // A symbol, or #f in the link that starts an activation.
  Value value;  // As an ordinary closure would capture it: a Cell if the variable is assigned.
  Value flags;
};

template <typename Fields>
inline constexpr std::size_t kLengthOf = (sizeof(Fields) - sizeof(Header)) / kWordBytes;

inline bool IsLink(Value value) {
  return value.IsVector() && HeaderOf(value).length() == kLengthOf<Link> &&
         As<Link>(value).tag == kTransfer;
}

inline Activation& ActivationOf(Value link) { return As<Activation>(As<Link>(link).activation); }

// The links of the variables that the user's code could name at `link`: the frame's arguments
// and locals, outermost first, and then those of the code around its procedure.
std::vector<Value> VisibleLinks(runtime::Context& context, Value link);

}  // namespace tarry::debug

#endif  // INTERPRETER_DEBUG_SCOPE_H_
