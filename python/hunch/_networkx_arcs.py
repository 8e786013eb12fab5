"""The adjacency of a NetworkX graph, read into arrays."""

import functools
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._edges import Edges, as_weights
from ._errors import InputError
from ._names import Names


@dataclass
class ArcValues:
    """One attribute of every arc or, in a multigraph, of every parallel copy."""

    values: NDArray[np.float64]
    is_real: NDArray[np.uint8]
    copies: NDArray[Any] | None = None
    """How many each arc has."""


def _plain_rows(adjacency: Any, nodes: list[Any]) -> list[Any]:
    in_order = type(adjacency) is dict and list(adjacency) == nodes
    rows = list(adjacency.values() if in_order else map(adjacency.__getitem__, nodes))
    # A view's rows are filters, and a subclass may keep its own kind.
    return rows if set(map(type, rows)) <= {dict} else [dict(row.items()) for row in rows]


class NetworkxArcs:
    """Every entry of the adjacency, in its order: an undirected edge from both ends, a parallel one once."""

    def __init__(self, graph: Any, inward: bool = False) -> None:
        self.directed, self.is_multigraph = bool(graph.is_directed()), bool(graph.is_multigraph())
        self.nodes = list(graph)
        self.rows = _plain_rows(graph._pred if inward else graph._adj, self.nodes)
        self.core = _core.Arcs(self.nodes, self.rows)

    @functools.cached_property
    def offsets(self) -> NDArray[np.int64]:
        return self.core.offsets().view(np.int64)

    @functools.cached_property
    def sources(self) -> NDArray[np.uint32]:
        return np.repeat(np.arange(len(self.nodes), dtype=np.uint32), np.diff(self.offsets))

    @functools.cached_property
    def targets(self) -> NDArray[np.uint32]:
        return self.core.targets()

    def data(self) -> Iterable[Any]:
        return chain.from_iterable(row.values() for row in self.rows)

    def copies(self) -> NDArray[np.int64] | None:
        return np.fromiter(map(len, self.data()), dtype=np.int64) if self.is_multigraph else None

    def numbers(self, name: Hashable) -> tuple[ArcValues, int] | None:
        """The values as they are now, 1 where missing, and how many are not. None unless all are Python's numbers."""
        read = self.core.attribute(name, self.is_multigraph)
        if read is None:
            return None
        values, is_real, copies, found = read
        return ArcValues(values, is_real, copies if self.is_multigraph else None), found

    def attribute(self, name: Hashable, default: Any) -> list[Any]:
        """The same values as the objects that they are."""
        if self.is_multigraph:
            return [copy.get(name, default) for keyed in self.data() for copy in keyed.values()]
        return [data.get(name, default) for data in self.data()]

    def edges(self, weights: NDArray[np.float64] | None = None, copies: NDArray[Any] | None = None) -> Edges:
        """An undirected edge comes once."""
        sources, targets = (
            ends if copies is None else np.repeat(ends, copies) for ends in (self.sources, self.targets)
        )
        if not self.directed:
            once = np.flatnonzero(sources <= targets)
            sources, targets, weights = sources[once], targets[once], None if weights is None else weights[once]
        return Edges(sources, targets, weights, Names(len(self.nodes), self.nodes), directed=self.directed)


def from_networkx(graph: Any, weight: str | None, reads_weights: bool) -> Edges:
    arcs = NetworkxArcs(graph)
    if not reads_weights:
        return arcs.edges()
    if read := arcs.numbers(weight or "weight"):
        weights, copies, found = read[0].values, read[0].copies, read[1]
    else:
        values = arcs.attribute(weight or "weight", None)
        weights, copies = as_weights([1 if value is None else value for value in values]), arcs.copies()
        found = sum(value is not None for value in values)
    if weight is not None and len(weights) and not found:
        known = sorted(map(str, {name for _, _, data in graph.edges(data=True) for name in data}))
        raise InputError(f"no edge has the attribute {weight!r}; they have {known or 'none'}")
    # Parallel edges still add up in weighted scores.
    return arcs.edges(weights, copies) if found or (len(weights) and arcs.is_multigraph) else arcs.edges()
