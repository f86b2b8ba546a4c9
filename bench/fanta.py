"""One graph: certain beside T-FSM ($TFSM, its parallel/run), uncertain beside `fanta-baseline`."""

import re
from pathlib import Path

from harness import Bench, Cost, Spread, Twice, Word, read_results

# Support, most vertices, patterns.
CITESEER_ROWS = ((260, None, 17), (100, 7, 319), (20, 6, 1094), (20, 7, 4634))
TARGET = 100


def certain(bench: Bench) -> None:
    graph = bench.data("network/citeseer_undirected_unit.lg")
    peer = bench.peer("TFSM")
    results = bench.scratch / "results.jsonl"
    for support, most, patterns in CITESEER_ROWS:
        row = f"CiteSeer at {support}" + (f", up to {most} vertices" if most else "")
        words: list[Word] = ["run", "run.algorithm=exact", f"input.path={graph}", "run.threads=1",
                             f"mine.min_support={support}", f"output.path={results}"]
        words += [f"mine.max_vertices={most}"] if most else []
        exact = bench.lode(*words)
        enough = bench.lode(*words, "mine.count=enough")
        found = len(read_results(results))
        bench.check(f"{row}: patterns", str(patterns), str(found), found == patterns)
        bench.note(f"{row}: deciding, and exact supports",
                   f"{enough.wall:.3f} s, {exact.wall:.3f} s")
        if not peer:
            continue
        cap: list[Word] = ["-maxNodes", most] if most else []
        theirs = bench.measure([peer, "-file", graph, "-freq", support, "-thread", 1, *cap])
        counts = re.findall(r"Frequent Patterns: (\d+)", bench.stdout.read_text())
        bench.check(f"{row}: T-FSM's patterns", str(patterns), " ".join(counts),
                    counts == [str(patterns)])
        bench.at_least(f"{row}: speed over T-FSM ({theirs.wall:.2f} s)",
                       theirs.wall / enough.wall, 3, " times")


def fanta(bench: Bench, graph: Path, support: int) -> list[Word]:
    return ["run", "run.algorithm=fanta", f"input.path={graph}", f"mine.min_support={support}",
            "run.seed=1", "run.threads=1", f"output.path={bench.scratch / 'results.jsonl'}"]


def describe(bench: Bench, cost: Cost) -> str:
    if cost.stopped:
        return f"stopped after {cost.wall:.0f} s"
    return f"{len(read_results(bench.scratch / 'results.jsonl'))} patterns in {cost.wall:.3g} s"


def against_baseline(bench: Bench, row: str, words: list[Word], patience: float) -> None:
    """The baseline is stopped once it has taken `patience` times as long as the default."""
    default = bench.lode(*words)
    bench.note(f"{row}: expected-support", describe(bench, default))
    baseline = bench.lode(*words, "run.score=fanta-baseline", repeats=1,
                          timeout=patience * default.wall)
    bench.note(f"{row}: fanta-baseline", describe(bench, baseline))
    bench.at_least(f"{row}: speed over the baseline" + (", at least" if baseline.stopped else ""),
                   baseline.wall / default.wall, TARGET, " times")


def uncertain_citeseer(bench: Bench) -> None:
    words = fanta(bench, bench.data("uncertain/citeseer_uncertain.lg"), 35)
    row = "uncertain CiteSeer at 35"
    small = [*words, "mine.max_vertices=3"]
    against_baseline(bench, f"{row}, up to 3 vertices", small, 100 * TARGET)
    for score in ("fanta-share", "fanta-prune"):
        bench.note(f"{row}, up to 3 vertices: {score}",
                   describe(bench, bench.lode(*small, f"run.score={score}", repeats=1)))
    against_baseline(bench, f"{row}, up to 6 vertices", [*words, "mine.max_vertices=6"], 2 * TARGET)
    against_baseline(bench, f"{row}, any size", words, 1.01 * TARGET)


def collaborations(bench: Bench) -> None:
    graph = bench.scratch / "col.lg"
    bench.lode("generate", "col", "run.seed=1", f"output.path={graph}", repeats=1)
    words = fanta(bench, graph, 200)
    row = "COL-like at 200"
    against_baseline(bench, row, words, 1.01 * TARGET)
    one, two, pair = bench.in_turns({"one.jsonl": words,
                                     "two.jsonl": Spread([*words, "run.threads=2"]),
                                     "pair": Twice(words)}).values()
    bench.at_most(f"{row}: memory", max(one.megabytes, two.megabytes), 500, " MB")
    bench.second_core(row, "threads", 1.7, one, two, pair)


def main(bench: Bench) -> None:
    certain(bench)
    uncertain_citeseer(bench)
    collaborations(bench)
