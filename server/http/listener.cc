#include "server/http/listener.h"

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <algorithm>
#include <array>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/status.hpp>
#include <charconv>
#include <iterator>
#include <limits>
#include <set>
#include <thread>
#include <utility>

#include "server/http/exchange.h"
#include "server/http/loop.h"
#include "server/http/router.h"
#include "server/http/syntax.h"
#include "server/sessions/server_context.h"
#include "server/sockets/listening.h"

namespace tarry::server::http {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
using asio::ip::tcp;
using util::Clock;
using ErrorCode = boost::system::error_code;
using Transferred = std::function<void(ErrorCode, std::size_t)>;

constexpr std::size_t kMostHeadBytes = 16 << 10;
constexpr std::size_t kUsualHeadBytes = 256;  // Of a response.
// Reading stops while this much waits to be parsed, as it may if requests are pipelined.
constexpr std::size_t kMostUnparsedBytes = 64 << 10;
// Each stretch of a body this long has --http-timeout to arrive, so a trickle cannot go on for
// ever.
constexpr std::size_t kBodyStretchBytes = 16 << 10;
// If a response does not need the body, one this short is passed over, to keep the connection.
constexpr std::size_t kMostSkippedBytes = 64 << 10;
// Beyond --http-connections, this many more are told so. The rest are just closed.
constexpr std::size_t kMostTurnedAway = 64;
constexpr auto kAcceptPause = std::chrono::milliseconds(10);
// A client that has closed only its sending side, as `nc -N` does, looks just like one that has
// gone. So it is taken to have gone only once nothing has been written to it for this long.
constexpr auto kHalfClosedTime = std::chrono::milliseconds(500);
// How long clients have to read their last responses.
constexpr auto kShutdownDelay = std::chrono::seconds(1);
constexpr Clock::time_point kNever = Clock::time_point::max();

// A Body for Beast's parser, which holds only what has come since it was last emptied. Beast's own
// string_body would allocate all that Content-Length claims.
struct BodyPiece {
  using value_type = std::string;

  // NOLINTNEXTLINE(readability-identifier-naming): Beast chooses the name.
  struct reader {
    template <typename Header>
    reader(Header&, std::string& body) : piece(body) {}

    void init(const boost::optional<std::uint64_t>&, ErrorCode& error) { error = {}; }
    void finish(ErrorCode& error) { error = {}; }
    std::size_t put(asio::const_buffer bytes, ErrorCode& error) {
      error = {};
      piece.append(static_cast<const char*>(bytes.data()), bytes.size());
      return bytes.size();
    }

    std::string& piece;
  };
};

class Connection;

struct Loop final : AsioLoop {
  std::set<Connection*> connections;  // Those that are open.
};

// What the connections share. It outlives those that are open.
struct SharedState {
  const ServerSettings& settings;
  Router router;
  Quota connections{"HTTP connections", "--http-connections", settings.http_connections};
};

// Serves requests one at a time, plain or over TLS. It keeps reading while a request is in
// progress, since that is how it learns that the client has gone.
class Connection final : public Exchange, public std::enable_shared_from_this<Connection> {
 public:
  Connection(SharedState& shared, std::shared_ptr<Loop> loop, tcp::socket socket, Reservation slot,
             bool over_limit)
      : shared_(shared),
        loop_(std::move(loop)),
        socket_(std::move(socket)),
        timer_(loop_->io),
        slot_(std::move(slot)),
        over_limit_(over_limit) {}

  void Start(std::optional<asio::ssl::context>& tls) {
    loop_->connections.insert(this);
    ErrorCode ignored;
    socket_.set_option(tcp::no_delay(true), ignored);
    socket_.set_option(tcp::socket::keep_alive(true), ignored);
    const tcp::endpoint remote = socket_.remote_endpoint(ignored);
    peer_ = "http:" + remote.address().to_string() + ':' + std::to_string(remote.port());
    AwaitRequest(shared_.settings.http_timeout);
    WatchDeadlines();
    if (!tls) return Advance();
    secure_.emplace(socket_, *tls);
    secure_->async_handshake(
        asio::ssl::stream_base::server,
        [self = shared_from_this()](ErrorCode error) { self->OnHandshake(error); });
  }

  // Closes now if it is between requests, and otherwise after the response.
  void Stop() {
    keep_alive_ = false;
    if (!parser_->is_header_done() || lingering_) Close();
    stopping_ = true;
  }

