#!/usr/bin/python3
"""Runs random programs on Chez Scheme and on Tarry in each mode, and cuts down those that differ.

  bazel run //tests/differential:differential_test -- --seed 1000 --count 100000
"""

import argparse
import itertools
import subprocess
import sys
from pathlib import Path

from generator import Generator
from operations import CONSTANTS
from tree import Node, simplifications

HERE = Path(__file__).parent
PRELUDE = str(HERE / "prelude.scm")
CHEZ = ["chezscheme", "--script", str(HERE / "chez.ss"), PRELUDE]
MODES = ["optimised", "unoptimised", "starved", "stressed", "program", "debugged"]
SIMPLEST = {kind: constants[0] for kind, constants in CONSTANTS.items()} | {"form": ""}
BATCH = 500


def outputs(command: list[str], programs: list[Node]) -> list[str]:
    """What each program prints. After one that kills the process, a new one takes the rest."""
    results: list[str] = []
    while len(results) < len(programs):
        text = "".join(f"{program}\f" for program in programs[len(results):])
        process = subprocess.run(command, input=text, capture_output=True, encoding="utf-8",
                                 errors="replace", timeout=600)
        *finished, rest = process.stdout.split("\f")
        results += finished
        if process.returncode != 0 or not finished:
            death = f"{rest}died with status {process.returncode}: {process.stderr[-300:]}\n"
            if len(results) == len(programs):
                results[-1] += death
            else:
                results.append(death)
    return results


def is_valid(expected: str) -> bool:
    return "invalid program" not in expected and "died with" not in expected


def differs(command: list[str], program: Node, expected: str) -> bool:
    return is_valid(expected) and outputs(command, [program]) != [expected]


def cut_down(command: list[str], program: Node) -> Node:
    while True:
        size = len(str(program))
        smaller = (each for each in simplifications(program, SIMPLEST) if len(str(each)) < size)
        while batch := sorted(itertools.islice(smaller, 100), key=lambda each: len(str(each))):
            trials = zip(batch, outputs(CHEZ, batch), outputs(command, batch))
            found = next((each for each, expected, actual in trials
                          if actual != expected and differs(command, each, expected)), None)
            if found is not None:
                program = found
                break
        else:
            return program


def describe(command: list[str], program: Node, expected: str, actual: str) -> str:
    heading = "It does not differ when run alone.\n"
    if differs(command, program, expected):
        heading, program = "", cut_down(command, program)
        [expected], [actual] = outputs(CHEZ, [program]), outputs(command, [program])
    return f"{heading}{program}Chez Scheme prints:\n{expected}Tarry prints:\n{actual}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("evaluate", help="the binary made from evaluate.cc")
    parser.add_argument("--seed", type=int, default=0, help="that of the first program")
    parser.add_argument("--count", type=int, default=500)
    parser.add_argument("--modes", nargs="+", choices=MODES, default=MODES)
    parser.add_argument("--explain", type=int, default=3, help="how many differences to cut down")
    options = parser.parse_args()
    failures = 0
    for first in range(options.seed, options.seed + options.count, BATCH):
        seeds = range(first, min(first + BATCH, options.seed + options.count))
        programs = [Generator(seed).program() for seed in seeds]
        commands = {mode: [options.evaluate, PRELUDE, mode] for mode in options.modes}
        actual = {mode: outputs(command, programs) for mode, command in commands.items()}
        for i, expected in enumerate(outputs(CHEZ, programs)):
            wrong = [mode for mode in options.modes if actual[mode][i] != expected]
            if not is_valid(expected) or not expected:
                print(f"seed {seeds[i]} is no fair test:\n{programs[i]}{expected}", flush=True)
            elif wrong:
                print(f"seed {seeds[i]} differs when {', '.join(wrong)}", flush=True)
                if failures < options.explain:
                    mode = wrong[0]
                    print(describe(commands[mode], programs[i], expected, actual[mode][i]),
                          flush=True)
            else:
                continue
            failures += 1
    print(f"{options.count} programs in {len(options.modes)} modes, {failures} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
