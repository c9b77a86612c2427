"""Timing, memory and tables, shared by the benchmarks."""

import timeit
import tracemalloc
from collections.abc import Callable, Iterable


def seconds(work: Callable[[], object], budget: float = 0.3) -> float:
    """The best of several runs, after one to warm up."""
    work()
    once = timeit.timeit(work, number=1)
    number = max(1, int(0.01 / once))
    return min(once, min(timeit.repeat(work, number=number, repeat=max(2, int(budget / (once * number))))) / number)


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def print_table(heading: Iterable[str], rows: Iterable[Iterable[str]]) -> None:
    heading = list(heading)
    for row in (heading, ["---"] * len(heading), *rows):
        print(f"| {' | '.join(row)} |", flush=True)
    print()
