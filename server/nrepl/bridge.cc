#include "server/nrepl/bridge.h"

#include <unistd.h>

#include <cstdio>
#include <fstream>

namespace tarry::server::nrepl {

bool IsOwnConnection(std::uint16_t from_port, std::uint16_t to_port) {
  constexpr unsigned kEstablished = 1;
  bool found = false;
  // A client's IPv6 socket may reach an IPv4 port, so addresses are not compared.
  for (const char* table : {"/proc/net/tcp", "/proc/net/tcp6"}) {
    std::ifstream sockets(table);
    for (std::string line; std::getline(sockets, line);) {
      unsigned local = 0;
      unsigned remote = 0;
      unsigned state = 0;
      unsigned user = 0;
      if (std::sscanf(line.c_str(), "%*s %*[0-9A-F]:%x %*[0-9A-F]:%x %x %*s %*s %*s %u", &local,
                      &remote, &state, &user) != 4 ||
          local != from_port || remote != to_port) {
        continue;
      }
      // The kernel forgets who owned a socket that has been closed, and reports root.
      if (state != kEstablished || user != geteuid()) return false;
      found = true;
    }
  }
  return found;
}

}  // namespace tarry::server::nrepl
