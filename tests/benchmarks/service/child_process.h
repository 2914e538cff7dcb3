// A server or a client in a child process, for as long as this lives.

#ifndef TESTS_BENCHMARKS_SERVICE_CHILD_PROCESS_H_
#define TESTS_BENCHMARKS_SERVICE_CHILD_PROCESS_H_

#include <sys/types.h>

#include <string>
#include <vector>

namespace tarry {

class ChildProcess {
 public:
  // Returns at its first output, and reads no more. Throws std::runtime_error.
  explicit ChildProcess(std::vector<std::string> command);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  // Where a server has said that it listens.
  std::string address(const std::string& protocol = "grpc") const;
  double ResidentBytes() const;

 private:
  pid_t process_ = 0;
  int output_ = -1;
  std::string first_output_;
};

}  // namespace tarry

#endif  // TESTS_BENCHMARKS_SERVICE_CHILD_PROCESS_H_
