// Turns a text or a datum into core programs, one top-level form at a time. The caller compiles and
// runs each before it asks for the next, so C++ never calls Scheme. The bodies of imported
// libraries come first, and a library is registered only once its whole body has run.
//
// Make a loader and call Next only while allocation goes straight to the heap. Adopt it and keep it
// reachable: collections may happen between calls. After an exception, it gives no more forms.

#ifndef INTERPRETER_EXPANDER_LOADER_H_
#define INTERPRETER_EXPANDER_LOADER_H_

#include <cstdint>
#include <memory>

#include "interpreter/expander/core.h"
#include "interpreter/runtime/context.h"
#include "interpreter/runtime/source.h"
#include "interpreter/value/resource.h"
#include "interpreter/value/value.h"

namespace tarry::expander {

class Loader : public Resource {
 public:
  enum class Mode : std::uint8_t {
    kScript,  // In the interaction environment.
    kFile,    // An R7RS or R6RS program if it starts with `import`, and otherwise a script.
    kBase,    // In (tarry internal).
  };

  // Faults in the text are thrown by the first Next, before any form is given.
  Loader(runtime::Context& context, std::shared_ptr<const runtime::Source> source, Mode mode);
  // For `load`. `environment` is a Foreign for an environment; anything else is an Error.
  Loader(runtime::Context& context, std::shared_ptr<const runtime::Source> source,
         Value environment);
  // For `eval`. `datum` is not on the allocation stack.
  Loader(runtime::Context& context, Value datum, Value environment);
  ~Loader() override;

  // Before the first Next: gives the text a variable that nothing else sees (request_variables.h).
  void Bind(Value symbol, Value value);

  // The next form to run, or null at the end. Calls Context::ForbidRetry.
  std::unique_ptr<core::Program> Next(runtime::Context& context);
  // Whether the form that Next just gave is the last, so that its values are the result. If no form
  // is, as when the text ends in `import` or `define-syntax`, the result is unspecified.
  bool IsLast() const;

  void Trace(Tracer& tracer) override;

 private:
  class Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace tarry::expander

#endif  // INTERPRETER_EXPANDER_LOADER_H_
