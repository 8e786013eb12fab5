"""The kernels, each named after its subcommand."""

# mypy: disable-error-code="empty-body"

import functools
import inspect
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar, Unpack, cast

from numpy.typing import ArrayLike

from . import _results
from ._call import Call
from ._errors import UsageError
from ._graph import GraphLike
from ._inputs import PerVertex
from ._options import FilePath, Options
from ._reduction import Reduction

_Kernel = TypeVar("_Kernel", bound=Callable[..., Any])
RESULT_TYPES: dict[str, type[_results.Result]] = {}

_COMMON_HELP = """

`graph` is anything that `hunch.Graph` takes, with its options. Vertices go by their names. Every kernel also has:

- `method`, `queue`: how to run it, such as "vcombiner:pi=0.4+graphguess". A wrong name lists those that apply.
- `rounds`, `deadline` (seconds): limits. The result then has the bound that was reached.
- `threads`, `seed`, `deterministic`, `certify`, `check`, `repeat`: as on the command line.
- `progress`: True for a line on standard error, or a function that takes a `hunch.Progress`.

It releases the GIL, and stops at Ctrl-C. Bad data raises `InputError`, and a bad request `UsageError`."""


def _kernel(signature: _Kernel) -> _Kernel:
    """Gives a body to a signature: it runs the kernel of that name, and returns the annotated type."""
    name, parameters = signature.__name__, inspect.signature(signature)
    RESULT_TYPES[name] = parameters.return_annotation
    positionals = list(parameters.parameters)

    @functools.wraps(signature)
    def run(*arguments: Any, **keywords: Any) -> _results.Result:
        signature(*arguments, **keywords)  # raises TypeError for a call that does not fit
        options = dict(zip(positionals, arguments, strict=False)) | keywords
        call = Call(name, name, options.pop("graph"), options)
        with call.reporter:
            return RESULT_TYPES[name](call.task.run(call.reporter), call.graph._names, call.classes)

    run.__doc__ = inspect.cleandoc(signature.__doc__ or "") + _COMMON_HELP
    return cast(_Kernel, run)


@_kernel
def pagerank(
    graph: GraphLike,
    *,
    error: float | None = None,
    damping: float | None = None,
    source: Hashable | None = None,
    teleport: PerVertex | None = None,
    top: int | None = None,
    precision: float | None = None,
    **options: Unpack[Options],
) -> _results.Result:
    """PageRank, which sums to 1.

    `error` bounds the L1 distance to the true ranks (1e-6 by default). `damping` is 0.85. One `source`, or
    `teleport` weights, personalise it. With `precision`, it runs until that share of the `top` is certain. Weights
    count only with `weighted=True`.
    """


@_kernel
def ppr(
    graph: GraphLike,
    sources: Iterable[Hashable],
    *,
    top: int | None = None,
    error: float | None = None,
    damping: float | None = None,
    **options: Unpack[Options],
) -> _results.BestForSources:
    """Personalised PageRank from each of the `sources`, with each one's `top` (10) best scores.

    Every source's whole vector is within `error` (1e-6) of the true one in L1, certified.
    """


@_kernel
def hits(
    graph: GraphLike, *, error: float | None = None, top: int | None = None, **options: Unpack[Options]
) -> _results.HubsAndAuthorities:
    """Authorities and hubs, each summing to 1.

    `error` bounds the L1 change that one more round would make. Weights count only with `weighted=True`.
    """


@_kernel
def bp(
    graph: GraphLike,
    *,
    error: float | None = None,
    labels: PerVertex | None = None,
    priors: PerVertex | None = None,
    states: int | None = None,
    coupling: float | ArrayLike | None = None,
    damping: float | None = None,
    top: int | None = None,
    **options: Unpack[Options],
) -> _results.ClassScores:
    """Loopy belief propagation.

    `error` bounds what one more round would change in a belief. `labels` give some vertices a class, and `priors` a
    probability for each state. `coupling` is how many times likelier neighbours agree (1.5), or a symmetric matrix.
    """


