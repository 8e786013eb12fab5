"""A NetworkX graph as one call sees it."""

import functools
import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._edges import Edges
from .._graph import Graph, wrap
from .._names import Names
from .._networkx_arcs import ArcValues, NetworkxArcs
from .memo import Memo, memo_of

Weight = Hashable | Callable[[Any, Any, Any], Any]
_WHOLE = (int, np.integer, np.bool_)
_READERS = frozenset(
    {"__iter__", "__len__", "__contains__", "__getitem__", "adj", "succ", "pred", "nodes", "edges", "degree"}
    | {"adjacency", "neighbors", "successors", "predecessors", "nbunch_iter", "is_directed", "is_multigraph"}
)


def reads_as_networkx(kind: type) -> bool:
    """Whether a subclass leaves alone the methods that algorithms read a graph by."""
    own = [base for base in kind.__mro__ if not base.__module__.startswith("networkx.classes.") and base is not object]
    return kind is Converted or not any(name in vars(base) for base in own for name in _READERS)


def exact_floats(values: list[Any], allows_narrow: bool) -> ArcValues:
    """It declines weights whose sums a double would not match. Those of narrow types round or wrap otherwise."""
    kinds = set(map(type, values))
    for kind in kinds:
        is_narrow = issubclass(kind, np.number) and np.dtype(kind).itemsize != 8
        if not issubclass(kind, (*_WHOLE, float, np.floating)) or (is_narrow and not allows_narrow):
            raise NotImplementedError(f"a weight is of type {kind.__name__}, and Hunch adds 64-bit numbers")
    try:
        weights = np.array(values, dtype=np.float64)
    except OverflowError:
        raise NotImplementedError("a weight is too large for a float") from None
    whole = {kind for kind in kinds if issubclass(kind, _WHOLE)}
    return ArcValues(weights, np.fromiter((type(value) not in whole for value in values), np.uint8, len(values)))


def require_exact(read: ArcValues) -> None:
    may_overflow = len(read.values) * max(read.values.max(initial=0), -read.values.min(initial=0)) >= 2**53
    if may_overflow and np.abs(read.values).sum(where=read.is_real == 0) >= 2**53:
        raise NotImplementedError("the weights are integers whose sum a float cannot hold")


def require_lengths(weights: NDArray[np.float64]) -> None:
    if len(weights) and not (weights.min() >= 0 and weights.max() < math.inf):
        raise NotImplementedError("a weight is negative or not finite")


def graph_of(edges: Edges) -> Graph:
    """Its vertices are named by their numbers."""
    return wrap(edges.build(bool(edges.directed), named=False), Names(edges.names.count))


@dataclass
class Searchable:
    """Arcs, with a length for each; with none, a search counts hops."""

    arcs: NetworkxArcs
    lengths: ArcValues | None = None

    def search(self, sources: list[Any], cutoff: float = math.inf, target: Any = None) -> _core.Visit:
        """The nodes must be in the graph."""
        core, lengths = self.arcs.core, self.lengths
        weights, is_real = (None, None) if lengths is None else (lengths.values, lengths.is_real)
        return core.search(sources, weights, is_real, cutoff, None if target is None else core.vertex(target))


