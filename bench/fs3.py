"""FS3 beside the authors' program ($FS3, their randomminer)."""

import json
from pathlib import Path
from typing import Any

from harness import Bench, Cost, Spread, Twice, Word

ITERATIONS = 200_000
STEPS = 5_000_000


def authors(bench: Bench, size: int) -> Cost | None:
    """The cost of ITERATIONS accepted moves on the proteins."""
    peer = bench.peer("FS3")
    proteins = bench.data("database/proteins_90.txt")
    if not peer:
        return None
    return bench.measure([peer, "-d", proteins, "-i", ITERATIONS, "-s", size, "-q", 100_000],
                         repeats=1)


def fs3(data: Path, size: int, *more: Word) -> list[Word]:
    return ["run", "run.algorithm=fs3", f"input.path={data}", f"mine.size={size}", "mine.k=500",
            "output.path=top.jsonl", *more]


def record(bench: Bench) -> Any:
    return json.loads((bench.scratch / "top.jsonl.record.json").read_text())


def speed(bench: Bench, size: int) -> None:
    words = fs3(bench.data("database/proteins_90.txt"), size, "fs3.verify=off", "run.seed=1",
                f"run.max_steps={STEPS}")
    alone = [*words, "run.threads=1"]
    one, two, pair = bench.in_turns({"top.jsonl": alone,
                                     "two.jsonl": Spread([*words, "run.threads=2"]),
                                     "pair": Twice(alone)}).values()
    rate = record(bench)["accepted"] / one.wall
    bench.note(f"size {size}: accepted moves a second", f"{rate:,.0f}")
    bench.second_core(f"size {size}", "threads", 1.7, one, two, pair)
    theirs = authors(bench, size)
    if theirs:
        their_rate = ITERATIONS / theirs.wall
        bench.at_least(f"size {size}: over the authors' {their_rate:,.0f} a second",
                       rate / their_rate, 50, " times")


def precision(bench: Bench, truth: Path) -> None:
    name, size = truth.stem.split("-size")
    words = fs3(bench.data(f"database/{name}.txt"), int(size), "run.seed=1")
    for what, limit in (("in 10 s", "10s"), ("until the chains agree", "")):
        cost = bench.lode(*words, f"run.time_limit={limit}", repeats=1)
        bench.lode("compare", "top.jsonl", truth, "compare.k=500", repeats=1)
        share = json.loads(bench.stdout.read_text())["precision_at_k"]
        row = f"{name}, size {size}, {what}"
        bench.at_least(f"{row} ({cost.wall:.1f} s): precision@500", 100 * share, 99, "%")
        if limit:
            bench.at_most(f"{row}: memory", cost.megabytes, 150, " MB")


def main(bench: Bench) -> None:
    for size in (6, 8):
        speed(bench, size)
    for truth in sorted((bench.shared / "truth").glob("*-size*.jsonl")):
        precision(bench, truth)
