// What must hold for any bytes at all that reach a parser.

#ifndef TESTS_FUZZ_TARGETS_H_
#define TESTS_FUZZ_TARGETS_H_

#include <span>
#include <string>
#include <string_view>

namespace tarry {

struct FuzzTarget {
  std::string_view name;
  // Gives what went wrong, short of a crash, or nothing.
  std::string (*run)(std::string_view input);
};

std::span<const FuzzTarget> FuzzTargets();

}  // namespace tarry

#endif  // TESTS_FUZZ_TARGETS_H_
