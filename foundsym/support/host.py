"""Leaving the host program as it was found.

mpmath and Arb keep their precision for the whole process, as Python does its warnings filters. So one thread at a
time works inside the toolkit, from the same settings, and the host's are put back afterwards.
"""

from __future__ import annotations

import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_TURN = threading.RLock()
_DEFAULT_BITS = 53
_SERIES_LENGTH = 300  # Arb cuts every power series here, so it is more than any that we ask for
_hosts_bits: list[int] = []  # holds one entry while a thread is inside
_inside: list[int] = []  # that thread


@contextmanager
def isolated() -> Iterator[None]:
    """Around every public call that computes; as a decorator too. Calls may nest."""
    with _TURN, ExitStack() as undo:
        if not _hosts_bits:
            _take_over(undo)
        yield


def is_isolated() -> bool:
    """Whether this thread is the one that works inside the toolkit."""
    return threading.get_ident() in _inside


def _take_over(undo: ExitStack) -> None:
    _inside.append(threading.get_ident())
    undo.callback(_inside.clear)
    undo.enter_context(filters_kept())
    import numpy as np
    from flint import ctx
    from mpmath import mp

    warnings.resetwarnings()  # a host that makes errors of warnings would change what SymPy finds
    warnings.filterwarnings("ignore", category=DeprecationWarning)
    undo.enter_context(np.errstate(all="warn", under="ignore"))
    undo.enter_context(precision_kept())
    _hosts_bits.append(mp.prec)
    undo.callback(_hosts_bits.clear)
    undo.callback(setattr, ctx, "cap", ctx.cap)
    mp.prec, ctx.prec, ctx.cap = _DEFAULT_BITS, _DEFAULT_BITS, _SERIES_LENGTH


@contextmanager
def filters_kept() -> Iterator[None]:
    """Around an import, too: SymPy and SciPy add warnings filters as they load."""
    with _TURN, warnings.catch_warnings():
        yield


@contextmanager
def precision_kept() -> Iterator[None]:
    contexts = [getattr(sys.modules.get(library), name, None) for library, name in (("mpmath", "mp"), ("flint", "ctx"))]
    kept = [(context, context.prec) for context in contexts if context is not None]
    try:
        yield
    finally:
        for context, bits in kept:
            if context.prec != bits:
                context.prec = bits


@contextmanager
def at_the_hosts_precision() -> Iterator[None]:
    """For calling the user's own function, which may count on its `mp.dps`."""
    from mpmath import mp

    with mp.workprec(_hosts_bits[0] if _hosts_bits else mp.prec):
        yield
