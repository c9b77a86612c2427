"""Running a user's Python file, and pointing at the user's own line when it fails."""

import importlib
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

from foundsym.support.errors import DerivationError, InputError, InternalError, frames_of, module_of, package_of
from foundsym.support.files import read_within

_MOST_MEGABYTES = 2
_WRAPPERS = (__name__, "foundsym.support.host")


def module_from(source: str | bytes, path: Path) -> ModuleType:
    """Run Python source as a module, past any stale bytecode."""
    module = ModuleType(f"_foundsym_loaded_{path.stem}")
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
    """Turn the user's failure into one message that points at the last line run in the file or folder `place`.

    A fault of ours is raised as it is, with that line as a note.
    """
    try:
        yield
    except (Exception, SystemExit) as error:
        lines = [f for f in traceback.extract_tb(error.__traceback__) if Path(f.filename).is_relative_to(place)]
        if _is_our_fault(error, place):
            if lines:
                error.add_note(f"while running {lines[-1].filename}, line {lines[-1].lineno}")
            raise
        if isinstance(error, SyntaxError):
            where = f"{error.filename or place}, line {error.lineno or 1}"
            raise InputError(f"{where}: {error.msg}\n    {(error.text or '').strip()}".rstrip()) from error
        has_own_words = isinstance(error, InputError | DerivationError)
        cause = str(error) if has_own_words else f"{type(error).__name__}: {error}"
        if lines:
            cause = f"{lines[-1].filename}, line {lines[-1].lineno}: {cause}\n    {lines[-1].line}".rstrip()
        if isinstance(error, DerivationError):
            raise DerivationError(cause, is_refuted=error.is_refuted) from error
        raise InputError(cause) from error


def _is_our_fault(error: BaseException, place: Path) -> bool:
    """Whether `error` is a fault of ours, going by whose code ran last. A library acts for its caller."""
    if isinstance(error, InternalError | MemoryError):
        return True
    if isinstance(error, InputError | DerivationError):
        return False
    ours = _our_last_calls(error, place)
    if not ours:
        return False
    # An argument of the wrong type fails at once: in the public function, or where the model converts it.
    called, *deeper = ours
    is_shallow = all(_only_converts(frame, called) for frame in deeper)
    return not (is_shallow and isinstance(error, TypeError | ValueError | AttributeError))


def _our_last_calls(error: BaseException, place: Path) -> list[FrameType]:
    """Our frames below the last of the user's, the outermost first. Mere wrappers do not count."""
    ours: list[FrameType] = []
    for frame in frames_of(error):
        if _is_users(frame, place):
            ours.clear()
        elif package_of(frame) == "foundsym" and module_of(frame) not in _WRAPPERS:
            ours.append(frame)
    return ours


def _is_users(frame: FrameType, place: Path) -> bool:
    """Whether the frame runs code in `place`, or any other that is neither ours nor a library's."""
    if Path(frame.f_code.co_filename).is_relative_to(place) or module_of(frame) == "__main__":
        return True
    if package_of(frame) == "foundsym" or package_of(frame) in sys.stdlib_module_names:
        return False
    file = frame.f_globals.get("__file__")  # compiled and lambdified code has none
    return file is not None and not {"site-packages", "dist-packages"} & set(Path(file).parts)


def _only_converts(frame: FrameType, called: FrameType) -> bool:
    """Whether the frame only takes in the arguments of the function that the user `called`."""
    is_part_of_it = frame.f_code.co_qualname.startswith(f"{called.f_code.co_qualname}.<locals>")
    return is_part_of_it or module_of(frame).startswith(("foundsym.model.", "foundsym.generated."))


@contextmanager
def importing_from(folder: Path) -> Iterator[None]:
    """As `python FILE.py` does for the user's own helpers, but only for a while."""
    entry = str(folder.resolve())
    sys.path.insert(0, entry)
    try:
        yield
    finally:
        with suppress(ValueError):  # the user's file may have taken it off
            sys.path.remove(entry)


@contextmanager
def function_named(target: str) -> Iterator[Callable[..., Any]]:
    """The function MODULE:FUNCTION or FILE.py:FUNCTION, which may import its neighbours meanwhile."""
    place, _, name = target.rpartition(":")
    if not (place and name):
        raise InputError(f"--python takes MODULE:FUNCTION or FILE.py:FUNCTION, not {target!r}")
    is_file = place.endswith(".py")
    with importing_from(Path(place).resolve().parent if is_file else Path.cwd()):
        function: Any
        if is_file:
            function = module_from(read_source(Path(place)), Path(place))
        else:
            with blaming(Path.cwd() / f"{place.replace('.', '/')}.py"):
                function = importlib.import_module(place)
        for part in name.split("."):
            function = getattr(function, part, None)
        if not callable(function):
            raise InputError(f"{place} has no function named {name}")
        yield function
