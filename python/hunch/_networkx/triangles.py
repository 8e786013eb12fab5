"""Triangles and clustering, on undirected graphs."""

from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .. import _kernels
from .converted import Converted


def _refuse_multigraph(G: Converted) -> None:
    if G.is_multigraph():
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")


def _at(G: Converted, values: NDArray[Any], nodes: Any) -> Any:
    if nodes is None:
        return G.by_node(values)
    if nodes in G:
        return values[G.arcs.index[nodes]].item()
    return G.by_node(values, G.vertices(G.original.nbunch_iter(nodes)))


def triangles(G: Converted, nodes: Any = None, *, error: float | None = None) -> Any:
    if nodes is not None:
        _refuse_multigraph(G)
    return _at(G, _kernels.triangles(G.plain().graph).values.astype(np.int64), nodes)


def transitivity(G: Converted, *, error: float | None = None) -> float:
    _refuse_multigraph(G)
    return _kernels.triangles(G.plain().graph, error=error).transitivity


def clustering(G: Converted, nodes: Any = None, weight: None = None, *, error: float | None = None) -> Any:
    _refuse_multigraph(G)
    return _at(G, _kernels.clustering(G.plain().graph, error=error).values, nodes)


def average_clustering(
    G: Converted, nodes: Any = None, weight: None = None, count_zeros: bool = True, *, error: float | None = None
) -> float:
    # A sample may miss a vertex's few triangles, and so leave it out with the zeros.
    coefficients = clustering(G, nodes, error=error if count_zeros else None).values()
    counted = [value for value in coefficients if count_zeros or value != 0]
    return float(sum(counted) / len(counted))
