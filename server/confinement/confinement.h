// Makes the kernel keep this whole process to what a server needs, so that code which escapes the
// engine's checks gains little. It cannot be undone, so only `tarry serve` does it.
//
// There are two steps, because Landlock binds only the calling thread and those that it starts:
//
//   Confinement confinement(settings);   // Before any other thread exists
//   Server server(settings);
//   confinement.Finish();                // Once every port is open
//
// A forbidden call fails with an error. It does not end the process.

#ifndef SERVER_CONFINEMENT_CONFINEMENT_H_
#define SERVER_CONFINEMENT_CONFINEMENT_H_

#include <string>
#include <vector>

#include "server/config/settings.h"

namespace tarry::server {

class Confinement {
 public:
  // Gives up other files, programs and processes. Makes the state folder if need be.
  explicit Confinement(const ServerSettings& settings);

  // Gives up making sockets, on every thread. Then logs how far the process is confined.
  void Finish();

 private:
  const ServerSettings& settings_;
  int landlock_abi_ = 0;  // Zero if Landlock is not in force.
  bool is_filtered_ = false;
  std::vector<std::string> gaps_;  // What is left open and why, for the log.
};

}  // namespace tarry::server

#endif  // SERVER_CONFINEMENT_CONFINEMENT_H_
