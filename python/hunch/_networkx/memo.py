"""What is kept of a NetworkX graph from call to call, in the cache that its methods clear."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import networkx as nx
import numpy as np

from .. import _core
from .._graph import Graph
from .._networkx_arcs import ArcValues, NetworkxArcs


@dataclass
class Reading:
    """One attribute's values, and the objects that they were read from."""

    values: ArcValues
    objects: list[Any] | None = None
    """In the order of `Memo.edge_data`. They are listed only once the attribute is asked for again."""


class Memo:
    """It trusts only the structure. Weights may be edited in place, so every call checks them."""

    def __init__(self, adjacency: Any) -> None:
        self.adjacency = adjacency
        self.node_count = len(adjacency) if type(adjacency) is dict else None
        self.arc_count: int | None = None
        self.forgone = 0.0
        """The nanoseconds that calls left to NetworkX would have saved, had the graph been converted."""
        self.searches = 0
        """How many searches by hops were weighed."""
        self.arcs: dict[bool, NetworkxArcs] = {}
        """By whether they are the in-edges."""
        self.edge_data: list[dict[Any, Any]] | None = None
        self.readings: dict[tuple[Hashable, bool], Reading] = {}
        """By the attribute's name, and whether they are of the in-edges."""
        self.plain: Graph | None = None
        self.weighted: tuple[ArcValues, Graph] | None = None
        """The last one that was built."""

    def numbers(self, name: Hashable, inward: bool) -> ArcValues | None:
        """As they are now. To see that none has changed takes a tenth of the time to read them."""
        arcs, last = self.arcs[inward], self.readings.pop((name, inward), None)
        if not (last and last.objects and self.edge_data and _core.still_hold(self.edge_data, name, last.objects)):
            read = arcs.numbers(name)
            if read is None:
                return None
            objects = None
            # Weights that change between calls are not worth watching.
            if last and np.array_equal(last.values.values, read[0].values):
                self.edge_data = self.edge_data or arcs.core.edge_data(arcs.is_multigraph)
                objects = list(map(dict.get, self.edge_data, repeat(name), repeat(...)))
            last = Reading(read[0], objects)
        self.readings[name, inward] = last
        return last.values

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle or a deep copy of the graph holds None in its place, and so nothing of Hunch."""
        return type(None), ()


def is_view(graph: Any) -> bool:
    return type(graph._adj) is not dict or hasattr(graph, "_graph")


def memo_of(graph: Any) -> Memo:
    """A view gets a new one each time, as nothing tells it when its parent or its filter changes."""
    cache = getattr(graph, "__networkx_cache__", None)
    if cache is None or is_view(graph) or not nx.config.cache_converted_graphs:
        return Memo(graph._adj)
    memo: Memo | None = cache.get("hunch")
    if memo is None or memo.adjacency is not graph._adj or memo.node_count != len(graph._adj):
        memo = cache["hunch"] = Memo(graph._adj)
    return memo
