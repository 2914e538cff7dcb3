// `tarry kernel` and `tarry kernel install`

#ifndef CLIENT_KERNEL_KERNEL_COMMAND_H_
#define CLIENT_KERNEL_KERNEL_COMMAND_H_

#include "client/flags.h"

namespace tarry {

int RunKernel(const Arguments& arguments);

}  // namespace tarry

#endif  // CLIENT_KERNEL_KERNEL_COMMAND_H_
