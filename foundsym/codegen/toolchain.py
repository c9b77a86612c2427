"""What a back end's output needs in order to run. Writing it needs none of this."""

import importlib.util
import os
import shutil

from foundsym._progress import say


def c_compiler() -> str | None:
    return next(filter(None, map(shutil.which, filter(None, (os.environ.get("CC"), "cc", "gcc", "clang", "cl")))), None)


def warn_of_missing_tools(backend: str) -> None:
    if backend == "numba" and importlib.util.find_spec("numba") is None:
        say("warning: these kernels need numba, which is not installed: pip install numba")
    if backend == "c" and c_compiler() is None:
        say("warning: no C compiler was found; install gcc or clang, or on Windows the Visual Studio Build Tools")
