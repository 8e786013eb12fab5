"""Components, as sets."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .._results import Components
from .converted import Converted


def sets_of(G: Converted, labels: NDArray[Any]) -> Iterator[set[Any]]:
    """In the order of their labels."""
    sizes = np.bincount(labels)
    sizes = sizes[sizes > 0]
    if len(sizes) == 1:
        return iter([set(G.nodes)])
    members = map(G.nodes.__getitem__, np.argsort(labels, kind="stable").tolist())
    return (set(islice(members, size)) for size in sizes.tolist())


def _is_one(found: Components) -> bool:
    if found.components == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    return found.components == 1


def connected_components(G: Converted, *, error: float | None = None) -> Iterator[set[Any]]:
    return sets_of(G, _kernels.wcc(G.plain()).values)


def number_connected_components(G: Converted, *, error: float | None = None) -> int:
    return _kernels.wcc(G.plain()).components


def is_connected(G: Converted, *, error: float | None = None) -> bool:
    return _is_one(_kernels.wcc(G.plain()))


def node_connected_component(G: Converted, n: Any, *, error: float | None = None) -> set[Any]:
    if n not in G:
        raise KeyError(n)
    return set(map(G.nodes.__getitem__, G.by_hops().search([n]).vertices().tolist()))


weakly_connected_components = connected_components
number_weakly_connected_components = number_connected_components
is_weakly_connected = is_connected


def strongly_connected_components(G: Converted, *, error: float | None = None) -> Iterator[set[Any]]:
    """In the order in which NetworkX's depth-first search finishes them. `condensation` numbers them by it."""
    labels = _kernels.scc(G.plain()).values
    finished = np.empty(len(labels), dtype=np.int64)
    in_order = np.argsort(G.arcs().core.finishing_times())
    # Of a component's members, the last to finish writes last.
    finished[labels[in_order]] = np.arange(len(labels))
    return sets_of(G, finished[labels])


def number_strongly_connected_components(G: Converted, *, error: float | None = None) -> int:
    return _kernels.scc(G.plain()).components


def is_strongly_connected(G: Converted, *, error: float | None = None) -> bool:
    return _is_one(_kernels.scc(G.plain()))
