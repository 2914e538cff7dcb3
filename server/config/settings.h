// All that an operator can choose. docs/server.md explains each.

#ifndef SERVER_CONFIG_SETTINGS_H_
#define SERVER_CONFIG_SETTINGS_H_

#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "interpreter/engine.h"
#include "interpreter/session.h"
#include "server/config/limits.h"
#include "server/config/log_options.h"

namespace tarry::server {

struct ServerSettings {
  // HOST:PORT, or empty for no listener.
  std::string listen;
  std::string metrics;
  std::string nrepl;
  std::string http;
  // Paths of files.
  std::string tls_certificate;
  std::string tls_key;
  std::string tokens;
  bool insecure = false;

  std::string state_directory;  // If empty, sessions are not saved.
  std::chrono::microseconds save_after = std::chrono::seconds(2);
  std::chrono::microseconds lease = std::chrono::seconds(15);

  EngineOptions engine;
  SessionOptions session = {.setting_names = &kSettingFlags};
  std::uint64_t workers = 0;  // Zero means one for each core.
  std::chrono::microseconds slice = std::chrono::milliseconds(1);

  RequestLimits defaults;
  RequestLimits ceilings;
  std::uint64_t source_bytes = 16 << 20;
  std::uint64_t sessions = 20'000;
  std::uint64_t requests = 4'096;
  std::uint64_t session_queue = 32;
  std::uint64_t history_requests = 32;
  std::uint64_t replay_bytes = 1 << 20;
  std::uint64_t buffer_bytes = 256 << 20;  // For each token.
  std::uint64_t token_sessions = 1'000;
  std::uint64_t token_requests = 256;
  std::uint64_t token_memory_bytes = 4ULL << 30;

  std::chrono::microseconds idle = std::chrono::hours(24);
  std::chrono::microseconds idle_collect = std::chrono::seconds(5);
  std::chrono::microseconds replay_time = std::chrono::minutes(10);
  std::chrono::microseconds heartbeat = std::chrono::seconds(15);
  std::chrono::microseconds grace = std::chrono::seconds(10);

  // For HTTP.
  std::vector<std::string> allowed_origins;
  std::vector<std::string> allowed_hosts;
  std::uint64_t http_connections = 1'024;
  std::uint64_t http_body_bytes = 100 << 20;
  std::chrono::microseconds http_timeout = std::chrono::seconds(10);
  std::chrono::microseconds http_idle = std::chrono::minutes(1);

  LogLevel log_level = LogLevel::kInfo;
  LogFormat log_format = LogFormat::kText;
};

// Throws std::invalid_argument if the addresses are malformed, or would let the network reach the
// server without both TLS and tokens.
void CheckExposure(const ServerSettings& settings);

}  // namespace tarry::server

#endif  // SERVER_CONFIG_SETTINGS_H_
