#include "interpreter/expander/request_variables.h"

#include "interpreter/runtime/error.h"

namespace tarry::expander {

using reader::Name;

RequestVariables::RequestVariables(runtime::Context& context)
    : environment_(Environment::Create(context, Environment::Kind::kLibrary)) {}

void RequestVariables::Add(runtime::Context& context, Value symbol, Value value) {
  if (environment_.FindOwn({symbol})) throw runtime::Error("a name is bound twice:", {symbol});
  context.memory().Store(As<Global>(environment_.Define(context, {symbol})).content, value);
}

std::optional<Binding> RequestVariables::Find(const Name& name, bool is_from_macro) const {
  if (is_from_macro && !all_are_mentioned_ && !mentioned_.contains(name.text())) return {};
  return environment_.FindOwn(name);
}

void RequestVariables::NoteMacro(const Macro& macro) {
  all_are_mentioned_ |= macro.MayMentionAnything();
  for (const Name& name : macro.names()) {
    if (environment_.FindOwn({name.symbol})) mentioned_.emplace(name.text());
  }
}

void RequestVariables::Remove(const Name& name) { environment_.Restore(name, std::nullopt); }

void RequestVariables::RemoveAfterForm(const Name& name) {
  if (environment_.FindOwn(name)) leaving_.push_back(name.symbol);
}

void RequestVariables::EndForm() {
  for (const Value symbol : leaving_) Remove({symbol});
  leaving_.clear();
}

void RequestVariables::Trace(Tracer& tracer) {
  tracer.Visit(environment_);
  for (Value& symbol : leaving_) tracer.Visit(symbol);
}

}  // namespace tarry::expander
