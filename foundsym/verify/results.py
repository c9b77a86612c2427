"""What a verification returns: plain data, which crosses between processes and into JSON."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple

from foundsym.model import Outcome, Source, Verdict

_ULP = 2.0**-52  # the most that one ULP is, relative to the value
Kind = Literal["derivation", "units", "kernel", "claim"]


@dataclass(frozen=True)
class Discrepancy:
    """A source text's reading, the right one, and the outcome of testing the right one."""

    reads: str
    should_be: str
    impact: str
    outcome: Outcome
    in_example: bool = False


class KernelErrors(NamedTuple):
    """A kernel's errors in ULP.

    found       the worst, judged by the conditioning where that is poor
    bound       the proved one, or None
    plain       the worst with no allowance for conditioning
    unresolved  counts the inputs at which no reference value could be had
    """

    found: float
    bound: float | None
    plain: float
    unresolved: int


@dataclass(frozen=True)
class Result:
    """`kernel` names the formula that the check is about, if it is about one; `quantity`, what it measured.

    The check of a kernel's exact values has `ulps`, and the `exceptions` of its formula.
    """

    topic: str
    kind: Kind
    name: str
    outcome: Outcome
    source: Source | None = None
    kernel: str = ""
    discrepancy: Discrepancy | None = None
    quantity: str = ""
    ulps: KernelErrors | None = None
    exceptions: tuple[str, ...] = ()

    @property
    def as_expected(self) -> bool:
        if self.discrepancy:
            return self.outcome.verdict == Verdict.REFUTED and bool(self.discrepancy.outcome)
        return bool(self.outcome)

    @property
    def is_undecided(self) -> bool:
        outcomes = [self.outcome, *([self.discrepancy.outcome] if self.discrepancy else [])]
        return any(outcome.verdict == Verdict.UNDECIDED for outcome in outcomes)

    def as_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = {
            "topic": self.topic,
            "kind": self.kind,
            "name": self.name,
            "source": str(self.source or ""),
        }
        fields |= outcome_json(self.outcome)
        if self.ulps:
            error, bound, plain = (x * _ULP if x is not None and math.isfinite(x) else None for x in self.ulps[:3])
            fields |= {"kernel": self.kernel, "error": error, "bound": bound}
            fields |= {"plain_error": 1.0 if plain is None else min(plain, 1.0), "unresolved": self.ulps.unresolved}
        if self.exceptions:
            fields["exceptions"] = list(self.exceptions)
        found = self.discrepancy
        correction = found and {"reads": found.reads, "should_be": found.should_be, "impact": found.impact,
                                **outcome_json(found.outcome)}  # fmt: skip
        return fields | {"as_expected": self.as_expected, "correction": correction}


def outcome_json(outcome: Outcome) -> dict[str, Any]:
    fields = asdict(outcome)
    if not math.isfinite(outcome.worst_error or 0):
        fields["worst_error"] = None
    fields["side_conditions"] = list(outcome.side_conditions) or None
    return {key: value for key, value in fields.items() if value is False or value not in (None, "", ())}


def verdict_counts(results: list[Result]) -> dict[str, int]:
    return {verdict.value: sum(result.outcome.verdict == verdict for result in results) for verdict in Verdict}


def kernel_errors(results: list[Result]) -> list[tuple[Result, KernelErrors]]:
    """Each kernel's errors against its own formula. The summary and the report's table both show these."""
    return [(result, result.ulps) for result in results if result.ulps]


def worst_kernels(results: list[Result]) -> list[tuple[Result, KernelErrors]]:
    """The least accurate kernel of each topic."""
    topics: dict[str, list[tuple[Result, KernelErrors]]] = {}
    for result, errors in kernel_errors(results):
        topics.setdefault(result.topic, []).append((result, errors))
    return [max(kernels, key=lambda kernel: kernel[1].found) for kernels in topics.values()]


def ulps_text(ulps: float) -> str:
    return f"{ulps:.0f} ULP" if 10 <= ulps < 1e9 else f"{ulps:.2g} ULP"
