// One session's compiler. It takes forms through the passes, makes machine code for a function when
// that is first called, and invalidates code whose assumptions about globals no longer hold.

#ifndef INTERPRETER_JIT_COMPILER_H_
#define INTERPRETER_JIT_COMPILER_H_

#include <atomic>
#include <memory>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "interpreter/compiler/pipeline.h"
#include "interpreter/expander/core.h"
#include "interpreter/jit/code.h"
#include "interpreter/jit/code_index.h"
#include "interpreter/jit/dependencies.h"
#include "interpreter/jit/shared_code.h"
#include "interpreter/jit/shared_function.h"
#include "interpreter/runtime/machine.h"

namespace tarry::jit {

struct CompilerOptions {
  bool optimize = true;
  bool starve_registers = false;
  bool for_base = false;     // The code will be frozen, so it may not learn from running.
  bool for_library = false;  // PrepareToShare will be called.
  bool verify = false;       // Run the IR verifier after each pass.
};

// What a debugger gives the compiler.
class Substituter {
 public:
  virtual ~Substituter() = default;
  // A function from Compiler::MakeSubstitute that is called just as `function` is, or null.
  virtual const flow::Function* SubstituteFor(const flow::Function& function) = 0;
};

// None of its functions moves an object, except where it says so.
class Compiler : public Resource {
 public:
  // While one lives, a profiler counts the session's time as the compiler's.
  class Working {
   public:
    explicit Working(Compiler& compiler)
        : compiler_(compiler), was_working_(compiler.is_working()) {
      compiler_.is_working_.store(true, std::memory_order_relaxed);
    }
    Working(const Working&) = delete;
    Working& operator=(const Working&) = delete;
    ~Working() { compiler_.is_working_.store(was_working_, std::memory_order_relaxed); }

   private:
    Compiler& compiler_;
    bool was_working_;
  };

  Compiler(runtime::Machine& machine, SharedCode& shared_code, const CompilerOptions& options)
      : machine_(machine),
        shared_code_(shared_code),
        options_(options),
        private_functions_(machine.state, shared_code) {}

  // A procedure of no arguments that evaluates the form. A definition that needs no code is made at
  // once. Called with allocation going straight to the heap.
  Value Load(std::unique_ptr<core::Program> program, bool keep_frame);
  // What the last call of Load made, until the next safepoint. Null if it needed no code.
  Unit* latest() const { return latest_; }
  SharedCode& shared_code() { return shared_code_; }
  compiler::PipelineOptions pipeline_options() const;
  // Sets a Global to `value`, which refers to nothing on the allocation stack.
  void Define(Value global, Value value);

  // The function's current code, which is made now if it has none.
  runtime::CodeAddress Compile(const flow::Function& function);
  // For deoptimisation: code that takes the state of `frames` as its arguments, and finishes them.
  // It is cached with `function`, whose code is being left. That need not be the function of the
  // first frame, since an inlined tail call leaves no frame for its caller.
  runtime::CodeAddress Resume(const flow::Function& function,
                              std::span<const ir::ResumePoint> frames);
  // The function's IR, as it would be compiled now.
  ir::Routine Specialized(const flow::Function& function);
  // For the base, after a collection: compiles all that may yet be called.
  void CompileAll();
  // For a library that is about to be frozen, once its body has run. Compiles nothing.
  void PrepareToShare();

  // What this session has learnt of the function. Asking makes a shared one private.
  FunctionState& OwnStateOf(const flow::Function& function);
  // Makes this session's next call compile the function again.
  void DiscardCode(const flow::Function& function);

  // While one is set, a call of one of the session's own functions runs a substitute. Setting one
  // discards their code, which is made again as they are called afterwards. It may be null.
  void SetSubstituter(Substituter* substituter);
  Substituter* substituter() const { return substituter_; }
  // Called with allocation going straight to the heap.
  Unit& MakeSubstitute(std::unique_ptr<core::Program> program);

  // Keeps `function` alive while nothing else refers to it, until the next call.
  void Pin(const flow::Function& function) { pinned_ = &Unit::Of(function); }
  // At the end of a request, so that its last form does not keep its constants alive.
  void Unpin() { pinned_ = nullptr; }

  // A signal handler may call it.
  bool is_working() const { return is_working_.load(std::memory_order_relaxed); }
  // Looks in the session's own code and in frozen code, and never in another session's.
  std::optional<CodePlace> FindPlace(Word address) const;

  void Trace(Tracer& tracer) override;
  void ForgetDead() override;

 private:
  class Definition;

  Unit& MakeUnit(std::unique_ptr<core::Program> program, bool keep_frame);
  void ChargeForProgram(Unit& unit);
  compiler::Pipeline MakePipeline(const Unit& unit) const;
  Code& Generate(const flow::Function& function, ir::Routine routine);
  // Makes the code that all sessions use, unless it would depend on this one.
  void GenerateShared(const flow::Function& function);
  void Link(Code& code);
  // Lets profilers find it.
  void Announce(const Code& code, CodeIndex& index) const;
  CodeIndex& own_index() { return options_.for_base ? shared_code_.frozen_code : code_index_; }
  // Code may assign the Global, and so any that it forwards to. Another value is ignored.
  void MarkAssigned(Value global);
  void SummarizeAll();

  runtime::Machine& machine_;
  SharedCode& shared_code_;
  CompilerOptions options_;
  std::atomic<bool> is_working_ = false;
  Unit* pinned_ = nullptr;
  Substituter* substituter_ = nullptr;
  PrivateFunctions private_functions_;
  std::optional<SharedFunctions> shared_functions_;
  // The rest are weak.
  Unit* latest_ = nullptr;
  std::vector<Unit*> units_;
  GlobalDependencies dependencies_;
  CodeIndex code_index_;
  // The units of one text share one charge for it.
  std::unordered_map<const runtime::Source*, std::weak_ptr<memory::ScopedCharge>> source_charges_;
};

}  // namespace tarry::jit

#endif  // INTERPRETER_JIT_COMPILER_H_
