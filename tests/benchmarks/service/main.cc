// Measures a real `tarry serve` over loopback. Each line of output is a measure, its figure, the
// bar that the figure must not pass, and details, with tabs between them.
//
//   service_benchmark PATH-OF-TARRY [round-trip|calls|idle|loops|collection|interrupt]

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <future>
#include <iomanip>
#include <optional>
#include <random>
#include <sstream>
#include <thread>

#include "cli/common/format.h"
#include "client/client.h"
#include "server/config/settings.h"
#include "tests/benchmarks/service/child_process.h"
#include "tests/benchmarks/service/echo.h"

namespace tarry {
namespace {

using util::Clock;

using std::chrono::milliseconds;
using Samples = std::vector<double>;

constexpr const char* kLoop = "(let loop () (loop))";

double Percentile(Samples samples, std::size_t percent) {
  std::ranges::sort(samples);
  return samples[(samples.size() - 1) * percent / 100];
}

template <typename Work>
double Microseconds(const Work& work) {
  const Clock::time_point start = Clock::now();
  work();
  return util::Seconds(Clock::now() - start) * 1e6;
}

void Expect(const v1::Outcome& outcome, const std::string& value) {
  if (outcome.values_size() == 1 && outcome.values(0) == value) return;
  throw std::runtime_error("expected " + value + ", got " + outcome.ShortDebugString());
}

std::string InMicroseconds(double time) { return std::to_string(std::lround(time)) + " us"; }

std::string BesideEchoes(double own, double echo, double polled_echo) {
  std::ostringstream text;
  text << InMicroseconds(own) << ", " << InMicroseconds(echo) << "; " << std::fixed
       << std::setprecision(2) << own / polled_echo << " times a polled echo's "
       << InMicroseconds(polled_echo);
  return text.str();
}

void Report(const std::string& measure, double figure, double bar, const std::string& detail) {
  std::printf("%s\t%.3f\t%g\t%s\n", measure.c_str(), figure, bar, detail.c_str());
  std::fflush(stdout);
}

// A fresh server with two workers, and one open session.
class Subject {
 public:
  explicit Subject(const std::string& binary)
      : process_({binary, "serve", "--listen=127.0.0.1:0", "--workers=2", "--memory=3G",
                  "--output=8G", "--log-level=warning"}),
        client_({.server = process_.address()}) {
    client_.CreateSession("small");
  }

  ChildProcess& process() { return process_; }
  Client& client() { return client_; }
  void AddOneAndTwo(const std::string& session = "small") {
    Expect(client_.Evaluate(session, "(+ 1 2)"), "3");
  }

  // Starts an endless request in a session, and returns once it runs.
  std::future<v1::Outcome> Launch(const std::string& session, const std::string& source) {
    client_.CreateSession(session);
    v1::EvaluateRequest request;
    request.set_session(session);
    request.set_source(source);
    request.set_more_input(true);
    auto outcome = std::async(std::launch::async, [=, this] {
      return Client({.server = process_.address()}).Evaluate(request, nullptr);
    });
    while (client_.GetStats(session).session().request_id().empty() &&
           outcome.wait_for(milliseconds(1)) != std::future_status::ready) {
    }
    return outcome;
  }

  // The pauses are random, so that requests do not fall in step with the slices.
  Samples SpacedRoundTrips(int count) {
    std::mt19937 random(1);
    Samples samples;
    for (int index = 0; index < count; ++index) {
      std::this_thread::sleep_for(std::chrono::microseconds(500 + random() % 2000));
      samples.push_back(Microseconds([&] { AddOneAndTwo(); }));
    }
    return samples;
  }

 private:
  ChildProcess process_;
  Client client_;
};

// One of the servers of echo.h.
struct Peer {
  explicit Peer(const char* flag)
      : process({"/proc/self/exe", flag}), client({.server = process.address()}) {}

  ChildProcess process;
  Client client;
};

// Sessions that each run an endless request, until Stop.
class Neighbours {
 public:
  Neighbours(Subject& subject, int count, const std::string& source) : subject_(subject) {
    for (int index = 0; index < count; ++index) {
      running_.push_back(subject.Launch(Name(index), source));
    }
  }

  static std::string Name(std::size_t index) { return "neighbour-" + std::to_string(index); }

  void Stop() {
    for (std::size_t index = 0; index < running_.size(); ++index) {
      subject_.client().CloseSession(Name(index));
      const v1::Outcome outcome = running_[index].get();
      if (outcome.status() == v1::Outcome::STATUS_INTERRUPTED) continue;
      throw std::runtime_error("a neighbour ended early: " + outcome.ShortDebugString());
    }
  }

