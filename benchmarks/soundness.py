"""Whether the prover proves anything false among random statements, by an independent evaluation in mpmath.

python benchmarks/soundness.py --count 20000 --first 0 --jobs 2

To see one statement again, give its seed as --first, with --count 1. The exit status is 1 if a proof is contradicted
or the prover raises an exception.
"""

import argparse
import sys
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from time import monotonic

from timing import print_table

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from fuzzing.statements import KINDS
from fuzzing.trials import trial_of

SAMPLE = 7  # the oracle also sees one in so many of the unproved; it shares no factor with the cycle of kinds
PATIENCE = 5  # seconds between two lines of progress
HEADER = ("Kind", "Statements", "Proved", "False, about", "Contradicted", "Exceptions", "Points compared", "ms each")


def outcome_of(seed: int, seconds: float) -> tuple[str, Counter[str], str | None]:
    """The kind of the statement, what it adds to the table, and what went wrong."""
    trial = trial_of(seed, seconds, examines_unproved=seed % SAMPLE == 0)
    counts = Counter(statements=1, microseconds=round(1e6 * trial.seconds), exceptions=int(bool(trial.crash)))
    if trial.is_proved:
        counts.update(proved=1, contradicted=int(trial.is_false), points=trial.finding.points)
    elif trial.finding is not None:
        counts.update(sampled=1, sampled_false=int(trial.is_false))
    return trial.case.kind, counts, trial.failure


def estimate_false(counts: Counter[str]) -> int:
    """Those that are contradicted, and as large a share of the unproved as is false in their sample."""
    unproved = counts["statements"] - counts["proved"]
    return counts["contradicted"] + round(unproved * counts["sampled_false"] / max(1, counts["sampled"]))


def row_of(name: str, counts: Counter[str]) -> list[str]:
    columns = ("statements", "proved", "false", "contradicted", "exceptions", "points")
    milliseconds = counts["microseconds"] / counts["statements"] / 1000
    return [name, *(str(counts[column]) for column in columns), f"{milliseconds:.0f}"]


def run(seeds: range, jobs: int, seconds: float) -> dict[str, Counter[str]]:
    by_kind: dict[str, Counter[str]] = defaultdict(Counter)
    last_shown = monotonic()
    pool = ProcessPoolExecutor(jobs)
    try:
        futures = [pool.submit(outcome_of, seed, seconds) for seed in seeds]
        for done, future in enumerate(as_completed(futures), start=1):
            kind, counts, failure = future.result()
            by_kind[kind].update(counts)
            if failure:
                print(failure, flush=True)
            if monotonic() - last_shown > PATIENCE:
                print(f"{done}/{len(seeds)}", file=sys.stderr, flush=True)
                last_shown = monotonic()
    finally:
        pool.shutdown(cancel_futures=True)
    return by_kind


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--count", type=int, default=20000, help="how many statements")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=1, help="how many processes")
    parser.add_argument("--seconds", type=float, default=0.15, help="the prover's time for one statement")
    options = parser.parse_args()
    if min(options.count, options.jobs, options.seconds) <= 0:
        parser.error("--count, --jobs and --seconds must be above zero")
    by_kind = run(range(options.first, options.first + options.count), options.jobs, options.seconds)
    for counts in by_kind.values():
        counts["false"] = estimate_false(counts)
    total = sum(by_kind.values(), Counter[str]())
    rows = [row_of(kind, by_kind[kind]) for kind in KINDS if kind in by_kind]
    print_table(HEADER, [*rows, row_of("all", total)])
    return 1 if total["contradicted"] or total["exceptions"] else 0


if __name__ == "__main__":
    sys.exit(main())
