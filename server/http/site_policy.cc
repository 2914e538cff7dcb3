#include "server/http/site_policy.h"

#include <arpa/inet.h>

#include <algorithm>
#include <stdexcept>

#include "server/http/syntax.h"
#include "util/address.h"
#include "util/text.h"

namespace tarry::server::http {
namespace {

std::string WithoutPort(const std::string& authority) {
  const std::size_t colon = authority.rfind(':');
  return authority.ends_with(']') ? authority : authority.substr(0, colon);
}

// No site can have such a name.
bool IsNumeric(const std::string& host) {
  in6_addr address;
  if (!host.starts_with('[')) return inet_pton(AF_INET, host.c_str(), &address) == 1;
  return inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &address) == 1;
}

// As a browser writes it: in lower case, and with no path or default port.
std::string NormalOrigin(const std::string& text) {
  std::string origin = Lower(text);
  if (origin.ends_with('/')) origin.pop_back();
  const std::size_t scheme = origin.find("://");
  if (scheme == 0 || scheme == std::string::npos || !util::IsPrintableAscii(origin) ||
      origin.find_first_of("/*, ", scheme + 3) != std::string::npos) {
    throw std::invalid_argument(
        "--allow-origin: expected a site such as https://example.com, got \"" + text + '"');
  }
  const bool has_default_port = (origin.starts_with("https:") && origin.ends_with(":443")) ||
                                (origin.starts_with("http:") && origin.ends_with(":80"));
  return has_default_port ? WithoutPort(origin) : origin;
}

bool Contains(const std::vector<std::string>& names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

}  // namespace

SitePolicy::SitePolicy(const ServerSettings& settings)
    : has_tokens_(!settings.tokens.empty()),
      hosts_{"localhost", Lower(util::Address::Parse(settings.http).host)} {
  for (const std::string& origin : settings.allowed_origins) {
    if (origin == "*" && !has_tokens_) {
      throw std::invalid_argument("--allow-origin '*' needs --tokens, or any page could run code");
    }
    origins_.push_back(origin == "*" ? origin : NormalOrigin(origin));
  }
  for (const std::string& host : settings.allowed_hosts) {
    if (host.find_first_of("/*") != std::string::npos) {
      throw std::invalid_argument(
          "--allow-host: expected a name such as tarry.example.com, got \"" + host + '"');
    }
    hosts_.push_back(WithoutPort(Lower(host)));
  }
}

void SitePolicy::CheckHost(const std::string& authority) const {
  // A page that has rebound its name still has no token.
  if (has_tokens_ || authority.empty()) return;
  const std::string host = WithoutPort(authority);
  if (IsNumeric(host) || Contains(hosts_, host)) return;
  throw Error{403, "forbidden",
              "this server does not go by the name " + host + " (allow it with --allow-host)"};
}

void SitePolicy::Check(Exchange& exchange) const {
  const RequestHead& head = exchange.head();
  const std::string authority = Lower(head.Header("host"));
  CheckHost(authority);
  if (!origins_.empty()) exchange.AddHeader("Vary", "Origin");
  const std::string origin = Lower(head.Header("origin"));
  if (origin.empty()) {
    // An image, a script or a link sends no Origin, but browsers mark those in this way.
    const std::string_view site = head.Header("sec-fetch-site");
    if (site != "cross-site" && site != "same-site") return;
    throw Error{403, "forbidden", "another site's page may not embed this server, or link to it"};
  }
  if (Contains(origins_, origin) || Contains(origins_, "*")) {
    exchange.AddHeader("Access-Control-Allow-Origin", origin);
    exchange.AddHeader("Access-Control-Expose-Headers",
                       "Tarry-Session, Tarry-Request-Id, Mcp-Session-Id, Retry-After");
  } else if (origin != "http://" + authority && origin != "https://" + authority) {
    throw Error{403, "forbidden",
                "pages of " + origin + " may not use this server (allow it with --allow-origin)"};
  }
}

void AnswerPreflight(Exchange& exchange, const std::string& methods) {
  exchange.AddHeader("Allow", methods);
  if (!exchange.head().Header("origin").empty()) {
    exchange.AddHeader("Access-Control-Allow-Methods", methods);
    const std::string_view wanted = exchange.head().Header("access-control-request-headers");
    if (!wanted.empty()) exchange.AddHeader("Access-Control-Allow-Headers", wanted);
    exchange.AddHeader("Access-Control-Max-Age", "600");
  }
  exchange.Respond(204, "", "");
}

}  // namespace tarry::server::http
