"""Every method that applies, measured against the accurate answer."""

from dataclasses import dataclass
from typing import Any

from ._call import Call
from ._errors import in_keywords
from ._graph import GraphLike
from ._report import Guarantee, Stats, guarantee_of, stats_of


@dataclass(frozen=True)
class Comparison:
    """One method's run."""

    options: dict[str, Any]
    """The keywords that give this row."""
    error: float
    """As measured."""
    speedup: float
    """The time of the first exact run over this one's."""
    pareto: bool
    """No other row is at least as fast and as accurate, and better in one."""
    guarantee: Guarantee
    converged: bool
    stats: Stats
    check: dict[str, float]
    """All of the kernel's measures of accuracy."""


class Comparisons(list[Comparison]):
    """The rows, with the exact run first. It prints as a table, fastest first."""

    _table = ""

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each method."""
        import pandas as pd

        return pd.DataFrame(
            {
                "options": row.options,
                "seconds": row.stats.seconds.run,
                "speedup": row.speedup,
                "error": row.error,
                "guarantee": row.guarantee.kind,
                "bound": row.guarantee.bound,
                "pareto": row.pareto,
            }
            for row in self
        )

    def __repr__(self) -> str:
        return self._table


def _row_of(report: dict[str, Any]) -> Comparison:
    options, check = report["options"], report["check"]
    guarantee, stats = guarantee_of(report), stats_of(report)
    return Comparison(
        options, check["error"], check["speedup"], report["pareto"], guarantee, report["converged"], stats, check
    )


def compare(kernel: str, graph: GraphLike, **options: Any) -> Comparisons:
    """Runs the kernel, such as "pagerank", by every method that applies, and measures time and error.

    The options are the kernel's, but for `method` and `queue`. With `error`, every method must meet it.
    """
    call = Call("compare", kernel, graph, options)
    with call.reporter:
        reports, table = call.task.compare(call.reporter)
    rows = Comparisons(map(_row_of, reports))
    rows._table = in_keywords(table.replace(" flags\n", " options\n")).rstrip()
    return rows
