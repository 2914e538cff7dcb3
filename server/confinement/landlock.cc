#include "server/confinement/landlock.h"

#include <fcntl.h>
#include <linux/landlock.h>
#include <linux/magic.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <stdexcept>
#include <system_error>

namespace tarry::server {
namespace {

// Debian 12's headers end at ABI 2, so what came later is declared here.
struct RulesetAttributes {
  std::uint64_t handled_access_fs = 0;
  std::uint64_t handled_access_net = 0;
  std::uint64_t scoped = 0;
};
constexpr std::uint64_t kTruncate = 1 << 14;
constexpr std::uint64_t kDeviceIoctl = 1 << 15;
constexpr std::uint64_t kConnectTcp = 1 << 1;
constexpr std::uint64_t kScopeAbstractSockets = 1 << 0;
constexpr std::uint64_t kScopeSignals = 1 << 1;

constexpr std::uint64_t kRead = LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR;
constexpr std::uint64_t kWrite = LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_MAKE_REG |
                                 LANDLOCK_ACCESS_FS_MAKE_DIR | LANDLOCK_ACCESS_FS_REMOVE_FILE |
                                 LANDLOCK_ACCESS_FS_REMOVE_DIR | LANDLOCK_ACCESS_FS_REFER |
                                 kTruncate;
// The rights that can be given on something that is not a folder.
constexpr std::uint64_t kFileRights =
    LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_WRITE_FILE | kTruncate;

// What is forbidden unless a rule allows it.
RulesetAttributes Handled(const LandlockRules& rules, int abi) {
  RulesetAttributes handled{.handled_access_fs = (LANDLOCK_ACCESS_FS_MAKE_SYM << 1) - 1};
  if (abi >= 2) handled.handled_access_fs |= LANDLOCK_ACCESS_FS_REFER;
  if (abi >= 3) handled.handled_access_fs |= kTruncate;
  if (abi >= 4 && !rules.may_connect) handled.handled_access_net = kConnectTcp;
  if (abi >= 5) handled.handled_access_fs |= kDeviceIoctl;
  if (abi >= 6) handled.scoped = kScopeAbstractSockets | kScopeSignals;
  return handled;
}

[[noreturn]] void Fail(int code) {
  throw std::system_error(code, std::generic_category(), "the kernel does not offer Landlock");
}

// Zero, or the errno of a failure.
int Allow(int ruleset, const std::filesystem::path& path, std::uint64_t rights) {
  const int file = open(path.c_str(), O_PATH | O_CLOEXEC);
  if (file < 0) return 0;
  struct stat status;
  if (fstat(file, &status) != 0 || !S_ISDIR(status.st_mode)) rights &= kFileRights;
  const landlock_path_beneath_attr rule{.allowed_access = rights, .parent_fd = file};
  const bool added =
      syscall(SYS_landlock_add_rule, ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule, 0) == 0;
  // EBADFD means a pipe or the like, which needs no rule.
  const int code = added || errno == EBADFD ? 0 : errno;
  // A rule belongs to an inode, and /proc makes a new one for a name that has left the kernel's
  // cache. A descriptor that stays open keeps it there.
  struct statfs system;
  if (fstatfs(file, &system) != 0 || system.f_type != PROC_SUPER_MAGIC) close(file);
  return code;
}

}  // namespace

int LandlockAbi() {
  const long abi =
      syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
  if (abi < 0) Fail(errno);
  return static_cast<int>(abi);
}

void EnforceLandlock(const LandlockRules& rules, int abi) {
  if (abi < 2 && rules.moves_files) {
    throw std::runtime_error("a state folder needs the Landlock of Linux 5.19 or later");
  }
  // An older kernel accepts the longer structure, since the fields that it lacks are zero.
  const RulesetAttributes handled = Handled(rules, abi);
  const auto ruleset =
      static_cast<int>(syscall(SYS_landlock_create_ruleset, &handled, sizeof(handled), 0));
  if (ruleset < 0) Fail(errno);
  int code = 0;
  for (const std::filesystem::path& path : rules.readable) {
    if (code == 0) code = Allow(ruleset, path, kRead);
  }
  for (const std::filesystem::path& path : rules.writable) {
    if (code == 0) code = Allow(ruleset, path, (kRead | kWrite) & handled.handled_access_fs);
  }
  if (code == 0 && (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
                    syscall(SYS_landlock_restrict_self, ruleset, 0) != 0)) {
    code = errno;
  }
  close(ruleset);
  if (code != 0) Fail(code);
}

void ProbeLandlock() {
  syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
  syscall(SYS_landlock_add_rule, -1, 0, nullptr, 0);
  syscall(SYS_landlock_restrict_self, -1, 0);
}

}  // namespace tarry::server
