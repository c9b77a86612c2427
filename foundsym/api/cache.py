"""Generated text, kept on disk under a digest of every source that it can depend on."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import re
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

import platformdirs

from foundsym.support.errors import InputError
from foundsym.support.files import write_aside

# All that shapes a program.
_ROOMS = ("support", "model", "prover", "sampling", "cas", "program", "roundoff", "stabilise")


def cache_folder() -> Path:
    return Path(os.environ.get("FOUNDSYM_CACHE") or platformdirs.user_cache_dir("foundsym"))


def entry_for(topic: str, backend: str) -> Path:
    templates = Path(str(files("foundsym.templates"))).glob("*.j2")
    printers = (Path(__file__).resolve().parents[1] / "codegen").rglob("*.py")
    return cache_folder() / f"{topic}-{backend}-{_digest({*_scripts_of(topic), *templates, *printers})}.json"


def formulas_entry_for(topic: str) -> Path:
    """Of its stabilised formulas, each under its own digest. It outlasts a change to a derivation or a printer."""
    return cache_folder() / f"{topic}-formulas-{_digest(set())}.json"


def _digest(scripts: set[Path]) -> str:
    package = Path(__file__).resolve().parents[1]
    toolkit = [path for room in _ROOMS for path in (package / room).rglob("*.py")]
    digest = hashlib.sha256(" ".join(map(version, ("sympy", "mpmath", "python-flint", "jinja2"))).encode())
    for path in sorted({*toolkit, *scripts}, key=str):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:32]


def _scripts_of(topic: str) -> set[Path]:
    """The topic's script, and every script that an import line in one of these names."""
    scripts = {path.stem: path for path in Path(str(files("foundsym.derivations"))).glob("*.py")}
    found, pending = set(), [topic]
    while pending:
        path = scripts[pending.pop()]
        if path not in found:
            found.add(path)
            imports = re.findall(r"^\s*(?:from|import) (?:[^(\n]*\([^)]*\)|.*)", path.read_text(encoding="utf-8"), re.M)
            pending += [word for word in re.findall(r"\w+", " ".join(imports)) if word in scripts]
    return found


def recall(entry: Path) -> Any:
    """What `remember` stored in this entry; None if it is missing, or differs in any way from what was stored."""
    try:
        stored = json.loads(entry.read_text(encoding="utf-8"))
        content = stored["content"]
        is_intact = stored["checksum"] == _checksum(entry, content)
    except (OSError, ValueError, TypeError, KeyError, RecursionError):  # unreadable, or JSON of another shape
        return None
    return content if is_intact else None


def remember(entry: Path, content: Any) -> None:
    """Store `content`, which JSON must be able to hold, with its checksum."""
    stored = {"checksum": _checksum(entry, content), "content": content}
    with contextlib.suppress(InputError):  # a cache that cannot be written only costs time
        write_aside(entry, json.dumps(stored))


def _checksum(entry: Path, content: Any) -> str:
    """A digest of the content and of the entry's name, so that one entry cannot pass for another."""
    return hashlib.sha256(json.dumps([entry.name, content]).encode()).hexdigest()
