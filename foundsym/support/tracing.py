"""Sharing a thread's one trace function with coverage.py or a debugger."""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import FrameType
from typing import Any

TraceFunction = Callable[..., Any]  # of a frame, an event and its argument


class Relay:
    """Hands events on to the host's trace function while ours has taken its place.

    It does for the host what Python would: `host` is told of each call, and returns the function that is told of
    the lines of that call and of its return.
    """

    def __init__(self, host: TraceFunction | None, ours: TraceFunction) -> None:
        self.host = host
        self._ours = ours
        self._calls: dict[FrameType, TraceFunction | None] = {}  # those under way, the innermost last

    def forward(self, frame: FrameType, event: str, argument: Any) -> None:
        """Tell the host of one event."""
        if self.host is None:
            return
        running = frame.f_back if event == "call" else frame
        if running in self._calls:
            self.end_calls(inside=running)

        if event == "call":
            self._calls[frame] = self.host(frame, event, argument)
        elif (local := self._calls.get(frame)) is not None:
            self._calls[frame] = local(frame, event, argument) or local
        if event == "return":
            self._calls.pop(frame, None)
        self._take_back_the_trace()

    def end_calls(self, inside: FrameType | None = None) -> None:
        """Report the returns that were missed, of all calls or of those made `inside` a frame.

        Python stops tracing when our function raises. coverage.py keeps a stack of calls, and without these returns
        it would credit later lines to the wrong file.
        """
        while self._calls and next(reversed(self._calls)) is not inside:
            frame, local = self._calls.popitem()
            if local is not None and self.host is not None:
                local(frame, "return", None)

    def _take_back_the_trace(self) -> None:
        """The host may have set the trace function: coverage.py puts itself back, and pdb leaves on `continue`."""
        if sys.gettrace() is self._ours:
            return
        self.host = sys.gettrace()
        sys.settrace(self._ours)
        if self.host is None:
            for frame in self._calls:  # pdb has cleared these too
                frame.f_trace = self._ours
