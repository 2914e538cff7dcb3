#include "interpreter/expander/loader.h"

#include <algorithm>
#include <array>
#include <optional>
#include <ranges>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "interpreter/expander/body.h"
#include "interpreter/expander/environment.h"
#include "interpreter/expander/expander.h"
#include "interpreter/expander/import_set.h"
#include "interpreter/expander/library.h"
#include "interpreter/expander/library_name.h"
#include "interpreter/expander/lookahead.h"
#include "interpreter/expander/other_systems.h"
#include "interpreter/expander/request_variables.h"
#include "interpreter/expander/top_level.h"
#include "interpreter/memory/memory.h"
#include "interpreter/reader/syntax_reader.h"
#include "interpreter/runtime/error.h"
#include "interpreter/runtime/file_access.h"
#include "interpreter/runtime/file_tree.h"
#include "interpreter/runtime/make.h"

namespace tarry::expander {

using reader::Syntax;
using runtime::Context;
using runtime::Source;

namespace {

// A library that is being loaded.
struct OpenLibrary {
  std::string name;
  std::vector<const Syntax*> exports;
  Environment* aliased;  // It imports what the library's alias-for declarations name. May be null.
  bool is_builtin;
  // If an import found it in a file: the session's own files that it comes from, also through the
  // libraries that it imports. An import loads it again once one of those has changed.
  std::optional<std::set<std::string>> own_files;
};

struct Task {
  enum class Kind : std::uint8_t {
    kForm,       // A top-level form.
    kImportSet,  // Taken up again after its library has been loaded.
    kCloseLibrary,
    // An R6RS library or program is one body. Its forms are scanned for what they define, and those
    // that have something to run become tasks again when the last has been scanned.
    kScan,
    kEndScan,
  };

  Kind kind;
  const Syntax* form;
  Environment* environment;
  std::size_t depth;
};

Environment& EnvironmentOf(Value value) {
  Environment* environment = ResourceOf<Environment>(value);
  if (environment == nullptr) throw runtime::Error("expected an environment, got", {value});
  return *environment;
}

bool IsBuiltin(const Syntax& form) {
  return form.position().source != nullptr && form.position().source->builtin;
}

// Whether a line of the text before `form` starts with `header`.
bool Precedes(const std::string& header, const Syntax& form) {
  const auto [source, offset] = form.position();
  const std::string_view before = std::string_view(source->text).substr(0, offset);
  return before.starts_with(header) || before.find('\n' + header) != std::string_view::npos;
}

// The operator of `form`, if that is a name without a meaning. Empty otherwise.
std::string_view UnboundOperator(const Expander& expander, const Syntax& form) {
  if (!form.IsProperList() || form.items().empty() || !form.items()[0]->IsIdentifier()) return "";
  const reader::Name name = form.items()[0]->name();
  const std::optional<Binding> binding = expander.Resolve(name, expander.site()).binding;
  return binding && (binding->imported || IsOrWillBeDefined(*binding)) ? "" : name.text();
}

}  // namespace

class Loader::Parts {
 public:
  Parts(Context& context, Environment& environment)
      : context_(context), environment_(&environment), charge_(context.memory()) {
    // Only a collection frees a loader, and forms that need no code would never bring one about.
    charge_.Add(sizeof *this);
  }

  void StartText(std::shared_ptr<const Source> source, bool may_be_program) {
    home_ = HomeOf(source.get());
    may_be_program_ = may_be_program;
    lookahead_.emplace(context_, source);
    reader_.emplace(std::move(source));
  }

  void StartDatum(Value datum) {
    arena_.emplace(context_);
    tasks_.push_back({Task::Kind::kForm, arena_->Wrap(datum, {}), environment_, 0});
  }

  void Bind(Value symbol, Value value) {
    if (!variables_) variables_.emplace(context_);
    variables_->Add(context_, symbol, value);
  }

  std::unique_ptr<core::Program> Next() {
    try {
      std::unique_ptr<core::Program> program;
      while (program == nullptr && (!tasks_.empty() || ReadForm())) {
        const Task task = tasks_.back();
        tasks_.pop_back();
        program = Run(task);
      }
      if (IsDone()) Clear();
      return program;
    } catch (...) {
      Clear();
      throw;
    }
  }

  bool IsDone() const { return tasks_.empty() && !reader_; }

  void Trace(Tracer& tracer) {
    tracer.Visit(*environment_);
    if (arena_) arena_->Trace(tracer);
    if (variables_) variables_->Trace(tracer);
    for (const Task& task : tasks_) tracer.Visit(*task.environment);
    for (const OpenLibrary& library : open_libraries_) {
      if (library.aliased != nullptr) tracer.Visit(*library.aliased);
    }
  }

