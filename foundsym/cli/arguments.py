"""The command line's grammar. It imports nothing heavy, so that --help is instant."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from foundsym import __version__
from foundsym.codegen.backends import backend_names
from foundsym.reading import DIALECTS

_STATUS = (
    "exit status: 0 all holds; 1 refuted, stale or short of its accuracy; 2 bad input; 3 undecided; "
    "4 a fault in foundsym or the machine"
)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="foundsym",
        description="Derive closed forms, emit stable kernels, and verify both.",
        epilog=_STATUS,
    )
    parser.add_argument("--version", action="version", version=f"foundsym {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, purpose: str, module: str = "") -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose, epilog=_STATUS, allow_abbrev=False)
        added.set_defaults(module=module or name)
        return added

    _verify(command("verify", "derive afresh, then check the papers and the generated code"))
    _generate(command("generate", "write the kernels of a topic or a derivation file"))
    listing = command("list", "list the kernels", "listing")
    listing.add_argument("topic", nargs="?", metavar="TOPIC", help="or a derivation file; default: all")
    _show(command("show", "print a kernel's formula, source and domain"))
    _check(command("check", "is this closed form, or this Python function, right?"))
    _emit(command("emit", "turn a formula into a stable, stand-alone kernel"))
    _impedance(command("impedance", "springs and dashpots of the rigid footings in a table"))
    _plate(command("plate", "compliance of Iguchi and Luco's flexible square plates"))
    if list(argv[:1]) in (["check"], ["emit"]):  # a formula may start with a minus
        argv = [f" {word}" if re.match(r"-(?!-[a-z]|-$|h$)", word) else word for word in argv]
    if list(argv[:1]) == ["impedance"]:  # and so may a point
        argv = [f" {word}" if re.match(r"-[\d.].*,", word) else word for word in argv]
    return parser.parse_args(argv)


def _verify(parser: argparse.ArgumentParser) -> None:
    _targets(parser)
    parser.add_argument("--json", action="store_true", help="print every result as JSON")
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="also write one self-contained page")
    parser.add_argument("--full", action="store_true", help="add the audit of the fits on the full grid")
    parser.add_argument("--seed", type=int, default=0, help="for the inputs drawn (default 0)")
    parser.add_argument("--kernels", type=Path, metavar="DIR", help="check the Python modules in this folder")


def _generate(parser: argparse.ArgumentParser) -> None:
    _targets(parser)
    parser.add_argument("--out", type=Path, metavar="DIR", help="default in a checkout: generated/")
    _backend(parser)
    parser.add_argument("--check", action="store_true", help="write nothing; exit 1 with a diff if stale")


def _show(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kernel", metavar="KERNEL", help="topic.name, or FILE.py:name")
    parser.add_argument("--steps", action="store_true", help="with the derivation")
    parser.add_argument("--latex", action="store_true", help="formulas as LaTeX")


def _check(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", nargs="?", metavar="FORMULA", help="plain text, LaTeX, or a line of code")
    parser.add_argument("--python", metavar="MODULE:FUNCTION", help="check this function instead of a formula")
    parser.add_argument("--against", required=True, metavar="FORMULA|KERNEL")
    _dialect(parser, "--dialect", "FORMULA")
    _dialect(parser, "--against-dialect", "the other side")
    _variables(parser)
    parser.add_argument("--rtol", type=float, metavar="X", help="default: exact; 1e-10 with --python")
    parser.add_argument("--seconds", type=float, default=20, help="then it is undecided (default 20)")
    parser.add_argument("--json", action="store_true")


def _emit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", metavar="FORMULA", help="plain text, LaTeX, or a line of code")
    parser.add_argument("--name", required=True, help="of the function")
    _dialect(parser, "--dialect", "FORMULA")
    _variables(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE")
    _backend(parser)
    parser.add_argument("--gradient", action="store_true", help="also write NAME_gradient")
    parser.add_argument("--seconds", type=float, default=25, help="then stop the search, and say so (default 25)")
    parser.add_argument("--json", action="store_true")


def _impedance(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("cases", type=Path, metavar="CASES.csv|.xlsx", help="one case per row")
    methods = ("gazetas", "pais-kausel", "rigorous", "all")
    parser.add_argument("--method", choices=methods, default="gazetas", help="all: side by side (default gazetas)")
    parser.add_argument(
        "--profile", type=Path, metavar="LAYERS.csv|.xlsx", help="one soil layer per row, for the rigorous method"
    )
    parser.add_argument("--encoding", metavar="NAME", help="of a CSV file, such as cp1251 or gbk; default: detected")
    parser.add_argument("--units", metavar="FORCE,LENGTH", help="of every output, such as kN,m or kip,ft (default N,m)")
    parser.add_argument(
        "--about", metavar="X,Y,Z", help="in metres from the base's centroid, z up; or surface, or cg (default: base)"
    )
    programs = ("opensees", "opensees-tcl", "subdyn", "matrix")
    parser.add_argument("--export", choices=programs, help="write a file of springs and dashpots for each case")
    parser.add_argument("--out", type=Path, metavar="DIR", help="the folder for --export")
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="also write a calculation sheet")
    _results(parser)


def _plate(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rigid", choices=("core", "perimeter", "all"), required=True, help="the rigid part")
    parser.add_argument("--delta", type=float, metavar="X", help="relative stiffness E t^3/(G a^3 (1 - plate_nu^2))")
    parser.add_argument("--nu", type=float, required=True, metavar="X", help="Poisson's ratio of the soil")
    parser.add_argument("--plate-nu", type=float, default=0.0, metavar="X", help="and of the plate (default 0)")
    parser.add_argument("--a0", required=True, metavar="X,X,...", help="frequencies w a/Vs")
    parser.add_argument("--scheme", choices=("converged", "paper"), default="converged")
    parser.add_argument("--mesh", type=int, metavar="N", help="cells a side (default: 8 for paper, else about 26)")
    _results(parser)


def _results(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--format", choices=("table", "csv", "json"), default="table")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="png, svg or pdf")


def _dialect(parser: argparse.ArgumentParser, flag: str, side: str) -> None:
    parser.add_argument(flag, choices=DIALECTS, default="auto", help=f"of {side} (default: by what the text shows)")


def _variables(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--var",
        action="append",
        default=[],
        metavar="NAME=LO..HI",
        help="one per variable; end it with :int for an integer",
    )


def _targets(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("targets", nargs="*", metavar="TOPIC|FILE.py", help="default: every built-in topic")


def _backend(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--backend", choices=backend_names(), default="numpy")
