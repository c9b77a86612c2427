"""C99, with a header."""

import os
import re
import shutil
from dataclasses import replace

from foundsym.codegen.backend import Backend
from foundsym.codegen.printing import Language, nested_polynomial
from foundsym.program.nodes import FUNCTIONS
from foundsym.support.templates import printable

# The words of C and C++, the macros and types of the usual headers, and the template's own.
_WORDS = frozenset(
    """alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await co_return co_yield
    compl complex concept const const_cast consteval constexpr constinit continue decltype default delete do double
    dynamic_cast else enum explicit export extern false float for friend goto if imaginary inline int long mutable
    namespace new noexcept not not_eq nullptr operator or or_eq private protected public register reinterpret_cast
    requires restrict return short signed sizeof static static_assert static_cast struct switch template this
    thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned using virtual void volatile
    while xor xor_eq main std linux unix i386 sun WIN32 errno assert stdin stdout stderr offsetof math_errhandling
    size_t ptrdiff_t wchar_t char8_t char16_t char32_t max_align_t nullptr_t float_t double_t I EOF NAN INFINITY NULL
    MAXFLOAT HUGE DOMAIN SING OVERFLOW UNDERFLOW TLOSS PLOSS EDOM ERANGE signbit isnan isinf fabs fmin fmax sqrt cbrt
    hypot pow frexp ldexp n i out outside entries""".split()  # noqa: SIM905
).union(FUNCTIONS)
_MACROS = re.compile(r"(M|FP|HUGE|MATH|DBL|FLT)_[A-Z0-9]|SNAN|(?i:foundsym_)")
# A function of one of these names would clash with the library's, or take its place in the user's program.
_IN_LIBM = re.compile(
    r"(c?(a?(sin|cos|tan)h?(pi)?|exp|log|log10|pow|sqrt)|atan2(pi)?|exp(2|10)(m1)?|expm1|log(2|10)?p1|log(1p|2|b)|il+ogb"
    r"|llogb|pow(10|n|r)|rootn|rsqrt|compoundn|cbrt|hypot|erfc?|[lt]?gamma|[jy][01n]|ceil|floor|trunc|l{0,2}(round|rint)"
    r"|roundeven|nearbyint|f(abs|dim|ma|mod|rexp)|fm(ax|in)(imum)?(_?mag)?(_num)?|ldexp|modf|nan|copysign|drem|remquo"
    r"|remainder|next(after|toward|up|down)|scalb(l?n)?|significand|sincos|finite|is(inf|nan)|c(abs|arg|imag|onj|proj|real)"
    r"|[fd](add|sub|mul|div|fma|sqrt)|u?fromfpx?|canonicalize|[gs]etpayload(sig)?|totalorder(mag)?"
    r"|f(32|64)x?(add|sub|mul|div|fma|sqrt))(f|l|f\d+x?|d\d+)?(_r)?"
)
_IN_LIBC = re.compile(
    r"l{0,2}(abs|div)|imaxabs|ffsl{0,2}|signgam|fpclassify|is(w?(al(num|pha)|blank|cntrl|digit|graph|lower|print|punct"
    r"|space|upper|xdigit)|ascii|finite|normal|zero|less(equal|greater)?|greater(equal)?|unordered|signaling|subnormal"
    r"|canonical|eqsig)|to(w?(low|upp)er|ascii)|v?(f|sn?)?(print|scan)f|f?(get|put)(s|c|char)|ato[fil]|s?rand(om)?"
    r"|f?(open|close|read|write|flush|seek|tell)|(m|c|re|aligned_)alloc|alloca|free|posix_memalign|(at|quick_)?exit"
    r"|abort|r?index|b(cmp|copy|zero|search)|qsort|(mem|st[rp]n?)(p?cpy|move|set|(case)?cmp|r?chr|cat|len|dup|str|tok"
    r"|c?spn|pbrk|to[dflu]|ftime|fmon)|time|clock|signal|raise|system|getenv|remove|rename|rewind|fork|exec[lv][pe]?"
    r"|fe(clear|raise|test|hold)except|fe(get|set|update)(env|round|exceptflag)|d?c?gettext"
)

_LANGUAGE = Language(
    function="{}({})",
    spellings={
        "inf": "INFINITY", "nan": "NAN", "and": "{} && {}", "or": "{} || {}", "not": "!{}", "where": "({} ? {} : {})",
        "min": "foundsym_min({}, {})", "max": "foundsym_max({}, {})", "abs": "fabs({})", "side": "copysign(1.0, {})",
        "exponent": "foundsym_exponent({})", "scaled": "foundsym_scaled({}, {})",
    },
    polynomial=nested_polynomial,
    is_reserved=lambda name: name in _WORDS or bool(_MACROS.match(name)),
    has_modules=False,
)  # fmt: skip
_IN_LOOPS = replace(_LANGUAGE, spellings={**_LANGUAGE.spellings, "and": "{} & {}", "or": "{} | {}"})  # no branches


def compiler() -> str | None:
    names = filter(None, (os.environ.get("CC"), "cc", "gcc", "clang", "cl"))
    return next(filter(None, map(shutil.which, names)), None)


def _missing_tools() -> str:
    advice = "install gcc or clang, or on Windows the Visual Studio Build Tools"
    return "" if compiler() else f"no C compiler was found; {advice}"


def _name_clash(name: str, runtime: str) -> str:
    is_kept = _LANGUAGE.is_reserved(name) or _IN_LIBM.fullmatch(name) or _IN_LIBC.fullmatch(name)
    return "C, C++ or their library keeps that name for itself" if is_kept else ""


def _comment(text: str) -> str:
    """Text must neither close a comment, open one, nor form a trigraph."""
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", printable(text)).replace("\\", "(backslash)")


def _macro(text: str) -> str:
    return re.sub(r"[^A-Z0-9]", "_", text.upper())


BACKEND = Backend(
    _LANGUAGE,
    {".c": "c.c.j2", ".h": "c.h.j2"},
    inlined=("atan",),
    filters={"comment": _comment, "macro": _macro, "usual": lambda kernel: kernel.usual(_IN_LOOPS)},
    missing_tools=_missing_tools,
    name_clash=_name_clash,
    symbols=lambda name: [name, f"{name}_array"],
)
