// Measures POST /v1/eval on a kept connection, beside a bare Boost.Beast echo. The output is as in
// main.cc.
//
//   http_benchmark PATH-OF-TARRY

#include <algorithm>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

#include "tests/benchmarks/service/child_process.h"
#include "util/address.h"
#include "util/units.h"

namespace tarry {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using asio::ip::tcp;

// The peer. It serves one connection, with blocking calls, and sends each body back.
void ServeEcho() {
  asio::io_context io;
  tcp::acceptor acceptor(io, {asio::ip::address_v4::loopback(), 0});
  std::printf("http listening on 127.0.0.1:%d\n", acceptor.local_endpoint().port());
  std::fflush(stdout);
  tcp::socket socket = acceptor.accept();
  socket.set_option(tcp::no_delay(true));
  for (boost::beast::flat_buffer buffer;;) {
    http::request<http::string_body> request;
    boost::system::error_code error;
    http::read(socket, buffer, request, error);
    if (error) return;
    http::response<http::string_body> response(http::status::ok, 11, std::move(request.body()));
    response.set(http::field::content_type, "application/json");
    response.prepare_payload();
    http::write(socket, response);
  }
}

// Sends one request again and again, and checks each answer.
class Sampler {
 public:
  Sampler(const ChildProcess& server, const std::string& body, std::string expected)
      : request_(
            "POST /v1/eval HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
            "Content-Length: " +
            std::to_string(body.size()) + "\r\n\r\n" + body),
        expected_(std::move(expected)) {
    socket_.connect(
        {asio::ip::address_v4::loopback(), util::Address::Parse(server.address("http")).port});
    socket_.set_option(tcp::no_delay(true));
  }

  void Sample() {
    const util::Clock::time_point start = util::Clock::now();
    asio::write(socket_, asio::buffer(request_));
    http::response<http::string_body> response;
    http::read(socket_, buffer_, response);
    microseconds_.push_back(util::Seconds(util::Clock::now() - start) * 1e6);
    if (response.body().find(expected_) != std::string::npos) return;
    throw std::runtime_error("expected " + expected_ + ", got " + response.body());
  }

  double Median() {
    std::ranges::sort(microseconds_);
    return microseconds_[microseconds_.size() / 2];
  }

 private:
  const std::string request_;
  const std::string expected_;
  asio::io_context io_;
  tcp::socket socket_{io_};
  boost::beast::flat_buffer buffer_;
  std::vector<double> microseconds_;
};

void Measure(const std::string& binary) {
  const ChildProcess peer({"/proc/self/exe", "--echo"});
  const ChildProcess server({binary, "serve", "--listen=127.0.0.1:0", "--http=127.0.0.1:0",
                             "--workers=2", "--log-level=warning"});
  const std::string body = R"json({"code": "(+ 1 2)", "session": "small"})json";
  Sampler echo(peer, body, body);
  Sampler open(server, body, R"("data":[3])");
  Sampler fresh(server, R"json({"code": "(+ 1 2)"})json", R"("data":[3])");
  // In alternating batches, so that a change in the machine's load falls on all three.
  for (int batch = 0; batch < 60; ++batch) {
    for (Sampler* const sampler : {&echo, &open, &fresh}) {
      for (int index = 0; index < 100; ++index) sampler->Sample();
    }
  }
  std::printf(
      "POST /v1/eval of (+ 1 2) against a bare Beast echo\t%.3f\t2\t%.0f us, %.0f us; %.0f us in a "
      "throw-away session\n",
      open.Median() / echo.Median(), open.Median(), echo.Median(), fresh.Median());
}

}  // namespace
}  // namespace tarry

int main(int argc, char** argv) {
  try {
    if (argc != 2) throw std::runtime_error("usage: http_benchmark PATH-OF-TARRY");
    std::string(argv[1]) == "--echo" ? tarry::ServeEcho() : tarry::Measure(argv[1]);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "http benchmark: %s\n", error.what());
    return 2;
  }
}
