#include "interpreter/debug/instrument.h"

#include <algorithm>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "interpreter/compiler/lowering/analyze.h"
#include "interpreter/debug/lines.h"
#include "interpreter/debug/scope.h"
#include "interpreter/expander/environment.h"
#include "interpreter/memory/heap_allocation.h"
#include "interpreter/runtime/make.h"

namespace tarry::debug {
namespace {

using core::Expression;
using core::Kind;
using core::Variable;
using runtime::Position;

using Expressions = std::vector<const Expression*>;
using Variables = std::vector<const Variable*>;

// What follows an expression in the original.
enum class Next : std::uint8_t {
  kOperand,   // A call uses its value.
  kMore,      // Something else does.
  kLoopExit,  // The same, but it is last in a loop, and may be the jump that repeats that.
  kReturn,
};

bool HasClosure(const flow::Procedure& procedure) {
  return !procedure.slots.empty() || procedure.static_closure != kFalse;
}

class Instrumenter {
 public:
  Instrumenter(jit::NativeMachine& machine, const flow::Function& function)
      : machine_(machine),
        function_(function),
        procedure_(*function.procedure),
        unit_(*procedure_.unit),
        analysis_(compiler::Analyze(machine, *unit_.program)),
        unit_object_(runtime::MakeForeign(machine, *unit_.owner)),
        links_(unit_.program->variables.size()) {
    for (std::size_t i = 0; i < unit_.procedures.size(); ++i) {
      numbers_.emplace(unit_.procedures[i].source, i);
      by_holder_.emplace(unit_.procedures[i].self, &unit_.procedures[i]);
    }
  }

  std::unique_ptr<core::Program> Run() && {
    program_->sources = unit_.program->sources;
    program_->body = procedure_.source == nullptr ? TranslateForm() : TranslateFunction();
    return std::move(program_);
  }

 private:
  // A run of bindings and statements around one expression. What is bound while it lives goes out
  // of scope at its end.
  class Block {
   public:
    explicit Block(Instrumenter& owner)
        : owner_(owner), scope_(owner.scope_), bound_(owner.shadowed_.size()) {}
    ~Block() {
      for (; owner_.shadowed_.size() > bound_; owner_.shadowed_.pop_back()) {
        *owner_.shadowed_.back().first = owner_.shadowed_.back().second;
      }
      owner_.scope_ = scope_;
    }

    // Later values may use the variable, since the compiler binds those of a kLet in order. That
    // keeps the nesting shallow.
    const Variable* Add(const Expression* value) { return Add(owner_.Temporary(), value); }
    const Variable* Add(const Variable* variable, const Expression* value) {
      variables_.push_back(variable);
      operands_.push_back(value);
      return variable;
    }
    const Expression* Around(const Expression* body, Kind kind = Kind::kLet) {
      if (variables_.empty()) return body;
      operands_.push_back(body);
      return owner_.Make(kind, std::move(operands_), std::move(variables_));
    }

   private:
    Instrumenter& owner_;
    const Variable* scope_;
    std::size_t bound_;
    Variables variables_;
    Expressions operands_;
  };

  // Making expressions, each at position_.

  Expression* Make(Kind kind, Expressions operands = {}, Variables variables = {}) {
    Expression& expression = program_->Add(kind, position_);
    expression.value = kFalse;
    expression.operands = std::move(operands);
    expression.variables = std::move(variables);
    return &expression;
  }
  const Expression* WithValue(Kind kind, Value value, Expressions operands = {}) {
    Expression* expression = Make(kind, std::move(operands));
    expression->value = value;
    return expression;
  }
  const Expression* Constant(Value value) { return WithValue(Kind::kConstant, value); }
  template <typename Integer>
  const Expression* Number(Integer n) {
    return Constant(Value::Fixnum(static_cast<std::int64_t>(n)));
  }
  const Expression* Local(const Variable* variable) { return Make(Kind::kLocal, {}, {variable}); }
  const Variable* Temporary() { return &program_->AddVariable("t", /*is_temporary=*/true); }
  const Expression* Call(std::string_view primitive, Expressions operands) {
    operands.insert(operands.begin(),
                    Constant(machine_.compiler().shared_code().builtins.at(primitive)));
    return Make(Kind::kCall, std::move(operands));
  }
  // The frame has its variables for as long as `expression` runs.
  const Expression* Keep(const Expression* expression) {
    return Call("%debug-keep", {Local(scope_), expression});
  }

