"""Triangles and clustering."""

import math
from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .. import _core, _kernels
from .converted import Converted


def _refuse_multigraph(G: Converted) -> None:
    if G.is_multigraph():
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")


def _at(G: Converted, values: list[Any], nodes: Any) -> Any:
    if nodes is None:
        return dict(zip(G.nodes, values, strict=True))
    vertex = G.arcs().core.vertex
    return values[vertex(nodes)] if nodes in G else {node: values[vertex(node)] for node in G.original.nbunch_iter(nodes)}


def triangles(G: Converted, nodes: Any = None, *, error: float | None = None) -> Any:
    if nodes is not None:
        _refuse_multigraph(G)
    return _at(G, _kernels.triangles(G.plain()).values.astype(np.int64).tolist(), nodes)


def transitivity(G: Converted, *, error: float | None = None) -> float:
    _refuse_multigraph(G)
    return _kernels.triangles(G.plain(), error=error).transitivity


def _general_coefficients(G: Converted, weight: Hashable) -> NDArray[np.float64]:
    """Onnela's with weights, and Fagiolo's with directions.

    With A the cube roots of the weights over the largest, and S = A + Aᵀ, a node's triangles sum to (S³)ᵤᵤ / 2.
    """
    arcs, count = G.arcs(), len(G.nodes)
    roots = np.ones(len(arcs.targets))
    if weight is not None and len(roots):
        weights = G.values(weight).values
        if not (math.isfinite(weights.sum()) and weights.max() != 0):
            raise NotImplementedError("the largest weight is 0, or one is not finite")
        roots = np.cbrt(weights / weights.max())
    kept = np.flatnonzero(arcs.sources != arcs.targets if arcs.directed else arcs.sources < arcs.targets)
    sources, targets, roots = arcs.sources[kept], arcs.targets[kept], roots[kept]
    degrees = np.bincount(sources, minlength=count) + np.bincount(targets, minlength=count)
    possible = degrees * (degrees - 1) / 2
    if arcs.directed:
        keys = np.minimum(sources, targets).astype(np.uint64) << np.uint64(32) | np.maximum(sources, targets)
        pairs, pair_of_arc = np.unique(keys, return_inverse=True)
        sources, targets = (pairs >> np.uint64(32)).astype(np.uint32), pairs.astype(np.uint32)
        roots = np.bincount(pair_of_arc, roots, len(pairs)).astype(np.float64)
        mutual = degrees - np.bincount(sources, minlength=count) - np.bincount(targets, minlength=count)
        possible = 2 * (possible - mutual)
    sums = _core.triangle_products(count, sources, targets, roots)
    coefficients: NDArray[np.float64] = sums / np.where(sums == 0, 1, possible)
    return coefficients


def clustering(G: Converted, nodes: Any = None, weight: Hashable = None, *, error: float | None = None) -> Any:
    _refuse_multigraph(G)
    is_plain = weight is None and not G.is_directed()
    values = _kernels.clustering(G.plain(), error=error).values if is_plain else _general_coefficients(G, weight)
    # NetworkX's zero is an integer.
    return _at(G, [value or 0 for value in values.tolist()], nodes)


def average_clustering(
    G: Converted, nodes: Any = None, weight: Hashable = None, count_zeros: bool = True, *, error: float | None = None
) -> float:
    if error and count_zeros and nodes is None and weight is None and not G.is_directed() and G.nodes:
        _refuse_multigraph(G)
        return float(_kernels.clustering(G.plain(), error=error, mean=True).mean)
    # A sample may miss a vertex's few triangles, and so leave it out with the zeros.
    coefficients = clustering(G, nodes, weight, error=error if count_zeros else None).values()
    counted = [value for value in coefficients if count_zeros or value != 0]
    return float(sum(counted) / len(counted))
