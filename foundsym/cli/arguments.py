"""The command line's grammar. It imports nothing heavy, so that --help is instant."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from foundsym import __version__

_STATUS = "exit status: 0 all holds; 1 refuted, stale or short of its accuracy; 2 bad input; 3 undecided"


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
    return parser.parse_args(argv)


def _verify(parser: argparse.ArgumentParser) -> None:
    _targets(parser)
    parser.add_argument("--json", action="store_true", help="print every result as JSON")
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


def _targets(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("targets", nargs="*", metavar="TOPIC|FILE.py", help="default: every built-in topic")


def _backend(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--backend", choices=("numpy",), default="numpy")