  // Variables.

  const flow::Home& HomeOf(const Variable& variable) const { return unit_.homes[variable.id]; }
  const compiler::VariableUse& UseOf(const Variable& variable) const {
    return analysis_.variables[variable.id];
  }
  // Null if the optimiser made it a label, or found it dead.
  const flow::Procedure* ProcedureFor(const Expression& lambda) const {
    const auto found = numbers_.find(&lambda);
    return found == numbers_.end() ? nullptr : &unit_.procedures[found->second];
  }
  // Such a variable has no link. It names a copy of its procedure.
  bool IsCopied(const Variable& variable) const {
    if (UseOf(variable).lambda == nullptr) return false;
    const flow::Procedure* procedure = ProcedureFor(*UseOf(variable).lambda);
    return procedure == nullptr || !HasClosure(*procedure);
  }

  void Shadow(const Variable*& entry, const Variable* variable) {
    shadowed_.emplace_back(&entry, std::exchange(entry, variable));
  }

  // `value` is what the variable's holder has, unless a cell must be made for it.
  void Bind(Block& block, const Variable& variable, const Expression* value, bool makes_cell,
            bool is_captured = false) {
    const flow::Home& home = HomeOf(variable);
    std::int64_t flags = (variable.is_temporary ? Link::kHidden : 0) |
                         (makes_cell ? Link::kMakesCell : 0) | (is_captured ? Link::kCaptured : 0);
    if (!home.element.IsNone()) {
      flags |= (home.element.constant().fixnum() + 1) << Link::kElementShift;
    }
    const Expression* name = Constant(machine_.memory().Intern(variable.name));
    scope_ = block.Add(Call("%debug-bind", {Local(scope_), name, value, Number(flags)}));
    Shadow(links_[variable.id], scope_);
    if (home.operand.IsVariable()) Shadow(holders_[home.operand.variable()], scope_);
  }

  void BindAll(Block& block, const Variables& variables, const Variables& values) {
    for (std::size_t i = 0; i < variables.size(); ++i) {
      Bind(block, *variables[i], Local(values[i]), HomeOf(*variables[i]).in_cell);
    }
  }

  // The copies may call one another, so they are bound by a letrec around `body`.
  template <typename Body>
  const Expression* WithCopies(const Variables& variables, Next loop_exit, Body body) {
    Block block(*this);
    for (const Variable* variable : variables) Shadow(links_[variable->id], Temporary());
    for (const Variable* variable : variables) {
      block.Add(links_[variable->id], Copy(*variable, loop_exit));
    }
    return block.Around(body(), Kind::kLetrec);
  }

  // Procedures.

  const Expression* TranslateForm() {
    position_ = unit_.program->body->position;
    Block block(*this);
    Enter(block, Constant(unit_object_), Activation::kForm, Constant(procedure_.static_closure), {},
          false);
    const bool makes_tail_calls = std::ranges::any_of(function_.blocks, [](const flow::Block& b) {
      return b.terminator.IsCall() && b.terminator.targets[0] == compiler::kNoBlock;
    });
    return block.Around(
        Translate(*unit_.program->body, makes_tail_calls ? Next::kReturn : Next::kMore));
  }

  const Expression* TranslateFunction() {
    const Expression& lambda = *procedure_.source;
    const Expression& clause = *lambda.operands[std::ranges::find(procedure_.clauses, &function_) -
                                                procedure_.clauses.begin()];
    position_ = lambda.position;
    Variables parameters = Temporaries(clause.variables.size());
    closure_ = function_.takes_closure ? Temporary() : nullptr;
    Block block(*this);
    const auto definition = std::ranges::find_if(unit_.program->expressions, [&](const auto& e) {
      return e.kind == Kind::kDefineGlobal && e.operands[0] == &lambda;
    });
    Enter(block, Constant(unit_object_), Value::Fixnum(lambda.position.offset),
          definition == unit_.program->expressions.end() ? Self() : Constant(definition->value),
          parameters, clause.has_rest);
    const Variables copied = BindFreeVariables(block, clause);
    const Expression* body = WithCopies(copied, Next::kReturn, [&] {
      Block own(*this);
      BindAll(own, clause.variables, parameters);
      const Lines::Body lines(lines_, clause.position, true);
      return own.Around(Translate(*clause.operands[0], Next::kReturn));
    });
    if (closure_ != nullptr) parameters.push_back(closure_);
    return WithValue(Kind::kLambda, lambda.value,
                     {Make(Kind::kClause, {block.Around(body)}, std::move(parameters))});
  }

