"""foundsym emit"""

import json
import math
from argparse import Namespace
from typing import Any

from foundsym.api.emission import Kernel, emit
from foundsym.cli import FAILS, HOLDS
from foundsym.model.text import condition_text


def run(arguments: Namespace) -> int:
    options = {name: getattr(arguments, name) for name in ("name", "backend", "out", "seconds", "dialect", "gradient")}
    kernel = emit(arguments.formula, *arguments.var, **options, progress=True)
    if arguments.json:
        print(json.dumps(_as_json(kernel), indent=2))
    else:
        print(kernel)
        print(f"wrote {', '.join(map(str, kernel._written))}")
        if not kernel:
            print(kernel._shortfall)
    return HOLDS if kernel else FAILS


def _point(point: dict[str, float]) -> dict[str, float | str]:
    return {name: x if math.isfinite(x) else repr(x) for name, x in point.items()}


def _as_json(kernel: Kernel) -> dict[str, Any]:
    """JSON has no infinity, so an error is at most 1: all digits lost."""
    return {
        "ok": bool(kernel),
        "name": kernel.formula.name,
        "error": min(kernel.error, 1.0),
        "plain_error": min(kernel.plain_error, 1.0),
        "bound": kernel.bound,
        "worst_at": _point(kernel._stable.after.at),
        "plain_worst_at": _point(kernel._stable.after.plain_at),
        "unresolved": kernel._stable.after.unresolved,
        "exceptions": list(map(condition_text, kernel.formula.exceptions)),
        "notes": list(kernel._notes),
        "warnings": list(kernel.warnings),
        "files": list(map(str, kernel._written)),
    }
