// Each Code is compiled inside a procedure whose variables are its captures:
//
//   (lambda (capture ...) (set! shared shared) ... (letrec ((self lambda)) self))
//
// That procedure never runs. The compiler only says where it would have put each capture, and the
// closures from the image are rearranged to match.

#include <algorithm>
#include <map>
#include <memory>
#include <set>
#include <stdexcept>
#include <utility>

#include "interpreter/image/code.h"
#include "interpreter/image/reader.h"

namespace tarry::image {
namespace {

using core::Expression;
using core::Kind;
using Saved = v1::Expression;
using Expressions = std::vector<const Expression*>;
using Variables = std::vector<const core::Variable*>;

// What the closures of one Code become.
struct Link {
  const Expression* lambda = nullptr;  // Null for a whole form.
  Variables captures;
  const flow::Procedure* procedure = nullptr;
  std::vector<std::uint32_t> slots;  // The capture for each.
  Value first_closure = kFalse;
};

class Decoder {
 public:
  Decoder(Reader& reader, std::vector<Link>& links) : reader_(reader), links_(links) {}

  // Adds a Code to the program, and returns what must be evaluated for it.
  const Expression* Add(const v1::Code& code, Link& link) {
    code_ = &code;
    next_ = 0;
    scope_ = {&program_->AddVariable("self", /*is_temporary=*/true)};
    for (const auto& capture : code.captures()) {
      scope_.push_back(&program_->AddVariable(capture.name(), capture.is_temporary()));
    }
    link.captures.assign(scope_.begin() + 1, scope_.end());
    uses_self_ = false;
    const Expression* root = Decode(false);
    Require(
        next_ == code.expressions_size() &&
            (code.is_form() ? code.captures().empty() && !uses_self_ : root->kind == Kind::kLambda),
        "a procedure is malformed");
    if (code.is_form()) return root;
    link.lambda = root;
    return Enclose(root, link.captures);
  }

  // The thunk of a sequence, which the compiler never takes for a definition to make at once.
  Value Compile(Expressions parts) && {
    program_->body = Make(Kind::kSequence, std::move(parts));
    for (const runtime::Source* source : sources_)
      program_->sources.push_back(source->shared_from_this());
    return reader_.machine().compiler().Load(std::move(program_), true);
  }

  Expression* Make(Kind kind, Expressions operands = {}, Variables variables = {}) {
    Expression& expression = program_->Add(kind, {});
    expression.value = kFalse;
    expression.operands = std::move(operands);
    expression.variables = std::move(variables);
    return &expression;
  }

 private:
  const Expression* Local(const core::Variable* variable) {
    return Make(Kind::kLocal, {}, {variable});
  }

  const Expression* Enclose(const Expression* body, const Variables& captures) {
    if (uses_self_) {
      body = Make(Kind::kLetrec, {body, Local(scope_[0])}, {scope_[0]});
    } else if (code_->defines() != 0) {
      // This lets a call by the global's name be a loop.
      Expression* definition = Make(Kind::kDefineGlobal, {body});
      definition->value = reader_.ObjectAt<Global>(code_->defines());
      body = definition;
    }
    Variables parameters;
    Expressions steps;
    for (int i = 0; i < code_->captures_size(); ++i) {
      const core::Variable* variable = captures[i];
      if (code_->captures(i).may_be_unbound()) {
        body = Make(Kind::kLetrec, {Local(variable), body}, {variable});
        continue;
      }
      parameters.push_back(variable);
      if (code_->captures(i).in_cell()) {
        steps.push_back(Make(Kind::kSetLocal, {Local(variable)}, {variable}));
      }
    }
    steps.push_back(body);
    const Expression* sequence = Make(Kind::kSequence, std::move(steps));
    return Make(Kind::kLambda, {Make(Kind::kClause, {sequence}, std::move(parameters))});
  }

  Value ClosureOf(std::uint32_t code) {
    Require(code < links_.size(), "a procedure is missing");
    Value& closure = links_[code].first_closure;
    if (closure == kFalse) closure = reader_.MakeClosure(code, 0);
    return closure;
  }

