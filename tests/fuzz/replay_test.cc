// Runs each fuzz target on the inputs that are kept for it: seeds, and those that once failed.

#include <gtest/gtest.h>

#include <filesystem>

#include "tests/fuzz/targets.h"
#include "tests/interpreter/image/traveller.h"

namespace tarry {
namespace {

TEST(Fuzz, KeptInputsEndWell) {
  for (const FuzzTarget& target : FuzzTargets()) {
    const auto folder = std::filesystem::path("tests/fuzz/inputs") / target.name;
    for (const auto& file : std::filesystem::directory_iterator(folder)) {
      EXPECT_EQ(target.run(ContentsOf(file.path())), "") << file.path();
    }
  }
}

}  // namespace
}  // namespace tarry
