// image_benchmark save FILE DATA.scm EXPRESSION, or image_benchmark load FILE: prints the seconds
// that it took, and the bytes that are alive.

#include <chrono>
#include <fstream>
#include <iostream>
#include <iterator>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "interpreter/session.h"

namespace tarry {
namespace {

using Clock = std::chrono::steady_clock;

constexpr Limits kLimits = {.memory_bytes = std::size_t{2} << 30};

class Silence : public Host {
  void Write(Stream /*stream*/, std::string_view /*text*/) override {}
  std::string Read() override { return {}; }
};

void Check(const Outcome& outcome) {
  if (outcome.failure) throw std::runtime_error(outcome.failure->report);
}

void Define(Session& session, const std::string& definitions, const std::string& expression) {
  std::ifstream file(definitions);
  const std::string text(std::istreambuf_iterator<char>(file), {});
  Silence host;
  Check(session.Evaluate(
      {.source = text + "(define data " + expression + ") (collect)", .limits = kLimits}, host));
}

void Save(Session& session, const std::string& path) {
  std::ofstream file;
  file.exceptions(std::ios::failbit | std::ios::badbit);
  file.open(path, std::ios::binary);
  Check(session.Save({[&file](std::string_view bytes) { file << bytes; }}));
  file.close();
}

void Load(Session& session, const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  const auto read = [&file](std::span<char> into) -> std::size_t {
    return file.read(into.data(), std::ssize(into)).gcount();
  };
  Check(session.Load({read, kLimits}));
}

}  // namespace
}  // namespace tarry

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const bool saves = words.size() == 4 && words[0] == "save";
  if (!saves && (words.size() != 2 || words[0] != "load")) {
    std::cerr << "usage: image_benchmark save FILE DATA.scm EXPRESSION | load FILE\n";
    return 2;
  }
  tarry::Engine engine;
  tarry::Session session(engine);
  if (saves) tarry::Define(session, words[2], words[3]);
  const tarry::Clock::time_point start = tarry::Clock::now();
  (saves ? tarry::Save : tarry::Load)(session, words[1]);
  const std::chrono::duration<double> taken = tarry::Clock::now() - start;
  std::cout << taken.count() << ' ' << session.statistics().live_bytes << '\n';
}
