"""Runs three Tarry servers behind HAProxy, on loopback, over one state folder.

It prints the addresses for --server and for HTTP, and runs until Ctrl-C. A server that ends is
started again, so send one SIGTERM to see a drain, or SIGKILL to see a crash.
"""

import argparse
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO

CONFIGURATION = Path(__file__).with_name("haproxy.cfg")
RESTART_SECONDS = 3


class Node:
    """One server, which keeps its ports when it is started again."""

    def __init__(self, name: str, command: Sequence[str], log: IO[str] | None) -> None:
        self.name = name
        self.command = command
        self.log = log
        self.address = self.http_address = "127.0.0.1:0"
        self.start()

    def start(self) -> None:
        # In a group of its own, so that Ctrl-C does not reach it as well as our SIGTERM.
        self.process = subprocess.Popen(
            [*self.command, "--listen", self.address, "--http", self.http_address],
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=self.log, text=True,
            start_new_session=True)
        assert self.process.stdout
        line = self.process.stdout.readline()
        if not line.startswith("grpc listening on "):
            raise RuntimeError(f"{self.name} did not start: exit {self.stop()}")
        self.address = line.split()[-1]
        self.http_address = self.process.stdout.readline().split()[-1]

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int:
        with self.process:
            self.process.send_signal(how)
            self.process.wait()
        return self.process.returncode


class Cluster(ExitStack):
    """Stops all its processes when it is closed."""

    def __init__(self, tarry: str, state: Path, flags: Sequence[str] = (), port: int = 0,
                 log: IO[str] | None = None, http_port: int = 0) -> None:
        super().__init__()
        haproxy = shutil.which("haproxy") or shutil.which("haproxy", path="/usr/sbin")
        if haproxy is None:
            raise RuntimeError("haproxy is not installed")
        self.nodes: list[Node] = []
        with (ExitStack() as started, socket.create_server(("127.0.0.1", port)) as listener,
              socket.create_server(("127.0.0.1", http_port)) as http_listener):
            self.http_address = f"127.0.0.1:{http_listener.getsockname()[1]}"
            self.address = f"127.0.0.1:{listener.getsockname()[1]}"
            for name in ["node1", "node2", "node3"]:
                node = Node(name, [tarry, "serve", "--state-dir", str(state), *flags], log)
                started.callback(node.stop)
                self.nodes.append(node)
            addresses = {"TARRY_BIND": f"fd@{listener.fileno()}",
                         "TARRY_HTTP_BIND": f"fd@{http_listener.fileno()}"}
            for node in self.nodes:
                addresses[f"TARRY_{node.name.upper()}"] = node.address
                addresses[f"TARRY_HTTP_{node.name.upper()}"] = node.http_address
            self.proxy = started.enter_context(subprocess.Popen(
                [haproxy, "-db", "-f", CONFIGURATION], stdin=subprocess.DEVNULL, stderr=log,
                env=os.environ | addresses, pass_fds=[listener.fileno(), http_listener.fileno()],
                start_new_session=True))
            started.callback(self.proxy.terminate)
            self.push(started.pop_all())


def announce(node: Node) -> None:
    print(f"{node.name} is process {node.process.pid}, on {node.address}", flush=True)


def supervise(cluster: Cluster) -> None:
    for node in cluster.nodes:
        announce(node)
    print(f"grpc listening on {cluster.address}", flush=True)
    print(f"http listening on {cluster.http_address}", flush=True)
    while cluster.proxy.poll() is None:
        time.sleep(0.1)
        for node in cluster.nodes:
            if node.process.poll() is not None:
                print(f"{node.name} has ended with {node.stop()}", flush=True)
                time.sleep(RESTART_SECONDS)
                node.start()
                announce(node)
    raise RuntimeError(f"haproxy has ended with {cluster.proxy.returncode}")


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="tools/dev cluster", description=__doc__, allow_abbrev=False,
        epilog="Other flags go to each `tarry serve`.")
    parser.add_argument("--tarry", default="tarry", help="the binary")
    parser.add_argument("--port", type=int, default=7455, help="HAProxy's; 0 picks one [7455]")
    parser.add_argument("--http-port", type=int, help="HAProxy's for HTTP [the next, or 0]")
    parser.add_argument("--state-dir", type=Path, help="[a new folder, deleted at the end]")
    options, flags = parser.parse_known_args()
    if options.http_port is None:
        options.http_port = options.port and options.port + 1
    for stop in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(stop, signal.default_int_handler)
    try:
        with (suppress(KeyboardInterrupt), tempfile.TemporaryDirectory() as scratch,
              Cluster(options.tarry, options.state_dir or Path(scratch), flags,
                      options.port, http_port=options.http_port) as cluster):
            supervise(cluster)
    except (OSError, OverflowError, RuntimeError) as error:
        print(f"cluster: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