  // Sets the kind and the value, and returns whether it has the right number of parts.
  bool Classify(const Saved& saved, Expression& expression) {
    const std::size_t count = saved.operands();
    const auto binds = static_cast<std::size_t>(saved.binds_size());
    const auto as = [&](Kind kind, bool fits) {
      expression.kind = kind;
      return fits &&
             (binds == 0 || kind == Kind::kLet || kind == Kind::kLetrec || kind == Kind::kClause);
    };
    expression.value = reader_.ValueAt(saved.value());
    const bool has_global = Is<Global>(expression.value);
    switch (saved.kind()) {
      case Saved::CODE:
        expression.value = ClosureOf(saved.variable());
        [[fallthrough]];
      case Saved::CONSTANT:
        return as(Kind::kConstant, count == 0);
      case Saved::LOCAL:
        return as(Kind::kLocal, count == 0);
      case Saved::SET_LOCAL:
        return as(Kind::kSetLocal, count == 1);
      case Saved::GLOBAL:
        return as(Kind::kGlobal, count == 0 && has_global);
      case Saved::SET_GLOBAL:
        return as(Kind::kSetGlobal, count == 1 && has_global);
      case Saved::DEFINE_GLOBAL:
        return as(Kind::kDefineGlobal, count == 1 && has_global);
      case Saved::IF:
        return as(Kind::kIf, count == 3);
      case Saved::SEQUENCE:
        return as(Kind::kSequence, count != 0);
      case Saved::CALL:
        return as(Kind::kCall, count != 0);
      case Saved::LET:
        return as(Kind::kLet, count == binds + 1);
      case Saved::LETREC:
        return as(Kind::kLetrec, count == binds + 1);
      case Saved::LAMBDA:
        return as(Kind::kLambda, true);
      case Saved::CLAUSE:
        expression.has_rest = saved.has_rest();
        return as(Kind::kClause, count == 1 && (binds != 0 || !saved.has_rest()));
      default:
        return false;
    }
  }

  const core::Variable* VariableOf(const Saved& use) {
    const std::uint32_t number = use.variable();
    Require(number < scope_.size(), "a variable is not in scope");
    uses_self_ |= number == 0;
    const bool is_free = number <= static_cast<std::uint32_t>(code_->captures_size());
    Require(use.kind() == Saved::LOCAL || !is_free ||
                (number != 0 && code_->captures(static_cast<int>(number) - 1).in_cell()),
            "a variable that is assigned has no cell");
    return scope_[number];
  }

  const Expression* Decode(bool is_clause) {
    reader_.machine().CheckDepth();
    Require(next_ < code_->expressions_size(), "an expression lacks an operand");
    const Saved& saved = code_->expressions(next_++);
    Expression& expression = *Make(Kind::kConstant);
    Require(Classify(saved, expression) && is_clause == (expression.kind == Kind::kClause),
            "an expression is malformed");
    if (saved.has_position()) {
      expression.position = reader_.PositionAt(saved.position());
      sources_.insert(expression.position.source);
    }
    Variables bound;
    for (const std::string& name : saved.binds()) bound.push_back(&program_->AddVariable(name));
    for (const std::uint32_t index : saved.temporaries()) {
      Require(index < bound.size(), "an expression is malformed");
      program_->variables[bound[index]->id].is_temporary = true;
    }
    const bool uses = expression.kind == Kind::kLocal || expression.kind == Kind::kSetLocal;
    expression.variables = uses ? Variables{VariableOf(saved)} : bound;
    const std::size_t outer = scope_.size();
    const std::size_t first_in_scope = expression.kind == Kind::kLet ? bound.size() : 0;
    for (std::size_t i = 0; i < saved.operands(); ++i) {
      if (i == first_in_scope) scope_.insert(scope_.end(), bound.begin(), bound.end());
      expression.operands.push_back(Decode(expression.kind == Kind::kLambda));
    }
    scope_.resize(outer);
    return &expression;
  }

  Reader& reader_;
  std::vector<Link>& links_;
  std::unique_ptr<core::Program> program_ = std::make_unique<core::Program>();
  std::set<const runtime::Source*> sources_;
  // For the Code that is being added.
  const v1::Code* code_ = nullptr;
  int next_ = 0;
  Variables scope_;
  bool uses_self_ = false;
};

// A procedure that captures nothing has one closure, which its own code may mention. That must be
// the one that the rest of the image refers to.
class ClosureSubstitution : public Tracer {
 public:
  void Add(Value made, Value loaded) { loaded_.emplace(made.bits(), loaded); }
  void Visit(Value& slot) override {
    if (!slot.IsProcedure()) return;
    if (const auto found = loaded_.find(slot.bits()); found != loaded_.end()) slot = found->second;
  }
  void Visit(Resource& /*resource*/) override {}