  const Expression* Self() {
    return closure_ != nullptr ? Local(closure_) : Constant(procedure_.static_closure);
  }

  Variables Temporaries(std::size_t count) {
    Variables variables(count);
    std::ranges::generate(variables, [this] { return Temporary(); });
    return variables;
  }

  void Enter(Block& block, const Expression* outer, Value lambda, const Expression* procedure,
             const Variables& parameters, bool has_rest) {
    Expressions operands = {outer, Constant(lambda), procedure};
    for (const Variable* parameter : parameters) operands.push_back(Local(parameter));
    if (!has_rest) operands.push_back(Constant(kNull));
    scope_ = block.Add(Call("%debug-enter", std::move(operands)));
  }

  // Returns those that are copied, whose own free variables it binds too.
  Variables BindFreeVariables(Block& block, const Expression& clause) {
    Variables copied;
    std::set<const Variable*> seen;
    const auto bind_those_of = [&](const Expression& expression) {
      for (const Variable* variable : compiler::FreeVariables(machine_, expression)) {
        if (!seen.insert(variable).second) continue;
        if (IsCopied(*variable)) {
          copied.push_back(variable);
        } else {
          Bind(block, *variable, HolderOf(*variable), /*makes_cell=*/false, /*is_captured=*/true);
        }
      }
    };
    bind_those_of(clause);
    for (std::size_t done = 0; done < copied.size();) bind_those_of(*UseOf(*copied[done++]).lambda);
    return copied;
  }

  // Of a variable that is free in the function. One whose value is never needed has none, and so
  // stays unbound, as does any other that is bound to it.
  const Expression* HolderOf(const Variable& variable) {
    const compiler::Operand holder = HomeOf(variable).operand;
    if (holder.IsConstant()) return Constant(holder.constant());
    if (holder.IsVariable()) {
      if (holder.variable() == procedure_.self) return Self();
      const auto slot = std::ranges::find(procedure_.slots, holder.variable());
      if (slot != procedure_.slots.end()) {
        return Call("%debug-captured",
                    {Local(scope_), Self(), Number(slot - procedure_.slots.begin())});
      }
      const auto known = by_holder_.find(holder.variable());
      if (known != by_holder_.end() && known->second->static_closure != kFalse) {
        return Constant(known->second->static_closure);
      }
    }
    return Constant(kUnbound);
  }

  // A loop, and what a macro has named, are part of the frame around them. `loop_exit` is what
  // follows the copy if it is a loop.
  const Expression* Copy(const Variable& variable, Next loop_exit) {
    const Expression& lambda = *UseOf(variable).lambda;
    const bool is_loop = &variable == loop_;
    const bool has_frame = !is_loop && !variable.is_temporary;
    Expressions clauses;
    for (const Expression* clause : lambda.operands) {
      position_ = lambda.position;
      Variables parameters = Temporaries(clause->variables.size());
      Block block(*this);
      if (has_frame) {
        Enter(block, Local(scope_), Value::Fixnum(lambda.position.offset),
              Local(links_[variable.id]), parameters, clause->has_rest);
      }
      BindAll(block, clause->variables, parameters);
      const Lines::Body lines(lines_, clause->position, has_frame);
      const Expression* body = Translate(*clause->operands[0], is_loop ? loop_exit : Next::kReturn);
      Expression* copy = Make(Kind::kClause, {block.Around(body)}, std::move(parameters));
      copy->has_rest = clause->has_rest;
      clauses.push_back(copy);
    }
    return WithValue(Kind::kLambda, lambda.value, std::move(clauses));
  }

  // The links whose values the closures of `procedure` capture.
  Expressions Captures(const flow::Procedure& procedure) {
    Expressions links;
    for (std::size_t i = 0; i < procedure.slots.size(); ++i) {
      // Several variables may share a holder. The debugger is likeliest to have set the first.
      const Variable* first = procedure.captured[i];
      const Variable* link = first == nullptr ? nullptr : links_[first->id];
      if (link == nullptr) link = holders_[procedure.slots[i]];
      links.push_back(link == nullptr ? Constant(kFalse) : Local(link));
    }
    return links;
  }

