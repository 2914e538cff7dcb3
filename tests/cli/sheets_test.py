"""(tarry json) and (tarry csv) on real files, held against Python's own libraries."""

import csv
import io
import json
import random
import subprocess
from pathlib import Path
from typing import Any

from harness import PATIENCE, SharedServerTest, Test, tarry, write_files

ROWS = [{"id": 1, "name": "Café, “noir”", "price": -1.5, "code": "007"},
        {"id": 2, "name": 'two\nlines "quoted"', "price": 20, "code": "120"}]


def sheet(rows: list[dict[str, Any]], **dialect: Any) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), **dialect)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


class FilesTest(Test):
    def setUp(self) -> None:
        super().setUp()
        self.folder = write_files({})

    def file(self, name: str, contents: str | bytes) -> Path:
        path = self.folder / name
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    def attempt(self, code: str, *flags: str) -> subprocess.CompletedProcess:
        return tarry("run", *flags, str(self.file("main.scm", code)))

    def value(self, expression: str, *flags: str) -> Any:
        result = self.attempt(f"(write-json {expression})", *flags)
        self.assertEqual((result.returncode, result.stderr), (0, ""))
        return json.loads(result.stdout)

    def test_every_way_of_saving_gives_the_same_rows(self) -> None:
        saved = [(title + sheet(ROWS, delimiter=separator, quoting=quoting, lineterminator=end))
                 .encode(encoding)
                 for title in ["", "Prices\r\n\r\n"] for separator in ",;\t|"
                 for quoting in [csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]
                 for end in ["\n", "\r\n"]
                 for encoding in ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"]]
        paths = " ".join(f'"{self.file(f"{i}.csv", data)}"' for i, data in enumerate(saved))
        for data, rows in zip(saved, self.value(f"(map read-csv '({paths}))"), strict=True):
            self.assertEqual(rows, ROWS, data)

    def test_python_reads_what_is_written(self) -> None:
        source = self.file("in.json", json.dumps(ROWS).encode("utf-16"))
        self.attempt(f"""(define rows (read-json "{source}"))
                         (write-csv rows "{self.folder}/out.csv")
                         (write-json rows "{self.folder}/out.json" 'indent 2)""")
        with (self.folder / "out.csv").open(newline="", encoding="utf-8") as written:
            self.assertEqual(list(csv.DictReader(written)),
                             [{key: str(value) for key, value in row.items()} for row in ROWS])
        self.assertEqual((self.folder / "out.json").read_text(encoding="utf-8"),
                         json.dumps(ROWS, indent=2, ensure_ascii=False) + "\n")

    def test_a_failed_write_leaves_the_file(self) -> None:
        path = self.file("kept", "precious")
        for write in ["write-json", "write-json-lines", "write-csv"]:
            self.assertIn(write, self.attempt(f'({write} `((1) (,car)) "{path}")').stderr)
            self.assertEqual(path.read_text(), "precious")

    def test_a_late_row_decides_its_column(self) -> None:
        path = self.file("late.csv", "n,,m\n" + "1,,2\n" * 100_000 + "007,x,3\n")
        self.assertEqual(
            self.value(f'(let ((rows (read-csv "{path}"))) (list (car rows) (last rows)))'),
            [{"n": "1", "column 2": "", "m": 2}, {"n": "007", "column 2": "x", "m": 3}])
        self.assertIn('line 100002: the column "n" holds numbers, but has "007"',
                      self.attempt(f'(csv-for-each values "{path}")').stderr)

    def test_a_file_larger_than_memory_is_streamed(self) -> None:
        choose = random.Random(17)
        rows = [{"n": n, "text": 'é"\n,' * choose.randrange(30) + "x" * 100} for n in range(30_000)]
        total = sum(n + len(str(row["text"])) for n, row in enumerate(rows))
        table = self.file("big.csv", sheet(rows))
        lines = self.file("big.jsonl", "".join(json.dumps(row) + "\n" for row in rows))
        add = """(lambda (row sum)
                   (+ sum (hash-table-ref row "n") (string-length (hash-table-ref row "text"))))"""
        small = ("--memory", "4M")
        self.assertEqual(self.value(f'(csv-fold {add} 0 "{table}")', *small), total)
        self.assertEqual(self.value(f"""
            (with-input-from-file "{lines}"
              (lambda () (do ((row (read-json) (read-json)) (sum 0 ({add} row sum)))
                             ((eof-object? row) sum))))""", *small), total)
        for whole in [f'(read-csv "{table}")', f'(read-json-lines "{lines}")']:
            self.assertIn("out of memory", self.attempt(whole, *small).stderr)

    def test_an_executable_has_both_libraries(self) -> None:
        program = self.file("main.scm", """(write-json (read-csv)) (newline)
                                           (write-csv (string->json "[{\\"a\\": 1}]"))""")
        executable = self.folder / "main"
        self.assertEqual(tarry("compile", str(program), "-o", str(executable)).returncode, 0)
        result = subprocess.run([executable], input="a;b\n1;x\n", capture_output=True, text=True,
                                timeout=PATIENCE)
        self.assertEqual((result.stdout, result.stderr), ('[{"a":1,"b":"x"}]\na\n1\n', ""))


class SessionTest(SharedServerTest):
    def command(self, *arguments: str) -> str:
        result = tarry(*arguments, "--server", self.server.address)
        return str(result.stdout + result.stderr).strip()

    def test_rows_follow_undo_and_fork(self) -> None:
        self.command("eval", "--session", "sheets", """
            (write-csv '(((a . 1)) ((a . 2))) "own.csv") (define rows (read-csv "own.csv"))""")
        self.command("eval", "--session", "sheets", '(hash-table-set! (car rows) "b" 3)')
        self.command("session", "fork", "sheets", "copy")
        self.command("session", "undo", "sheets")
        self.assertEqual(self.command("eval", "--session", "sheets", "(write-json rows)"),
                         '[{"a":1},{"a":2}]')
        self.assertEqual(
            self.command("eval", "--session", "copy",
                         '(hash-table-update! (cadr rows) "a" -) (write-json rows)'),
            '[{"a":1,"b":3},{"a":-2}]')

    def test_limits_end_an_endless_job(self) -> None:
        bomb = "(do ((i 0 (+ i 1)) (x 0 (cons x x))) ((= i 200) x))"
        self.assertIn("out of memory",
                      self.command("eval", "--memory", "8M", f"(write-json {bomb})"))
        self.assertIn("time", self.command("eval", "--memory", "4G", "--timeout", "50ms",
                                           f"(write-json {bomb})"))
