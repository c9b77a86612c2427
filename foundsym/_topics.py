"""Finding topics: the built-in ones by name, a user's by running the file that declares them."""

from __future__ import annotations

import difflib
import importlib
import sys
import traceback
import types
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from foundsym._errors import DerivationError, InputError
from foundsym._files import read_within
from foundsym.derivations import TOPICS

if TYPE_CHECKING:
    from foundsym.model import Formula, Topic

_MOST_MEGABYTES = 2


def targets_of(names: Iterable[str]) -> list[str]:
    """The topics and files named, each checked to exist; with none, every built-in topic."""
    targets = list(dict.fromkeys(names)) or list(TOPICS)
    for target in targets:
        if target not in TOPICS and not target.lower().endswith(".py"):
            raise InputError(f"no topic named {target!r}; choose from {', '.join(TOPICS)}, or give a .py file")
        if target not in TOPICS and not Path(target).is_file():
            raise InputError(f"no such file: {target}")
    return targets


def load(target: str, claims: bool = False) -> list[Topic]:
    """Run a derivation. With `claims`, a built-in topic also gets what its papers print."""
    if target not in TOPICS:
        return _run_file(Path(target))
    with blaming(Path(str(files("foundsym.derivations")))):
        topic = importlib.import_module(f"foundsym.derivations.{target}").topic
        for paper in TOPICS[target] if claims else ():
            importlib.import_module(f"foundsym.derivations.published.{paper}")
    return [topic]


def find_formula(kernel: str) -> Formula:
    """The formula behind `topic.name`, or `file.py:name`."""
    target, _, name = kernel.rpartition(":" if ".py:" in kernel else ".")
    if not target:
        raise InputError(f"a kernel is named topic.name, such as sliding.f4_rigid, not {kernel!r}")
    formulas = {key: f for topic in load(targets_of([target])[0]) for key, f in topic.formulas.items()}
    if name not in formulas:
        close = difflib.get_close_matches(name, formulas, 1)
        advice = f"did you mean {close[0]}?" if close else f"see `foundsym list {target}`"
        raise InputError(f"{target} has no kernel named {name!r}; {advice}")
    return formulas[name]


def generated_folder() -> Path:
    return Path(str(files("foundsym.generated")))


def module_from(source: str | bytes, path: Path) -> types.ModuleType:
    """Run Python source as a module, past any stale bytecode."""
    module = types.ModuleType(f"_foundsym_loaded_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    with blaming(path):
        exec(compile(source, str(path), "exec", dont_inherit=True), module.__dict__)
    return module


def read_source(path: Path) -> bytes:
    source = read_within(path, _MOST_MEGABYTES)
    if source[:2] in (b"\xff\xfe", b"\xfe\xff"):  # what PowerShell's > writes
        return source.decode("utf-16", errors="replace").encode("utf-8")
    return source


@contextmanager
def blaming(place: Path) -> Iterator[None]:
    """Turn a failure into one message that points at the last line run in the file or folder `place`."""
    try:
        yield
    except SyntaxError as error:
        where = f"{error.filename or place}, line {error.lineno or 1}"
        raise InputError(f"{where}: {error.msg}\n    {(error.text or '').strip()}".rstrip()) from error
    except (Exception, SystemExit) as error:
        ours = isinstance(error, InputError | DerivationError)
        cause = str(error) if ours else f"{type(error).__name__}: {error}"
        frames = [f for f in traceback.extract_tb(error.__traceback__) if Path(f.filename).is_relative_to(place)]
        if frames:
            cause = f"{frames[-1].filename}, line {frames[-1].lineno}: {cause}\n    {frames[-1].line}".rstrip()
        raise (DerivationError if isinstance(error, DerivationError) else InputError)(cause) from error


def _run_file(path: Path) -> list[Topic]:
    from foundsym.model import Topic

    sys.path.insert(0, str(path.resolve().parent))  # as `python FILE.py` does, for the user's own helpers
    with redirect_stdout(sys.stderr):
        module = module_from(read_source(path), path)
    built_in = [getattr(sys.modules.get(f"foundsym.derivations.{name}"), "topic", None) for name in TOPICS]
    found = {id(t): t for t in vars(module).values() if isinstance(t, Topic) and not any(t is b for b in built_in)}
    if not any(topic.formulas or topic.claims for topic in found.values()):
        raise InputError(f'{path} declares nothing: make `topic = Topic("name")` and add a formula or a claim')
    return list(found.values())
