"""Progress on stderr: a line when a stage starts, and then one every few seconds."""

import sys
import time
from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def tracked(items: Sequence[T], label: str) -> Iterator[T]:
    last = time.monotonic()
    for done, item in enumerate(items):
        if time.monotonic() - last > 3:
            say(f"{label} {done}/{len(items)}")
            last = time.monotonic()
        yield item
