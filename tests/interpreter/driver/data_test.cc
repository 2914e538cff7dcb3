// Data in and out of requests: bindings, calls, callbacks and results.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <bit>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <optional>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "interpreter/session.h"
#include "tests/interpreter/image/traveller.h"

namespace tarry {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;

using Bindings = std::vector<std::pair<std::string, std::string>>;

class Client : public Traveller {
 public:
  explicit Client(const SessionOptions& options = {}) : Traveller(options) {
    limits.history_requests = 8;
  }

  CallbackReply CallBack(std::string_view name, std::string_view arguments) override {
    output.append("<").append(name).append(arguments).append(">");
    return answer(std::string(arguments));
  }

  Request Evaluation(std::string source, const Bindings& bindings = {}) const {
    Request request{.source = std::move(source), .limits = limits, .data_format = format};
    request.prints_values = false;
    for (const auto& [name, json] : bindings) request.bindings.push_back({name, {json, format}});
    return request;
  }
  Outcome Send(Request request) { return session().Evaluate(std::move(request), *this); }
  // The data, or the message of the failure.
  std::string Ask(std::string source, const Bindings& bindings = {}) {
    return Text(Send(Evaluation(std::move(source), bindings)));
  }
  std::string Call(std::string procedure, const std::vector<std::string>& arguments) {
    Request request = Evaluation("");
    request.call = {std::move(procedure)};
    for (const std::string& json : arguments) request.call->arguments.push_back({json, format});
    return Text(Send(std::move(request)));
  }
  std::string Echo(const std::string& json) { return Call("values", {json}); }
  void Undo() { Send({.limits = limits, .undo_to = 0}); }

  static std::string Text(const Outcome& outcome) {
    if (outcome.failure) return outcome.failure->message;
    std::string text;
    for (const std::string& value : outcome.data) text += (text.empty() ? "" : " ") + value;
    return text;
  }

