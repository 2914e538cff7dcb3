#include "server/confinement/seccomp.h"

#include <fcntl.h>
#include <sched.h>
#include <seccomp.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <system_error>

#include "server/confinement/sanitizers.h"

namespace tarry::server {
namespace {

// Allowed with any arguments.
constexpr int kServerCalls[] = {
    // Memory.
    SYS_brk, SYS_madvise, SYS_membarrier, SYS_memfd_create, SYS_mincore, SYS_mmap, SYS_mprotect,
    SYS_mremap, SYS_munmap,
    // Threads.
    SYS_exit, SYS_exit_group, SYS_futex, SYS_get_robust_list, SYS_getcpu, SYS_getpid, SYS_gettid,
    SYS_rseq, SYS_sched_get_priority_max, SYS_sched_get_priority_min, SYS_sched_getaffinity,
    SYS_sched_getattr, SYS_sched_getparam, SYS_sched_getscheduler, SYS_sched_yield,
    SYS_set_robust_list, SYS_set_tid_address,
    // Signals and time.
    SYS_clock_getres, SYS_clock_gettime, SYS_clock_nanosleep, SYS_gettimeofday, SYS_nanosleep,
    SYS_pause, SYS_restart_syscall, SYS_rt_sigaction, SYS_rt_sigpending, SYS_rt_sigprocmask,
    SYS_rt_sigreturn, SYS_rt_sigsuspend, SYS_rt_sigtimedwait, SYS_setitimer, SYS_sigaltstack,
    SYS_signalfd4, SYS_time, SYS_timer_create, SYS_timer_delete, SYS_timer_gettime,
    SYS_timer_settime, SYS_timerfd_create, SYS_timerfd_settime,
    // Descriptors.
    SYS_close, SYS_dup, SYS_dup2, SYS_dup3, SYS_epoll_create, SYS_epoll_create1, SYS_epoll_ctl,
    SYS_epoll_pwait, SYS_epoll_wait, SYS_eventfd2, SYS_lseek, SYS_pipe, SYS_pipe2, SYS_poll,
    SYS_ppoll, SYS_pread64, SYS_preadv, SYS_pselect6, SYS_pwrite64, SYS_pwritev, SYS_read,
    SYS_readv, SYS_select, SYS_write, SYS_writev,
    // Files. Landlock says which.
    SYS_access, SYS_faccessat, SYS_faccessat2, SYS_fadvise64, SYS_fallocate, SYS_fdatasync,
    SYS_flock, SYS_fstat, SYS_fstatfs, SYS_fsync, SYS_ftruncate, SYS_getcwd, SYS_getdents,
    SYS_getdents64, SYS_lstat, SYS_mkdir, SYS_mkdirat, SYS_newfstatat, SYS_readlink, SYS_readlinkat,
    SYS_rename, SYS_renameat, SYS_renameat2, SYS_rmdir, SYS_stat, SYS_statfs, SYS_statx,
    SYS_sync_file_range, SYS_syncfs, SYS_unlink, SYS_unlinkat, SYS_utimensat,
    // Connections that come in.
    SYS_accept, SYS_accept4, SYS_getpeername, SYS_getsockname, SYS_getsockopt, SYS_recvfrom,
    SYS_recvmmsg, SYS_recvmsg, SYS_setsockopt, SYS_shutdown,
    // Facts about the process and the machine.
    SYS_getegid, SYS_geteuid, SYS_getgid, SYS_getppid, SYS_getrandom, SYS_getrlimit, SYS_getrusage,
    SYS_getuid, SYS_sysinfo, SYS_times, SYS_uname,
    // A further filter can only take away.
    SYS_seccomp};
// Allowed until the ports are open.
constexpr int kSocketCalls[] = {SYS_bind, SYS_connect, SYS_listen, SYS_socket, SYS_socketpair};
// At exit, LeakSanitizer starts a process that stops the threads and reads their registers.
constexpr int kLeakCheckCalls[] = {SYS_ptrace, SYS_wait4};

// The kernel ignores the high half of each argument that is tested here.
constexpr std::uint32_t kAllBits = UINT32_MAX;

class Filter {
 public:
  explicit Filter(std::uint32_t otherwise) : context_(seccomp_init(otherwise), seccomp_release) {
    if (context_ == nullptr) Check(-ENOSYS);
    Check(seccomp_attr_set(context_.get(), SCMP_FLTATR_CTL_TSYNC, 1));
    Check(seccomp_attr_set(context_.get(), SCMP_FLTATR_ACT_BADARCH, SCMP_ACT_ERRNO(ENOSYS)));
    Check(seccomp_attr_set(context_.get(), SCMP_FLTATR_API_SYSRAWRC, 1));
    // Before Linux 5.16, a filter would otherwise slow all code, to hinder speculation.
    seccomp_attr_set(context_.get(), SCMP_FLTATR_CTL_SSB, 1);
  }

