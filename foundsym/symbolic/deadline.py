"""A time limit for SymPy calls that needs neither signals nor a second process."""

import ctypes
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar

import mpmath

T = TypeVar("T")


class _Expiry(BaseException):  # not an Exception, which SymPy would swallow
    pass


def _hush(unraisable: Any, report: Callable[[Any], Any] = sys.unraisablehook) -> None:
    """An expiry that lands in a garbage collector's callback is lost, and is simply sent again."""
    if not isinstance(unraisable.exc_value, _Expiry):
        report(unraisable)


sys.unraisablehook = _hush


def within(seconds: float, work: Callable[[], T]) -> T | None:
    """Return `work()`, or None if it is still running after `seconds`. Limits may nest."""

    class Expired(_Expiry):
        pass

    thread = ctypes.c_ulong(threading.get_ident())
    finished, lock = threading.Event(), threading.Lock()
    precision = mpmath.mp.prec

    def watch() -> None:
        wait = seconds
        while not finished.wait(wait):
            with lock:
                if not finished.is_set():
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(Expired))
            wait = 0.2  # again, in case a bare `except` caught it

    try:
        try:
            threading.Thread(target=watch, daemon=True).start()
            return work()
        finally:
            with lock:
                finished.set()
    except Expired:
        finished.set()
        mpmath.mp.prec = precision
        return None


def attempt(seconds: float, work: Callable[[], T]) -> T | None:
    """Like `within`, for a SymPy algorithm that may also give up with any exception."""
    try:
        return within(seconds, work)
    except Exception:
        return None
