"""Exact mining of databases beside Gaston ($GASTON, with 16-bit edge labels) and FS3 ($FS3)."""

import filecmp
from statistics import geometric_mean

import fs3
from harness import Bench, Spread, Twice, Word

ROWS = (("chemical_340", 7), ("compound_422", 25), ("aids_cm_1083", 54), ("nci1_3586", 179),
        ("proteins_90", 70))


def against_gaston(bench: Bench) -> None:
    peer = bench.peer("GASTON")
    speeds = []
    for name, support in ROWS:
        data = bench.data(f"database/{name}.txt")
        words: list[Word] = ["run", "run.algorithm=exact", f"input.path={data}",
                             f"mine.min_support={support}"]
        alone = [*words, "run.threads=1"]
        runs: dict[str, list[Word] | Spread | Twice] = {
            "one.jsonl": alone, "two.jsonl": Spread([*words, "run.threads=2"]), "pair": Twice(alone)
        }
        if peer:
            runs["gaston.txt"] = [peer, support, data]
        costs = bench.in_turns(runs)
        one, two = costs["one.jsonl"], costs["two.jsonl"]
        row = f"{name} at {support}"
        if peer:
            theirs = costs["gaston.txt"]
            speeds.append(theirs.wall / one.wall)
            bench.at_least(f"{row}: over Gaston ({one.wall:.2f} s, {theirs.wall:.2f} s)",
                           speeds[-1], 1, " times")
            most = max(2 * theirs.megabytes, 32)
            bench.at_most(f"{row}: memory, one thread", one.megabytes, most, " MB")
            bench.at_most(f"{row}: memory, two threads", two.megabytes, most, " MB")
        bench.second_core(row, "threads", 1.7, one, two, costs["pair"])
        if not filecmp.cmp(bench.scratch / "one.jsonl", bench.scratch / "two.jsonl", False):
            bench.check(f"{row}: bytes on two threads", "the same", "different", False)
    if speeds:
        bench.at_least("over Gaston, geometric mean", geometric_mean(speeds), 1.5, " times")


def top_500(bench: Bench) -> None:
    ours = bench.lode("run", "run.algorithm=exact", "mine.size=8", "mine.k=500", "mine.induced=on",
                      f"input.path={bench.data('database/proteins_90.txt')}", "run.threads=1",
                      "output.path=top.jsonl")
    theirs = fs3.authors(bench, 8)
    if theirs:
        bench.at_most("induced top 500 of proteins_90 at size 8, beside the authors' FS3",
                      ours.wall, theirs.wall, " s")


def scaling(bench: Bench) -> None:
    runs: dict[str, list[Word]] = {}
    for graphs in (10_000, 100_000):
        bench.lode("generate", "database", f"generate.graphs={graphs}", "generate.label_skew=1.5",
                   f"output.path={graphs}.txt", repeats=1)
        runs[f"{graphs}.jsonl"] = ["run", "run.algorithm=exact", f"input.path={graphs}.txt",
                                   "mine.min_support=1%", "run.threads=1"]
    small, large = bench.in_turns(runs).values()
    row = "100,000 generated graphs over 10,000, at 1%"
    bench.at_most(f"{row}: time ({large.wall:.2f} s)", large.wall / small.wall, 12, " times")
    bench.at_most(f"{row}: memory ({large.megabytes:.0f} MB)", large.peak / small.peak, 12,
                  " times")


def main(bench: Bench) -> None:
    against_gaston(bench)
    top_500(bench)
    scaling(bench)
