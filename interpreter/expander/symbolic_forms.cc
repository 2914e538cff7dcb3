#include "interpreter/expander/symbolic_forms.h"

#include <optional>
#include <vector>

#include "interpreter/expander/expander.h"
#include "interpreter/runtime/make.h"

namespace tarry::expander {
namespace {

using reader::Name;
using reader::NameKey;
using reader::Syntax;

using Style = ProceduralMacro::Style;

constexpr std::size_t kEntryBytes = 64;

}  // namespace

SymbolicForms::SymbolicForms(Expander& expander, const ProceduralMacro& macro, const Syntax& use)
    : expander_(expander),
      context_(expander.context()),
      arena_(expander.arena()),
      macro_(macro),
      use_(use),
      scratch_(&context_.memory()),
      mark_(expander) {}

bool SymbolicForms::RenamesImplicitly() const {
  return macro_.style() == Style::kImplicitRenaming || macro_.style() == Style::kSyntacticClosures;
}

bool SymbolicForms::NeedsProxy(const Name& name) const {
  if (macro_.style() == Style::kImplicitRenaming) return true;
  if (name.alias == nullptr) return false;
  // A splicing let-syntax gives unmarked names an alias too, which matters only to its keywords.
  if (name.serial() == 0) return !expander_.MatchesLiteral(name, {name.symbol}, expander_.site());
  if (macro_.style() != Style::kOperands) return true;
  // With no `compare`, a macro can know `else` in another macro's template only by eq?.
  const std::optional<Binding> binding = expander_.Resolve(name, expander_.site()).binding;
  return !binding || !binding->IsDefined() ||
         !expander_.MatchesLiteral(name, {name.symbol}, expander_.site());
}

Value SymbolicForms::ProxyFor(const Syntax& identifier) {
  const Name name = identifier.name();
  if (const auto found = proxies_.find(NameKey(name)); found != proxies_.end())
    return found->second;
  scratch_.Add(2 * kEntryBytes);
  const Value proxy = context_.memory().MakeUninternedSymbol(name.text());
  arena_.Wrap(proxy, {});
  names_[proxy.bits()] = name;
  return proxies_[NameKey(name)] = proxy;
}

Name SymbolicForms::NameOf(Value symbol) {
  if (const auto found = names_.find(symbol.bits()); found != names_.end()) return found->second;
  return RenamesImplicitly() ? mark_.Apply({symbol}, macro_.site()) : Name{symbol};
}

Value SymbolicForms::Rename(Value symbol) {
  if (!RenamesImplicitly()) {
    return ProxyFor(*arena_.Identifier(mark_.Apply(NameOf(symbol), macro_.site()), {}));
  }
  return names_.contains(symbol.bits()) ? symbol : ProxyFor(*arena_.Identifier({symbol}, {}));
}

bool SymbolicForms::Compare(Value a, Value b) {
  if (!Is<Symbol>(a) || !Is<Symbol>(b)) return a == b;
  return expander_.MatchesLiteral(NameOf(a), NameOf(b), expander_.site());
}

Value SymbolicForms::Strip(Value symbol) const {
  const auto found = names_.find(symbol.bits());
  return found == names_.end() ? symbol : found->second.symbol;
}

Value SymbolicForms::UseAsData() {
  const Value datum = ToData(use_);
  arena_.Wrap(datum, {});
  return datum;
}

Value SymbolicForms::ToData(const Syntax& form) {
  if (form.IsIdentifier() && NeedsProxy(form.name())) return ProxyFor(form);
  context_.CheckDepth();
  Value datum = form.value();
  if (datum == kUnbound || (macro_.style() == Style::kImplicitRenaming && !form.items().empty())) {
    std::vector<Value> items;
    for (const Syntax* item : form.items()) items.push_back(ToData(*item));
    datum = form.IsVector()
                ? runtime::MakeVector(context_, items)
                : runtime::MakeList(context_, items,
                                    form.tail() == nullptr ? kNull : ToData(*form.tail()));
  }
  if (datum.IsPair() || datum.IsVector()) {
    scratch_.Add(kEntryBytes);
    originals_[datum.bits()] = &form;
  }
  return datum;
}

const Syntax* SymbolicForms::FromData(Value datum, runtime::Position position) {
  context_.CheckDepth();
  if (Is<Symbol>(datum)) return arena_.Identifier(NameOf(datum), position);
  const auto original = originals_.find(datum.bits());
  if (original != originals_.end()) position = original->second->position();
  const Syntax* plain = arena_.Wrap(datum, position);
  // What was data before holds no proxy, and may be cyclic.
  if (original != originals_.end() && original->second->value() == datum && !RenamesImplicitly()) {
    return plain;
  }
  bool is_plain = original == originals_.end();
  const auto convert = [&](const Syntax& part) {
    const Syntax* converted = FromData(part.value(), position);
    is_plain &= converted->value() == part.value() &&
                (!converted->IsIdentifier() || converted->name().alias == nullptr);
    return converted;
  };
  std::vector<const Syntax*> items;
  for (const Syntax* item : plain->items()) items.push_back(convert(*item));
  const Syntax* tail = plain->tail() == nullptr ? nullptr : convert(*plain->tail());
  if (is_plain || items.empty()) return plain;
  return plain->IsVector() ? arena_.Vector(items, position) : arena_.List(items, tail, position);
}

}  // namespace tarry::expander