 private:
  std::unordered_map<Word, Value> loaded_;
};

void FindSlots(const v1::Code& code, Link& link) {
  std::unordered_map<compiler::Variable, std::uint32_t> captures;
  for (int i = 0; i < code.captures_size(); ++i) {
    const flow::Home& home = link.procedure->unit->homes[link.captures[i]->id];
    Require(home.in_cell == code.captures(i).in_cell(), "a capture is malformed");
    captures.emplace(home.operand.variable(), i);
  }
  for (const compiler::Variable slot : link.procedure->slots)
    link.slots.push_back(captures.at(slot));
}

class Linker {
 public:
  explicit Linker(Reader& reader)
      : reader_(reader), codes_(reader.tables().codes()), links_(codes_.size()) {}

  void Run(std::vector<UnlinkedClosure>& closures) {
    // The procedures of one form share a unit again, and so take about the room that they did.
    std::map<std::uint32_t, std::vector<int>> forms;
    for (int i = 0; i < codes_.size(); ++i) {
      if (codes_[i].is_form()) {
        Compile({i});
      } else {
        forms[codes_[i].form()].push_back(i);
      }
    }
    for (const auto& [form, numbers] : forms) Compile(numbers);
    for (const UnlinkedClosure& closure : closures) Rearrange(closure);
    ClosureSubstitution substitution;
    for (const Link& link : links_) {
      if (link.first_closure == kFalse || link.procedure->static_closure == kFalse) continue;
      substitution.Add(link.procedure->static_closure, link.first_closure);
    }
    for (flow::Unit* unit : units_) {
      reader_.machine().Poll();
      unit->Trace(substitution);
    }
  }

 private:
  void Compile(const std::vector<int>& numbers) {
    Decoder decoder(reader_, links_);
    Expressions parts;
    for (const int number : numbers) parts.push_back(decoder.Add(codes_[number], links_[number]));
    flow::Unit* unit = flow::ProcedureOf(std::move(decoder).Compile(std::move(parts)))->unit;
    units_.push_back(unit);
    std::unordered_map<const Expression*, const flow::Procedure*> procedures;
    for (const flow::Procedure& procedure : unit->procedures) {
      procedures.emplace(procedure.source, &procedure);
    }
    for (const int number : numbers) {
      links_[number].procedure = procedures.at(links_[number].lambda);
      FindSlots(codes_[number], links_[number]);
    }
  }

  void Rearrange(const UnlinkedClosure& unlinked) {
    reader_.machine().Poll();
    Require(unlinked.code < links_.size(), "a procedure is missing");
    Link& link = links_[unlinked.code];
    const auto& captures = codes_[static_cast<int>(unlinked.code)].captures();
    auto& closure = As<Closure>(unlinked.closure);
    const std::span<Value> slots = closure.captured();
    Require(std::ranges::equal(slots, captures,
                               [](Value value, const v1::Code::Capture& capture) {
                                 return !capture.in_cell() || Is<Cell>(value);
                               }),
            "a closure does not fit its procedure");
    held_.assign(slots.begin(), slots.end());
    for (std::size_t i = 0; i < slots.size(); ++i) {
      slots[i] = i < link.slots.size() ? held_[link.slots[i]] : kFalse;
    }
    closure.code = link.procedure->code;
    if (link.first_closure == kFalse) link.first_closure = unlinked.closure;
  }

  Reader& reader_;
  const google::protobuf::RepeatedPtrField<v1::Code>& codes_;
  std::vector<Link> links_;
  std::vector<flow::Unit*> units_;
  std::vector<Value> held_;
};

}  // namespace

// Not a primitive's, since the compiler would take a call of it for one that never allocates.
const std::byte* MakePlaceholderCode(Reader& reader) {
  std::vector<Link> none;
  Decoder decoder(reader, none);
  const Expression* nothing = decoder.Make(Kind::kConstant);
  return As<Closure>(std::move(decoder).Compile({nothing})).code;
}

void LinkClosures(Reader& reader, std::vector<UnlinkedClosure>& closures) {
  Linker(reader).Run(closures);
}

}  // namespace tarry::image
