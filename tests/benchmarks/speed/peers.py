"""Runs Scheme programs on Tarry and on its peers, in turn, and compares times and peak memory.

A program writes its answer to standard output. If it has a line ";; answer: TEXT", that is the
right one; otherwise every system must agree with Tarry. A peer gets the program without its
leading import, after a prelude. Times are those of whole processes less that of an empty program.
"""

import contextlib
import math
import os
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROUNDS = 3
LONGEST_REPEATED_SECONDS = 3
TIME_LIMIT_SECONDS = 120
PEERS = ("chez", "guile", "racket")
IMPORT = re.compile(r"^\(import(\s+\([^()]*\))+\s*\)", re.MULTILINE)
ANSWER = re.compile(r"^;; answer: (.*)$", re.MULTILINE)


@dataclass
class Run:
    output: str | None  # None if it failed.
    seconds: float
    peak_bytes: int


@dataclass
class Result:
    """One program's figures by system. A system that failed, or was wrong, is left out."""

    name: str
    seconds: dict[str, list[float]]
    peak_bytes: dict[str, int]

    def ratios(self, system: str, peer: str) -> list[float]:
        return [own / other for own, other in zip(self.seconds[system], self.seconds[peer])]

    def ratio(self, system: str, peer: str) -> float:
        return min(self.seconds[system]) / min(self.seconds[peer])


def run(command: list[str], folder: Path) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, text=True, errors="replace",
                          env={**os.environ, "XDG_CACHE_HOME": str(folder)}) as process:
        assert process.stdout is not None
        limit = threading.Timer(TIME_LIMIT_SECONDS, process.kill)
        limit.start()
        output = process.stdout.read()
        limit.cancel()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    return Run(output.strip() if status == 0 else None, time.perf_counter() - start,
               1024 * usage.ru_maxrss)


@contextlib.contextmanager
def served(tarry: Path, *flags: str) -> Iterator[tuple[str, int]]:
    """Runs a server on loopback, and gives its address and its process id."""
    command = [str(tarry), "serve", "--listen", "127.0.0.1:0", "--log-level", "warning", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            yield server.stdout.readline().split()[-1], server.pid
        finally:
            server.terminate()


def prepare(name: str, text: str, tarry: Path, server: str, folder: Path) -> dict[str, list[str]]:
    """The command for each system. Guile and Racket compile now, and keep their code."""
    paths = {system: folder / f"{system}-{name}.scm" for system in ("tarry", *PEERS)}
    paths["tarry"].write_text(text)
    for peer in PEERS:
        prelude = (HERE / f"preludes/{peer}.scm").read_text()
        paths[peer].write_text(prelude + IMPORT.sub("", text, count=1))
    run(["raco", "make", str(paths["racket"])], folder)
    run(["guile", "-c", "(compile-file (cadr (command-line)))", str(paths["guile"])], folder)
    return {
        "tarry": [str(tarry), "run", str(paths["tarry"])],
        "served": [str(tarry), "eval", "--server", server, "--memory", "4G", "-f",
                   str(paths["tarry"])],
        "chez": ["chezscheme", "--optimize-level", "2", "--program", str(paths["chez"])],
        "guile": ["guile", str(paths["guile"])],
        "racket": ["racket", str(paths["racket"])],
    }


def measure(program: Path, commands: dict[str, list[str]], start_up: dict[str, float],
            folder: Path, rounds: int) -> Result:
    runs: dict[str, list[Run]] = {system: [] for system in commands}
    for _ in range(rounds):
        for system, command in commands.items():
            if not runs[system] or runs[system][0].seconds < LONGEST_REPEATED_SECONDS:
                runs[system].append(run(command, folder))
    stated = ANSWER.search(program.read_text())
    answer = stated[1] if stated else runs["tarry"][0].output
    right = {system: made for system, made in runs.items()
             if answer is not None and all(one.output == answer for one in made)}
    if not {"tarry", "served"} <= right.keys():
        sys.exit(f"{program} failed, or gave a wrong answer, on Tarry")
    shortest = 0.001
    return Result(
        program.stem,
        {system: [max(one.seconds - start_up[system], shortest) for one in made]
         for system, made in right.items()},
        {system: max(one.peak_bytes for one in made) for system, made in right.items()})


def cell(result: Result, system: str, peer: str) -> str:
    if peer not in result.seconds:
        return "failed"
    ratios = result.ratios(system, peer)
    return f"{result.ratio(system, peer):.2f} ({min(ratios):.2f}-{max(ratios):.2f})"


def print_row(name: str, seconds: str, cells: list[str]) -> None:
    print(f"  {name:<16}{seconds:>8}  " + "".join(f"{text:<20}" for text in cells), flush=True)


def compare(tarry: Path, programs: Path, rounds: int = ROUNDS) -> list[Result]:
    """Prints the ratio of the best times, and in brackets the range of the rounds' ratios."""
    files = sorted(programs.glob("*.scm"))
    if not files:
        sys.exit(f"{programs} has no .scm files")
    results = []
    with tempfile.TemporaryDirectory() as name, served(tarry) as (server, _):
        folder = Path(name)
        empty = prepare("empty", "(newline)", tarry, server, folder)
        start_up = {system: min(run(command, folder).seconds for _ in range(2 * rounds))
                    for system, command in empty.items()}
        print_row("program", "seconds", [f"against {peer}" for peer in PEERS] + ["served / run"])
        for number, file in enumerate(files):
            commands = prepare(str(number), file.read_text(), tarry, server, folder)
            result = measure(file, commands, start_up, folder, rounds)
            results.append(result)
            print_row(result.name, f"{min(result.seconds['tarry']):.3f}",
                      [cell(result, "tarry", peer) for peer in PEERS]
                      + [cell(result, "served", "tarry")])
    return results


def mean_ratio(results: list[Result], system: str, peer: str) -> float:
    ratios = [result.ratio(system, peer) for result in results if peer in result.seconds]
    return statistics.geometric_mean(ratios) if ratios else math.nan


def mean_memory(results: list[Result], peer: str) -> float:
    ratios = [result.peak_bytes["tarry"] / result.peak_bytes[peer]
              for result in results if peer in result.peak_bytes]
    return statistics.geometric_mean(ratios) if ratios else math.nan
