#include "server/grpc/listener.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <stdexcept>
#include <utility>

#include "server/config/settings.h"
#include "server/grpc/health.h"
#include "server/grpc/pollers.h"
#include "server/grpc/service.h"
#include "server/sessions/limit_policy.h"
#include "util/files.h"
#include "util/grpc_setup.h"

namespace tarry::server {
namespace {

// Room in a message beyond its source, its input and its data.
constexpr std::uint64_t kEnvelopeBytes = 64 << 10;
constexpr int kKeepAliveMilliseconds = 60'000;
// A client that pings more often than this, with no call to show for it, is sent away.
constexpr int kLeastPingMilliseconds = 500;
// How long clients have to read their last events.
constexpr auto kShutdownDelay = std::chrono::seconds(1);

std::shared_ptr<grpc::ServerCredentials> Credentials(const ServerSettings& settings) {
  if (settings.tls_key.empty()) return grpc::InsecureServerCredentials();
  grpc::SslServerCredentialsOptions options;
  options.pem_key_cert_pairs.push_back(
      {util::ReadFile(settings.tls_key), util::ReadFile(settings.tls_certificate)});
  return grpc::SslServerCredentials(options);
}

void Configure(grpc::ServerBuilder& builder, const ServerSettings& settings) {
  // It leaves room for too much data, so that the refusal is ours, and names the flag.
  const std::uint64_t data_bytes = std::min<std::uint64_t>(
      LimitPolicy(settings.defaults, settings.ceilings).ceilings().data_bytes,
      std::numeric_limits<int>::max());
  builder.SetMaxReceiveMessageSize(static_cast<int>(std::min<std::uint64_t>(
      2 * (settings.source_bytes + data_bytes) + kEnvelopeBytes, std::numeric_limits<int>::max())));
  // Otherwise a second server could bind the port and take half of the calls.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepAliveMilliseconds);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kLeastPingMilliseconds);
  // A small compressed message could grow without bound before its size is checked.
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_DEFLATE, false);
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_GZIP, false);
}

}  // namespace

GrpcListener::GrpcListener(const ServerSettings& settings, Handlers& handlers)
    : service_(MakeService(handlers)), health_(std::make_unique<HealthService>(kServiceName)) {
  util::SetUpGrpc();
  const bool listens = !settings.listen.empty();
  if (listens) grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  grpc::ServerBuilder builder;
  Configure(builder, settings);
  builder.RegisterService(service_.get());
  builder.RegisterService(health_.get());
  std::unique_ptr<grpc::ServerCompletionQueue> queue = builder.AddCompletionQueue();
  int port = 0;
  if (listens) builder.AddListeningPort(settings.listen, Credentials(settings), &port);
  server_ = builder.BuildAndStart();
  if (server_ == nullptr) {
    throw std::runtime_error(
        "cannot listen on " + settings.listen + ": the address is in use or not this machine's" +
        (settings.tls_key.empty() ? "" : ", or the certificate and key are not a PEM pair"));
  }
  pollers_ = std::make_unique<Pollers>(std::move(queue));
  service_->Serve(*pollers_);
  health_->Serve(*pollers_);
  if (!listens) return;
  address_ =
      util::Address{util::Address::Parse(settings.listen).host, static_cast<std::uint16_t>(port)};
}

GrpcListener::~GrpcListener() { Stop(); }

std::shared_ptr<grpc::Channel> GrpcListener::InProcessChannel() {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  return server_->InProcessChannel(arguments);
}

void GrpcListener::FailHealthChecks() { health_->Fail(); }

void GrpcListener::Stop() {
  if (pollers_ == nullptr) return;
  server_->Shutdown(std::chrono::system_clock::now() + kShutdownDelay);
  pollers_.reset();
}

}  // namespace tarry::server
