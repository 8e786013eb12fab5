"""Communities and cores."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from .. import _kernels
from .components import sets_of
from .converted import Converted
from .ranking import entries_of

_LOUVAIN_THRESHOLD = 1e-7


def leiden_communities(
    G: Converted,
    weight: Hashable = "weight",
    resolution: float = 1,
    max_level: int | None = None,
    seed: Any = None,
    *,
    error: float | None = None,
) -> list[set[Any]]:
    if max_level is not None:
        if max_level <= 0:
            raise ValueError("max_level argument must be a positive integer or None")
        raise NotImplementedError("Hunch gives only the last level")
    if not G.nodes:
        return []
    graph = G.weighted(entries_of(G, weight))
    number = None if seed is None else seed.getrandbits(63)
    found = _kernels.leiden(
        graph, error=error, resolution=resolution, weighted=graph.weighted, seed=number, deterministic=True
    )
    return list(sets_of(G, found.values))


def louvain_communities(
    G: Converted,
    weight: Hashable = "weight",
    resolution: float = 1,
    threshold: float = _LOUVAIN_THRESHOLD,
    max_level: int | None = None,
    seed: Any = None,
    *,
    error: float | None = None,
) -> list[set[Any]]:
    """One pass goes beyond where Louvain's default threshold stops, so only another one asks for more."""
    goal = threshold if error is None and threshold != _LOUVAIN_THRESHOLD else error
    return leiden_communities(G, weight, resolution, max_level, seed, error=goal)


def core_number(G: Converted, *, error: float | None = None) -> dict[Any, int]:
    if (G.arcs().sources == G.arcs().targets).any():
        raise nx.NetworkXNotImplemented(
            "Input graph has self loops which is not permitted; "
            "Consider using G.remove_edges_from(nx.selfloop_edges(G))."
        )
    return G.by_node(_kernels.cores(G.plain()).values)


_cores_of = core_number


def k_core(
    G: Converted, k: int | None = None, core_number: dict[Any, int] | None = None, *, error: float | None = None
) -> Any:
    cores = _cores_of(G) if core_number is None else core_number
    least = max(cores.values()) if k is None else k
    return G.original.subgraph(node for node in cores if cores[node] >= least).copy()
