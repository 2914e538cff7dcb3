// How the doors that are built on Boost.Asio open their ports. Asio is slow to compile, so only
// their listeners include this.

#ifndef SERVER_SOCKETS_LISTENING_H_
#define SERVER_SOCKETS_LISTENING_H_

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl/context.hpp>
#include <optional>
#include <stdexcept>
#include <string>

#include "server/config/settings.h"
#include "util/address.h"

namespace tarry::server {

// A port that is listened on, with the server's certificate if it has one.
struct ListeningPort {
  // `text` is HOST:PORT. Throws std::runtime_error if it cannot listen.
  ListeningPort(boost::asio::io_context& io, const std::string& text,
                const ServerSettings& settings)
      : address(util::Address::Parse(text)), acceptor(io) {
    using boost::asio::ip::tcp;
    std::string host = address.host;
    if (host.starts_with('[')) host = host.substr(1, host.size() - 2);
    if (host == "localhost") host = "127.0.0.1";  // Where editors look for it.
    try {
      if (!settings.tls_key.empty()) {
        tls.emplace(boost::asio::ssl::context::tls_server);
        SSL_CTX_set_min_proto_version(tls->native_handle(), TLS1_2_VERSION);
        tls->use_certificate_chain_file(settings.tls_certificate);
        tls->use_private_key_file(settings.tls_key, boost::asio::ssl::context::pem);
      }
      const auto found = tcp::resolver(io).resolve(host, std::to_string(address.port),
                                                   tcp::resolver::numeric_service);
      acceptor = tcp::acceptor(io, found.begin()->endpoint());
      address.port = acceptor.local_endpoint().port();
    } catch (const boost::system::system_error& error) {
      throw std::runtime_error("cannot listen on " + text + ": " + error.code().message());
    }
  }

  util::Address address;  // With the port that was really bound.
  boost::asio::ip::tcp::acceptor acceptor;
  std::optional<boost::asio::ssl::context> tls;
};

}  // namespace tarry::server

#endif  // SERVER_SOCKETS_LISTENING_H_
