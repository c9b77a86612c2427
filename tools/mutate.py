"""Take each side condition out of the trusted code in turn, and list those that no test misses.

python tools/mutate.py [--jobs N] [FILE ...]

A side condition is a test that makes a function refuse, one of several tests that must all hold for it to say yes, or
a call that only checks. Limits on work are left in. The code is loaded once, with a switch on each condition. A first
run notes the tests in which each one refuses, and only those are run without it. It exits with 1 if one survives
that harmless.txt does not explain.

It needs a system that can fork.
"""

from __future__ import annotations

import argparse
import ast
import importlib.machinery
import multiprocessing
import os
import re
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, NamedTuple

import pytest

ROOT = Path(__file__).resolve().parents[1]
TRUSTED = ("foundsym/prover", "foundsym/roundoff", "foundsym/model/hazards.py")
TESTS = ("tests/prover", "tests/roundoff")
_PYTEST = ("-q", "-p", "no:cacheprovider", "-p", "no:xdist", "-o", "addopts=--import-mode=importlib")
_NOT_RANDOM = ("-k", "not random and not oracle")  # a side condition needs a test of its own, and not luck
_SECONDS = 60  # of processor time beyond what its tests took at first; then a mutant is taken to hang
_LIMIT_ON_WORK = re.compile(r"_MOST|_LARGEST|_HIGHEST|_ORDERS|_left\b|_is_huge")
_ONLY_CHECKS = re.compile(r"(\w+\.)?_?(require|refuse|discharge|mind|keep_off|is_on_cut|compare)\w*\(")
_PROVES = re.compile(r"zero_rule|is_between|is_continuous_at|sign_of|is_nonnegative|is_positive")
_REFUSALS = re.compile(r"None|False|\[\]|\(\)|NOT_A_NUMBER|acb\('nan'\)|arb\.pos_inf\(\)")


class Mutant(NamedTuple):
    """One side condition. `passing` is the value that lets everything through."""

    path: Path
    span: tuple[int, int, int | None, int | None]
    text: str
    passing: bool
    form: str  # of its switch: one of the three below

    @property
    def name(self) -> str:
        return f"{self.path.relative_to(ROOT / 'foundsym').as_posix()}: {self.text}"

    def __str__(self) -> str:
        return f"{self.path.relative_to(ROOT).as_posix()}:{self.span[0]}: {self.text}"


_CONDITION = "_switches.condition({number}, {code})"
_CALL = "_switches.is_off({number}) or {code}"
_ROW = "lambda *parts: [] if _switches.is_off({number}) else ({code})(*parts)"


def _span(node: ast.expr) -> tuple[int, int, int | None, int | None]:
    return node.lineno, node.col_offset, node.end_lineno, node.end_col_offset


def _conditions(test: ast.expr, holds: bool) -> Iterator[tuple[ast.expr, bool]]:
    """The parts of `test` that must each come out so for the whole to come out as `holds`."""
    if isinstance(test, ast.UnaryOp) and isinstance(test.op, ast.Not):
        yield from _conditions(test.operand, not holds)
    elif isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And) == holds:
        for part in test.values:
            yield from _conditions(part, holds)
    else:
        yield test, holds


def _refuses(statement: ast.stmt) -> bool:
    is_refusal = isinstance(statement, ast.Return) and statement.value and _is_refusal(statement.value)
    return isinstance(statement, ast.Raise) or bool(is_refusal)


def _is_refusal(value: ast.expr) -> bool:
    return bool(_REFUSALS.fullmatch(ast.unparse(value)))