  void Close() {
    if (!socket_.is_open()) return;
    const auto self = shared_from_this();
    ErrorCode ignored;
    socket_.close(ignored);
    timer_.cancel();
    loop_->connections.erase(this);
    slot_.reset();
    body_reader_ = nullptr;
    unsent_ = {};
    if (const Action action = std::exchange(on_disconnect_, nullptr)) action();
  }

 private:
  enum class Response : std::uint8_t { kNotBegun, kStreaming, kEnded };

  struct Batch {
    std::string bytes;
    std::vector<Action> waiters;
  };

  // For the router.
  const RequestHead& head() const override { return head_; }
  const std::string& peer() const override { return peer_; }
  std::shared_ptr<EventLoop> loop() const override { return loop_; }

  void ReadBody(BodyReader reader) override {
    body_reader_ = std::make_shared<BodyReader>(std::move(reader));
    if (parser_->is_done()) return;
    if (std::exchange(expects_continue_, false)) Send("HTTP/1.1 100 Continue\r\n\r\n");
    AwaitBodyStretch();
  }

  void OnDisconnect(Action action) override { on_disconnect_ = std::move(action); }

  void OnWritten(Action action) override {
    if (socket_.is_open()) unsent_.waiters.push_back(std::move(action));
  }

  void AddHeader(std::string_view name, std::string_view value) override {
    headers_.append(name).append(": ").append(value).append("\r\n");
  }

  void Respond(unsigned status, std::string_view content_type, std::string_view body) override {
    if (!socket_.is_open() || response_ != Response::kNotBegun) return;
    if (status != 204) AddHeader("Content-Length", std::to_string(body.size()));
    unsent_.bytes.reserve(unsent_.bytes.size() + kUsualHeadBytes + body.size());
    BeginResponse(status, content_type);
    if (head_.method != "HEAD") unsent_.bytes += body;
    EndResponse();
  }

  void StartStream(std::string_view content_type) override {
    if (!socket_.is_open() || response_ != Response::kNotBegun) return;
    // HTTP/1.0 has no chunks, so there the end of the connection ends the body.
    chunked_ = parser_->get().version() > 10;
    if (chunked_) AddHeader("Transfer-Encoding", "chunked");
    keep_alive_ = keep_alive_ && chunked_;
    BeginResponse(200, content_type);
    Flush();
  }

  void Write(std::string_view piece, Action written) override {
    if (!socket_.is_open() || response_ != Response::kStreaming) return;
    OnWritten(std::move(written));
    piece.empty() ? Flush() : SendChunk(piece);
  }

  void EndStream() override {
    if (!socket_.is_open() || response_ != Response::kStreaming) return;
    SendChunk("");
    EndResponse();
  }

  // Reading.
  void OnHandshake(ErrorCode error) {
    if (error.category() == asio::error::get_ssl_category() &&
        ERR_GET_REASON(error.value()) == SSL_R_HTTP_REQUEST) {
      secure_.reset();
      return Reject({400, "malformed_request", "this server has TLS: use https://"});
    }
    error ? Close() : Advance();
  }

  void AwaitRequest(Clock::duration time) {
    parser_.emplace();
    parser_->header_limit(kMostHeadBytes);
    parser_->body_limit(std::numeric_limits<std::uint64_t>::max());  // The router has its own.
    head_ = {};
    head_bytes_ = 0;
    response_ = Response::kNotBegun;
    read_deadline_ = Clock::now() + time;
  }

  void AwaitBodyStretch() {
    stretch_bytes_ = 0;
    read_deadline_ = Clock::now() + shared_.settings.http_timeout;
  }

  // Does all that the bytes at hand allow, and then reads more.
  void Advance() {
    loop_->RunWithPosted([this] {
      while (socket_.is_open() && Step()) {
      }
    });
    if (socket_.is_open() && input_ended_) return AdvanceWithoutInput();
    if (!socket_.is_open() || is_reading_ || unparsed_.size() >= kMostUnparsedBytes) return;
    is_reading_ = true;
    Transferred read = [this, self = shared_from_this()](ErrorCode error, std::size_t bytes) {
      is_reading_ = false;
      input_ended_ = error == asio::error::eof;
      if (error && !input_ended_) return Close();
      unparsed_.append(piece_.data(), bytes);
      Advance();
    };
    if (secure_) return secure_->async_read_some(asio::buffer(piece_), std::move(read));
    socket_.async_read_some(asio::buffer(piece_), std::move(read));
  }