 private:
  Subject& subject_;
  std::vector<std::future<v1::Outcome>> running_;
};

void MeasureRoundTrips(const std::string& binary) {
  Subject subject(binary);
  Peer peer("--echo");
  Peer polled_peer("--polled-echo");
  Samples echoes, polled_echoes, opens, wholes;
  // In alternating batches, so that a change in the machine's load falls on them all.
  for (int batch = 0; batch < 60; ++batch) {
    const auto sample = [](Samples& samples, const auto& work) {
      for (int index = 0; index < 100; ++index) samples.push_back(Microseconds(work));
    };
    sample(echoes, [&] { Expect(peer.client.Evaluate("small", "(+ 1 2)"), "(+ 1 2)"); });
    sample(polled_echoes,
           [&] { Expect(polled_peer.client.Evaluate("small", "(+ 1 2)"), "(+ 1 2)"); });
    sample(opens, [&] { subject.AddOneAndTwo(); });
    sample(wholes, [&] {
      subject.client().CreateSession("brief");
      subject.AddOneAndTwo("brief");
      subject.client().CloseSession("brief");
    });
  }
  const double echo = Percentile(echoes, 50);
  const double open = Percentile(opens, 50);
  const double whole = Percentile(wholes, 50);
  Report("round trip of (+ 1 2) against a bare echo", open / echo, 1.4,
         BesideEchoes(open, echo, Percentile(polled_echoes, 50)));
  Report("create, evaluate and close against that", whole / open, 4, InMicroseconds(whole));
}

void MeasureCalls(const std::string& binary) {
  constexpr int kBatch = 100;
  const std::string record = R"({"name":"tea","price":12,"tags":["hot","green"]})";
  Subject subject(binary);
  subject.client().Evaluate("small", "(define (same x) x)");
  Peer peer("--echo");
  Peer polled_peer("--polled-echo");
  Samples echoes, polled_echoes, calls, callbacks;
  const auto time_calls = [&](Client& client, Samples& samples) {
    for (int index = 0; index < kBatch; ++index) {
      v1::Outcome outcome;
      samples.push_back(Microseconds([&] { outcome = client.Call("small", "same", {record}); }));
      if (outcome.data_size() == 1 && outcome.data(0) == record) continue;
      throw std::runtime_error("the record came back as " + outcome.ShortDebugString());
    }
  };
  // A round trip lasts from one run of the client's function to the next.
  const auto time_callbacks = [&] {
    v1::EvaluateRequest request;
    request.set_session("small");
    request.set_source("(let loop ((n 0)) (if (= n 101) n (loop (next n))))");
    (*request.mutable_bindings())["next"] = FunctionData("next");
    std::optional<Clock::time_point> last;
    const auto next = [&](const std::string& arguments) {
      const Clock::time_point now = Clock::now();
      if (last) callbacks.push_back(util::Seconds(now - *last) * 1e6);
      last = now;
      return JsonData(std::to_string(std::stoi(arguments.substr(1)) + 1));
    };
    Expect(subject.client().Evaluate(request, nullptr, {{"next", next}}), "101");
  };
  for (int batch = 0; batch < 60; ++batch) {
    time_calls(peer.client, echoes);
    time_calls(polled_peer.client, polled_echoes);
    time_calls(subject.client(), calls);
    time_callbacks();
  }
  const double echo = Percentile(echoes, 50);
  const double call = Percentile(calls, 50);
  const double callback = Percentile(callbacks, 50);
  Report("Call with a small record against a bare echo", call / echo, 1.15,
         BesideEchoes(call, echo, Percentile(polled_echoes, 50)));
  Report("round trip of a callback against the same", callback / echo, 1.5,
         InMicroseconds(callback));
}

void MeasureIdleSessions(const std::string& binary) {
  constexpr int kSessions = 10'000;
  Subject subject(binary);
  subject.AddOneAndTwo();
  const double before = subject.process().ResidentBytes();
  for (int index = 0; index < kSessions; ++index) {
    const std::string name = "idle-" + std::to_string(index);
    subject.client().CreateSession(name);
    Expect(subject.client().Evaluate(name, R"((define greeting "hello")
        (define numbers (list 1 2 3))
        (define (square x) (* x x))
        (define (sum-of-squares) (apply + (map square numbers)))
        (sum-of-squares))"),
           "14");
  }
  const double after = subject.process().ResidentBytes();
  Report("KB resident for each of 10,000 idle sessions", (after - before) / kSessions / 1024, 64,
         "from " + cli::FormatSize(before) + " to " + cli::FormatSize(after));
}

// A wait is a round trip beside the neighbours, less the median of one without them.
void MeasureWaits(Subject& subject, const char* measure, int count, const std::string& source) {
  const double alone = Percentile(subject.SpacedRoundTrips(200), 50);
  Neighbours neighbours(subject, count, source);
  const Samples beside = subject.SpacedRoundTrips(2000);
  neighbours.Stop();
  const double slice = static_cast<double>(server::ServerSettings().slice.count());
  Report(measure, (Percentile(beside, 99) - alone) / slice, 2,
         "p99 " + InMicroseconds(Percentile(beside, 99)) + ", median " +
             InMicroseconds(Percentile(beside, 50)) + ", alone " + InMicroseconds(alone) +
             ", slice " + InMicroseconds(slice));
}

void MeasureBesideLoops(const std::string& binary) {
  Subject subject(binary);
  MeasureWaits(subject, "slices waited beside 8 endless loops", 8, kLoop);
}

void MeasureBesideCollection(const std::string& binary) {
  Subject subject(binary);
  subject.client().CreateSession(Neighbours::Name(0));
  Expect(subject.client().Evaluate(Neighbours::Name(0), R"((define lists (make-vector 65536))
      (do ((i 0 (+ i 1))) ((= i 65536) 'built) (vector-set! lists i (make-list 1024 i))))"),
         "built");
  MeasureWaits(subject, "slices waited beside a collection of 1 GB", 1,
               "(let loop () (collect) (loop))");
}

struct Hazard {
  std::string name;
  std::string source;
  bool stalled_reader = false;
  int neighbours = 0;
};

// From the call of Interrupt to its answer, which comes once the request has stopped.
double TimeInterrupt(const std::string& binary, Subject& subject, const Hazard& hazard,
                     milliseconds delay) {
  std::future<v1::Outcome> outcome;
  // In this process, gRPC would take in the stalled stream's backlog during the timed call.
  std::optional<ChildProcess> stalled;
  if (hazard.stalled_reader) {
    subject.client().CreateSession("hazard");
    stalled.emplace(std::vector<std::string>{binary, "eval", "--session=hazard",
                                             "--server=" + subject.process().address(),
                                             hazard.source});
  } else {
    outcome = subject.Launch("hazard", hazard.source);
  }
  std::this_thread::sleep_for(delay);
  bool stopped = false;
  const double time = Microseconds([&] { stopped = subject.client().Interrupt("hazard"); });
  if (!stopped) throw std::runtime_error(hazard.name + " ended before its interrupt");
  subject.client().CloseSession("hazard");
  return time;
}

void MeasureInterrupts(const std::string& binary) {
  constexpr const char* kPrint = R"((let loop () (display "0123456789") (loop)))";
  const std::vector<Hazard> hazards = {
      {"an endless loop", kLoop},
      {"one of 9 loops", kLoop, false, 8},
      {"guard in a loop", "(let loop () (guard (e (#t #f)) (raise 0)) (loop))"},
      {"an exit thunk", "(dynamic-wind list list (lambda () (let loop () (loop))))"},
      {"an endless macro", "(define-syntax m (syntax-rules () ((_ x) (m x)))) (m 1)"},
      {"a doubling macro", "(define-syntax m (syntax-rules () ((_ x ...) (m x ... x ...)))) (m 1)"},
      {"a doubling string", R"((let loop ((s "x")) (loop (string-append s s))))"},
      {"a string port",
       R"((let ((p (open-output-string))) (let loop () (write-string "0123456789" p) (loop))))"},
      {"endless recursion", "(let recur () (+ 1 (recur)))"},
      {"a huge value",
       "(write (let loop ((x 0) (n 0)) (if (= n 99) x (loop (cons x x) (+ n 1)))))"},
      {"endless output", kPrint},
      {"a stalled reader", kPrint, true},
      {"a wait for input", "(read-line)"},
  };
  Subject subject(binary);
  for (const Hazard& hazard : hazards) {
    Neighbours neighbours(subject, hazard.neighbours, kLoop);
    Samples samples;
    for (const int delay : {10, 20, 35, 50, 75, 100, 150, 250, 500}) {
      samples.push_back(TimeInterrupt(binary, subject, hazard, milliseconds(delay)));
    }
    neighbours.Stop();
    Report("ms to interrupt, at worst: " + hazard.name, Percentile(samples, 100) / 1e3, 10,
           "median " + InMicroseconds(Percentile(samples, 50)));
  }
}

int Main(const std::vector<std::string>& arguments) {
  const std::vector<std::pair<std::string, void (*)(const std::string&)>> measures = {
      {"round-trip", MeasureRoundTrips},       {"calls", MeasureCalls},
      {"idle", MeasureIdleSessions},           {"loops", MeasureBesideLoops},
      {"collection", MeasureBesideCollection}, {"interrupt", MeasureInterrupts}};
  if (arguments == std::vector<std::string>{"--echo"}) ServeEcho();
  if (arguments == std::vector<std::string>{"--polled-echo"}) ServePolledEcho();
  int taken = 0;
  for (const auto& [name, measure] : measures) {
    if (arguments.empty() || (arguments.size() > 1 && arguments[1] != name)) continue;
    ++taken;
    measure(arguments[0]);
  }
  if (taken == 0) std::fputs("usage: service_benchmark PATH-OF-TARRY [MEASURE]\n", stderr);
  return taken == 0 ? 2 : 0;
}

}  // namespace
}  // namespace tarry

int main(int argc, char** argv) {
  try {
    return tarry::Main({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "service benchmark: %s\n", error.what());
    return 2;
  }
}
