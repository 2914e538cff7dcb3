// The seccomp filters, which say what system calls a server may make. Each binds every thread of
// the process, and throws std::runtime_error if the kernel will not have it.

#ifndef SERVER_CONFINEMENT_SECCOMP_H_
#define SERVER_CONFINEMENT_SECCOMP_H_

namespace tarry::server {

// Any other call fails with ENOSYS, so a library that tries a new call falls back on an old one.
void AllowOnlyServerCalls();
// The calls that open ports and connections fail with EPERM. Open ports go on accepting.
void ForbidNewSockets();
// Makes the system call that loads a filter, to no effect.
void ProbeSeccomp();

}  // namespace tarry::server

#endif  // SERVER_CONFINEMENT_SECCOMP_H_
