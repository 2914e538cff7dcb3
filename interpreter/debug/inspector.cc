#include "interpreter/debug/inspector.h"

#include <functional>
#include <map>
#include <string_view>
#include <utility>

#include "interpreter/compiler/flow.h"
#include "interpreter/debug/frames.h"
#include "interpreter/debug/scope.h"
#include "interpreter/expander/environment.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/printer/containers.h"
#include "interpreter/printer/printer.h"
#include "interpreter/value/record_details.h"

namespace tarry::debug {
namespace {

using runtime::Context;

constexpr std::size_t kLargestPage = 1000;
constexpr std::size_t kLongestValue = 1000;
constexpr std::size_t kLongestKey = 100;

// A part of a value. With neither a name nor a key, it goes by its index.
struct Child {
  Value value;
  std::string_view name;
  Value key = kUnbound;
};
using Visitor = std::function<void(const Child&)>;

void VisitList(Value list, const Visitor& visit) {
  // Brent's method: the walk ends when it comes back to a pair that it has noted.
  Value noted = list;
  for (std::size_t count = 1; list.IsPair(); ++count) {
    visit({Car(list)});
    list = Cdr(list);
    if (list == noted) break;
    if ((count & (count - 1)) == 0) noted = list;
  }
  if (list != kNull) visit({list, "."});
}

void VisitRecord(const memory::Memory& memory, Value record, const Visitor& visit) {
  printer::Parts parts(memory, record);
  if (parts.kind() == printer::Parts::Kind::kPlain) {
    const std::span<const Value> fields = As<Record>(record).fields();
    const std::span<const Value> names = FieldNamesOf(As<RecordType>(As<Record>(record).type));
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const bool is_named = i < names.size() && Is<Symbol>(names[i]);
      visit({fields[i], is_named ? As<Symbol>(names[i]).name() : ""});
    }
    return;
  }
  while (!parts.empty()) {
    const Value key = parts.IsTable() ? parts.Take() : kUnbound;
    if (const Value part = parts.Take(); part != printer::kUnforced) visit({part, "", key});
  }
}

void VisitClosure(Value closure, const Visitor& visit) {
  const flow::Procedure* procedure = flow::ProcedureOf(closure);
  if (procedure == nullptr) return;
  for (std::size_t i = 0; i < procedure->captured.size(); ++i) {
    const core::Variable* variable = procedure->captured[i];
    Value value = As<Closure>(closure).captured()[i];
    if (Is<Cell>(value)) value = As<Cell>(value).content;
    if (variable != nullptr && !variable->is_temporary && value != kUnbound) {
      visit({value, variable->name});
    }
  }
}

void VisitChildren(Context& context, Value value, const Visitor& visit) {
  if (IsLink(value)) {
    for (const Value link : VisibleLinks(context, value)) {
      visit({As<Link>(link).place(), As<Symbol>(As<Link>(link).name).name()});
    }
  } else if (value.IsPair()) {
    VisitList(value, visit);
  } else if (value.IsVector() || Is<Values>(value)) {
    for (const Value element : As<Vector>(value).elements()) visit({element});
  } else if (Is<Bytevector>(value)) {
    for (const std::uint8_t byte : As<Bytevector>(value).bytes()) visit({Value::Fixnum(byte)});
  } else if (Is<Record>(value)) {
    VisitRecord(context.memory(), value, visit);
  } else if (Is<Condition>(value)) {
    visit({As<Condition>(value).message, "message"});
    visit({As<Condition>(value).irritants, "irritants"});
  } else {
    VisitClosure(value, visit);
  }
}

void VisitGlobals(Context& context, const Visitor& visit) {
  if (context.root(runtime::Root::kTopLevel) == kFalse) return;
  std::map<std::string_view, Value> globals;
  for (const auto& [name, binding] : expander::TopLevel::Of(context).interaction().own_bindings()) {
    if (name.serial == 0 && binding.IsVariable() && !binding.imported && binding.IsDefined()) {
      globals.emplace(As<Symbol>(name.symbol).name(), binding.value());
    }
  }
  for (const auto& [name, value] : globals) visit({value, name});
}

std::string_view NameOfType(Type type) {
  switch (type) {
    case Type::kVector:
      return "vector";
    case Type::kClosure:
      return "procedure";
    case Type::kString:
      return "string";
    case Type::kBytevector:
      return "bytevector";
    case Type::kSymbol:
      return "symbol";
    case Type::kBignum:
      return "integer";
    case Type::kRatio:
      return "ratio";
    case Type::kComplex:
      return "complex";
    case Type::kValues:
      return "values";
    case Type::kCondition:
      return "error-object";
    default:
      return "object";
  }
}

}  // namespace

