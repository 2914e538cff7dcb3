// The peer: a bare gRPC server whose Evaluate sends the source back as the outcome's one value, and
// whose Call sends back its first argument.

#ifndef TESTS_BENCHMARKS_SERVICE_ECHO_H_
#define TESTS_BENCHMARKS_SERVICE_ECHO_H_

namespace tarry {

// Announces a free loopback port as `tarry serve` does, and serves until the process is ended.
void ServeEcho();

}  // namespace tarry

#endif  // TESTS_BENCHMARKS_SERVICE_ECHO_H_
