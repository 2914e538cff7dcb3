#include "server/config/settings.h"

#include <stdexcept>

#include "util/address.h"

namespace tarry::server {

void CheckExposure(const ServerSettings& settings) {
  if (settings.tls_certificate.empty() != settings.tls_key.empty()) {
    throw std::invalid_argument("--tls-cert and --tls-key must be given together");
  }
  const bool guarded = !settings.tls_key.empty() && !settings.tokens.empty();
  if (!settings.nrepl.empty() && !util::Address::Parse(settings.nrepl).IsLoopback() && !guarded) {
    throw std::invalid_argument("refusing to serve nREPL beyond loopback, on " + settings.nrepl +
                                ", without --tls-cert, --tls-key and --tokens");
  }
  for (const std::string& text : {settings.listen, settings.metrics, settings.http}) {
    if (text.empty() || util::Address::Parse(text).IsLoopback() || guarded || settings.insecure)
      continue;
    throw std::invalid_argument("refusing to listen beyond loopback, on " + text +
                                ", without --tls-cert, --tls-key and --tokens (or --insecure)");
  }
}

}  // namespace tarry::server
