"""(tarry display): both forms of each display, as a client of the service gets them."""

import re
from typing import Any
from xml.etree import ElementTree

from harness import SharedServerTest, Status, tarry

HOSTILE = r'"<b>&amp;</b> $x$ \\(y\\) ]]> \x1b;[31m\n"'
AS_SHOWN = r"<b>&amp;</b> $x$ \(y\) ]]> \x1b;[31m\n"

SALES = r"""(read-csv (open-input-string
  "month,shop,sold,cost\n2026-03,a,30,3\n2026-01,a,10,\n2026-02,a,,2\n2026-01,b,5,1\n"))"""


def texts(markup: str, tag: str) -> list[str]:
    return ["".join(element.itertext())
            for element in ElementTree.fromstring(markup).iterfind(f".//{{*}}{tag}")]


def path_of(svg: str, kind: str) -> str:
    return ElementTree.fromstring(svg).findall(f".//*[@class='{kind}']")[0].attrib["d"]


class DisplayTest(SharedServerTest):
    def show(self, source: str) -> Any:
        result = self.evaluate(source)
        self.assertEqual(result.value, "")
        [display] = [event.display for event in result.events if event.HasField("display")]
        return display

    def test_displays_keep_their_place_among_the_output(self) -> None:
        source = '(display "a") (show-markdown "*b*") (display "c")'
        self.assertEqual([event.WhichOneof("kind") for event in self.evaluate(source).events],
                         ["output", "display", "output", "outcome"])
        self.assertEqual(tarry("eval", source).stdout, "a*b*\nc")
        self.assertEqual(tarry("run", "-", stdin=source).stdout, "a*b*\nc")

    def test_markup_has_a_plain_form(self) -> None:
        html = "<style>p {}</style><h1>A &lt; B</h1><!-- > --><p>one\n <b>two</b>&#x21; 1 < 2</p>"
        display = self.show(f'(show-html "{html}")')
        self.assertEqual((display.media_type, display.data, display.text),
                         ("text/html", html, "A < B\none two! 1 < 2\n"))
        display = self.show('(show-svg "<svg><text>hi</text></svg>")')
        self.assertEqual((display.media_type, display.text), ("image/svg+xml", "[SVG image]\nhi\n"))
        self.assertEqual(self.show('(show-svg "<svg/>" "a dot")').text, "a dot\n")

    def test_a_table_is_aligned(self) -> None:
        display = self.show("""(show-table '(("日本" 5) #(x 1000 "more") (y . 1/2)) '(name n))""")
        self.assertEqual(display.text,
                         "name     n\n----  ----  ----\n日本     5\nx     1000  more\ny      1/2\n")
        self.assertEqual(texts(display.data, "th"), ["name", "n"])
        self.assertEqual(texts(display.data, "td"), ["日本", "5", "x", "1000", "more", "y", "1/2"])

    def test_text_stays_text(self) -> None:
        table = self.show(f"(show-table '(({HOSTILE})) '({HOSTILE}))")
        self.assertEqual(texts(table.data, "td") + texts(table.data, "th"), [AS_SHOWN] * 2)
        plot = self.show(f"""(plot 'title {HOSTILE} 'x-label {HOSTILE} 'y-label {HOSTILE}
                                   'bar {HOSTILE} '(({HOSTILE} 1)))""")
        self.assertEqual(texts(plot.data, "text").count(AS_SHOWN), 5)
        for display in [table, plot]:
            self.assertNotIn("\033", display.text)
            self.assertNotIn("$x$", display.data)

    def test_points_lie_where_the_axes_say(self) -> None:
        svg = self.show("""(plot 'line "up" '((0 0) (5 . 20) #(10 40))
                                 'scatter "dots" '((10 0) (0 40)))""").data
        ticks = {(element.text, element.attrib.get("text-anchor")): element.attrib
                 for element in ElementTree.fromstring(svg).iterfind(".//{*}text")}

        def place(x: int, y: int) -> str:
            return f"{ticks[str(x), 'middle']['x']} {float(ticks[str(y), 'end']['y']) - 4:g}"

        self.assertRegex(path_of(svg, "line"),
                         f"^M{place(0, 0)}h0L[0-9.]+ {place(0, 20).split()[1]}L{place(10, 40)}$")
        self.assertEqual(path_of(svg, "scatter"), f"M{place(10, 0)}h0M{place(0, 40)}h0")
        self.assertEqual(texts(svg, "text")[-2:], ["up", "dots"])

    def test_plots_in_a_terminal(self) -> None:
        self.assertEqual(self.show("""(plot 'title "T" 'bar '((a 4) (bb -4) (c 1)))""").text,
                         f"T\n a {' ' * 20}|{'*' * 20} 4\nbb {'*' * 20}| -4\n"
                         f" c {' ' * 20}|{'*' * 5} 1\n")
        lines = self.show("""(plot 'scatter "s" '((0 0) (6 4)))""").text.splitlines()
        self.assertEqual((lines[0], lines[-4], lines[-2].split(), lines[-1]),
                         (f"  4 +{' ' * 60}*", "  0 +*", list("0123456"), "  * s"))

    def test_rows_with_names_make_a_table(self) -> None:
        display = self.show(f"(show-table {SALES})")
        self.assertEqual(display.text.splitlines()[:4],
                         ["month    shop  sold  cost", "-------  ----  ----  ----",
                          "2026-03  a       30     3", "2026-01  a       10"])
        chosen = self.show(f"""(show-table {SALES} '(sold "month"))""").data
        self.assertEqual(texts(chosen, "th") + texts(chosen, "td")[:2],
                         ["sold", "month", "30", "2026-03"])
        mixed = self.show(r"""(import (srfi 19))
            (define-record-type point (make-point x y) point? (x point-x) (y point-y))
            (show-table (vector (make-point 1 (make-date 0 0 0 0 5 1 2026 0))
                                (string->json "{\"z\": true, \"x\": null}")))""")
        self.assertEqual(texts(mixed.data, "th") + texts(mixed.data, "td"),
                         ["x", "y", "z", "1", "2026-01-05", "", "", "", "#t"])
        self.assertEqual(self.show(r'(show-table (string->json "{\"a\": 1, \"b\": 22}"))').text,
                         "a   1\nb  22\n")

    def test_columns_are_chosen_by_name(self) -> None:
        by_shop = self.show(f"""(plot 'line {SALES} 'x "month" 'y 'sold 'by "shop")""")
        same = self.show("""(plot 'x-label "month" 'y-label "sold"
                                  'line "a" '(("2026-01" 10) ("2026-02" null) ("2026-03" 30))
                                  'line "b" '(("2026-01" 5)))""")
        self.assertEqual(by_shop, same)
        self.assertEqual(re.findall("[ML]", path_of(by_shop.data, "line")), list("MM"))
        self.assertEqual(texts(self.show(f"(plot {SALES})").data, "text")[-2:], ["sold", "cost"])
        sums = self.show(f"(plot 'x 'shop 'y 'sold 'bar {SALES})").text
        self.assertEqual(sums, f"shop\na |{'*' * 40} 40\nb |{'*' * 5} 5\n   sold\n")

    def test_dates_and_categories_on_an_axis(self) -> None:
        for places, labels in [
                ('"2026-01" "2026-02" "2026-03"', "2026-01 2026-02 2026-03"),
                ('"2024-02-28" "2024-03-01"', "2024-02-28 2024-02-29 2024-03-01"),
                ('"1969-06-01" "1973-12-31"', "1969 1970 1971 1972 1973 1974"),
                ('"2026-01-15T10:00+01:00" "2026-01-15 09:01:00.0Z"',
                 "2026-01-15 10:00 2026-01-15 10:01"),
                ("(make-date 0 0 0 0 31 12 2025 3600) (make-date 0 0 0 0 1 1 2026 3600)",
                 "2025-12-31 2026-01-01"),
                ('"2026-02-30" "2026-02-01"', "2026-02-30 2026-02-01"),
                ("'low \"mid\" 'high", "low mid high")]:
            with self.subTest(places):
                display = self.show(
                    f"(import (srfi 19)) (plot (map list (list {places}) '(1 2 3)))")
                self.assertEqual(display.text.splitlines()[-1].split(), labels.split())
                self.assertRegex(" ".join(texts(display.data, "text")), f" {labels}$")
        uneven = self.show("""(plot '(("2026-01-01" 0) ("2026-01-02" 0) ("2026-01-05" 0)))""")
        first, second, last = map(float, re.findall(r"[ML]([\d.]+)", path_of(uneven.data, "line")))
        self.assertAlmostEqual((second - first) / (last - first), 1 / 4, places=3)

    def test_histograms(self) -> None:
        for clauses, counts in [
                ("'(1 2 2 3 null \"\")", {"[1, 2)": 1, "[2, 3)": 2, "[3, 4)": 1}),
                ("'(0 1 5 10) 'bins 2", {"[0, 5)": 2, "[5, 10]": 2}),
                ("'(0.1 0.3 0.3 0.6)", {"[0.1, 0.2)": 1, "[0.2, 0.3)": 0, "[0.3, 0.4)": 2,
                                        "[0.4, 0.5)": 0, "[0.5, 0.6)": 0, "[0.6, 0.7)": 1}),
                (f"{SALES} 'x 'shop", {"a": 3, "b": 1}),
                (f"{SALES} 'x 'month", {"[2026-01, 2026-02)": 2, "[2026-02, 2026-03)": 1,
                                        "[2026-03, 2026-04)": 1})]:
            with self.subTest(clauses):
                bars = re.findall(r"(?m)^ *(.*) \|\** (\d+)$",
                                  self.show(f"(plot 'histogram {clauses})").text)
                self.assertEqual({name: int(count) for name, count in bars}, counts)

    def test_awkward_data(self) -> None:
        for data in ["()", "(5)", "(0 0)", "(-1.7e308 1.7e308)", "(5e-324 1e-323)", "(+nan.0)",
                     "(1e16 10000000000000002.)", "((1e300 1/3) (-1e300 0.1))"]:
            for kind in ["line", "scatter", "bar", "histogram"]:
                with self.subTest(data=data, kind=kind):
                    display = self.show(f"(plot '{kind} '{data})")
                    self.assertNotRegex(display.data + display.text, "nan|inf")
                    labels = [element.text for element in ElementTree.fromstring(display.data)
                              if element.get("text-anchor") == "end"]
                    self.assertEqual(len(set(labels)), len(labels))
        broken = path_of(self.show("(plot '(1 2 +inf.0 3 4))").data, "line")
        self.assertEqual(re.findall("[ML]", broken), list("MLML"))

    def test_faulty_arguments(self) -> None:
        for source, message in [("(plot)", "no data"), ("(plot 'pie '(1))", "line, scatter"),
                                ("(plot '(1) 'title)", "nothing follows"), ("(plot sin)", "list"),
                                ("(plot '((1 2 3)))", "(x y)"), ("(plot '(a))", "real number"),
                                (f"(plot {SALES} 'y 'sale)", "no column sale; the rows have month"),
                                (f"(plot {SALES} 'y 'shop)", 'column shop of row 1, got "a"'),
                                ("(plot '(1) 'x 'a)", "hash tables or records"),
                                ("(plot 'histogram '(1) 'bins 0)", "from 1 to 500 bins"),
                                ("(plot 'histogram '(1) '(2))", "only with other histograms"),
                                (f"(show-table (append {SALES} '(5)))", "as the first row is"),
                                ("(show-table '(1 2))", "list or a vector"),
                                ("(show-table '#0=((1) . #0#))", "list or a vector")]:
            with self.subTest(source):
                self.assert_ended(self.evaluate(source), Status.STATUS_ERROR, message)

    def test_limits_hold(self) -> None:
        result = self.assert_stops('(let loop () (show-markdown "0123") (loop))',
                                   Status.STATUS_OUTPUT_LIMIT, output_bytes=100)
        self.assertEqual(sum(event.HasField("display") for event in result.events), 100 // 9)
        self.assert_stops("(show-table (make-list 100000 (make-list 100000 0)))",
                          Status.STATUS_TIMEOUT, timeout_seconds=0.1)
        self.assert_stops("(show-table (cons (list (make-string 9000 #\\x) 0)"
                          " (make-list 9000 '(a b))))",
                          Status.STATUS_OUT_OF_MEMORY, memory_bytes=8 << 20)