  // The client has sent all that it will, and the parser has taken all that it can.
  void AdvanceWithoutInput() {
    if (is_writing_) return;
    if (lingering_ || !parser_->got_some()) return Close();
    if (!parser_->is_header_done() || body_reader_ != nullptr) {
      return Reject({400, "malformed_request", "the connection ended in the middle of a request"});
    }
    write_deadline_ = Clock::now() + kHalfClosedTime;
    timer_.cancel();  // So that WatchDeadlines sees it.
  }

  // False if there is nothing to do until more is read or written.
  bool Step() {
    if (response_ == Response::kEnded && !keep_alive_) {
      unparsed_.clear();
      if (!is_writing_) Linger();
      return false;
    }
    if (!parser_->is_header_done()) return StepHead();
    if (body_reader_ != nullptr) return StepBody();
    if (response_ != Response::kEnded || is_writing_) return false;
    AwaitRequest(shared_.settings.http_idle);
    return true;
  }

  bool StepHead() {
    if (!parser_->got_some()) {
      unparsed_.erase(0, unparsed_.find_first_not_of("\r\n"));  // Some clients end a body so.
      if (unparsed_.empty()) return false;
      read_deadline_ = Clock::now() + shared_.settings.http_timeout;
    }
    const std::size_t parsed = Parse();
    head_bytes_ += parsed;
    if (response_ == Response::kEnded) return true;
    if (head_bytes_ > kMostHeadBytes) {
      RejectLargeHead();
    } else if (parser_->is_header_done()) {
      BeginRequest();
    }
    return parsed > 0;
  }

  bool StepBody() {
    const std::size_t parsed = parser_->is_done() ? 0 : Parse();
    const auto reader = body_reader_;
    if (reader == nullptr) return true;  // The body is malformed.
    const std::string piece = std::exchange(parser_->get().body(), {});
    const bool last = parser_->is_done();
    stretch_bytes_ += piece.size();
    if (last) {
      body_reader_ = nullptr;
      read_deadline_ = kNever;
    } else if (stretch_bytes_ >= kBodyStretchBytes) {
      AwaitBodyStretch();
    }
    if (last || !piece.empty()) (*reader)(piece, last);
    return last || parsed > 0;
  }

  // Returns how many bytes the parser took.
  std::size_t Parse() {
    if (unparsed_.empty()) return 0;
    ErrorCode error;
    const std::size_t parsed =
        parser_->put(asio::const_buffer(unparsed_.data(), unparsed_.size()), error);
    unparsed_.erase(0, parsed);
    if (error == beast::http::error::header_limit) {
      RejectLargeHead();
    } else if (error && error != beast::http::error::need_more) {
      Reject({400, "malformed_request", "this is not HTTP/1.1: " + error.message()});
    }
    return parsed;
  }

  void BeginRequest() {
    const auto& request = parser_->get();
    head_.method = std::string(request.method_string());
    head_.target = std::string(request.target());
    head_.headers.reserve(std::distance(request.begin(), request.end()));
    for (const auto& field : request) {
      const auto name = field.name_string();
      head_.headers.emplace_back(Lower({name.data(), name.size()}), std::string(field.value()));
    }
    head_.has_body = !parser_->is_done();
    head_.content_length = parser_->content_length().value_or(0);
    parser_->eager(true);
    read_deadline_ = kNever;
    keep_alive_ = parser_->keep_alive();
    const bool is_current = request.version() > 10;
    expects_continue_ = is_current && Lower(head_.Header("expect")) == "100-continue";
    // A proxy might find the end of any other coding elsewhere, and take the rest for a request.
    const auto codings = request.count(beast::http::field::transfer_encoding);
    if (codings > 1 || (codings == 1 && Lower(head_.Header("transfer-encoding")) != "chunked")) {
      return Reject({501, "unsupported_encoding", "the only Transfer-Encoding is chunked"});
    }
    if (is_current && request.count(beast::http::field::host) != 1) {
      return Reject({400, "malformed_request", "a request needs exactly one Host header"});
    }
    if (over_limit_) return Reject({503, "unavailable", shared_.connections.ExhaustedMessage()});
    shared_.router.Serve(shared_from_this());
  }

  void RejectLargeHead() {
    Reject({431, "headers_too_large",
            "the URL and the headers may have at most " +
                util::FormatQuantity(kMostHeadBytes, util::Unit::kBytes)});
  }

  // For a request after which the connection cannot go on.
  void Reject(const Error& error) {
    keep_alive_ = false;
    if (response_ != Response::kNotBegun) return Close();
    if (const Action action = std::exchange(on_disconnect_, nullptr)) action();
    shared_.router.Reject(*this, error);
  }