def _removals(node: ast.AST) -> Iterator[tuple[ast.expr, bool]]:
    """Each side condition in `node` itself, with the value that makes it pass."""
    if isinstance(node, ast.If) and _refuses(node.body[0]):
        yield from _conditions(node.test, holds=False)
    elif (isinstance(node, ast.If) and ast.unparse(node.body[0]) in ("return True", "return 1", "return -1")) or (
        isinstance(node, ast.If) and _PROVES.search(ast.unparse(node.test))
    ):
        yield from _conditions(node.test, holds=True)
    elif isinstance(node, ast.Assign) and isinstance(node.value, ast.BoolOp) and isinstance(node.value.op, ast.And):
        yield from _conditions(node.value, holds=True)
    elif isinstance(node, ast.IfExp) and _is_refusal(node.orelse):
        yield from _conditions(node.test, holds=True)
    elif isinstance(node, ast.IfExp) and _is_refusal(node.body):
        yield from _conditions(node.test, holds=False)
    elif isinstance(node, ast.Return) and isinstance(node.value, ast.BoolOp) and isinstance(node.value.op, ast.And):
        yield from _conditions(node.value, holds=True)
    elif isinstance(node, ast.AugAssign) and isinstance(node.op, ast.BitOr) and isinstance(node.target, ast.Attribute):
        yield node.value, False  # such as may_jump |= ...
    elif isinstance(node, ast.Expr) and _ONLY_CHECKS.match(ast.unparse(node.value)):
        yield node.value, True


def mutants_of(path: Path) -> list[Mutant]:
    tree = ast.parse(path.read_bytes())
    found = {
        Mutant(path, _span(part), ast.unparse(part), passing != _lists_hazards(path, node), _form_for(node))
        for node in ast.walk(tree)
        for part, passing in _removals(node)
        if not _LIMIT_ON_WORK.search(ast.unparse(part))
    }
    return sorted([*found, *_rows_of_hazards(path, tree)])


def _form_for(node: ast.AST) -> str:
    return _CALL if isinstance(node, ast.Expr) else _CONDITION


def _lists_hazards(path: Path, node: ast.AST) -> bool:
    """There an empty list is no refusal, but lets everything through."""
    return path.name == "hazards.py" and isinstance(node, ast.IfExp)


def _rows_of_hazards(path: Path, tree: ast.Module) -> Iterator[Mutant]:
    """Each row of the table of hazards is the side condition of its functions."""
    for node in tree.body:
        is_table = isinstance(node, ast.AnnAssign) and ast.unparse(node.target) == "_TABLE"
        if is_table and isinstance(node.value, ast.Dict):
            for key, rule in zip(node.value.keys[:-1], node.value.values[:-1], strict=True):  # the last row is empty
                yield Mutant(path, _span(rule), ast.unparse(key or rule), True, _ROW)


class Switches:
    """What the loaded code asks at each side condition. It notes those that made a difference."""

    def __init__(self, mutants: list[Mutant]) -> None:
        self.mutants = mutants
        self.off: int | None = None
        self.used: set[int] = set()

    def condition(self, number: int, value: Any) -> Any:
        passing = self.mutants[number].passing
        if bool(value) == passing:
            return value
        return passing if self.is_off(number) else value

    def is_off(self, number: int) -> bool:
        self.used.add(number)
        return number == self.off

    def put_into_imports(self) -> None:
        switches = self
        numbers = {(str(mutant.path), mutant.span): number for number, mutant in enumerate(self.mutants)}
        paths = {path for path, _ in numbers}

        class Wiring(ast.NodeTransformer):
            def __init__(self, path: str) -> None:
                self.path = path

            def visit(self, node: ast.AST) -> ast.AST:
                number = numbers.get((self.path, _span(node))) if isinstance(node, ast.expr) else None
                node = self.generic_visit(node)
                if number is None:
                    return node
                text = switches.mutants[number].form.format(number=number, code=ast.unparse(node))
                return ast.parse(text, mode="eval").body

        class Loader(importlib.machinery.SourceFileLoader):
            def exec_module(self, module: Any) -> None:
                if self.path not in paths:
                    return super().exec_module(module)
                module._switches = switches
                tree = Wiring(self.path).visit(ast.parse(self.get_data(self.path)))
                return exec(compile(ast.unparse(tree), self.path, "exec"), vars(module))

        extensions = importlib.machinery.ExtensionFileLoader, importlib.machinery.EXTENSION_SUFFIXES
        sys.path_hooks.insert(0, importlib.machinery.FileFinder.path_hook((Loader, [".py"]), extensions))
        sys.path_importer_cache.clear()


