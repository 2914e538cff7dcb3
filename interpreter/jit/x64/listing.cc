#include "interpreter/jit/x64/listing.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <set>
#include <utility>

#include "interpreter/jit/x64/assembly.h"

namespace tarry::jit::x64 {
namespace {

using memory::StackState;
using runtime::MachineState;

constexpr std::size_t InStack(std::size_t offset) { return offsetof(MachineState, stack) + offset; }

constexpr auto kStateWords = std::to_array<std::pair<std::size_t, std::string_view>>({
    {offsetof(MachineState, poll_limit), "poll_limit"},
    {offsetof(MachineState, float_bias), "float_bias"},
    {offsetof(MachineState, dynamic_state), "dynamic_state"},
    {offsetof(MachineState, arguments), "arguments"},
    {InStack(offsetof(StackState, limit)), "limit"},
    {InStack(offsetof(StackState, base)), "base"},
    {InStack(offsetof(StackState, size)), "size"},
    {InStack(offsetof(StackState, bias)), "bias"},
    {InStack(offsetof(StackState, guard)), "guard"},
    {InStack(offsetof(StackState, cards)), "cards"},
    {InStack(offsetof(StackState, floor)), "floor"},
});

Word NumberAt(std::string_view text) {
  Word number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

// The assembler notes its choices of encoding in front of an instruction.
std::string_view WithoutEncoding(std::string_view line) {
  for (const std::string_view choice : {"short ", "rex "}) {
    if (line.starts_with(choice)) line.remove_prefix(choice.size());
  }
  return line;
}

std::string TargetAt(const Stubs& stubs, Word address, const ir::Note& note) {
  const auto* target = reinterpret_cast<runtime::CodeAddress>(address);
  if (target == nullptr) return note.callee;
  if (target == stubs.exit) return "tarry.exit";
  if (target == stubs.pop) return "tarry.pop";
  if (target == stubs.card) return "tarry.card";
  if (target == stubs.trap) return "tarry.trap";
  return std::ranges::count(stubs.mixed, target) != 0 ? "tarry.mixed" : "tarry.primitive";
}

void Symbolize(const Stubs& stubs, std::string& line, const ir::Note& note) {
  constexpr std::string_view kState = "[r14+";
  if (const std::size_t at = line.find(Assembly::kTargetMark); at != std::string::npos) {
    line.replace(at, line.size(),
                 TargetAt(stubs, NumberAt(std::string_view(line).substr(at + 1)), note));
  } else if (std::size_t start = line.find(kState); start != std::string::npos) {
    start += kState.size();
    const auto* word =
        std::ranges::find(kStateWords, NumberAt(std::string_view(line).substr(start)),
                          &std::pair<std::size_t, std::string_view>::first);
    if (word != kStateWords.end()) line.replace(start, line.find(']', start) - start, word->second);
  }
}

}  // namespace

std::vector<AssemblyLine> ParseLog(runtime::Context& context, const Stubs& stubs,
                                   const ir::Routine& routine, std::string_view log) {
  std::vector<std::string_view> lines;
  std::set<Word> used_labels;
  for (std::size_t end = 0; (end = log.find('\n')) != std::string_view::npos;
       log.remove_prefix(end + 1)) {
    const std::string_view line = lines.emplace_back(log.substr(0, end));
    for (const std::string_view use : {" L", "[L"}) {
      if (const std::size_t at = line.find(use); at != std::string_view::npos) {
        used_labels.insert(NumberAt(line.substr(at + use.size())));
      }
    }
  }

  std::vector<AssemblyLine> parsed;
  std::uint32_t note = 0;
  for (const std::string_view line : lines) {
    context.Poll();
    if (line.starts_with(Assembly::kNoteMark)) {
      note = static_cast<std::uint32_t>(NumberAt(line.substr(1)));
      parsed.push_back({.kind = AssemblyLine::Kind::kNote, .note = note});
    } else if (line.ends_with(':')) {
      if (!used_labels.contains(NumberAt(line.substr(1)))) continue;
      parsed.push_back({AssemblyLine::Kind::kLabel, std::string(line)});
    } else if (!line.starts_with('.')) {  // Data, or bytes that have a line of their own.
      std::string instruction(WithoutEncoding(line));
      Symbolize(stubs, instruction, routine.notes[note]);
      parsed.push_back({AssemblyLine::Kind::kInstruction, std::move(instruction)});
    }
  }
  return parsed;
}

std::string RegisterName(Register reg) {
  constexpr std::array kFirstEight = {"rax", "rcx", "rdx", "rbx", "rsp", "rbp", "rsi", "rdi"};
  if (reg < kFirstEight.size()) return kFirstEight[reg];
  return reg < kFirstFloat ? "r" + std::to_string(reg) : "xmm" + std::to_string(reg - kFirstFloat);
}

std::string SlotName(std::uint32_t slot) {
  return "[rsp+" + std::to_string(slot * kWordBytes) + "]";
}

}  // namespace tarry::jit::x64
