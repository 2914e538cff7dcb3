#include "cli/kernel/kernel_command.h"

#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>

#include "cli/common/report.h"
#include "cli/kernel/kernel.h"

namespace tarry::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* kUsualName = "tarry";

struct KernelOptions {
  Arguments words;
  std::string connection_file;
  std::string prefix;
  std::string name = kUsualName;
  // A kernel that was installed without this flag was promised a sandbox, and keeps it.
  bool no_sandbox = false;
  InteractiveOptions interactive;
};

KernelOptions ParseKernel(const Arguments& arguments) {
  KernelOptions options;
  Flags flags(
      "kernel",
      "The Jupyter kernel. `tarry kernel install` registers it with the options given, and\n"
      "Jupyter then starts it. Without --server, each notebook has a server of its own,\n"
      "and uses your files from its folder, unless you install with --sandbox.",
      "  tarry kernel install\n"
      "  tarry kernel install --name work --server 127.0.0.1:7455 --session work\n"
      "  tarry kernel -f connection.json");
  flags
      .Value("VERB", "", "install", [&](const std::string& word) { options.words.push_back(word); })
      .Repeated();
  flags.Text("-f,--connection-file", "FILE", options.connection_file, "Jupyter gives this");
  flags.Text("--prefix", "DIR", options.prefix, "Install in DIR/share/jupyter [for this user]");
  flags.Text("--name", "NAME", options.name, "Install under this name [tarry]");
  flags.Switch("--no-sandbox", options.no_sandbox,
               "With -f: use your files, as `run` does. `install` records it by default");
  ParseInteractive(flags, arguments, options.interactive);
  // Some clients pass their own arguments on, as `jupyter run` does its files.
  const bool installs = options.words == Arguments{"install"};
  if (installs != options.connection_file.empty()) {
    flags.Fail("give either `install`, to register the kernel with Jupyter, or -f FILE");
  }
  const auto is_allowed = [](unsigned char letter) {
    return std::islower(letter) || std::isdigit(letter) || letter == '-' || letter == '_';
  };
  if (options.name.empty() || !std::ranges::all_of(options.name, is_allowed)) {
    flags.Fail("a kernel's name has only small letters, digits, - and _");
  }
  return options;
}

fs::path JupyterFolder(const std::string& prefix) {
  if (!prefix.empty()) return fs::absolute(prefix) / "share/jupyter";
  for (const auto& [variable, path] : {std::pair{"JUPYTER_DATA_DIR", ""},
                                       {"XDG_DATA_HOME", "jupyter"},
                                       {"HOME", ".local/share/jupyter"}}) {
    const char* const value = std::getenv(variable);
    if (value != nullptr && *value != '\0') return fs::path(value) / path;
  }
  throw std::invalid_argument("HOME is not set; give --prefix DIR");
}

// Jupyter starts it in the notebook's folder, so each path is absolute.
Arguments CommandFor(const InteractiveOptions& options) {
  Arguments words = {fs::read_symlink("/proc/self/exe"), "kernel", "-f", "{connection_file}"};
  const auto add = [&](std::string_view flag, const std::string& value) {
    if (!value.empty()) words.push_back("--" + std::string(flag) + '=' + value);
  };
  const auto& [connection, own_server, limits] = options.endpoint;
  add("server", connection.server);
  add("session", options.session);
  if (!connection.tls_authority.empty()) add("tls-ca", fs::absolute(connection.tls_authority));
  if (connection.tls) words.emplace_back("--tls");
  if (connection.insecure) words.emplace_back("--insecure");
  if (options.atomic) words.emplace_back("--atomic");
  for (const server::LimitKind& kind : server::kLimitKinds) {
    if (limits.*kind.field != 0)
      add(kind.flag, util::FormatQuantity(limits.*kind.field, kind.unit));
  }
  if (options.MayBeUsersOwn()) {
    words.emplace_back("--no-sandbox");
  } else {
    if (options.sandbox) words.emplace_back("--sandbox");
    for (const auto& path : own_server.permissions.readable_directories) add("allow-read", path);
    for (const auto& path : own_server.permissions.writable_directories) add("allow-write", path);
  }
  for (const auto& path : own_server.permissions.library_path) add("library-path", path);
  return words;
}

void Install(const KernelOptions& options) {
  const ConnectionOptions& connection = options.interactive.endpoint.connection;
  // Faulty options are better reported now than by a kernel that dies.
  if (!connection.server.empty()) const Client checked(connection);
  const nlohmann::json spec = {
      {"argv", CommandFor(options.interactive)},
      {"display_name", options.name == kUsualName ? "Tarry" : "Tarry (" + options.name + ')'},
      {"language", "scheme"},
      {"metadata", {{"debugger", true}}},
  };
  const fs::path folder = JupyterFolder(options.prefix) / "kernels" / options.name;
  std::error_code ignored;
  fs::create_directories(folder, ignored);
  std::ofstream file(folder / "kernel.json");
  file << spec.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) << '\n' << std::flush;
  if (!file) {
    throw std::invalid_argument("cannot write in " + folder.string() + "; give another --prefix");
  }
  util::WriteAll(STDOUT_FILENO,
                 "Installed the kernel " + options.name + " in " + folder.string() + '\n');
  if (!connection.token.empty()) {
    PrintReport("tarry: the token is not saved; start Jupyter with TARRY_TOKEN set");
  }
}

}  // namespace

int RunKernel(const Arguments& arguments) {
  KernelOptions options = ParseKernel(arguments);
  if (options.connection_file.empty()) {
    Install(options);
  } else {
    // TARRY_SERVER may name a server that `install` did not know of.
    if (options.no_sandbox && options.interactive.MayBeUsersOwn())
      options.interactive.MakeUsersOwn();
    ServeJupyter(options.connection_file, options.interactive);
  }
  return kSuccess;
}

}  // namespace tarry::cli
