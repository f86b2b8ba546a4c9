"""A page of 10,000 patterns: making it, and using it in Chromium beside a page of 100."""

import importlib
import statistics
import sys
import time
from pathlib import Path
from typing import Any

from harness import ROOT, Bench

ACTIONS: dict[str, list[str | int]] = {
    "sort": ["support", "edges"], "search": ["1 1", "-2"], "support": [5, 20]}


def use_page(browser: Any, page: Path, repeats: int) -> dict[str, float]:
    """Median seconds until the page is laid out, with its first rows drawn."""
    times: dict[str, list[float]] = {name: [] for name in ["open", *ACTIONS]}
    for _ in range(repeats):
        started = time.perf_counter()
        browser.open(page)
        browser.value("document.body.offsetHeight")
        times["open"].append(time.perf_counter() - started)
        for name, values in ACTIONS.items():
            times[name] += [browser.enter(name, value) for value in values]
            browser.enter("search", "")
    return {name: statistics.median(each) for name, each in times.items()}


def main(bench: Bench) -> None:
    data = bench.data("database/nci1_3586.txt")
    for count in 100, 10_000:
        bench.lode("run", "run.algorithm=exact", f"input.path={data}", "mine.min_support=5%",
                   f"run.max_patterns={count}", f"output.path={count}.jsonl", repeats=1,
                   statuses=[3])
        cost = bench.lode("report", f"{count}.jsonl", "-o", f"{count}.html")
    size = (bench.scratch / "10000.html").stat().st_size
    bench.note("10,000 patterns of NCI1: making the page",
               f"{cost.wall:.2f} s, {cost.megabytes:.0f} MB; the page has {size / 1e6:.1f} MB")

    sys.path.append(str(ROOT / "tests" / "report"))
    driver = importlib.import_module("browser")
    if not driver.find_chromium():
        bench.note("using the page", "skipped: there is no chromium on PATH")
        return
    browser = driver.Browser()
    try:
        few, many = (use_page(browser, bench.scratch / f"{count}.html", bench.repeats)
                     for count in (100, 10_000))
    finally:
        browser.close()
    for name, seconds in many.items():
        bench.note(f"{name}: 10,000 patterns, and 100",
                   f"{1000 * seconds:.0f} ms, {1000 * few[name]:.0f} ms")
