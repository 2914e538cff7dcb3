// `tarry serve`: a server, until a signal stops it.

#ifndef CLIENT_SERVE_COMMAND_H_
#define CLIENT_SERVE_COMMAND_H_

#include "client/flags.h"

namespace tarry {

// The first signal lets requests in progress finish, for the time of grace. A second does not wait.
int Serve(const Arguments& arguments);

}  // namespace tarry

#endif  // CLIENT_SERVE_COMMAND_H_
