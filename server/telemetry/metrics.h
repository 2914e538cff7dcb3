// The server's figures for Prometheus. No label holds anything that a client chose.

#ifndef SERVER_TELEMETRY_METRICS_H_
#define SERVER_TELEMETRY_METRICS_H_

#include <string>

namespace tarry::server {

struct ServerStatistics;

// In Prometheus's text format.
std::string MetricsText(const ServerStatistics& server);

}  // namespace tarry::server

#endif  // SERVER_TELEMETRY_METRICS_H_
