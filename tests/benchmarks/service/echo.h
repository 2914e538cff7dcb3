// The peers: bare gRPC servers whose Evaluate sends the source back as the outcome's one value, and
// whose Call sends back its first argument.

#ifndef TESTS_BENCHMARKS_SERVICE_ECHO_H_
#define TESTS_BENCHMARKS_SERVICE_ECHO_H_

namespace tarry {

// Each announces a free loopback port as `tarry serve` does, and serves until the process is ended.

// With the callback API, which gRPC recommends, and the library's own threads.
void ServeEcho();
// With one thread on a completion queue. That is how Tarry serves a lone client, and the least that
// gRPC can cost.
void ServePolledEcho();

}  // namespace tarry

#endif  // TESTS_BENCHMARKS_SERVICE_ECHO_H_