 private:
  void Clear() {
    tasks_ = {};
    open_libraries_.clear();
    scanned_.clear();
    lookahead_.reset();
    reader_.reset();
    arena_.reset();
    variables_.reset();
  }

  // The text's libraries do not see its variables.
  RequestVariables* VariablesIn(const Environment& environment) {
    return variables_ && &environment == environment_ ? &*variables_ : nullptr;
  }

  bool ReadForm() {
    if (!reader_) return false;
    const bool is_first = !forms_left_;
    if (is_first) forms_left_ = reader_->Count(context_);
    arena_.emplace(context_);
    const Syntax* form = reader_->Next(context_, *arena_);
    if (form == nullptr || --*forms_left_ == 0) reader_.reset();
    if (form == nullptr) return false;
    lookahead_->Advance(form->position().offset);
    const Task task = {Task::Kind::kForm, form, environment_, 0};
    if (may_be_program_ && StartsWith(*form, "import")) {
      StartProgram(task, is_first);
    } else {
      tasks_.push_back(task);
    }
    if (is_first && (Precedes("#lang sicp", *form) || Precedes("#lang planet neil/sicp", *form))) {
      const Value name = runtime::MakeList(context_, std::array{context_.memory().Intern("tarry"),
                                                                context_.memory().Intern("sicp")});
      tasks_.push_back({Task::Kind::kImportSet, arena_->Wrap(name, {}), environment_, 0});
    }
    may_be_program_ &= IsR6rsLibrary(*form) || StartsWith(*form, "define-library");
    return true;
  }

  // Only libraries have come before this import. Those of R7RS make the file a script.
  void StartProgram(Task import, bool is_first) {
    const bool is_r6rs = Precedes("#!r6rs", *import.form) || Imports(*import.form, "rnrs");
    std::vector<const Syntax*> body;
    if (is_r6rs && reader_) {
      body = reader_->Rest(context_, *arena_);
      reader_.reset();
    }
    // R6RS has no `load`, but the scripts of Chez Scheme and Guile import (rnrs) and then use it.
    const auto loads = [](const Syntax* form) { return StartsWith(*form, "load"); };
    const bool is_script = is_r6rs ? std::ranges::any_of(body, loads) : !is_first;
    if (is_script) {
      Push(Task::Kind::kForm, body, import);
    } else {
      environment_ = &Environment::Create(context_, Environment::Kind::kProgram);
      TopLevel::Of(context_).set_program(environment_);
      import.environment = environment_;
      if (!body.empty()) PushBody(body, import);
    }
    tasks_.push_back(import);
  }

  // Whether `import` names a library whose name starts with `first`.
  bool Imports(const Syntax& import, std::string_view first) {
    return std::ranges::any_of(import.items().subspan(1), [&](const Syntax* set) {
      return StartsWith(LibraryOf(context_, *set), first);
    });
  }

  // Makes `forms` the next tasks, inside `outer`.
  void Push(Task::Kind kind, reader::Forms forms, const Task& outer) {
    arena_->Charge(forms.size() * sizeof(Task));
    for (const Syntax* form : std::views::reverse(forms)) {
      tasks_.push_back({kind, form, outer.environment, outer.depth + 1});
    }
  }

  void PushBody(reader::Forms forms, const Task& outer) {
    scanned_.emplace_back();
    tasks_.push_back({Task::Kind::kEndScan, outer.form, outer.environment, outer.depth});
    Push(Task::Kind::kScan, forms, outer);
  }

  std::unique_ptr<core::Program> Run(const Task& task) {
    reader::CheckNesting(context_, task.depth, task.form->position());
    Expander expander(context_, *task.environment, *arena_, home_);
    expander.set_request_variables(VariablesIn(*task.environment));
    switch (task.kind) {
      case Task::Kind::kScan:
        expander.set_waiting_forms(scanned_.back());
        [[fallthrough]];
      case Task::Kind::kForm:
        return RunForm(expander, task);
      case Task::Kind::kImportSet:
        ImportOrLoad(expander, task);
        break;
      case Task::Kind::kCloseLibrary:
        CloseLibrary(*task.environment);
        break;
      case Task::Kind::kEndScan:
        Push(Task::Kind::kForm, scanned_.back(), task);
        scanned_.pop_back();
        break;
    }
    return nullptr;
  }

