// The file /tmp/perf-PID.map, from which Linux's perf takes the names of generated code. Each line
// is a start and a size in hexadecimal, and then a name.

#ifndef INTERPRETER_JIT_PERF_MAP_H_
#define INTERPRETER_JIT_PERF_MAP_H_

#include <string>

#include "interpreter/compiler/flow.h"
#include "interpreter/jit/code_space.h"

namespace tarry::jit {

// Thread-safe. The file stays afterwards, since perf reads it only when it reports.
class PerfMap {
 public:
  // Throws std::system_error if it cannot make the file.
  PerfMap();
  PerfMap(const PerfMap&) = delete;
  PerfMap& operator=(const PerfMap&) = delete;
  ~PerfMap();

  void Add(const CodeBlock& block, std::string name) const;
  void Add(const CodeBlock& block, const flow::Function& function) const;

 private:
  int file_;
};

}  // namespace tarry::jit

#endif  // INTERPRETER_JIT_PERF_MAP_H_
