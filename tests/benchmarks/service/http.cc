// Measures POST /v1/eval on a kept connection, beside a bare Boost.Beast echo. The output is as in
// main.cc.
//
//   http_benchmark PATH-OF-TARRY

#include <sched.h>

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
#include <utility>
#include <vector>

#include "tests/benchmarks/service/child_process.h"
#include "util/address.h"
#include "util/units.h"

namespace tarry {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using asio::ip::tcp;

using Request = http::request<http::string_body>;
using Response = http::response<http::string_body>;
using ErrorCode = boost::system::error_code;

constexpr std::size_t kAnswerBytes = 460;  // About. Its figures vary in length.

tcp::socket AcceptOne(asio::io_context& io) {
  tcp::acceptor acceptor(io, {asio::ip::address_v4::loopback(), 0});
  std::printf("http listening on 127.0.0.1:%d\n", acceptor.local_endpoint().port());
  std::fflush(stdout);
  tcp::socket socket = acceptor.accept();
  socket.set_option(tcp::no_delay(true));
  return socket;
}

// Spaces make the body as long as Tarry's answer.
Response Echo(Request request) {
  request.body().resize(kAnswerBytes, ' ');
  Response response(http::status::ok, 11, std::move(request.body()));
  response.set(http::field::content_type, "application/json");
  response.prepare_payload();
  return response;
}

// The floor, which the bar is set against. It serves one connection, with blocking calls.
void ServeBlockingEcho() {
  asio::io_context io;
  tcp::socket socket = AcceptOne(io);
  for (boost::beast::flat_buffer buffer;;) {
    Request request;
    ErrorCode error;
    http::read(socket, buffer, request, error);
    if (error) return;
    http::write(socket, Echo(std::move(request)));
  }
}

// The same on an event loop, which a server needs in order to hold many connections.
class AsynchronousEcho {
 public:
  void Serve() {
    Read();
    io_.run();
  }

 private:
  void Read() {
    http::async_read(socket_, buffer_, request_, [this](ErrorCode error, std::size_t) {
      if (!error) Write();
    });
  }

  void Write() {
    response_ = Echo(std::exchange(request_, {}));
    http::async_write(socket_, response_, [this](ErrorCode error, std::size_t) {
      if (!error) Read();
    });
  }

  asio::io_context io_{1};
  tcp::socket socket_ = AcceptOne(io_);
  boost::beast::flat_buffer buffer_;
  Request request_;
  Response response_;
};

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
    Response response;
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

// For this process, and for those that it starts from now on.
void RunOn(int processor) {
  cpu_set_t only;
  CPU_ZERO(&only);
  CPU_SET(processor, &only);
  if (sched_setaffinity(0, sizeof(only), &only) != 0) throw std::runtime_error("needs two cores");
}

// Waking another core can take longer than a whole request. Left to itself, the kernel keeps some
// servers on the client's core and some not, so all are placed alike.
void Measure(const std::string& binary, bool on_clients_core) {
  RunOn(0);
  const ChildProcess peer({"/proc/self/exe", "--echo"});
  const ChildProcess loop_peer({"/proc/self/exe", "--asynchronous-echo"});
  const ChildProcess server({binary, "serve", "--listen=127.0.0.1:0", "--http=127.0.0.1:0",
                             "--workers=2", "--log-level=warning"});
  if (!on_clients_core) RunOn(1);
  const std::string body = R"json({"code": "(+ 1 2)", "session": "small"})json";
  Sampler echo(peer, body, body);
  Sampler loop_echo(loop_peer, body, body);
  Sampler open(server, body, R"("data":[3])");
  // Unlike a plain call, this must be compiled.
  Sampler compiled(server, R"json({"code": "(* 2 (+ 1 2))", "session": "other"})json",
                   R"("data":[6])");
  Sampler fresh(server, R"json({"code": "(+ 1 2)"})json", R"("data":[3])");
  // In alternating batches, so that a change in the machine's load falls on them all.
  for (int batch = 0; batch < 60; ++batch) {
    for (Sampler* const sampler : {&echo, &loop_echo, &open, &compiled, &fresh}) {
      for (int index = 0; index < 100; ++index) sampler->Sample();
    }
  }
  std::printf(
      "POST /v1/eval of (+ 1 2) against a blocking Beast echo, on %s\t%.3f\t2\t%.0f us, %.0f us; "
      "%.2f times an asynchronous echo's %.0f us; %.0f us for (* 2 (+ 1 2)); %.0f us in a "
      "throw-away session\n",
      on_clients_core ? "one core" : "two cores", open.Median() / echo.Median(), open.Median(),
      echo.Median(), open.Median() / loop_echo.Median(), loop_echo.Median(), compiled.Median(),
      fresh.Median());
}

}  // namespace
}  // namespace tarry

int main(int argc, char** argv) {
  try {
    if (argc != 2) throw std::runtime_error("usage: http_benchmark PATH-OF-TARRY");
    const std::string argument = argv[1];
    if (argument == "--echo") {
      tarry::ServeBlockingEcho();
    } else if (argument == "--asynchronous-echo") {
      tarry::AsynchronousEcho().Serve();
    } else {
      for (const bool on_clients_core : {true, false}) tarry::Measure(argument, on_clients_core);
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "http benchmark: %s\n", error.what());
    return 2;
  }
}
