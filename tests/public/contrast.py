"""Holds the score `contrast` to NetworkX and SciPy: contrast.py MUTAG BEST.jsonl FREQUENT.jsonl"""

import json
import math
import sys
from functools import lru_cache
from pathlib import Path
from typing import Any

import networkx
from networkx.algorithms import isomorphism
from scipy.stats import chi2_contingency


def column(name: str) -> list[str]:
    return (Path(sys.argv[1]) / f"MUTAG_{name}.txt").read_text().splitlines()


def results(path: str) -> list[Any]:
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def read_graphs() -> dict[int, Any]:
    whole = networkx.Graph()
    members: dict[int, list[int]] = {}
    for vertex, (graph, label) in enumerate(zip(column("graph_indicator"), column("node_labels"))):
        whole.add_node(vertex + 1, label=label)
        members.setdefault(int(graph), []).append(vertex + 1)
    for ends, label in zip(column("A"), column("edge_labels")):
        whole.add_edge(*map(int, ends.split(",")), label=label)
    return {graph: whole.subgraph(vertices).copy() for graph, vertices in members.items()}


def contains(graph: Any, result: Any) -> bool:
    pattern = networkx.Graph()
    pattern.add_nodes_from((v, {"label": label}) for v, label in enumerate(result["vertices"]))
    pattern.add_edges_from((a, b, {"label": label}) for a, b, label in result["edges"])
    same = isomorphism.categorical_node_match("label", None)
    return bool(isomorphism.GraphMatcher(graph, pattern, same, same).subgraph_is_monomorphic())


POSITIVE = {index + 1 for index, label in enumerate(column("graph_labels")) if label == "1"}
TOTAL = len(column("graph_labels"))


@lru_cache(maxsize=None)
def chi_square(positive: int, negative: int) -> float:
    table = [[positive, negative], [len(POSITIVE) - positive, TOTAL - len(POSITIVE) - negative]]
    if positive + negative == TOTAL:
        return 0
    return float(chi2_contingency(table, correction=False)[0])


def score(holders: set[int]) -> float:
    return chi_square(len(holders & POSITIVE), len(holders - POSITIVE))


def main() -> None:
    graphs, best, frequent = read_graphs(), results(sys.argv[2]), results(sys.argv[3])
    for result in best:
        holders = {number for number, graph in graphs.items() if contains(graph, result)}
        assert len(holders) == result["support"], result
        assert math.isclose(score(holders), result["score"]), result
    # No pattern that is too rare for the second file could be among the best.
    rarest = min(result["support"] for result in frequent)
    assert max(chi_square(rarest - 1, 0), chi_square(0, rarest - 1)) < best[-1]["score"]
    scores = sorted((score(set(map(int, result["graphs"]))) for result in frequent), reverse=True)
    assert all(math.isclose(wanted, result["score"]) for wanted, result in zip(scores, best))
    print(len(best), "of", len(frequent))


main()