class Run:
    """A plugin that takes over from pytest once the tests are collected."""

    def __init__(self, switches: Switches, jobs: int) -> None:
        self.switches, self.jobs = switches, jobs
        self.outcomes: dict[int, str] = {}

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        tests = _started(self._tests_by_condition, session).recv()
        if tests is None:
            pytest.exit("the tests fail as the code stands")
        waiting = list(range(len(self.switches.mutants)))
        running: dict[Any, int] = {}
        while waiting or running:
            while waiting and len(running) < self.jobs:
                number = waiting.pop(0)
                running[_started(self._outcome, session, number, tests[number])] = number
            for done in wait(list(running)):
                self._note(running.pop(done), done)
        return True

    def _note(self, number: int, done: Any) -> None:
        try:
            self.outcomes[number] = done.recv()
        except EOFError:
            self.outcomes[number] = "hangs"
        if self.outcomes[number] == "survives" and self.switches.mutants[number].name in _harmless():
            self.outcomes[number] = "harmless"
        if self.outcomes[number] not in ("missed", "harmless"):
            print(f"{self.outcomes[number]:9} {self.switches.mutants[number]}", flush=True)
        if len(self.outcomes) % 50 == 0:
            print(f"{len(self.outcomes)}/{len(self.switches.mutants)}", file=sys.stderr)

    def _tests_by_condition(self, session: pytest.Session) -> dict[int, list[tuple[float, int]]] | None:
        """For each condition, the seconds and the index of the tests in which it made a difference."""
        tests = defaultdict(list)
        for index in range(len(session.items)):
            self.switches.used.clear()
            _forget_results()
            start = time.process_time()
            if not _passes(session, index):
                print(session.items[index].nodeid, file=sys.stderr)
                return None
            for number in self.switches.used:
                tests[number].append((time.process_time() - start, index))
        return tests

    def _outcome(self, session: pytest.Session, number: int, tests: list[tuple[float, int]]) -> str:
        import resource

        seconds = int(sum(seconds for seconds, _ in tests)) + _SECONDS
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        self.switches.off = number
        return "survives" if all(_passes(session, index) for _, index in sorted(tests)) else "missed"


def _harmless() -> set[str]:
    return set((ROOT / "tools" / "harmless.txt").read_text(encoding="utf-8").splitlines())


def _passes(session: pytest.Session, index: int) -> bool:
    session.config.hook.pytest_runtest_protocol(item=session.items[index], nextitem=None)
    return not session.testsfailed


def _forget_results() -> None:
    """Empty our caches, or a test would not meet the conditions that an earlier one has met."""
    for name, module in list(sys.modules.items()):
        if name.startswith(("foundsym.prover", "foundsym.roundoff", "foundsym.model.hazards")):
            for function in vars(module).values():
                if hasattr(function, "cache_clear") and function.__module__ == name:
                    function.cache_clear()


def _started(work: Callable[..., Any], *arguments: Any) -> Connection:
    """Do `work` in a copy of this process. Its result comes through the connection."""
    reader, writer = multiprocessing.Pipe(duplex=False)

    def quietly() -> None:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        writer.send(work(*arguments))

    multiprocessing.get_context("fork").Process(target=quietly).start()
    writer.close()
    return reader


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", default=TRUSTED, help="files or folders, or FILE:LINE")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--tests", nargs="+", default=TESTS)
    arguments = parser.parse_args()
    mutants = [mutant for target in arguments.files for mutant in _mutants_in(target)]
    switches = Switches(mutants)
    switches.put_into_imports()
    sys.path.insert(0, str(ROOT))
    os.chdir(ROOT)
    run = Run(switches, arguments.jobs)
    pytest.main([*_PYTEST, "--capture=no", *_NOT_RANDOM, *arguments.tests], plugins=[run])
    if len(run.outcomes) < len(mutants):
        return 2
    counts = Counter(run.outcomes.values())
    print(f"{len(mutants)} conditions:", ", ".join(f"{count} {outcome}" for outcome, count in counts.most_common()))
    return int("survives" in counts)


def _mutants_in(target: str) -> list[Mutant]:
    name, _, line = target.partition(":")
    path = ROOT / name
    mutants = [m for file in (sorted(path.rglob("*.py")) if path.is_dir() else [path]) for m in mutants_of(file)]
    return [mutant for mutant in mutants if not line or mutant.span[0] == int(line)]


if __name__ == "__main__":
    sys.exit(main())
