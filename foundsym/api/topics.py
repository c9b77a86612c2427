"""Finding topics: the built-in ones by name, a user's by running the file that declares them."""

from __future__ import annotations

import difflib
import importlib
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

from foundsym.derivations import TOPICS
from foundsym.support.errors import InputError
from foundsym.support.host import isolated
from foundsym.support.scripts import blaming, importing_from, module_from, read_source

if TYPE_CHECKING:
    from foundsym.model import Formula, Topic


def targets_of(names: Iterable[str]) -> list[str]:
    """The topics and files named, each checked to exist; with none, every built-in topic."""
    targets = list(dict.fromkeys(names)) or list(TOPICS)
    for target in targets:
        if target not in TOPICS and not target.lower().endswith(".py"):
            raise InputError(f"no topic named {target!r}; choose from {', '.join(TOPICS)}, or give a .py file")
        if target not in TOPICS and not Path(target).is_file():
            raise InputError(f"no such file: {target}")
    return targets


def sorted_out(topics: Sequence[Any]) -> tuple[list[str], list[Topic]]:
    """The names and paths, which a worker process can load, and the topics that exist only in this one."""
    names = [os.fspath(topic) for topic in topics if isinstance(topic, str | os.PathLike)]
    given = [topic for topic in topics if not isinstance(topic, str | os.PathLike)]
    for topic in given:
        from foundsym.model import Topic

        if not isinstance(topic, Topic):
            raise InputError(f"give each topic as an argument of its own: a name, a path or a Topic, not {topic!r}")
        if not (topic.formulas or topic.claims):
            raise InputError(f"topic {topic.name} declares nothing: add a formula or a claim")
    return targets_of(names) if names or not given else [], list({id(topic): topic for topic in given}.values())


@contextmanager
def helpers_of(target: str) -> Iterator[None]:
    """A derivation file may import its neighbours, from inside a claim's function too."""
    with nullcontext() if target in TOPICS else importing_from(Path(target).resolve().parent):
        yield


@isolated()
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


def _run_file(path: Path) -> list[Topic]:
    """A variable that runs out of its declared sign is refused, since SymPy has simplified by that sign.

    In a file that can be mended: the file is run again, with that sign kept from SymPy.
    """
    from foundsym.cas.assumptions import OutsideDeclaredSign
    from foundsym.model.variables import Variable, without_signs

    unsigned: list[Variable] = []
    while True:
        try:
            with without_signs(unsigned):
                return _topics_in(path)
        except InputError as error:
            cause = error if isinstance(error, OutsideDeclaredSign) else error.__cause__
            variable = cause.variable if isinstance(cause, OutsideDeclaredSign) else None
            if not isinstance(variable, Variable) or variable in unsigned:
                raise
            unsigned.append(variable)


def _topics_in(path: Path) -> list[Topic]:
    from sympy import Basic

    from foundsym.cas.assumptions import require_declared_signs
    from foundsym.model import Equal, Topic

    with helpers_of(str(path)):
        module = module_from(read_source(path), path)
    built_in = [getattr(sys.modules.get(f"foundsym.derivations.{name}"), "topic", None) for name in TOPICS]
    found = {id(t): t for t in vars(module).values() if isinstance(t, Topic) and not any(t is b for b in built_in)}
    if not any(topic.formulas or topic.claims for topic in found.values()):
        raise InputError(f'{path} declares nothing: make `topic = Topic("name")` and add a formula or a claim')
    for test in (claim.test for topic in found.values() for claim in topic.claims if isinstance(claim.test, Equal)):
        for side in (side for side in (test.left, test.right) if isinstance(side, Basic)):
            require_declared_signs(side)
    return list(found.values())
