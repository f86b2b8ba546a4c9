"""Feature matrices of thousands of patterns in 3,586 molecules, beside the time to mine them."""

from harness import Bench, read_results


def main(bench: Bench) -> None:
    data = bench.data("database/nci1_3586.txt")
    for keep, support in ("closed", "6%"), ("maximal", "4%"):
        mining = bench.lode("run", "run.algorithm=exact", f"input.path={data}", f"mine.keep={keep}",
                            f"mine.min_support={support}", "output.path=mined.jsonl", repeats=1)
        mined = read_results(bench.scratch / "mined.jsonl")
        name = f"NCI1, {len(mined):,} {keep} patterns"
        for values in "presence", "counts":
            cost = bench.lode("match", "mined.jsonl", data, "match.matrix=matrix.svm",
                              f"match.values={values}", repeats=1)
            bench.note(f"{name}: matrix of {values}",
                       f"{cost.wall:.2f} s, {cost.megabytes:.0f} MB; "
                       f"{cost.cpu / mining.cpu:.2f} times the CPU time of mining")
        wrong = sum(found["support"] != wanted["support"]
                    for found, wanted in zip(read_results(bench.stdout), mined, strict=True))
        bench.at_most(f"{name}: supports that differ from the miner's", wrong, 0)
