"""The verdicts of a run as a screenful of text."""

import textwrap

from foundsym.model.text import exceptions_text
from foundsym.verify.results import Result, kernel_errors, ulps_text, verdict_counts, worst_kernels

_MOST_FAILURES, _SCREEN = 12, 30  # in lines
_MOST_NAMED = 2  # kernels in one line


def summary(results: list[Result]) -> list[str]:
    known = [result for result in results if result.discrepancy and result.as_expected]
    unexpected = [result for result in results if not result.as_expected]
    slips = [result for result in known if result.discrepancy and result.discrepancy.in_example]
    lines = ["Discrepancies in the source text (each refuted, and its correction holds):"] if known else []
    lines += _discrepancy_lines([result for result in known if result not in slips], len(known))
    lines += ["In worked examples only:", *_discrepancy_lines(slips, len(known))] if slips else []
    # A claim on the full grid comes later, and takes the place of the same on the short one.
    remarks = {
        (r.topic, r.source, r.quantity or r.name): r.outcome.hint for r in results if r.outcome and r.outcome.hint
    }
    if remarks and len(lines) + len(remarks) < _SCREEN:
        lines += ["Measured:", *(f"  {remark}" for remark in remarks.values())]
    elif remarks:
        topics = " ".join(dict.fromkeys(r.topic for r in results if r.outcome and r.outcome.hint))
        lines.append(f"For what was measured rather than proved, run: foundsym verify {topics}")
    worst = [f"{ulps_text(errors.found)} in {r.topic}.{r.kernel}" for r, errors in worst_kernels(results)]
    lines += textwrap.wrap(f"Worst kernel error: {'; '.join(worst)}", 118, subsequent_indent="  ") if worst else []
    if unresolved := [(r, errors.unresolved) for r, errors in kernel_errors(results) if errors.unresolved]:
        named = ", ".join(f"{r.topic}.{r.kernel}" for r, _ in unresolved[:_MOST_NAMED])
        more = " and others" if len(unresolved) > _MOST_NAMED else ""
        lines.append(f"No reference value could be had at {sum(n for _, n in unresolved)} inputs, of {named}{more}")
    for result in (result for result in results if result.exceptions):
        named = f"{result.topic}.{result.kernel}: {exceptions_text(result.exceptions)}"
        lines += textwrap.wrap(named, 118, subsequent_indent="  ")
    for result in unexpected[:_MOST_FAILURES]:
        lines += [f"FAILED {result.topic}: {result.name}", *_explanation(result)]
    if len(unexpected) > _MOST_FAILURES:
        lines.append(f"... and {len(unexpected) - _MOST_FAILURES} more; --json lists them all")
    counts = ", ".join(f"{count} {verdict}" for verdict, count in verdict_counts(results).items())
    ending = f"{len(unexpected)} NOT as expected" if unexpected else "All as expected"
    return [*lines, f"{len(results)} checks: {counts}. {ending}."]


def _discrepancy_lines(known: list[Result], total: int) -> list[str]:
    """One to a line while all `total` of them fit a screen; else packed, paper by paper."""
    papers: dict[str, list[str]] = {}
    for result in known:
        work, place = (result.source.work, result.source.place) if result.source else (result.topic, "")
        if found := result.discrepancy:
            papers.setdefault(work, []).append(f"{place or result.name}: {found.reads} -> {found.should_be}")
    lines = []
    for work, items in papers.items():
        lines += [f"  {work}", f"    {items[0]}"]
        for item in items[1:]:
            fits = total > 15 and len(lines[-1]) + len(item) < 114
            lines[-1:] = [f"{lines[-1]}  |  {item}"] if fits else [lines[-1], f"    {item}"]
    return lines


def _explanation(result: Result) -> list[str]:
    text = str(result.outcome)
    if result.discrepancy:
        text = f"expected to be refuted; {text}. Its correction: {result.discrepancy.outcome}"
    return textwrap.wrap(text, 110, initial_indent="  ", subsequent_indent="  ")