  // To close with bytes unread would reset the connection, and the client could lose its response.
  // So only the sending side is closed, and the client has a while to close the other.
  void Linger() {
    if (stopping_) return Close();
    if (std::exchange(lingering_, true)) return;
    ErrorCode ignored;
    socket_.shutdown(tcp::socket::shutdown_send, ignored);
    read_deadline_ = Clock::now() + shared_.settings.http_timeout;
  }

  // A request sets no deadline nearer than --http-timeout or --http-idle. So a timer that sleeps no
  // longer than the shorter of those is never late, and a request need not reset it.
  void WatchDeadlines() {
    const ServerSettings& settings = shared_.settings;
    const Clock::time_point soonest =
        Clock::now() + std::min(settings.http_timeout, settings.http_idle);
    timer_.expires_at(std::min({soonest, read_deadline_, write_deadline_}));
    timer_.async_wait([this, self = shared_from_this()](ErrorCode) {
      if (Clock::now() >= write_deadline_) Close();
      if (socket_.is_open() && Clock::now() >= read_deadline_) OnSlowSender();
      if (socket_.is_open()) WatchDeadlines();
    });
  }

  void OnSlowSender() {
    if (!parser_->got_some() || response_ != Response::kNotBegun) return Close();
    Reject({408, "request_timeout", "the request came too slowly (see --http-timeout)"});
  }

  // Writing.
  void BeginResponse(unsigned status, std::string_view content_type) {
    response_ = Response::kStreaming;
    body_reader_ = nullptr;
    read_deadline_ = kNever;
    if (keep_alive_ && !parser_->is_done()) {
      keep_alive_ =
          !expects_continue_ && !parser_->chunked() && head_.content_length <= kMostSkippedBytes;
      if (keep_alive_) ReadBody([](std::string_view, bool) {});
    }
    if (!content_type.empty()) AddHeader("Content-Type", content_type);
    AddHeader("Date", loop_->Date());
    if (!keep_alive_) AddHeader("Connection", "close");
    if (keep_alive_ && parser_->get().version() == 10) AddHeader("Connection", "keep-alive");
    const auto reason = beast::http::obsolete_reason(beast::http::int_to_status(status));
    unsent_.bytes.append("HTTP/1.1 ").append(std::to_string(status)).append(" ");
    unsent_.bytes.append(reason.data(), reason.size()).append("\r\n");
    unsent_.bytes.append(headers_).append("\r\n");
    headers_.clear();
  }

  void EndResponse() {
    response_ = Response::kEnded;
    on_disconnect_ = nullptr;
    Flush();
  }

  void SendChunk(std::string_view piece) {
    if (head_.method == "HEAD") return Flush();
    if (!chunked_) return Send(piece);
    std::array<char, 16> size{};
    unsent_.bytes.append(size.data(),
                         std::to_chars(size.begin(), size.end(), piece.size(), 16).ptr);
    unsent_.bytes.append("\r\n").append(piece);
    Send("\r\n");
  }

  void Send(std::string_view bytes) {
    unsent_.bytes += bytes;
    Flush();
  }

  void Flush() {
    if (std::exchange(is_writing_, true)) return;
    sending_ = std::exchange(unsent_, {});
    WriteFrom(0);
  }

  void WriteFrom(std::size_t offset) {
    write_deadline_ = Clock::now() + shared_.settings.http_idle;
    Transferred written = [this, self = shared_from_this(), offset](ErrorCode error,
                                                                    std::size_t bytes) {
      if (error) Close();
      if (socket_.is_open() && offset + bytes < sending_.bytes.size()) {
        return WriteFrom(offset + bytes);
      }
      const Batch sent = std::exchange(sending_, {});
      if (!socket_.is_open()) return;
      write_deadline_ = kNever;
      for (const Action& waiter : sent.waiters) waiter();
      is_writing_ = false;
      if (!unsent_.bytes.empty() || !unsent_.waiters.empty()) Flush();
      Advance();
    };
    const asio::const_buffer rest(sending_.bytes.data() + offset, sending_.bytes.size() - offset);
    if (secure_) return secure_->async_write_some(rest, std::move(written));
    socket_.async_write_some(rest, std::move(written));
  }

