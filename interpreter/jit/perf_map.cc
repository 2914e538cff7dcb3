#include "interpreter/jit/perf_map.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <sstream>
#include <system_error>
#include <utility>

#include "interpreter/runtime/source_text.h"
#include "util/files.h"

namespace tarry::jit {
namespace {

int CreateMap() {
  // Anyone may write in /tmp, so this never opens what it finds there.
  const std::string path = "/tmp/perf-" + std::to_string(getpid()) + ".map";
  unlink(path.c_str());
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0600);
  if (file < 0) throw std::system_error(errno, std::generic_category(), "cannot make " + path);
  return file;
}

}  // namespace

// A process has one map, which stays open. So its engines share it, and a server can make it before
// it gives up the right to.
PerfMap::PerfMap() {
  static const int kFile = CreateMap();
  file_ = kFile;
}

PerfMap::~PerfMap() = default;

void PerfMap::Add(const CodeBlock& block, std::string name) const {
  std::ranges::replace_if(name, [](unsigned char byte) { return byte < ' '; }, ' ');
  std::ostringstream line;
  line << std::hex << reinterpret_cast<Word>(block.At(0)) << ' ' << block.size() << ' ' << name
       << '\n';
  util::WriteAll(file_, line.str());  // A full disk loses a name, and no more.
}

void PerfMap::Add(const CodeBlock& block, const flow::Function& function) const {
  const flow::Procedure& procedure = *function.procedure;
  const bool is_form = procedure.source == nullptr;
  std::string name(procedure.name);
  if (name.empty()) name = is_form ? "(top level)" : "lambda";
  const runtime::Position position =
      (is_form ? procedure.unit->program->body : procedure.source)->position;
  if (position.source != nullptr) {
    name += ' ' + position.source->name + ':' + std::to_string(runtime::Locate(position).line);
  }
  Add(block, std::move(name));
}

}  // namespace tarry::jit
