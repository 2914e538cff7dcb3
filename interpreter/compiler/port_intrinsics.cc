// Moving one byte, or one ASCII character, through the buffer of a port that the call names.

#include <cstdint>
#include <utility>

#include "interpreter/compiler/intrinsics.h"
#include "interpreter/value/resource.h"

namespace tarry {
namespace {

using ir::Op;
using ir::Test;

enum class Taking : std::uint8_t { kRead, kPeek };

bool MayBePort(const Fact& fact) {
  return !fact.value.IsNone() && fact.type.Meets(TypeSet(Type::kForeign));
}

Intrinsic Take(Traffic traffic, Taking taking) {
  return [traffic, taking](PrimitiveCall& call) {
    if (call.arguments.empty() || !MayBePort(call.arguments[0])) return false;
    Builder& builder = call.builder;
    const Operand port = call.arguments[0].value;
    Path otherwise = builder.Fork({.condition = Test::kHasByte,
                                   .offset = static_cast<std::int32_t>(traffic),
                                   .operands = {port}});
    Fact item = builder.Compute({.op = Op::kPeekByte, .operands = {port}}, types::kIndex);
    if (taking == Taking::kRead) builder.Emit({.op = Op::kSkipByte, .operands = {port}});
    if (traffic == Traffic::kTextIn) {
      item =
          builder.Compute({.op = Op::kFixnumToChar, .operands = {item.value}}, types::kCharacter);
    }
    call.Deliver(item);
    return call.CallOutOfLineOn(std::move(otherwise));
  };
}

Intrinsic Put(Traffic traffic) {
  return [traffic](PrimitiveCall& call) {
    const bool is_text = traffic == Traffic::kTextOut;
    if (call.arguments.size() != 2 || !MayBePort(call.arguments[1]) ||
        !call.Require(0, is_text ? types::kCharacter : types::kFixnum)) {
      return false;
    }
    Builder& builder = call.builder;
    const Operand port = call.arguments[1].value;
    Operand byte = call.arguments[0].value;
    if (is_text) byte = builder.Compute({.op = Op::kCharToFixnum, .operands = {byte}}).value;
    Path otherwise = builder.Fork({.condition = Test::kHasRoom,
                                   .offset = static_cast<std::int32_t>(traffic),
                                   .operands = {port, byte}});
    builder.Emit({.op = Op::kPutByte, .operands = {port, byte}});
    call.Deliver(Fact::Of(kUnspecified));
    return call.CallOutOfLineOn(std::move(otherwise));
  };
}

}  // namespace

void AddPortIntrinsics(IntrinsicTable& table) {
  table["read-char"] = Take(Traffic::kTextIn, Taking::kRead);
  table["peek-char"] = Take(Traffic::kTextIn, Taking::kPeek);
  table["read-u8"] = Take(Traffic::kBytesIn, Taking::kRead);
  table["peek-u8"] = Take(Traffic::kBytesIn, Taking::kPeek);
  table["write-char"] = Put(Traffic::kTextOut);
  table["write-u8"] = Put(Traffic::kBytesOut);
}

}  // namespace tarry
