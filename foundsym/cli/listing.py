"""foundsym list"""

from argparse import Namespace

from foundsym._parallel import in_parallel
from foundsym._progress import say
from foundsym._topics import load, targets_of
from foundsym.cli import HOLDS


def run(arguments: Namespace) -> int:
    print("\n\n".join(in_parallel(_listing, targets_of([arguments.topic] if arguments.topic else []))))
    return HOLDS


def _listing(target: str) -> str:
    say(f"{target}: deriving")
    lines = []
    for topic in load(target):
        calls = {f"{topic.name}.{f._signature}": f for f in topic.formulas.values()}
        width = min(max(map(len, calls), default=0), 56)
        lines.append(f"{topic.name}: {topic.title}".rstrip(": "))
        lines += [f"  {call:{width}}  {f.meaning} [{f.origin}]" for call, f in calls.items()]
    return "\n".join(lines)
