#include "server/nrepl/listener.h"

#include <array>
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/ssl/context.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <set>
#include <thread>
#include <utility>

#include "server/nrepl/message_handler.h"
#include "server/sockets/listening.h"

namespace tarry::server::nrepl {
namespace {

using util::Address;

namespace asio = boost::asio;
using asio::ip::tcp;
using ErrorCode = boost::system::error_code;
using Transferred = std::function<void(ErrorCode, std::size_t)>;

constexpr std::size_t kMostConnections = 512;
// Room in a message beyond its code. It is all that a stranger gets, and all that a connection
// keeps once the connections together hold more than --buffers.
constexpr std::size_t kEnvelopeBytes = 64 << 10;
// No request is read while more than this waits to be written.
constexpr std::size_t kMostUnsentBytes = 1 << 20;
constexpr auto kAuthenticationTime = std::chrono::seconds(10);
constexpr auto kRetryPause = std::chrono::milliseconds(10);

class Connection;

// What the connections share. It outlives them.
struct SharedState {
  const ServerSettings settings;
  const std::optional<Bridge> bridge;
  asio::io_context io;
  std::optional<ServiceStub> service;
  std::set<Connection*> connections;
  std::size_t held_bytes = 0;
};

class Connection final : public MessageHandler {
 public:
  Connection(SharedState& shared, tcp::socket socket)
      : MessageHandler(*shared.service, /*needs_token=*/!shared.settings.tokens.empty(),
                       shared.settings.session_queue, shared.bridge.value_or(Bridge())),
        shared_(shared),
        work_(shared.io.get_executor()),
        socket_(std::move(socket)),
        deadline_(shared.io, kAuthenticationTime) {
    shared_.connections.insert(this);
  }

  ~Connection() override {
    shared_.connections.erase(this);
    shared_.held_bytes -= counted_bytes_;
  }

  void Start(std::optional<asio::ssl::context>& tls) {
    ErrorCode ignored;
    socket_.set_option(tcp::no_delay(true), ignored);
    socket_.set_option(tcp::socket::keep_alive(true), ignored);
    deadline_.async_wait([this, self = shared_from_this()](ErrorCode) {
      if (!authenticated() || !handshake_done_) CloseSocket();
    });
    handshake_done_ = !tls;
    if (handshake_done_) return Proceed();
    secure_.emplace(socket_, *tls);
    secure_->async_handshake(asio::ssl::stream_base::server,
                             [this, self = shared_from_this()](ErrorCode error) {
                               handshake_done_ = true;
                               error ? CloseSocket() : Proceed();
                             });
  }

  void Stop() {
    CloseSocket();
    Cancel();
  }

 private:
  void CloseSocket() {
    if (!is_open()) return;
    ErrorCode ignored;
    socket_.close(ignored);
    deadline_.cancel();
    OnDisconnect();
  }

  bool is_open() const override { return socket_.is_open(); }
  void OnCallEnded() override { Proceed(); }

  void CloseAfterSending() override {
    closing_ = true;
    Send("", [this] { CloseSocket(); });
  }

  void Later(Task task) override {
    const auto timer = std::make_shared<asio::steady_timer>(shared_.io, kRetryPause);
    timer->async_wait(
        [timer, self = shared_from_this(), task = std::move(task)](ErrorCode) { task(); });
  }

  void Send(std::string bytes, Task sent) override {
    unsent_.bytes += bytes;
    if (sent) unsent_.waiters.push_back(std::move(sent));
    if (std::exchange(is_writing_, true)) return;
    asio::post(shared_.io, [this, self = shared_from_this()] { Write(); });
  }

  void Write() {
    sending_ = std::exchange(unsent_, {});
    const Transferred written = [this, self = shared_from_this()](ErrorCode error, std::size_t) {
      if (error) CloseSocket();
      for (const Task& waiter : std::exchange(sending_, {}).waiters) waiter();
      is_writing_ = !unsent_.bytes.empty() || !unsent_.waiters.empty();
      if (is_writing_) Write();
      Proceed();
    };
    if (sending_.bytes.empty() || !is_open())
      return asio::post(shared_.io, [written] { written({}, 0); });
    if (secure_) return asio::async_write(*secure_, asio::buffer(sending_.bytes), written);
    asio::async_write(socket_, asio::buffer(sending_.bytes), written);
  }

