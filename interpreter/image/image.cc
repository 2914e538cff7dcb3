#include "interpreter/image/image.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "interpreter/image/reader.h"
#include "interpreter/image/values.h"
#include "interpreter/image/writer.h"
#include "interpreter/memory/heap_allocation.h"
#include "interpreter/runtime/file_tree.h"
#include "interpreter/runtime/make.h"

namespace tarry::image {
namespace {

using expander::TopLevel;

// A session may have been saved when it was full and had used its grace, as in memory/account.h.
// It must still load, or its owner could never drop the data.
class FullQuota {
 public:
  FullQuota(memory::Memory& memory, std::size_t quota) : memory_(memory) {
    memory_.set_quota(quota);
    quota_ = memory_.quota();
    memory_.set_quota(quota_ + std::max(quota_ / 4, std::size_t{8} << 20));
  }
  FullQuota(const FullQuota&) = delete;
  FullQuota& operator=(const FullQuota&) = delete;
  ~FullQuota() { memory_.set_quota(quota_); }

 private:
  memory::Memory& memory_;
  std::size_t quota_;
};

void RestoreLibraryStates(Reader& reader, const v1::Ending& ending) {
  constexpr std::size_t kMostStates = 10'000;
  runtime::Context& session = reader.machine();
  Value states = ending.has_library_states() ? reader.ValueAt(ending.library_states()) : kNull;
  std::size_t count = 0;
  for (Value rest = states; rest != kNull; rest = Cdr(rest)) {
    Require(rest.IsPair() && Car(rest).IsPair() && ++count < kMostStates,
            "the state of its libraries is malformed");
  }
  for (const auto& [key, value] : reader.upgraded().states) {
    states = runtime::Cons(session, runtime::Cons(session, key, value), states);
  }
  session.memory().Store(As<Pair>(session.root(runtime::Root::kLibraryStates)).cdr, states);
}

}  // namespace

Summary SaveSession(runtime::Context& session, const TopLevel& base, std::uint64_t requests,
                    std::string_view attachment, const Output& output) {
  const Catalog catalog(base);
  Writer writer(session, catalog, output, attachment);
  v1::Ending ending;
  ending.set_hash_seed(session.hashing().seed);
  ending.set_moves(session.hashing().earlier_moves + session.memory().compactions());
  ending.set_requests(requests);
  if (session.root(runtime::Root::kTopLevel) != kFalse) {
    TopLevel& top_level = TopLevel::Of(session);
    ending.set_serial(top_level.last_serial());
    writer.Refer(top_level.interaction());
    ending.set_library_states(writer.Refer(Cdr(session.root(runtime::Root::kLibraryStates))));
    ending.set_files(writer.Refer(runtime::FileTree(session).Save()));
    for (const auto& [name, exports] : top_level.libraries()) {
      v1::Ending::Library& library = *ending.add_libraries();
      library.set_name(name);
      library.set_exports(writer.Refer(*exports));
    }
  }
  return {requests, writer.Finish(std::move(ending))};
}

Summary LoadSession(jit::NativeMachine& session, const Limits& limits, const Input& input) {
  const memory::HeapAllocation in_heap(session.memory());
  const FullQuota quota(session.memory(), limits.memory_bytes);
  session.limits() = limits;
  // A macro passed the limit of the request that defined it. The native stack has its own check.
  session.limits().code_depth = std::numeric_limits<std::size_t>::max();
  Reader reader(session, input);
  const v1::Ending& ending = reader.Run();
  RestoreLibraryStates(reader, ending);
  Require(runtime::FileTree(session).Restore(reader.ValueAt(ending.files())),
          "its files are malformed");
  TopLevel& top_level = TopLevel::Of(session);
  for (const v1::Ending::Library& library : ending.libraries()) {
    if (reader.upgraded().libraries.contains(library.name())) continue;
    top_level.AddLibrary(session, library.name(), reader.EnvironmentAt(library.exports()));
  }
  Require(std::max(ending.moves(), ending.serial()) < static_cast<Word>(kFixnumMax / 2),
          "its ending is malformed");
  top_level.last_serial() = std::max(top_level.last_serial(), ending.serial());
  // Every object has a new address, as after one more compaction.
  session.hashing() = {.seed = ending.hash_seed(), .earlier_moves = ending.moves() + 1};
  return {ending.requests(), {ending.not_kept().begin(), ending.not_kept().end()}};
}

std::string SaveValues(runtime::Context& context, const Catalog& catalog,
                       std::span<const Value> values, Observer observer) {
  std::string bytes;
  const Output output = [&bytes](std::string_view piece) { bytes += piece; };
  Writer writer(context, catalog, output, {}, std::move(observer));
  v1::Ending ending;
  for (const Value value : values) ending.add_values(writer.Refer(value));
  writer.Finish(std::move(ending));
  return bytes;
}

std::vector<Value> LoadValues(jit::NativeMachine& machine, std::string_view image) {
  const memory::HeapAllocation in_heap(machine.memory());
  const Input input = InputOf(image);
  Reader reader(machine, input);
  std::vector<Value> values;
  for (const std::uint32_t number : reader.Run().values()) values.push_back(reader.ValueAt(number));
  return values;
}

std::string ReadAttachment(const Input& input) { return BlockReader(nullptr, input).attachment(); }

}  // namespace tarry::image
