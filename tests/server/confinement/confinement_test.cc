// Confinement cannot be undone, so each test confines a child process. All that the child tries to
// reach, the test has made: its files, its port on loopback, and its own process.

#include "server/confinement/confinement.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <netinet/in.h>
#include <sched.h>
#include <seccomp.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>
#include <future>
#include <stdexcept>
#include <string>
#include <thread>

#include "server/confinement/landlock.h"
#include "server/confinement/sanitizers.h"
#include "server/confinement/seccomp.h"

namespace tarry::server {
namespace {

namespace fs = std::filesystem;

// Zero, or the errno of a call that failed.
int ErrorOf(long result) { return result < 0 ? errno : 0; }

int Open(const char* path, int flags) { return ErrorOf(open(path, flags, 0600)); }

int KernelsAbi() {
  try {
    return LandlockAbi();
  } catch (const std::runtime_error&) {
    return 0;
  }
}

class ConfinementTest : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_NE(mkdtemp(folder_.data()), nullptr);
    for (const char* name : {"data", "library", "outside"}) {
      fs::create_directory(fs::path(folder_) / name);
      std::ofstream(fs::path(folder_) / name / "file") << "text";
    }
    fs::create_symlink("file", folder_ + "/data/inward");
    fs::create_symlink("../outside/file", folder_ + "/data/outward");
    settings_.state_directory = "new/state";
    settings_.session.permissions.readable_directories = {"data"};
    settings_.session.permissions.library_path = {"library"};
  }

  void TearDown() override { fs::remove_all(folder_); }

  // Runs `body` in a child, in the test's folder. What it logs must match `log`.
  void InChild(const std::function<void()>& body, const char* log = "") {
    const auto run = [&] {
      const rlimit no_cores{};
      setrlimit(RLIMIT_CORE, &no_cores);
      fs::current_path(folder_);
      body();
      // A death test shows nothing of its child's failures but standard error.
      const testing::TestResult& result =
          *testing::UnitTest::GetInstance()->current_test_info()->result();
      for (int part = 0; part < result.total_part_count(); ++part) {
        std::fputs(result.GetTestPartResult(part).message(), stderr);
      }
      std::exit(HasFailure() ? 1 : 0);  // LeakSanitizer then runs, confined.
    };
    EXPECT_EXIT(run(), testing::ExitedWithCode(0), log);
  }

  void Confine() { Confinement(settings_).Finish(); }

  std::string folder_ = testing::TempDir() + "confinement-XXXXXX";
  ServerSettings settings_;
};

void ExpectOnlyNamedFolders() {
  for (const char* path : {"data/file", "data/inward", "data", "library/file"}) {
    EXPECT_EQ(Open(path, O_RDONLY), 0) << path;
  }
  for (const char* path : {"outside/file", "outside", "data/outward", "."}) {
    EXPECT_EQ(Open(path, O_RDONLY), EACCES) << path;
  }
  for (const char* path : {"data/file", "data/new", "outside/new", "new/new"}) {
    EXPECT_EQ(Open(path, O_WRONLY | O_CREAT), EACCES) << path;
  }
  EXPECT_EQ(ErrorOf(unlink("data/file")), EACCES);
  EXPECT_EQ(ErrorOf(mkdir("outside/folder", 0700)), EACCES);
  EXPECT_EQ(ErrorOf(rename("outside/file", "new/state/file")), EACCES);
  EXPECT_EQ(Open("data/file", O_RDONLY | O_TRUNC), ENOSYS);
  EXPECT_EQ(ErrorOf(truncate("outside/file", 0)), ENOSYS);
  EXPECT_EQ(ErrorOf(chmod("outside/file", 0600)), ENOSYS);
  EXPECT_EQ(ErrorOf(link("outside/file", "new/state/link")), ENOSYS);
  EXPECT_EQ(ErrorOf(symlink("../../outside", "new/state/link")), ENOSYS);
  EXPECT_EQ(ErrorOf(mkdir("new/state/folder", 0700)), 0);
  EXPECT_EQ(Open("new/state/draft", O_WRONLY | O_CREAT), 0);
  EXPECT_EQ(Open("new/state/draft", O_WRONLY | O_TRUNC), 0);
}

TEST_F(ConfinementTest, ALaterThreadReachesOnlyTheNamedFolders) {
  if (KernelsAbi() < 2) GTEST_SKIP() << "the kernel lacks Landlock";
  InChild(
      [this] {
        Confine();
        std::thread(ExpectOnlyNamedFolders).join();
        EXPECT_EQ(ErrorOf(rename("new/state/draft", "new/state/folder/image")), 0);
        EXPECT_EQ(fs::remove_all("new/state/folder"), 2U);
        EXPECT_EQ(Open("/proc/self/statm", O_RDONLY), 0);
      },
      "server confined landlock=\"ABI .*\" seccomp=\"on\"");
}

TEST_F(ConfinementTest, EachOlderLandlockConfinesToo) {
  if (KernelsAbi() < 1) GTEST_SKIP() << "the kernel lacks Landlock";
  for (int abi = 1; abi <= KernelsAbi(); ++abi) {
    fs::remove_all(folder_ + "/new");
    fs::create_directories(folder_ + "/new/state");
    InChild([abi] {
      EnforceLandlock(
          {.readable = {"data", "library", "absent", "/proc"}, .writable = {"new/state"}}, abi);
      AllowOnlyServerCalls();
      ExpectOnlyNamedFolders();
      EXPECT_EQ(ErrorOf(rename("new/state/draft", "new/state/folder/image")), abi < 2 ? EXDEV : 0);
    });
  }
  InChild([] { EXPECT_THROW(EnforceLandlock({.moves_files = true}, 1), std::runtime_error); });
}

