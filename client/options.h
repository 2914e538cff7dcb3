// What each command was asked to do, and how it may end.

#ifndef CLIENT_OPTIONS_H_
#define CLIENT_OPTIONS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "interpreter/session.h"
#include "server/limits.h"

namespace tarry {

// A command throws std::invalid_argument for kWrongUsage, and std::runtime_error for kRefused.
enum ExitCode : std::uint8_t {
  kSuccess = 0,
  kEvaluationFailed = 1,
  kWrongUsage = 2,
  kRefused = 3,  // Or the server cannot be reached.
};

struct RunOptions {
  std::vector<std::string> command_line;  // The file, and then its arguments.
  EngineOptions engine;
  SessionOptions session;
  RequestLimits limits;
};

struct ConnectionOptions {
  std::string server;  // HOST:PORT
  std::string token;
  bool tls = false;
  std::string tls_authority;  // A file of certificates to trust in place of the system's.
  bool insecure = false;      // Send the token in the clear, even beyond loopback.
};

struct EvalOptions {
  ConnectionOptions connection;  // With no server, the command starts its own.
  SessionOptions own_server;
  std::optional<std::string> code;
  std::string file;
  std::string session;
  RequestLimits limits;
  bool json = false;
};

struct SessionCommandOptions {
  ConnectionOptions connection;
  std::string verb;
  std::string session;
  bool json = false;
};

}  // namespace tarry

#endif  // CLIENT_OPTIONS_H_
