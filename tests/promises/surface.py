"""Prints the public surface of the foundsym that is imported, as JSON.

Each `format_*/surface.json` is its output for a release: `PYTHONPATH=<that release> python surface.py`.
"""

import argparse
import contextlib
import importlib
import inspect
import io
import json
import sys
from pathlib import Path
from unittest import mock

from foundsym.cli import main

STORED = Path(__file__).parent / "format_1"
TOPICS = ("sliding", "gazetas", "rocking", "charts", "pais_kausel", "plate", "halfspace")
MODULES = ("foundsym", "foundsym.foundation", "foundsym.testing", *(f"foundsym.generated.{t}" for t in TOPICS))
JSON_COMMANDS = {
    "check, proved": ["check", "x + x", "--against", "2x", "--var", "x=0..1", "--json"],
    "check, refuted": ["check", "x", "--against", "2x", "--var", "x=0..1", "--json"],
    "check, within": ["check", "x", "--against", "sin(x)", "--var", "x=0..0.1", "--rtol", "0.01", "--json"],
    "verify": ["verify", str(STORED / "every_declaration.py"), "--json"],
    "impedance": ["impedance", str(STORED / "footings.csv"), "--format", "json"],
    "plate": ["plate", "--rigid", "all", "--nu", "0.3", "--a0", "0,1", "--scheme", "paper", "--format", "json"],
}


def parameters(function):
    """Each as "name kind" or "name kind=default"."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [f"{p.name} {p.kind.name}" + ("" if p.default is p.empty else f"={p.default!r}") for p in found]


def names():
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{module.__name__}.{name}"] = parameters(thing) if callable(thing) else []
            for member in vars(thing) if inspect.isclass(thing) else ():
                if not member.startswith("_") or member in ("__call__", "__getitem__", "__bool__"):
                    value = getattr(thing, member, None)
                    found[f"{module.__name__}.{name}.{member}"] = parameters(value) if inspect.isroutine(value) else []
    return found


def flags():
    """For each flag of each command: whether it is required, its default, and its choices."""
    from foundsym.cli.arguments import parse

    with mock.patch.object(argparse.ArgumentParser, "parse_args", lambda parser, argv: parser):
        [commands] = [action.choices for action in parse([])._actions if action.choices]
    return {
        f"{command} {flag}": [action.required, repr(action.default), sorted(action.choices or ())]
        for command, parser in commands.items()
        for action in parser._actions
        for flag in action.option_strings or [action.dest]
    }


def key_paths(value, path=""):
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, f"{path}[]")}
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in key_paths(item, f"{path}.{key}")}
    return {path}


def printed(arguments):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        main(arguments)
    return json.loads(out.getvalue())


if __name__ == "__main__":
    keys = {name: sorted(key_paths(printed(arguments))) for name, arguments in JSON_COMMANDS.items()}
    sections = {"names": names(), "flags": flags(), "json": keys}
    rows = {k: ",\n".join(f"  {json.dumps(a)}: {json.dumps(b)}" for a, b in v.items()) for k, v in sections.items()}
    sys.stdout.write("{\n" + ",\n".join(f' "{name}": {{\n{text}\n }}' for name, text in rows.items()) + "\n}\n")
