// How a listener differs when it serves one person, as `tarry nrepl` does.

#ifndef SERVER_NREPL_BRIDGE_H_
#define SERVER_NREPL_BRIDGE_H_

#include <cstdint>
#include <string>

#include "server/config/limits.h"

namespace tarry::server::nrepl {

struct Bridge {
  std::string token;  // Sent with every call, on the editors' behalf.
  // If not empty, every session of the editors stands for this one, which they never close.
  std::string session;
  RequestLimits limits;
  bool atomic = false;
};

// Whether this process's user made the connection on loopback from one port to the other. A bridge
// lends its token and its files, so it must not serve the machine's other users.
bool IsOwnConnection(std::uint16_t from_port, std::uint16_t to_port);

}  // namespace tarry::server::nrepl

#endif  // SERVER_NREPL_BRIDGE_H_
