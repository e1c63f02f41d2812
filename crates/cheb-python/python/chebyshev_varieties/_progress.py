"""How far a run has come."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

#: A run that is shorter than this many seconds shows no line.
QUIET = 0.3


@dataclass(frozen=True)
class Progress:
    """What a ``progress`` callback is told, up to twenty times a second."""

    #: What is being done, in a few words.
    stage: str
    #: The paths, boxes, parts or values of this stage that are done.
    done: int
    #: How many there are, if that is known.
    total: int | None
    #: The solutions found so far.
    solutions: int

    def __str__(self) -> str:
        count = f"{self.done}" if self.total is None else f"{self.done} of {self.total}"
        found = f", {self.solutions} solutions found" if self.solutions else ""
        return f"{self.stage}: {count}{found}"


Progress.__module__ = "chebyshev_varieties"

Watcher = bool | Callable[[Progress], object] | None
Listener = Callable[[str, int, int | None, int], object]


@contextmanager
def listening(progress: Watcher) -> Iterator[Listener | None]:
    """Turns the ``progress`` option into a function of the four fields."""
    if callable(progress):
        yield lambda *fields: progress(Progress(*fields))
        return
    if not progress:
        yield None
        return
    started, width = time.monotonic(), 0

    def show(stage: str, done: int, total: int | None, solutions: int) -> None:
        nonlocal width
        if (seconds := time.monotonic() - started) > QUIET:
            line = f"{seconds:.0f} s  {Progress(stage, done, total, solutions)}"
            print("\r" + line.ljust(width), end="", file=sys.stderr, flush=True)
            width = len(line)

    try:
        yield show
    finally:
        if width:
            print("\r" + " " * width, end="\r", file=sys.stderr, flush=True)