class Converted:
    __networkx_backend__ = "hunch"

    def __init__(self, original: Any, is_automatic: bool = False) -> None:
        self.original = original
        self.is_automatic = is_automatic
        """The caller named no backend, so the answer must be the one that NetworkX would give."""

    def leave_networkx_cache(self) -> None:
        """NetworkX would pickle what it keeps of ours, and warn of edits in place at each use."""
        cache = getattr(self.original, "__networkx_cache__", None)
        if cache:
            cache.get("backends", {}).pop("hunch", None)

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    def __contains__(self, node: object) -> bool:
        return node in self.original

    @functools.cached_property
    def _memo(self) -> Memo:
        return memo_of(self.original)

    def arcs(self, inward: bool = False) -> NetworkxArcs:
        inward = inward and self.is_directed()
        if inward not in self._memo.arcs:
            self._memo.arcs[inward] = NetworkxArcs(self.original, inward)
        return self._memo.arcs[inward]

    @property
    def nodes(self) -> list[Any]:
        return self.arcs().nodes

    def require(self, node: Any, message: str) -> None:
        if node not in self:
            raise nx.NodeNotFound(message.format(node))

    def vertices(self, nodes: Iterable[Any]) -> list[int]:
        """The nodes must be in the graph."""
        return list(map(self.arcs().core.vertex, nodes))

    def by_node(self, values: NDArray[Any]) -> dict[Any, Any]:
        return dict(zip(self.nodes, values.tolist(), strict=True))

    def values(self, name: Hashable, inward: bool = False, allows_narrow: bool = True) -> ArcValues:
        """Of an attribute, as it is now."""
        arcs = self.arcs(inward)
        read = self._memo.numbers(name, inward and self.is_directed())
        if read is None:
            read = exact_floats(arcs.attribute(name, 1), allows_narrow and not self.is_automatic)
            read.copies = arcs.copies()
        require_exact(read)
        return read

    def searchable(self, weight: Weight, inward: bool = False, allows_narrow: bool = True) -> Searchable:
        """As NetworkX does, it shows a function each edge from the end that the search comes from."""
        arcs = self.arcs(inward)
        if callable(weight):
            ends = zip(arcs.sources.tolist(), arcs.targets.tolist(), arcs.data(), strict=True)
            found = [weight(arcs.nodes[source], arcs.nodes[target], data) for source, target, data in ends]
            read = exact_floats([0 if value is None else value for value in found], allows_narrow)
            require_exact(read)
            require_lengths(read.values)
            read.values[[value is None for value in found]] = math.inf
            return Searchable(arcs, read)
        read = self.values(weight, inward, allows_narrow)
        require_lengths(read.values)
        if read.copies is None or len(read.copies) == len(read.values):
            return Searchable(arcs, ArcValues(read.values, read.is_real))
        starts = np.cumsum(read.copies, dtype=np.int64) - read.copies
        least = np.minimum.reduceat(read.values, starts)
        # Of 1 and 1.0, min() keeps the first.
        places = np.flatnonzero(read.values == np.repeat(least, read.copies))
        return Searchable(arcs, ArcValues(least, read.is_real[places[np.searchsorted(places, starts)]]))

    def by_hops(self, inward: bool = False) -> Searchable:
        return Searchable(self.arcs(inward))

    def for_paths(self, weight: Weight, inward: bool = False, allows_narrow: bool = True) -> Searchable:
        """Where no weight means hops."""
        return self.by_hops(inward) if weight is None else self.searchable(weight, inward, allows_narrow)

    def plain(self) -> Graph:
        if self._memo.plain is None:
            self._memo.plain = graph_of(self.arcs().edges())
        return self._memo.plain

    def weighted(self, read: ArcValues | None) -> Graph:
        """With these weights on the out-edges. Where all are 1 and no edge is parallel, it has none."""
        if read is None or (len(read.values) == len(self.arcs().targets) and np.all(read.values == 1)):
            return self.plain()
        last = self._memo.weighted
        if last is None or not (last[0].values is read.values or np.array_equal(last[0].values, read.values)):
            last = self._memo.weighted = read, graph_of(self.arcs().edges(read.values, read.copies))
        return last[1]

    def for_kernels(self, weight: Weight, searchable: Searchable) -> Graph:
        """The same lengths as a graph. A function may weigh the two directions of an edge apart, or hide one."""
        arcs, lengths = searchable.arcs, searchable.lengths
        if lengths is None or not callable(weight):
            return self.weighted(lengths)
        shown = lengths.values < math.inf
        names = Names(len(arcs.nodes))
        return graph_of(Edges(arcs.sources[shown], arcs.targets[shown], lengths.values[shown], names, directed=True))