  SharedState& shared_;
  const std::shared_ptr<Loop> loop_;
  tcp::socket socket_;
  std::optional<asio::ssl::stream<tcp::socket&>> secure_;
  asio::steady_timer timer_;
  Clock::time_point read_deadline_ = kNever;
  Clock::time_point write_deadline_ = kNever;
  std::optional<Reservation> slot_;
  const bool over_limit_;
  std::string peer_;
  bool keep_alive_ = false;
  bool lingering_ = false;
  bool stopping_ = false;

  std::array<char, 16 << 10> piece_;
  std::string unparsed_;
  bool is_reading_ = false;
  bool input_ended_ = false;
  std::optional<beast::http::request_parser<BodyPiece>> parser_;
  RequestHead head_;
  std::size_t head_bytes_ = 0;
  std::size_t stretch_bytes_ = 0;
  bool expects_continue_ = false;
  std::shared_ptr<BodyReader> body_reader_;  // Shared, since it may respond, which drops it.
  Action on_disconnect_;

  Response response_ = Response::kNotBegun;
  std::string headers_;
  bool chunked_ = false;
  Batch unsent_;
  Batch sending_;
  bool is_writing_ = false;
};

// A large body takes a while to check, so there are always at least two.
std::vector<std::shared_ptr<Loop>> MakeLoops() {
  std::vector<std::shared_ptr<Loop>> loops(
      std::clamp(std::thread::hardware_concurrency() / 4, 2U, 8U));
  for (auto& loop : loops) loop = std::make_shared<Loop>();
  return loops;
}

void ForEachConnection(Loop& loop, void (Connection::*action)()) {
  std::vector<std::shared_ptr<Connection>> all;
  all.reserve(loop.connections.size());
  for (Connection* const each : loop.connections) all.push_back(each->shared_from_this());
  for (const auto& each : all) (*each.*action)();
}

}  // namespace

class Listener::Parts {
 public:
  Parts(ServerContext& context, Handlers& handlers)
      : shared_{context.settings, {context, handlers}},
        port_(loops_[0]->io, context.settings.http, context.settings) {
    Accept();
    for (const auto& loop : loops_) threads_.emplace_back([loop] { loop->Run(); });
  }

  ~Parts() {
    // This goes by way of the loop that accepts, so that no connection starts after it.
    loops_[0]->Post([this] {
      port_.acceptor.close();
      for (const auto& loop : loops_) {
        loop->Post([loop] { ForEachConnection(*loop, &Connection::Stop); });
      }
    });
    const Clock::time_point deadline = Clock::now() + kShutdownDelay;
    while (shared_.connections.used() > 0 && Clock::now() < deadline) {
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    loops_[0]->Post([this] {
      for (const auto& loop : loops_) {
        loop->Post([loop] {
          ForEachConnection(*loop, &Connection::Close);
          loop->Release();
        });
      }
    });
    threads_.clear();
  }

  const util::Address& address() const { return port_.address; }
  Router& router() { return shared_.router; }

 private:
  void Accept() {
    if (!port_.acceptor.is_open()) return;
    const std::shared_ptr<Loop>& loop = loops_[accepted_++ % loops_.size()];
    const auto socket = std::make_shared<tcp::socket>(loop->io);
    port_.acceptor.async_accept(*socket, [this, loop, socket](ErrorCode error) {
      if (!port_.acceptor.is_open()) return;
      // The process may have no descriptor to spare.
      if (error) return loops_[0]->PostAfter(kAcceptPause, [this] { Accept(); });
      Admit(loop, std::move(*socket));
      Accept();
    });
  }

  void Admit(const std::shared_ptr<Loop>& loop, tcp::socket socket) {
    Quota& quota = shared_.connections;
    if (quota.used() >= quota.limit() + kMostTurnedAway) return;
    const bool over_limit = quota.used() >= quota.limit();
    Reservation slot(quota);
    slot.Set(1);
    loop->Post([this, connection = std::make_shared<Connection>(shared_, loop, std::move(socket),
                                                                std::move(slot), over_limit)] {
      connection->Start(port_.tls);
    });
  }

  SharedState shared_;
  const std::vector<std::shared_ptr<Loop>> loops_ = MakeLoops();
  ListeningPort port_;
  std::size_t accepted_ = 0;
  std::vector<std::jthread> threads_;
};

Listener::Listener(ServerContext& context, Handlers& handlers)
    : parts_(std::make_unique<Parts>(context, handlers)) {}

Listener::~Listener() = default;

const util::Address& Listener::address() const { return parts_->address(); }

void Listener::FailHealthChecks() { parts_->router().FailHealthChecks(); }

}  // namespace tarry::server::http
