"""Independent jobs on the machine's cores."""

import multiprocessing
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


def in_parallel(work: Callable[[T], R], jobs: Sequence[T]) -> list[R]:
    """`work` over `jobs`, in order. Processes are spawned, as Windows requires."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(len(jobs), cores, 4)
    if workers < 2:
        return [work(job) for job in jobs]
    os.environ.setdefault("OPENBLAS_NUM_THREADS", str(cores // workers))  # the workers share the cores
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(work, jobs))
