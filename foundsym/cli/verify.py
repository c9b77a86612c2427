"""foundsym verify"""

from __future__ import annotations

import json
import textwrap
from argparse import Namespace
from collections import Counter
from functools import partial

from foundsym._parallel import in_parallel
from foundsym._topics import targets_of
from foundsym.cli import FAILS, HOLDS, UNDECIDED
from foundsym.model import Verdict
from foundsym.verify.results import Result, worst_kernels

_MOST_FAILURES, _SCREEN = 12, 30


def run(arguments: Namespace) -> int:
    targets = targets_of(arguments.targets)
    from foundsym.verify.run import verify_target

    work = partial(verify_target, seed=arguments.seed, folder=arguments.kernels, full=arguments.full)
    results = [result for found in in_parallel(work, targets) for result in found]
    unexpected = [result for result in results if not result.as_expected]
    if arguments.json:
        print(json.dumps({
            "ok": not unexpected,
            "seed": arguments.seed,
            "counts": _counts(results),
            "results": [result.as_json() for result in results],
        }, indent=1))  # fmt: skip
    else:
        print("\n".join(summary(results)))
    return HOLDS if not unexpected else UNDECIDED if all(r.is_undecided for r in unexpected) else FAILS


def _counts(results: list[Result]) -> dict[str, int]:
    counts = Counter(result.outcome.verdict for result in results)
    return {verdict.value: counts[verdict] for verdict in Verdict}


def summary(results: list[Result]) -> list[str]:
    known = [result for result in results if result.discrepancy and result.as_expected]
    unexpected = [result for result in results if not result.as_expected]
    lines = ["Discrepancies in the source text (each refuted, and its correction holds):"] if known else []
    lines += _discrepancy_lines(known)
    # A claim on the full grid comes later, and takes the place of the same on the short one.
    remarks = {r.outcome.hint.split("  ")[0]: r.outcome.hint for r in results if r.outcome and r.outcome.hint}
    if remarks and len(lines) + len(remarks) < _SCREEN:
        lines += ["Measured:", *(f"  {remark}" for remark in remarks.values())]
    elif remarks:
        topics = " ".join(dict.fromkeys(r.topic for r in results if r.outcome and r.outcome.hint))
        lines.append(f"For what was measured rather than proved, run: foundsym verify {topics}")
    worst = [f"{r.outcome.worst_error:.2g} ULP in {r.topic}.{r.kernel}" for r in worst_kernels(results)]
    lines += textwrap.wrap(f"Worst kernel error: {'; '.join(worst)}", 118, subsequent_indent="  ") if worst else []
    for result in unexpected[:_MOST_FAILURES]:
        lines += [f"FAILED {result.topic}: {result.name}", *_explanation(result)]
    if len(unexpected) > _MOST_FAILURES:
        lines.append(f"... and {len(unexpected) - _MOST_FAILURES} more; --json lists them all")
    counts = ", ".join(f"{count} {verdict}" for verdict, count in _counts(results).items())
    ending = f"{len(unexpected)} NOT as expected" if unexpected else "All as expected"
    return [*lines, f"{len(results)} checks: {counts}. {ending}."]


def _discrepancy_lines(known: list[Result]) -> list[str]:
    """One to a line while they fit a screen; else packed, paper by paper."""
    papers: dict[str, list[str]] = {}
    for result in known:
        work, place = (result.source.work, result.source.place) if result.source else (result.topic, "")
        if found := result.discrepancy:
            papers.setdefault(work, []).append(f"{place or result.name}: {found.reads} -> {found.should_be}")
    lines = []
    for work, items in papers.items():
        lines += [f"  {work}", f"    {items[0]}"]
        for item in items[1:]:
            fits = len(known) > 15 and len(lines[-1]) + len(item) < 114
            lines[-1:] = [f"{lines[-1]}  |  {item}"] if fits else [lines[-1], f"    {item}"]
    return lines


def _explanation(result: Result) -> list[str]:
    text = str(result.outcome)
    if result.discrepancy:
        text = f"expected to be refuted; {text}. Its correction: {result.discrepancy.outcome}"
    return textwrap.wrap(text, 110, initial_indent="  ", subsequent_indent="  ")