std::string TypeNameOf(const memory::Memory& memory, Value value) {
  if (value.IsFixnum()) return "integer";
  if (IsFloat(value)) return "real";
  if (value.IsPair() || value == kNull) return "list";
  if (value == kTrue || value == kFalse) return "boolean";
  if (value.IsCharacter()) return "character";
  if (!value.IsPointer()) return "object";
  if (Is<Foreign>(value)) return std::string(As<Foreign>(value).resource->TypeName());
  if (!Is<Record>(value)) return std::string(NameOfType(HeaderOf(value).type()));
  const printer::Parts parts(memory, value);
  return std::string(parts.kind() == printer::Parts::Kind::kPlain
                         ? As<Symbol>(As<RecordType>(As<Record>(value).type).name).name()
                         : parts.type_name());
}

Page::Page(const DebugCommand& command)
    : start_(command.start),
      count_(command.count == 0 || command.count > kLargestPage ? kLargestPage : command.count) {}

std::uint64_t Inspector::Refer(Value value) {
  charge_.Add(2 * sizeof value);
  held_.push_back(value);
  return first_ + held_.size() - 1;
}

DebugVariable Inspector::Describe(std::string name, Value value) {
  DebugVariable variable{
      .name = std::move(name),
      .value = printer::PrintToString(context_, value, printer::PrintStyle::kWrite, kLongestValue),
      .type = TypeNameOf(context_.memory(), value)};
  VisitChildren(context_, value, [&](const Child& child) {
    context_.Poll();
    if (variable.children++ == 0) variable.is_indexed = child.name.empty() && child.key == kUnbound;
  });
  const flow::Procedure* procedure = flow::ProcedureOf(value);
  if (procedure != nullptr && procedure->source != nullptr &&
      IsUsers(procedure->source->position)) {
    variable.definition = LocationIn(*procedure, procedure->source->position);
  }
  if (variable.children != 0) variable.reference = Refer(value);
  return variable;
}

DebugAnswer Inspector::List(const DebugCommand& command) {
  DebugAnswer answer;
  const Page page(command);
  const Visitor add = [&](const Child& child) {
    context_.Poll();
    const std::size_t index = answer.total++;
    if (!page.Has(index)) return;
    std::string name = child.name.empty() ? std::to_string(index) : std::string(child.name);
    if (child.key != kUnbound) {
      name = printer::PrintToString(context_, child.key, printer::PrintStyle::kWrite, kLongestKey);
    }
    answer.variables.push_back(Describe(std::move(name), child.value));
  };
  if (command.reference == DebugCommand::kGlobals) {
    VisitGlobals(context_, add);
  } else if (command.reference >= first_ && command.reference - first_ < held_.size()) {
    VisitChildren(context_, held_[command.reference - first_], add);
  } else {
    answer.error = "the reference " + std::to_string(command.reference) +
                   " is unknown; one lasts only until the session next runs";
  }
  return answer;
}

void Inspector::Clear() {
  first_ += held_.size();
  std::vector<Value>().swap(held_);
  charge_.Clear();
}

void Inspector::Trace(Tracer& tracer) {
  for (Value& value : held_) tracer.Visit(value);
}

}  // namespace tarry::debug
