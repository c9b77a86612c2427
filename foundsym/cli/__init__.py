"""The `foundsym` command. Each subcommand is a module here with a `run`, imported only when used."""

import errno
import importlib
import io
import os
import sys
import traceback
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from typing import TextIO

from foundsym.support.errors import DerivationError, InputError

HOLDS, FAILS, BAD_INPUT, UNDECIDED, FAULT = range(5)
INTERRUPTED, PIPE_CLOSED = 130, 141  # what a shell reports for SIGINT and for SIGPIPE

_DISK_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EIO)
_LONGEST_CAUSE = 300  # characters; an exception may quote a whole formula


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status.

    No exception gets out, since Python would then exit with 1, which means "refuted".
    """
    try:
        status = _run(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()  # a short result meets a full disk only here
    except BaseException as error:
        status = _status_of(error)
        with suppress(Exception):  # stderr may be full too
            _report(error, status)
    for stream in (sys.stdout, sys.stderr):
        _flush_or_discard(stream)
    return status


def _run(argv: Sequence[str]) -> int:
    from foundsym.cli.arguments import parse

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a console may lack Greek letters
    try:
        with redirect_stdout(io.StringIO()) as help_text:  # argparse would ignore a write that fails
            arguments = parse(argv)
    except SystemExit as stop:
        if stop.code:
            return BAD_INPUT
        sys.stdout.write(help_text.getvalue())
        return HOLDS

    from foundsym.api.cache import cache_folder

    os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", str(cache_folder() / "hypothesis"))  # not the user's folder
    command = importlib.import_module(f"foundsym.cli.{arguments.module}")
    return command.run(arguments)


def _status_of(error: BaseException) -> int:
    """The exit status of a command that ended in `error`."""
    match error:
        case InputError(__cause__=OSError() as cause) if cause.errno in _DISK_FAULTS:
            return FAULT  # the path that the user gave was fine
        case InputError():
            return BAD_INPUT
        case DerivationError():
            return FAILS if error.is_refuted else UNDECIDED
        case KeyboardInterrupt():
            return INTERRUPTED
        case BrokenPipeError():
            return PIPE_CLOSED
    return FAULT


def _report(error: BaseException, status: int) -> None:
    """Say on stderr why the command stopped."""
    if os.environ.get("FOUNDSYM_TRACEBACK"):
        traceback.print_exception(error)
    if status != PIPE_CLOSED:  # the reader, such as `head`, has all that it wanted
        print(f"foundsym: {_message_for(error)}", file=sys.stderr)


def _message_for(error: BaseException) -> str:
    match error:
        case InputError() | DerivationError() | OSError():
            return f"error: {error}"
        case KeyboardInterrupt():
            return "interrupted"
        case MemoryError():
            return "error: out of memory"
    first_line = str(error).strip().partition("\n")[0]
    cause = f"{type(error).__name__}: {first_line[:_LONGEST_CAUSE]}".removesuffix(": ")
    lines = [f"internal error: {cause}"]
    lines += [note for note in getattr(error, "__notes__", ()) if "\n" not in note]  # such as the user's line
    lines += ["This is a fault in foundsym, and no verdict. FOUNDSYM_TRACEBACK=1 shows where it arose."]
    return "\n  ".join(lines)


def _flush_or_discard(stream: TextIO | None) -> None:
    """Empty the stream's buffer. If Python's own flush at exit failed, it would change the status to 120."""
    if stream is None:
        return
    try:
        stream.flush()
    except (OSError, ValueError):
        with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
