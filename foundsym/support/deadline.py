"""Limits on work that cannot hang: the work itself notices that it must stop, and no other thread is involved.

`within` goes by the clock, and may only turn an answer into none. `attempt` counts steps, so that what it finds does
not depend on how busy the machine is. Our own loops call `checkpoint`. Code that we cannot edit, SymPy's or a user's,
is watched by a trace function of the same thread, which stops it only where it holds no lock. Watching halves its
speed, so it is kept to that.
"""

from __future__ import annotations

import dis
import inspect
import math
import os
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from types import CodeType, FrameType
from typing import Any, TypeVar

from foundsym.support.errors import DerivationError, InputError, InternalError, frames_of, module_of, package_of
from foundsym.support.host import precision_kept
from foundsym.support.tracing import Relay

T = TypeVar("T")

_STEPS_PER_SECOND = 1_000_000  # about the calls that a watched SymPy makes on a desktop
_SHORTEST_PAUSE = 0.2  # seconds; a trace function that takes longer waits at a debugger's prompt, which is not work
_LOCK_FREE = ("sympy", "mpmath", "foundsym")
_LIBRARIES = ("sympy", "mpmath", "flint")  # they give up with exceptions of any kind
_WAYS_TO_GIVE_UP = (ArithmeticError, RecursionError, MemoryError, InputError, DerivationError)
_CLEANING_UP = ("__enter__", "__exit__", "__del__")
_LOOPS: dict[int, tuple[bool, CodeType]] = {}  # by id, since hashing code is slow; holding it keeps the id its own


@dataclass(slots=True)
class _Limits:
    """The earliest of those in force."""

    end: float = math.inf
    last_step: float = math.inf
    steps: int = 0

    def are_passed(self) -> bool:
        return self.steps > self.last_step or monotonic() > self.end


class _Thread(threading.local):
    def __init__(self) -> None:
        self.limits = _Limits()


_thread = _Thread()


class _Expired(BaseException):  # not an Exception, which SymPy would swallow
    def __init__(self, watcher: _Watcher | _CloseWatcher | None = None) -> None:
        self.watcher = watcher

    def __del__(self) -> None:
        """Python drops a trace function that raises. If a bare `except` swallowed this, the watch must go on."""
        if self.watcher is not None and self.watcher.is_on and sys.gettrace() is None:
            sys.settrace(self.watcher.trace)


def checkpoint() -> None:
    """Leave the work under `within` if its time is up."""
    if monotonic() > _thread.limits.end:
        raise _Expired


def within(seconds: float, work: Callable[[], T]) -> T | None:
    """Return `work()`, or None if it meets a checkpoint after `seconds`. Limits may nest."""
    return _limited(seconds, math.inf, work)


def attempt(effort: float, work: Callable[[], T]) -> T | None:
    """Return `work()`, or None if it gives up or exceeds about `effort` seconds' work.

    SymPy, mpmath and FLINT may give up with any exception. Our own code gives up only with one of
    `_WAYS_TO_GIVE_UP`: anything else from it is a bug, and is raised.
    """
    return tolerantly(lambda: _limited(math.inf, effort * _STEPS_PER_SECOND, lambda: watched(work)))


def tolerantly(work: Callable[[], T]) -> T | None:
    """Return `work()`, or None if it gives up as in `attempt`. Its steps are not counted, so it runs at full speed."""
    try:
        return work()
    except InternalError:
        raise
    except _WAYS_TO_GIVE_UP:
        return None
    except Exception as error:
        if _comes_from_a_library(error):
            return None
        raise


def _comes_from_a_library(error: Exception) -> bool:
    """Whether a library raised it, and not we. Any other code, such as Python's own, acts for its caller."""
    for frame in reversed(frames_of(error)):
        package = package_of(frame)
        if package in _LIBRARIES:
            return True
        if package == "foundsym":
            break
    return False


