"""Times CSV and JSON in Tarry and in Python's standard library.

Each run is a new process, which times its own work, keeps all the rows, and prints the seconds and
then a sum that both sides must agree on.
"""

import csv
import itertools
import json
import random
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

WORDS = ["tea", "coffee", "Smith, John", "London", "Köln", "north", "green apples", "pending"]

SCHEME = """
(define path (cadr (command-line)))
(define (work) {work})
(string->json "0") (string->csv "") ; Loads the libraries, as Python's imports do.
(let* ((start (current-jiffy))
       (rows (work))
       (seconds (/ (- (current-jiffy) start) 1.0 (jiffies-per-second))))
  (printf "~a ~a" seconds (fold (lambda (row sum) (+ sum (hash-table-ref row "count"))) 0 rows)))
"""
PYTHON = """
import csv, json, sys, time
path = sys.argv[1]
start = time.perf_counter()
{work}
print(time.perf_counter() - start, sum(int(row["count"]) for row in rows))
"""


def records() -> Iterator[dict[str, object]]:
    choose = random.Random(17)
    for number in itertools.count(1):
        yield {"id": number, "name": choose.choice(WORDS), "email": f"user{number}@example.com",
               "city": choose.choice(WORDS), "date": f"2024-{choose.randint(10, 12)}-21",
               "count": choose.randrange(1000), "price": choose.randrange(100_000) / 100,
               "code": f"{choose.randrange(10_000):05}"}


def compare(tarry: Path, file: Path, scheme: str, python: str, rounds: int) -> tuple[float, float]:
    """Gives the best time of each."""
    program = file.with_suffix(".scm")
    program.write_text(SCHEME.format(work=scheme))
    commands: list[list[str | Path]] = [
        [tarry, "run", "--memory", "4G", program, file],
        [sys.executable, "-c", PYTHON.format(work=python), file]]
    runs = [[subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split()
             for command in commands] for _ in range(rounds)]
    if len({total for run in runs for _, total in run}) != 1:
        raise ValueError(f"the sums differ: {runs}")
    own, peer = (min(float(seconds) for seconds, _ in side) for side in zip(*runs))
    return own, peer


def compare_csv(tarry: Path, folder: Path, size: int, rounds: int) -> tuple[float, float]:
    file = folder / "sheet.csv"
    rows = records()
    with file.open("w", newline="", encoding="utf-8") as sheet:
        writer = csv.DictWriter(sheet, list(next(rows)))
        writer.writeheader()
        while sheet.tell() < size:
            writer.writerows(itertools.islice(rows, 1000))
    return compare(tarry, file, "(read-csv path)",
                   'rows = list(csv.DictReader(open(path, newline="", encoding="utf-8")))', rounds)


def compare_json(tarry: Path, folder: Path, count: int, rounds: int) -> tuple[float, float]:
    file = folder / "records.json"
    file.write_text(json.dumps(list(itertools.islice(records(), count))))
    return compare(tarry, file,
                   '(let ((rows (read-json path))) (write-json rows "/dev/null") rows)',
                   'rows = json.load(open(path)); open("/dev/null", "w").write(json.dumps(rows))',
                   rounds)
