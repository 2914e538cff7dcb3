#include "cli/common/endpoint.h"

#include <algorithm>
#include <vector>

#include "cli/common/common_flags.h"
#include "cli/common/file_transfer.h"
#include "cli/common/format.h"
#include "cli/common/report.h"
#include "server/server.h"

namespace tarry::cli {
namespace {

// `tarry serve` has no --allow-write, so its messages must not suggest it.
constexpr SettingNames kOwnServerFlags = [] {
  SettingNames names = server::kSettingFlags;
  names.writable_directories = "--allow-write DIR";
  return names;
}();

server::ServerSettings OwnServerSettings(const EndpointOptions& options) {
  server::ServerSettings settings{.workers = 1,
                                  .defaults = options.limits.Or(server::LocalLimits()),
                                  .idle = std::chrono::microseconds(util::kUnlimited),
                                  .log_level = server::LogLevel::kOff};
  settings.state_directory = options.own_server.state_directory;
  settings.session.permissions = options.own_server.permissions;
  if (!options.own_server.keeps_history) settings.history_requests = 0;
  settings.session.setting_names = &kOwnServerFlags;
  if (settings.defaults.memory_bytes > server::LocalLimits().memory_bytes) {
    settings.engine.heap_bytes = settings.defaults.memory_bytes;
  }
  // Its one request may have data on the way in and on the way out.
  settings.buffer_bytes = std::max(settings.buffer_bytes, 4 * options.limits.data_bytes);
  return settings;
}

}  // namespace

void ParseWithEndpoint(Flags& flags, const Arguments& arguments, EndpointOptions& options) {
  AddConnection(flags, options.connection);
  AddLimits(flags, options.limits);
  flags.StartGroup("Without --server");
  Permissions& permissions = options.own_server.permissions;
  AddSandbox(flags, permissions);
  flags.Directories("--allow-write", permissions.writable_directories,
                    "Let sessions read, write and delete the files under DIR");
  flags.Parse(arguments);
  options.own_server.names_directories =
      !permissions.readable_directories.empty() || !permissions.writable_directories.empty();
  if (!options.connection.server.empty() && !permissions.writable_directories.empty()) {
    flags.Fail(
        "--allow-write cannot go with --server: a served session has files of its own, which "
        "`tarry session get` fetches");
  }
  LetLibrariesBeRead(permissions);
  if (!options.connection.server.empty() && !permissions.readable_directories.empty()) {
    flags.Fail("only the server's operator can give --allow-read or -I");
  }
}

Endpoint::Endpoint(const EndpointOptions& options)
    : server_(options.connection.server.empty()
                  ? std::make_unique<Server>(OwnServerSettings(options))
                  : nullptr),
      client_(is_remote() ? Client(options.connection) : Client(server_->InProcessChannel())) {}

Endpoint::~Endpoint() = default;

std::shared_ptr<grpc::Channel> Endpoint::OpenChannel(const ConnectionOptions& connection) {
  return is_remote() ? Connect(connection) : server_->InProcessChannel();
}

void Endpoint::WarnOfLostFiles(const std::string& session, const std::set<std::string>& copied) {
  constexpr std::size_t kMostNamed = 3;
  if (is_remote()) return;
  std::vector<v1::FileInfo> files = client_.ListFiles(session);
  std::erase_if(files, [&](const v1::FileInfo& file) { return copied.contains(file.path()); });
  if (files.empty()) return;
  std::string names;
  for (std::size_t i = 0; i < std::min(files.size(), kMostNamed); ++i) {
    names += (i == 0 ? "" : ", ") + PrintablePath(files[i].path());
  }
  if (files.size() > kMostNamed)
    names += " and " + Counted(files.size() - kMostNamed, "other file");
  PrintReport(
      "tarry: " + names + (files.size() == 1 ? " was" : " were") +
      " written only inside the session, which ends with this command; to write real files, "
      "give --allow-write DIR, or use `tarry run`");
}

}  // namespace tarry::cli
