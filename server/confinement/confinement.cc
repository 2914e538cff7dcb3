#include "server/confinement/confinement.h"

#include <netdb.h>
#include <openssl/ssl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/single_threaded.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <optional>
#include <stdexcept>
#include <system_error>

#include "interpreter/jit/perf_map.h"
#include "server/confinement/landlock.h"
#include "server/confinement/sanitizers.h"
#include "server/confinement/seccomp.h"
#include "server/telemetry/log.h"
#include "util/address.h"

namespace tarry::server {
namespace {

namespace fs = std::filesystem;

// Whatever the server or a library reads of the system must be listed here.
constexpr const char* kSystemFiles[] = {
    "/dev/urandom",
    "/etc/localtime",
    "/proc/self/maps",                 // The C library finds the main thread's stack there.
    "/proc/self/statm",                // The resident size, for the statistics.
    "/proc/sys/net/core/somaxconn",    // gRPC's backlog.
    "/proc/sys/vm/overcommit_memory",  // How malloc gives memory back.
    "/sys/devices/system/cpu",         // The number of cores.
};
constexpr const char* kResolverFiles[] = {"/etc/gai.conf", "/etc/host.conf", "/etc/hosts",
                                          "/etc/nsswitch.conf", "/etc/resolv.conf"};
// A sanitizer lists the threads, and reads symbols from the program and its libraries.
constexpr const char* kSanitizerFiles[] = {"/proc", "/proc/self/exe", "/usr/lib", "/lib"};

// The hosts to listen on that are given by name.
std::vector<std::string> HostNames(const ServerSettings& settings) {
  std::vector<std::string> names;
  for (const std::string& text :
       {settings.listen, settings.http, settings.nrepl, settings.metrics}) {
    if (text.empty()) continue;
    const std::string host = util::Address::Parse(text).host;
    if (!host.starts_with('[') && host.find_first_not_of("0123456789.") != std::string::npos) {
      names.push_back(host);
    }
  }
  return names;
}

// Each of these opens files on first use, from places that the server then has no need of.
void LoadEarly(const ServerSettings& settings) {
  tzset();
  if (!settings.tls_key.empty() || !settings.tokens.empty()) {
    OPENSSL_init_ssl(OPENSSL_INIT_LOAD_CONFIG, nullptr);
  }
  for (const std::string& name : HostNames(settings)) {  // Loads the resolver's modules.
    addrinfo* found = nullptr;
    if (getaddrinfo(name.c_str(), nullptr, nullptr, &found) == 0) freeaddrinfo(found);
  }
  if (settings.engine.perf_map) {
    const jit::PerfMap creates_the_file;
  }
}

// The state folder, and where its operator has linked its parts to. The server can make no link.
// An error is left for the server to report, when it opens the folder.
std::vector<fs::path> StateFolders(const fs::path& root) {
  std::error_code ignored;
  fs::create_directories(root, ignored);
  std::vector<fs::path> folders = {root};
  for (const fs::path& parent : {root, root / "sessions"}) {
    for (const fs::directory_entry& entry : fs::directory_iterator(parent, ignored)) {
      const std::string name = entry.path().filename();
      const bool is_ours = parent != root || name == "sessions" || name == "servers";
      if (is_ours && entry.is_symlink(ignored)) folders.push_back(entry.path());
    }
  }
  return folders;
}

// The kernel writes a core file with the rights of the process, unless it hands it to a program.
std::optional<fs::path> CoreFolder() {
  rlimit limit{};
  if (getrlimit(RLIMIT_CORE, &limit) != 0 || limit.rlim_cur == 0) return std::nullopt;
  std::string pattern;
  std::ifstream file("/proc/sys/kernel/core_pattern");
  std::getline(file, pattern);
  if (pattern.empty() || pattern.starts_with('|') || pattern.starts_with('@')) return std::nullopt;
  std::error_code ignored;
  const std::size_t variable = pattern.find('%');
  fs::path folder = (fs::current_path(ignored) / pattern.substr(0, variable)).parent_path();
  // A service's current folder is often /, where no core file could be made anyway.
  const bool goes_deeper = pattern.find('/', variable) != std::string::npos;
  if (!goes_deeper && access(folder.c_str(), W_OK) != 0) return std::nullopt;
  return folder;
}

LandlockRules RulesFor(const ServerSettings& settings) {
  LandlockRules rules{.may_connect = !HostNames(settings).empty()};  // To a name server.
  const auto let_read = [&rules](const auto& paths) {
    rules.readable.insert(rules.readable.end(), std::begin(paths), std::end(paths));
  };
  let_read(kSystemFiles);
  if (rules.may_connect) let_read(kResolverFiles);
  if (kHasAddressSanitizer || kHasThreadSanitizer) let_read(kSanitizerFiles);
  let_read(settings.session.permissions.readable_directories);
  let_read(settings.session.permissions.library_path);
  let_read(std::vector{settings.tls_certificate, settings.tls_key, settings.tokens});
  if (!settings.state_directory.empty()) {
    rules.writable = StateFolders(settings.state_directory);
    rules.moves_files = true;
  }
  return rules;
}

// A filter that the process was started under may kill it for a call that it does not list, as
// systemd's do. So a child tries the calls first.
void CheckNotFatal(void (*calls)(), const std::string& name) {
  if (prctl(PR_GET_SECCOMP) <= 0) return;
  const pid_t child = fork();
  if (child == 0) {
    prctl(PR_SET_DUMPABLE, 0);
    calls();
    _exit(0);
  }
  int status = 0;
  if (child > 0) TEMP_FAILURE_RETRY(waitpid(child, &status, 0));
  if (WIFSIGNALED(status)) {
    throw std::runtime_error("the filter that the server was started under forbids " + name);
  }
}

}  // namespace

Confinement::Confinement(const ServerSettings& settings) : settings_(settings) {
  CheckExposure(settings);  // Wrong usage must not leave a state folder behind.
  LoadEarly(settings);
  LandlockRules rules = RulesFor(settings);
  const std::optional<fs::path> cores = CoreFolder();
  if (cores) rules.writable.push_back(*cores);
  try {
    CheckNotFatal(ProbeLandlock, "Landlock");
    const int abi = LandlockAbi();
    EnforceLandlock(rules, abi);
    landlock_abi_ = abi;
    if (cores) {
      gaps_.push_back("files under " + cores->string() +
                      " are within reach, for core files; `ulimit -c 0` prevents that");
    }
    if (__libc_single_threaded == 0 && !kHasThreadSanitizer) {
      gaps_.emplace_back("files are within reach of threads that a library started early");
    }
  } catch (const std::runtime_error& error) {
    gaps_.push_back(std::string("files are not confined: ") + error.what());
  }
  try {
    CheckNotFatal(ProbeSeccomp, "seccomp");
    AllowOnlyServerCalls();
    is_filtered_ = true;
  } catch (const std::runtime_error& error) {
    gaps_.push_back(std::string("system calls are not confined: ") + error.what());
  }
}

void Confinement::Finish() {
  try {
    if (is_filtered_) ForbidNewSockets();
  } catch (const std::runtime_error& error) {
    gaps_.push_back(std::string("sockets are not confined: ") + error.what());
  }
  Log log(settings_.log_level, settings_.log_format);
  for (const std::string& gap : gaps_) {
    log.Write(LogLevel::kWarning, "confinement incomplete", {{"why", gap}});
  }
  if (landlock_abi_ == 0 && !is_filtered_) return;
  log.Write(LogLevel::kInfo, "server confined",
            {{"landlock", landlock_abi_ == 0 ? "off" : "ABI " + std::to_string(landlock_abi_)},
             {"seccomp", is_filtered_ ? "on" : "off"}});
}

}  // namespace tarry::server
