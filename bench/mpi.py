"""Two MPI ranks beside one process, with one thread each, and the same bytes from both."""

import filecmp
import json

from harness import Bench, Spread, Twice, Word

ROWS: tuple[tuple[str, str, list[Word]], ...] = (
    ("exact", "nci1_3586", ["mine.min_support=52"]),
    ("exact", "compound_422", ["mine.min_support=20"]),
    ("fs3", "proteins_90", ["mine.size=16", "mine.k=500"]),
    ("fs3", "proteins_90", ["mine.size=8", "fs3.verify=off", "run.max_steps=3e7"]),
    ("musk", "nci1_3586", ["mine.min_support=2%", "mine.k=100", "musk.chains=8"]),
)


def compare(bench: Bench, row: str, words: list[Word], launcher: list[Word]) -> None:
    one, two, pair = bench.in_turns({"one.jsonl": words,
                                     "two.jsonl": Spread([*words, "run.engine=mpi"], launcher),
                                     "pair": Twice(words)}, repeats=4).values()
    bench.second_core(row, "ranks", 1.6, one, two, pair)
    record = json.loads((bench.scratch / "two.jsonl.record.json").read_text())
    bench.note(f"{row}: processor time over one's; rank 0's memory",
               f"{two.cpu / one.cpu:.2f} times; {record['peak_memory'] / 1e6:.0f} MB")
    same = filecmp.cmp(bench.scratch / "one.jsonl", bench.scratch / "two.jsonl", False)
    bench.check(f"{row}: bytes", "the same", "the same" if same else "different", same)


def main(bench: Bench) -> None:
    mpirun = bench.peer("MPIRUN", "mpirun")
    if not mpirun:
        return
    launcher: list[Word] = [mpirun, "--allow-run-as-root", "--host", "localhost:2", "-np", 2,
                            "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
                            "--mca", "oob_tcp_if_include", "lo"]
    for algorithm, data, settings in ROWS:
        words: list[Word] = ["run", f"run.algorithm={algorithm}", "run.seed=1", "run.threads=1",
                             f"input.path={bench.data(f'database/{data}.txt')}", *settings]
        compare(bench, f"{algorithm} on {data}, {' '.join(map(str, settings))}", words, launcher)
