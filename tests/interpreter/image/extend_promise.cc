// For `bazel run`. Adds to promised.txt what the base has gained, and makes the image of each
// sample that has none. It never removes a promise, and never replaces an image.

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "tests/interpreter/image/promise.h"
#include "tests/interpreter/image/traveller.h"

namespace tarry {
namespace {

bool Store(const std::string& path, const std::string& bytes) {
  if (std::ofstream(path, std::ios::binary) << bytes << std::flush) return true;
  std::cerr << "cannot write " << path << '\n';
  return false;
}

bool MakeSample(const std::filesystem::path& script, const std::string& image) {
  Traveller traveller({.permissions = {.system = true}});
  const std::string result = traveller.Run(ContentsOf(script), script.filename());
  if (result == "ready") return Store(image, traveller.Save("a sample"));
  std::cerr << script << " must end in 'ready, but gave " << result << '\n';
  return false;
}

bool Extend() {
  Promises promises = ParsePromises(ContentsOf(kPromisedPath));
  promises.merge(PromisesOfThisRelease());
  bool is_done = Store(kPromisedPath, FormatPromises(promises));
  for (const auto& file : std::filesystem::directory_iterator("tests/interpreter/image/samples")) {
    const auto image = std::filesystem::path(file).replace_extension(".image");
    if (file.path().extension() == ".scm" && !exists(image)) is_done &= MakeSample(file, image);
  }
  return is_done;
}

}  // namespace
}  // namespace tarry

int main() {
  if (const char* root = std::getenv("BUILD_WORKSPACE_DIRECTORY")) {
    std::filesystem::current_path(root);
  }
  return tarry::Extend() ? EXIT_SUCCESS : EXIT_FAILURE;
}