def _limited(seconds: float, steps: float, work: Callable[[], T]) -> T | None:
    limits = _thread.limits
    outer_end, outer_step = limits.end, limits.last_step
    with precision_kept():
        try:
            limits.end, limits.last_step = min(outer_end, monotonic() + seconds), min(outer_step, limits.steps + steps)
            return work()
        except _Expired:
            if monotonic() > outer_end or limits.steps > outer_step:
                raise
            return None
        finally:
            limits.end, limits.last_step = outer_end, outer_step


def watched(work: Callable[[], T]) -> T:
    """Return `work()`, where every call inside SymPy or mpmath is a step and a checkpoint."""
    checkpoint()
    before, watcher = sys.gettrace(), _Watcher()
    sys.settrace(watcher.trace)
    try:
        return work()
    finally:
        watcher.is_on = False
        sys.settrace(before)


def watched_closely(work: Callable[[], T]) -> T:
    """Return `work()`, where every line of a user's code is a checkpoint.

    coverage.py and debuggers still see those lines.
    """
    watcher = _CloseWatcher()
    sys.settrace(watcher.trace)
    try:
        return work()
    finally:
        watcher.is_on = False
        sys.settrace(None)  # a trace function expects not to be traced itself
        watcher.relay.end_calls()
        sys.settrace(watcher.relay.host)


class _Watcher:
    """Counts the steps of SymPy's code, and stops it at a limit."""

    def __init__(self) -> None:
        self.is_on = True
        limits = _thread.limits

        def trace(frame: FrameType, event: str, _: Any) -> Any:
            limits.steps += 1
            is_due = not limits.steps % 61  # a prime, so that no loop's period hides from it
            if is_due and event in ("call", "line") and limits.are_passed() and _can_stop(frame, event, is_users=False):
                raise _Expired(self)
            code = frame.f_code
            return trace if (_LOOPS.get(id(code)) or _classified(code))[0] else None

        self.trace = trace


class _CloseWatcher:
    """Stops a user's code at a limit, and relays its events to the trace function that was set before."""

    def __init__(self) -> None:
        self.is_on = True
        self.trace = self._trace  # bound once, so that it can be told by identity
        self.relay = Relay(sys.gettrace(), self.trace)
        self._limits = _thread.limits

    def _trace(self, frame: FrameType, event: str, argument: Any) -> Any:
        if not self.is_on:  # a generator may keep this function, and go on later
            return None
        limits = self._limits
        limits.steps += 1
        if event in ("call", "line") and limits.are_passed() and _can_stop(frame, event, is_users=True):
            raise _Expired(self)
        if self.relay.host is not None:
            start = monotonic()
            self.relay.forward(frame, event, argument)
            pause = monotonic() - start
            if pause > _SHORTEST_PAUSE:
                limits.end += pause
        return self.trace


def _classified(code: CodeType) -> tuple[bool, CodeType]:
    """A `while` loop may run for ever without one call, so its lines are watched. Those of SymPy's core all call."""
    instructions = [] if f"sympy{os.sep}core" in code.co_filename else list(dis.get_instructions(code))
    for_loops = {each.offset for each in instructions if each.opname in ("FOR_ITER", "EXTENDED_ARG")}
    has_while = any("JUMP_BACKWARD" in each.opname and each.argval not in for_loops for each in instructions)
    _LOOPS[id(code)] = has_while, code
    return has_while, code


def _can_stop(frame: FrameType, event: str, is_users: bool) -> bool:
    package = package_of(frame)
    if module_of(frame).startswith("foundsym.support"):
        return False
    if package in sys.stdlib_module_names if is_users else package not in _LOCK_FREE:
        return False
    if event == "call" and frame.f_code.co_flags & inspect.CO_GENERATOR:
        return False  # it may be closing, where an exception is only printed
    caller: FrameType | None = frame
    while caller is not None and caller.f_code is not _limited.__code__:
        is_importing = caller.f_code.co_filename.startswith("<frozen importlib")
        if is_importing or caller.f_code.co_name in _CLEANING_UP:
            return False
        caller = caller.f_back
    return True