  // Handles the messages that have come, for as long as there is room for their answers.
  void Proceed() {
    try {
      while (is_open() && !closing_ && WantsMessage() && unsent_.bytes.size() < kMostUnsentBytes) {
        CountHeldBytes();
        std::optional<Message> request =
            reader_.Next(kEnvelopeBytes + (authenticated() ? shared_.settings.source_bytes : 0));
        if (!request) return Read();
        Handle(std::move(*request));
      }
    } catch (const Malformed& malformed) {
      Reply(*this, {}).Fail("malformed", malformed.what());
      CloseAfterSending();
    }
  }

  void CountHeldBytes() {
    const std::size_t before = std::exchange(counted_bytes_, reader_.held_bytes() + held_bytes());
    shared_.held_bytes += counted_bytes_ - before;
    if (counted_bytes_ <= std::max(before, kEnvelopeBytes)) return;
    const ServerSettings& settings = shared_.settings;
    if (shared_.held_bytes > settings.buffer_bytes ||
        counted_bytes_ > 2 * (settings.source_bytes + kEnvelopeBytes) + kMostUnsentBytes) {
      throw Malformed("too much code and input is waiting (see --source and --buffers)");
    }
  }

  void Read() {
    if (std::exchange(is_reading_, true)) return;
    const Transferred read = [this, self = shared_from_this()](ErrorCode error, std::size_t bytes) {
      is_reading_ = false;
      if (error) return CloseSocket();
      reader_.Add({piece_.data(), bytes});
      Proceed();
    };
    if (secure_) return secure_->async_read_some(asio::buffer(piece_), read);
    socket_.async_read_some(asio::buffer(piece_), read);
  }

  struct Batch {
    std::string bytes;
    std::vector<Task> waiters;
  };

  SharedState& shared_;
  // Asio does not know of the connection's gRPC calls. This keeps its thread running for them.
  asio::executor_work_guard<asio::io_context::executor_type> work_;
  tcp::socket socket_;
  std::optional<asio::ssl::stream<tcp::socket&>> secure_;
  asio::steady_timer deadline_;
  std::array<char, 16 << 10> piece_;
  MessageReader reader_;
  Batch unsent_;
  Batch sending_;
  std::size_t counted_bytes_ = 0;
  bool handshake_done_ = false;
  bool is_reading_ = false;
  bool is_writing_ = false;
  bool closing_ = false;
};

}  // namespace

class Listener::Parts {
 public:
  Parts(const ServerSettings& settings, const std::shared_ptr<grpc::Channel>& channel,
        const std::optional<Bridge>& bridge)
      : shared_{.settings = settings, .bridge = bridge},
        port_(shared_.io, settings.nrepl, settings) {
    shared_.service.emplace(channel,
                            [this](Task task) { asio::post(shared_.io, std::move(task)); });
    Accept();
    thread_ = std::jthread([this] { shared_.io.run(); });
  }

  ~Parts() {
    asio::post(shared_.io, [this] {
      port_.acceptor.close();
      for (Connection* const connection : shared_.connections) connection->Stop();
    });
  }

  const Address& address() const { return port_.address; }

 private:
  bool Admits(const tcp::socket& socket) const {
    if (!shared_.bridge) return true;
    ErrorCode error;
    const tcp::endpoint peer = socket.remote_endpoint(error);
    return !error && IsOwnConnection(peer.port(), port_.address.port);
  }

  void Accept() {
    if (!port_.acceptor.is_open()) return;
    port_.acceptor.async_accept([this](ErrorCode error, tcp::socket socket) {
      if (error) {
        // The process may have no descriptor to spare.
        pause_.expires_after(kRetryPause);
        return pause_.async_wait([this](ErrorCode) { Accept(); });
      }
      if (port_.acceptor.is_open() && shared_.connections.size() < kMostConnections &&
          Admits(socket)) {
        std::make_shared<Connection>(shared_, std::move(socket))->Start(port_.tls);
      }
      Accept();
    });
  }

  SharedState shared_;
  ListeningPort port_;
  asio::steady_timer pause_{shared_.io};
  std::jthread thread_;
};

Listener::Listener(const ServerSettings& settings, const std::shared_ptr<grpc::Channel>& channel,
                   const std::optional<Bridge>& bridge)
    : parts_(std::make_unique<Parts>(settings, channel, bridge)) {}

Listener::~Listener() = default;

const Address& Listener::address() const { return parts_->address(); }

}  // namespace tarry::server::nrepl
