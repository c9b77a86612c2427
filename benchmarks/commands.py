"""How long the commands take with no cache, beside the time to import SymPy.

python benchmarks/commands.py
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import once, print_table

ROOT = Path(__file__).resolve().parents[1]


def wall_time(copy: Path, *arguments: str) -> float:
    command, environment = [sys.executable, *arguments], os.environ | {"FOUNDSYM_CACHE": str(copy / "cache")}
    return once(lambda: subprocess.run(command, cwd=copy, env=environment, check=True, capture_output=True))


def main(copy: Path) -> None:
    """In a copy of the checkout, since one formula gets altered."""
    for folder in ("foundsym", "derivations", "generated", "templates"):
        shutil.copytree(ROOT / folder, copy / folder)
    unit = min(wall_time(copy, "-c", "import sympy") for _ in range(3))
    times = {"`--help`": min(wall_time(copy, "-m", "foundsym", "--help") for _ in range(3))}
    for command in ("verify sliding", "verify", "verify --report report.html", "generate"):
        print(f"timing {command}", file=sys.stderr)
        times[f"`{command}`"] = wall_time(copy, "-m", "foundsym", *command.split())
    for topic, old, new in (("gazetas", "1 - 0.14 * a0", "1 - 0.15 * a0"), ("rocking", "1 + 1.26 *", "1 + 1.27 *")):
        script = copy / "derivations" / f"{topic}.py"
        script.write_text(script.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
        times[f"`generate` after a correction in `{topic}`"] = wall_time(copy, "-m", "foundsym", "generate")
    rows = (
        (label, f"{took:.2g}" if took < 10 else f"{took:.0f}", f"{took / unit:.1f}") for label, took in times.items()
    )
    print_table(("Command", "Seconds", "Imports of SymPy"), rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
