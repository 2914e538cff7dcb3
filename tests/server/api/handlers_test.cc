#include "server/api/handlers.h"

#include <gtest/gtest.h>

#include <future>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "server/sessions/event_message.h"
#include "server/sessions/registry.h"

namespace tarry::server {
namespace {

// The least that a protocol must supply. These tests reach the sessions with no gRPC at all.
template <typename Kind>
struct PlainCall : Kind {
  std::string_view Header(const char*) const override { return {}; }
  std::string Peer() const override { return "test"; }
  void Refuse(const Refusal& refusal) override { ended.set_value(refusal.reason); }

  std::promise<std::optional<Refusal::Reason>> ended;
};

struct PlainUnary final : PlainCall<UnaryCall> {
  void Finish() override { ended.set_value(std::nullopt); }
};

struct PlainStream final : PlainCall<StreamingCall>,
                           EventReader,
                           std::enable_shared_from_this<PlainStream> {
  void Follow(std::shared_ptr<EventLog> events, std::uint64_t after) override {
    log = std::move(events);
    log->Attach(shared_from_this(), after);
  }
  void EnableCancellation() override {}
  void End(std::optional<Refusal>) override { ADD_FAILURE() << "there was no outcome"; }
  void Deliver(Event event) override {
    ToMessage(std::move(event), last);
    output += last.output();
    last.has_outcome() ? ended.set_value(std::nullopt) : log->Delivered(*this);
  }

  std::shared_ptr<EventLog> log;
  v1::Event last;
  std::string output;
};

class HandlersTest : public testing::Test {
 protected:
  ~HandlersTest() override {
    sessions_.Stop();
    context_.scheduler.Stop();
  }

  std::optional<Refusal::Reason> Create(const std::string& session) {
    v1::CreateSessionRequest request;
    request.set_session(session);
    v1::CreateSessionResponse response;
    const auto call = std::make_shared<PlainUnary>();
    auto ended = call->ended.get_future();
    handlers_.Handle(call, &request, &response);
    return ended.get();
  }

  std::optional<Refusal::Reason> Evaluate(const std::string& session, const std::string& source) {
    v1::EvaluateRequest request;
    request.set_session(session);
    request.set_source(source);
    stream_ = std::make_shared<PlainStream>();
    auto ended = stream_->ended.get_future();
    handlers_.Handle(stream_, &request);
    return ended.get();
  }

  ServerContext context_{{.workers = 1, .source_bytes = 100, .log_level = LogLevel::kOff}};
  SessionRegistry sessions_{context_};
  Handlers handlers_{context_, sessions_};
  std::shared_ptr<PlainStream> stream_;
};

TEST_F(HandlersTest, AnyProtocolCanEvaluate) {
  ASSERT_EQ(Create("work"), std::nullopt);
  ASSERT_EQ(Evaluate("work", "(display 'hello) (+ 1 2)"), std::nullopt);
  EXPECT_EQ(stream_->output, "hello");
  ASSERT_EQ(stream_->last.outcome().values_size(), 1);
  EXPECT_EQ(stream_->last.outcome().values(0), "3");
}

TEST_F(HandlersTest, AnyProtocolGetsTheChecks) {
  EXPECT_EQ(Create("../work"), Refusal::kInvalid);
  EXPECT_EQ(Evaluate("work", "1"), Refusal::kNotFound);
  ASSERT_EQ(Create("work"), std::nullopt);
  EXPECT_EQ(Create("work"), Refusal::kAlreadyExists);
  EXPECT_EQ(Evaluate("work", std::string(100, '1')), std::nullopt);
  EXPECT_EQ(Evaluate("work", std::string(101, '1')), Refusal::kTooLarge);
  EXPECT_EQ(context_.counters.refused_calls, 4U);
}

}  // namespace
}  // namespace tarry::server