  DataFormat format = DataFormat::kTaggedJson;
  std::function<CallbackReply(const std::string&)> answer = [this](const std::string& arguments) {
    return CallbackReply{{arguments, format}};
  };
};

class DataTest : public testing::Test, public Client {};

constexpr const char* kFunction = R"({"$function":"price"})";

TEST_F(DataTest, TagsLoseNothing) {
  for (const std::string json :
       {R"([null,true,false,[],{},"","é\n\u0000😀",-0.0,1.0,1e+300,5e-324,9007199254740991])",
        R"([{"$bytes":""},{"$bytes":"AA=="},{"$bytes":"AP8="},{"$bytes":"+/+/"}])",
        R"([{"$ratio":"-1/3"},{"$float":"nan"},{"$float":"inf"},{"$float":"-inf"}])",
        R"([{"$integer":"9007199254740992"},{"$integer":"-100000000000000000000000000"}])",
        R"({"$map":[[1,"a"],[1.0,"b"],[null,2],[[1,2],3],[true,4],["1",5]]})",
        R"([{"$map":[["$ref",1]]},{"$ref":1,"b":{"$bytes":"AA==","c":2}}])"}) {
    EXPECT_EQ(Echo(json), json);
  }
  EXPECT_EQ(Ask("(hash-table-ref m '(1 2))", {{"m", R"({"$map":[[[1,2],3]]})"}}), "3");
  EXPECT_EQ(Call("*", {R"({"$ratio":"2/6"})", "3"}), "1");
  EXPECT_THAT(Echo(R"([{"$date":"x"}])"), HasSubstr("column 2: there is no tag $date"));
  EXPECT_THAT(Echo(R"({"$bytes":"A"})"), HasSubstr("takes a string in Base64"));
  EXPECT_THAT(Echo(R"({"$ratio":"1/0"})"), HasSubstr("division by zero"));
  EXPECT_THAT(Echo(R"({"$map":[[1]]})"), HasSubstr("[key, value] pairs"));
  EXPECT_THAT(Echo(R"({"$map":[[{},1]]})"), HasSubstr("cannot be an object"));
  EXPECT_THAT(Echo(R"({"$cycle":true})"), HasSubstr("cannot be sent back"));
}

TEST_F(DataTest, PlainJsonHasNoTagsGoingIn) {
  format = DataFormat::kJson;
  EXPECT_EQ(Echo(kFunction), kFunction);
  EXPECT_EQ(Ask("(list 1/4 (bytevector 1 2) (expt 10 20) +nan.0)"),
            R"([0.25,[1,2],100000000000000000000,{"$float":"nan"}])");
  EXPECT_EQ(Ask("(alist->hash-table '((1 . a) (b . #\\c)))"), R"({"1":"a","b":"c"})");
  EXPECT_EQ(Ask(R"((alist->hash-table '((a . 1) ("a" . 2))))"), R"({"$map":[["a",1],["a",2]]})");
}

TEST_F(DataTest, MarksWhatHasNoFormInItsPlace) {
  EXPECT_EQ(Ask("(list car (eof-object) (if #f #f) 1+2i)"),
            R"([{"$opaque":"#<procedure car>"},{"$opaque":"#<eof>"},null,{"$opaque":"1+2i"}])");
  EXPECT_EQ(Ask("'(1 . #0=(2 3 4 . #0#))"), R"([1,2,3,4,{"$cycle":true}])");
  EXPECT_EQ(Ask("'#0=(1 . #0#)"), R"([1,{"$cycle":true}])");
  EXPECT_EQ(Ask("'#0=#(1 (#0#))"), R"([1,[{"$cycle":true}]])");
  EXPECT_EQ(Ask("(let ((x (list 1))) (list x x))"), "[[1],[1]]");
  EXPECT_EQ(Ask("(values 1 '(2 . 3))"), "1 [2,3]");
  EXPECT_THAT(Send(Evaluation("(define x 1)")).data, IsEmpty());
}

TEST_F(DataTest, SaysWhereTheTextIsWrong) {
  EXPECT_EQ(Ask("1", {{"a", "1"}, {"rows", "[1,\n \"é\" 2]"}}),
            "the binding rows cannot be read as JSON: line 2, column 6: "
            "expected a comma or ], found 2");
  EXPECT_THAT(Call("list", {"1", "\"\xC3(\""}),
              HasSubstr("argument 2 cannot be read as JSON: line 1, column 2: the byte 0xC3"));
  EXPECT_THAT(Echo(R"("\ud800x")"), HasSubstr("\\ud800 is a lone surrogate"));
  EXPECT_EQ(Ask("1", {{"a", "1"}, {"a", "2"}}), "a name is bound twice: a");
  EXPECT_THAT(Ask("1", {{"\xFF", "1"}}), StartsWith("a name must be UTF-8"));
}

TEST_F(DataTest, BindingsHideNamesForOneRequest) {
  Ask("(define names 'mine) (define (old) (list names))"
      "(define-syntax wrap (syntax-rules () ((_ x) (list x names))))");
  const Bindings bindings = {{"names", "[1]"}, {"list", "2"}, {"fresh", "3"}};
  EXPECT_EQ(Ask("(vector names list (old) (wrap fresh))", bindings),
            R"([[1],2,["mine"],[3,"mine"]])");
  EXPECT_EQ(Ask("(set! names 5) (car names)", bindings), "car: expected a pair, got 5");
  EXPECT_EQ(Ask("(define-syntax m (syntax-rules () ((_) names))) (m)", bindings), "[1]");
  EXPECT_EQ(Ask("(let-syntax ((m (syntax-rules () ((_) list)))) (m))", bindings), "2");
  Undo();
  EXPECT_EQ(Ask("(list names)"), R"(["mine"])");
  EXPECT_THAT(Ask("fresh"), StartsWith("unbound variable: fresh"));
  EXPECT_THAT(session().Complete("fresh"), testing::Not(testing::Contains("fresh")));
}

TEST_F(DataTest, DefinitionsOutlastTheBindings) {
  EXPECT_EQ(Ask("(define (scale x) (* x rate)) (define rows (cdr rows)) rows",
                {{"rate", "3"}, {"rows", R"([0,{"a":1},{"a":2}])"}}),
            R"([{"a":1},{"a":2}])");
  EXPECT_EQ(Ask("(scale rate)", {{"rate", "5"}}), "15");
  Move();
  EXPECT_EQ(Call("scale", {"2"}), "6");
  EXPECT_EQ(Ask(R"((hash-table-set! (car rows) "b" 3) rows)"), R"([{"a":1,"b":3},{"a":2}])");
  Undo();
  EXPECT_EQ(Ask(R"((map (lambda (row) (hash-table-ref/default row "b" 0)) rows))"), "[0,0]");
  Request program = Evaluation("(import (scheme write)) (display x)", {{"x", "7"}});
  program.is_program = true;
  Send(program);
  EXPECT_EQ(output, "7");
}

TEST_F(DataTest, BindingsDoNotLeak) {
  limits.history_requests = 0;
  const Bindings bindings = {{"x", '"' + std::string(100'000, 'x') + '"'}};
  for (int i = 0; i < 50; ++i) EXPECT_EQ(Ask("(string-length x)", bindings), "100000");
  session().Collect();
  EXPECT_LT(Send(Evaluation("1")).memory.live_bytes, 100'000);
}

TEST_F(DataTest, ACallIsARequestLikeAnyOther) {
  Ask("(define total 0) (define (add! n) (set! total (+ total n)) total)");
  EXPECT_EQ(Call("add!", {"2"}), "2");
  EXPECT_EQ(Call("add!", {"3"}), "5");
  Undo();
  EXPECT_EQ(Ask("total"), "2");
  EXPECT_EQ(Call("iota", {"3"}), "[0,1,2]");
  EXPECT_EQ(Call("+", std::vector<std::string>(1000, "1")), "1000");
  EXPECT_THAT(Call("lenght", {}), StartsWith("unbound variable: lenght; did you mean length"));
  EXPECT_EQ(Call("when", {}), "when is syntax, and only a procedure can be called");
  EXPECT_EQ(Call("total", {}), "total is not a procedure, but 2");
  EXPECT_THAT(Call("add!", {}), StartsWith("add!: wrong number of arguments: got 0"));
}

TEST_F(DataTest, CallsTheHostBack) {
  EXPECT_EQ(Ask(R"((define keep f) (display "a") (f 1/2 "b"))", {{"f", kFunction}}),
            R"([{"$ratio":"1/2"},"b"])");
  EXPECT_EQ(output, R"(a<price[{"$ratio":"1/2"},"b"]>)");
  Move();
  EXPECT_EQ(Ask("(map keep '(1 2))"), "[[1],[2]]");
  answer = [](const std::string&) { return CallbackReply{.error = "no such tea"}; };
  EXPECT_EQ(Ask("(guard (e ((error-object? e) (error-object-message e))) (keep))"),
            R"("price: no such tea")");
  const Outcome failed = Send(Evaluation("\n(+ 1 (keep))"));
  EXPECT_THAT(failed.failure->report, StartsWith("<eval>:2:6: error: price: no such tea"));
  answer = [](const std::string&) { return CallbackReply{{"[1"}}; };
  EXPECT_THAT(Ask("(keep)"), StartsWith("price: the function's result cannot be read as JSON"));
  answer = [](const std::string&) { return CallbackReply(); };
  EXPECT_EQ(Ask("(list (keep))"), "[null]");
}

TEST_F(DataTest, AnInterruptEndsTheWaitForACallback) {
  answer = [this](const std::string&) {
    session().Suspend();
    return CallbackReply{.error = "given up"};
  };
  session().Start(Evaluation("(guard (e (#t (display 'caught))) (f))", {{"f", kFunction}}), *this);
  EXPECT_EQ(session().Resume(), std::nullopt);
  session().Interrupt(Status::kInterrupted, "stop");
  EXPECT_EQ(session().Resume()->status, Status::kInterrupted);
  EXPECT_EQ(output, "<price[]>");
}

TEST_F(DataTest, HoldsToTheLimitOnSize) {
  limits.data_bytes = 10;
  EXPECT_EQ(Echo(R"("12345678")"), R"("12345678")");
  EXPECT_EQ(Echo(R"("123456789")"), "the arguments are larger than the limit on data of 10 bytes");
  EXPECT_THAT(Ask("(values 123456 12345)"), StartsWith("the result cannot be sent as data"));
  limits.data_bytes = 1 << 16;
  Ask("(define bomb (do ((i 0 (+ i 1)) (x 0 (cons x x))) ((= i 200) x)))");
  EXPECT_THAT(Ask("bomb"), HasSubstr("larger than the limit on data of 64K"));
  EXPECT_THAT(Ask("(f bomb)", {{"f", kFunction}}), StartsWith("price: the list of arguments"));
  Request both = Evaluation("(values 1 (iota 50000))");
  both.prints_values = true;
  EXPECT_THAT(Send(both).data, ElementsAre("1", HasSubstr("#<too large for data")));
}

TEST_F(DataTest, HoldsToTheLimitsOnDepthAndMemory) {
  limits.data_depth = 50'000;
  const std::string deep = std::string(50'000, '[') + "1" + std::string(50'000, ']');
  EXPECT_EQ(Echo(deep), deep);
  EXPECT_THAT(Echo('[' + deep + ']'), HasSubstr("more deeply than the limit of 50000"));
  EXPECT_THAT(Call("list", {deep}), HasSubstr("more deeply than the limit of 50000"));
  limits.memory_bytes = 8 << 20;
  const auto text = [](std::size_t size) { return '"' + std::string(size, 'x') + '"'; };
  EXPECT_THAT(Call("string-length", {text(4 << 20)}), StartsWith("out of memory"));
  // Each fits only once the one before has been collected.
  for (int i = 0; i < 5; ++i) EXPECT_EQ(Call("string-length", {text(1'200'000)}), "1200000");
}

TEST_F(DataTest, YieldsWhileItParses) {
  std::string many = "[1";
  for (int i = 0; i < 1000; ++i) many += ",1";
  answer = [&](const std::string&) { return CallbackReply{{many + "]"}}; };
  session().Start(Evaluation("(length (f))", {{"f", kFunction}, {"x", many + "]"}}), *this);
  std::optional<Outcome> outcome;
  int slices = 0;
  for (; !outcome; ++slices) {
    session().RequestYield();
    outcome = session().Resume();
  }
  EXPECT_EQ(Text(*outcome), "1001");
  EXPECT_GT(slices, 2000);
}

TEST_F(DataTest, AnInterruptedSheetStaysInItsPort) {
  Ask(R"((define port (open-input-string (string-join (cons "a" (make-list 5000 "1")) "\n")))
         (string->csv "a\n1"))");
  // The survey polls once for each cell, and so does the making of rows.
  for (const int slices : {2500, 7500}) {
    session().Start(Evaluation("(read-csv port)"), *this);
    for (int i = 0; i < slices; ++i) {
      session().RequestYield();
      ASSERT_EQ(session().Resume(), std::nullopt);
    }
    session().Interrupt(Status::kInterrupted, "stop");
    EXPECT_EQ(session().Resume()->status, Status::kInterrupted);
  }
  EXPECT_EQ(Ask("(length (read-csv port))"), "5000");
}

// Tagged JSON as the writer spells it.
// NOLINTNEXTLINE(misc-no-recursion)
std::string RandomJson(std::mt19937_64& random, int depth) {
  const std::vector<std::string> atoms = {"null",
                                          "true",
                                          "-0.0",
                                          "2.5e-07",
                                          R"("a\"\\\t\u001f")",
                                          R"("ñ€😀")",
                                          R"({"$ratio":"7/3"})",
                                          R"({"$bytes":"AQID"})",
                                          R"({"$integer":"18446744073709551616"})"};
  const std::uint64_t kind = random() % (depth == 0 ? 2 : 5);
  if (kind == 0) return atoms[random() % atoms.size()];
  if (kind == 1) return std::to_string(static_cast<std::int64_t>(random()) >> 12);
  std::string text;
  for (const std::string key : {R"("id":)", R"("é":)", R"("":)", R"("name":)"}) {
    if (random() % 3 == 0) continue;
    text += (text.empty() ? "" : ",") + (kind == 2 ? "" : key) + RandomJson(random, depth - 1);
  }
  return kind == 2 ? '[' + text + ']' : '{' + text + '}';
}

TEST(DataPropertyTest, AnyDataComesBackByEveryRoute) {
  std::mt19937_64 random(17);
  for (const std::uint32_t stress_period : {0, 7}) {
    Client client({.stress_period = stress_period});
    client.Ask("(define (relay x) (car (f x)))", {{"f", kFunction}});
    for (int i = 0; i < 40; ++i) {
      const std::string json = RandomJson(random, 4);
      EXPECT_EQ(client.Call("relay", {json}), json);
      EXPECT_EQ(client.Ask("(define kept x) x", {{"x", json}}), json);
      if (i % 10 == 0) client.Move();
      EXPECT_EQ(client.Ask("kept"), json);
    }
  }
}

TEST_F(DataTest, AnyFloatComesBackBitForBit) {
  std::mt19937_64 random(17);
  for (int i = 0; i < 2000; ++i) {
    const std::string text =
        std::to_string(random() >> (random() % 64)) + "." + std::to_string(random() % 1000) +
        (i % 2 == 0 ? "" : "e" + std::to_string(static_cast<int>(random() % 620) - 340));
    EXPECT_EQ(std::bit_cast<std::uint64_t>(std::strtod(Echo(text).c_str(), nullptr)),
              std::bit_cast<std::uint64_t>(std::strtod(text.c_str(), nullptr)))
        << text;
  }
}

}  // namespace
}  // namespace tarry
