#include "interpreter/jit/code_index.h"

#include <algorithm>
#include <cstdint>
#include <iterator>

#include "interpreter/jit/code.h"

namespace tarry::jit {
namespace {

CodePlace PlaceAt(const MachineCode& code, std::uint32_t offset) {
  auto span = std::ranges::upper_bound(code.spans, offset, {}, &MachineCode::Span::offset) - 1;
  CodePlace place{.slot_count = span->frame_is_open ? code.slot_count : 0};
  // A return address follows its call, and a processor takes an interrupt after the instruction
  // that it was waiting for. So the one before is to blame, unless control may have jumped here.
  const auto site =
      std::ranges::lower_bound(code.sites, offset, {}, &MachineCode::Site::return_offset);
  if (site != code.sites.end() && site->return_offset == offset) place.exit = site->exit.get();
  if (span->offset == offset && !span->is_jump_target) --span;
  for (std::uint32_t origin = span->origin; origin != 0; origin = code.origins[origin].outer) {
    place.callers.push_back(code.origins[origin].place);
  }
  return place;
}

}  // namespace

void CodeIndex::Add(const Code& code) {
  const util::MutexLock lock(mutex_);
  by_entry_[reinterpret_cast<Word>(code.entry())] = &code;
}

void CodeIndex::ForgetDead() {
  const util::MutexLock lock(mutex_);
  std::erase_if(by_entry_, [](const auto& entry) { return entry.second->IsDead(); });
}

std::optional<CodePlace> CodeIndex::Find(Word address) const {
  const util::MutexLock lock(mutex_);
  const auto after = by_entry_.upper_bound(address);
  if (after == by_entry_.begin()) return std::nullopt;
  const auto [entry, code] = *std::prev(after);
  if (address - entry >= code->machine.block.size()) return std::nullopt;
  return PlaceAt(code->machine, static_cast<std::uint32_t>(address - entry));
}

}  // namespace tarry::jit
