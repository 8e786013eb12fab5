"""How far a run has come, for a caller's function or as a line on standard error."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

from ._errors import UsageError


@dataclass(frozen=True)
class Progress:
    """What a `progress=` function is given, up to ten times a second and on the calling thread."""

    round: int
    edges_visited: int
    seconds: float
    measure: float
    """The error bound where the kernel has one, else its residual or the work that is left."""
    seconds_left: float | None
    """Where the kernel can tell."""


class Reporter:
    """Passes a run's progress on as `progress=` asked. Leaving it as a context takes its line off."""

    def __init__(self, progress: bool | Callable[[Progress], object] | None) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise UsageError(f"progress is {progress!r}, expected True, False or a function")
        self.wanted = progress is True or callable(progress)
        self._progress = progress
        self._width = 0

    def __call__(self, done: int, edges: int, seconds: float, measure: float, left: float | None, text: str) -> None:
        if callable(self._progress):
            self._progress(Progress(done, edges, seconds, measure, left))
        elif seconds >= 0.5:
            line = f"{text} ({seconds:.0f} s)".ljust(self._width)
            self._width = len(line)
            print("\r" + line, end="", file=sys.stderr, flush=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *raised: object) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=sys.stderr, flush=True)
        self._width = 0
