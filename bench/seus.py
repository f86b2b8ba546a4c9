"""SEuS beside xmlwf ($XMLWF, or on the path), and L-SEuS beside SUBDUE ($SUBDUE).

lode runs on one thread, as both peers do.
"""

import json
import re
from pathlib import Path

from harness import Bench, Cost, figure, read_results

ELEMENTS = 5_000_000
STRUCTURES = 50
CHANGES = 2000
SUBDUE_PATIENCE = 60.0  # seconds; after that its time is a lower bound


def generate(bench: Bench, elements: int) -> Path:
    path = bench.scratch / f"citations-{elements}.xml"
    bench.lode("generate", "citations", f"generate.elements={elements}", f"output.path={path}",
               repeats=1)
    return path


def choose_threshold(bench: Bench, document: Path) -> str:
    """The share of the elements at which the candidates come closest to STRUCTURES."""
    shares = [f"{tenths / 10}%" for tenths in range(60, 14, -1)]
    bench.lode("explore", document, stdin="".join(f"threshold {share}\n" for share in shares),
               repeats=1)
    counts = re.findall(r"^(\d+) candidates?, threshold", bench.stdout.read_text(), re.MULTILINE)
    return min(zip(counts, shares), key=lambda pair: abs(int(pair[0]) - STRUCTURES))[1]


def mine(bench: Bench, document: Path, threshold: str) -> Cost:
    return bench.lode("run", "run.algorithm=seus", f"input.path={document}", "run.threads=1",
                      f"mine.min_support={threshold}", "output.path=seus.jsonl")


def seconds_per_change(bench: Bench, document: Path, threshold: str) -> float:
    """From the difference between a session with many changes and one with none."""
    words = ("explore", document, "run.threads=1")
    higher = f"{2 * float(threshold.rstrip('%'))}%"
    idle = bench.lode(*words, repeats=3)
    busy = bench.lode(*words, repeats=3,
                      stdin=f"threshold {higher}\nthreshold {threshold}\n" * (CHANGES // 2))
    return (busy.wall - idle.wall) / CHANGES


def citations(bench: Bench) -> None:
    small, large = generate(bench, ELEMENTS // 10), generate(bench, ELEMENTS)
    threshold = choose_threshold(bench, small)
    tenth = mine(bench, small, threshold)
    whole = mine(bench, large, threshold)
    record = json.loads((bench.scratch / "seus.jsonl.record.json").read_text())
    bench.note(f"{ELEMENTS:,} elements at {threshold}",
               f"{record['patterns']} structures in {figure(whole.wall)} s")
    bench.note("seconds by phase", ", ".join(
        f"{name} {figure(record['phases'][name])}"
        for name in ("read", "summary", "candidates", "counting")))
    bench.at_most("bytes an element", whole.peak / record["input"]["vertices"], 64)
    bench.at_most("ten times the elements: time", whole.wall / tenth.wall, 12, "x")
    bench.at_most("ten times the elements: memory", whole.peak / tenth.peak, 12, "x")
    change = seconds_per_change(bench, large, threshold)
    bench.note("new candidates after a change of threshold", f"{figure(1000 * change)} ms")
    xmlwf = bench.peer("XMLWF", "xmlwf")
    if xmlwf:
        parse = bench.measure([xmlwf, large])
        bench.at_most(f"the whole run, over xmlwf's {figure(parse.wall)} s",
                      whole.wall / parse.wall, 3, "x")
        bench.at_most("new candidates, as a share of that parse", 100 * change / parse.wall, 1, "%")


def in_subdue_format(bench: Bench, document: Path) -> Path:
    bench.lode("convert", document, "tree.jsonl", repeats=1)
    tree = read_results(bench.scratch / "tree.jsonl")[0]
    lines = [f"v {number} {label}\n" for number, label in enumerate(tree["vertices"], 1)]
    lines += [f"d {tail + 1} {head + 1} {label}\n" for tail, head, label in tree["edges"]]
    path = bench.scratch / "tree.g"
    path.write_text("".join(lines))
    return path


def top_five(bench: Bench, subdue: Path | None, data: Path, words: list[str | Path]) -> None:
    common = ("run", f"input.path={data}", "mine.k=5", "run.threads=1")
    quick = bench.lode(*common, "run.algorithm=lseus", "output.path=lseus.jsonl")
    bench.note(f"lseus on {data.name}", f"{figure(1000 * quick.wall)} ms")
    for edges in (6, 16):
        bench.lode(*common, "run.algorithm=seus", "run.score=size-support",
                   "run.sampler=best-first", f"mine.max_edges={edges}", "output.path=exact.jsonl",
                   repeats=1)
        bench.lode("compare", "lseus.jsonl", "exact.jsonl", repeats=1)
        loss = read_results(bench.stdout)[0]["compression_loss"]
        bench.note(f"compression loss against the exact top 5 of up to {edges} edges",
                   f"{figure(100 * loss)}%")
    if subdue:
        peer = bench.measure([subdue, *words], timeout=SUBDUE_PATIENCE, repeats=3)
        took = f"{'over ' if peer.stopped else ''}{figure(peer.wall)} s"
        bench.at_least(f"speed, over SUBDUE's ({took})", peer.wall / quick.wall, 50, "x")


def main(bench: Bench) -> None:
    citations(bench)
    subdue = bench.peer("SUBDUE")
    chemical, hamlet = bench.data("database/chemical_340.g"), bench.data("xml/hamlet.xml")
    top_five(bench, subdue, chemical, ["-undirected", chemical])
    top_five(bench, subdue, hamlet, [in_subdue_format(bench, hamlet)])
