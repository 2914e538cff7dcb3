// libFuzzer's entry, for the target that TARRY_FUZZ_TARGET names.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iostream>

#include "tests/fuzz/targets.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const char* const name = std::getenv("TARRY_FUZZ_TARGET");
  const auto target = std::ranges::find(tarry::FuzzTargets(), name == nullptr ? "" : name,
                                        &tarry::FuzzTarget::name);
  const std::string fault = target == tarry::FuzzTargets().end()
                                ? "TARRY_FUZZ_TARGET names no target"
                                : target->run({reinterpret_cast<const char*>(data), size});
  if (fault.empty()) return 0;
  std::cerr << "fault: " << fault << '\n';
  std::abort();
}
