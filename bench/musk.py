"""MUSK's uniformity, and its speed beside the authors' program ($MUSK, their main2)."""

import json
import math
import re
import statistics

from harness import Bench, Word, read_results

PEER_SECONDS = 55
SEEDS = (1, 2, 3)


def musk(bench: Bench, data: str, support: str, draws: int, seed: int) -> list[Word]:
    return ["run", "run.algorithm=musk", "run.queue=tally", f"input.path={bench.data(data)}",
            f"mine.min_support={support}", f"mine.k={draws}", f"run.seed={seed}",
            "output.path=draws.jsonl"]


def uniformity(bench: Bench, data: str, support: str, maximal: int, each: int,
               target: float) -> None:
    cost = bench.lode(*musk(bench, data, support, maximal * each, 1), repeats=1)
    counts = [result["draws"] for result in read_results(bench.scratch / "draws.jsonl")]
    row = f"{data.split('/')[1]} at {support}, {each} draws each"
    bench.check(f"{row}: patterns", str(maximal), str(len(counts)), len(counts) == maximal)
    counts += [0] * (maximal - len(counts))
    bench.at_most(f"{row}: deviation (ideal {math.sqrt(each):.1f}; {cost.wall:.0f} s)",
                  statistics.pstdev(counts), target)


def speed(bench: Bench) -> None:
    """The walk's cost depends on where it goes, so this takes the totals of several seeds."""
    data = "database/aids_cm_1083.txt"
    seconds = steps = distinct = megabytes = 0.0
    for seed in SEEDS:
        cost = bench.lode(*musk(bench, data, "20", 300, seed), "run.threads=1", repeats=1)
        record = json.loads((bench.scratch / "draws.jsonl.record.json").read_text())
        seconds += cost.wall
        steps += record["steps"]
        distinct += record["patterns"]
        megabytes = max(megabytes, cost.megabytes)
    row = "aids_cm_1083.txt at 20, 300 draws"
    bench.note(f"{row}: steps, and distinct patterns, a second",
               f"{steps / seconds:,.0f}, {distinct / seconds:.1f}")
    bench.at_most(f"{row}: memory", megabytes, 1000, " MB")
    peer = bench.peer("MUSK")
    if not peer:
        return
    theirs = bench.measure(["stdbuf", "-oL", peer, "-d", bench.data(data), "-s", 20, "-c", 300],
                           repeats=1, timeout=PEER_SECONDS)
    log = bench.stdout.read_text()
    for what, mark, ours, target in (("steps", "F", steps, 100), ("patterns", "M", distinct, 20)):
        rate = max(1, len(re.findall(rf"^{mark} \(", log, re.MULTILINE))) / theirs.wall
        bench.at_least(f"{row}: {what} over the authors' {rate:.2g} a second",
                       ours / seconds / rate, target, " times")


def main(bench: Bench) -> None:
    uniformity(bench, "database/aids_cm_1083.txt", "10%", 301, 400, 40)
    uniformity(bench, "itemsets/chess.dat", "50%", 11_463, 200, 16)
    speed(bench)
