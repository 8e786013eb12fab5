"""Approximate graph processing: say how wrong the answer may be, and get it with a true statement of its error.

>>> import hunch
>>> ranks = hunch.pagerank([("a", "b"), ("b", "c"), ("c", "b")], error=1e-4)
>>> ranks.guarantee.kind
'certified'
"""

from . import _core
from ._compare import Comparison, Comparisons, compare
from ._errors import Error, InputError, OutputError, UsageError
from ._graph import Graph, prepare, read_graph, write_graph
from ._kernels import (
    astar,
    betweenness,
    bfs,
    bp,
    closeness,
    clustering,
    color,
    communities,
    cores,
    diameter,
    distances,
    eccentricity,
    eigenvector,
    hits,
    katz,
    labelprop,
    leiden,
    mst,
    pagerank,
    pathlength,
    ppr,
    reduce,
    scc,
    sssp,
    sswp,
    triangles,
    wcc,
)
from ._progress import Progress
from ._reduction import Reduction
from ._report import Guarantee, Seconds, Stats, Top
from ._results import Result
from ._stream import BatchReport, Changes, Stream

__version__: str = _core.version
__all__ = [
    "BatchReport",
    "Changes",
    "Comparison",
    "Comparisons",
    "Error",
    "Graph",
    "Guarantee",
    "InputError",
    "OutputError",
    "Progress",
    "Reduction",
    "Result",
    "Seconds",
    "Stats",
    "Stream",
    "Top",
    "UsageError",
    "astar",
    "betweenness",
    "bfs",
    "bp",
    "closeness",
    "clustering",
    "color",
    "communities",
    "compare",
    "cores",
    "diameter",
    "distances",
    "eccentricity",
    "eigenvector",
    "hits",
    "katz",
    "labelprop",
    "leiden",
    "mst",
    "pagerank",
    "pathlength",
    "ppr",
    "prepare",
    "read_graph",
    "reduce",
    "scc",
    "sssp",
    "sswp",
    "triangles",
    "wcc",
    "write_graph",
]
