#include "tests/benchmarks/service/child_process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>
#include <stdexcept>

#include "util/files.h"

namespace tarry {

ChildProcess::ChildProcess(std::vector<std::string> command) {
  std::vector<char*> words;
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  std::array<int, 2> ends;
  if (pipe2(ends.data(), O_CLOEXEC) != 0 || (process_ = fork()) < 0) {
    throw std::runtime_error("cannot start a process");
  }
  if (process_ == 0) {
    // A server must not be left running endless loops if the benchmark dies.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(ends[1], STDOUT_FILENO);
    execv(words[0], words.data());
    _exit(1);
  }
  close(ends[1]);
  output_ = ends[0];
  first_output_ = util::ReadSome(output_);
  if (first_output_.empty()) throw std::runtime_error(command[0] + " did not start");
}

std::string ChildProcess::address(const std::string& protocol) const {
  const std::size_t start = first_output_.find(protocol + " listening on ");
  const std::string line = first_output_.substr(start, first_output_.find('\n', start) - start);
  return line.substr(line.rfind(' ') + 1);
}

ChildProcess::~ChildProcess() {
  close(output_);
  kill(process_, SIGKILL);
  waitpid(process_, nullptr, 0);
}

double ChildProcess::ResidentBytes() const {
  double size = 0;
  double resident = 0;
  std::ifstream("/proc/" + std::to_string(process_) + "/statm") >> size >> resident;
  return resident * static_cast<double>(sysconf(_SC_PAGESIZE));
}

}  // namespace tarry
