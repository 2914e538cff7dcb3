// Where a command evaluates: on the server that it was given, or on one inside its own process.

#ifndef CLI_COMMON_ENDPOINT_H_
#define CLI_COMMON_ENDPOINT_H_

#include <memory>
#include <set>
#include <string>

#include "cli/common/flags.h"
#include "client/client.h"
#include "interpreter/runtime/host.h"
#include "server/config/limits.h"

namespace tarry {
class Server;
}  // namespace tarry

namespace tarry::cli {

struct OwnServerOptions {
  Permissions permissions;
  bool names_directories = false;  // --allow-read or --allow-write was given.
  std::string state_directory;     // If empty, its sessions end with it.
  bool keeps_history = true;
};

struct EndpointOptions {
  ConnectionOptions connection;  // With no server, the command starts its own.
  OwnServerOptions own_server;
  server::RequestLimits limits;
};

// Adds the flags for these options after the command's own, and parses them all.
void ParseWithEndpoint(Flags& flags, const Arguments& arguments, EndpointOptions& options);

class Endpoint {
 public:
  explicit Endpoint(const EndpointOptions& options);
  ~Endpoint();

  Client& client() { return client_; }
  // For a caller that makes its own calls, and so sends the token itself.
  std::shared_ptr<grpc::Channel> OpenChannel(const ConnectionOptions& connection);
  bool is_remote() const { return server_ == nullptr; }
  // Unless the server is remote, tells the user of the session's own files, which end with it.
  // Those in `copied` are on this machine too.
  void WarnOfLostFiles(const std::string& session, const std::set<std::string>& copied = {});

 private:
  std::unique_ptr<Server> server_;
  Client client_;
};

}  // namespace tarry::cli

#endif  // CLI_COMMON_ENDPOINT_H_
