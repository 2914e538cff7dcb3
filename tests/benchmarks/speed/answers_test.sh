#!/usr/bin/env bash
# Each benchmark program must give the answer that it states, on which the peers agree.
set -euo pipefail

status=0
for program in tests/benchmarks/speed/programs/*.scm; do
  expected=$(sed -n 's/^;; answer: //p' "$program")
  actual=$("$1" run "$program") || actual="a failure"
  if [[ $actual != "$expected" ]]; then
    echo "$program gave $actual, and not $expected"
    status=1
  fi
done
exit "$status"