TEST_F(ConfinementTest, NoProgramStartsAndNoOtherProcessIsReached) {
  InChild([this] {
    fs::create_directories("new/state");
    fs::copy_file("/bin/false", "new/state/program");
    Confine();
    EXPECT_EQ(ErrorOf(execl("new/state/program", "program", nullptr)), ENOSYS);
    EXPECT_EQ(ErrorOf(syscall(SYS_execveat, AT_FDCWD, "new/state/program", nullptr, nullptr, 0)),
              ENOSYS);
    const pid_t child = fork();
    if (child == 0) _exit(0);
    EXPECT_EQ(ErrorOf(child), ENOSYS);
    const pid_t test = getppid();
    EXPECT_EQ(ErrorOf(kill(test, 0)), ENOSYS);
    EXPECT_EQ(ErrorOf(tgkill(test, test, 0)), ENOSYS);
    EXPECT_EQ(ErrorOf(syscall(SYS_pidfd_open, test, 0)), ENOSYS);
    EXPECT_EQ(ErrorOf(fcntl(STDERR_FILENO, F_SETOWN, test)), ENOSYS);
    rlimit limit{};
    EXPECT_EQ(ErrorOf(prlimit(test, RLIMIT_CORE, nullptr, &limit)), ENOSYS);
    EXPECT_EQ(ErrorOf(syscall(SYS_process_vm_readv, test, nullptr, 0, nullptr, 0, 0)), ENOSYS);
    EXPECT_EQ(ErrorOf(ptrace(PTRACE_CONT, test, nullptr, nullptr)),
              kHasAddressSanitizer ? ESRCH : ENOSYS);
    EXPECT_EQ(ErrorOf(syscall(SYS_io_uring_setup, 1, nullptr)), ENOSYS);
    EXPECT_EQ(ErrorOf(unshare(0)), ENOSYS);
    EXPECT_EQ(ErrorOf(kill(getpid(), 0)), 0);
    EXPECT_EQ(ErrorOf(tgkill(getpid(), gettid(), 0)), 0);
  });
}

TEST_F(ConfinementTest, AnEarlierThreadAcceptsButCannotConnect) {
  InChild([this] {
    sockaddr_in port{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    auto* const address = reinterpret_cast<sockaddr*>(&port);
    socklen_t size = sizeof(port);
    const int listener = socket(AF_INET, SOCK_STREAM, 0);
    const int caller = socket(AF_INET, SOCK_STREAM, 0);
    const int spare = socket(AF_INET, SOCK_STREAM, 0);
    ASSERT_EQ(bind(listener, address, size), 0);
    ASSERT_EQ(listen(listener, 4), 0);
    ASSERT_EQ(getsockname(listener, address, &size), 0);
    ASSERT_EQ(connect(caller, address, size), 0);

    Confinement confinement(settings_);
    std::promise<void> finished;
    const std::jthread thread([&, done = finished.get_future()] {
      done.wait();
      for (const int family : {AF_INET, AF_INET6, AF_UNIX, AF_NETLINK}) {
        EXPECT_EQ(ErrorOf(socket(family, SOCK_DGRAM, 0)), EPERM);
      }
      EXPECT_EQ(ErrorOf(connect(spare, address, size)), EPERM);
      EXPECT_EQ(ErrorOf(listen(spare, 1)), EPERM);
      EXPECT_EQ(ErrorOf(sendto(spare, "x", 1, MSG_FASTOPEN | MSG_NOSIGNAL, address, size)), ENOSYS);
      EXPECT_EQ(send(accept(listener, nullptr, nullptr), "x", 1, MSG_NOSIGNAL), 1);
      char byte = 0;
      EXPECT_EQ(recv(caller, &byte, 1, 0), 1);
    });
    confinement.Finish();
    finished.set_value();
  });
}

// Stands for an older kernel, or for the filter of a container or a service manager.
void Withhold(int call, std::uint32_t action) {
  scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
  ASSERT_EQ(seccomp_rule_add_array(filter, action, call, 0, nullptr), 0);
  ASSERT_EQ(seccomp_load(filter), 0);
  seccomp_release(filter);
}

TEST_F(ConfinementTest, WhatTheKernelLacksIsLoggedAndTheRestHolds) {
  for (const std::uint32_t action : {SCMP_ACT_ERRNO(ENOSYS), SCMP_ACT_KILL_PROCESS}) {
    InChild(
        [this, action] {
          Withhold(SYS_landlock_create_ruleset, action);
          Confine();
          EXPECT_EQ(Open("outside/file", O_RDONLY), 0);
          EXPECT_EQ(ErrorOf(socket(AF_INET, SOCK_STREAM, 0)), EPERM);
        },
        "warning confinement incomplete why=\"files are not confined");
    InChild(
        [this, action] {
          Withhold(SYS_seccomp, action);
          Confine();
          EXPECT_EQ(Open("outside/file", O_RDONLY), KernelsAbi() < 2 ? 0 : EACCES);
          EXPECT_EQ(ErrorOf(socket(AF_INET, SOCK_STREAM, 0)), 0);
        },
        "warning confinement incomplete why=\"system calls are not confined");
  }
}

}  // namespace
}  // namespace tarry::server
