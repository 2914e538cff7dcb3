// Finds the routine that holds an address, and the place in the program that it was compiled from.

#ifndef INTERPRETER_JIT_CODE_INDEX_H_
#define INTERPRETER_JIT_CODE_INDEX_H_

#include <cstddef>
#include <map>
#include <optional>
#include <vector>

#include "interpreter/compiler/ir.h"
#include "interpreter/value/value.h"
#include "util/mutex.h"

namespace tarry::jit {

struct Code;

// What is known of a routine that has stopped at some address. It lasts as long as the code.
struct CodePlace {
  std::vector<ir::Caller> callers;  // Innermost first, with one for each inlined call.
  std::size_t slot_count = 0;       // The words between the stack pointer and the return address.
  const ir::Exit* exit = nullptr;   // If the address is the return address of one.
};

// Thread-safe. Its references to code are weak.
class CodeIndex {
 public:
  void Add(const Code& code);
  // After a mark, and before the dead are deleted.
  void ForgetDead();
  // `address` may be any word. It is taken for that of the next instruction to run.
  std::optional<CodePlace> Find(Word address) const;

 private:
  mutable util::Mutex mutex_;
  std::map<Word, const Code*> by_entry_ TARRY_GUARDED_BY(mutex_);
};

}  // namespace tarry::jit

#endif  // INTERPRETER_JIT_CODE_INDEX_H_
