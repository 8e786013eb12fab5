"""What comes with every answer: its guarantee and its cost. The names are those of the program's JSON."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ._errors import in_keywords


@dataclass(frozen=True)
class Guarantee:
    """How wrong the answer can be. It prints as a sentence."""

    kind: Literal["exact", "certified", "probabilistic", "residual", "none"]
    metric: str
    bound: float
    """0 when exact, and infinite when nothing is promised. A residual bounds no error."""
    confidence: float
    """Below 1 only when probabilistic."""
    _words: str = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self._words


@dataclass(frozen=True)
class Seconds:
    """`run` is the sum of the others: everything after the graph is in memory."""

    prepare: float
    compute: float
    finish: float
    run: float


@dataclass(frozen=True)
class Stats:
    """What ran, and what it cost."""

    method: str
    reason: str
    """Why, where Hunch chose the method."""
    threads: int
    rounds: int
    edges_visited: int
    seconds: Seconds
    reduced: dict[str, int] | None
    """The `vertices` and `edges` that a reducer left."""
    tasks: dict[str, int] | None
    """A queue's `total` and `wasted` tasks."""
    notes: list[str]
    """What was assumed, why the run stopped short, and which options had no effect."""


@dataclass(frozen=True)
class Top:
    """What `top=` asked for, best first."""

    vertices: list[Any]
    """By name. With `edges=True`, pairs of names."""
    values: list[float]
    certain: int
    """At least this many of them belong in the true top."""


def guarantee_of(report: Mapping[str, Any]) -> Guarantee:
    given = report["guarantee"]
    return Guarantee(given["kind"], given["metric"], given["bound"], given.get("confidence", 1.0), report["promise"])


def stats_of(report: Mapping[str, Any]) -> Stats:
    return Stats(
        method=report["method"],
        reason=in_keywords(report.get("reason", "")),
        threads=report["threads"],
        rounds=report["rounds"],
        edges_visited=report["edges_visited"],
        seconds=Seconds(*(report["seconds"][phase] for phase in ("prepare", "compute", "finish", "run"))),
        reduced=report.get("reduced"),
        tasks=report.get("tasks"),
        notes=list(map(in_keywords, report["notes"])),
    )
