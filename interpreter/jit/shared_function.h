// A function of a library that all sessions share. Its flow graph is frozen, but it gets machine
// code only when it is first called.
//
// Every call of it jumps through one word, so code that another thread may be running is never
// patched. That word only moves forwards:
//
//  1. At first it leads to the stub that compiles the function. The session that gets there makes
//     code which guesses that arithmetic is on fixnums, and publishes it for all sessions.
//  2. If such a guess ever fails, the function has to learn what it meets, and that differs between
//     sessions. From then on the word leads to the calling session's own code for the function,
//     which is made, charged and improved like the code of any other.

#ifndef INTERPRETER_JIT_SHARED_FUNCTION_H_
#define INTERPRETER_JIT_SHARED_FUNCTION_H_

#include <atomic>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "interpreter/compiler/flow.h"
#include "interpreter/jit/code.h"
#include "interpreter/jit/code_space.h"
#include "interpreter/jit/machine_code.h"
#include "interpreter/runtime/machine_state.h"
#include "util/mutex.h"

namespace tarry::jit {

class Backend;
struct SharedCode;

// Thread-safe.
class SharedFunction {
 public:
  // `library` is the memory that is about to be frozen with the function in it.
  SharedFunction(memory::Memory& library, const flow::Function& function);

  memory::Memory& library() const { return library_; }
  // Where calls go: a jump through `target`. It is set before the library is frozen.
  runtime::CodeAddress entry() const { return entry_; }
  void set_entry(runtime::CodeAddress entry) { entry_ = entry; }
  const std::atomic<runtime::CodeAddress>& target() const { return target_; }

  // Whether it is still waiting for its first code.
  bool IsNew() const;
  // Offers that code, which refers to nothing but frozen things. Another session may have been
  // quicker, and then this is dropped.
  // Returns the code if it was taken, and otherwise null.
  const Code* Publish(std::unique_ptr<Code> code, std::unique_ptr<compiler::Feedback> feedback);

  // Leaves the function to each session from now on, unless that has happened already. Returns its
  // place in MachineState::private_entries.
  std::uint32_t MakePrivate(SharedCode& shared_code);
  bool IsPrivate() const;

 private:
  memory::Memory& library_;
  const flow::Function& function_;
  runtime::CodeAddress entry_ = nullptr;
  std::atomic<runtime::CodeAddress> target_;
  mutable util::Mutex mutex_;
  // It stays when the function becomes private, since frames may still return to it.
  std::unique_ptr<Code> code_ TARRY_GUARDED_BY(mutex_);
  // The code's exits point into this, but never write to it.
  std::unique_ptr<compiler::Feedback> feedback_ TARRY_GUARDED_BY(mutex_);
  std::optional<std::uint32_t> number_ TARRY_GUARDED_BY(mutex_);
  CodeBlock dispatch_ TARRY_GUARDED_BY(mutex_);
};

// The functions of one library.
class SharedFunctions {
 public:
  // Sends every call of the units' functions through their SharedFunctions. The units are about to
  // be frozen, and none of their code is running.
  SharedFunctions(memory::Memory& library, Backend& backend, const std::vector<Unit*>& units);

 private:
  std::deque<SharedFunction> functions_;
  EntryPoints jumps_;
};

// One session's code for the shared functions that have become private.
class PrivateFunctions {
 public:
  PrivateFunctions(runtime::MachineState& state, SharedCode& shared_code)
      : state_(state), shared_code_(shared_code) {}

  // Both of these make the function private.
  FunctionState& Of(const flow::Function& function);
  // Makes `code`, which may be null, the function's current one.
  void Install(const flow::Function& function, Code* code);

  void Trace(Tracer& tracer);

 private:
  runtime::MachineState& state_;
  SharedCode& shared_code_;
  std::unordered_map<const flow::Function*, FunctionState> functions_;
  std::vector<runtime::CodeAddress> entries_;
};

}  // namespace tarry::jit

#endif  // INTERPRETER_JIT_SHARED_FUNCTION_H_
