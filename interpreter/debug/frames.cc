#include "interpreter/debug/frames.h"

#include <algorithm>
#include <array>
#include <bit>
#include <new>
#include <ranges>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "interpreter/debug/inspector.h"
#include "interpreter/debug/scope.h"
#include "interpreter/jit/code.h"
#include "interpreter/printer/printer.h"
#include "interpreter/runtime/make.h"
#include "interpreter/runtime/source_text.h"

namespace tarry::debug {
namespace {

using compiler::Operand;
using runtime::Machine;
using runtime::Position;

constexpr std::size_t kMostHeldFrames = 20;
constexpr std::size_t kMostFramesSearched = 10'000;
constexpr std::size_t kMostHeldVariables = 16;
constexpr std::size_t kLongestHeldValue = 120;
constexpr std::size_t kMostHeldSourceBytes = 128 << 10;

const ir::Exit& ExitOf(const Word* frame) {
  const FrameMap& map = FrameMap::At(*frame);
  return *jit::Code::Of(map).machine.sites[map.site].exit;
}

Value SlotOf(const Word* frame, std::uint32_t slot) { return Value::FromBits(frame[1 + slot]); }

// The other links in a frame are those of variables around this one.
Value InnermostLink(const Word* frame) {
  const FrameMap& map = FrameMap::At(*frame);
  Value innermost = kFalse;
  if (!jit::Unit::Of(jit::Code::Of(map).function).is_substitute) return innermost;
  for (const std::uint32_t slot : map.live_slots()) {
    const Value value = SlotOf(frame, slot);
    if (IsLink(value) && (innermost == kFalse ||
                          As<Link>(value).depth.fixnum() > As<Link>(innermost).depth.fixnum())) {
      innermost = value;
    }
  }
  return innermost;
}

void AddHeldVariable(Machine& machine, const core::Variable* variable, Value value,
                     std::vector<DebugVariable>& variables) {
  if (Is<Cell>(value)) value = As<Cell>(value).content;
  if (variable == nullptr || variable->is_temporary || value == kUnbound ||
      variables.size() == kMostHeldVariables) {
    return;
  }
  // Every failure pays for this, so nothing looks at more of a value than is shown.
  const bool is_huge = Is<Bignum>(value) && HeaderOf(value).length() > kLongestHeldValue;
  variables.push_back(
      {variable->name,
       is_huge ? "#<huge integer>"
               : printer::PrintToString(machine, value, printer::PrintStyle::kWriteSimple,
                                        kLongestHeldValue),
       TypeNameOf(machine.memory(), value)});
}

// An exit that can deoptimise says where each variable is that its function still needs.
std::vector<DebugVariable> HeldVariables(Machine& machine, const Word* frame,
                                         const flow::Function& function, std::size_t skipped) {
  std::vector<DebugVariable> variables;
  const ir::Exit& exit = ExitOf(frame);
  if (jit::Unit::Of(function).is_substitute) {
    for (const Value link : VisibleLinks(machine, InnermostLink(frame))) {
      const core::Variable variable{.name = std::string(As<Symbol>(As<Link>(link).name).name())};
      AddHeldVariable(machine, &variable, As<Link>(link).place(), variables);
    }
    return variables;
  }
  std::span state = exit.state;
  for (const ir::ResumePoint& point : std::views::reverse(exit.frames)) {
    const std::vector<compiler::Variable>& inputs = point.function->blocks[point.block].inputs;
    const std::span operands = state.last(inputs.size());
    state = state.first(state.size() - inputs.size());
    if (point.function != &function || skipped-- != 0) continue;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      const core::Variable* origin = function.origins[inputs[i]];
      if (operands[i].IsConstant()) {
        AddHeldVariable(machine, origin, operands[i].constant(), variables);
      } else if (operands[i].kind() == Operand::Kind::kFloatSlot) {
        const auto number = std::bit_cast<double>(frame[1 + operands[i].number()]);
        AddHeldVariable(machine, origin, runtime::MakeFloat(machine, number), variables);
      } else if (operands[i].kind() == Operand::Kind::kSlot &&
                 std::ranges::count(FrameMap::At(*frame).live_slots(), operands[i].number()) != 0) {
        AddHeldVariable(machine, origin, SlotOf(frame, operands[i].number()), variables);
      }
    }
    break;
  }
  return variables;
}

}  // namespace

std::vector<Value> VisibleLinks(runtime::Context& context, Value link) {
  std::vector<Value> links;
  std::set<Word> names;
  const Value activation = link == kFalse ? kFalse : As<Link>(link).activation;
  for (; link != kFalse; link = As<Link>(link).outer) {
    context.Poll();
    Link& fields = As<Link>(link);
    const bool is_shown = (fields.flags.fixnum() & Link::kHidden) == 0;
    if (is_shown && names.insert(fields.name.bits()).second && fields.place() != kUnbound) {
      links.push_back(link);
    }
  }
  std::ranges::reverse(links);
  std::ranges::stable_partition(links, [activation](Value each) {
    const Link& fields = As<Link>(each);
    return fields.activation == activation && (fields.flags.fixnum() & Link::kCaptured) == 0;
  });
  return links;
}

