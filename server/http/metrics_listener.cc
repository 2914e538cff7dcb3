#include "server/http/metrics_listener.h"

#include <boost/asio/read_until.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <chrono>
#include <cstddef>
#include <list>
#include <sstream>
#include <thread>
#include <utility>

#include "server/sockets/listening.h"

namespace tarry::server::http {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using boost::system::error_code;

constexpr std::size_t kMaxHeaderBytes = 16 << 10;
// Beyond this many connections the oldest is closed, so idle ones cannot keep a scraper out.
constexpr std::size_t kMaxScrapes = 64;
constexpr auto kAcceptRetryDelay = std::chrono::milliseconds(100);

std::string Respond(const std::string& request, const MetricsListener::Source& source) {
  std::string method;
  std::string target;
  std::istringstream(request) >> method >> target;
  const std::string path = target.substr(0, target.find('?'));
  std::string status = "200 OK";
  std::string body;
  if (path != "/metrics" && !path.starts_with("/metrics/")) {
    status = "404 Not Found";
  } else if (method != "GET" && method != "HEAD") {
    status = "405 Method Not Allowed";
  } else {
    body = source();
  }
  return "HTTP/1.1 " + status +
         "\r\nAllow: GET, HEAD\r\nConnection: close"
         "\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\nContent-Length: " +
         std::to_string(body.size()) + "\r\n\r\n" + (method == "HEAD" ? "" : body);
}

}  // namespace

class MetricsListener::Parts {
 public:
  Parts(const std::string& address, Source source)
      : source_(std::move(source)), port_(io_, address, ServerSettings{}) {
    Accept();
    thread_ = std::jthread([this] { io_.run(); });
  }
  ~Parts() { io_.stop(); }

  const util::Address& address() const { return port_.address; }

 private:
  // Its pending operation owns it.
  struct Scrape {
    explicit Scrape(tcp::socket accepted) : socket(std::move(accepted)) {}

    tcp::socket socket;
    std::string text;  // The request, and then the response.
  };

  void Accept() {
    port_.acceptor.async_accept([this](const error_code& error, tcp::socket socket) {
      if (error) {  // Most likely there is no descriptor to spare.
        retry_.expires_after(kAcceptRetryDelay);
        retry_.async_wait([this](const error_code&) { Accept(); });
        return;
      }
      MakeRoom();
      Serve(std::make_shared<Scrape>(std::move(socket)));
      Accept();
    });
  }

  void MakeRoom() {
    scrapes_.remove_if([](const std::weak_ptr<Scrape>& scrape) { return scrape.expired(); });
    if (scrapes_.size() < kMaxScrapes) return;
    error_code ignored;
    scrapes_.front().lock()->socket.close(ignored);
    scrapes_.pop_front();
  }

  void Serve(const std::shared_ptr<Scrape>& scrape) {
    scrapes_.push_back(scrape);
    asio::async_read_until(scrape->socket, asio::dynamic_buffer(scrape->text, kMaxHeaderBytes),
                           "\r\n\r\n", [this, scrape](const error_code& error, std::size_t) {
                             if (error) return;
                             scrape->text = Respond(scrape->text, source_);
                             asio::async_write(scrape->socket, asio::buffer(scrape->text),
                                               [scrape](const error_code&, std::size_t) {});
                           });
  }

  const Source source_;
  asio::io_context io_;
  ListeningPort port_;
  asio::steady_timer retry_{io_};
  std::list<std::weak_ptr<Scrape>> scrapes_;  // Oldest first.
  std::jthread thread_;
};

MetricsListener::MetricsListener(const std::string& address, Source source)
    : parts_(std::make_unique<Parts>(address, std::move(source))) {}

MetricsListener::~MetricsListener() = default;

const util::Address& MetricsListener::address() const { return parts_->address(); }

}  // namespace tarry::server::http
