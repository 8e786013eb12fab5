"""A NetworkX graph, and the graphs of ours that were made from it. NetworkX caches it until the graph changes."""

import functools
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .._edges import Edges, NetworkxArcs
from .._graph import Graph, wrap
from .._names import Names

Weight = Hashable | Callable[[Any, Any, Any], Any]
_WHOLE = (int, np.integer, np.bool_)


def exact_floats(values: list[Any]) -> tuple[NDArray[np.float64], bool]:
    """The weights, and whether all are integers. It declines those whose sums a float would not match."""
    kinds = set(map(type, values))
    for kind in kinds:
        if not issubclass(kind, (*_WHOLE, float, np.floating)):
            raise NotImplementedError(f"a weight is of type {kind.__name__}, and Hunch takes integers and floats")
    whole = all(issubclass(kind, _WHOLE) for kind in kinds)
    try:
        weights = np.array(values, dtype=np.float64)
    except OverflowError:
        raise NotImplementedError("a weight is too large for a float") from None
    if whole and np.abs(weights).sum() >= 2**53:
        raise NotImplementedError("the weights are integers whose sum a float cannot hold")
    return weights, whole


@dataclass
class Weighed:
    """Its vertices are named by their numbers."""

    edges: Edges
    directed: bool
    whole: bool = True

    @functools.cached_property
    def graph(self) -> Graph:
        return wrap(self.edges.build(self.directed, named=False), Names(self.edges.names.count))

    @functools.cached_property
    def reversed(self) -> "Weighed":
        edges = Edges(self.edges.targets, self.edges.sources, self.edges.weights, self.edges.names)
        return Weighed(edges, True, self.whole) if self.directed else self


class Converted:
    __networkx_backend__ = "hunch"

    def __init__(self, original: Any) -> None:
        self.original = original
        self._made: dict[tuple[Any, ...], Weighed] = {}

    # A graph is pickled and copied with NetworkX's cache in it.
    def __getstate__(self) -> dict[str, Any]:
        return {"original": self.original, "_made": {}}

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    def __contains__(self, node: object) -> bool:
        return node in self.original

    @functools.cached_property
    def arcs(self) -> NetworkxArcs:
        return NetworkxArcs(self.original)

    @property
    def nodes(self) -> list[Any]:
        return self.arcs.nodes

    def vertex(self, node: Any, message: str) -> int:
        if node not in self:
            raise nx.NodeNotFound(message.format(node))
        return self.arcs.index[node]

    def vertices(self, nodes: Iterable[Any]) -> list[int]:
        return [self.arcs.index[node] for node in nodes]

    def by_node(self, values: NDArray[Any], vertices: NDArray[Any] | list[int] | None = None) -> dict[Any, Any]:
        if vertices is None:
            return dict(zip(self.nodes, values.tolist(), strict=True))
        chosen = np.asarray(vertices, dtype=np.int64)
        return dict(zip(map(self.nodes.__getitem__, chosen.tolist()), values[chosen].tolist(), strict=True))

    def plain(self) -> Weighed:
        if () not in self._made:
            self._made[()] = Weighed(self.arcs.edges(None), self.is_directed())
        return self._made[()]

    def weighed(self, weight: Weight) -> Weighed:
        """Where every weight is 1 and no edge is parallel, it has no weights."""
        if callable(weight):
            return self._computed(weight)
        if (weight,) not in self._made:
            weights, whole = exact_floats(self.arcs.attribute(weight, 1))
            if not self.is_multigraph() and whole and np.all(weights == 1):
                self._made[(weight,)] = self.plain()
            else:
                self._made[(weight,)] = Weighed(self.arcs.edges(weights), self.is_directed(), whole)
        return self._made[(weight,)]

    def lengths(self, weight: Weight) -> Weighed:
        """For paths, where no weight means hops."""
        return self.plain() if weight is None else self.weighed(weight)

    def _computed(self, weight: Callable[[Any, Any, Any], Any]) -> Weighed:
        # A function may weigh the two directions of an edge apart, and hides one by None.
        arcs = self.arcs
        ends = zip(arcs.sources.tolist(), arcs.targets.tolist(), arcs.data(), strict=True)
        values = [weight(arcs.nodes[source], arcs.nodes[target], data) for source, target, data in ends]
        shown = np.array([value is not None for value in values], dtype=np.bool_)
        weights, whole = exact_floats([value for value in values if value is not None])
        return Weighed(Edges(arcs.sources[shown], arcs.targets[shown], weights, Names(len(arcs.nodes))), True, whole)
