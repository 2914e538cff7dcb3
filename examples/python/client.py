"""Evaluates code in a session of a running server, and prints its output and its values.

    bazel build //proto:python
    export PYTHONPATH=bazel-bin/proto
    python3 examples/python/client.py 127.0.0.1:7455 work '(display "hi ") (+ 1 2)'
"""

import os
import sys

import grpc
import tarry_pb2 as pb
import tarry_pb2_grpc


def evaluate(address: str, session: str, source: str) -> int:
    headers = [("tarry-session", session)]
    if token := os.environ.get("TARRY_TOKEN"):
        headers.append(("authorization", f"Bearer {token}"))
    # A display or an outcome may pass gRPC's usual limit of 4 MB.
    with grpc.insecure_channel(address, [("grpc.max_receive_message_length", -1)]) as channel:
        stub = tarry_pb2_grpc.EvaluatorStub(channel)
        stub.CreateSession(
            pb.CreateSessionRequest(session=session, allow_existing=True), metadata=headers)
        request = pb.EvaluateRequest(session=session, source=source)
        for event in stub.Evaluate(request, metadata=headers):
            print(event.output + event.display.text, end="", flush=True)
            print(event.error_output, end="", file=sys.stderr)
    # The last event is the outcome.
    for value in event.outcome.values:
        print(value)
    if event.outcome.HasField("error"):
        print(event.outcome.error.report, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    if len(sys.argv) != 4:
        print("Usage: client.py HOST:PORT SESSION CODE", file=sys.stderr)
        sys.exit(2)
    try:
        sys.exit(evaluate(*sys.argv[1:]))
    except grpc.RpcError as error:
        print(error.details(), file=sys.stderr)
        sys.exit(3)
