#include "client/client.h"

#include <grpcpp/grpcpp.h>
#include <gtest/gtest.h>

#include <memory>
#include <stdexcept>
#include <string>

#include "proto/tarry.grpc.pb.h"
#include "server/server.h"

namespace tarry {
namespace {

bool Says(const v1::Outcome& outcome, const std::string& words) {
  return outcome.error().message().find(words) != std::string::npos;
}

class ClientTest : public testing::Test {
 protected:
  Server server_{{.listen = "127.0.0.1:0", .log_level = server::LogLevel::kOff}};
  Client client_{{.server = server_.grpc_address()->ToString()}};
};

TEST_F(ClientTest, AnswersInputRequestsAndReplays) {
  ASSERT_TRUE(client_.CreateSession("work"));
  v1::EvaluateRequest request;
  request.set_session("work");
  request.set_source("(display 'name?) (read)");
  request.set_more_input(true);
  const v1::Outcome outcome = client_.Evaluate(request, [&](const v1::Event& event) {
    if (!event.has_input_request()) return;
    v1::SendInputRequest input;
    input.set_session("work");
    input.set_data("tarry\n");
    client_.SendInput(input);
  });
  EXPECT_EQ(outcome.values().at(0), "tarry");

  v1::AttachRequest attach;
  attach.set_session("work");
  std::string output;
  client_.Attach(attach, [&](const v1::Event& event) { output += event.output(); });
  EXPECT_EQ(output, "name?");
}

TEST_F(ClientTest, CallsProceduresWithData) {
  client_.CreateSession("work");
  client_.Evaluate("work", "(define (repeat n x) (make-list n x))");
  EXPECT_EQ(client_.Call("work", "repeat", {"2", R"("a")"}).data().at(0), R"(["a","a"])");
  // This outcome comes in fragments.
  const std::string text = '"' + std::string(2'500'000, 'x') + '"';
  EXPECT_TRUE(client_.Call("work", "repeat", {"2", text}).data().at(0) ==
              '[' + text + ',' + text + ']');
}

TEST_F(ClientTest, AnswersCallbacks) {
  const Client::Functions functions = {
      {"echo", [](const std::string& arguments) { return TaggedJsonData(arguments); }},
      {"fail", [](const std::string&) -> v1::Data { throw std::runtime_error("no tea"); }},
      {"blank", [](const std::string&) { return JsonData(""); }}};
  const auto evaluate = [&](const std::string& function) {
    v1::EvaluateRequest request;
    request.set_source("(list (f 1/2) (f))");
    (*request.mutable_bindings())["f"] = FunctionData(function);
    return client_.Evaluate(request, nullptr, functions);
  };
  EXPECT_EQ(evaluate("echo").values().at(0), "((1/2) ())");
  EXPECT_TRUE(Says(evaluate("fail"), "no tea"));
  EXPECT_TRUE(Says(evaluate("blank"), "the reply was refused"));
  EXPECT_TRUE(Says(evaluate("absent"), "no function named absent"));
}

// Tarry's own server sends no such event.
class GarblingService : public v1::Evaluator::Service {
  grpc::Status Evaluate(grpc::ServerContext* /*context*/, const v1::EvaluateRequest* /*request*/,
                        grpc::ServerWriter<v1::Event>* events) override {
    v1::Event event;
    event.set_output("caf\xE9");
    for (int i = 0; i < 3; ++i) events->Write(event);
    return grpc::Status::OK;
  }
};

TEST(ClientFaultTest, AnEventThatCannotBeParsedEndsTheCall) {
  GarblingService service;
  int port = 0;
  const std::unique_ptr<grpc::Server> server =
      grpc::ServerBuilder()
          .AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(), &port)
          .RegisterService(&service)
          .BuildAndStart();
  try {
    Client({.server = "127.0.0.1:" + std::to_string(port)}).Evaluate("work", "1");
    ADD_FAILURE() << "the call succeeded";
  } catch (const CallError& error) {
    EXPECT_STREQ(error.what(), "the server sent an event that cannot be parsed");
  }
}

TEST_F(ClientTest, ServesEditors) {
  client_.CreateSession("work");
  client_.Evaluate("work", "(define (frobnicate x) x)");
  v1::CompleteRequest complete;
  complete.set_session("work");
  complete.set_source("(frob");
  EXPECT_EQ(client_.Complete(complete).matches().at(0), "frobnicate");
  v1::DescribeRequest describe;
  describe.set_session("work");
  describe.set_source("frobnicate");
  EXPECT_TRUE(client_.Describe(describe).has_description());
  EXPECT_EQ(client_.CheckComplete("(frob"), v1::CheckCompleteResponse::COMPLETENESS_INCOMPLETE);
}

TEST_F(ClientTest, ListsEveryPage) {
  for (int index = 0; index < 1001; ++index) client_.CreateSession(std::to_string(index));
  EXPECT_EQ(client_.ListSessions().size(), 1001U);
}

TEST_F(ClientTest, ARefusalIsAnExceptionAndASchemeErrorIsNot) {
  EXPECT_THROW(client_.Evaluate("work", "1"), CallError);
  client_.CreateSession("work");
  EXPECT_EQ(client_.Evaluate("work", "(car 1)").status(), v1::Outcome::STATUS_ERROR);
}

// A client connects only at its first call, and this makes none.
TEST(Client, KeepsATokenOffAnOpenNetwork) {
  EXPECT_THROW(Client({.server = "0.0.0.0:0", .token = "secret"}), std::invalid_argument);
  EXPECT_NO_THROW(Client({.server = "127.0.0.1:0", .token = "secret"}));
}

}  // namespace
}  // namespace tarry
