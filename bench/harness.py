"""What the benchmarks share: running and measuring commands, finding peers, and the report.

A benchmark is a file NAME.py in this folder with a function `main(bench: Bench) -> None`.
"""

import contextlib
import json
import math
import os
import random
import shutil
import signal
import statistics
import sys
import threading
import time
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SHORT_ROUND = 6.0  # seconds

Word = str | int | float | Path


class Failure(Exception):
    """A benchmark cannot go on."""


@dataclass(frozen=True)
class Cost:
    """What a whole process took. A stopped one has only `wall`, which is then a lower bound."""

    wall: float  # seconds
    cpu: float  # seconds, user and system
    peak: float  # bytes resident
    stopped: bool = False

    @property
    def megabytes(self) -> float:
        return self.peak / 1e6


@dataclass(frozen=True)
class Spread:
    """A run that uses two cores itself."""

    words: Sequence[Word]
    launcher: Sequence[Word] = ()


@dataclass(frozen=True)
class Twice:
    """Two processes that each make this run at once, to show what a second core gives just then."""

    words: Sequence[Word]


def median(costs: Sequence[Cost]) -> Cost:
    return Cost(
        statistics.median(cost.wall for cost in costs),
        statistics.median(cost.cpu for cost in costs),
        statistics.median(cost.peak for cost in costs),
        any(cost.stopped for cost in costs),
    )


def on_average_core(costs: Sequence[Cost]) -> Cost:
    """From a run's cost on each of two cores, that on one which does half of their joint work."""
    return replace(median(costs), wall=statistics.harmonic_mean([cost.wall for cost in costs]))