  const Expression* MakeClosure(const Expression& lambda) {
    const flow::Procedure* procedure = ProcedureFor(lambda);
    if (procedure == nullptr) return Constant(kFalse);
    if (procedure->slots.empty()) return Constant(procedure->static_closure);
    Expressions operands = Captures(*procedure);
    operands.insert(operands.begin(), {Constant(unit_object_), Number(numbers_.at(&lambda))});
    return Call("%debug-closure", std::move(operands));
  }

  // Expressions.

  const Expression* Translate(const Expression& expression, Next next) {
    machine_.CheckDepth();
    const Position outer = std::exchange(position_, expression.position);
    const Expression* stop = nullptr;
    if (const auto line = MayStopAt(expression, next) ? lines_.StopAt(position_) : std::nullopt) {
      stop = Call("%debug-line", {Local(scope_), Number(line->line), Number(line->heading)});
    }
    const Expression* result =
        TranslateParts(expression, next == Next::kOperand ? Next::kMore : next);
    if (stop != nullptr) result = Make(Kind::kSequence, {stop, result});
    position_ = outer;
    return result;
  }

  static bool MayStopAt(const Expression& expression, Next next) {
    switch (expression.kind) {
      case Kind::kConstant:
        return next != Next::kOperand && expression.value != kUnspecified;
      case Kind::kLocal:
      case Kind::kGlobal:
      case Kind::kLambda:
        return next != Next::kOperand;
      case Kind::kLetrec:
        return IsLoop(expression);
      default:
        return expression.kind != Kind::kSequence;
    }
  }

  // As a named let and `do` make it.
  static bool IsLoop(const Expression& letrec) {
    const Expression& body = *letrec.operands.back();
    return letrec.variables.size() == 1 && body.kind == Kind::kCall &&
           body.position.offset == letrec.position.offset &&
           body.operands[0]->variables == letrec.variables;
  }

  const Expression* TranslateParts(const Expression& expression, Next next) {
    const std::span operands = expression.operands;
    switch (expression.kind) {
      case Kind::kConstant:
        return Constant(expression.value);
      case Kind::kLocal: {
        const Variable& variable = *expression.variables[0];
        if (IsCopied(variable)) return Local(links_[variable.id]);
        const Expression* link = Local(links_[variable.id]);
        return UseOf(variable).used_early ? Keep(Call("%debug-checked-ref", {link}))
                                          : Call("%debug-ref", {link});
      }
      case Kind::kSetLocal:
        return Call("%debug-set!", {Local(links_[expression.variables[0]->id]),
                                    Translate(*operands[0], Next::kOperand)});
      case Kind::kGlobal:
        return IsUnbound(expression) ? CheckBound(expression)
                                     : WithValue(Kind::kGlobal, expression.value);
      case Kind::kSetGlobal:
      case Kind::kDefineGlobal: {
        Block block(*this);
        const Variable* value = block.Add(Translate(*operands[0], Next::kOperand));
        if (expression.kind == Kind::kSetGlobal && IsUnbound(expression)) {
          block.Add(CheckBound(expression));
        }
        return block.Around(WithValue(expression.kind, expression.value, {Local(value)}));
      }
      case Kind::kIf: {
        Expressions parts = {Translate(*operands[0], Next::kMore)};
        const std::size_t mark = lines_.Mark();
        for (const Expression* branch : operands.subspan(1)) {
          parts.push_back(Translate(*branch, next));
          lines_.Forget(mark);
        }
        return Make(Kind::kIf, std::move(parts));
      }
      case Kind::kSequence: {
        Expressions parts;
        for (const Expression* part : operands) {
          parts.push_back(Translate(*part, part == operands.back() ? next : Next::kMore));
        }
        return Make(Kind::kSequence, std::move(parts));
      }
      case Kind::kCall:
        return TranslateCall(expression, next);
      case Kind::kLet:
        return TranslateLet(expression, next);
      case Kind::kLetrec:
        return TranslateLetrec(expression, next);
      default:
        return MakeClosure(expression);
    }
  }