  void Add(std::uint32_t action, int call) {
    Check(seccomp_rule_add_array(context_.get(), action, call, 0, nullptr));
  }

  // Allows the call if the bits `mask` of the argument at `index` are one of the `values`.
  void AllowIf(int call, unsigned index, std::uint32_t mask,
               std::initializer_list<scmp_datum_t> values) {
    for (const scmp_datum_t value : values) {
      const scmp_arg_cmp test{index, SCMP_CMP_MASKED_EQ, mask, value};
      Check(seccomp_rule_add_array(context_.get(), SCMP_ACT_ALLOW, call, 1, &test));
    }
  }

  void Load() { Check(seccomp_load(context_.get())); }

 private:
  static void Check(int result) {
    if (result == 0) return;
    throw std::system_error(-result, std::generic_category(), "the kernel does not offer seccomp");
  }

  std::unique_ptr<void, void (*)(scmp_filter_ctx)> context_;
};

void AllowOwnProcess(Filter& filter) {
  // Threads only. A filter cannot read the flags of clone3, so the C library must use clone.
  filter.AllowIf(SYS_clone, 0, CLONE_THREAD, {CLONE_THREAD});
  const auto self = static_cast<scmp_datum_t>(getpid());
  for (const int call : {SYS_kill, SYS_tgkill, SYS_rt_sigqueueinfo, SYS_rt_tgsigqueueinfo}) {
    filter.AllowIf(call, 0, kAllBits, {self});
  }
  for (const int call : {SYS_prlimit64, SYS_sched_setattr}) filter.AllowIf(call, 0, kAllBits, {0});
  filter.AllowIf(SYS_prctl, 0, kAllBits,
                 {PR_GET_NAME, PR_SET_NAME, PR_SET_NO_NEW_PRIVS, PR_SET_VMA});
}

void AllowDescriptors(Filter& filter) {
  // Not those that aim signals at another process, or type on a terminal.
  filter.AllowIf(SYS_fcntl, 1, kAllBits,
                 {F_DUPFD, F_DUPFD_CLOEXEC, F_GETFD, F_SETFD, F_GETFL, F_SETFL});
  filter.AllowIf(SYS_ioctl, 1, kAllBits, {FIONBIO, FIONREAD, TCGETS});
  // A send with this flag connects.
  filter.AllowIf(SYS_sendmsg, 2, MSG_FASTOPEN, {0});
  for (const int call : {SYS_sendto, SYS_sendmmsg}) filter.AllowIf(call, 3, MSG_FASTOPEN, {0});
  // Before ABI 3, Landlock lets a file that may only be read be emptied as it is opened.
  for (const int call : {SYS_open, SYS_openat}) {
    const unsigned flags = call == SYS_open ? 1 : 2;
    filter.AllowIf(call, flags, O_TRUNC, {0});
    filter.AllowIf(call, flags, O_ACCMODE, {O_WRONLY, O_RDWR});
  }
}

}  // namespace

void AllowOnlyServerCalls() {
  Filter filter(SCMP_ACT_ERRNO(ENOSYS));
  for (const int call : kServerCalls) filter.Add(SCMP_ACT_ALLOW, call);
  for (const int call : kSocketCalls) filter.Add(SCMP_ACT_ALLOW, call);
  AllowOwnProcess(filter);
  AllowDescriptors(filter);
  if (kHasAddressSanitizer) {
    for (const int call : kLeakCheckCalls) filter.Add(SCMP_ACT_ALLOW, call);
    filter.AllowIf(SYS_clone, 0, CLONE_UNTRACED, {CLONE_UNTRACED});
    filter.AllowIf(SYS_prctl, 0, kAllBits, {PR_GET_DUMPABLE, PR_SET_PDEATHSIG, PR_SET_PTRACER});
  }
  filter.Load();
}

void ForbidNewSockets() {
  Filter filter(SCMP_ACT_ALLOW);
  for (const int call : kSocketCalls) filter.Add(SCMP_ACT_ERRNO(EPERM), call);
  filter.Load();
}

void ProbeSeccomp() { syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, 0, nullptr); }

}  // namespace tarry::server
