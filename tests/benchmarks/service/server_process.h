// A server in a child process, for as long as this lives.

#ifndef TESTS_BENCHMARKS_SERVICE_SERVER_PROCESS_H_
#define TESTS_BENCHMARKS_SERVICE_SERVER_PROCESS_H_

#include <sys/types.h>

#include <string>
#include <vector>

namespace tarry {

class ServerProcess {
 public:
  // Returns once the server has said where it listens. Throws std::runtime_error.
  explicit ServerProcess(std::vector<std::string> command);
  ServerProcess(const ServerProcess&) = delete;
  ServerProcess& operator=(const ServerProcess&) = delete;
  ~ServerProcess();

  const std::string& address() const { return address_; }
  double ResidentBytes() const;

 private:
  pid_t process_ = 0;
  std::string address_;
};

}  // namespace tarry

#endif  // TESTS_BENCHMARKS_SERVICE_SERVER_PROCESS_H_