  std::unique_ptr<core::Program> RunForm(Expander& expander, const Task& task) {
    const Syntax& form = expander.ExpandHead(*task.form);
    const Keyword* keyword = expander.KeywordOf(form);
    const Keyword::Role role = keyword == nullptr ? Keyword::Role::kExpression : keyword->role;
    // Programs may use `library` and the like as names of their own, so those are no keywords.
    const std::string_view unbound = keyword == nullptr ? UnboundOperator(expander, form) : "";
    if (role == Keyword::Role::kImport) {
      Push(Task::Kind::kImportSet, expander.Operands(form, 0), task);
    } else if (unbound == "use-modules") {
      Push(Task::Kind::kImportSet, TranslateUseModules(expander, form), task);
    } else if (role == Keyword::Role::kLibrary || (unbound == "library" && IsR6rsLibrary(form))) {
      expander.Operands(form, 1);
      StartLibrary(expander, form, task.depth);
    } else if (role == Keyword::Role::kSplice) {
      std::vector<const Syntax*> forms = keyword->splice(expander, form);
      const bool is_from_macro = &form != task.form || form.items()[0]->name().serial() != 0;
      if (is_from_macro && task.kind == Task::Kind::kForm) forms = DeclareAhead(expander, forms);
      Push(task.kind, forms, task);
    } else if (task.kind == Task::Kind::kScan) {
      Scan(expander, form, role == Keyword::Role::kDefinition);
    } else {
      const std::string_view advice = unbound.empty() ? "" : AdviceOnForm(form);
      if (!advice.empty()) expander.Fail(form, std::string(advice));
      return ExpandForm(form, *task.environment);
    }
    return nullptr;
  }

  void Scan(Expander& expander, const Syntax& form, bool is_definition) {
    if (is_definition) {
      Body body(expander, Body::Kind::kForwardAll);
      body.Scan(form);
      if (body.is_empty()) return;
    }
    scanned_.back().push_back(&form);
  }

  // What this expansion makes is garbage once it is done, so it has an arena of its own.
  std::unique_ptr<core::Program> ExpandForm(const Syntax& form, Environment& environment) {
    reader::Arena arena(context_);
    Expander expander(context_, environment, arena, home_);
    if (lookahead_ && &environment == environment_) expander.set_lookahead(&*lookahead_);
    expander.set_request_variables(VariablesIn(environment));
    Body body(expander, Body::Kind::kTopLevel);
    body.Scan(form);
    const core::Expression* expression = body.Finish(form);
    if (variables_) variables_->EndForm();
    return expression == nullptr ? nullptr : expander.Finish(expression);
  }

  void ImportOrLoad(Expander& expander, const Task& task) {
    const Syntax& name_form = LibraryOf(context_, *task.form);
    const LibraryName name = ParseLibraryName(context_, name_form);
    TopLevel& top_level = TopLevel::Of(context_);
    Environment* exports = top_level.FindLibrary(name.text);
    const bool is_internal = exports == &top_level.internal() && exports->IsFrozen();
    // Private libraries trust their callers as (tarry internal) does. (srfi private) does not, and
    // the first release let programs import it.
    const bool is_private = exports == nullptr && !ExportIndex::IsPublic(name.text) &&
                            name.text != "(srfi private)" && top_level.FindEmbedded(name.path);
    if ((is_internal || is_private) && !IsBuiltin(name_form)) {
      Fail(context_, name_form, "only Tarry's own libraries may import " + name.text);
    }
    const bool is_open =
        std::ranges::find(open_libraries_, name.text, &OpenLibrary::name) != open_libraries_.end();
    if (exports == nullptr && !is_open) exports = top_level.LoadShared(context_, name.text);
    const runtime::FileTree files(context_);
    if (exports != nullptr && (is_open || !files.HasLibraryChanged(name.text))) {
      if (!open_libraries_.empty() && open_libraries_.back().own_files) {
        const std::vector<std::string> paths = files.FilesOfLibrary(name.text);
        open_libraries_.back().own_files->insert(paths.begin(), paths.end());
      }
      return Import(context_, *task.form, *exports, *task.environment);
    }
    if (is_open) {
      std::string chain;
      for (const OpenLibrary& library : open_libraries_) chain += library.name + " imports ";
      Fail(context_, name_form, "a library cannot depend on itself: " + chain + name.text);
    }
    const Syntax& definition = ReadLibrary(expander, name_form);
    tasks_.push_back(task);
    const std::size_t first = tasks_.size();
    StartLibrary(expander, definition, task.depth);
    open_libraries_.back().own_files = OwnFilesOfTasks(first);
  }

