"""foundsym generate"""

from __future__ import annotations

from argparse import Namespace
from functools import partial
from pathlib import Path

import foundsym
from foundsym._errors import InputError
from foundsym._files import write_aside
from foundsym._parallel import in_parallel
from foundsym._progress import say
from foundsym._topics import generated_folder, load, targets_of
from foundsym.cli import FAILS, HOLDS
from foundsym.codegen import cache
from foundsym.codegen.changes import kernel_changes
from foundsym.codegen.output import Output
from foundsym.codegen.toolchain import warn_of_missing_tools
from foundsym.codegen.write import difference, on_disk, orphans, refuse_foreign
from foundsym.derivations import TOPICS


def run(arguments: Namespace) -> int:
    targets, backend = targets_of(arguments.targets), arguments.backend
    folder = arguments.out or _default_folder(targets, arguments)
    warn_of_missing_tools(backend)
    outputs = _outputs(targets, backend)
    files = {folder / f"{o.topic}{suffix}": (o, text) for o in outputs for suffix, text in o.texts.items()}
    if len({output.topic for output in outputs}) < len(outputs):
        raise InputError("two topics share a name, and would be written to the same file")
    stale = {path: old for path, (_, text) in files.items() if (old := on_disk(path)) != text}
    left_over = [] if arguments.targets else orphans(folder, files, _command(targets[0], backend))

    if arguments.check:
        for path, old in stale.items():
            print(difference(path, old, files[path][1]) if old else f"{path} is missing\n", end="")
        for path in left_over:
            print(f"{path} belongs to no topic")
        mend = _command_line(arguments)
        print(f"Stale. To mend it, run: {mend}" if stale or left_over else "Up to date.")
    else:
        refuse_foreign(stale if arguments.out else ())
        for path, (output, text) in files.items():
            _update(path, output, text, stale)
        for path in left_over:
            path.unlink()
            print(f"removed {path}")

    shortfalls = [line for output in outputs for line in output.shortfalls]
    for line in shortfalls:
        print(f"Short of its accuracy: {line}")
    return FAILS if shortfalls or (arguments.check and (stale or left_over)) else HOLDS


def _default_folder(targets: list[str], arguments: Namespace) -> Path:
    if not set(targets) <= set(TOPICS) or arguments.backend != "numpy":
        raise InputError("say where to write with --out DIR")
    if foundsym._checkout is None and not arguments.check:
        raise InputError("an installed foundsym does not write into itself: give --out DIR")
    return generated_folder()


def _update(path: Path, output: Output, text: str, stale: dict[Path, str | None]) -> None:
    if path not in stale:
        print(f"unchanged {path}")
        return
    old = stale[path]
    changes = kernel_changes(old, text, path, output.probes) if old and path.suffix == ".py" else []
    write_aside(path, text)
    print(f"wrote {path}", *changes, sep="\n  ")


def _outputs(targets: list[str], backend: str) -> list[Output]:
    entries = {target: cache.entry_for(target, backend) for target in targets if target in TOPICS}
    known = {target: kept for target, entry in entries.items() if (kept := cache.recall(entry))}
    missing = [target for target in targets if target not in known]
    known |= zip(missing, in_parallel(partial(_build, backend=backend), missing), strict=True)
    for target in set(missing) & set(entries):
        cache.remember(entries[target], known[target])
    return [Output(*output) for target in targets for output in known[target]]


def _build(target: str, backend: str) -> list[Output]:
    say(f"{target}: deriving")
    from foundsym.codegen.pipeline import build

    topics = [topic for topic in load(target) if topic.formulas]
    if not topics:
        raise InputError(f"{target} declares no formula to generate")
    return [build(topic, backend, _command(target, backend)) for topic in topics]


def _command(target: str, backend: str) -> str:
    """For the banner, so it names no folder."""
    file = "" if target in TOPICS else f" {Path(target).name} --out DIR"
    return f"foundsym generate{file}{'' if backend == 'numpy' else f' --backend {backend}'}"


def _command_line(arguments: Namespace) -> str:
    flags = ["--out", str(arguments.out)] if arguments.out else []
    flags += ["--backend", arguments.backend] if arguments.backend != "numpy" else []
    return " ".join(["foundsym generate", *arguments.targets, *flags])
