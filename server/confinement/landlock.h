// Landlock, by which a thread with no privilege gives up files. See landlock(7).

#ifndef SERVER_CONFINEMENT_LANDLOCK_H_
#define SERVER_CONFINEMENT_LANDLOCK_H_

#include <filesystem>
#include <vector>

namespace tarry::server {

// A path is a file, or a folder with all that is under it. A rule holds for what the path leads to
// now, even if that is renamed, and not for what later takes its name. A missing path is skipped.
struct LandlockRules {
  std::vector<std::filesystem::path> readable;
  // Plain files and folders may also be made, changed and deleted there. Nothing may be executed.
  std::vector<std::filesystem::path> writable;
  bool moves_files = false;  // From one folder to another, which ABI 1 always forbids.
  bool may_connect = false;  // By TCP.
};

// The version of Landlock that the kernel has. Throws std::runtime_error if it has none.
int LandlockAbi();
// Binds the calling thread, and those that it starts from now on, with all that version `abi` can
// enforce. Throws std::runtime_error if it cannot.
void EnforceLandlock(const LandlockRules& rules, int abi);
// Makes each of Landlock's system calls, to no effect.
void ProbeLandlock();

}  // namespace tarry::server

#endif  // SERVER_CONFINEMENT_LANDLOCK_H_