  static bool IsUnbound(const Expression& use) {
    return expander::ContentOf(use.value) == kUnbound;
  }

  // Ordinary code would fail by an exit, at which no variable is alive.
  const Expression* CheckBound(const Expression& use) {
    return Keep(Call("%debug-global", {Constant(use.value)}));
  }

  Variables CopiedAmong(Variables variables) const {
    std::erase_if(variables, [this](const Variable* variable) {
      return !IsCopied(*variable) || !UseOf(*variable).referenced;
    });
    return variables;
  }

  const Expression* TranslateLet(const Expression& let, Next next) {
    Block block(*this);
    Variables variables;
    Variables values;
    for (std::size_t i = 0; i < let.variables.size(); ++i) {
      if (IsCopied(*let.variables[i])) continue;
      const Expression& value = *let.operands[i];
      variables.push_back(let.variables[i]);
      values.push_back(
          block.Add(Translate(value, value.kind == Kind::kLambda ? Next::kOperand : Next::kMore)));
    }
    BindAll(block, variables, values);
    return block.Around(WithCopies(CopiedAmong(let.variables), Next::kReturn,
                                   [&] { return Translate(*let.operands.back(), next); }));
  }

  const Expression* TranslateLetrec(const Expression& letrec, Next next) {
    Block block(*this);
    const auto elements = std::ranges::count_if(
        letrec.variables, [this](auto* variable) { return !HomeOf(*variable).element.IsNone(); });
    const Variable* vector =
        elements == 0 ? nullptr
                      : block.Add(Call("make-vector", {Number(elements), Constant(kUnbound)}));
    for (const Variable* variable : letrec.variables) {
      if (!IsBoundAhead(*variable)) continue;
      const flow::Home& home = HomeOf(*variable);
      Bind(block, *variable, home.element.IsNone() ? Constant(kUnbound) : Local(vector),
           home.in_cell);
    }
    return block.Around(TranslateSteps(letrec, analysis_.letrec_steps.at(&letrec), next));
  }

  // As in the original, the rest are bound afresh, which a continuation or an undo could tell.
  bool IsBoundAhead(const Variable& variable) const {
    return UseOf(variable).used_early || !HomeOf(variable).element.IsNone();
  }

  const Expression* TranslateSteps(const Expression& letrec,
                                   std::span<const compiler::BindingStep> steps, Next next) {
    machine_.CheckDepth();
    Block block(*this);
    for (; steps.size() > 1 && steps[0].lambdas.empty(); steps = steps.subspan(1)) {
      Initialize(block, letrec, steps[0].initializer);
    }
    Variables lambdas;
    for (const std::uint32_t i : steps[0].lambdas) lambdas.push_back(letrec.variables[i]);
    BindClosures(block, lambdas);
    if (IsLoop(letrec) && UseOf(*letrec.variables[0]).is_label) loop_ = letrec.variables[0];
    const Next loop_exit = next == Next::kReturn ? next : Next::kLoopExit;
    return block.Around(WithCopies(CopiedAmong(lambdas), loop_exit, [&] {
      if (steps.size() == 1) return Translate(*letrec.operands.back(), next);
      Block rest(*this);
      Initialize(rest, letrec, steps[0].initializer);
      return rest.Around(TranslateSteps(letrec, steps.subspan(1), next));
    }));
  }

  void Initialize(Block& block, const Expression& letrec, std::uint32_t index) {
    const Variable& variable = *letrec.variables[index];
    const Expression* value = Translate(*letrec.operands[index], Next::kMore);
    if (IsBoundAhead(variable)) {
      block.Add(Call("%debug-set!", {Local(links_[variable.id]), value}));
    } else {
      Bind(block, variable, value, HomeOf(variable).in_cell);
    }
  }

  // These may capture one another, so each is filled again once all have been made.
  void BindClosures(Block& block, Variables variables) {
    std::erase_if(variables, [this](const Variable* variable) { return IsCopied(*variable); });
    for (const Variable* variable : variables) Bind(block, *variable, Constant(kUnbound), false);
    for (const Variable* variable : variables) {
      block.Add(Call("%debug-set!",
                     {Local(links_[variable->id]), MakeClosure(*UseOf(*variable).lambda)}));
    }
    for (const Variable* variable : variables) {
      Expressions operands = Captures(*ProcedureFor(*UseOf(*variable).lambda));
      if (operands.empty() || variables.size() == 1) continue;
      operands.insert(operands.begin(), Local(links_[variable->id]));
      block.Add(Call("%debug-refill!", std::move(operands)));
    }
  }