@_kernel
def labelprop(
    graph: GraphLike,
    labels: PerVertex,
    *,
    error: float | None = None,
    damping: float | None = None,
    **options: Unpack[Options],
) -> _results.SpreadLabels:
    """Spreads known labels as class scores.

    `error` bounds what one more round would change in a vertex's scores. `labels` is a mapping by name, a file, or
    an array with None or a negative integer where there is none. `damping` is 0.99. Weights count only with
    `weighted=True`.
    """


@_kernel
def communities(graph: GraphLike, *, error: float | None = None, **options: Unpack[Options]) -> _results.Communities:
    """Communities, by the most frequent neighbour label.

    `error` bounds the share of labels that one more round would change. Weights count only with `weighted=True`.
    """


@_kernel
def bfs(
    graph: GraphLike,
    source: Hashable | None = None,
    *,
    error: float | None = None,
    sources: Iterable[Hashable] | None = None,
    cutoff: float | None = None,
    **options: Unpack[Options],
) -> _results.Hops:
    """Hops from `source`, or from the nearest of `sources`.

    It is exact. What lies beyond `cutoff` is not visited.
    """


@_kernel
def sssp(
    graph: GraphLike,
    source: Hashable | None = None,
    *,
    error: float | None = None,
    sources: Iterable[Hashable] | None = None,
    cutoff: float | None = None,
    predecessors: bool = False,
    **options: Unpack[Options],
) -> _results.Distances:
    """Shortest paths from `source`, or from the nearest of `sources`; infinite where unreached.

    Each distance is at most 1 + `error` times the true one. What lies beyond `cutoff` is not visited.
    """


@_kernel
def sswp(
    graph: GraphLike, source: Hashable, *, error: float | None = None, **options: Unpack[Options]
) -> _results.Widths:
    """Widest paths from `source`; 0 where unreached.

    Each width is at least the true one over 1 + `error`.
    """


@_kernel
def astar(
    graph: GraphLike, source: Hashable, target: Hashable, *, error: float | None = None, **options: Unpack[Options]
) -> _results.Route:
    """The shortest path between two vertices, guided by the file's coordinates if it has them.

    The distance is at most 1 + `error` times the true one.
    """


@_kernel
def distances(
    graph: GraphLike,
    pairs: Iterable[tuple[Hashable, Hashable]] | ArrayLike | FilePath | None = None,
    *,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    paths: bool = False,
    error: float | None = None,
    **options: Unpack[Options],
) -> _results.PairDistances:
    """The distances of `pairs`, or a table of those from `sources` to `targets` (by default, every vertex).

    It is exact. With `paths`, it finds a shortest path for each. On roads, many distances come from a contraction
    hierarchy; `hunch.reduce` builds one for many calls.
    """


@_kernel
def wcc(graph: GraphLike, *, error: float | None = None, **options: Unpack[Options]) -> _results.Components:
    """Weakly connected components.

    It is exact.
    """


@_kernel
def scc(graph: GraphLike, *, error: float | None = None, **options: Unpack[Options]) -> _results.Components:
    """Strongly connected components.

    It is exact.
    """


@_kernel
def color(graph: GraphLike, *, error: float | None = None, **options: Unpack[Options]) -> _results.Coloring:
    """A greedy colouring, largest degree first.

    It is always proper.
    """


@_kernel
def mst(graph: GraphLike, *, error: float | None = None, **options: Unpack[Options]) -> _results.Forest:
    """A minimum spanning forest, with direction ignored.

    Its weight is at most 1 + `error` times the least.
    """


@_kernel
def betweenness(
    graph: GraphLike,
    *,
    error: float | None = None,
    confidence: float | None = None,
    samples: int | None = None,
    sources: Iterable[Hashable] | None = None,
    normalize: bool = False,
    edges: bool = False,
    top: int | None = None,
    **options: Unpack[Options],
) -> _results.Centrality:
    """Betweenness centrality, exact by default.

    Every normalised score is within `error`, with probability `confidence` (0.95). `samples` or `sources` take only
    some sources, and scale. `edges` scores the edges too. Weights count only with `weighted=True`.
    """


@_kernel
def closeness(
    graph: GraphLike,
    *,
    error: float | None = None,
    confidence: float | None = None,
    harmonic: bool = False,
    top: int | None = None,
    **options: Unpack[Options],
) -> _results.Closeness:
    """Closeness or harmonic centrality, from the distances to each vertex; exact by default.

    Every score is within a factor 1 ± `error`, with probability `confidence` (0.95). Weights count only with
    `weighted=True`.
    """