  std::set<std::string> OwnFilesOfTasks(std::size_t first) {
    std::set<const Source*> sources;
    for (const Task& task : std::views::drop(tasks_, static_cast<std::ptrdiff_t>(first))) {
      sources.insert(task.form->position().source);
    }
    std::set<std::string> paths;
    for (const Source* source : sources) {
      if (source == nullptr || source->builtin) continue;
      if (auto path = runtime::OwnFilePath(context_, source->name)) paths.insert(std::move(*path));
    }
    return paths;
  }

  // Imports hold for the whole body, wherever they stand.
  void StartLibrary(Expander& expander, const Syntax& form, std::size_t depth) {
    std::string name = ParseLibraryName(context_, *form.items()[1]).text;
    const Environment* existing = TopLevel::Of(context_).FindLibrary(name);
    if (existing != nullptr && existing->IsFrozen()) {
      Fail(context_, *form.items()[1], name + " is built in, and cannot be defined again");
    }
    Declarations declarations = GatherDeclarations(expander, form);
    const Task close = {Task::Kind::kCloseLibrary, &form,
                        &Environment::Create(context_, Environment::Kind::kLibrary), depth};
    tasks_.push_back(close);
    if (IsR6rsLibrary(form)) {
      PushBody(declarations.body, close);
    } else {
      Push(Task::Kind::kForm, declarations.body, close);
    }
    Push(Task::Kind::kImportSet, declarations.imports, close);
    Task alias = close;
    alias.environment = declarations.aliased.empty()
                            ? nullptr
                            : &Environment::Create(context_, Environment::Kind::kLibrary);
    Push(Task::Kind::kImportSet, declarations.aliased, alias);
    open_libraries_.push_back(
        {std::move(name), std::move(declarations.exports), alias.environment, IsBuiltin(form), {}});
  }

  void CloseLibrary(Environment& environment) {
    const OpenLibrary& library = open_libraries_.back();
    if (!library.is_builtin) environment.NoteVariablesOfMacros();
    TopLevel& top_level = TopLevel::Of(context_);
    const Environment* former = top_level.FindLibrary(library.name);
    Environment& exports = CollectExports(context_, environment, library.exports, library.aliased);
    std::vector<std::string> paths;
    if (library.own_files) paths.assign(library.own_files->begin(), library.own_files->end());
    runtime::FileTree(context_).NoteLibrary(library.name, paths);
    top_level.AddLibrary(context_, library.name, exports);
    if (const auto& observe = top_level.observer().library) observe(library.name, environment);
    if (former != nullptr) ImportAgain(context_, *former, exports, *environment_);
    open_libraries_.pop_back();
  }

  Context& context_;
  Environment* environment_;
  memory::ScopedCharge charge_;
  std::string home_;
  bool may_be_program_ = false;
  std::optional<reader::SyntaxReader> reader_;  // Until the last form has been read.
  std::optional<std::size_t> forms_left_;
  std::optional<reader::Arena> arena_;  // Holds the forms of the tasks.
  std::vector<Task> tasks_;             // The next is last.
  std::vector<OpenLibrary> open_libraries_;
  std::vector<std::vector<const Syntax*>> scanned_;  // For each body that is being scanned.
  std::optional<Lookahead> lookahead_;
  std::optional<RequestVariables> variables_;
};

Loader::Loader(Context& context, std::shared_ptr<const Source> source, Mode mode) {
  TopLevel& top_level = TopLevel::Of(context);
  top_level.set_program(nullptr);
  parts_ = std::make_unique<Parts>(
      context, mode == Mode::kBase ? top_level.internal() : top_level.interaction());
  parts_->StartText(std::move(source), mode == Mode::kFile);
}

Loader::Loader(Context& context, std::shared_ptr<const Source> source, Value environment)
    : parts_(std::make_unique<Parts>(context, EnvironmentOf(environment))) {
  parts_->StartText(std::move(source), false);
}

Loader::Loader(Context& context, Value datum, Value environment)
    : parts_(std::make_unique<Parts>(context, EnvironmentOf(environment))) {
  parts_->StartDatum(datum);
}

Loader::~Loader() = default;

void Loader::Bind(Value symbol, Value value) { parts_->Bind(symbol, value); }

std::unique_ptr<core::Program> Loader::Next(Context& context) {
  context.ForbidRetry();
  return parts_->Next();
}

bool Loader::IsLast() const { return parts_->IsDone(); }

void Loader::Trace(Tracer& tracer) { parts_->Trace(tracer); }

}  // namespace tarry::expander