def read_results(path: Path) -> list[dict[str, Any]]:
    """The patterns in a JSON Lines file."""
    with path.open(encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


class Bench:
    """One benchmark's tools. Commands run in `scratch`, which is removed afterwards."""

    def __init__(self, scratch: Path, repeats: int) -> None:
        self.scratch = scratch
        self.repeats = repeats
        self.shared = Path(os.environ.get("SHARED", ROOT.parent / "shared")).resolve()
        self.stdout = scratch / "stdout"  # of the last command
        self.stderr = scratch / "stderr"
        self.rows: list[tuple[str, str, str, str]] = []
        self._stdin = scratch / "stdin"
        self._stdin.touch()
        self._starting = threading.Lock()
        self._build = Path(os.environ.get("LODE_BUILD", ROOT / "build")).resolve()
        self._program = self._build / ".libs" / "lode"
        self._libraries = {"LD_LIBRARY_PATH": str(self._build / "core" / ".libs")}

    def data(self, name: str) -> Path:
        """A file of the public data, such as "xml/mondial.xml"."""
        path = self.shared / "data" / name
        if not path.exists():
            raise Failure(f"{path} is missing; set SHARED to the folder that holds data/")
        return path

    def peer(self, variable: str, default: str = "") -> Path | None:
        """The program that an environment variable names, or None after a row that says so."""
        found = shutil.which(os.environ.get(variable, default))
        if not found:
            self.rows.append((f"rows that need ${variable}", "", "no such program", "skipped"))
        return Path(found).absolute() if found else None

    def lode(self, *words: Word, repeats: int | None = None, timeout: float | None = None,
             statuses: Collection[int] = (0,), stdin: str = "") -> Cost:
        """Measures the real program, without libtool's wrapper script."""
        return self.measure([self._program, *words], repeats=repeats, timeout=timeout,
                            statuses=statuses, stdin=stdin, env=self._libraries)

    def measure(self, command: Sequence[Word], *, repeats: int | None = None,
                timeout: float | None = None, statuses: Collection[int] = (0,),
                env: Mapping[str, str] | None = None, stdin: str = "") -> Cost:
        """The median cost. `repeats` asks for fewer runs; a command that times out runs once."""
        costs: list[Cost] = []
        self._stdin.write_text(stdin, encoding="utf-8")
        for _ in range(min(repeats or self.repeats, self.repeats)):
            costs.append(self._run_once(command, timeout, statuses, env or {}))
            if costs[-1].stopped:
                return costs[-1]
        return median(costs)

    def in_turns(self, runs: Mapping[str, Sequence[Word] | Spread | Twice],
                 repeats: int | None = None) -> dict[str, Cost]:
        """Median costs of commands that each write the file that names them. One that starts with
        "run" is lode's. They take turns in shuffled order, so that a change in the machine's speed,
        or what a run leaves behind, falls on all alike. Short ones are then timed again: more
        often, and without the program that finds their peak.

        The cores of a shared machine differ in speed, so a plain command is held to each of two in
        turn."""
        cores = (sorted(os.sched_getaffinity(0)) * 2)[:2]
        order = random.Random(1)

        def rounds(count: int, weighed: bool) -> dict[str, Cost]:
            costs = [{name: self._take_turn(name, runs[name], weighed, core)
                      for name in order.sample(list(runs), len(runs))}
                     for _ in range(math.ceil(count / 2)) for core in cores]
            return {name: on_average_core([median([each[name] for each in costs[side::2]])
                                           for side in (0, 1)]) for name in runs}

        count = min(repeats or self.repeats, self.repeats)
        first = rounds(count, True)
        seconds = sum(cost.wall for cost in first.values())
        if seconds > SHORT_ROUND:
            return first
        again = rounds(math.ceil(count * SHORT_ROUND / seconds), False)
        return {name: replace(again[name], peak=first[name].peak) for name in runs}

    def _take_turn(self, name: str, run: Sequence[Word] | Spread | Twice, weighed: bool,
                   core: int) -> Cost:
        if isinstance(run, Twice):
            with ThreadPoolExecutor() as both:
                copies = [both.submit(self._write, f"{copy}.jsonl", run.words, False)
                          for copy in (1, 2)]
            return on_average_core([copy.result() for copy in copies])
        if isinstance(run, Spread):
            return self._write(name, run.words, weighed, run.launcher)
        allowed = os.sched_getaffinity(0)
        os.sched_setaffinity(0, {core})
        try:
            return self._write(name, run, weighed)
        finally:
            os.sched_setaffinity(0, allowed)

    def _write(self, name: str, words: Sequence[Word], weighed: bool,
               launcher: Sequence[Word] = ()) -> Cost:
        (self.scratch / name).unlink(missing_ok=True)
        if words[0] != "run":
            return self._run_once([*words, name], None, (0,), {}, weighed)
        return self._run_once([*launcher, self._program, *words, f"output.path={name}"], None, (0,),
                              self._libraries, weighed)

    def second_core(self, row: str, what: str, target: float, one: Cost, two: Cost,
                    pair: Cost) -> None:
        """The gain of `two` over `one`, beside what the machine gave to a Twice."""
        self.at_least(f"{row}: two {what} over one ({one.wall:.2f} s)", one.wall / two.wall, target,
                      " times")
        self.note(f"{row}: two separate processes over one",
                  f"{2 * one.wall / pair.wall:.2f} times")

    def _run_once(self, command: Sequence[Word], timeout: float | None, statuses: Collection[int],
                  env: Mapping[str, str], weighed: bool = True) -> Cost:
        words = [str(word) for word in command]
        # A child's peak starts at that of its parent, so GNU time, which is small, stands between.
        peak = self.scratch / "peak"
        scales = ["time", "-q", "-f", "%M", "-o", str(peak)] if weighed else []
        fresh = os.O_WRONLY | os.O_CREAT | os.O_TRUNC
        streams = ((self._stdin, os.O_RDONLY), (self.stdout, fresh), (self.stderr, fresh))
        files = [(os.POSIX_SPAWN_OPEN, number, path, mode, 0o644)
                 for number, (path, mode) in enumerate(streams)]
        line = [*scales, *words]
        env = {**os.environ, **env}
        # The harness may share the child's core, so it has next to nothing to do until the end.
        with self._starting, contextlib.chdir(self.scratch):
            started = time.perf_counter()
            child = os.posix_spawnp(line[0], line, env, file_actions=files, setsid=True,
                                    setsigdef=(signal.SIGPIPE, signal.SIGXFSZ))
        alarm = threading.Timer(timeout, os.killpg, (child, signal.SIGKILL)) if timeout else None
        if alarm:
            alarm.start()
        try:
            _, status, usage = os.wait4(child, 0)
        except KeyboardInterrupt:
            os.killpg(child, signal.SIGKILL)
            raise
        finally:
            if alarm:
                alarm.cancel()
        wall = time.perf_counter() - started
        code = os.waitstatus_to_exitcode(status)
        if timeout and code == -signal.SIGKILL:
            return Cost(wall, 0, 0, stopped=True)
        if code not in statuses:
            message = self.stderr.read_text(errors="replace")[-2000:]
            raise Failure(f"{' '.join(words)} gave status {code}\n{message}")
        return Cost(wall, usage.ru_utime + usage.ru_stime,
                    int(peak.read_text()) * 1024 if weighed else 0)

    def at_least(self, what: str, measured: float, target: float, unit: str = "") -> None:
        self.check(what, f">= {figure(target)}{unit}", figure(measured) + unit, measured >= target)

    def at_most(self, what: str, measured: float, target: float, unit: str = "") -> None:
        self.check(what, f"<= {figure(target)}{unit}", figure(measured) + unit, measured <= target)

    def check(self, what: str, target: str, measured: str, met: bool) -> None:
        self._add((what, target, measured, "met" if met else "MISSED"))

    def note(self, what: str, measured: str) -> None:
        """A figure that has no target."""
        self._add((what, "", measured, ""))

    def _add(self, row: tuple[str, str, str, str]) -> None:
        self.rows.append(row)
        if sys.stderr.isatty():
            print(f"  {row[0]}: {row[2]}", file=sys.stderr)

    def table(self) -> str:
        """The rows so far, in Markdown."""
        rows = [("what", "target", "measured", "result"), *self.rows]
        widths = [max(len(cell) for cell in column) for column in zip(*rows)]
        lines = [" | ".join(cell.ljust(width) for cell, width in zip(row, widths)) for row in rows]
        lines.insert(1, " | ".join("-" * width for width in widths))
        return "\n".join(f"| {line} |" for line in lines)
