"""Components, as sets."""

from collections.abc import Iterator
from graphlib import TopologicalSorter
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._results import Components
from .converted import Converted


def _sets(G: Converted, labels: NDArray[Any]) -> Iterator[set[Any]]:
    """In the order of their labels."""
    members = map(G.nodes.__getitem__, np.argsort(labels, kind="stable").tolist())
    sizes = np.bincount(labels)
    return (set(islice(members, size)) for size in sizes[sizes > 0].tolist())


def _is_one(found: Components) -> bool:
    if found.components == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    return found.components == 1


def connected_components(G: Converted, *, error: float | None = None) -> Iterator[set[Any]]:
    return _sets(G, _kernels.wcc(G.plain().graph).values)


def number_connected_components(G: Converted, *, error: float | None = None) -> int:
    return _kernels.wcc(G.plain().graph).components


def is_connected(G: Converted, *, error: float | None = None) -> bool:
    return _is_one(_kernels.wcc(G.plain().graph))


def node_connected_component(G: Converted, n: Any, *, error: float | None = None) -> set[Any]:
    hops = _kernels.bfs(G.plain().graph, G.arcs.index[n]).values
    return set(map(G.nodes.__getitem__, np.flatnonzero(hops >= 0).tolist()))


weakly_connected_components = connected_components
number_weakly_connected_components = number_connected_components
is_weakly_connected = is_connected


def strongly_connected_components(G: Converted, *, error: float | None = None) -> Iterator[set[Any]]:
    """As from Tarjan's search, a component comes after all those that it has an edge to."""
    edges, labels = G.plain().edges, _kernels.scc(G.plain().graph).values
    sources, targets = labels[edges.sources], labels[edges.targets]
    across = sources != targets
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for source, target in dict.fromkeys(zip(sources[across].tolist(), targets[across].tolist(), strict=True)):
        sorter.add(source, target)
    linked = list(sorter.static_order())
    places = np.arange(len(labels))
    places[linked] = len(labels) + np.arange(len(linked))
    return _sets(G, places[labels])


def number_strongly_connected_components(G: Converted, *, error: float | None = None) -> int:
    return _kernels.scc(G.plain().graph).components


def is_strongly_connected(G: Converted, *, error: float | None = None) -> bool:
    return _is_one(_kernels.scc(G.plain().graph))
