"""Loading a 500 MB t/v/e file, beside `wc -w`: as many small graphs, and as one large one."""

import random
from collections.abc import Callable, Iterator
from pathlib import Path

from harness import Bench

SIZE = 500_000_000
Maker = Callable[[random.Random], Iterator[str]]


def molecule(rng: random.Random) -> str:
    """A tree of 10 to 45 vertices with a few rings, and the short labels of chemical data."""
    count = rng.randint(10, 45)
    ends = [(rng.randrange(max(0, v - 4), v), v) for v in range(1, count)]
    ends += [(v - 5, v) for v in rng.sample(range(5, count), count // 10)]
    vertices = (f"v {v} {int(rng.expovariate(0.5))}\n" for v in range(count))
    edges = (f"e {a} {b} {int(rng.expovariate(1))}\n" for a, b in ends)
    return "".join((*vertices, *edges))


def database(rng: random.Random) -> Iterator[str]:
    bodies = [molecule(rng) for _ in range(20_000)]
    for graph in range(SIZE):
        yield f"t # {graph}\n{rng.choice(bodies)}"


def network(rng: random.Random) -> Iterator[str]:
    """Five million vertices, with edges between random ones in no order."""
    count = 5_000_000
    yield "t # 0\n"
    for first in range(0, count, 1000):
        yield "".join(f"v {v} {rng.getrandbits(6)}\n" for v in range(first, first + 1000))
    while True:
        ends = iter(rng.choices(range(count), k=2000))
        yield "".join(f"e {a} {b} {a * b % 7}\n" for a, b in zip(ends, ends))


def write(path: Path, make: Maker) -> None:
    size = 0
    with path.open("w", encoding="ascii") as file:
        for text in make(random.Random(1)):
            size += file.write(text)
            if size >= SIZE:
                return


def main(bench: Bench) -> None:
    path = bench.scratch / "graphs.txt"
    makers: dict[str, Maker] = {"small graphs": database, "one graph": network}
    for name, make in makers.items():
        write(path, make)
        # wc is at its fastest where it need not decode.
        words = bench.measure(["wc", "-w", path], env={"LC_ALL": "C"})
        load = bench.lode("info", path)
        bench.note(f"500 MB, {name}: lode info, and wc -w",
                   f"{load.wall:.2f} s, {words.wall:.2f} s")
        bench.at_most(f"500 MB, {name}: time over wc -w", load.wall / words.wall, 3, " times")
        bench.at_most(f"500 MB, {name}: memory over the file's size",
                      load.peak / path.stat().st_size, 3, " times")