Location LocationIn(const flow::Procedure& procedure, Position position) {
  const bool is_anonymous = procedure.name.empty() && procedure.source != nullptr;
  const auto [line, column] = runtime::Locate(position);
  return {std::string(is_anonymous ? "lambda" : procedure.name), position.source->name, line,
          column};
}

Location Frame::location() const { return LocationIn(*function->procedure, position); }

void WalkFrames(Machine& machine, Value innermost, const std::function<bool(const Frame&)>& visit) {
  std::optional<Frame> open;
  bool goes_on = true;
  machine.control_stack().WalkFrames([&](const Word* frame) {
    const Value given = std::exchange(innermost, kFalse);
    const Value link = given != kFalse ? given : InnermostLink(frame);
    if (link == kFalse) return true;
    const auto [function, position] = ExitOf(frame).callers.front();
    if (open && As<Link>(open->link).activation != As<Link>(link).activation) {
      goes_on = visit(*std::exchange(open, std::nullopt));
    }
    if (!open && IsUsers(position)) open = Frame{link, position};
    if (open) {
      open->function = function;
      open->oldest = frame;
    }
    return goes_on;
  });
  if (goes_on && open) visit(*open);
}

Position CurrentPosition(Machine& machine) {
  Position position;
  machine.control_stack().WalkFrames([&position](const Word* frame) {
    position = ExitOf(frame).callers.front().position;
    return false;
  });
  return position;
}

Value Restart(jit::NativeMachine& machine, const Frame& frame, Value procedure,
              std::span<const Value> arguments) {
  Value segment = machine.state.chain;
  const auto words_of = [&segment] { return std::span<const Word>(As<Frames>(segment).words()); };
  while (reinterpret_cast<Word>(frame.oldest) - reinterpret_cast<Word>(words_of().data()) >=
         words_of().size_bytes()) {
    segment = As<Frames>(segment).older;
  }
  const std::span<const Word> rest = words_of().subspan(frame.oldest - words_of().data() +
                                                        FrameMap::At(*frame.oldest).frame_words());
  Value chain = As<Frames>(segment).older;
  if (!rest.empty()) {
    chain = runtime::Make<Frames>(machine, rest.size());
    As<Frames>(chain).older = As<Frames>(segment).older;
    std::ranges::copy(rest, As<Frames>(chain).words().begin());
  }
  std::vector<Value> parts = {chain, procedure};
  parts.insert(parts.end(), arguments.begin(), arguments.end());
  const Value state = runtime::Cons(machine, frame.link, runtime::MakeVector(machine, parts));
  return machine.TailCall(
      machine.hooks().travel,
      std::array{ActivationOf(frame.link).dynamic_state[0],
                 machine.compiler().shared_code().builtins.at("%debug-restart"), state});
}

std::vector<HeldFrame> TakeHeldFrames(Machine& machine) {
  std::vector<HeldFrame> frames;
  std::size_t searched = 0;
  std::set<const runtime::Source*> sources;
  std::size_t source_bytes = 0;
  const auto take = [&](const Word* frame) {
    const std::vector<ir::Caller>& callers = ExitOf(frame).callers;
    for (auto caller = callers.begin(); caller != callers.end(); ++caller) {
      if (!IsUsers(caller->position) || frames.size() == kMostHeldFrames) continue;
      // A function may be inlined in itself, and its innermost copies may have nothing left to do.
      const auto inner_copies =
          std::ranges::count(callers.begin(), caller, caller->function, &ir::Caller::function);
      const auto finished =
          std::ranges::count(callers, caller->function, &ir::Caller::function) -
          std::ranges::count(ExitOf(frame).frames, caller->function, &ir::ResumePoint::function);
      HeldFrame& held = frames.emplace_back();
      held.location = LocationIn(*caller->function->procedure, caller->position);
      const runtime::Source* source = caller->position.source;
      if (sources.insert(source).second) source_bytes += source->text.size();
      if (source_bytes <= kMostHeldSourceBytes) held.source = source->shared_from_this();
      if (inner_copies >= finished || jit::Unit::Of(*caller->function).is_substitute) {
        held.variables = HeldVariables(machine, frame, *caller->function, inner_copies - finished);
      }
    }
    return frames.size() < kMostHeldFrames && ++searched < kMostFramesSearched;
  };
  // With no room to print in, or after an interrupt, what has been taken so far must do.
  try {
    machine.control_stack().WalkFrames(take);
    return frames;
  } catch (const memory::MemoryExhausted&) {
    return frames;
  } catch (const std::bad_alloc&) {
    return frames;
  } catch (const runtime::Error&) {
    return frames;
  } catch (const runtime::Abort&) {
    return frames;
  }
}

}  // namespace tarry::debug
