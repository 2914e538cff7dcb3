#include "interpreter/session.h"

#include <utility>

#include "interpreter/driver/session_parts.h"
#include "interpreter/memory/block_map.h"
#include "interpreter/reader/reader.h"

namespace tarry {

Session::Parts::Parts(Engine::Parts& engine, const SessionOptions& options)
    : engine_(engine),
      machine_(engine.heap, &engine.machine.memory(),
               {.allocate_in_heap = options.allocate_in_heap,
                .stress_period = options.stress_period,
                .stress_seed = options.stress_seed,
                .refuses = options.refuses_memory},
               engine.shared_code,
               {.optimize = options.optimize,
                .starve_registers = options.starve_registers,
                .verify = options.verify_compiler || options.stress_period != 0}),
      name_index_(&engine.name_index),
      runner_(engine.fibers, machine_) {
  machine_.permissions() = options.permissions;
  if (options.setting_names != nullptr) machine_.set_setting_names(*options.setting_names);
}

MemoryStatistics Session::Parts::Sizes() {
  const MemoryStatistics now = machine_.memory().statistics();
  return driver::Since(now, now);
}

Session::Session(Engine& engine, const SessionOptions& options)
    : parts_(std::make_unique<Parts>(*engine.parts_, options)) {}

Session::~Session() = default;

Outcome Session::Evaluate(Request request, Host& host) {
  Start(std::move(request), host);
  return parts_->runner().RunToEnd();
}

void Session::Start(Request request, Host& host) { parts_->Start(std::move(request), host); }

std::optional<Outcome> Session::Resume() { return parts_->runner().Resume(); }

void Session::StartSave(SaveRequest request) { parts_->StartSave(std::move(request)); }

void Session::StartLoad(LoadRequest request) { parts_->StartLoad(std::move(request)); }

Outcome Session::Save(SaveRequest request) {
  StartSave(std::move(request));
  return parts_->runner().RunToEnd();
}

Outcome Session::Load(LoadRequest request) {
  StartLoad(std::move(request));
  return parts_->runner().RunToEnd();
}

std::string Session::ReadAttachment(const ImageReader& read) { return image::ReadAttachment(read); }

Outcome Session::Compile(Request request, Host& host, CompiledProgram& program) {
  parts_->StartCompile(std::move(request), host, program);
  return parts_->runner().RunToEnd();
}

void Session::StartCompiled(const Limits& limits, Host& host) {
  parts_->StartCompiled(limits, host);
}

void Session::Suspend() { parts_->runner().Suspend(); }

void Session::RequestYield() { parts_->machine().RequestYield(); }

void Session::Interrupt(Status status, std::string message) {
  parts_->machine().Interrupt({status, std::move(message)});
}

void Session::Collect() {
  parts_->machine().memory().Collect();
  parts_->runner().PublishStatistics();
}

MemoryStatistics Session::statistics() const { return parts_->runner().statistics(); }

BlockMap Session::Map() const { return parts_->machine().memory().Map(); }

std::vector<std::string> Session::Complete(std::string_view prefix) const {
  return parts_->name_index().Complete(prefix);
}

std::optional<std::string> Session::Describe(std::string_view name) const {
  return parts_->name_index().Describe(name);
}

std::optional<Location> Session::FindDefinition(std::string_view name) const {
  return parts_->name_index().FindDefinition(name);
}

Completeness Session::CheckComplete(std::string_view source) {
  return reader::CheckComplete(source);
}

}  // namespace tarry
