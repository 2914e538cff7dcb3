// `tarry compile`: a commented assembly listing, or a stand-alone executable.

#ifndef CLIENT_COMPILE_COMPILE_COMMAND_H_
#define CLIENT_COMPILE_COMPILE_COMMAND_H_

#include "client/flags.h"

namespace tarry {

int Compile(const Arguments& arguments);

}  // namespace tarry

#endif  // CLIENT_COMPILE_COMPILE_COMMAND_H_
