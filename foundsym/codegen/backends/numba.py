"""A Python module whose kernels numba compiles, each to one fused loop."""

import importlib.util
import keyword
from dataclasses import replace

from foundsym.codegen.backend import Backend
from foundsym.codegen.backends import _python, numpy
from foundsym.codegen.printing import Language, nested_polynomial

_OWN_NAMES = ("math", "np", "xp", "out", "i", "inside", "range", "len", "TYPE_CHECKING")
_LANGUAGE = Language(
    function="math.{}({})",
    spellings=_python.SPELLINGS | {
        "not": "not {}", "where": "_where({}, {}, {})", "min": "np.minimum({}, {})", "max": "np.maximum({}, {})",
        "abs": "np.abs({})", "floor": "np.floor({})", "cbrt": "np.cbrt({})", "binade": "_binade({})",
        "side": "np.copysign(1.0, {})",
        "scaled": "_scaled({}, {})",
    },
    polynomial=nested_polynomial,
    is_reserved=lambda name: keyword.iskeyword(name) or name in _OWN_NAMES,
)  # fmt: skip
_ON_FLOATS = replace(_LANGUAGE, spellings={**_LANGUAGE.spellings, "and": "{} and {}", "or": "{} or {}"})


def _missing_tools() -> str:
    is_installed = importlib.util.find_spec("numba") is not None
    return "" if is_installed else "these kernels need numba, which is not installed: pip install numba"


BACKEND = Backend(
    _LANGUAGE,
    {".py": "numba.py.j2"},
    inlined=("atan", "pow", "log", "log1p", "asinh"),
    wide_language=numpy.BACKEND.language,  # seldom run, so not worth compiling
    filters={"usual": lambda kernel: kernel.usual(_ON_FLOATS), "usual_in_loop": lambda kernel: kernel.usual(_LANGUAGE)},
    missing_tools=_missing_tools,
    name_clash=_python.name_clash,
)
