// `tarry session`: looks after a server's sessions, one verb at a time.

#ifndef CLIENT_SESSION_COMMAND_H_
#define CLIENT_SESSION_COMMAND_H_

#include "client/flags.h"

namespace tarry {

int ManageSession(const Arguments& arguments);

}  // namespace tarry

#endif  // CLIENT_SESSION_COMMAND_H_
