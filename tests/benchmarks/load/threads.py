"""Times binary trees on two threads: in two sessions of a server, and in each peer."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from speed.peers import served

HERE = Path(__file__).resolve().parent
DEEPEST = 18
NODES = 2 * (2 ** (DEEPEST + 1) - 1 + sum(
    2 ** (DEEPEST - depth + 4) * (2 ** (depth + 1) - 1) for depth in range(4, DEEPEST + 1, 2)))
PROGRAM = (HERE / "trees.scm").read_text() + f"(define deepest {DEEPEST})\n"


def output(folder: str, *command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True,
                          env={**os.environ, "XDG_CACHE_HOME": folder}).stdout


def run_peer(folder: str, *command: str | Path) -> tuple[int, float]:
    """A peer times itself, so its start-up and its compiling are not counted."""
    nodes, seconds = output(folder, *command).split()
    return int(nodes), float(seconds)


def run_tarry(folder: str, tarry: Path) -> tuple[int, float]:
    """On a new server. Starting the two clients, and compiling, are counted."""
    with served(tarry, "--workers", "2") as (address, _), ThreadPoolExecutor() as pool:
        start = time.perf_counter()
        clients = [pool.submit(output, folder, tarry, "eval", "--server", address,
                               PROGRAM + "(binary-trees deepest)") for _ in range(2)]
        nodes = sum(int(client.result()) for client in clients)
        return nodes, time.perf_counter() - start


def compare(tarry: Path, native: Path, rounds: int) -> dict[str, float]:
    """The fastest time of each system."""
    with tempfile.TemporaryDirectory() as folder:
        chez, guile = Path(folder, "chez.scm"), Path(folder, "guile.scm")
        chez.write_text("(import (chezscheme))" + PROGRAM + (HERE / "chez.scm").read_text())
        guile.write_text("(define-module (trees) #:use-module (ice-9 threads))" + PROGRAM
                         + (HERE / "guile.scm").read_text())
        output(folder, "guile", "-c", "(compile-file (cadr (command-line)))", guile)
        systems: dict[str, Callable[[], tuple[int, float]]] = {
            "tarry": partial(run_tarry, folder, tarry),
            "malloc": partial(run_peer, folder, native, "malloc", str(DEEPEST)),
            "boehm": partial(run_peer, folder, native, "boehm", str(DEEPEST)),
            "chez": partial(run_peer, folder, "chezscheme", "--optimize-level", "2", "--program",
                            chez),
            "guile": partial(run_peer, folder, "guile", guile)}
        times: dict[str, list[float]] = {system: [] for system in systems}
        for system in list(systems) * rounds:
            nodes, seconds = systems[system]()
            if nodes != NODES:
                sys.exit(f"{system} counted {nodes} nodes, not {NODES}")
            times[system].append(seconds)
    return {system: min(each) for system, each in times.items()}
