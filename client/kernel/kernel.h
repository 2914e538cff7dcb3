// Answers Jupyter's requests from a workspace.

#ifndef CLIENT_KERNEL_KERNEL_H_
#define CLIENT_KERNEL_KERNEL_H_

#include <string>

#include "client/interactive/workspace.h"

namespace tarry {

// Returns once Jupyter has shut the kernel down, or has gone.
void ServeJupyter(const std::string& connection_file, const WorkspaceOptions& options);

}  // namespace tarry

#endif  // CLIENT_KERNEL_KERNEL_H_
