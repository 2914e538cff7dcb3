#include "interpreter/expander/splicing_syntax.h"

#include <cstdint>
#include <memory>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "interpreter/expander/expander.h"

namespace tarry::expander {
namespace {

using reader::Forms;
using reader::Name;
using reader::NameKey;
using reader::Syntax;

class Splice {
 public:
  explicit Splice(Expander& expander) : expander_(expander), arena_(expander.arena()) {}

  std::vector<const Syntax*> Run(const Syntax& form, bool is_recursive) {
    const Forms operands = expander_.Operands(form, 1);
    const Forms bindings = expander_.Items(form, *operands[0]);
    for (const Syntax* binding : bindings) {
      const Syntax& keyword = expander_.Identifier(*expander_.Items(form, *binding, 2, 2)[0]);
      hidden_serials_.try_emplace(keyword.name().serial(), expander_.NewSerial());
      if (!keywords_.emplace(keyword.name()).second) {
        expander_.Fail(keyword,
                       std::string(keyword.name().text()) + " is bound twice in the same scope");
      }
    }
    for (const Syntax* binding : bindings) {
      const Syntax* transformer = binding->items()[1];
      Bind(*binding->items()[0],
           expander_.ExpandTransformer(*(is_recursive ? Redirect(*transformer) : transformer)));
    }
    std::vector<const Syntax*> forms;
    for (const Syntax* part : operands.subspan(1)) forms.push_back(Redirect(*part));
    return forms;
  }

 private:
  void Bind(const Syntax& keyword, std::unique_ptr<Macro> macro) {
    const reader::Site site = expander_.site();
    const Name hidden = {
        keyword.name().symbol,
        arena_.Rename({hidden_serials_.at(keyword.name().serial()), nullptr, site})};
    if (site.depth != 0) {
      return expander_.BindMacro(*arena_.Identifier(hidden, keyword.position()), std::move(macro));
    }
    site.environment->BindMacro(hidden, expander_.context().memory().Adopt(std::move(macro)));
  }

  // `form`, with the Alias on each identifier that has the marks of a keyword. In a quotation, only
  // the keywords get it, so that most constants stay as they are.
  const Syntax* Redirect(const Syntax& form, bool is_quoted = false) {
    expander_.context().CheckDepth();
    if (form.IsIdentifier()) {
      const Name name = form.name();
      const auto hidden = hidden_serials_.find(name.serial());
      if (hidden == hidden_serials_.end()) return &form;
      if (is_quoted && !keywords_.contains(NameKey(name))) return &form;
      return arena_.Identifier({name.symbol, arena_.Rename({name.serial(), name.alias,
                                                            expander_.site(), hidden->second})},
                               form.position());
    }
    if (form.items().empty()) return &form;
    // Data may hold itself, though code may not.
    const bool is_data = form.value() != kUnbound;
    if (is_data && !open_data_.insert(form.value().bits()).second) return &form;
    is_quoted = is_quoted || form.IsVector() || form.items()[0]->Spells("quote");
    std::vector<const Syntax*> items;
    bool has_changed = false;
    for (const Syntax* item : form.items()) {
      items.push_back(Redirect(*item, is_quoted));
      has_changed = has_changed || items.back() != item;
    }
    const Syntax* tail = form.tail() == nullptr ? nullptr : Redirect(*form.tail(), is_quoted);
    if (is_data) open_data_.erase(form.value().bits());
    if (!has_changed && tail == form.tail()) return &form;
    return form.IsVector() ? arena_.Vector(items, form.position())
                           : arena_.List(items, tail, form.position());
  }

  Expander& expander_;
  reader::Arena& arena_;
  std::unordered_set<NameKey, NameKey::Hash> keywords_;
  // By the serial of a keyword's marks. Keywords that share it differ in their symbols.
  std::unordered_map<std::uint64_t, std::uint64_t> hidden_serials_;
  std::unordered_set<Word> open_data_;
};

}  // namespace

std::vector<const Syntax*> SpliceLetSyntax(Expander& expander, const Syntax& form) {
  return Splice(expander).Run(form, false);
}

std::vector<const Syntax*> SpliceLetrecSyntax(Expander& expander, const Syntax& form) {
  return Splice(expander).Run(form, true);
}

}  // namespace tarry::expander