  const Expression* TranslateReceive(const Expression& call, const Expression& receiver,
                                     Next next) {
    Block block(*this);
    const std::size_t count = receiver.variables.size();
    const Expression* values = Translate(*call.operands[1]->operands[0]->operands[0], Next::kMore);
    const Variable* vector = block.Add(Keep(Call("%debug-values", {values, Number(count)})));
    for (std::size_t i = 0; i < count; ++i) {
      const Variable& variable = *receiver.variables[i];
      Bind(block, variable, Call("vector-ref", {Local(vector), Number(i)}),
           HomeOf(variable).in_cell);
    }
    return block.Around(Translate(*receiver.operands[0], next));
  }

  // How many steps this counts must not depend on what the globals hold now, since a replay may
  // make the substitute at another time.
  const Expression* TranslateCall(const Expression& call, Next next) {
    if (const Expression* receiver = compiler::ReceiverOf(machine_, call)) {
      return TranslateReceive(call, *receiver, next);
    }
    const Expression& callee = *call.operands[0];
    const bool is_copy = callee.kind == Kind::kLocal && IsCopied(*callee.variables[0]);
    const Value content = callee.kind == Kind::kGlobal ? expander::ContentOf(callee.value) : kFalse;
    Block block(*this);
    if (content == kUnbound) block.Add(CheckBound(callee));
    Variables arguments;
    for (const Expression* argument : std::span(call.operands).subspan(1)) {
      arguments.push_back(block.Add(Translate(*argument, Next::kOperand)));
    }
    const Variable* procedure =
        is_copy ? links_[callee.variables[0]->id] : block.Add(Translate(callee, Next::kOperand));
    const auto make_call = [&] {
      Expressions operands = {Local(procedure)};
      for (const Variable* argument : arguments) operands.push_back(Local(argument));
      return Make(Kind::kCall, std::move(operands));
    };
    // It also fails if that is no procedure.
    const auto keeps_frame = [&] {
      return Call("%debug-keeps-frame?", {Local(procedure), Number(arguments.size())});
    };
    if (is_copy && next != Next::kMore) return block.Around(make_call());
    if (next == Next::kReturn) {
      return block.Around(Make(Kind::kIf, {keeps_frame(), Keep(make_call()), make_call()}));
    }
    if (!is_copy && !content.IsProcedure()) block.Add(keeps_frame());
    return block.Around(Call("%debug-returned", {Local(scope_), make_call()}));
  }

  jit::NativeMachine& machine_;
  const flow::Function& function_;
  const flow::Procedure& procedure_;
  const flow::Unit& unit_;
  const compiler::Analysis analysis_;
  const Value unit_object_;
  std::unordered_map<const Expression*, std::size_t> numbers_;  // Of procedures, by their lambdas.
  std::unordered_map<compiler::Variable, const flow::Procedure*> by_holder_;
  std::unique_ptr<core::Program> program_ = std::make_unique<core::Program>();

  // The rest describe the place that is being translated. These variables are the new program's.
  Position position_;
  Lines lines_;
  const Variable* closure_ = nullptr;
  const Variable* scope_ = nullptr;  // The innermost link.
  Variables links_;                  // By the id of the original variable.
  // By flow::Home::operand, which is what closures capture: a link that has its value.
  std::unordered_map<compiler::Variable, const Variable*> holders_;
  std::vector<std::pair<const Variable**, const Variable*>> shadowed_;
  const Variable* loop_ = nullptr;  // The original that names the loop that was met last.
};

}  // namespace

const flow::Function* Instrument(jit::NativeMachine& machine, const flow::Function& function) {
  if (!HasClosure(*function.procedure)) return nullptr;
  const memory::HeapAllocation in_heap(machine.memory());
  flow::Unit& unit = machine.compiler().MakeSubstitute(Instrumenter(machine, function).Run()).flow;
  flow::Function& substitute = unit.functions[function.procedure->source == nullptr ? 0 : 1];
  // Its last parameter then arrives where a closure does.
  substitute.takes_closure = function.takes_closure;
  return &substitute;
}

}  // namespace tarry::debug
