"""Pages of `lode report`, as a reader uses them.

tests/cli/report.sh runs this in an empty folder.
"""

import csv
import json
import os
import re
import statistics
import subprocess
import unittest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from browser import Browser

ROOT = Path(os.environ["ROOT"])
DRUGS = f"input.path={ROOT}/examples/drugs.txt"
MARKUP = ["</script><script>window.hit=1</script>", "<img src=x onerror=window.hit=1>",
          "<!--<script>", "\"'&amp;]]>", "/* script */", "__proto__"]
PIECES = "it.getAttribute('d').split('M').length - 1"  # of a path


def lode(*words: str, check: bool = True) -> None:
    done = subprocess.run([os.environ["LODE"], *words], capture_output=True, text=True)
    assert done.returncode == 0 or not check, done.stderr


def write_lines(path: str, patterns: list[dict[str, Any]]) -> None:
    Path(path).write_text("".join(json.dumps(each) + "\n" for each in patterns))


def read_lines(path: str) -> list[dict[str, Any]]:
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def texts_in(path: Path) -> list[str | None]:
    return [it.text for it in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


class Pages(unittest.TestCase):
    browser: Browser

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def show(self, source: str, *settings: str) -> Browser:
        page = Path(f"{self._testMethodName}-{Path(source).stem[:4]}.html")
        lode("report", source, "-o", str(page), *settings)
        self.browser.open(page)
        return self.browser

    def tearDown(self) -> None:
        """No page has an error, runs a label, or asks for anything but itself."""
        self.assertIsNone(self.browser.value("window.hit"))
        self.assertEqual(self.browser.each("img, body script:nth-of-type(3), main script"), [])
        for event in self.browser.events:
            self.assertNotIn(event["method"], ["Runtime.exceptionThrown", "Log.entryAdded"], event)
            if event["method"] == "Network.requestWillBeSent":
                self.assertRegex(event["params"]["request"]["url"], r"^(file:.*\.html$|data:)")

    def numbers(self) -> list[int]:
        return [int(text[1:]) for text in self.browser.each(".card .line .last")]

    def plotted(self, series: str) -> list[tuple[float, float]]:
        """The first plot's dots, read off its linear axes as a reader would."""
        ticks = self.browser.each(".panel:first-of-type .axes > text", """[
            it.getAttribute("text-anchor"), it.transform.baseVal[0].matrix.e,
            it.transform.baseVal[0].matrix.f - 4, parseFloat(it.textContent.replace(/,/g, ""))]""")

        def read(place: str, anchor: str, axis: int) -> float:
            first, *_, last = [tick for tick in ticks if tick[0] == anchor]
            share = (float(place) - first[axis]) / (last[axis] - first[axis])
            return float(first[3] + share * (last[3] - first[3]))

        path = self.browser.each(f".panel:first-of-type {series} .exact", "it.getAttribute('d')")[0]
        return [(read(x, "middle", 1), read(y, "end", 2))
                for x, y in re.findall(r"M([\d.]+) ([\d.]+)m", path)]

    def test_many_patterns_are_paged_sorted_searched_and_slid(self) -> None:
        lode("run", "run.algorithm=exact", DRUGS, "mine.min_support=14", "output.path=many.jsonl")
        mined = dict(enumerate(read_lines("many.jsonl"), 1))
        page = self.show("many.jsonl")
        self.assertGreater(len(mined), 1000)
        self.assertEqual(self.numbers(), list(range(1, 61)))
        self.assertEqual(page.each(".card", "['.vertex', '.edge'].map(part => "
                                            "it.querySelectorAll(part).length)"),
                         [[len(it["vertices"]), len(it["edges"])] for it in mined.values()][:60])
        page.click("[name=next]")
        self.assertEqual(self.numbers()[0], 61)
        page.enter("sort", "support")
        ranked = sorted(mined, key=lambda n: -mined[n]["support"])
        self.assertEqual(self.numbers(), ranked[:60])
        page.enter("search", "O O n -S")
        kept = [n for n in ranked for labels in [mined[n]["vertices"]]
                if labels.count("O") > 1 and "N" in labels and "S" not in labels]
        self.assertEqual(self.numbers(), kept[:60])
        self.assertIn(f"of {len(kept):,}", page.each(".shown")[0])
        page.enter("search", "ar")
        page.enter("support", 12)
        least = int(page.each("output")[0])
        self.assertEqual(least, sorted({it["support"] for it in mined.values()})[12])
        self.assertEqual(self.numbers(), [n for n in ranked if mined[n]["support"] >= least and
                                          any(edge[2] == "ar" for edge in mined[n]["edges"])][:60])
        self.assertEqual(page.each(".card .picture:empty"), [])
        self.assertNotIn("C", page.each(".card text"))
        page.enter("edges", "labels")
        self.assertLessEqual({"C", "ar"}, set(page.each(".card text")))
        page.tab("settings")
        self.assertIn("mine.min_support14", page.each(".given"))

    def test_bounds_arrows_and_parallel_edges(self) -> None:
        pair = {"vertices": ["a", "b"], "directed": True, "edges": [[0, 1, ""]]}
        write_lines("kinds.jsonl", [
            {**pair, "support": 9, "edges": [[0, 1, "x"], [0, 1, "y"], [1, 0, "x"]]},
            {**pair, "support": 5.99999, "support_is": "at_least", "instances": 12,
             "instances_is": "at_least"},
            {**pair, "support": 7.00001, "support_is": "at_most", "instances": 2**70 + 1},
            {**pair, "support": 4, "support_is": "estimate", "low": 3.12399, "high": 4.56701}])
        page = self.show("kinds.jsonl")
        self.assertEqual(page.each(".card b"), ["9", "≥ 5.999", "≤ 7.001", "≈ 4"])
        for card, text in zip(page.each(".card")[1:],
                              ["≥ 12 instances", "≈ 1.181e+21 instances", "3.123 to 4.568"]):
            self.assertIn(text, card)
        centre = "(box => [box.x + box.width / 2, box.y + box.height / 2])(it.getBBox())"
        self.assertEqual(page.each(".card:first-child .edge-label"), ["x", "y", "x"])
        lines = page.each(".card:first-child .edge path", centre)
        self.assertEqual(len({(round(x / 4), round(y / 4)) for x, y in lines}), 3)
        a, b = (complex(*at) for at in page.each(".card:first-child .vertex rect", centre))
        heads = [complex(*at) for at in page.each(".card:first-child polygon", centre)]
        self.assertEqual([abs(at - b) < abs(at - a) for at in heads], [True, True, False])
        page.tab("plots")
        self.assertEqual(page.each(".inexact", PIECES), [3])

    def test_labels_stay_text_in_the_page_and_in_saved_files(self) -> None:
        edges = [[v, v + 1, label] for v, label in enumerate(MARKUP)]
        write_lines("<b>.jsonl", [{"vertices": [*MARKUP, "\x01"], "edges": edges, "id": MARKUP[1]},
                                  {"vertices": ["plain"], "support": 1}])
        page = self.show("<b>.jsonl", f"report.title={MARKUP[0]}")
        self.assertEqual(page.each("h1, title:not(svg *)"), [MARKUP[0]] * 2)
        self.assertEqual(page.each(".card b")[0], MARKUP[1])
        page.enter("search", MARKUP[1])
        self.assertEqual(self.numbers(), [1])
        page.click(".card")
        self.assertEqual(json.loads(page.each("dialog pre")[0])["edges"], edges)
        self.assertEqual(texts_in(page.download("dialog [name=save]", Path.cwd())),
                         [*MARKUP, *MARKUP, "\u2401"])

    def test_itemsets_and_their_draw_counts(self) -> None:
        write_lines("drawn.jsonl", [{"items": ["milk", str(n)], "support": 3, "draws": draws}
                                    for n, draws in enumerate([4, 10, 1])])
        page = self.show("drawn.jsonl")
        self.assertEqual(page.each(".card:last-child .vertex"), ["2", "milk"])
        page.tab("plots")
        self.assertEqual([(round(x), round(y)) for x, y in self.plotted(".series")],
                         [(1, 10), (2, 4), (3, 1)])
        saved = page.download("[name=save]", Path.cwd())
        self.assertIn("mean of these patterns: 5", texts_in(saved))
        page.enter("y", "patterns")
        page.enter("x", "draws")
        self.assertEqual(page.each(".bars", PIECES), [3])

    def test_a_sweep_with_traces_and_a_failed_run(self) -> None:
        Path("sizes.ini").write_text(
            f"[input]\npath = {ROOT}/examples/drugs.txt\n"
            "[run]\nalgorithm = fs3\nmax_steps = 300\nthreads = 1\n"
            "[trace]\nevery = 2ms\ngrowth = 4\n"
            "[mine]\nk = 20\nmax_vertices = 5\n[sweep]\nmine.size = 4..6\nrepeats = 2\n"
            "[sweep way=<i>]\nfs3.verify = off\n[sweep way=checked]\nfs3.verify = on\n"
            "mine.max_vertices = 6\n[sweep reference]\nrun.algorithm = exact\nmine.k = 50\n")
        lode("sweep", "sizes.ini", check=False)
        runs = list(csv.DictReader(Path("sizes.sweep/results.csv").read_text().splitlines()))
        page = self.show("sizes.sweep")
        self.assertIn("10 done, 2 failed", page.each(".facts")[0])
        for figure in "precision_at_k", "accepted":
            page.enter("y", figure)
            dots = self.plotted(".series")
            self.assertEqual([round(x) for x, _ in dots], [4, 5])
            for size, found in dots:
                wanted = statistics.mean(float(run[figure]) for run in runs if
                                         (run["sweep.way"], int(run["mine.size"])) ==
                                         ("<i>", round(size)))
                self.assertAlmostEqual(found / wanted, 1, delta=0.005)
        self.assertIn("<i>", texts_in(page.download("[name=save]", Path.cwd())))
        traced = page.each(".panel:last-of-type .lines", PIECES)
        self.assertEqual(traced, [2] * 5)
        for name in page.each(".panel:first-of-type [name=x] option"):
            page.enter("x", name)
            page.click("[name=logX]")
            self.assertNotRegex(page.each(".plot", "it.innerHTML")[0], "NaN|Infinity|undefined")
        page.tab("runs")
        self.assertEqual(len(page.each(".runs tbody tr")), 12)
        self.assertEqual(len(page.each(".runs .trouble")), 2)
        page.tab("patterns")
        last = runs[-1]
        page.enter("run", page.each("[name=run] option")[-1])
        self.assertEqual(page.each(".card b"), [
            str(it["support"]) for it in read_lines(f"sizes.sweep/runs/{last['id']}/result.jsonl")])

        page = self.show(f"sizes.sweep/runs/{last['id']}/result.jsonl")
        self.assertIn("max_steps", page.each(".warning")[0])
        page.tab("plots")
        page.enter("x", "steps")
        self.assertEqual(page.each("h2")[0], "Traces")
        steps, precision = self.plotted(".series")[-1]
        self.assertAlmostEqual(steps, 300, delta=1)
        self.assertAlmostEqual(precision, float(last["precision_at_k"]), delta=0.01)

    def test_an_empty_result_says_so(self) -> None:
        write_lines("none.jsonl", [])
        page = self.show("none.jsonl")
        self.assertIn("no patterns", page.each("main")[0])
        page.tab("plots")
        self.assertIn("nothing to plot", page.each("main")[0])


if __name__ == "__main__":
    unittest.main(failfast=True)
