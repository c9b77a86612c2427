"""The errors that we raise on purpose, and finding out where any other came from."""

import traceback
from pathlib import PurePath
from types import FrameType


class InputError(ValueError):
    """A mistake in what the user gave. The message names the cause."""


class DerivationError(Exception):
    """A step that could not be carried out, or whose certificate failed.

    `is_refuted` is true if the step was shown to be wrong, and false if it was only not shown to be right.
    """

    def __init__(self, *args: object, is_refuted: bool = False) -> None:
        super().__init__(*args)
        self.is_refuted = is_refuted


class InternalError(Exception):
    """A fault of ours: two of our own checks contradict each other. Nothing may catch it and go on."""


def frames_of(error: BaseException) -> list[FrameType]:
    """The calls that `error` has left, from where it was caught down to where it was raised."""
    return [frame for frame, _ in traceback.walk_tb(error.__traceback__)]


def module_of(frame: FrameType) -> str:
    """The dotted name of the module whose code runs in `frame`."""
    if frame.f_code.co_filename.endswith((".pyx", ".pxd")):  # a Cython frame has no globals, only "flint/types/arb.pyx"
        return ".".join(PurePath(frame.f_code.co_filename).with_suffix("").parts).removeprefix("src.")
    return str(frame.f_globals.get("__name__"))


def package_of(frame: FrameType) -> str:
    """The top-level package whose code runs in `frame`, such as "sympy"."""
    return module_of(frame).partition(".")[0]