@_kernel
def triangles(
    graph: GraphLike, *, error: float | None = None, confidence: float | None = None, **options: Unpack[Options]
) -> _results.TriangleCount:
    """The triangles and the transitivity, with direction and loops ignored; exact by default.

    The count is within a factor 1 ± `error`, with probability `confidence` (0.95). With an error there are no
    `values` for the vertices.
    """


@_kernel
def clustering(
    graph: GraphLike,
    *,
    error: float | None = None,
    mean: bool = False,
    confidence: float | None = None,
    top: int | None = None,
    **options: Unpack[Options],
) -> _results.Coefficients:
    """Local clustering coefficients, as LDBC Graphalytics defines them; exact by default.

    Every coefficient is within `error`, with probability `confidence` (0.95). With `mean`, it finds only their mean,
    and that is within `error`.
    """


@_kernel
def diameter(graph: GraphLike, *, error: float | None = None, **options: Unpack[Options]) -> _results.Diameter:
    """Bounds on the longest finite distance, with direction ignored; exact by default.

    `upper` is at most 1 + `error` times `lower`. Weights count only with `weighted=True`.
    """


@_kernel
def eccentricity(
    graph: GraphLike, *, error: float | None = None, **options: Unpack[Options]
) -> _results.Eccentricities:
    """Each vertex's longest finite distance, with direction ignored; exact by default.

    Each value is at most the true one, and at least that over 1 + `error`. Weights count only with `weighted=True`.
    """


@_kernel
def pathlength(
    graph: GraphLike,
    *,
    error: float | None = None,
    confidence: float | None = None,
    means: bool = False,
    **options: Unpack[Options],
) -> _results.DistanceSummary:
    """The mean distance, the global efficiency and the effective diameter; exact by default.

    The first two are within a factor 1 ± `error`, with probability `confidence` (0.95). `means=True` leaves out the
    third, to save time. Weights count only with `weighted=True`.
    """


@_kernel
def cores(
    graph: GraphLike, *, error: float | None = None, top: int | None = None, **options: Unpack[Options]
) -> _results.Cores:
    """Core numbers. In-edges and out-edges both count, and self-loops do not.

    It is exact.
    """


@_kernel
def leiden(
    graph: GraphLike, *, error: float | None = None, resolution: float | None = None, **options: Unpack[Options]
) -> _results.Communities:
    """Connected communities of high modularity, by the Leiden algorithm.

    Passes go on until one gains no more modularity than `error`; by default there is one. A `resolution` above 1 gives
    smaller communities. Weights count only with `weighted=True`.
    """


@_kernel
def katz(
    graph: GraphLike,
    *,
    error: float | None = None,
    alpha: float | None = None,
    top: int | None = None,
    **options: Unpack[Options],
) -> _results.KatzScores:
    """Katz centrality, unscaled: each score is 1 + `alpha` times the sum of those of the in-neighbours.

    `error` bounds the L1 distance to the true scores, over their sum (1e-6 by default). `alpha` must be below the
    inverse of the spectral radius, and is about 0.85 of that by default. Weights count only with `weighted=True`.
    """


@_kernel
def eigenvector(
    graph: GraphLike, *, error: float | None = None, top: int | None = None, **options: Unpack[Options]
) -> _results.Eigenvector:
    """Eigenvector centrality, from the in-edges, with a Euclidean length of 1.

    `error` bounds the Euclidean change that one more round would make (1e-6 by default). Weights count only with
    `weighted=True`.
    """


def reduce(kernel: str, graph: GraphLike, method: str, **options: Any) -> Reduction:
    """Applies one reducer, such as "hierarchy", for the kernel of that name with its options.

    Give the result as the `method` of later runs on the same graph, which then skip that work.
    """
    if kernel not in RESULT_TYPES:
        raise UsageError(f"the kernel is {kernel!r}, expected one of {', '.join(sorted(RESULT_TYPES))}")
    call = Call(kernel, kernel, graph, options | {"method": method})
    with call.reporter:
        return Reduction(call.task.reduce(call.reporter))
